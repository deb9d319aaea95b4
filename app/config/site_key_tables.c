#include "config/site_key_tables.h"

#include "config/site_file.h"

#define MEMBER(record, member, key_type)                                                           \
    .type = SITE_KEY_##key_type, .offset = offsetof(struct site_##record, member)

/* A key that is named like its member. */
#define KEY(record, member, key_type) .name = (#member), MEMBER(record, member, key_type)

const struct site_key site_keys_of_site[] = {
    {KEY(file, name, TEXT), .help = "The site's name, shown in the console's header."},
    {KEY(file, state, PATH),
     .help = "The folder for the show, the audit log and the last commanded values. By default it "
             "is under `XDG_STATE_HOME`."},
    {KEY(file, latitude, REAL), .help = "Degrees north, for sunrise and sunset."},
    {KEY(file, longitude, REAL), .help = "Degrees east. Give both this and `latitude`."},
    {KEY(file, timezone, TEXT),
     .help = "The time zone of schedules and rules, such as `Europe/London`. By default it is the "
             "machine's."},
    {0},
};

const struct site_key site_keys_of_points[] = {
    {KEY(points, lock, REASON),
     .help = "Outputs: refuse every command. Give a reason to show, or `yes`."},
    {KEY(points, confirm, FLAG), .preset = "no",
     .help = "Outputs: the console asks before a change, and a script needs `--yes`."},
    {KEY(points, intensity, FLAG),
     .help = "Levels: whether the grand master and blackout apply. By default they apply to DMX "
             "channels and lamp dimmers. Say `no` for pan and tilt."},
    {KEY(points, unit, TEXT), .help = "Sensors and numbers: the unit, shown after the value."},
    {KEY(points, scale, REAL), .preset = "1",
     .help = "Sensors and numbers: multiply the device's reading by this."},
    {KEY(points, offset, REAL), .preset = "0", .help = "Add this to the scaled reading."},
    {KEY(points, invalid, CODES),
     .help = "Sensors and numbers: up to 8 unscaled readings that mean \"no value\", as in "
             "`0x8000, 850`."},
    {KEY(points, alarm_above, REAL), .help = "Sensors and numbers: raise an alarm above this."},
    {KEY(points, alarm_below, REAL), .help = "Sensors and numbers: raise an alarm below this."},
    {KEY(points, alarm_hysteresis, REAL), .preset = "0",
     .help = "How far the value must come back inside its limit to end the alarm."},
    {KEY(points, alarm, FLAG),
     .help = "Contacts, switches and buttons: the state that raises an alarm, `on` or `off`."},
    {KEY(points, history, FLAG), .help = "Whether the history records these points."},
    {KEY(points, dead_band, REAL),
     .help = "How far a reading must move before the history records it. By default a thousandth "
             "of the sensor's range, or 0 if it has no range."},
    {KEY(points, debounce, SECONDS),
     .help = "Contacts and buttons: ignore changes that are shorter than this many seconds."},
    {KEY(points, alarm_choices, TEXT),
     .help = "Choices: the values that raise an alarm, as in `warning, error`."},
    {KEY(points, note, WORDING), .help = "A note for people, such as the number of the breaker."},
    {0},
};

const struct site_key site_keys_of_set[] = {
    {KEY(set, points, TEXT), .needed_as = "rack.relay.1-2", .help = "A list of addresses."},
    {0},
};

const struct site_key site_keys_of_interlock[] = {
    {KEY(set, points, TEXT), .needed_as = "rack.relay.1-2",
     .help = "Two or more switches. One goes on only while the others are confirmed off."},
    {KEY(set, dead_time, SECONDS), .preset = "0",
     .help = "How many seconds the others must have been off, up to an hour."},
    {0},
};

const struct site_key site_keys_of_access[] = {
    {KEY(access, view, NAMES), .help = "The users and `@groups` who may look."},
    {KEY(access, operate, NAMES), .help = "Those who may also change outputs."},
    {KEY(access, administer, NAMES), .help = "Those who may also reload and stop the engine."},
    {0},
};

const struct site_key site_keys_of_rule[] = {
    {KEY(rule, when, TEXT), .needed_as = "walls.button.1/1 pressed",
     .help = "The trigger that starts the rule."},
    {"if", MEMBER(rule, conditions, LINES),
     .help = "A condition. With several `if` lines, all must hold."},
    {"do", MEMBER(rule, commands, LINES), .needed_as = "toggle rack.relay.1",
     .help = "A command. Several `do` lines run in order."},
    {KEY(rule, enabled, FLAG), .preset = "yes", .help = "With `no`, the rule starts disabled."},
    {KEY(rule, catch_up, FLAG),
     .help = "Whether the rule fires late if its trigger came true during an outage. By default an "
             "alarm says that it did not fire."},
    {0},
};

const struct site_key site_keys_of_merge[] = {
    {KEY(merge, source, TEXT), .needed_as = "net.dmxin.1/1-512",
     .help = "The input levels on which the other desk is heard."},
    {KEY(merge, target, TEXT), .needed_as = "stage.dmx.1-512",
     .help = "The output levels that it controls."},
    {KEY(merge, mode, TEXT),
     .help = "`takeover`, the default, sends the other desk's levels. `highest` sends the higher "
             "of its level and yours."},
    {KEY(merge, fade, SECONDS), .preset = "2",
     .help = "Seconds for the crossfade when the desk arrives, and when it leaves."},
    {KEY(merge, indicator, TEXT), .help = "A switch that is on while the desk is there."},
    {0},
};

const struct site_key site_keys_of_follow[] = {
    {KEY(follow, source, TEXT), .help = "The point to follow, or one point for each target."},
    {"while", MEMBER(follow, conditions, LINES),
     .help = "A condition to follow, in place of `source`. With several lines, all must hold."},
    {KEY(follow, target, TEXT), .help = "The outputs to keep in step."},
    {KEY(follow, alarm, TEXT),
     .help = "The text of an alarm that is active while the condition holds. It needs `while`, "
             "and makes `target` optional."},
    {KEY(follow, on, TEXT),
     .help = "The targets' value while the source is not zero, or the condition holds. By default "
             "the source's value if it is of the same kind, and otherwise on or full."},
    {KEY(follow, off, TEXT), .help = "The targets' value at other times. By default off."},
    {KEY(follow, stale, TEXT),
     .help = "The targets' value while the source's device does not answer, or the condition is "
             "unknown. By default they are left alone."},
    {0},
};

const struct site_key site_keys_of_variable[] = {
    {KEY(variable, kind, TEXT),
     .help = "`switch`, `number` or `choice`. By default what the other keys imply, or a switch."},
    {KEY(variable, choices, TEXT), .help = "The words that a choice can be, 2 to 64 of them."},
    {KEY(variable, minimum, REAL), .preset = "0", .help = "A number's lowest value."},
    {KEY(variable, maximum, REAL), .help = "A number's highest value; by default 100."},
    {KEY(variable, step, REAL), .help = "A number's step. By default it is whole."},
    {KEY(variable, unit, TEXT), .help = "A number's unit."},
    {KEY(variable, initial, TEXT),
     .help = "The value until it is first set. By default off, the first choice, or the number "
             "nearest 0."},
    {0},
};

const struct site_key site_keys_of_calendar[] = {
    {KEY(calendar, dates, LINES),
     .help = "Dates, ranges of dates and weekdays. You may give several lines."},
    {KEY(calendar, file, PATH),
     .help = "An iCalendar file, as Google, Outlook, Nextcloud and Thunderbird export it. It is "
             "read again within 2 s of a change."},
    {KEY(calendar, match, TEXT),
     .help = "Use only the file's events with this text in their title or place, in any letter "
             "case."},
    {0},
};

const struct site_key site_keys_of_schedule[] = {
    {KEY(schedule, target, TEXT), .needed_as = "rack.relay.5", .help = "The outputs to set."},
    {KEY(schedule, during, LINES), .needed_as = "sunset to 23:30",
     .help = "A period in which they are on. It may have its own value: `06:00 to 08:00 at 19`. "
             "You may give several lines; where they overlap, the last wins."},
    {KEY(schedule, except, LINES),
     .help = "A period to leave out. A day removes the periods that start on it. Hours, or a "
             "calendar's timed events, remove just that time. You may give several lines."},
    {KEY(schedule, on, TEXT),
     .help = "The value inside the periods; by default on or full. A number, choice, LED or "
             "shutter needs it."},
    {KEY(schedule, off, TEXT),
     .help = "The value outside the periods; by default off or 0. A shutter needs it."},
    {KEY(schedule, lead, SECONDS), .preset = "0",
     .help = "Start every period this much earlier, up to 7 days."},
    {KEY(schedule, lag, SECONDS), .preset = "0",
     .help = "End every period this much later, up to 7 days."},
    {KEY(schedule, warn, SECONDS),
     .help = "Flash the LEDs of a light's buttons from this long before it goes off. A light with "
             "no such LED blinks off for a second instead, if it still has the schedule's value. "
             "Do not use it for motors or discharge lamps."},
    {KEY(schedule, enabled, FLAG), .preset = "yes",
     .help = "With `no`, the schedule starts disabled."},
    {0},
};

const struct site_key site_keys_of_mqtt[] = {
    {KEY(mqtt, broker, TEXT), .needed_as = "mqtt://127.0.0.1",
     .help = "`mqtt://HOST[:PORT]` (port 1883), or `mqtts://HOST[:PORT]` (port 8883) for TLS."},
    {KEY(mqtt, site, TEXT),
     .help = "The site's name in topics: letters, digits, `-` and `_`. Each site needs its own. By "
             "default it is the host name."},
    {KEY(mqtt, commands, FLAG), .preset = "no",
     .help = "Whether the broker's clients may change anything."},
    {KEY(mqtt, discovery, FLAG), .preset = "yes",
     .help = "Whether to announce the devices to Home Assistant."},
    {KEY(mqtt, discovery_prefix, TEXT),
     .help = "The prefix that is set in Home Assistant; by default `homeassistant`."},
    {KEY(mqtt, username, TEXT), .help = "The user name for the broker."},
    {KEY(mqtt, password_file, PATH),
     .help = "A file whose first line is the password. It is read at each attempt to connect."},
    {KEY(mqtt, password_env, TEXT),
     .help = "An environment variable of the engine that holds the password."},
    {KEY(mqtt, ca_file, PATH),
     .help = "The authority that signed the broker's certificate; by default the system's. The "
             "certificate must name HOST. Verification cannot be turned off."},
    {KEY(mqtt, cert_file, PATH), .help = "A client certificate, as PEM."},
    {KEY(mqtt, key_file, PATH), .help = "That certificate's key, as unencrypted PEM."},
    {KEY(mqtt, include, TEXT),
     .help = "The points to publish, as in `rack, stage.dmx.1-24`; by default all."},
    {KEY(mqtt, exclude, TEXT),
     .help = "Points not to publish, even if included. They take no commands either."},
    {KEY(mqtt, entities, TEXT),
     .help = "Points that become Home Assistant entities although their group is large."},
    {KEY(mqtt, rate, REAL), .preset = "5",
     .help = "How many times a second, at most, a group of levels, sensors or numbers is "
             "published: 0.01 to 1000. The last value is always published."},
    {0},
};

const struct site_key site_keys_of_notify[] = {
    {KEY(notify, run, TEXT), .needed_as = "/usr/local/bin/page duty",
     .help = "The program and its arguments. No shell runs it: quotes group words, and nothing "
             "else is special."},
    {KEY(notify, delay, SECONDS), .preset = "0",
     .help = "Report only an alarm that lasts this long."},
    {KEY(notify, repeat, SECONDS),
     .help = "Report the alarm again this often, until it is acknowledged or clears. By default "
             "it is reported once."},
    {KEY(notify, timeout, SECONDS), .preset = "30s",
     .help = "Kill the program after this long, with all that it has started."},
    {0},
};

const struct site_key site_keys_of_osc[] = {
    {KEY(osc, listen, TEXT), .needed_as = "127.0.0.1:8000",
     .help = "A numeric address and a UDP port. `0.0.0.0:8000` and `[::]:8000` listen on every "
             "network."},
    {KEY(osc, allow, NAMES),
     .help = "The hosts or networks that may send: `192.168.1.20, 10.0.5.0/24`. You need it unless "
             "`listen` is a loopback address."},
    {KEY(osc, feedback, REAL),
     .help = "The port on which senders receive feedback; by default the one that they sent from."},
    {0},
};

const struct site_key site_keys_of_audit[] = {
    {KEY(audit, max_size, SIZE), .preset = "10 MiB",
     .help = "The size at which a new log file begins: bytes, or with `K`, `M` or `G`, which are "
             "powers of 1024."},
    {KEY(audit, keep, COUNT), .preset = "5", .help = "How many older files to keep, 0 to 1000."},
    {0},
};

const struct site_key site_keys_of_history[] = {
    {KEY(history, enabled, FLAG), .preset = "yes", .help = "Whether to record a history."},
    {KEY(history, max_size, SIZE), .preset = "256 MiB",
     .help = "The largest size of the file; at least 1 MiB."},
    {KEY(history, keep_days, REAL), .preset = "400", .help = "How many days to keep, 1 to 36500."},
    {0},
};
