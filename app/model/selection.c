#include "model/selection.h"

#include "base/memory.h"
#include "model/span_set.h"

struct span span_overlap(struct span left, struct span right)
{
    const uint32_t first = left.first > right.first ? left.first : right.first;
    const uint32_t end = span_end(left) < span_end(right) ? span_end(left) : span_end(right);

    return (struct span){left.group, first,
                         left.group == right.group && first < end ? end - first : 0};
}

/* Lengthens `span` by `next` if that follows on directly. */
static bool join(struct span *span, struct span next)
{
    const bool follows = span->group == next.group && span_end(*span) == next.first;

    span->count += follows ? next.count : 0;
    return follows;
}

void selection_append(struct selection *selection, struct span span)
{
    const size_t count = selection->span_count;

    if (span.count == 0 || (count > 0 && join(&selection->spans[count - 1], span))) {
        return;
    }

    if (count > 0) {
        span_set_add(&selection->settled, selection->spans[count - 1]);
    }
    *ARRAY_APPEND(selection->spans, selection->span_count) = span;
}

void selection_free(struct selection *selection)
{
    span_set_free(&selection->settled);
    free(selection->spans);
    *selection = (struct selection){0};
}

/* The lowest run of the selection's points that shares one with `span`. It is empty for none. */
static struct span lowest_overlap(const struct selection *selection, struct span span)
{
    const struct span *lowest = span_set_lowest_overlap(&selection->settled, span);

    if (selection->span_count > 0) {
        const struct span *last = &selection->spans[selection->span_count - 1];

        if (span_overlaps(*last, span) && (lowest == NULL || last->first < lowest->first)) {
            lowest = last;
        }
    }
    return lowest != NULL ? *lowest : (struct span){0};
}

/* Appends the points of `span` that `other` lacks. True when it passed over any. */
static bool append_outside(struct selection *selection, struct span span,
                           const struct selection *other)
{
    const uint32_t end = span_end(span);
    bool has_passed_over = false;

    while (span.count > 0) {
        const struct span overlap = lowest_overlap(other, span);

        if (overlap.count == 0) {
            selection_append(selection, span);
            break;
        }

        const uint32_t resume = span_end(overlap) < end ? span_end(overlap) : end;

        if (overlap.first > span.first) {
            selection_append(selection,
                             (struct span){span.group, span.first, overlap.first - span.first});
        }
        span = (struct span){span.group, resume, end - resume};
        has_passed_over = true;
    }
    return has_passed_over;
}

void selection_add(struct selection *selection, struct span span)
{
    /* Fusing the pieces that it covers spares a repeat of this span the walk through them. */
    if (append_outside(selection, span, selection)) {
        span_set_add(&selection->settled, span);
    }
}

void selection_add_all(struct selection *selection, const struct selection *more)
{
    for (size_t i = 0; i < more->span_count; i++) {
        selection_add(selection, more->spans[i]);
    }
}

void selection_remove(struct selection *selection, struct span span)
{
    selection_remove_all(selection,
                         &(struct selection){.spans = &span, .span_count = span.count > 0});
}

void selection_remove_all(struct selection *selection, const struct selection *fewer)
{
    struct selection kept = {0};

    for (size_t i = 0; i < selection->span_count; i++) {
        append_outside(&kept, selection->spans[i], fewer);
    }

    selection_free(selection);
    *selection = kept;
}

bool selection_has(const struct selection *selection, const struct group *group, uint32_t index)
{
    return lowest_overlap(selection, (struct span){(struct group *)group, index, 1}).count > 0;
}

size_t selection_count(const struct selection *selection)
{
    size_t count = 0;

    for (size_t i = 0; i < selection->span_count; i++) {
        count += selection->spans[i].count;
    }
    return count;
}

bool selection_next(const struct selection *selection, struct walk *walk)
{
    if (walk->span >= selection->span_count) {
        return false;
    }

    const struct span *span = &selection->spans[walk->span];

    walk->group = span->group;
    walk->index = span->first + walk->offset;
    walk->point = &span->group->points[walk->index];

    if (++walk->offset == span->count) {
        walk->span++;
        walk->offset = 0;
    }
    return true;
}

void assignments_add(struct assignments *assignments, struct span span, double value)
{
    if (assignments->count > 0) {
        struct assignment *last = &assignments->items[assignments->count - 1];

        if (last->value == value && join(&last->span, span)) {
            return;
        }
    }
    *ARRAY_APPEND(assignments->items, assignments->count) = (struct assignment){span, value};
}

void assignments_free(struct assignments *assignments)
{
    free(assignments->items);
    *assignments = (struct assignments){0};
}

void assignments_add_all(struct assignments *assignments, const struct selection *points,
                         double value)
{
    for (size_t i = 0; i < points->span_count; i++) {
        assignments_add(assignments, points->spans[i], value);
    }
}

void assignments_select(const struct assignments *assignments, struct selection *points)
{
    for (size_t i = 0; i < assignments->count; i++) {
        selection_append(points, assignments->items[i].span);
    }
}
