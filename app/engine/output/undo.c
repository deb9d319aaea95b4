#include "engine/output/undo.h"

#include "base/memory.h"
#include "language/command.h"

enum {
    MAX_STEPS = 100,
    MAX_RUNS = 32768, /* in all steps but the latest */
};

void undo_add_point(struct undo_step *step, struct span point, double from, double to)
{
    const struct stable_span kept = stable_span_of(point);
    struct undo_run *last = step->count > 0 ? &step->runs[step->count - 1] : NULL;

    if (last != NULL && last->span.edition == kept.edition && last->from == from &&
        last->to == to && last->span.first + last->span.count == kept.first) {
        last->span.count++;
    } else {
        *ARRAY_APPEND(step->runs, step->count) = (struct undo_run){kept, from, to};
    }
}

void undo_drop_step(struct undo_stack *stack, size_t position)
{
    free(stack->steps[position].runs);
    ARRAY_REMOVE(stack->steps, stack->count, position);
}

static void clear_stack(struct undo_stack *stack)
{
    while (stack->count > 0) {
        undo_drop_step(stack, stack->count - 1);
    }
}

void undo_push(struct undo_stack *stack, struct undo_step step)
{
    size_t runs = 0;

    for (size_t i = 0; i < stack->count; i++) {
        runs += stack->steps[i].count;
    }
    while (stack->count >= MAX_STEPS || runs > MAX_RUNS) {
        runs -= stack->steps[0].count;
        undo_drop_step(stack, 0);
    }

    *ARRAY_APPEND(stack->steps, stack->count) = step;
}

/* There is no going back to a value that was never known, or to a shutter's earlier movement. */
static void add_assignment(struct undo_step *step, const struct assignment *assignment,
                           const struct old_value *old_values)
{
    const struct span span = assignment->span;

    if (span.group->shape.kind == BOP_KIND_SHUTTER) {
        return;
    }

    for (uint32_t i = 0; i < span.count; i++) {
        const double from = old_values[i].is_timed ? 0 : old_values[i].value;

        if (old_values[i].is_known && from != assignment->value) {
            undo_add_point(step, (struct span){span.group, span.first + i, 1}, from,
                           assignment->value);
        }
    }
}

/* A write with nothing to take back is still a step, or "undo" would reach past it to an older
 * one. */
void undo_record(const struct request *request, const struct assignments *assignments,
                 const struct old_value *old_values)
{
    if (!request->undoable || request->session == NULL) {
        return;
    }

    struct undo_history *history = undo_history_of(request->session);
    struct undo_step step = {0};

    for (size_t i = 0; i < assignments->count; i++) {
        add_assignment(&step, &assignments->items[i], old_values);
        old_values += assignments->items[i].span.count;
    }

    undo_push(&history->done, step);
    clear_stack(&history->undone);
}

bool undo_is_barred(const struct undo_stack *stack)
{
    return stack->count > 0 && stack->steps[stack->count - 1].is_bar;
}

void undo_bar(const struct request *request)
{
    if (request->session != NULL && !undo_is_barred(&undo_history_of(request->session)->done)) {
        undo_push(&undo_history_of(request->session)->done, (struct undo_step){.is_bar = true});
    }
}

struct undo_history *undo_history_of(struct session *session)
{
    if (session->undo == NULL) {
        session->undo = memory_allocate(1, sizeof *session->undo);
    }
    return session->undo;
}

void undo_free(struct undo_history *history)
{
    if (history != NULL) {
        clear_stack(&history->done);
        clear_stack(&history->undone);
        free(history->done.steps);
        free(history->undone.steps);
        free(history);
    }
}

static void on_command(struct engine *engine, struct request *request,
                       const struct command *command)
{
    (void)engine;
    if (verb_by_id(command->verb)->bars_undo && command_right(command) >= RIGHT_OPERATE) {
        request->undoable = false;
        undo_bar(request);
    }
}

const struct listener undo_listener = {.command = on_command};
