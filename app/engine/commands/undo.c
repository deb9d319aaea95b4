/* `undo` and `redo`. Both send real commands, through the guards. */
#include "engine/output/undo.h"
#include "engine/commands/handlers.h"
#include "engine/output/wanted.h"
#include "engine/output/write.h"
#include "engine/show/show_store.h"

#include <stdlib.h>

struct reversal {
    struct assignments assignments;
    struct undo_step step; /* what would reverse it in turn */
    size_t skipped;
};

static bool is_untouched(const struct point *point, const struct undo_run *run, uint16_t author)
{
    return point->author == author && wanted_is_known(point) && point->wanted == run->to;
}

static void reverse_run(const struct request *request, const struct undo_run *run,
                        struct reversal *reversal)
{
    const uint16_t author = request_author(request);
    struct span span;

    if (!stable_span_find(request->engine, run->span, &span)) {
        reversal->skipped += run->span.count;
        return;
    }

    for (uint32_t index = span.first; index < span_end(span); index++) {
        const struct span point = {span.group, index, 1};

        if (is_untouched(&span.group->points[index], run, author)) {
            assignments_add(&reversal->assignments, point, run->from);
            undo_add_point(&reversal->step, point, run->to, run->from);
        } else {
            reversal->skipped++;
        }
    }
}

static void reverse_latest(struct request *request, const char *verb, struct undo_stack *from,
                           struct undo_stack *to)
{
    const struct undo_step *step = &from->steps[from->count - 1];
    struct reversal reversal = {0};

    for (size_t i = 0; i < step->count; i++) {
        reverse_run(request, &step->runs[i], &reversal);
    }

    if (reversal.assignments.count == 0) {
        request_refuse(request, ERROR_FAILED, "nothing to %s in the last command: %s", verb,
                       reversal.skipped > 0 ? "its points have changed since"
                                            : "it changed no value that was known");
        undo_drop_step(from, from->count - 1);
    } else if (output_write(request, &(struct write){.values = &reversal.assignments})) {
        request_remark(request, "%s of %s", verb, request->points);
        if (reversal.skipped > 0) {
            request_remark(request, "skipped %zu that changed since", reversal.skipped);
        }
        undo_drop_step(from, from->count - 1);
        undo_push(to, reversal.step);
    } else {
        free(reversal.step.runs);
    }
    assignments_free(&reversal.assignments);
}

void verb_undo(struct request *request, const struct command *command)
{
    const char *verb = verb_by_id(command->verb)->name;

    if (request->session == NULL) {
        request_refuse(request, ERROR_WRONG, "only a console or a script can %s", verb);
        return;
    }

    struct undo_history *history = undo_history_of(request->session);
    struct undo_stack *from = command->verb == VERB_UNDO ? &history->done : &history->undone;
    struct undo_stack *to = command->verb == VERB_UNDO ? &history->undone : &history->done;

    request->undoable = false;
    if (from->count == 0) {
        request_refuse(request, ERROR_FAILED, "nothing to %s in this session", verb);
    } else if (undo_is_barred(from)) {
        undo_drop_step(from, from->count - 1);
        request_refuse(request, ERROR_FAILED, "the last command cannot be undone%s",
                       from->count > 0 ? "; undo again for the change before it" : "");
    } else {
        reverse_latest(request, verb, from, to);
    }
}

void verb_redo(struct request *request, const struct command *command)
{
    verb_undo(request, command);
}

void verb_show_undo(struct request *request, const struct command *command)
{
    (void)command;
    show_store_undo(request, false);
}

void verb_show_redo(struct request *request, const struct command *command)
{
    (void)command;
    show_store_undo(request, true);
}
