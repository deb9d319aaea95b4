/* The latest lines of the log or of the wire trace. A zeroed journal is empty. */
#ifndef CONSOLE_SITE_JOURNAL_H
#define CONSOLE_SITE_JOURNAL_H

#include "console/terminal/theme.h"

#include <jansson.h>

enum {
    JOURNAL_CAPACITY = 2000
};

/* Each text is owned, and never NULL. */
struct journal_line {
    uint64_t number; /* counts up from 1 */
    int64_t time_ms;
    char *kind;   /* "command", "alarm"; on the wire, "out" or "in" */
    char *device; /* "" for none */
    char *text;
    char *bytes;  /* of a frame: hex pairs, or its text */
    char *labels; /* of a command's points, for the filter; may be NULL */
    enum style style;
    bool poll;
};

struct journal {
    struct journal_line *lines; /* a ring */
    uint64_t total;
    size_t count;
    bool keeps_polls; /* otherwise they would push out all else */
};

void journal_free(struct journal *journal);

/* Into an empty journal. */
void journal_copy(struct journal *copy, const struct journal *journal);

/* The oldest is at 0. */
const struct journal_line *journal_at(const struct journal *journal, size_t position);

/* Add a `log` or a `wire` message. */
void journal_add_entry(struct journal *journal, const json_t *message);
void journal_add_frame(struct journal *journal, const json_t *message);

/* Puts the lines of `fresh` in place of all of this device's, in order of time. */
void journal_replace_device(struct journal *journal, const char *device,
                            const struct journal *fresh);

/* Adds a line that says that so many are missing here. */
void journal_add_gap(struct journal *journal, int64_t count);

#endif
