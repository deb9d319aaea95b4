/* The show as it was after each of its latest edits, for `show undo` and `show redo`. Versions
 * share their stored values, so one costs little. A zeroed list is empty. */
#ifndef ENGINE_SHOW_SHOW_VERSIONS_H
#define ENGINE_SHOW_SHOW_VERSIONS_H

#include "engine/show/show.h"

struct show_version {
    struct show show;
    uint64_t number; /* never used again */
    char *line;      /* the command that made it; NULL for one that was read from the file */
    char *author;
};

struct show_versions {
    struct show_version *items; /* the oldest first */
    size_t count;
    size_t current; /* those after it have been undone */
    uint64_t last_number;
};

/* Adds a copy of the show as the current version. Those that were undone go, and so may the
 * oldest. */
void show_versions_add(struct show_versions *versions, const struct show *show, const char *line,
                       const char *author);

/* Makes that version the current one. False when it is no longer kept. */
bool show_versions_return_to(struct show_versions *versions, uint64_t number);

/* Leaves it empty. */
void show_versions_clear(struct show_versions *versions);

#endif
