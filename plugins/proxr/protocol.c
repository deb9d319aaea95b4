#include "protocol.h"

enum {
    COMMAND_LEAD = 254,
    FRAME_LEAD = 0xAA,
    FRAME_HEADER = 2, /* the lead and the length */
    FRAME_OVERHEAD = FRAME_HEADER + 1,
    EVENT_TAG = 0xAB,
    SECONDS_PER_MINUTE = 60,
    SECONDS_PER_HOUR = 3600,
};

static const uint8_t event_start[] = {FRAME_LEAD, PROXR_EVENT_LENGTH, EVENT_TAG};

proxr_command proxr_command_of(const uint32_t *bytes, uint32_t length)
{
    proxr_command command = {0};
    bop_writer writer = bop_writer_of(command.bytes, sizeof command.bytes);

    for (uint32_t i = 0; i < length; i++) {
        bop_write_u8(&writer, bytes[i]);
    }

    command.length = (uint8_t)writer.length;
    return command;
}

/* Takes as many whole units from the seconds as one byte can count. */
static uint32_t take_units(uint32_t *seconds, uint32_t unit)
{
    const uint32_t units = *seconds / unit > UINT8_MAX ? UINT8_MAX : *seconds / unit;

    *seconds -= units * unit;
    return units;
}

proxr_command proxr_timer_command(enum proxr_timer_opcode opcode, uint32_t timer, uint32_t seconds,
                                  uint32_t relay)
{
    const uint32_t hours = take_units(&seconds, SECONDS_PER_HOUR);
    const uint32_t minutes = take_units(&seconds, SECONDS_PER_MINUTE);

    return PROXR_COMMAND(PROXR_TIMER, opcode + timer, hours, minutes, seconds, relay);
}

bool proxr_takes_count(proxr_command command)
{
    const uint8_t opcode = command.bytes[0];

    if (opcode < PROXR_SELECTED_READ_FIRST) {
        return command.length == 1;
    }
    return opcode >= PROXR_OFF_FIRST && opcode < PROXR_ON_FIRST + PROXR_BANK_SIZE &&
           command.length == 2;
}

static uint8_t checksum(const uint8_t *bytes, uint32_t length)
{
    uint32_t sum = 0;

    for (uint32_t i = 0; i < length; i++) {
        sum += bytes[i];
    }
    return (uint8_t)sum;
}

void proxr_encode(bop_writer *writer, proxr_command command, bool framed)
{
    const uint32_t start = writer->length;

    if (framed) {
        bop_write_u8(writer, FRAME_LEAD);
        bop_write_u8(writer, command.length + 1U);
    }

    bop_write_u8(writer, COMMAND_LEAD);
    bop_write_bytes(writer, command.bytes, command.length);

    if (framed) {
        bop_write_u8(writer, checksum(writer->data + start, writer->length - start));
    }
}

bop_bytes proxr_unframe(bop_bytes frame)
{
    return bop_bytes_of(frame.data + FRAME_HEADER, frame.length - FRAME_OVERHEAD);
}

static bop_bytes after(bop_bytes bytes, uint32_t count)
{
    return bop_bytes_of(bytes.data + count, bytes.length - count);
}

static proxr_finding found(enum proxr_finding_kind kind, bop_bytes input, uint32_t length)
{
    return (proxr_finding){kind, length, bop_bytes_of(input.data, length)};
}

static bool is_marker(uint8_t byte)
{
    return byte == PROXR_MARKER_START || byte == PROXR_MARKER_END;
}

bool proxr_is_mode(uint8_t byte)
{
    return byte >= PROXR_MODE_RUN && byte <= PROXR_MODE_LOCKDOWN;
}

static bool answers(bop_bytes payload, proxr_expectation expected)
{
    switch (expected.kind) {
    case PROXR_REPLY_MODE:
        return payload.length == 1 && proxr_is_mode(payload.data[0]);
    case PROXR_REPLY_ACKNOWLEDGEMENT:
        return payload.length == PROXR_STATUS_LENGTH ||
               (payload.length == 1 && proxr_is_mode(payload.data[0]));
    case PROXR_REPLY_FLAG:
        return payload.length == 1 && payload.data[0] <= 1;
    case PROXR_REPLY_DATA:
        return payload.length == expected.length;
    case PROXR_REPLY_BLOCK:
        return true;
    default:
        return false;
    }
}

static bool may_start_event(bop_bytes input)
{
    const size_t known = input.length < sizeof event_start ? input.length : sizeof event_start;

    return memcmp(input.data, event_start, known) == 0;
}

/* Finds a frame, as an event or a stray, at the front of input that starts with FRAME_LEAD. */
static proxr_finding scan_frame(bop_bytes input, bool ended)
{
    const uint32_t payload_length = input.length > 1 ? input.data[1] : 1;
    const uint32_t length = payload_length + FRAME_OVERHEAD;

    if (payload_length == 0 || payload_length > PROXR_BLOCK_BANKS) {
        return found(PROXR_FOUND_JUNK, input, 1);
    }

    if (input.length < length) {
        return ended ? found(PROXR_FOUND_JUNK, input, 1) : found(PROXR_FOUND_INCOMPLETE, input, 0);
    }

    if (checksum(input.data, length - 1) != input.data[length - 1]) {
        return found(PROXR_FOUND_JUNK, input, 1);
    }

    return (proxr_finding){may_start_event(input) ? PROXR_FOUND_EVENT : PROXR_FOUND_STRAY, length,
                           proxr_unframe(bop_bytes_of(input.data, length))};
}

/* Junk runs up to where a frame could start. */
static proxr_finding scan_junk(bop_bytes input)
{
    uint32_t length = 1;

    while (length < input.length && input.data[length] != FRAME_LEAD) {
        length++;
    }
    return found(PROXR_FOUND_JUNK, input, length);
}

/* Whether one byte that could be a marker or the awaited data is a marker: it is when the reply
 * still follows. */
static enum proxr_finding_kind judge_marker(bop_bytes rest, bool ended, uint32_t reply_length)
{
    if (rest.length >= reply_length) {
        return PROXR_FOUND_MARKER;
    }
    return ended ? PROXR_FOUND_REPLY : PROXR_FOUND_INCOMPLETE;
}

static proxr_finding scan_framed(bop_bytes input, bool ended, proxr_expectation expected)
{
    if (input.data[0] != FRAME_LEAD) {
        const bool marker = expected.markers && is_marker(input.data[0]);

        return marker ? found(PROXR_FOUND_MARKER, input, 1) : scan_junk(input);
    }

    proxr_finding finding = scan_frame(input, ended);
    if (finding.kind != PROXR_FOUND_STRAY) {
        return finding;
    }

    const bool marker = finding.payload.length == 1 && is_marker(finding.payload.data[0]);
    if (!answers(finding.payload, expected)) {
        finding.kind = marker ? PROXR_FOUND_MARKER : PROXR_FOUND_STRAY;
    } else if (marker && expected.markers) {
        finding.kind = judge_marker(after(input, finding.length), ended, 1);
    } else {
        finding.kind = PROXR_FOUND_REPLY;
    }
    return finding;
}

/* Whether these bytes, found after a raw reply, are something that a board sends unasked. */
static bool may_follow_reply(bop_bytes rest, proxr_expectation expected)
{
    return rest.length == 0 || may_start_event(rest) ||
           (expected.markers && is_marker(rest.data[0]));
}

/* A mode or a flag is known by its value, so it can be picked from behind junk. It must come
 * last, or the U, V and W of a module's banner would pass for one. */
static proxr_finding scan_raw_byte(bop_bytes input, proxr_expectation expected)
{
    const uint32_t junk = scan_junk(input).length;

    for (uint32_t i = 0; i < junk; i++) {
        if (answers(bop_bytes_of(input.data + i, 1), expected) &&
            may_follow_reply(after(input, i + 1), expected)) {
            return i == 0 ? found(PROXR_FOUND_REPLY, input, 1) : found(PROXR_FOUND_JUNK, input, i);
        }
    }
    return found(PROXR_FOUND_JUNK, input, junk);
}

/* Data can hold any value. With more bytes than were asked for there is no telling which are the
 * junk, so all go, and the request is repeated. */
static proxr_finding scan_raw_data(bop_bytes input, bool ended, proxr_expectation expected)
{
    if (expected.markers && is_marker(input.data[0])) {
        const enum proxr_finding_kind kind = judge_marker(after(input, 1), ended, expected.length);

        if (kind != PROXR_FOUND_REPLY) {
            return found(kind, input, 1);
        }
    }

    if (input.length < expected.length) {
        return found(ended ? PROXR_FOUND_JUNK : PROXR_FOUND_INCOMPLETE, input, input.length);
    }

    if (!may_follow_reply(after(input, expected.length), expected)) {
        return found(PROXR_FOUND_JUNK, input, input.length);
    }
    return found(PROXR_FOUND_REPLY, input, expected.length);
}

/* A Fusion's status starts with a bank's number, and its second byte can look like a mode. */
static proxr_finding scan_raw_status(bop_bytes input, bool ended, proxr_expectation expected)
{
    if (input.length < PROXR_STATUS_LENGTH) {
        return found(ended ? PROXR_FOUND_JUNK : PROXR_FOUND_INCOMPLETE, input, input.length);
    }

    if (!may_follow_reply(after(input, PROXR_STATUS_LENGTH), expected)) {
        return scan_raw_byte(input, expected);
    }
    return found(PROXR_FOUND_REPLY, input, PROXR_STATUS_LENGTH);
}

static proxr_finding scan_raw(bop_bytes input, bool ended, proxr_expectation expected)
{
    /* Events are framed even when replies are not. */
    if (!expected.frameless && may_start_event(input)) {
        const proxr_finding finding = scan_frame(input, ended);

        if (finding.kind != PROXR_FOUND_JUNK) {
            return finding;
        }
    }

    if (expected.kind == PROXR_REPLY_DATA || expected.kind == PROXR_REPLY_BLOCK) {
        return scan_raw_data(input, ended, expected);
    }

    if (expected.markers && is_marker(input.data[0])) {
        return found(PROXR_FOUND_MARKER, input, 1);
    }

    if (expected.kind == PROXR_REPLY_ACKNOWLEDGEMENT && input.data[0] <= expected.banks &&
        !proxr_is_mode(input.data[0])) {
        return scan_raw_status(input, ended, expected);
    }
    return scan_raw_byte(input, expected);
}

proxr_finding proxr_scan(bop_bytes input, bool ended, proxr_expectation expected)
{
    return expected.framed ? scan_framed(input, ended, expected) : scan_raw(input, ended, expected);
}

proxr_event proxr_decode_event(bop_bytes payload)
{
    bop_reader reader = bop_reader_of(payload);
    proxr_event event;

    (void)bop_read_u8(&reader); /* the tag */
    event.e3c = bop_read_u8(&reader);
    (void)bop_read_u8(&reader); /* the source */
    event.inputs = bop_read_u8(&reader);
    return event;
}

proxr_timer_reading proxr_decode_timer(bop_bytes payload)
{
    bop_reader reader = bop_reader_of(payload);
    proxr_timer_reading reading;

    reading.seconds = bop_read_u8(&reader) * (uint32_t)SECONDS_PER_HOUR;
    reading.seconds += bop_read_u8(&reader) * (uint32_t)SECONDS_PER_MINUTE;
    reading.seconds += bop_read_u8(&reader);
    reading.relay = bop_read_u8(&reader);
    return reading;
}
