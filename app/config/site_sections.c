#include "config/site_sections.h"

#include "base/memory.h"
#include "base/suggest.h"
#include "base/text.h"
#include "base/time_zone.h"
#include "config/site_buttons.h"
#include "config/site_key_tables.h"
#include "config/site_osc.h"
#include "config/site_paths.h"
#include "config/site_variable.h"
#include "config/syntax.h"

#include <math.h>
#include <string.h>

enum {
    LEAST_HISTORY_SIZE = 1024 * 1024,
    MOST_HISTORY_DAYS = 36500,
    MAX_NOTIFY_SECONDS = 366 * 24 * 3600,
    MAX_NOTIFIES = 32,
    MAX_DEBOUNCE_SECONDS = 60,
    MAX_LATITUDE = 90,
    MAX_LONGITUDE = 180,
    MAX_SHIFT_SECONDS = 7 * 24 * 3600,
    MAX_DEAD_TIME_SECONDS = 3600,
};

/* Gives the error that has just been written its place. */
static bool blame(const struct site_reading *reading, unsigned line)
{
    return ini_blame(reading->ini, line, reading->error);
}

static bool refuse(const struct site_reading *reading, unsigned line, const char *message)
{
    error_write(reading->error, ERROR_WRONG, "%s", message);
    return blame(reading, line);
}

static bool read_keys(const struct site_reading *reading, const struct site_key *keys, void *record)
{
    return site_keys_read(keys, reading->ini, reading->section, record, reading->error);
}

static struct site_heading heading_of(const struct site_reading *reading)
{
    return (struct site_heading){text_copy(reading->section->name), reading->section->line};
}

static bool names_file(const struct ini_entry *entry)
{
    return text_equal(strrchr(entry->key, '_'), "_file") && entry->value[0] != '\0';
}

/* Copies the section's entries, with each key in its one spelling. */
static bool read_settings(const struct site_reading *reading, struct settings *settings)
{
    const struct ini_section *section = reading->section;

    for (size_t i = 0; i < section->entry_count; i++) {
        const struct ini_entry *entry = &section->entries[i];

        syntax_normalize_key(entry->key);

        char *path =
            names_file(entry) ? site_paths_resolve(reading->ini->name, entry->value) : NULL;

        settings_add(settings, entry->key, path != NULL ? path : entry->value, entry->line);
        free(path);
    }
    return ini_check_unique(reading->ini, section, NULL, reading->error);
}

static bool check_place(const struct site_reading *reading, const struct site_file *file)
{
    if ((file->latitude.line == 0) != (file->longitude.line == 0)) {
        return refuse(reading, file->latitude.line + file->longitude.line,
                      "a place needs both latitude and longitude; add the other");
    }
    if (fabs(file->latitude.value) > MAX_LATITUDE) {
        return refuse(reading, file->latitude.line,
                      "latitude is from -90 to 90, with a minus for south; are the two swapped?");
    }
    if (fabs(file->longitude.value) > MAX_LONGITUDE) {
        return refuse(reading, file->longitude.line,
                      "longitude is from -180 to 180, with a minus for west");
    }
    return file->timezone.text == NULL || time_zone_check(file->timezone.text, reading->error) ||
           blame(reading, file->timezone.line);
}

static bool read_site(struct site_reading *reading)
{
    reading->file->line = reading->section->line;
    return read_keys(reading, site_keys_of_site, reading->file) &&
           check_place(reading, reading->file);
}

static bool refuse_missing_plugin(const struct site_reading *reading)
{
    const struct ini_section *section = reading->section;

    for (size_t i = 0; i < section->entry_count; i++) {
        struct suggestion suggestion = {.typed = section->entries[i].key};

        suggest_consider(&suggestion, "plugin");
        error_write(reading->error, ERROR_WRONG, "unknown key \"%.60s\" in %s", suggestion.typed,
                    ini_title_of(section).text);
        if (suggest_tell(&suggestion, reading->error)) {
            return blame(reading, section->entries[i].line);
        }
    }

    error_write(reading->error, ERROR_WRONG,
                "%s has no \"plugin\"; add plugin = NAME, with a name from `boardop plugin list`",
                ini_title_of(section).text);
    return blame(reading, section->line);
}

static bool read_device(struct site_reading *reading)
{
    struct site_file *file = reading->file;

    if (file->device_count == SITE_FILE_MAX_DEVICES) {
        error_write(reading->error, ERROR_WRONG,
                    "a site has at most %d devices; split it into several sites",
                    SITE_FILE_MAX_DEVICES);
        return blame(reading, reading->section->line);
    }

    struct site_device *device = ARRAY_APPEND(file->devices, file->device_count);
    const struct ini_entry *plugin = ini_find_entry(reading->section, "plugin");

    device->heading = heading_of(reading);
    if (plugin == NULL) {
        return refuse_missing_plugin(reading);
    }
    if (!text_is_name(plugin->value)) {
        error_write(reading->error, ERROR_WRONG,
                    "\"%.60s\" is not the name of a plugin; `boardop plugin list` shows them",
                    plugin->value);
        return blame(reading, plugin->line);
    }

    syntax_lower(plugin->value);
    device->plugin = (struct site_text){text_copy(plugin->value), plugin->line};
    return read_settings(reading, &device->settings);
}

static bool read_labels(struct site_reading *reading)
{
    const struct ini_section *section = reading->section;

    for (size_t i = 0; i < section->entry_count; i++) {
        struct ini_entry *entry = &section->entries[i];
        const struct ini_entry *earlier = map_get(&reading->labelled, entry->key);

        if (earlier != NULL) {
            error_write(reading->error, ERROR_WRONG,
                        "%.100s is labelled twice, here and on line %u; remove one", entry->key,
                        earlier->line);
            return blame(reading, entry->line);
        }

        map_put(&reading->labelled, entry->key, entry);
        label_list_add(&reading->file->labels, entry->key, entry->wording, entry->line);
    }
    return true;
}

static bool check_points(const struct site_reading *reading, const struct site_points *points)
{
    const bool has_both_limits = points->alarm_above.line > 0 && points->alarm_below.line > 0;

    if (points->scale.value == 0) {
        return refuse(reading, points->scale.line,
                      "a scale of 0 would hide every reading; 1 leaves readings as they are");
    }
    if (points->debounce.value > MAX_DEBOUNCE_SECONDS) {
        return refuse(reading, points->debounce.line,
                      "debounce is in seconds, such as 0.05, and a minute at most; for longer, "
                      "write `for` in a condition");
    }
    if (points->dead_band.value < 0) {
        return refuse(reading, points->dead_band.line,
                      "dead_band is a distance from the last reading; write it without a minus");
    }
    if (points->alarm_hysteresis.value < 0) {
        return refuse(reading, points->alarm_hysteresis.line,
                      "alarm_hysteresis is a distance from the limit; write it without a minus");
    }
    if (has_both_limits && points->alarm_below.value >= points->alarm_above.value) {
        return refuse(reading, points->alarm_below.line,
                      "alarm_below is not less than alarm_above, so every reading would be an "
                      "alarm; swap them");
    }
    return true;
}

static bool read_points(struct site_reading *reading)
{
    struct site_points *points = ARRAY_APPEND(reading->file->points, reading->file->points_count);

    points->heading = heading_of(reading);
    return read_keys(reading, site_keys_of_points, points) && check_points(reading, points);
}

static bool read_set(const struct site_reading *reading, struct site_sets *sets)
{
    struct site_set *set = ARRAY_APPEND(sets->items, sets->count);

    set->heading = heading_of(reading);
    return read_keys(reading, site_keys_of_set, set);
}

static bool read_interlock(struct site_reading *reading)
{
    struct site_sets *sets = &reading->file->interlocks;
    struct site_set *set = ARRAY_APPEND(sets->items, sets->count);

    set->heading = heading_of(reading);
    return read_keys(reading, site_keys_of_interlock, set) &&
           (set->dead_time.value <= MAX_DEAD_TIME_SECONDS ||
            refuse(reading, set->dead_time.line, "dead_time is in seconds, and an hour at most"));
}

static bool read_group(struct site_reading *reading)
{
    return read_set(reading, &reading->file->groups);
}

static bool read_page(struct site_reading *reading)
{
    return read_set(reading, &reading->file->pages);
}

static bool read_access(struct site_reading *reading)
{
    reading->file->access.line = reading->section->line;
    return read_keys(reading, site_keys_of_access, &reading->file->access);
}

static bool read_rule(struct site_reading *reading)
{
    struct site_rule *rule = ARRAY_APPEND(reading->file->rules, reading->file->rule_count);

    rule->heading = heading_of(reading);
    return read_keys(reading, site_keys_of_rule, rule);
}

static bool refuse_missing(const struct site_reading *reading, const char *key, const char *example)
{
    error_write(reading->error, ERROR_WRONG, "%s has no \"%s\"; add a line such as %s = %s",
                ini_title_of(reading->section).text, key, key, example);
    return blame(reading, reading->section->line);
}

static bool check_follow(const struct site_reading *reading, const struct site_follow *follow)
{
    const bool has_conditions = follow->conditions.count > 0;

    if (follow->source.text == NULL && !has_conditions) {
        return refuse_missing(reading, "source", "rack.relay.1, or while = rack.input.1 on");
    }
    if (follow->source.text != NULL && has_conditions) {
        return refuse(reading, follow->source.line,
                      "a follow has `source` or `while`, and not both; name the source in the "
                      "condition, as in: while = rack.relay.1 on and ...");
    }
    if (follow->alarm.text != NULL && !has_conditions) {
        return refuse(reading, follow->alarm.line,
                      "`alarm` goes with `while`; in place of `source`, write while = POINT on");
    }
    return follow->target.text != NULL || follow->alarm.text != NULL ||
           refuse_missing(reading, "target", "walls.led.1/1");
}

static bool read_merge(struct site_reading *reading)
{
    struct site_merge *merge = ARRAY_APPEND(reading->file->merges, reading->file->merge_count);

    merge->heading = heading_of(reading);
    if (!read_keys(reading, site_keys_of_merge, merge)) {
        return false;
    }

    merge->is_highest = text_equal_ignoring_case(merge->mode.text, "highest");
    return merge->mode.text == NULL || merge->is_highest ||
           text_equal_ignoring_case(merge->mode.text, "takeover") ||
           refuse(reading, merge->mode.line, "a merge's mode is takeover or highest");
}

static bool read_follow(struct site_reading *reading)
{
    struct site_follow *follow = ARRAY_APPEND(reading->file->follows, reading->file->follow_count);

    follow->heading = heading_of(reading);
    return read_keys(reading, site_keys_of_follow, follow) && check_follow(reading, follow);
}

static bool read_variable(struct site_reading *reading)
{
    struct site_file *file = reading->file;
    struct site_variable *variable = ARRAY_APPEND(file->variables, file->variable_count);

    variable->heading = heading_of(reading);
    return read_keys(reading, site_keys_of_variable, variable) &&
           site_variable_complete(reading, variable);
}

static bool read_calendar(struct site_reading *reading)
{
    struct site_calendar *calendar =
        ARRAY_APPEND(reading->file->calendars, reading->file->calendar_count);

    calendar->heading = heading_of(reading);
    if (!read_keys(reading, site_keys_of_calendar, calendar)) {
        return false;
    }

    if (calendar->file.text != NULL) {
        return strstr(calendar->file.text, "://") == NULL ||
               refuse(reading, calendar->file.line,
                      "boardop fetches nothing; save the calendar to a file, as with curl from a "
                      "timer, and name that");
    }
    if (calendar->match.text != NULL) {
        return refuse(reading, calendar->match.line,
                      "match picks events from a file; add file = NAME.ics, or remove it");
    }
    return calendar->dates.count > 0 ||
           refuse(reading, calendar->heading.line,
                  "this calendar is empty; add a line such as dates = 25-dec, or file = hall.ics");
}

static bool check_shift(const struct site_reading *reading, const struct site_number *seconds)
{
    return seconds->value <= MAX_SHIFT_SECONDS ||
           refuse(reading, seconds->line,
                  "lead, lag and warn are 7 days at most; write one as 1h30m");
}

static bool read_schedule(struct site_reading *reading)
{
    struct site_schedule *schedule =
        ARRAY_APPEND(reading->file->schedules, reading->file->schedule_count);

    schedule->heading = heading_of(reading);
    return read_keys(reading, site_keys_of_schedule, schedule) &&
           check_shift(reading, &schedule->lead) && check_shift(reading, &schedule->lag) &&
           check_shift(reading, &schedule->warn);
}

/* No message here quotes a value, since a wrong one may hold a password. */
static bool check_mqtt(const struct site_reading *reading, const struct site_mqtt *mqtt)
{
    const char *broker = mqtt->broker.text;

    if (!text_starts(broker, "mqtt://") && !text_starts(broker, "mqtts://")) {
        return refuse(reading, mqtt->broker.line,
                      "broker must be mqtt://HOST[:PORT], or mqtts://HOST[:PORT] for TLS");
    }
    if (strchr(broker, '@') != NULL) {
        return refuse(reading, mqtt->broker.line,
                      "broker cannot hold a user or password; use username and password_file");
    }
    if (mqtt->site.text != NULL && strpbrk(mqtt->site.text, "/+# ") != NULL) {
        return refuse(reading, mqtt->site.line,
                      "site is one level of a topic; write it without spaces, /, + or #");
    }
    if (mqtt->password_file.text != NULL && mqtt->password_env.text != NULL) {
        return refuse(reading, mqtt->password_env.line,
                      "password_env and password_file both give the password; remove one");
    }
    if ((mqtt->cert_file.text == NULL) != (mqtt->key_file.text == NULL)) {
        return refuse(reading, mqtt->cert_file.line + mqtt->key_file.line,
                      "a client certificate needs both cert_file and key_file; add the other");
    }
    if (mqtt->rate.line > 0 && mqtt->rate.value <= 0) {
        return refuse(reading, mqtt->rate.line, "rate must be above 0");
    }
    return true;
}

static bool read_mqtt(struct site_reading *reading)
{
    struct site_mqtt *mqtt = &reading->file->mqtt;
    const struct ini_entry *password = ini_find_entry(reading->section, "password");

    if (password != NULL) {
        return refuse(reading, password->line,
                      "a password does not belong in the site file; name a file that holds it "
                      "with password_file, or a variable with password_env");
    }

    mqtt->line = reading->section->line;
    return read_keys(reading, site_keys_of_mqtt, mqtt) && check_mqtt(reading, mqtt) &&
           read_settings(reading, &mqtt->settings);
}

static bool check_notify(const struct site_reading *reading, const struct site_notify *notify)
{
    const struct site_number *const times[] = {&notify->delay, &notify->repeat, &notify->timeout};

    if (reading->file->notify_count > MAX_NOTIFIES) {
        return refuse(reading, notify->heading.line, "a site has at most 32 [notify] sections");
    }
    for (size_t i = 0; i < ARRAY_COUNT(times); i++) {
        if (times[i]->value > MAX_NOTIFY_SECONDS) {
            return refuse(reading, times[i]->line, "this time can be a year at most");
        }
    }
    return notify->timeout.value > 0 ||
           refuse(reading, notify->timeout.line, "timeout must be above 0");
}

static bool read_notify(struct site_reading *reading)
{
    struct site_notify *notify = ARRAY_APPEND(reading->file->notifies, reading->file->notify_count);

    notify->heading = heading_of(reading);
    return read_keys(reading, site_keys_of_notify, notify) && check_notify(reading, notify);
}

static bool read_audit(struct site_reading *reading)
{
    reading->file->audit.line = reading->section->line;
    return read_keys(reading, site_keys_of_audit, &reading->file->audit);
}

static bool read_history(struct site_reading *reading)
{
    struct site_history *history = &reading->file->history;

    history->line = reading->section->line;
    if (!read_keys(reading, site_keys_of_history, history)) {
        return false;
    }

    const double days = history->keep_days.value;

    if (days < 1 || days > MOST_HISTORY_DAYS || days != (int)days) {
        return refuse(reading, history->keep_days.line,
                      "keep_days must be a whole number from 1 to 36500; to keep no history, write "
                      "enabled = no");
    }
    return history->max_size.value >= LEAST_HISTORY_SIZE ||
           refuse(reading, history->max_size.line, "max_size must be at least 1 MiB");
}

const struct site_section_kind site_section_kinds[] = {
    {"site", SITE_NAMING_NONE, NULL, read_site, site_keys_of_site},
    {"device", SITE_NAMING_NAME, "rack", read_device, NULL},
    {"labels", SITE_NAMING_NONE_AGAIN, NULL, read_labels, NULL},
    {"points", SITE_NAMING_TEXT, "rack.relay.1-4", read_points, site_keys_of_points},
    {"interlock", SITE_NAMING_NAME, "hoist", read_interlock, site_keys_of_interlock},
    {"group", SITE_NAMING_NAME, "foyer", read_group, site_keys_of_set},
    {"page", SITE_NAMING_TEXT, "Front of house", read_page, site_keys_of_set},
    {"access", SITE_NAMING_NONE, NULL, read_access, site_keys_of_access},
    {"rule", SITE_NAMING_NAME, "porch", read_rule, site_keys_of_rule},
    {"follow", SITE_NAMING_NAME, "porch-led", read_follow, site_keys_of_follow},
    {"merge", SITE_NAMING_NAME, "visitor", read_merge, site_keys_of_merge},
    {"variable", SITE_NAMING_NAME, "away", read_variable, site_keys_of_variable},
    {"buttons", SITE_NAMING_NONE_AGAIN, NULL, site_buttons_read, NULL},
    {"calendar", SITE_NAMING_NAME, "holidays", read_calendar, site_keys_of_calendar},
    {"schedule", SITE_NAMING_NAME, "car-park", read_schedule, site_keys_of_schedule},
    {"mqtt", SITE_NAMING_NONE, NULL, read_mqtt, site_keys_of_mqtt},
    {"notify", SITE_NAMING_NAME, "duty", read_notify, site_keys_of_notify},
    {"osc", SITE_NAMING_NONE, NULL, site_osc_read, site_keys_of_osc},
    {"audit", SITE_NAMING_NONE, NULL, read_audit, site_keys_of_audit},
    {"history", SITE_NAMING_NONE, NULL, read_history, site_keys_of_history},
    {0},
};

void site_sections_set_defaults(struct site_file *file)
{
    site_buttons_set_defaults(&file->buttons);
    site_keys_set_presets(site_keys_of_mqtt, &file->mqtt);
    site_keys_set_presets(site_keys_of_audit, &file->audit);
    site_keys_set_presets(site_keys_of_history, &file->history);
}

/* Frees an array of records, each of which starts with its heading. */
static void free_records(const struct site_key *keys, void *records, size_t count, size_t size)
{
    for (size_t i = 0; i < count; i++) {
        struct site_heading *heading = (void *)((char *)records + i * size);

        site_keys_free(keys, heading);
        free(heading->name);
    }
    free(records);
}

static void free_sets(struct site_sets *sets)
{
    free_records(site_keys_of_set, sets->items, sets->count, sizeof *sets->items);
}

void site_sections_free(struct site_file *file)
{
    for (size_t i = 0; i < file->device_count; i++) {
        free(file->devices[i].heading.name);
        free(file->devices[i].plugin.text);
        settings_free(&file->devices[i].settings);
    }
    free(file->devices);

    free_records(site_keys_of_points, file->points, file->points_count, sizeof *file->points);
    free_records(site_keys_of_rule, file->rules, file->rule_count, sizeof *file->rules);
    free_records(site_keys_of_follow, file->follows, file->follow_count, sizeof *file->follows);
    free_records(site_keys_of_merge, file->merges, file->merge_count, sizeof *file->merges);
    free_records(site_keys_of_variable, file->variables, file->variable_count,
                 sizeof *file->variables);
    free_records(site_keys_of_calendar, file->calendars, file->calendar_count,
                 sizeof *file->calendars);
    free_records(site_keys_of_schedule, file->schedules, file->schedule_count,
                 sizeof *file->schedules);
    free_records(site_keys_of_notify, file->notifies, file->notify_count, sizeof *file->notifies);
    free_sets(&file->interlocks);
    free_sets(&file->groups);
    free_sets(&file->pages);

    label_list_free(&file->labels);
    label_list_free(&file->buttons.bindings);
    site_keys_free(site_keys_of_site, file);
    site_keys_free(site_keys_of_access, &file->access);
    site_osc_free(&file->osc);
    site_keys_free(site_keys_of_mqtt, &file->mqtt);
    settings_free(&file->mqtt.settings);
}
