/* Streaming ACN (ANSI E1.31): the side that faces the host. */
#include "cid.h"
#include "sim.h"
#include "stream.h"

#include "universes/declarations.h"

#define UNIVERSES                                                                                  \
    UNIVERSES_LIST, .help = "The universes, as in 1-4,10.", .minimum = 1,                          \
                    .maximum = SACN_MAX_UNIVERSE

enum setting {
    SETTING_SOURCE_NAME = UNIVERSES_SETTING_FREE,
    SETTING_CID,
    SETTING_LISTEN_ON,
    SETTING_SHOW_OUTRANKED,
};

static const bop_field settings[] = {
    [UNIVERSES_SETTING_UNIVERSES] = {UNIVERSES, .preset = "1"},
    [UNIVERSES_SETTING_PRIORITY] = {UNIVERSES_PRIORITY,
                                    .help =
                                        "Receivers follow the source with the highest priority."},
    [UNIVERSES_SETTING_LISTEN] = {UNIVERSES_LISTEN,
                                  .help = "Show what other sources send in these universes."},
    [UNIVERSES_SETTING_LISTEN_PORT] = {UNIVERSES_LISTEN_PORT, .preset = "5568"},
    [SETTING_SOURCE_NAME] = {.name = "source_name",
                             .help = "The name that receivers show.",
                             .type = BOP_TYPE_TEXT,
                             .minimum = 1,
                             .maximum = SACN_NAME_SIZE - 1,
                             .preset = "boardop"},
    [SETTING_CID] = {.name = "cid",
                     .help = "This source's UUID; by default made from the host and device names.",
                     .type = BOP_TYPE_TEXT,
                     .flags = BOP_FIELD_OPTIONAL},
    [SETTING_LISTEN_ON] = {INPUT_LISTEN_ON},
    [SETTING_SHOW_OUTRANKED] =
        {.name = "show_outranked",
         .help = "Add a point for each universe, on while another source has a higher priority.",
         .type = BOP_TYPE_BOOLEAN,
         .preset = "no"},
};

static const bop_field release_arguments[] = {{UNIVERSES}};

static const bop_action actions[] = {
    {UNIVERSES_RELEASE, .arguments = BOP_LIST(release_arguments)},
    {UNIVERSES_SOURCES, .results = BOP_LIST(input_results)},
};

static void identify(bop_device *device)
{
    struct sacn *sacn = device->state;
    const bop_value *cid = &device->settings[SETTING_CID];

    (void)snprintf(sacn->source.name, sizeof sacn->source.name, "%s",
                   device->settings[SETTING_SOURCE_NAME].text);

    if (!cid->given) {
        cid_derive(device->name, sacn->source.cid);
    } else if (!cid_parse(cid->text, sacn->source.cid)) {
        bop_reject(device, "cid", "it must be a UUID of 32 hexadecimal digits; uuidgen makes one");
    }
}

static void create(bop_device *device)
{
    struct sacn *sacn = device->state;
    const struct universes *universes = &sacn->universes;

    sacn->priority = (uint8_t)device->settings[UNIVERSES_SETTING_PRIORITY].number;
    identify(device);
    if (!universes_create(device, &sacn_protocol)) {
        return;
    }

    if (device->settings[SETTING_SHOW_OUTRANKED].number != 0) {
        input_show_outranked(device);
    }
    input_listen_on(device, device->settings[SETTING_LISTEN_ON].text);
    if (universes->listens && device->link == BOP_LINK_MULTICAST) {
        for (uint32_t i = 0; i < universes->count; i++) {
            universes->udp->join(device, sacn_group_of(universes->items[i].number));
        }
    }
}

static void greet(bop_job *job)
{
    input_publish_outranked(job->device);
    bop_finish(job, BOP_CONFIRMED);
}

static void timer(bop_device *device, uint32_t id)
{
    if (id == SACN_TIMER_DISCOVERY) {
        sacn_announce(device);
    } else {
        universes_timer(device, id);
    }
}

static void drop(bop_device *device)
{
    struct sacn *sacn = device->state;

    universes_drop(device);
    sacn->is_announcing = false;
}

static const void *extension(const char *name)
{
    if (strcmp(name, BOP_EXTENSION_LEVELS) == 0) {
        return &OUTPUT_LEVELS;
    }
    return strcmp(name, BOP_EXTENSION_SIMULATOR) == 0 ? &sacn_simulator : NULL;
}

const bop_plugin bop_entry = {
    UNIVERSES_PLUGIN,
    .name = "sacn",
    .vendor = "sACN",
    .summary = "DMX universes over Streaming ACN (ANSI E1.31), out and in",
    .version = "1.1.0",
    .links = BOP_LINK_UDP | BOP_LINK_MULTICAST,
    .udp_port = SACN_PORT,
    .state_size = sizeof(struct sacn),
    .job_size = sizeof(struct output_round),
    .settings = BOP_LIST(settings),
    .actions = BOP_LIST(actions),
    .create = create,
    .destroy = universes_destroy,
    .receive = sacn_receive,
    .greet = greet,
    .timer = timer,
    .drop = drop,
    .extension = extension,
};
