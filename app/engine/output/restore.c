#include "engine/output/restore.h"

#include "base/text.h"
#include "engine/core/audit.h"
#include "engine/desk/desk.h"
#include "engine/output/guard.h"
#include "engine/output/last_values.h"
#include "engine/output/write.h"

#define RESTORE_SOURCE "restore"

/* Masters and parks may have moved since the last command, so a level behind them is asked for
 * afresh. A locked one is not theirs to move. */
static bool find_difference(struct engine *engine, struct group *group, uint32_t index,
                            double *value)
{
    const struct point *point = &group->points[index];
    const bool is_confirmed = point->known == POINT_CONFIRMED;

    if (point_has(point, POINT_SHAPED) && !point_has(point, POINT_LOCKED)) {
        *value = point->behind;
        return !is_confirmed || point->value != desk_output(engine->desk, group, index, *value);
    }
    return last_values_recall(engine, group, index, value) &&
           (!is_confirmed || point->value != *value ||
            desk_output(engine->desk, group, index, *value) != *value);
}

static void add_differences(struct engine *engine, struct group *group, struct assignments *wanted)
{
    for (uint32_t index = 0; index < group->count; index++) {
        double value;

        if (find_difference(engine, group, index, &value)) {
            assignments_add(wanted, (struct span){group, index, 1}, value);
        }
    }
}

/* A lock holds a point as it is, and a write-only point is as it was last commanded. */
static bool may_restore(struct engine *engine, const struct assignment *one,
                        const struct assignments *wanted, struct error *error)
{
    if (group_has(one->span.group, BOP_GROUP_WRITE_ONLY)) {
        return guard_interlocks_allow(engine, one, wanted, error);
    }
    return guard_allows(engine, one, wanted, error);
}

static void keep_allowed(struct engine *engine, const struct assignments *wanted,
                         struct assignments *allowed)
{
    struct error error = {0};

    for (size_t i = 0; i < wanted->count; i++) {
        const struct span span = wanted->items[i].span;

        for (uint32_t index = span.first; index < span_end(span); index++) {
            const struct assignment one = {{span.group, index, 1}, wanted->items[i].value};

            if (may_restore(engine, &one, wanted, &error)) {
                assignments_add(allowed, one.span, one.value);
            }
        }
    }

    if (error.code != ERROR_NONE) {
        audit_note(engine, AUDIT_NOTICE, BOP_LOG_WARNING, "not restored: %s", error.message);
    }
}

static void send_values(struct request *request, const struct assignments *assignments)
{
    struct assignments locked = {0};
    struct assignments others = {0};

    for (size_t i = 0; i < assignments->count; i++) {
        const struct span span = assignments->items[i].span;

        for (uint32_t index = span.first; index < span_end(span); index++) {
            assignments_add(point_has(&span.group->points[index], POINT_LOCKED) ? &locked : &others,
                            (struct span){span.group, index, 1}, assignments->items[i].value);
        }
    }

    write_send_all(request->engine, &locked, request);
    desk_write(request->engine->desk, request, &others, 0);

    assignments_free(&others);
    assignments_free(&locked);
}

static void send_restore(struct engine *engine, const struct device *device,
                         const struct assignments *assignments)
{
    char *line = text_format("restore %s", device->name);
    struct request *request = request_new(engine, &(struct origin){.source = RESTORE_SOURCE}, line);

    request->audited = true;
    write_record(request, assignments);
    send_values(request, assignments);
    request_release(request);
    free(line);
}

void restore_device(struct engine *engine, struct device *device)
{
    struct assignments wanted = {0};
    struct assignments allowed = {0};

    for (size_t i = 0; i < device->group_count; i++) {
        if (last_values_are_kept(device->groups[i])) {
            add_differences(engine, device->groups[i], &wanted);
        } else {
            last_values_forget(engine, device->groups[i]);
        }
    }

    keep_allowed(engine, &wanted, &allowed);
    if (allowed.count > 0) {
        send_restore(engine, device, &allowed);
    }

    assignments_free(&wanted);
    assignments_free(&allowed);
}

bool restore_is_author(const struct engine *engine, const struct point *point)
{
    return text_equal(site_author(engine->site, point->author), RESTORE_SOURCE);
}
