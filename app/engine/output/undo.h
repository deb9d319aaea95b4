/* Undo and redo of one client's own changes. Both send real commands, through the same guards. */
#ifndef ENGINE_OUTPUT_UNDO_H
#define ENGINE_OUTPUT_UNDO_H

#include "engine/output/old_values.h"
#include "language/command.h"

struct undo_stack {
    struct undo_step *steps; /* the latest last */
    size_t count;
};

/* A zeroed history is empty. */
struct undo_history {
    struct undo_stack done;
    struct undo_stack undone;
};

/* Notes a client's write. Nothing can be redone after it. */
void undo_record(const struct request *request, const struct assignments *assignments,
                 const struct old_value *old_values);

/* Notes a command that changes outputs and cannot be undone, so that the next `undo` says so and
 * does not take back an older one in its place. Does nothing for a request without a client. */
void undo_bar(const struct request *request);

void undo_free(struct undo_history *history);

/* For VERB_UNDO and VERB_REDO. */
void undo_run(struct request *request, const struct command *command);

#endif
