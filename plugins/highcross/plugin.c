/* Highcross modules, over NetString 2.10: the side that faces the host. */
#include "sim/sim.h"
#include "steps.h"

enum setting {
    SETTING_MODEL,
    SETTING_REVERSE_DELAY,
    SETTING_MODULE_PULSES,
};

static const bop_field settings[] = {
    [SETTING_MODEL] = {.name = "model",
                       .help = "The model to expect; left out, the module's greeting names it.",
                       .type = BOP_TYPE_CHOICE,
                       .flags = BOP_FIELD_OPTIONAL,
                       .choices = HIGHCROSS_MODEL_CHOICES},
    [SETTING_REVERSE_DELAY] = {.name = "reverse_delay",
                               .help = "How long shutter motors rest between a stop and a start.",
                               .type = BOP_TYPE_SECONDS,
                               .minimum = 0.1,
                               .maximum = 5,
                               .preset = "0.5"},
    [SETTING_MODULE_PULSES] = {.name = "module_pulses",
                               .help = "Whether the module times pulses, in place of the engine.",
                               .type = BOP_TYPE_BOOLEAN,
                               .preset = "no"},
};

static void create(bop_device *device)
{
    struct highcross_module *module = device->state;
    const bop_value *model = &device->settings[SETTING_MODEL];

    module->reverse_delay_ms = (uint32_t)(device->settings[SETTING_REVERSE_DELAY].number * 1000);
    module->times_pulses = device->settings[SETTING_MODULE_PULSES].number != 0;

    if (!model->given) {
        highcross_adopt(device, &highcross_unlisted_model);
        return;
    }

    module->configured = highcross_model_chosen((uint32_t)model->number);
    highcross_adopt(device, module->configured);
    highcross_assume_last_port(device);
    bop_describe(device, module->configured->name, NULL);
}

static bool has_output_on(const struct highcross_module *module)
{
    static const enum highcross_group outputs[] = {HIGHCROSS_GROUP_RELAY, HIGHCROSS_GROUP_DIMMER};

    for (uint32_t i = 0; i < BOP_COUNT(outputs); i++) {
        const struct highcross_points *points = &module->points[outputs[i]];

        for (uint32_t index = 0; index < points->count; index++) {
            if (points->values[index] != 0) {
                return true;
            }
        }
    }
    return false;
}

static void drop(bop_device *device)
{
    struct highcross_module *module = device->state;

    if (module->settled && has_output_on(module)) {
        bop_log(device, BOP_LOG_WARNING,
                "the link has closed with outputs on; the module may switch them off unless it is "
                "set to remember them");
    }

    module->impostor = NULL;
    module->greeting_awaited = false;
    module->settled = false;
    module->lacks_query_all = false;
    module->proper_temperatures = 0;
}

static const void *extension(const char *name)
{
    return strcmp(name, BOP_EXTENSION_SIMULATOR) == 0 ? &highcross_simulator : NULL;
}

const bop_plugin bop_entry = {
    BOP_PLUGIN_HEAD,
    .name = "highcross",
    .vendor = "Highcross",
    .summary = "NetString relay, dimmer, shutter, IR, thermostat and temperature modules",
    .version = "1.1.0",
    .hint = "check the port in the module's set-up, whether it listens (tcp://) or dials in "
            "(listen://), and that no other controller is connected",
    .flags = BOP_PLUGIN_TEXT | BOP_PLUGIN_DROPS_LOADS,
    .links = BOP_LINK_TCP | BOP_LINK_LISTEN,
    .poll_ms = 5000,
    .pace_ms = 5,
    .state_size = sizeof(struct highcross_module),
    .job_size = sizeof(struct highcross_work),
    .settings = BOP_LIST(settings),
    .actions = BOP_LIST(highcross_actions),
    .create = create,
    .receive = highcross_receive,
    .greet = highcross_greet,
    .poll = highcross_poll,
    .probe = highcross_ping,
    .write = highcross_write,
    .timer = highcross_timer,
    .drop = drop,
    .extension = extension,
};
