/* Touch-Plate wall stations, behind their ASCII gateway: the side that faces the host. */
#include "gateway.h"
#include "sim.h"

enum setting {
    SETTING_STATIONS,
    SETTING_HIGH_ADDRESSES,
    SETTING_REFRESH
};

static const bop_field settings[] = {
    [SETTING_STATIONS] = {.name = "stations",
                          .help = "The addresses of the stations, in decimal from 1 to 50.",
                          .type = BOP_TYPE_NUMBERS,
                          .minimum = 1,
                          .maximum = TOUCHPLATE_LAST_ADDRESS,
                          .preset = "1-50"},
    [SETTING_HIGH_ADDRESSES] =
        {.name = "high_addresses",
         .help =
             "Allow stations 51 to 255, which the switches can set but the manual does not cover.",
         .type = BOP_TYPE_BOOLEAN,
         .preset = "no"},
    [SETTING_REFRESH] = {.name = "refresh",
                         .help = "How often every commanded LED is sent again; 0 for never.",
                         .type = BOP_TYPE_SECONDS,
                         .maximum = 86400,
                         .preset = "60"},
};

static void declare_points(bop_device *device, const bop_value *stations)
{
    struct touchplate_gateway *gateway = device->state;
    bop_row rows[TOUCHPLATE_LAST_ADDRESS];

    for (uint32_t i = 0; i < stations->length; i++) {
        gateway->stations[i] = (uint8_t)stations->numbers[i];
        rows[i] = (bop_row){stations->numbers[i], TOUCHPLATE_BUTTONS};
    }
    gateway->point_count = stations->length * TOUCHPLATE_BUTTONS;

    bop_declare(device, (bop_group){.id = TOUCHPLATE_GROUP_BUTTON,
                                    .name = "button",
                                    .kind = BOP_KIND_BUTTON,
                                    .rows = rows,
                                    .row_count = stations->length});
    bop_declare(device, (bop_group){.id = TOUCHPLATE_GROUP_LED,
                                    .name = "led",
                                    .kind = BOP_KIND_INDICATOR,
                                    .flags = BOP_GROUP_WRITABLE | BOP_GROUP_WRITE_ONLY,
                                    .rows = rows,
                                    .row_count = stations->length});
}

static void create(bop_device *device)
{
    struct touchplate_gateway *gateway = device->state;
    const bop_value *stations = &device->settings[SETTING_STATIONS];
    const uint32_t highest = stations->length > 0 ? stations->numbers[stations->length - 1] : 0;

    if (highest > TOUCHPLATE_LAST_STATION && device->settings[SETTING_HIGH_ADDRESSES].number == 0) {
        bop_reject(device, "stations",
                   "stations run from 1 to %d; if one really has the address %u, add "
                   "\"high_addresses = yes\"",
                   TOUCHPLATE_LAST_STATION, highest);
        return;
    }

    gateway->refresh_ms = (uint32_t)(device->settings[SETTING_REFRESH].number * 1000);
    declare_points(device, stations);
    bop_describe(device, "gateway", NULL);
}

static void explain_button(bop_device *device, const struct touchplate_message *message)
{
    static const char *const motions[] = {
        [TOUCHPLATE_DOWN] = "down",
        [TOUCHPLATE_MAINTAINED] = "held",
        [TOUCHPLATE_UP] = "up",
    };

    bop_explain(device, "button %u/%u %s (station hex %02X, hardware %02X)", message->station,
                message->button, motions[message->piece], message->station, message->hardware);
}

static bop_frame receive(bop_device *device, const bop_input *input)
{
    const struct touchplate_message message = touchplate_read(input->bytes);

    switch (message.piece) {
    case TOUCHPLATE_INCOMPLETE:
        return bop_frame_of(BOP_FRAME_INCOMPLETE, 0);
    case TOUCHPLATE_SPACING:
        return bop_frame_of(BOP_FRAME_FILLER, message.length);
    case TOUCHPLATE_NOISE:
    case TOUCHPLATE_UNKNOWN:
        return bop_frame_of(BOP_FRAME_JUNK, message.length);
    default:
        explain_button(device, &message);
        return bop_frame_of(touchplate_hear_button(device, &message) ? BOP_FRAME_REPORT
                                                                     : BOP_FRAME_FOREIGN,
                            message.length);
    }
}

static void timer(bop_device *device, uint32_t id)
{
    if (id == TOUCHPLATE_TIMER_HOLD) {
        touchplate_end_holds(device, bop_now_ms(device));
    } else {
        touchplate_start_refresh(device);
    }
}

static void drop(bop_device *device)
{
    touchplate_end_holds(device, UINT64_MAX);
    touchplate_leave_leds(device);
}

static const void *extension(const char *name)
{
    return strcmp(name, BOP_EXTENSION_SIMULATOR) == 0 ? &touchplate_simulator : NULL;
}

const bop_plugin bop_entry = {
    BOP_PLUGIN_HEAD,
    .name = "touchplate",
    .vendor = "Touch-Plate",
    .summary = "Wall stations with buttons and colour LEDs, through the ASCII gateway",
    .version = "1.1.0",
    .hint = "the gateway speaks at 38400 8N1; set a serial server to that, in raw mode",
    .flags = BOP_PLUGIN_TEXT,
    .links = BOP_LINK_SERIAL | BOP_LINK_TCP | BOP_LINK_LISTEN,
    .baud = 38400,
    .pace_ms = 10,
    .state_size = sizeof(struct touchplate_gateway),
    .job_size = sizeof(struct touchplate_work),
    .settings = BOP_LIST(settings),
    .actions = BOP_LIST(touchplate_actions),
    .create = create,
    .receive = receive,
    .write = touchplate_write,
    .timer = timer,
    .drop = drop,
    .extension = extension,
};
