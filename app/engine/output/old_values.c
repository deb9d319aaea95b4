#include "engine/output/old_values.h"

#include "base/memory.h"
#include "engine/output/owed.h"
#include "engine/output/wanted.h"
#include "model/value.h"

enum {
    MAX_LOGGED_VALUES = 2048
};

/* The values of a command's points for the audit log. It stays short while they are all alike. */
struct logged_values {
    json_t *first;
    json_t *all; /* NULL until two differ */
    size_t count;

    /* Of the latest, to pass over a repeat cheaply. */
    const bop_group *shape;
    double value;
};

struct old_value *old_values_take(const struct engine *engine,
                                  const struct assignments *assignments)
{
    size_t count = 0;

    for (size_t i = 0; i < assignments->count; i++) {
        count += assignments->items[i].span.count;
    }

    struct old_value *old_values = memory_allocate(count, sizeof *old_values);
    struct old_value *old = old_values;

    for (size_t i = 0; i < assignments->count; i++) {
        const struct span span = assignments->items[i].span;

        for (uint32_t index = span.first; index < span_end(span); index++, old++) {
            old->is_known = wanted_value(span.group, index, &old->value);
            old->is_timed = old->value != 0 && owed_is_timed(engine, span.group, index);
        }
    }
    return old_values;
}

/* A NULL shape stands for a value that is not known. */
static void log_value(struct logged_values *values, const bop_group *shape, double number)
{
    const bool is_repeat = values->count > 0 && shape == values->shape && number == values->value;

    if (values->all == NULL ? is_repeat : values->count >= MAX_LOGGED_VALUES) {
        values->count++;
        return;
    }

    json_t *value = shape != NULL ? value_to_json(shape, number) : json_null();

    values->shape = shape;
    values->value = number;
    if (values->count++ == 0) {
        values->first = value;
        return;
    }

    if (values->all == NULL && !json_equal(values->first, value)) {
        values->all = json_array();
        for (size_t i = 1; i < values->count && i <= MAX_LOGGED_VALUES; i++) {
            json_array_append(values->all, values->first);
        }
    }
    if (values->all != NULL && values->count <= MAX_LOGGED_VALUES) {
        json_array_append(values->all, value);
    }
    json_decref(value);
}

static void finish_log(struct logged_values *values, json_t **result)
{
    json_decref(*result);
    *result = json_incref(values->all != NULL ? values->all : values->first);
    json_decref(values->all);
    json_decref(values->first);
}

static void log_values(struct request *request, const struct assignments *assignments,
                       const struct old_value *old)
{
    struct logged_values old_values = {0};
    struct logged_values new_values = {0};

    for (size_t i = 0; i < assignments->count; i++) {
        const struct span span = assignments->items[i].span;
        const bop_group *shape = &span.group->shape;

        for (uint32_t n = 0; n < span.count; n++, old++) {
            log_value(&old_values, old->is_known ? shape : NULL, old->value);
            log_value(&new_values, shape, assignments->items[i].value);
        }
    }

    finish_log(&old_values, &request->old_values);
    finish_log(&new_values, &request->new_values);
}

static void log_points(struct request *request, const struct assignments *assignments)
{
    struct selection points = {0};

    assignments_select(assignments, &points);

    request_name_points(request, &points);
    selection_free(&points);
}

void old_values_describe(struct request *request, const struct assignments *assignments,
                         const struct old_value *old_values)
{
    log_values(request, assignments, old_values);
    log_points(request, assignments);
}
