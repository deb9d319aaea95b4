#include "engine/output/guard.h"

#include "base/clock.h"
#include "engine/devices/health.h"
#include "engine/devices/policy.h"
#include "engine/output/evidence.h"
#include "engine/output/owed.h"
#include "engine/output/render.h"
#include "engine/output/ties.h"
#include "model/address.h"

#include <stdio.h>

#define CONTRADICTED "did not read back as it was acknowledged; set it off first"

struct point_name {
    char text[256];
};

/* "Porch (rack.relay.1)" */
static struct point_name name_point(const struct group *group, uint32_t index)
{
    const char *label = point_label(&group->points[index]);
    struct point_name name;

    if (label != NULL) {
        snprintf(name.text, sizeof name.text, "%.80s (%s)", label, address_of(group, index).text);
    } else {
        text_store(name.text, sizeof name.text, address_of(group, index).text);
    }
    return name;
}

bool guard_online(struct request *request, const struct device *device)
{
    struct error error;

    if (!health_check_online(device, &error)) {
        request_fail(request, &error);
        return false;
    }
    return true;
}

struct reached_name {
    char text[2 * sizeof(struct point_name) + 32];
};

/* The subject of a sentence on a guarded point: "rack.relay.1", or for one that is tied,
 * "rack.shutter.1 could change rack.relay.1, which". */
static struct reached_name name_reached(struct reached found)
{
    const struct point_name point = name_point(found.point.group, found.point.first);
    struct reached_name name;

    if (found.through.group == found.point.group && found.through.first == found.point.first) {
        text_store(name.text, sizeof name.text, point.text);
    } else {
        snprintf(name.text, sizeof name.text, "%s could change %s, which",
                 name_point(found.through.group, found.through.first).text, point.text);
    }
    return name;
}

static bool is_unlocked(struct span span, struct error *error)
{
    struct reached found;

    if (!ties_find(span, POINT_LOCKED, &found)) {
        return true;
    }

    const char *reason =
        point_read_details(&found.point.group->points[found.point.first])->lock_reason;

    return error_set(error, ERROR_FAILED, "%s is locked%s%s", name_reached(found).text,
                     reason != NULL ? ": " : "", text_or_empty(reason));
}

/* Nobody can tell what a tied point will do, unless a switch goes off or a motor stops. */
static bool spares_tied_interlocks(struct span span, bool goes_to_rest, struct error *error)
{
    const uint32_t kind = span.group->shape.kind;
    struct reached found;

    if ((goes_to_rest && (kind == BOP_KIND_SWITCH || kind == BOP_KIND_SHUTTER)) ||
        !ties_find_tied(span, POINT_INTERLOCKED, &found)) {
        return true;
    }
    return error_set(error, ERROR_FAILED, "%s is in an interlock", name_reached(found).text);
}

static bool switches_on(const struct engine *engine, const struct assignment *assignment,
                        const struct walk *at)
{
    const struct span span = assignment->span;

    if (point_has(&span.group->points[span.first], POINT_ATTRIBUTE)) {
        struct assignments slots = {0};
        bool switches = false;

        render_reach(engine, assignment, &slots, NULL);
        for (size_t i = 0; i < slots.count; i++) {
            switches |= switches_on(engine, &slots.items[i], at);
        }
        assignments_free(&slots);
        return switches;
    }

    return assignment->value != 0 && span.group == at->group && at->index >= span.first &&
           at->index - span.first < span.count;
}

/* Why another point of an interlock stands in the way, or NULL when it does not. */
static const char *obstacle(const struct engine *engine, const struct walk *other,
                            const struct assignments *all)
{
    for (size_t i = 0; i < all->count; i++) {
        if (switches_on(engine, &all->items[i], other)) {
            return "would be switched on too";
        }
    }

    if (point_has(other->point, POINT_COMMANDED)) {
        return "has a command on its way";
    }
    if (evidence_is_contradicted(engine, other->group, other->index)) {
        return CONTRADICTED;
    }
    if (other->point->known != POINT_CONFIRMED || other->group->device->state != DEVICE_ONLINE) {
        return "is not confirmed off";
    }
    if (other->point->value != 0) {
        return "is on; switch it off first";
    }
    if (evidence_is_unread(engine, other->group, other->index)) {
        return "has not been read back since its last command";
    }
    if (owed_is_pulsed(engine, other->group, other->index)) {
        return "is being pulsed";
    }
    return evidence_is_in_doubt(engine, other->group, other->index)
               ? "reads off after an on that may have acted; set it off first"
               : NULL;
}

static bool passes_interlock(const struct engine *engine, size_t position, struct span point,
                             const struct assignments *all, struct error *error)
{
    const char *name = engine->policy->file->interlocks.items[position].heading.name;
    struct selection members = {0};
    struct error missing;
    const bool is_whole = address_resolve(engine->site, engine->policy->interlocks.items[position],
                                          &members, &missing);
    const bool is_member = selection_has(&members, point.group, point.first);
    bool passes = true;

    if (is_member && !is_whole) {
        passes = error_set(error, ERROR_FAILED, "interlock %s will not switch %s on: %s", name,
                           name_point(point.group, point.first).text, missing.message);
    } else if (is_member && evidence_is_contradicted(engine, point.group, point.first)) {
        passes =
            error_set(error, ERROR_FAILED, "interlock %s will not switch %s on: it " CONTRADICTED,
                      name, name_point(point.group, point.first).text);
    }

    selection_remove(&members, point);
    for (struct walk other = {0}; is_member && passes && selection_next(&members, &other);) {
        const char *reason = obstacle(engine, &other, all);

        if (reason != NULL) {
            passes = error_set(error, ERROR_FAILED, "interlock %s will not switch %s on: %s %s",
                               name, name_point(point.group, point.first).text,
                               name_point(other.group, other.index).text, reason);
        }
    }

    selection_free(&members);
    return passes;
}

static bool passes_interlocks(const struct engine *engine, struct span point,
                              const struct assignments *all, struct error *error)
{
    const struct mentions *mentions = policy_mentions(engine->policy, point.group->device);

    for (size_t i = 0; i < mentions->count; i++) {
        if (mentions->items[i].kind == MENTION_INTERLOCK &&
            !passes_interlock(engine, mentions->items[i].position, point, all, error)) {
            return false;
        }
    }
    return true;
}

static bool interlocks_allow(const struct engine *engine, const struct assignment *assignment,
                             const struct assignments *all, struct error *error)
{
    struct assignment only = *assignment;
    const struct assignments alone = {&only, 1};
    const struct span span = assignment->span;

    for (uint32_t i = span.first; assignment->value != 0 && i < span_end(span); i++) {
        if (point_has(&span.group->points[i], POINT_INTERLOCKED) &&
            !passes_interlocks(engine, (struct span){span.group, i, 1}, all != NULL ? all : &alone,
                               error)) {
            return false;
        }
    }
    return spares_tied_interlocks(span, assignment->value == 0, error);
}

static bool needs_no_confirmation(struct span span, struct error *error)
{
    struct reached found;

    return !ties_find(span, POINT_ASKS, &found) ||
           error_set(error, ERROR_FAILED, "%s needs confirmation",
                     address_of(found.point.group, found.point.first).text);
}

/* An attribute is held by the guards on its addresses too. */
static bool addresses_allow(const struct engine *engine, const struct assignment *assignment,
                            const struct assignments *all, unsigned waivers, struct error *error)
{
    struct assignment only = *assignment;
    const struct assignments alone = {&only, 1};
    struct assignments slots = {0};
    bool passes = render_reach(engine, assignment, &slots, error);

    for (size_t i = 0; passes && i < slots.count; i++) {
        passes = guard_allows(engine, &slots.items[i], all != NULL ? all : &alone, waivers, error);
    }
    assignments_free(&slots);
    return passes;
}

bool guard_allows(const struct engine *engine, const struct assignment *assignment,
                  const struct assignments *all, unsigned waivers, struct error *error)
{
    const struct span span = assignment->span;
    const bool passes_locks =
        (waivers & WAIVE_LOCKS) != 0 ||
        ((waivers & WAIVE_WRITE_ONLY_LOCKS) != 0 && group_has(span.group, BOP_GROUP_WRITE_ONLY));

    return ((waivers & WAIVE_CONFIRMATION) != 0 || needs_no_confirmation(span, error)) &&
           health_check_online(span.group->device, error) &&
           (passes_locks || is_unlocked(span, error)) &&
           interlocks_allow(engine, assignment, all, error) &&
           (!channel_is_group(span.group) ||
            addresses_allow(engine, assignment, all, waivers, error));
}

/* Among the points, those tied to them, and the addresses of attributes. */
static bool find_asking(const struct engine *engine, struct span span, struct reached *found)
{
    struct assignments slots = {0};
    bool asks = ties_find(span, POINT_ASKS, found);

    if (!asks && point_has(&span.group->points[span.first], POINT_ATTRIBUTE)) {
        render_reach(engine, &(struct assignment){span, 0}, &slots, NULL);
    }
    for (size_t i = 0; !asks && i < slots.count; i++) {
        asks = ties_find(slots.items[i].span, POINT_ASKS, found);
    }
    assignments_free(&slots);
    return asks;
}

static bool is_confirmed(struct request *request, struct span span)
{
    struct reached found;

    return request->yes || !find_asking(request->engine, span, &found) ||
           request_confirm(request, "%s asks for confirmation. Change it?",
                           name_reached(found).text);
}

bool guard_write(struct request *request, const struct assignments *assignments, unsigned waivers)
{
    struct error error;

    for (size_t i = 0; i < assignments->count; i++) {
        if (!guard_allows(request->engine, &assignments->items[i], assignments,
                          waivers | WAIVE_CONFIRMATION, &error)) {
            request_fail(request, &error);
            return false;
        }
    }

    /* Last, so that nobody is asked about a command that would be refused anyway. */
    for (size_t i = 0; (waivers & WAIVE_CONFIRMATION) == 0 && i < assignments->count; i++) {
        if (!is_confirmed(request, assignments->items[i].span)) {
            return false;
        }
    }
    return true;
}

bool guard_overrides(struct span span, struct error *error)
{
    struct reached found;

    if (!ties_find(span, POINT_OVERRIDDEN, &found)) {
        return true;
    }

    const struct point_details *details = found.point.group->points[found.point.first].details;
    const struct clock_text until =
        clock_format_local(details->override_ends_ms, " until %a %H:%M");

    return error_set(error, ERROR_FAILED, "%s is overridden by %s%s; \"auto %s\" ends that",
                     name_reached(found).text, details->override_by,
                     details->override_ends_ms != 0 ? until.text : "",
                     address_of(found.point.group, found.point.first).text);
}

static bool is_open_to_action(struct span span, const char *action, struct error *error)
{
    struct reached found;

    if (ties_find_named(span, POINT_INTERLOCKED, &found)) {
        return error_set(error, ERROR_FAILED, "%s is in an interlock; set the points one by one",
                         name_reached(found).text);
    }
    if (ties_find_named(span, POINT_PARKED, &found)) {
        return error_set(error, ERROR_FAILED, "%s is parked; unpark it first",
                         name_reached(found).text);
    }
    return is_unlocked(span, error) && guard_overrides(span, error) &&
           spares_tied_interlocks(span, text_equal(action, "stop"), error);
}

bool guard_action(struct request *request, const char *action, const struct selection *points)
{
    struct error error;

    for (size_t i = 0; i < points->span_count; i++) {
        if (!guard_online(request, points->spans[i].group->device)) {
            return false;
        }
        if (!is_open_to_action(points->spans[i], action, &error)) {
            error_prefix(&error, "%s could change a guarded point: ", action);
            request_fail(request, &error);
            return false;
        }
    }

    for (size_t i = 0; i < points->span_count; i++) {
        if (!is_confirmed(request, points->spans[i])) {
            return false;
        }
    }
    return true;
}

bool guard_confirm(struct request *request, const struct selection *points)
{
    struct reached found;

    for (size_t i = 0; i < points->span_count; i++) {
        if (find_asking(request->engine, points->spans[i], &found)) {
            return request_confirm(request,
                                   "This may change %s, which asks for confirmation. Go ahead?",
                                   address_of(found.point.group, found.point.first).text);
        }
    }
    return true;
}
