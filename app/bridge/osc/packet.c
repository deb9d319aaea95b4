#include "osc/packet.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"

#include <lo/lo.h>
#include <math.h>
#include <string.h>

#define BUNDLE_MARK "#bundle"
#define SECONDS_FROM_1900_TO_1970 2208988800U

enum {
    WORD = 4,
    BUNDLE_HEADER = 16,
};

static uint32_t word_at(const uint8_t *bytes)
{
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

static bool refuse_malformed(struct error *error)
{
    return error_set(error, ERROR_WRONG, "it is not OSC");
}

static enum osc_argument read_argument(lo_message message, double *number)
{
    if (lo_message_get_argc(message) == 0) {
        return OSC_NO_ARGUMENT;
    }

    const lo_type type = (lo_type)lo_message_get_types(message)[0];
    lo_arg *argument = lo_message_get_argv(message)[0];

    if (type == LO_INFINITUM) { /* OSC 1.1 calls it an impulse */
        return OSC_NO_ARGUMENT;
    }

    if (type == LO_TRUE || type == LO_FALSE) {
        *number = type == LO_TRUE ? 1 : 0;
    } else if (lo_is_numerical_type(type)) {
        *number = (double)lo_hires_val(type, argument);
    } else if (!lo_is_string_type(type) || !number_parse_real((const char *)argument, number)) {
        return OSC_OTHER_ARGUMENT;
    }
    return isfinite(*number) ? OSC_NUMBER : OSC_OTHER_ARGUMENT;
}

static bool read_message(struct osc_packet *packet, const uint8_t *bytes, size_t length,
                         struct error *error)
{
    const size_t address_length = strnlen((const char *)bytes, length);

    if (address_length == length || bytes[0] != '/') {
        return refuse_malformed(error);
    }
    if (address_length > OSC_MAX_ADDRESS) {
        return error_set(error, ERROR_WRONG, "its address has over %d bytes", OSC_MAX_ADDRESS);
    }

    struct osc_message *message = ARRAY_APPEND(packet->messages, packet->count);

    memcpy(message->address, bytes, address_length);
    text_clean(message->address);

    /* Old senders leave the type tags out of a message that has no arguments. */
    if (length - address_length <= WORD) {
        return true;
    }

    lo_message decoded = lo_message_deserialise((void *)bytes, length, NULL);

    if (decoded == NULL) {
        return refuse_malformed(error);
    }

    message->argument = read_argument(decoded, &message->number);
    lo_message_free(decoded);
    return true;
}

static bool check_time_tag(const uint8_t *tag, int64_t wall_ms, struct error *error)
{
    const uint32_t seconds = word_at(tag);
    const uint32_t fraction = word_at(tag + WORD);

    /* The seconds wrap in 2036, so only their difference is used. */
    const int32_t seconds_ahead =
        (int32_t)(seconds - (uint32_t)(wall_ms / 1000) - SECONDS_FROM_1900_TO_1970);
    const double ahead_ms =
        (seconds_ahead + ldexp(fraction, -32)) * 1000 - (double)(wall_ms % 1000);
    const bool is_immediate = seconds == 0 && fraction <= 1;

    return is_immediate || fabs(ahead_ms) <= OSC_LIFETIME_MS ||
           error_set(error, ERROR_WRONG,
                     "its time tag is in the %s; send it as \"immediately\", or set the clocks",
                     ahead_ms < 0 ? "past" : "future");
}

bool osc_packet_read(struct osc_packet *packet, const uint8_t *bytes, size_t length,
                     int64_t wall_ms, struct error *error)
{
    size_t bundle_ends[OSC_MAX_NESTING];
    size_t depth = 0;
    size_t at = 0;

    while (length > 0 && length % WORD == 0) {
        if (length < BUNDLE_HEADER || memcmp(bytes + at, BUNDLE_MARK, sizeof BUNDLE_MARK) != 0) {
            if (!read_message(packet, bytes + at, length, error)) {
                return false;
            }
            at += length;
        } else if (depth == OSC_MAX_NESTING) {
            return error_set(error, ERROR_WRONG, "its bundles are over %d deep", OSC_MAX_NESTING);
        } else if (check_time_tag(bytes + at + sizeof BUNDLE_MARK, wall_ms, error)) {
            bundle_ends[depth++] = at + length;
            at += BUNDLE_HEADER;
        } else {
            return false;
        }

        while (depth > 0 && at == bundle_ends[depth - 1]) {
            depth--;
        }
        if (depth == 0) {
            return true;
        }

        length = word_at(bytes + at);
        at += WORD;
        if (length > bundle_ends[depth - 1] - at) {
            break;
        }
    }
    return refuse_malformed(error);
}

void osc_packet_write(struct buffer *out, const char *address, double number, const char *text)
{
    lo_message message = lo_message_new();

    if (text != NULL) {
        lo_message_add_string(message, text);
    } else {
        lo_message_add_float(message, (float)number);
    }

    size_t length = lo_message_length(message, address);

    lo_message_serialise(message, address, buffer_reserve(out, length), &length);
    buffer_extend(out, length);
    lo_message_free(message);
}
