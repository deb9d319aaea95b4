#include "stream.h"

#include "universes/input.h"

enum {
    LOSS_MS = 2500,
    TERMINATIONS = 3,
    DISCOVERY_MS = 10000,
    FIRST_DISCOVERY_MS = 500,
};

static void aim(bop_device *device, uint16_t universe)
{
    const struct sacn *sacn = device->state;

    if (device->link == BOP_LINK_MULTICAST) {
        sacn->universes.udp->aim(device, sacn_group_of(universe));
    }
}

static void write_packet(bop_device *device, struct universe *universe, uint8_t options,
                         bop_writer *packet)
{
    const struct sacn *sacn = device->state;
    const struct sacn_data data = {
        .source = sacn->source,
        .priority = sacn->priority,
        .sequence = universe->output.sequence++,
        .options = options,
        .universe = universe->number,
        .slots = bop_bytes_of(universe->output.levels, UNIVERSE_CHANNELS),
    };

    sacn_encode_data(packet, &data);
    aim(device, universe->number);
}

static void encode(bop_device *device, struct universe *universe, bop_writer *packet)
{
    struct sacn *sacn = device->state;

    write_packet(device, universe, 0, packet);

    if (device->link == BOP_LINK_MULTICAST && !sacn->is_announcing) {
        sacn->is_announcing = true;
        bop_set_timer(device, SACN_TIMER_DISCOVERY, FIRST_DISCOVERY_MS);
    }
}

/* These carry the levels still, for a receiver that overlooks the option. */
static void terminate(bop_device *device, struct universe *universe)
{
    uint8_t storage[UNIVERSE_MAX_PACKET];
    char meaning[BOP_MAX_MESSAGE];

    (void)snprintf(meaning, sizeof meaning, "universe %u: end of stream", universe->number);
    for (uint32_t i = 0; i < TERMINATIONS; i++) {
        bop_writer packet = bop_writer_of(storage, sizeof storage);

        write_packet(device, universe, SACN_OPTION_TERMINATED, &packet);
        bop_send(device, bop_written(&packet), meaning);
    }
}

const struct universes_protocol sacn_protocol = {
    .encode = encode,
    .terminate = terminate,
    .max_sources = INPUT_MAX_SOURCES,
    .loss_ms = LOSS_MS,
    .has_priorities = true,
};

void sacn_announce(bop_device *device)
{
    struct sacn *sacn = device->state;
    uint16_t live[UNIVERSES_MAX];
    uint32_t count = 0;
    uint8_t storage[SACN_MAX_DISCOVERY_PACKET];
    bop_writer packet = bop_writer_of(storage, sizeof storage);

    for (uint32_t i = 0; i < sacn->universes.count; i++) {
        if (sacn->universes.items[i].output.is_live) {
            live[count++] = sacn->universes.items[i].number;
        }
    }

    sacn_encode_discovery(&packet, &sacn->source, live, count);
    aim(device, SACN_DISCOVERY_UNIVERSE);
    bop_send(device, bop_written(&packet), "the list of universes that are sent");

    sacn->is_announcing = count > 0;
    bop_set_timer(device, SACN_TIMER_DISCOVERY, sacn->is_announcing ? DISCOVERY_MS : 0);
}

static void take_data(bop_device *device, struct universe *universe, const struct sacn_data *data)
{
    struct input_frame frame = {
        .priority = data->priority,
        .has_sequence = true,
        .sequence = data->sequence,
        .content = data->start_code == SACN_START_PRIORITIES ? INPUT_PRIORITIES : INPUT_LEVELS,
        .slots = data->slots,
    };

    if ((data->options & SACN_OPTION_TERMINATED) != 0) {
        frame.content = INPUT_END;
    } else if ((data->options & SACN_OPTION_PREVIEW) != 0) {
        bop_explain(device, "universe %u: a preview, ignored", data->universe);
        return;
    } else if (frame.content == INPUT_LEVELS && data->start_code != SACN_START_LEVELS) {
        bop_explain(device, "universe %u: start code %02X, ignored", data->universe,
                    data->start_code);
        return;
    }

    memcpy(frame.identity, data->source.cid, sizeof data->source.cid);
    memcpy(frame.name, data->source.name, sizeof data->source.name);
    input_take(device, universe, &frame);
}

static enum bop_frame_kind read_packet(bop_device *device, bop_bytes packet)
{
    struct sacn_data data = {0};
    const enum sacn_kind kind = sacn_decode(packet, &data);

    if (kind == SACN_MALFORMED) {
        return BOP_FRAME_JUNK;
    }
    if (kind == SACN_OTHER) {
        bop_explain(device, "no levels in it, ignored");
        return BOP_FRAME_FOREIGN;
    }

    struct universe *universe = NULL;
    const enum bop_frame_kind sort = input_sort(device, data.universe, packet, &universe);

    if (sort == BOP_FRAME_REPORT) {
        take_data(device, universe, &data);
    }
    return sort;
}

bop_frame sacn_receive(bop_device *device, const bop_input *input)
{
    return bop_frame_of(read_packet(device, input->bytes), input->bytes.length);
}
