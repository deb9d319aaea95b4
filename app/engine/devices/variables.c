#include "engine/devices/variables.h"

#include "base/memory.h"
#include "base/text.h"
#include "engine/core/alarms.h"
#include "engine/core/desk_file.h"
#include "engine/devices/labels.h"
#include "engine/devices/orders.h"
#include "engine/devices/policy.h"
#include "engine/devices/values.h"
#include "loop/timer.h"
#include "model/value.h"

#define SECTION "variables"

struct variables {
    /* As text, by name. That of a variable which has left the file is kept for its return. */
    struct settings values;
    struct timer *timer;
};

/* --- From the site file --- */

/* All that makes the device what it is, to tell whether a reload has changed it. */
static void describe_shapes(const struct site_file *file, struct settings *settings)
{
    for (size_t i = 0; i < file->variable_count; i++) {
        const bop_group shape = site_variable_shape(&file->variables[i]);
        char *text =
            text_format("%zu %u %a %a %a %s|%s", i, shape.kind, shape.minimum, shape.maximum,
                        shape.step, text_or_empty(shape.unit), text_or_empty(shape.choices));

        settings_add(settings, shape.name, text, 0);
        free(text);
    }
}

static struct device_record *offer(struct engine *engine, const struct site_file *file,
                                   const struct settings *settings)
{
    struct device_record *record = records_offer_own(engine, SITE_VARIABLES_DEVICE);

    for (uint32_t id = 0; id < file->variable_count; id++) {
        bop_group shape = site_variable_shape(&file->variables[id]);

        shape.id = id;
        records_declare(engine, record, &shape, 0);
        labels_hear(engine, device_group_by_id(record->device, id), 0, shape.name);
        settings_add(&record->settings, settings->items[id].key, settings->items[id].value, 0);
    }
    return record;
}

struct device_record *variables_keep_or_offer(struct engine *engine, const struct site_file *file)
{
    const struct device *device = site_variables(engine->site);
    struct device_record *record = device != NULL ? device_record_of(device) : NULL;
    struct settings settings = {0};

    describe_shapes(file, &settings);
    if (record == NULL || !settings_equal(&record->settings, &settings)) {
        record = offer(engine, file, &settings);
    }

    settings_free(&settings);
    return record;
}

/* --- Their values --- */

static void publish(struct engine *engine, struct group *group, double value, bool is_news)
{
    values_take(
        engine, (struct span){group, 0, 1},
        &(struct message_values){.known = POINT_CONFIRMED, .is_news = is_news, .values = &value});
}

static void keep(struct settings *values, const bop_group *shape, double value)
{
    char *text = shape->kind == BOP_KIND_NUMBER ? text_format("%.17g", value)
                                                : text_copy(value_format(shape, value).text);

    for (size_t i = 0; i < values->count; i++) {
        if (text_equal_ignoring_case(values->items[i].key, shape->name)) {
            free(values->items[i].value);
            values->items[i].value = text;
            return;
        }
    }
    settings_add(values, shape->name, text, 0);
    free(text);
}

static double first_value(struct engine *engine, const struct site_variable *variable)
{
    const bop_group shape = site_variable_shape(variable);
    const struct setting *kept = settings_find(&engine->variables->values, shape.name);
    double value = 0;

    if (kept != NULL && value_parse(&shape, kept->value, &value, NULL)) {
        return value;
    }

    if (kept != NULL) {
        char *subject = text_format("variable:%s", shape.name);

        alarms_raise_momentary(engine, subject,
                               "the variable %s can no longer be %s, and starts at %s", shape.name,
                               kept->value, value_format(&shape, variable->first_value).text);
        keep(&engine->variables->values, &shape, variable->first_value);
        desk_file_save(engine, NULL);
        free(subject);
    }
    return variable->first_value;
}

/* In a later turn of the loop, as a driver would, so that no rule fires inside a write. */
static void carry_out_order(void *subject)
{
    struct engine *engine = subject;
    const struct device *device = site_variables(engine->site);
    struct device_record *record = device != NULL ? device_record_of(device) : NULL;
    const struct order *order = record != NULL ? list_first(&record->orders) : NULL;

    if (order == NULL) {
        return;
    }

    struct group *group = order->plan.group;
    const double value = order->plan.changes[0].value;

    keep(&engine->variables->values, &group->shape, value);
    desk_file_save(engine, order->request);
    publish(engine, group, value, true);

    orders_answer(engine, record,
                  &(struct message){MESSAGE_DONE, .command = order->number,
                                    .done.outcome = MESSAGE_CONFIRMED});
}

/* --- Notices --- */

static void on_open(struct engine *engine)
{
    engine->variables = memory_allocate(1, sizeof *engine->variables);
    engine->variables->timer = timer_new(engine->loop, carry_out_order, engine);
    desk_file_read_entries(engine, SECTION, &engine->variables->values);
}

static void on_configured(struct engine *engine)
{
    const struct device *device = site_variables(engine->site);

    for (size_t i = 0; device != NULL && i < device->group_count; i++) {
        if (device->groups[i]->points[0].known == POINT_UNKNOWN) {
            publish(engine, device->groups[i],
                    first_value(engine, &engine->policy->file->variables[i]), false);
        }
    }
}

static void on_pending(struct engine *engine, struct span span)
{
    const struct device_record *record = device_record_of(span.group->device);

    if (record->driver == NULL && record->orders.count > 0) {
        timer_start(engine->variables->timer, 0);
    }
}

static void on_saving_desk(struct engine *engine, struct buffer *content)
{
    const struct settings *values = &engine->variables->values;

    if (values->count > 0) {
        ini_write_section(content, SECTION, NULL);
    }
    desk_file_write_entries(content, values);
}

static void on_close(struct engine *engine)
{
    timer_free(engine->variables->timer);
    settings_free(&engine->variables->values);
    free(engine->variables);
}

const struct listener variables_listener = {
    .open = on_open,
    .configured = on_configured,
    .close = on_close,
    .saving_desk = on_saving_desk,
    .pending = on_pending,
};
