/* Reads the audit log as it stood at one moment, line by line in either direction. */
#ifndef ENGINE_CORE_AUDIT_READER_H
#define ENGINE_CORE_AUDIT_READER_H

#include "base/buffer.h"

#include <stdbool.h>
#include <stdint.h>

/* Some open files, the oldest first, and then the lines that were not yet in a file. */
struct audit_reader {
    struct audit_part {
        int descriptor;
        uint64_t size;
    } * parts;
    size_t part_count;
    struct buffer unwritten;

    /* Private. */
    size_t part;
    uint64_t position;
    struct buffer window;
    size_t window_part;
    uint64_t window_start;
};

/* Takes the descriptor over. */
void audit_reader_add_file(struct audit_reader *reader, int descriptor, uint64_t size);
void audit_reader_close(struct audit_reader *reader);

/* It begins at the start. */
void audit_reader_go_to_end(struct audit_reader *reader);

/* These append the line after or before the reader's place, and step over it. */
bool audit_reader_next(struct audit_reader *reader, struct buffer *line);
bool audit_reader_previous(struct audit_reader *reader, struct buffer *line);

#endif
