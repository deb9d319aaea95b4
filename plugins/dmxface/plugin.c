/* DMXface controllers, through their MAIN COMMUNICATION protocol. */
#include "actions/table.h"
#include "exchange.h"
#include "jobs.h"
#include "sim/sim.h"

static const bop_field settings[] = {
    [DMXFACE_SETTING_CHANNELS] = {.name = "channels",
                                  .help = "How many DMX channels to show and poll; by default all.",
                                  .type = BOP_TYPE_INTEGER,
                                  .flags = BOP_FIELD_OPTIONAL,
                                  .minimum = 1,
                                  .maximum = DMXFACE_PRO_CHANNELS},
    [DMXFACE_SETTING_ADDRESS] = {.name = "address",
                                 .help =
                                     "The controller's RS485 address; leave it out on USB and LAN.",
                                 .type = BOP_TYPE_INTEGER,
                                 .flags = BOP_FIELD_OPTIONAL,
                                 .maximum = DMXFACE_MAX_ADDRESS},
    [DMXFACE_SETTING_HOST_ADDRESS] = {.name = "host_address",
                                      .help = "This computer's address on the RS485 bus.",
                                      .type = BOP_TYPE_INTEGER,
                                      .minimum = 0xE0,
                                      .maximum = 0xFE,
                                      .preset = "224"},
    [DMXFACE_SETTING_TRIGGERS] = {.name = "triggers",
                                  .help = "How many triggers the firmware has: 48, 64 or 96.",
                                  .type = BOP_TYPE_INTEGER,
                                  .minimum = 1,
                                  .maximum = DMXFACE_MAX_TRIGGERS,
                                  .preset = "48"},
    [DMXFACE_SETTING_NAMES] =
        {.name = "names",
         .help = "Use the controller's stored names for points that have no label.",
         .type = BOP_TYPE_BOOLEAN,
         .preset = "yes"},
};

static void create(bop_device *device)
{
    struct dmxface_state *state = device->state;
    const bop_value *address = &device->settings[DMXFACE_SETTING_ADDRESS];
    const bop_value *channels = &device->settings[DMXFACE_SETTING_CHANNELS];

    state->route = (struct dmxface_route){
        .addressed = address->given,
        .to = (uint8_t)address->number,
        .from = (uint8_t)device->settings[DMXFACE_SETTING_HOST_ADDRESS].number,
    };

    /* A device with some groups is taken to have no others, so all wait for the count. */
    if (channels->given) {
        dmxface_declare_points(device, (uint32_t)channels->number);
    }
}

static const void *extension(const char *name)
{
    return strcmp(name, BOP_EXTENSION_SIMULATOR) == 0 ? &dmxface_simulator : NULL;
}

const bop_plugin bop_entry = {
    BOP_PLUGIN_HEAD,
    .name = "dmxface",
    .vendor = DMXFACE_VENDOR,
    .summary = "DMX controllers with scenes, programs, outports and inports",
    .version = "1.1.0",
    .hint = "check that the socket is set to MAIN COMMUNICATION, or the baud rate, and that "
            "\"address\" is given on RS485 only",
    .links = BOP_LINK_TCP | BOP_LINK_LISTEN | BOP_LINK_SERIAL,
    .tcp_port = 5000,
    .baud = 115200,
    .timeout_ms = 500,
    .poll_ms = 250,
    .state_size = sizeof(struct dmxface_state),
    .job_size = sizeof(struct dmxface_job),
    .settings = BOP_LIST(settings),
    .actions = {dmxface_actions, DMXFACE_ACTION_COUNT},
    .create = create,
    .receive = dmxface_receive,
    .greet = dmxface_greet,
    .poll = dmxface_poll,
    .probe = dmxface_probe,
    .write = dmxface_write,
    .extension = extension,
};
