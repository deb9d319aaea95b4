#include "protocol.h"

enum {
    START_BYTE = 0x7E,
    END_BYTE = 0xE7,
    NO_USER_DATA = 0, /* how many bytes of the widget's spare memory to get or set */
    EVERY_PACKET = 0,
};

/* With no checksum, and 7E as likely a level as any, only these tell a frame's start. */
static const struct {
    uint8_t label;
    uint16_t min_length;
    uint16_t max_length;
} WIDGET_FRAMES[] = {
    {ENTTEC_GET_PARAMETERS, 5, ENTTEC_MAX_DATA},
    {ENTTEC_RECEIVED_DMX, 1, ENTTEC_MAX_DATA},
    {ENTTEC_RECEIVED_CHANGES, 6, 46},
};

static void begin(bop_writer *frame, enum enttec_label label, size_t length)
{
    bop_write_u8(frame, START_BYTE);
    bop_write_u8(frame, label);
    bop_write_u16_le(frame, (uint32_t)length);
}

static void encode(bop_writer *frame, enum enttec_label label, const uint8_t *data, size_t length)
{
    begin(frame, label, length);
    bop_write_bytes(frame, data, length);
    bop_write_u8(frame, END_BYTE);
}

void enttec_encode_get_parameters(bop_writer *frame)
{
    static const uint8_t DATA[] = {NO_USER_DATA, 0};

    encode(frame, ENTTEC_GET_PARAMETERS, DATA, sizeof DATA);
}

void enttec_encode_set_parameters(bop_writer *frame, struct enttec_timing timing)
{
    const uint8_t data[] = {NO_USER_DATA, 0, timing.break_steps, timing.mark_steps, timing.rate};

    encode(frame, ENTTEC_SET_PARAMETERS, data, sizeof data);
}

void enttec_encode_levels(bop_writer *frame, const uint8_t levels[ENTTEC_CHANNELS])
{
    begin(frame, ENTTEC_SEND_DMX, 1 + ENTTEC_CHANNELS);
    bop_write_u8(frame, ENTTEC_START_CODE_LEVELS);
    bop_write_bytes(frame, levels, ENTTEC_CHANNELS);
    bop_write_u8(frame, END_BYTE);
}

void enttec_encode_receive_all(bop_writer *frame)
{
    static const uint8_t DATA[] = {EVERY_PACKET};

    encode(frame, ENTTEC_RECEIVE_MODE, DATA, sizeof DATA);
}

static bool is_sent_by_widget(uint8_t label, uint16_t length)
{
    for (uint32_t i = 0; i < BOP_COUNT(WIDGET_FRAMES); i++) {
        if (WIDGET_FRAMES[i].label == label) {
            return length >= WIDGET_FRAMES[i].min_length && length <= WIDGET_FRAMES[i].max_length;
        }
    }
    return false;
}

enum enttec_scan enttec_decode(bop_bytes bytes, struct enttec_frame *frame)
{
    bop_reader reader = bop_reader_of(bytes);
    const uint8_t start = bop_read_u8(&reader);
    const uint8_t label = bop_read_u8(&reader);
    const uint16_t length = bop_read_u16_le(&reader);

    if (start != START_BYTE || (!reader.overrun && !is_sent_by_widget(label, length))) {
        return ENTTEC_SCAN_JUNK;
    }

    const bop_bytes data = bop_read_bytes(&reader, length);
    const uint8_t end = bop_read_u8(&reader);

    if (reader.overrun) {
        return ENTTEC_SCAN_SHORT;
    }

    *frame = (struct enttec_frame){bytes.length - reader.rest.length, label, data};
    return end == END_BYTE ? ENTTEC_SCAN_FRAME : ENTTEC_SCAN_JUNK;
}

struct enttec_parameters enttec_decode_parameters(bop_bytes bytes)
{
    struct enttec_frame frame = {0};
    struct enttec_parameters parameters;

    enttec_decode(bytes, &frame);

    bop_reader reader = bop_reader_of(frame.data);

    parameters.firmware_minor = bop_read_u8(&reader);
    parameters.firmware_major = bop_read_u8(&reader);
    parameters.timing.break_steps = bop_read_u8(&reader);
    parameters.timing.mark_steps = bop_read_u8(&reader);
    parameters.timing.rate = bop_read_u8(&reader);
    return parameters;
}
