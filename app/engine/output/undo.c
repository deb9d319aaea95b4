#include "engine/output/undo.h"

#include "base/memory.h"
#include "engine/clients/connection.h"
#include "engine/desk/desk.h"
#include "engine/devices/records.h"
#include "engine/output/write.h"

enum {
    MAX_STEPS = 100,
    MAX_RUNS = 32768, /* in all steps but the latest */
};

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

static void add_point(struct undo_step *step, struct span point, double from, double to)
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

static void drop_step(struct undo_stack *stack, size_t position)
{
    free(stack->steps[position].runs);
    ARRAY_REMOVE(stack->steps, stack->count, position);
}

static void clear_stack(struct undo_stack *stack)
{
    while (stack->count > 0) {
        drop_step(stack, stack->count - 1);
    }
}

static void push(struct undo_stack *stack, struct undo_step step)
{
    size_t runs = 0;

    for (size_t i = 0; i < stack->count; i++) {
        runs += stack->steps[i].count;
    }
    while (stack->count >= MAX_STEPS || runs > MAX_RUNS) {
        runs -= stack->steps[0].count;
        drop_step(stack, 0);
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
            add_point(step, (struct span){span.group, span.first + i, 1}, from, assignment->value);
        }
    }
}

/* A write with nothing to take back is still a step, lest "undo" reach past it to an older one. */
void undo_record(const struct request *request, const struct assignments *assignments,
                 const struct old_value *old_values)
{
    struct undo_history *history = &request->connection->history;
    struct undo_step step = {0};

    for (size_t i = 0; i < assignments->count; i++) {
        add_assignment(&step, &assignments->items[i], old_values);
        old_values += assignments->items[i].span.count;
    }

    push(&history->done, step);
    clear_stack(&history->undone);
}

static bool is_barred(const struct undo_stack *stack)
{
    return stack->count > 0 && stack->steps[stack->count - 1].is_bar;
}

void undo_bar(const struct request *request)
{
    if (request->connection != NULL && !is_barred(&request->connection->history.done)) {
        push(&request->connection->history.done, (struct undo_step){.is_bar = true});
    }
}

void undo_free(struct undo_history *history)
{
    clear_stack(&history->done);
    clear_stack(&history->undone);
    free(history->done.steps);
    free(history->undone.steps);
}

struct reversal {
    struct assignments assignments;
    struct undo_step step; /* what would reverse it in turn */
    size_t skipped;
};

static bool is_untouched(const struct request *request, const struct group *group, uint32_t index,
                         const struct undo_run *run, uint16_t author)
{
    const struct point *point = &group->points[index];
    double present;

    return point->author == author &&
           (desk_fade_goal(request->engine->desk, group, index, &present) ||
            point_intent(point, &present)) &&
           present == run->to;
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

        if (is_untouched(request, span.group, index, run, author)) {
            assignments_add(&reversal->assignments, point, run->from);
            add_point(&reversal->step, point, run->to, run->from);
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
        drop_step(from, from->count - 1);
    } else if (write_points(request, &reversal.assignments, 0)) {
        request_remark(request, "%s of %s", verb, request->points);
        if (reversal.skipped > 0) {
            request_remark(request, "skipped %zu that changed since", reversal.skipped);
        }
        drop_step(from, from->count - 1);
        push(to, reversal.step);
    } else {
        free(reversal.step.runs);
    }
    assignments_free(&reversal.assignments);
}

void undo_run(struct request *request, const struct command *command)
{
    const char *verb = verb_by_id(command->verb)->name;

    if (request->connection == NULL) {
        request_refuse(request, ERROR_WRONG, "only a console or a script can %s", verb);
        return;
    }

    struct undo_history *history = &request->connection->history;
    struct undo_stack *from = command->verb == VERB_UNDO ? &history->done : &history->undone;
    struct undo_stack *to = command->verb == VERB_UNDO ? &history->undone : &history->done;

    request->undoable = false;
    if (from->count == 0) {
        request_refuse(request, ERROR_FAILED, "nothing to %s in this session", verb);
    } else if (is_barred(from)) {
        drop_step(from, from->count - 1);
        request_refuse(request, ERROR_FAILED, "the last command cannot be undone%s",
                       from->count > 0 ? "; undo again for the change before it" : "");
    } else {
        reverse_latest(request, verb, from, to);
    }
}
