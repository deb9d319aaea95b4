/* Art-Net: the side that faces the host. */
#include "artnet.h"
#include "sim.h"

#include "universes/declarations.h"

#include <stdlib.h>

#define UNIVERSES                                                                                  \
    UNIVERSES_LIST, .help = "The universes, as in 0-3,16. Art-Net's first is 0.",                  \
                    .maximum = ARTNET_MAX_UNIVERSE

enum setting {
    SETTING_LISTEN_ON = UNIVERSES_SETTING_FREE,
    SETTING_SOURCE_PORT,
};

static const bop_field settings[] = {
    [UNIVERSES_SETTING_UNIVERSES] = {UNIVERSES, .preset = "0"},
    [UNIVERSES_SETTING_PRIORITY] =
        {UNIVERSES_PRIORITY,
         .help = "The sACN priority to give in poll replies. It has no other effect."},
    [UNIVERSES_SETTING_LISTEN] = {UNIVERSES_LISTEN,
                                  .help =
                                      "Show what others send in these universes; answer polls."},
    [UNIVERSES_SETTING_LISTEN_PORT] = {UNIVERSES_LISTEN_PORT, .preset = "6454"},
    [SETTING_LISTEN_ON] = {INPUT_LISTEN_ON},
    [SETTING_SOURCE_PORT] =
        {.name = "source_port",
         .help = "The UDP port to send from if it is free, when not listening; 0 for any.",
         .type = BOP_TYPE_INTEGER,
         .maximum = UINT16_MAX,
         .preset = "6454"},
};

static const bop_field poll_arguments[] = {
    {.name = "seconds",
     .help = "How long to wait for replies.",
     .type = BOP_TYPE_SECONDS,
     .minimum = 0.1,
     .maximum = 30,
     .preset = "3"},
};

static const bop_field release_arguments[] = {{UNIVERSES}};

static const bop_action actions[] = {
    {.name = "poll",
     .help = "List the nodes at the link's address, and their universes.",
     .arguments = BOP_LIST(poll_arguments),
     .results = BOP_LIST(artnet_node_results),
     .step = artnet_poll_nodes},
    {UNIVERSES_RELEASE, .arguments = BOP_LIST(release_arguments)},
    {UNIVERSES_SOURCES, .results = {input_results, INPUT_PLAIN_RESULTS}},
};

static void create(bop_device *device)
{
    const struct universes *universes = device->state;

    if (!universes_create(device, &artnet_protocol)) {
        return;
    }

    input_listen_on(device, device->settings[SETTING_LISTEN_ON].text);

    /* The link may be a broadcast address, from which no reply to a poll ever comes. */
    if (!universes->listens) {
        universes->udp->bind(device, (uint16_t)device->settings[SETTING_SOURCE_PORT].number,
                             BOP_UDP_ANY_SOURCE | BOP_UDP_PREFER_PORT);
    }
}

static void destroy(bop_device *device)
{
    const struct artnet *artnet = device->state;

    free(artnet->poll_results);
    universes_destroy(device);
}

static const void *extension(const char *name)
{
    if (strcmp(name, BOP_EXTENSION_LEVELS) == 0) {
        return &OUTPUT_LEVELS;
    }
    return strcmp(name, BOP_EXTENSION_SIMULATOR) == 0 ? &artnet_simulator : NULL;
}

const bop_plugin bop_entry = {
    UNIVERSES_PLUGIN,
    .name = "artnet",
    .vendor = "Art-Net",
    .summary = "DMX universes over Art-Net, out and in",
    .version = "1.1.0",
    .links = BOP_LINK_UDP,
    .udp_port = ARTNET_PORT,
    .state_size = sizeof(struct artnet),
    .job_size = sizeof(union artnet_job),
    .settings = BOP_LIST(settings),
    .actions = BOP_LIST(actions),
    .create = create,
    .destroy = destroy,
    .receive = artnet_receive,
    .timer = universes_timer,
    .drop = universes_drop,
    .extension = extension,
};
