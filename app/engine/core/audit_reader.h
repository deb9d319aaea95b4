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

/* The latest time in each stretch of the files that has been passed over before. The log is not in
 * order of time when the clock has been set, so a search by halves could miss entries. A zeroed
 * index is empty. */
struct audit_index {
    struct audit_stretch *stretches;
    size_t count;
};

void audit_index_free(struct audit_index *index);

/* Steps over entries from before this time, without parsing them. True when it has stopped only so
 * as not to hold up the loop, and should be called again. */
bool audit_reader_skip_older(struct audit_reader *reader, struct audit_index *index,
                             int64_t time_ms);

/* Whether the entry on a line is from before this time, without parsing it. */
bool audit_line_is_older(const struct buffer *line, int64_t time_ms);

/* These append the line after or before the reader's place, and step over it. */
bool audit_reader_next(struct audit_reader *reader, struct buffer *line);
bool audit_reader_previous(struct audit_reader *reader, struct buffer *line);

#endif
