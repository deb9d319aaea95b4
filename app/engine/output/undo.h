/* The history of one session's own changes, for `undo` and `redo`. */
#ifndef ENGINE_OUTPUT_UNDO_H
#define ENGINE_OUTPUT_UNDO_H

#include "engine/core/notices.h"
#include "engine/devices/records.h"
#include "engine/output/old_values.h"

/* Neighbouring points that went from one value to another. */
struct undo_run {
    struct stable_span span;
    double from;
    double to;
};

struct undo_step {
    struct undo_run *runs;
    size_t count;
    bool is_bar; /* see undo_bar */
};

struct undo_stack {
    struct undo_step *steps; /* the latest last */
    size_t count;
};

struct undo_history {
    struct undo_stack done;
    struct undo_stack undone;
};

extern const struct listener undo_listener;

struct undo_history *undo_history_of(struct session *session);

/* Accepts NULL. */
void undo_free(struct undo_history *history);

/* Notes a write, if its request is undoable. Nothing can be redone after it. */
void undo_record(const struct request *request, const struct assignments *assignments,
                 const struct old_value *old_values);

/* Notes a command that changes outputs and cannot be undone, so that the next `undo` says so and
 * does not take back an older one in its place. Does nothing for a request without a session. */
void undo_bar(const struct request *request);
bool undo_is_barred(const struct undo_stack *stack);

void undo_add_point(struct undo_step *step, struct span point, double from, double to);
void undo_push(struct undo_stack *stack, struct undo_step step);
void undo_drop_step(struct undo_stack *stack, size_t position);

#endif
