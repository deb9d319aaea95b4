#include "engine/devices/policy.h"

#include "engine/core/audit.h"
#include "engine/devices/debounce.h"
#include "engine/devices/device_stamps.h"
#include "engine/devices/labels.h"
#include "engine/devices/locks.h"
#include "engine/devices/scaling.h"
#include "model/address.h"

enum {
    POLICY_FLAGS = POINT_LOCKED | POINT_ASKS | POINT_INTERLOCKED | POINT_INTENSITY,
    MAX_WARNINGS = 10, /* for one device */
};

const char *policy_label(const struct policy *policy, const char *address)
{
    return map_get(&policy->labels, address);
}

const struct mentions *policy_mentions(const struct policy *policy, const struct device *device)
{
    return map_get(&policy->mentions_by_device, device->name);
}

static void apply_section(const struct walk *at, const struct site_points *section)
{
    if (section->lock.text != NULL) {
        locks_mark(at->point, section->lock.text);
    }
    if (section->confirm.line != 0) {
        point_set_flag(at->point, POINT_ASKS, section->confirm.value);
    }
    if (section->intensity.line != 0 && at->group->shape.kind == BOP_KIND_LEVEL) {
        point_set_flag(at->point, POINT_INTENSITY,
                       section->intensity.value && group_has(at->group, BOP_GROUP_WRITABLE));
    }
    if (section->debounce.line != 0) {
        debounce_add(at->group, at->index, section->debounce.value);
    }
    scaling_add(at->group, at->index, section);
}

static void apply_mention(const struct engine *engine, const struct mention *mention)
{
    struct selection points = {0};

    address_resolve_present(engine->site, mention->term, &points);
    for (struct walk at = {0}; selection_next(&points, &at);) {
        if (mention->kind == MENTION_POINTS) {
            apply_section(&at, &engine->policy->file->points[mention->position]);
        } else {
            point_set_flag(at.point, POINT_INTERLOCKED, true);
        }
    }
    selection_free(&points);
}

static void apply_plugin_defaults(struct group *group)
{
    const bool is_intensity = group->shape.kind == BOP_KIND_LEVEL &&
                              group_has(group, BOP_GROUP_WRITABLE) &&
                              group_has(group, BOP_GROUP_INTENSITY);

    for (uint32_t i = 0; i < group->count; i++) {
        point_set_flag(&group->points[i], POINT_INTENSITY, is_intensity);
    }
}

void policy_apply(struct engine *engine, struct device *device)
{
    const struct mentions *mentions = policy_mentions(engine->policy, device);

    for (size_t i = 0; i < device->group_count; i++) {
        apply_plugin_defaults(device->groups[i]);
    }

    locks_apply(engine, device);
    for (size_t i = 0; i < mentions->count; i++) {
        const struct mention *mention = &mentions->items[i];

        if (mention->kind == MENTION_POINTS || mention->kind == MENTION_INTERLOCK) {
            apply_mention(engine, mention);
        }
    }

    for (size_t i = 0; i < device->group_count; i++) {
        const struct span all = {device->groups[i], 0, device->groups[i]->count};

        labels_refresh(engine, all);
        scaling_apply(engine, all.group);
        stamp_values(engine, all);
        stamp_details(engine, all);
    }
    NOTIFY(policy_applied, engine, device);
}

void policy_withdraw(struct device *device)
{
    for (size_t i = 0; i < device->group_count; i++) {
        struct group *group = device->groups[i];

        scaling_withdraw(group);
        debounce_withdraw(group);
        for (uint32_t index = 0; index < group->count; index++) {
            locks_mark(&group->points[index], NULL);
            group->points[index].flags &= (uint16_t)~POLICY_FLAGS;
        }
    }
}

void policy_verify_device(struct engine *engine, const struct device *device)
{
    const struct mentions *mentions = policy_mentions(engine->policy, device);
    unsigned warnings = 0;

    for (size_t i = 0; i < mentions->count && warnings < MAX_WARNINGS; i++) {
        struct selection points = {0};
        struct error error;

        if (!address_resolve(engine->site, mentions->items[i].term, &points, &error)) {
            site_file_blame(engine->policy->file, mentions->items[i].line, &error);
            audit_note(engine, AUDIT_NOTICE, BOP_LOG_WARNING, "%s", error.message);
            warnings++;
        }
        selection_free(&points);
    }
}
