#include "driver/core/junk.h"

#include "base/memory.h"
#include "base/text.h"
#include "driver/core/hosted_device.h"
#include "driver/core/trace.h"

#include <boardop/bytes.h>
#include <ctype.h>

enum {
    MAX_LINE = 160,
    LEAST_LETTERS = 8, /* fewer printable bytes in a row happen by chance */
};

static bool reads_like_text(const struct buffer *line)
{
    size_t letters = 0;

    for (size_t i = 0; i < line->length; i++) {
        letters += isalnum((unsigned char)line->data[i]) != 0 || line->data[i] == ' ';
    }
    return letters >= LEAST_LETTERS && letters * 4 >= line->length * 3;
}

void junk_end_line(struct junk *junk, struct hosted_device *device)
{
    if (reads_like_text(&junk->line)) {
        text_replace(&junk->words, text_trim(junk->line.data));
        if (junk->words != NULL) {
            log_print(device, BOP_LOG_WARNING, "text outside the protocol: \"%s\"", junk->words);
        }
    }
    buffer_truncate(&junk->line, 0);
}

void junk_add(struct junk *junk, struct hosted_device *device, bop_bytes bytes)
{
    buffer_append(&junk->run, bytes.data, bytes.length);

    for (uint32_t i = 0; i < bytes.length; i++) {
        if (bytes.data[i] < ' ' || bytes.data[i] > '~') {
            junk_end_line(junk, device);
        } else if (junk->line.length < MAX_LINE) {
            buffer_append_byte(&junk->line, (char)bytes.data[i]);
        }
    }
}

void junk_flush(struct junk *junk, struct hosted_device *device)
{
    if (junk->run.length > 0) {
        health_junk(device, junk->run.length);
        trace_junk(device, bop_bytes_of(junk->run.data, junk->run.length), NULL);
        buffer_truncate(&junk->run, 0);
    }
}

const char *junk_words(const struct junk *junk)
{
    return text_or_empty(junk->words);
}

void junk_clear(struct junk *junk)
{
    buffer_free(&junk->run);
    buffer_free(&junk->line);
    free(junk->words);
}
