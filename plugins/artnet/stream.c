/* Universes to and from ArtDmx, and the sorting of all that arrives. */
#include "artnet.h"

#include "universes/input.h"

enum {
    MERGED_SOURCES = 2,
    LOSS_MS = 10000,
};

static void encode(bop_device *device, struct universe *universe, bop_writer *packet)
{
    struct universe_output *output = &universe->output;

    (void)device;

    /* From 1 to 255, since 0 would say that packets are not counted. */
    output->sequence = (uint8_t)(output->sequence % UINT8_MAX + 1);
    artnet_encode_dmx(packet, &(struct artnet_dmx){
                                  .sequence = output->sequence,
                                  .universe = universe->number,
                                  .levels = bop_bytes_of(output->levels, UNIVERSE_CHANNELS),
                              });
}

const struct universes_protocol artnet_protocol = {
    .encode = encode,
    .max_sources = MERGED_SOURCES,
    .loss_ms = LOSS_MS,
};

/* A source is one physical port at one address. */
static void take_levels(bop_device *device, struct universe *universe, const struct artnet_dmx *dmx)
{
    const struct universes *universes = device->state;
    struct input_frame frame = {
        .has_sequence = dmx->sequence != 0,
        .sequence = dmx->sequence,
        .slots = dmx->levels,
    };
    bop_writer identity = bop_writer_of(frame.identity, sizeof frame.identity);

    bop_write_u8(&identity, dmx->physical);
    bop_write_text(&identity, "%s", universes->udp->sender(device));
    input_take(device, universe, &frame);
}

static enum bop_frame_kind read_dmx(bop_device *device, bop_reader *reader, bop_bytes packet)
{
    struct artnet_dmx dmx;

    if (!artnet_decode_dmx(reader, &dmx)) {
        return BOP_FRAME_JUNK;
    }

    struct universe *universe = NULL;
    const enum bop_frame_kind sort = input_sort(device, dmx.universe, packet, &universe);

    if (sort == BOP_FRAME_REPORT) {
        take_levels(device, universe, &dmx);
    }
    return sort;
}

static enum bop_frame_kind read_poll(bop_device *device, bop_reader *reader)
{
    const struct universes *universes = device->state;
    struct artnet_poll poll;

    if (!artnet_decode_poll(reader, &poll)) {
        return BOP_FRAME_JUNK;
    }

    bop_explain(device, "ArtPoll from %s", universes->udp->sender(device));
    if (!universes->listens) {
        return BOP_FRAME_FOREIGN;
    }

    artnet_answer_poll(device, &poll);
    return BOP_FRAME_REPORT;
}

static enum bop_frame_kind read_reply(bop_device *device, bop_reader *reader)
{
    struct artnet_node node;

    if (!artnet_decode_reply(reader, &node)) {
        return BOP_FRAME_JUNK;
    }

    bop_explain(device, "ArtPollReply from %s", node.name);
    return artnet_note_reply(device, &node) ? BOP_FRAME_REPORT : BOP_FRAME_FOREIGN;
}

static enum bop_frame_kind read_packet(bop_device *device, bop_bytes packet)
{
    bop_reader reader = bop_reader_of(packet);
    const uint16_t opcode = artnet_decode_opcode(&reader);

    switch (opcode) {
    case ARTNET_MALFORMED:
        return BOP_FRAME_JUNK;
    case ARTNET_DMX:
        return read_dmx(device, &reader, packet);
    case ARTNET_POLL:
        return read_poll(device, &reader);
    case ARTNET_POLL_REPLY:
        return read_reply(device, &reader);
    default:
        bop_explain(device, "opcode %04X, ignored", opcode);
        return BOP_FRAME_FOREIGN;
    }
}

bop_frame artnet_receive(bop_device *device, const bop_input *input)
{
    return bop_frame_of(read_packet(device, input->bytes), input->bytes.length);
}
