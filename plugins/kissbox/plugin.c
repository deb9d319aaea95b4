/* KissBox IO3CC and IO8CC card cages: the side that faces the host. */
#include "cage.h"
#include "sim.h"

#include <boardop/udp.h>

enum setting {
    SETTING_SLOTS,
    SETTING_REPLY_PORT
};

static const bop_field settings[] = {
    [SETTING_SLOTS] = {.name = "slots",
                       .help = "The cards from the left, as in DO8SK, DI8DC, -, AO8DA.",
                       .type = BOP_TYPE_TEXT},
    [SETTING_REPLY_PORT] = {.name = "reply_port",
                            .help = "The UDP port to which the cage replies; 0 for any free one.",
                            .type = BOP_TYPE_INTEGER,
                            .maximum = UINT16_MAX,
                            .preset = "9814"},
};

static void create(bop_device *device)
{
    const bop_udp *udp = device->host->extension(device, BOP_EXTENSION_UDP);
    const uint16_t reply_port = (uint16_t)device->settings[SETTING_REPLY_PORT].number;

    /* Sending from the reply port serves both a cage that answers there and one that answers its
     * sender. */
    if (udp != NULL && reply_port != 0) {
        udp->bind(device, reply_port, 0);
    }

    kissbox_fit_cards(device, device->settings[SETTING_SLOTS].text);
}

static const void *extension(const char *name)
{
    return strcmp(name, BOP_EXTENSION_SIMULATOR) == 0 ? &kissbox_simulator : NULL;
}

const bop_plugin bop_entry = {
    BOP_PLUGIN_HEAD,
    .name = "kissbox",
    .vendor = "KissBox",
    .summary = "IO3CC and IO8CC cages of digital and analogue input and output cards",
    .version = "1.1.0",
    .hint = "check that reply_port is the port stored in the cage, that the link matches its UDP "
            "or TCP mode, and that it runs the TCP/UDP firmware",
    .flags = BOP_PLUGIN_TAGGED_REPLIES,
    .links = BOP_LINK_UDP | BOP_LINK_TCP,
    .tcp_port = 9812,
    .udp_port = 9813,
    .timeout_ms = 400,
    .poll_ms = 250,
    .state_size = sizeof(struct kissbox_cage),
    .job_size = sizeof(struct kissbox_work),
    .settings = BOP_LIST(settings),
    .actions = BOP_LIST(kissbox_actions),
    .create = create,
    .receive = kissbox_receive,
    .greet = kissbox_greet,
    .poll = kissbox_poll,
    .probe = kissbox_probe,
    .write = kissbox_write,
    .extension = extension,
};
