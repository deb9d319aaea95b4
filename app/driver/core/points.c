#include "driver/core/points.h"

#include "base/text.h"
#include "driver/core/bus.h"
#include "model/value.h"

#include <string.h>

static const uint8_t STATE_OF_EVIDENCE[] = {
    [BOP_REPORTED] = POINT_CONFIRMED, [BOP_RESTATED] = POINT_CONFIRMED,
    [BOP_ASSUMED] = POINT_ASSUMED,    [BOP_LAPSED] = POINT_STALE,
    [BOP_UNKNOWN] = POINT_UNKNOWN,
};

/* Points of one group that are being published with the same evidence. */
struct update {
    struct hosted_device *device;
    struct group *group;
    struct message_values told;
    bool has_values;
    bool may_be_news;
    bool is_reading; /* the device has just connected, so the first value of a point is no news */
    uint32_t changed;
};

struct group *points_group(const struct hosted_device *device, uint32_t group_id)
{
    return group_id < BOP_MAX_GROUPS ? device->groups[group_id] : NULL;
}

bool points_exist(const struct hosted_device *device, uint32_t group_id, uint32_t layout,
                  uint32_t last)
{
    const struct group *group = points_group(device, group_id);

    return group != NULL && last < group->count &&
           (layout == 0 || layout == device->layouts[group_id]);
}

bool points_fit(const struct hosted_device *device, const struct message_points *points)
{
    return points->count > 0 && points_exist(device, points->group, points->layout,
                                             points->changes[points->count - 1].index);
}

bool points_fit_job(const struct job *job)
{
    const struct level_set *set = &job->batch.levels;
    const struct message_points points = job_points(job);

    if (set->run_count > 0) {
        return points_exist(job->device, points.group, points.layout,
                            level_run_end(set->runs[set->run_count - 1]) - 1);
    }
    return points.count == 0 || points_fit(job->device, &points);
}

/* A group may grow or shrink at its end without any index coming to mean another point. */
static bool keeps_indexes(const bop_group *old, const bop_group *fresh)
{
    const uint32_t shared_rows =
        old->row_count < fresh->row_count ? old->row_count : fresh->row_count;

    return old->kind == fresh->kind && text_equal(old->name, fresh->name) &&
           (old->row_count == 0) == (fresh->row_count == 0) &&
           (shared_rows == 0 || memcmp(old->rows, fresh->rows, shared_rows * sizeof(bop_row)) == 0);
}

static bool check_shape(struct hosted_device *device, const bop_group *shape)
{
    struct error error;

    if (!device_check_shape(device->reported, shape, &error)) {
        violation_report(device, "it declared an unsound group: %s", error.message);
        return false;
    }
    if ((shape->flags & BOP_GROUP_WRITABLE) != 0 && hosted_device_plugin(device)->write == NULL) {
        violation_report(device, "it declared writable points, but has no `write` callback");
        return false;
    }
    return true;
}

void points_declare(bop_device *public, const bop_group *declared)
{
    struct hosted_device *device = hosted_device_of(public);
    bop_group shape;

    plugin_fit_table(&shape, sizeof shape, declared);
    shape.size = sizeof shape;
    if (!check_shape(device, &shape)) {
        return;
    }

    const struct group *old = device->groups[shape.id];

    if (old != NULL ? group_has_shape(old, &shape) : group_shape_count(&shape) == 0) {
        return;
    }
    if (old == NULL || !keeps_indexes(&old->shape, &shape)) {
        device->layouts[shape.id]++;
    }

    acknowledged_forget_all(device);
    polled_forget_all(device);
    device->point_count += group_shape_count(&shape) - (old != NULL ? old->count : 0);
    device->groups[shape.id] = device_declare(device->reported, &shape);
    hosted_device_tell(device, &(struct message){.type = MESSAGE_GROUP,
                                                 .group = {device->layouts[shape.id], shape}});

    if (old == NULL) {
        update_budget_earn(device);
    }
    update_budget_spend(device, 1);
}

static struct update begin_update(struct hosted_device *device, struct group *group,
                                  uint32_t evidence)
{
    const uint8_t known = STATE_OF_EVIDENCE[evidence];

    return (struct update){
        .device = device,
        .group = group,
        .told = {.group = group->shape.id, .known = known, .silent_ms = health_silent_ms(device)},
        .has_values = known == POINT_CONFIRMED || known == POINT_ASSUMED,
        .may_be_news = evidence != BOP_RESTATED && health_hears_news(device),
        .is_reading = health_is_reading(device),
    };
}

static void tell_levels(const struct update *update, struct level_run run, const uint8_t *levels)
{
    const struct hosted_device *device = update->device;
    const struct message_levels report = {.group = update->told.group,
                                          .layout = device->layouts[update->told.group],
                                          .known = update->told.known,
                                          .is_news = update->told.is_news};

    host_tell_levels(device->host, device->number, &report, run, levels);
}

static void tell_text(const struct update *update)
{
    const struct message_values *told = &update->told;
    const struct message_text text = {
        told->group, told->first, told->known, told->is_news,
        point_read_details(&update->group->points[told->first])->text};

    hosted_device_tell(update->device, &(struct message){.type = MESSAGE_TEXT, .text = text});
}

static void tell_point(const struct update *update, double value)
{
    const struct hosted_device *device = update->device;

    if (update->has_values && update->group->shape.kind == BOP_KIND_TEXT) {
        tell_text(update);
    } else if (update->has_values && update->group->shape.kind == BOP_KIND_LEVEL &&
               device->host->engine_reads_levels) {
        tell_levels(update, (struct level_run){update->told.first, 1}, &(uint8_t){(uint8_t)value});
    } else {
        host_tell_value(device->host, device->number, &update->told, value);
    }
}

static void update_point(struct update *update, uint32_t index, double value)
{
    struct point *point = &update->group->points[index];
    const bool was_unknown = point->known == POINT_UNKNOWN;
    const bool differs = update->has_values && (was_unknown || point->value != value);
    const bool was_current = point_is_live(point) || point_has(point, POINT_COMMANDED);

    point_set_flag(point, POINT_COMMANDED, false);
    if (!differs && (was_unknown || point->known == update->told.known)) {
        return;
    }

    point->known = (uint8_t)update->told.known;
    if (differs) {
        point->value = value;
    }

    update->told.first = index;
    update->told.is_news = differs && update->may_be_news && (was_current || !update->is_reading);
    update->changed++;
    tell_point(update, value);
}

struct group *points_find(struct hosted_device *device, uint32_t group_id, uint32_t first,
                          uint32_t count, const char *verb)
{
    struct group *group = points_group(device, group_id);

    if (group == NULL) {
        violation_report(device, "it %s outside its points: it declared no group with id %u", verb,
                         group_id);
        return NULL;
    }
    if ((uint64_t)first + count > group->count) {
        violation_report(device, "it %s outside its points: index %u of \"%s\", which has %u", verb,
                         first < group->count ? group->count : first, group->shape.name,
                         group->count);
        return NULL;
    }
    return group;
}

static void update_checked(struct update *update, uint32_t index, double value)
{
    if (!update->has_values || value_is_valid(&update->group->shape, value)) {
        update_point(update, index, value);
        return;
    }

    /* The device reported an invalid value, so the old one cannot be trusted either. */
    struct update unknown = begin_update(update->device, update->group, BOP_UNKNOWN);

    update_point(&unknown, index, 0);
    violation_log(update->device, "it published %g, which no point of \"%s\" can be", value,
                  update->group->shape.name);
}

static void tell_contradiction(const struct update *update, uint32_t index, double acknowledged)
{
    const struct message_contradiction contradiction = {update->told.group, index, acknowledged};

    if (update->device->host->engine_has_version_2) {
        hosted_device_tell(update->device, &(struct message){.type = MESSAGE_CONTRADICTED,
                                                             .contradiction = contradiction});
    }
}

void points_publish(bop_device *public, uint32_t group_id, uint32_t first, const double *values,
                    uint32_t count, uint32_t evidence)
{
    struct hosted_device *device = hosted_device_of(public);
    struct group *group =
        count > 0 ? points_find(device, group_id, first, count, "published") : NULL;

    if (group == NULL) {
        return;
    }
    if (evidence < BOP_REPORTED || evidence > BOP_UNKNOWN ||
        (values == NULL && evidence <= BOP_ASSUMED)) {
        violation_report(device,
                         "it published with no values, or with evidence that is not defined");
        return;
    }

    if (group->shape.kind == BOP_KIND_TEXT && evidence <= BOP_ASSUMED) {
        violation_report(device, "it published a number for \"%s\", which is text",
                         group->shape.name);
        return;
    }

    struct update update = begin_update(device, group, evidence);
    const struct job *cause = turns_job_on_link(device);
    const bool is_reported = update.told.known == POINT_CONFIRMED;
    const bool is_polled = is_reported && cause != NULL && cause->kind == JOB_POLL;

    for (uint32_t i = 0; i < count; i++) {
        const double value = values != NULL && update.has_values ? values[i] : 0;
        const double old_value = group->points[first + i].value;
        const bool differs = acknowledged_differs(device, group, first + i, value);

        update_checked(&update, first + i, value);
        if (differs && is_polled) {
            tell_contradiction(&update, first + i, old_value);
        }
    }

    if (is_reported && (cause == NULL || !job_is_command(cause))) {
        read_back_note_reading(device, group_id, first, count);
    }
    if (is_reported) {
        polled_note(device, group, first, count, is_polled);
    }
    job_list_mark_published(&device->commands, group_id, first, count);
    update_budget_spend(device, update.changed);
}

void points_publish_text(bop_device *public, uint32_t group_id, uint32_t index, const char *text,
                         uint32_t evidence)
{
    struct hosted_device *device = hosted_device_of(public);
    struct group *group = points_find(device, group_id, index, 1, "published text");
    struct point_text cut;

    if (group == NULL) {
        return;
    }
    if (group->shape.kind != BOP_KIND_TEXT || text == NULL || evidence < BOP_REPORTED ||
        evidence > BOP_ASSUMED) {
        violation_report(device,
                         "it called `publish_text` with no text, for a point of another kind, "
                         "or with evidence that has no value");
        return;
    }

    struct update update = begin_update(device, group, evidence);
    struct point_details *details = point_details(&group->points[index]);

    text_store(cut.text, sizeof cut.text, text);
    text_replace(&details->text, cut.text);
    update_point(&update, index, value_of_text(text_or_empty(details->text)));
    update_budget_spend(device, update.changed);
}

/* A change made by a write may fire a rule, even while the device is still being read. */
static struct update begin_outcome(struct hosted_device *device, uint32_t group_id,
                                   enum bop_evidence evidence)
{
    struct update update = begin_update(device, device->groups[group_id], evidence);

    update.may_be_news = true;
    update.is_reading = false;
    return update;
}

/* After a write has timed out, a change that the next poll finds counts as made by that write. */
static void mark_commanded(const struct update *update, uint32_t index)
{
    point_set_flag(&update->group->points[index], POINT_COMMANDED,
                   update->told.known == POINT_STALE && health_is_online(update->device));
}

void points_apply(struct hosted_device *device, const struct message_points *points,
                  const bool *skipped, enum bop_evidence evidence)
{
    if (!points_fit(device, points)) {
        return;
    }

    struct update update = begin_outcome(device, points->group, evidence);

    for (uint32_t i = 0; i < points->count; i++) {
        const bop_change *change = &points->changes[i];

        if (skipped == NULL || !skipped[i]) {
            update_point(&update, change->index, change->value);
        }
        mark_commanded(&update, change->index);
    }
}

/* This runs for every point in every frame, so it does not look for the ones that changed. */
static void update_run(struct update *update, struct level_run run, const uint8_t *levels)
{
    struct point *points = &update->group->points[run.first];
    const uint8_t known = (uint8_t)update->told.known;

    for (uint32_t i = 0; i < run.count; i++) {
        points[i].value = levels[i];
        points[i].known = known;
        points[i].flags &= (uint16_t)~POINT_COMMANDED;
    }

    update->told.is_news = true;
    tell_levels(update, run, levels);
}

static void mark_run_stale(struct update *update, struct level_run run)
{
    for (uint32_t index = run.first; index < level_run_end(run); index++) {
        update_point(update, index, 0);
        mark_commanded(update, index);
    }
}

void points_apply_step(const struct job *job, enum bop_evidence evidence)
{
    const struct level_set *set = &job->batch.levels;

    if (set->run_count == 0 || !points_fit_job(job)) {
        return;
    }

    struct update update = begin_outcome(job->device, job->public.group, evidence);
    const uint8_t *levels = set->levels;

    for (uint32_t i = 0; i < set->run_count; i++) {
        if (update.has_values) {
            update_run(&update, set->runs[i], levels);
        } else {
            mark_run_stale(&update, set->runs[i]);
        }
        levels += set->runs[i].count;
    }
}

void points_mark_stale(struct hosted_device *device)
{
    for (size_t i = 0; i < device->reported->group_count; i++) {
        struct update update = begin_update(device, device->reported->groups[i], BOP_LAPSED);

        for (uint32_t index = 0; index < update.group->count; index++) {
            update_point(&update, index, 0);
        }
    }
}

void points_emit(bop_device *public, uint32_t group_id, uint32_t index, uint32_t event)
{
    struct hosted_device *device = hosted_device_of(public);

    if (points_find(device, group_id, index, 1, "emitted an event") == NULL) {
        return;
    }
    if (event < BOP_EVENT_PRESSED || event > BOP_EVENT_PRESUMED_RELEASED) {
        violation_report(device, "it emitted event %u, which is not one of enum bop_event", event);
        return;
    }

    update_budget_spend(device, 1);
    if (log_admit_event(device)) {
        const bool is_old = !health_is_online(device) || bus_may_hold_old_bytes(device->bus);

        hosted_device_tell(device, &(struct message){.type = MESSAGE_EVENT,
                                                     .event = {group_id, index, event, is_old}});
    }
}

void points_mark_one_stale(struct hosted_device *device, uint32_t group_id, uint32_t index)
{
    struct update update = begin_update(device, device->groups[group_id], BOP_LAPSED);

    update_point(&update, index, 0);
}
