/* The Enttec DMX USB Pro and its clones: the side that faces the host. */
#include "sim.h"
#include "widget.h"

enum {
    DIRECTION_INPUT = 1 /* among the setting's choices */
};

static const bop_field SETTINGS[] = {
    {.name = "direction",
     .help = "Whether the widget's one port sends DMX or receives it.",
     .type = BOP_TYPE_CHOICE,
     .choices = "output|input",
     .preset = "output"},
};

static void create(bop_device *device)
{
    struct enttec_widget *widget = device->state;
    bop_group group = {
        .id = ENTTEC_GROUP, .kind = BOP_KIND_LEVEL, .name = "dmxin", .count = ENTTEC_CHANNELS};

    widget->is_input = device->settings[0].number == DIRECTION_INPUT;
    if (!widget->is_input) {
        group.name = "dmx";
        group.flags = BOP_GROUP_WRITABLE | BOP_GROUP_WRITE_ONLY | BOP_GROUP_INTENSITY;
    }
    bop_declare(device, group);
}

static void timer(bop_device *device, uint32_t id)
{
    const struct enttec_widget *widget = device->state;

    (void)id;
    if (widget->is_input) {
        enttec_lose_signal(device);
    } else {
        enttec_refresh(device);
    }
}

static const void *extension(const char *name)
{
    if (strcmp(name, BOP_EXTENSION_LEVELS) == 0) {
        return &ENTTEC_LEVELS;
    }
    return strcmp(name, BOP_EXTENSION_SIMULATOR) == 0 ? &ENTTEC_SIMULATOR : NULL;
}

/* The widget ignores the baud rate, but the host paces frames by it. At this one a universe takes
 * as long as it does on the DMX line. */
const bop_plugin bop_entry = {
    BOP_PLUGIN_HEAD,
    .name = "enttec",
    .vendor = "Enttec DMX USB Pro",
    .summary = "One DMX universe, out or in, through an Enttec DMX USB Pro or a clone.",
    .version = "1.0.0",
    .hint = "an Open DMX USB, or any other bare cable, is not a DMX USB Pro and will not work",
    .links = BOP_LINK_SERIAL,
    .baud = 230400,
    .timeout_ms = 500,
    .state_size = sizeof(struct enttec_widget),
    .settings = BOP_LIST(SETTINGS),
    .actions = BOP_LIST(ENTTEC_ACTIONS),
    .create = create,
    .receive = enttec_receive,
    .greet = enttec_greet,
    .probe = enttec_probe,
    .write = enttec_write,
    .timer = timer,
    .extension = extension,
};
