#include "engine/output/batches.h"

#include "base/memory.h"

static void add_span(struct batches *batches, struct span span, double value)
{
    size_t position = batches->count;

    /* From the end, since points of one group mostly come together. */
    while (position > 0 && batches->items[position - 1].group != span.group) {
        position--;
    }

    struct batch *batch =
        position > 0 ? &batches->items[position - 1] : ARRAY_APPEND(batches->items, batches->count);

    batch->group = span.group;
    for (uint32_t index = span.first; index < span_end(span); index++) {
        bop_change *change = ARRAY_APPEND(batch->changes, batch->count);

        change->index = index;
        change->value = value;
    }
}

static int compare_changes(const void *left, const void *right)
{
    const uint32_t left_index = ((const bop_change *)left)->index;
    const uint32_t right_index = ((const bop_change *)right)->index;

    return (left_index > right_index) - (left_index < right_index);
}

static bool is_rising(const struct batch *batch)
{
    for (size_t i = 1; i < batch->count; i++) {
        if (batch->changes[i - 1].index > batch->changes[i].index) {
            return false;
        }
    }
    return true;
}

static void sort(struct batches *batches)
{
    for (size_t i = 0; i < batches->count; i++) {
        if (!is_rising(&batches->items[i])) {
            qsort(batches->items[i].changes, batches->items[i].count, sizeof(bop_change),
                  compare_changes);
        }
    }
}

struct batches batches_of_assignments(const struct assignments *assignments)
{
    struct batches batches = {0};

    for (size_t i = 0; i < assignments->count; i++) {
        add_span(&batches, assignments->items[i].span, assignments->items[i].value);
    }
    sort(&batches);
    return batches;
}

struct batches batches_of_selection(const struct selection *selection, double value)
{
    struct batches batches = {0};

    for (size_t i = 0; i < selection->span_count; i++) {
        add_span(&batches, selection->spans[i], value);
    }
    sort(&batches);
    return batches;
}

void batches_free(struct batches *batches)
{
    for (size_t i = 0; i < batches->count; i++) {
        free(batches->items[i].changes);
    }

    free(batches->items);
    *batches = (struct batches){0};
}
