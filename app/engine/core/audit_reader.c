#include "engine/core/audit_reader.h"

#include "base/memory.h"

#include <string.h>
#include <unistd.h>

enum {
    WINDOW_SIZE = 16 * 1024,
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
