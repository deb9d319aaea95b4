#include "engine/devices/records.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/number.h"
#include "engine/core/alarms.h"
#include "engine/core/notices.h"
#include "engine/devices/causes.h"
#include "engine/devices/device_stamps.h"
#include "engine/devices/driver_process.h"
#include "engine/devices/labels.h"
#include "engine/devices/orders.h"
#include "engine/devices/policy.h"

struct records {
    struct device_record **devices; /* by number, from 1; NULL once removed */
    size_t count;
    uint64_t last_edition;
};

struct records *records_new(void)
{
    return memory_allocate(1, sizeof(struct records));
}

static void free_group_data(struct group *group)
{
    struct group_record *kept = group_record_of(group);

    for (uint32_t i = 0; kept->device_labels != NULL && i < group->count; i++) {
        free(kept->device_labels[i]);
    }

    free(kept->order_counts);
    free(kept->device_labels);
    free(kept->scalings);
    free(kept->debounce_ms);
    free(kept->last_value_rows);
    free(kept->level_settings);
    free(kept->history);
    causes_forget(group);

    free(kept->value_stamps);
    free(kept->detail_stamps);
    free(kept);
    group->owner_data = NULL;
}

static void free_record(struct device_record *record)
{
    for (size_t i = 0; i < record->device->group_count; i++) {
        free_group_data(record->device->groups[i]);
    }

    if (!record->in_site) {
        device_free(record->device);
    }
    settings_free(&record->settings);
    free(record->rejected_key);
    free(record->rejection);
    free(record);
}

void records_free(struct records *records)
{
    for (size_t i = 0; i < records->count; i++) {
        if (records->devices[i] != NULL) {
            free_record(records->devices[i]);
        }
    }

    free(records->devices);
    free(records);
}

struct device_record *device_record_of(const struct device *device)
{
    return device->owner_data;
}

struct group_record *group_record_of(const struct group *group)
{
    return group->owner_data;
}

struct device_record *records_find(const struct engine *engine, uint32_t number)
{
    return number >= 1 && number <= engine->records->count ? engine->records->devices[number - 1]
                                                           : NULL;
}

uint64_t records_edition(const struct engine *engine)
{
    return engine->records->last_edition;
}

void records_select_groups(const struct engine *engine,
                           bool (*is_wanted)(const struct group *group), struct selection *points)
{
    const struct site *site = engine->site;

    for (size_t d = 0; d < site->device_count; d++) {
        for (size_t g = 0; g < site->devices[d]->group_count; g++) {
            struct group *group = site->devices[d]->groups[g];

            if (is_wanted == NULL || is_wanted(group)) {
                selection_append(points, (struct span){group, 0, group->count});
            }
        }
    }
}

static void next_edition(struct engine *engine)
{
    engine->records->last_edition++;
    site_index_labels(engine->site);
}

struct stable_span stable_span_of(struct span span)
{
    return (struct stable_span){
        .device = device_record_of(span.group->device)->number,
        .group = span.group->shape.id,
        .edition = group_record_of(span.group)->edition,
        .first = span.first,
        .count = span.count,
    };
}

bool stable_span_find(const struct engine *engine, struct stable_span kept, struct span *span)
{
    const struct device_record *record = records_find(engine, kept.device);
    struct group *group = record != NULL ? device_group_by_id(record->device, kept.group) : NULL;

    *span = (struct span){group, kept.first, kept.count};
    return group != NULL && group_record_of(group)->edition == kept.edition;
}

static struct device_record *add_record(struct engine *engine, const char *name, const char *plugin)
{
    struct device_record *record = memory_allocate(1, sizeof *record);

    record->device = device_new(name, plugin);
    record->device->owner_data = record;
    *ARRAY_APPEND(engine->records->devices, engine->records->count) = record;
    record->number = (uint32_t)engine->records->count;
    return record;
}

struct device_record *records_offer_own(struct engine *engine, const char *name)
{
    static const bop_plugin none = {.name = SITE_NO_PLUGIN,
                                    .vendor = "boardop",
                                    .summary = "Variables and channels",
                                    .version = BOARDOP_VERSION};
    struct device_record *record = add_record(engine, name, SITE_NO_PLUGIN);

    /* Its entry in the catalog is what offers `pulse` on its switches. */
    if (site_find_plugin(engine->site, SITE_NO_PLUGIN) == NULL) {
        site_put_plugin(engine->site, catalog_copy(&none));
        stamp_part(engine, STAMP_PLUGINS);
    }

    record->admission = ADMISSION_ACCEPTED;
    record->device->state = DEVICE_ONLINE;
    record->device->declared = true;
    return record;
}

struct device_record *records_offer(struct engine *engine, const char *name, const char *plugin,
                                    const struct settings *settings)
{
    struct device_record *record = add_record(engine, name, plugin);
    const struct setting *link = settings_find(settings, "link");
    const struct setting *restore = settings_find(settings, "restore");

    text_replace(&record->device->link, link != NULL ? link->value : NULL);

    for (size_t i = 0; i < settings->count; i++) {
        settings_add(&record->settings, settings->items[i].key, settings->items[i].value,
                     settings->items[i].line);
    }
    if (restore != NULL) {
        number_parse_boolean(restore->value, &record->restores);
    }

    driver_process_join(engine, record);
    return record;
}

void records_install(struct engine *engine, struct device_record *record)
{
    struct device *device = record->device;

    record->in_site = true;
    device->since_ms = clock_wall_ms();
    site_add_device(engine->site, device);
    next_edition(engine);
    stamp_arrival(engine, device);

    records_connect(engine, record);
}

void records_connect(const struct engine *engine, const struct device_record *record)
{
    char *listed = text_format(",%s,", record->device->name);
    const bool is_wanted =
        (engine->only_device == NULL || text_equal(engine->only_device, record->device->name)) &&
        (engine->rehearsed == NULL || text_contains(engine->rehearsed, listed));

    free(listed);
    if (record->in_site && record->admission == ADMISSION_ACCEPTED && is_wanted) {
        driver_process_send(record, &(struct message){.type = MESSAGE_CONNECT});
    }
}

void records_remove(struct engine *engine, struct device_record *record)
{
    struct device *device = record->device;

    if (record->in_site) {
        device->state = DEVICE_OFFLINE;
        orders_abandon(engine, record, "a reload closed its link");
        alarms_forget_device(engine, device->name);

        NOTIFY(layout_changing, engine, device);
        site_detach_device(engine->site, device);
        record->in_site = false;
        next_edition(engine);
        stamp_part(engine, STAMP_DEVICES);
    }

    if (record->driver != NULL) {
        driver_process_leave(record);
    }
    engine->records->devices[record->number - 1] = NULL;
    free_record(record);
}

static void reshape(struct engine *engine, struct device_record *record, const bop_group *shape,
                    uint32_t layout)
{
    struct group *group = device_group_by_id(record->device, shape->id);
    const bool keeps_kind = group != NULL && group->shape.kind == shape->kind;
    struct heard_labels heard = {0};

    if (group != NULL) {
        orders_leave_group(record, group);
        labels_take_heard(group, &heard);
        free_group_data(group);
    }

    next_edition(engine);
    group = device_declare(record->device, shape);
    if (group != NULL) {
        struct group_record *kept = memory_allocate(1, sizeof *kept);

        kept->layout = layout;
        kept->edition = engine->records->last_edition;
        group->owner_data = kept;
    }
    labels_return_heard(group, &heard);
    orders_rejoin_group(record, keeps_kind ? group : NULL);
}

void records_declare(struct engine *engine, struct device_record *record, const bop_group *shape,
                     uint32_t layout)
{
    struct device *device = record->device;
    const struct group *group = device_group_by_id(device, shape->id);

    if (group != NULL && group_has_shape(group, shape)) {
        group_record_of(group)->layout = layout;
        return;
    }
    if (!record->in_site) {
        reshape(engine, record, shape, layout);
        return;
    }

    NOTIFY(layout_changing, engine, device);
    policy_withdraw(device);
    reshape(engine, record, shape, layout);
    policy_apply(engine, device);
    stamp_layout(engine, device);
    NOTIFY(layout_changed, engine, device);
}
