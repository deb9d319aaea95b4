#include "driver/core/raw.h"

#include "base/text.h"
#include "driver/core/bus.h"

#include <boardop/bytes.h>
#include <boardop/calls.h>
#include <ctype.h>
#include <stdlib.h>

enum {
    /* Nothing says where the answer ends, so it is taken to end with a pause of this length. */
    PAUSE_MS = 100,
    MAX_SHOWN = 200, /* characters of the answer */
};

bool raw_is(const struct job *job)
{
    return job != NULL && job->step == raw_step;
}

bool raw_has_reply(const struct job *job)
{
    return raw_is(job) && job->text != NULL;
}

static bool is_text(const struct job *job)
{
    return (hosted_device_plugin(job->device)->flags & BOP_PLUGIN_TEXT) != 0;
}

static void print_byte(struct buffer *out, uint8_t byte, bool as_text)
{
    if (!as_text) {
        buffer_print(out, "%s%02X", out->length > 0 ? " " : "", byte);
    } else if (byte == '\r' || byte == '\n') {
        buffer_append_text(out, byte == '\r' ? "\\r" : "\\n");
    } else {
        buffer_print(out, byte >= ' ' && byte <= '~' ? "%c" : "\\x%02X", byte);
    }
}

void raw_hear(struct job *job, bop_bytes bytes)
{
    struct buffer answer = {0};
    struct buffer masked = {0};

    if (!raw_is(job)) {
        return;
    }

    struct exchange *exchange = &job->device->bus->exchange;

    bytes = secrets_mask_frame(job->device, bytes, &masked);
    buffer_append_text(&answer, text_or_empty(job->text));
    for (uint32_t i = 0; i < bytes.length && answer.length < MAX_SHOWN; i++) {
        print_byte(&answer, bytes.data[i], is_text(job));
    }
    buffer_free(&masked);
    free(job->text);
    job->text = buffer_release(&answer);

    exchange->deadline_ms = host_earlier(hosted_device_now_ms(job->device) + PAUSE_MS,
                                         exchange->first_left_ms + exchange->timeout_ms);
}

/* Appends the byte that the escape at `text` stands for, and returns its length; 0 for none. */
static size_t read_escape(const char *text, struct buffer *bytes)
{
    static const char LETTERS[] = "rnt\\";
    static const char MEANINGS[] = "\r\n\t\\";
    const char *letter = text[1] != '\0' ? strchr(LETTERS, text[1]) : NULL;

    if (letter != NULL) {
        buffer_append_byte(bytes, MEANINGS[letter - LETTERS]);
        return strlen("\\n");
    }
    if (text[1] == 'x' && isxdigit((unsigned char)text[2]) && isxdigit((unsigned char)text[3])) {
        buffer_append_byte(bytes, (char)strtol((char[]){text[2], text[3], '\0'}, NULL, 16));
        return strlen("\\xNN");
    }
    return 0;
}

static bool read_text(const char *text, struct buffer *bytes)
{
    size_t length = 1;

    for (; *text != '\0' && length > 0; text += length) {
        if (*text == '\\') {
            length = read_escape(text, bytes);
        } else {
            buffer_append_byte(bytes, *text);
            length = 1;
        }
    }
    return length > 0 && bytes->length <= BOP_MAX_FRAME;
}

static void send_argument(struct job *job)
{
    const bop_value *argument = &job->public.arguments[0];
    struct buffer bytes = {0};

    if (!is_text(job)) {
        buffer_append(&bytes, argument->bytes, argument->length);
    }

    if (!is_text(job) || read_text(argument->text, &bytes)) {
        const bop_request request = {.flags = BOP_REQUEST_MAY_BE_IGNORED,
                                     .bytes = bop_bytes_of(bytes.data, bytes.length)};

        bop_ask(&job->public, request, "sent by hand");
    } else {
        bop_refuse(&job->public, "a backslash must start \\r, \\n, \\t, \\\\ or \\xNN");
        job->outcome = MESSAGE_WRONG;
    }
    buffer_free(&bytes);

    /* It may have changed anything, even which device on the bus is listening. */
    bus_forget_selection(job->device);
}

void raw_step(bop_job *public)
{
    struct job *job = job_of(public);

    if (public->turn == 0) {
        send_argument(job);
        return;
    }

    char *remark = job->text != NULL ? text_format("the answer was %s", job->text) : NULL;

    public->device->host->finish(public, BOP_SENT, remark != NULL ? remark : "there was no answer");
    health_poll_now(job->device);
    free(remark);
}
