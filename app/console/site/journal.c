#include "console/site/journal.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "model/json.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_FRAME_BYTES = 1024 /* that are kept of one frame */
};

static void free_line(struct journal_line *line)
{
    free(line->kind);
    free(line->device);
    free(line->text);
    free(line->bytes);
    free(line->labels);
}

void journal_free(struct journal *journal)
{
    for (size_t i = 0; journal->lines != NULL && i < JOURNAL_CAPACITY; i++) {
        free_line(&journal->lines[i]);
    }
    free(journal->lines);
    journal->lines = NULL;
    journal->count = 0;
}

const struct journal_line *journal_at(const struct journal *journal, size_t position)
{
    return &journal->lines[(journal->total - journal->count + position) % JOURNAL_CAPACITY];
}

/* The journal takes ownership of the line's texts. */
static void add(struct journal *journal, struct journal_line line)
{
    if (journal->lines == NULL) {
        journal->lines = memory_allocate(JOURNAL_CAPACITY, sizeof *journal->lines);
    }

    struct journal_line *slot = &journal->lines[journal->total % JOURNAL_CAPACITY];
    free_line(slot);
    *slot = line;
    slot->number = ++journal->total;
    journal->count += journal->count < JOURNAL_CAPACITY;
}

static void add_copy(struct journal *journal, struct journal_line line)
{
    line.kind = text_copy(line.kind);
    line.device = text_copy(line.device);
    line.text = text_copy(line.text);
    line.bytes = text_copy(line.bytes);
    line.labels = text_copy(line.labels);
    add(journal, line);
}

void journal_copy(struct journal *copy, const struct journal *journal)
{
    copy->total = journal->total - journal->count;
    for (size_t i = 0; i < journal->count; i++) {
        add_copy(copy, *journal_at(journal, i));
    }
}

void journal_replace_device(struct journal *journal, const char *device,
                            const struct journal *fresh)
{
    struct journal merged = {.total = journal->total, .keeps_polls = journal->keeps_polls};
    size_t next = 0;

    for (size_t i = 0; i < journal->count; i++) {
        struct journal_line *line = (struct journal_line *)journal_at(journal, i);

        while (next < fresh->count && journal_at(fresh, next)->time_ms < line->time_ms) {
            add_copy(&merged, *journal_at(fresh, next++));
        }
        if (!text_equal(line->device, device)) {
            add(&merged, *line);
            *line = (struct journal_line){0};
        }
    }
    while (next < fresh->count) {
        add_copy(&merged, *journal_at(fresh, next++));
    }

    journal_free(journal);
    *journal = merged;
}

static enum style style_of_entry(const json_t *entry)
{
    const char *severity = json_get_text(entry, "severity");
    const char *outcome = json_get_text(entry, "outcome");

    if (text_equal(severity, "error") || text_equal(outcome, "timed-out")) {
        return STYLE_ERROR;
    }
    if (text_equal(severity, "warning") || text_equal(outcome, "refused")) {
        return STYLE_WARNING;
    }
    return STYLE_TEXT;
}

void journal_add_entry(struct journal *journal, const json_t *message)
{
    const json_t *entry = json_object_get(message, "entry");

    add(journal, (struct journal_line){
                     .time_ms = json_get_integer(message, "time"),
                     .kind = text_required_copy(json_get_text(entry, "kind")),
                     .device = text_required_copy(json_get_text(entry, "device")),
                     .text = text_required_copy(json_get_text(message, "text")),
                     .bytes = text_copy(""),
                     .labels = json_copy_choices(entry, "labels"),
                     .style = style_of_entry(entry),
                 });
}

static void print_as_text(struct buffer *out, const char *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        const unsigned char byte = (unsigned char)bytes[i];

        if (byte == '\r' || byte == '\n' || byte == '\\') {
            buffer_print(out, "\\%c", byte == '\r' ? 'r' : byte == '\n' ? 'n' : '\\');
        } else if (byte < ' ' || byte > '~') {
            buffer_print(out, "\\x%02X", byte);
        } else {
            buffer_append_byte(out, (char)byte);
        }
    }
}

static char *print_frame(const json_t *message)
{
    struct buffer bytes = {0};
    struct buffer out = {0};

    number_parse_hex(text_or_empty(json_get_text(message, "bytes")), &bytes);
    const size_t length = bytes.length < MAX_FRAME_BYTES ? bytes.length : MAX_FRAME_BYTES;

    if (json_get_boolean(message, "text")) {
        print_as_text(&out, buffer_text(&bytes), length);
    } else {
        buffer_append_hex(&out, buffer_text(&bytes), length, " ");
    }
    if (length < bytes.length) {
        buffer_print(&out, " (and %zu more)", bytes.length - length);
    }

    buffer_free(&bytes);
    return buffer_release(&out);
}

void journal_add_frame(struct journal *journal, const json_t *message)
{
    const bool poll = json_get_boolean(message, "poll");
    const bool junk = json_get_boolean(message, "junk");
    const char *meaning = json_get_text(message, "meaning");

    if (poll && !junk && !journal->keeps_polls) {
        return;
    }

    add(journal, (struct journal_line){
                     .time_ms = json_get_integer(message, "time"),
                     .kind = text_required_copy(json_get_text(message, "direction")),
                     .device = text_required_copy(json_get_text(message, "device")),
                     .text = text_required_copy(junk && meaning == NULL ? "junk" : meaning),
                     .bytes = print_frame(message),
                     .style = junk   ? STYLE_WARNING
                              : poll ? STYLE_MUTED
                                     : STYLE_TEXT,
                     .poll = poll && !junk,
                 });
}

void journal_add_gap(struct journal *journal, int64_t count)
{
    add(journal, (struct journal_line){
                     .time_ms = clock_wall_ms(),
                     .kind = text_copy("gap"),
                     .device = text_copy(""),
                     .text = text_format("%lld lines came too fast to be shown", (long long)count),
                     .bytes = text_copy(""),
                     .style = STYLE_WARNING,
                 });
}
