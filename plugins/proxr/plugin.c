/* NCD ProXR relay boards: the descriptor, the settings and the points. */
#include "actions/actions.h"
#include "polling.h"
#include "relays.h"
#include "session.h"
#include "sim/sim.h"
#include "timers.h"
#include "watchdog.h"

enum setting {
    SETTING_RELAYS,
    SETTING_INPUTS,
    SETTING_ANALOG,
    SETTING_ANALOG_BITS,
    SETTING_FRAMING,
    SETTING_E3C,
    SETTING_WATCHDOG,
    SETTING_WATCHDOG_SECONDS,
};

static const bop_field settings[] = {
    [SETTING_RELAYS] = {.name = "relays",
                        .help = "How many relays there are, with those on expansion boards.",
                        .type = BOP_TYPE_INTEGER,
                        .minimum = 1,
                        .maximum = PROXR_MAX_RELAYS,
                        .preset = "8"},
    [SETTING_INPUTS] = {.name = "inputs",
                        .help = "How many contact inputs there are.",
                        .type = BOP_TYPE_INTEGER,
                        .maximum = PROXR_MAX_INPUTS,
                        .preset = "0"},
    [SETTING_ANALOG] = {.name = "analog",
                        .help = "How many analogue inputs to read.",
                        .type = BOP_TYPE_INTEGER,
                        .maximum = PROXR_ANALOG_CHANNELS,
                        .preset = "0"},
    [SETTING_ANALOG_BITS] = {.name = "analog_bits",
                             .help = "The resolution of the analogue inputs.",
                             .type = BOP_TYPE_CHOICE,
                             .choices = "8|10",
                             .preset = "10"},
    [SETTING_FRAMING] = {.name = "framing",
                         .help = "Checksummed API frames, raw bytes, or the best that works.",
                         .type = BOP_TYPE_CHOICE,
                         .choices = "auto|api|raw",
                         .preset = "auto"},
    [SETTING_E3C] = {.name = "e3c",
                     .help = "The board's E3C number, where several share a line.",
                     .type = BOP_TYPE_INTEGER,
                     .flags = BOP_FIELD_OPTIONAL,
                     .maximum = UINT8_MAX},
    [SETTING_WATCHDOG] = {.name = "watchdog",
                          .help = "A relay that the board pulses when boardop falls silent.",
                          .type = BOP_TYPE_INTEGER,
                          .flags = BOP_FIELD_OPTIONAL,
                          .minimum = 1,
                          .maximum = PROXR_TIMED_RELAYS},
    [SETTING_WATCHDOG_SECONDS] = {.name = "watchdog_seconds",
                                  .help = "How long that silence must last.",
                                  .type = BOP_TYPE_INTEGER,
                                  .minimum = PROXR_SHORTEST_WATCHDOG,
                                  .maximum = PROXR_MAX_SECONDS,
                                  .preset = "600",
                                  .unit = "s"},
};

static uint32_t setting(const bop_device *device, enum setting which)
{
    return (uint32_t)device->settings[which].number;
}

static void declare_points(bop_device *device, const proxr_settings *given)
{
    bop_declare(device, (bop_group){.id = PROXR_GROUP_RELAY,
                                    .kind = BOP_KIND_SWITCH,
                                    .flags = BOP_GROUP_WRITABLE,
                                    .name = "relay",
                                    .count = given->relays});

    if (given->inputs > 0) {
        bop_declare(device, (bop_group){.id = PROXR_GROUP_INPUT,
                                        .kind = BOP_KIND_CONTACT,
                                        .name = "input",
                                        .count = given->inputs});
    }

    if (given->analog > 0) {
        bop_declare(device, (bop_group){.id = PROXR_GROUP_ANALOG,
                                        .kind = BOP_KIND_SENSOR,
                                        .name = "analog",
                                        .count = given->analog,
                                        .maximum = given->analog_10_bit ? PROXR_ANALOG_10_FULL
                                                                        : PROXR_ANALOG_8_FULL});
    }
}

static void create(bop_device *device)
{
    const proxr_settings given = {
        .relays = setting(device, SETTING_RELAYS),
        .inputs = setting(device, SETTING_INPUTS),
        .analog = setting(device, SETTING_ANALOG),
        .analog_10_bit = setting(device, SETTING_ANALOG_BITS) != 0,
        .framing = setting(device, SETTING_FRAMING),
        .has_e3c = device->settings[SETTING_E3C].given != 0,
        .e3c = setting(device, SETTING_E3C),
        .watchdog_relay = setting(device, SETTING_WATCHDOG),
        .watchdog_seconds = setting(device, SETTING_WATCHDOG_SECONDS),
    };

    if (given.watchdog_relay > given.relays) {
        bop_reject(device, "watchdog", "there is no relay %u; choose 1 to %u, or raise \"relays\"",
                   given.watchdog_relay, given.relays);
        return;
    }

    proxr_board_of(device)->settings = given;
    declare_points(device, &given);
}

static void timer(bop_device *device, uint32_t id)
{
    if (proxr_board_of(device)->timers[id].kind == PROXR_KIND_WATCHDOG) {
        proxr_feed_watchdog(device, id);
    } else {
        proxr_timer_is_due(device, id);
    }
}

static const void *extension(const char *name)
{
    return strcmp(name, BOP_EXTENSION_SIMULATOR) == 0 ? &proxr_simulator : NULL;
}

const bop_plugin bop_entry = {
    BOP_PLUGIN_HEAD,
    .name = "proxr",
    .vendor = "NCD ProXR",
    .summary = "NCD ProXR Enhanced and Lite relay boards, with their inputs and timers",
    .version = "1.1.0",
    .hint = "check the baud rate (115200, or 9600 on RS-485), \"framing\" and \"e3c\", and that no "
            "other program is connected to the board",
    .links = BOP_LINK_TCP | BOP_LINK_LISTEN | BOP_LINK_SERIAL,
    .tcp_port = 2101,
    .baud = 115200,
    .reconnect_ms = 1000,
    .state_size = sizeof(proxr_board),
    .job_size = sizeof(proxr_work),
    .settings = BOP_LIST(settings),
    .actions = BOP_LIST(proxr_actions),
    .create = create,
    .receive = proxr_receive,
    .greet = proxr_greet,
    .poll = proxr_poll,
    .probe = proxr_probe,
    .write = proxr_write,
    .select = proxr_select,
    .timer = timer,
    .drop = proxr_disarm_watchdogs,
    .extension = extension,
};
