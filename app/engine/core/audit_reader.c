#include "engine/core/audit_reader.h"

#include "base/clock.h"
#include "base/memory.h"

#include <string.h>
#include <unistd.h>

enum {
    WINDOW_SIZE = 16 * 1024,
    STRETCH_SIZE = 32 * 1024,
    STRETCHES_PER_CALL = 16, /* that have to be read */
    MAX_STRETCHES = 65536,
    HEAD_SIZE = 64,
    MAX_LINE = 4 * 1024 * 1024, /* no entry is this long; a damaged file is read in such pieces */
};

void audit_reader_add_file(struct audit_reader *reader, int descriptor, uint64_t size)
{
    *ARRAY_APPEND(reader->parts, reader->part_count) = (struct audit_part){descriptor, size};
}

void audit_reader_close(struct audit_reader *reader)
{
    for (size_t i = 0; i < reader->part_count; i++) {
        close(reader->parts[i].descriptor);
    }

    free(reader->parts);
    buffer_free(&reader->unwritten);
    buffer_free(&reader->window);
    *reader = (struct audit_reader){0};
}

static uint64_t size_of_part(const struct audit_reader *reader)
{
    return reader->part < reader->part_count ? reader->parts[reader->part].size
                                             : reader->unwritten.length;
}

static void move_window(struct audit_reader *reader, uint64_t start)
{
    buffer_truncate(&reader->window, 0);

    char *room = buffer_reserve(&reader->window, WINDOW_SIZE);

    /* What cannot be read, as when a file was cut short, reads as blank lines. */
    memset(room, '\n', WINDOW_SIZE);
    if (pread(reader->parts[reader->part].descriptor, room, WINDOW_SIZE, (off_t)start) < 0) {
        memset(room, '\n', WINDOW_SIZE);
    }

    buffer_extend(&reader->window, WINDOW_SIZE);
    reader->window_part = reader->part;
    reader->window_start = start;
}

static char byte_at(struct audit_reader *reader, uint64_t position)
{
    if (reader->part == reader->part_count) {
        return reader->unwritten.data[position];
    }

    const uint64_t start = position - position % WINDOW_SIZE;

    if (reader->window.length == 0 || reader->window_part != reader->part ||
        reader->window_start != start) {
        move_window(reader, start);
    }
    return reader->window.data[position - start];
}

void audit_reader_go_to_end(struct audit_reader *reader)
{
    reader->part = reader->part_count;
    reader->position = reader->unwritten.length;
}

static void copy_out(struct audit_reader *reader, uint64_t start, uint64_t end, struct buffer *line)
{
    char *room = buffer_reserve(line, (size_t)(end - start));

    for (uint64_t position = start; position < end; position++) {
        room[position - start] = byte_at(reader, position);
    }
    buffer_extend(line, (size_t)(end - start));
}

bool audit_reader_next(struct audit_reader *reader, struct buffer *line)
{
    while (reader->position == size_of_part(reader)) {
        if (reader->part == reader->part_count) {
            return false;
        }
        reader->part++;
        reader->position = 0;
    }

    const uint64_t start = reader->position;
    const uint64_t size = size_of_part(reader);
    uint64_t end = start + 1;

    while (end < size && end - start < MAX_LINE && byte_at(reader, end - 1) != '\n') {
        end++;
    }

    copy_out(reader, start, end, line);
    reader->position = end;
    return true;
}

bool audit_reader_previous(struct audit_reader *reader, struct buffer *line)
{
    while (reader->position == 0) {
        if (reader->part == 0) {
            return false;
        }
        reader->part--;
        reader->position = size_of_part(reader);
    }

    const uint64_t end = reader->position;
    uint64_t start = end - 1;

    while (start > 0 && end - start < MAX_LINE && byte_at(reader, start - 1) != '\n') {
        start--;
    }

    copy_out(reader, start, end, line);
    reader->position = start;
    return true;
}

/* --- Passing over old entries --- */

#define TIME_KEY "\"time\":\""

/* Whole lines of one file. The file is known by its first bytes, which hold a time. */
struct audit_stretch {
    char head[HEAD_SIZE];
    uint64_t start;
    uint64_t end;
    struct clock_text latest; /* such times compare as text */
};

void audit_index_free(struct audit_index *index)
{
    free(index->stretches);
    *index = (struct audit_index){0};
}

static void note_time(struct clock_text *latest, const char *line, size_t length)
{
    const char *key = memmem(line, length, TIME_KEY, strlen(TIME_KEY));
    const char *time = key != NULL ? key + strlen(TIME_KEY) : NULL;
    const size_t size = strlen("2026-03-01T21:00:05.120Z");

    if (time != NULL && time + size <= line + length && strncmp(time, latest->text, size) > 0) {
        memcpy(latest->text, time, size);
    }
}

/* False when there is no whole line within its size. */
static bool read_stretch(const struct audit_part *part, struct audit_stretch *stretch)
{
    char bytes[STRETCH_SIZE];
    const uint64_t left = part->size - stretch->start;
    const ssize_t length =
        pread(part->descriptor, bytes, left < sizeof bytes ? (size_t)left : sizeof bytes,
              (off_t)stretch->start);
    const char *line = bytes;

    for (const char *end = NULL;
         length > 0 && (end = memchr(line, '\n', (size_t)(bytes + length - line))) != NULL;
         line = end + 1) {
        note_time(&stretch->latest, line, (size_t)(end - line));
    }
    stretch->end = stretch->start + (uint64_t)(line - bytes);
    return line > bytes;
}

/* Stretches are mostly asked for in the order of the index, so the search starts at `*hint`. */
static bool find_stretch(const struct audit_index *index, size_t *hint,
                         struct audit_stretch *wanted)
{
    for (size_t i = 0; i < index->count; i++) {
        const size_t position = (*hint + i) % index->count;
        const struct audit_stretch *stretch = &index->stretches[position];

        if (stretch->start == wanted->start &&
            memcmp(stretch->head, wanted->head, HEAD_SIZE) == 0) {
            *wanted = *stretch;
            *hint = position + 1;
            return true;
        }
    }
    return false;
}

/* False when the next line may be new enough. `*reads` counts the stretches that were not indexed.
 */
static bool skip_in_part(struct audit_reader *reader, struct audit_index *index, const char *time,
                         unsigned *reads)
{
    const struct audit_part *part = &reader->parts[reader->part];
    struct audit_stretch first = {0};
    size_t hint = 0;

    if (pread(part->descriptor, first.head, HEAD_SIZE, 0) < 0) {
        return false;
    }

    while (reader->position < part->size && *reads < STRETCHES_PER_CALL) {
        struct audit_stretch stretch = first;

        stretch.start = reader->position;
        if (!find_stretch(index, &hint, &stretch)) {
            if (!read_stretch(part, &stretch)) {
                return false;
            }
            ++*reads;
            if (stretch.start + STRETCH_SIZE <= part->size) {
                *ARRAY_APPEND(index->stretches, index->count) = stretch;
            }
        }
        if (strcmp(stretch.latest.text, time) >= 0 || stretch.end > part->size) {
            return false;
        }
        reader->position = stretch.end;
    }
    return true;
}

bool audit_reader_skip_older(struct audit_reader *reader, struct audit_index *index,
                             int64_t time_ms)
{
    const struct clock_text time = clock_format_iso(time_ms);
    unsigned reads = 0;

    if (index->count > MAX_STRETCHES) {
        audit_index_free(index);
    }

    while (reader->part < reader->part_count && skip_in_part(reader, index, time.text, &reads)) {
        if (reads == STRETCHES_PER_CALL) {
            return true;
        }
        reader->part++;
        reader->position = 0;
    }
    return false;
}

bool audit_line_is_older(const struct buffer *line, int64_t time_ms)
{
    struct clock_text time = {""};

    note_time(&time, buffer_text(line), line->length);
    return strcmp(time.text, clock_format_iso(time_ms).text) < 0;
}
