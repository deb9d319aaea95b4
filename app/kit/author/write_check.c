#include "author/write_check.h"

#include "author/samples.h"
#include "base/memory.h"
#include "base/text.h"
#include "model/address.h"
#include "model/value.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    MAX_POINTS = 20, /* in one write */
    NEIGHBOURS = 40, /* on each side of a written point, which must stay as they are */
    SETTLE_MS = 1000,
};

enum place {
    PLACE_FIRST,
    PLACE_LAST,
    PLACE_SCATTERED,
};

/* Single points are set among low neighbours and then among high ones, so that a frame which
 * overwrites the neighbours shows either way. */
static const struct pattern {
    enum place place;
    uint32_t count;
    bool is_high;
} PATTERNS[] = {
    {PLACE_FIRST, 1, true},
    {PLACE_LAST, 1, true},
    {PLACE_SCATTERED, MAX_POINTS, true},
    {PLACE_FIRST, MAX_POINTS, true},
    {PLACE_LAST, MAX_POINTS, true},
    {PLACE_FIRST, 1, false},
    {PLACE_LAST, 1, false},
    {PLACE_SCATTERED, MAX_POINTS, false},
    {PLACE_FIRST, MAX_POINTS, false},
    {PLACE_LAST, MAX_POINTS, false},
};

struct write {
    struct simulation *simulation;
    const struct group *group;
    bop_change changes[MAX_POINTS];
    uint32_t count;
    char *name; /* "a write to relay.2,5,8" */

    bop_change *neighbours; /* as the simulator had them before */
    size_t neighbour_count;
};

struct point_name {
    char text[2 * TEXT_MAX_NAME];
};

/* "relay.3" */
static struct point_name name_of(const struct group *group, uint32_t index)
{
    struct point_name name;

    snprintf(name.text, sizeof name.text, "%s.%.24s", group->shape.name,
             address_number_of(group, index).text);
    return name;
}

/* NAN when the simulator does not know the point by that name. */
static double inspect(const struct write *write, uint32_t index)
{
    return simulation_inspect(write->simulation, name_of(write->group, index).text);
}

static void choose_points(struct write *write, const struct pattern *pattern)
{
    const uint32_t total = write->group->count;
    const double value = samples_value(&write->group->shape, pattern->is_high);
    uint32_t index = 0;
    uint32_t stride = 1;

    if (pattern->place == PLACE_LAST && total > pattern->count) {
        index = total - pattern->count;
    } else if (pattern->place == PLACE_SCATTERED) {
        /* An odd stride meets every bit of a byte. */
        index = total > 1;
        stride = (total / pattern->count + 2) | 1;
    }

    for (; index < total && write->count < pattern->count; index += stride) {
        write->changes[write->count++] = (bop_change){index, value};
    }
}

static char *name_write(const struct write *write)
{
    struct selection points = {0};
    struct buffer address = {0};

    for (uint32_t i = 0; i < write->count; i++) {
        selection_add(&points,
                      (struct span){(struct group *)write->group, write->changes[i].index, 1});
    }
    address_print(&address, &points);

    char *name =
        text_format("a write to %s", address.data + strlen(write->group->device->name) + 1);

    buffer_free(&address);
    selection_free(&points);
    return name;
}

static bool is_tied_to_itself(const struct group *group)
{
    for (uint32_t i = 0; i < group->shape.tie_count; i++) {
        if (group->shape.ties[i].other_group == group->shape.id) {
            return true;
        }
    }
    return false;
}

static void note_neighbours(struct write *write)
{
    uint32_t index = 0;

    for (uint32_t i = 0; i < write->count; i++) {
        const uint32_t written = write->changes[i].index;
        const uint32_t next =
            i + 1 < write->count ? write->changes[i + 1].index : write->group->count;

        if (written > index + NEIGHBOURS) {
            index = written - NEIGHBOURS;
        }
        for (; index < next && index <= written + NEIGHBOURS; index++) {
            if (index != written) {
                *ARRAY_APPEND(write->neighbours, write->neighbour_count) =
                    (bop_change){index, inspect(write, index)};
            }
        }
    }
}

static void check_neighbours(const struct write *write)
{
    for (size_t i = 0; i < write->neighbour_count; i++) {
        const bop_change *before = &write->neighbours[i];

        if (islessgreater(inspect(write, before->index), before->value)) {
            simulation_fail(write->simulation,
                            "%s also changed %s; write only the points that are named, whose "
                            "indexes count from 0, or declare `ties` if the device couples them",
                            write->name, name_of(write->group, before->index).text);
        }
    }
}

/* A device may limit a level, and the plugin then shows what it took. A switch has no such excuse.
 */
static void check_written(const struct write *write, const bop_change *change, bool has_succeeded)
{
    const struct group *group = write->group;
    const struct point *point = &group->points[change->index];
    const double actual = inspect(write, change->index);
    const bool must_match = group->shape.kind == BOP_KIND_SWITCH || point->known == POINT_ASSUMED;

    if (point->known == POINT_CONFIRMED && islessgreater(actual, point->value)) {
        simulation_fail(
            write->simulation,
            "it shows %s as %g, confirmed, but its simulator has %g; a write that sends "
            "only some of its changes must say so with bop_take",
            name_of(group, change->index).text, point->value, actual);
    } else if (has_succeeded && must_match && islessgreater(actual, change->value)) {
        simulation_fail(write->simulation, "%s succeeded, but its simulator's %s is not %s",
                        write->name, name_of(group, change->index).text,
                        value_format(&group->shape, change->value).text);
    }
}

static bool is_checked_strictly(const struct simulation *simulation)
{
    return simulation->simulator != NULL && simulation_line_is_good(simulation);
}

/* A device may limit a number or move on from a choice, so only these kinds are compared. */
static bool is_compared(const struct write *write)
{
    const uint32_t kind = write->group->shape.kind;

    return is_checked_strictly(write->simulation) &&
           (kind == BOP_KIND_SWITCH || kind == BOP_KIND_LEVEL);
}

static void send_and_compare(struct write *write, uint32_t group_id)
{
    struct simulation *simulation = write->simulation;
    const struct hosted_device *device = simulation->device;
    const uint32_t layout = device->layouts[group_id];
    const uint32_t count = write->group->count;
    const uint32_t unanswered = simulation->unanswered;
    const struct message_points points = {
        .group = group_id, .count = write->count, .changes = write->changes};

    if (is_compared(write) && !is_tied_to_itself(write->group)) {
        note_neighbours(write);
    }
    simulation_command(simulation, (struct message){.type = MESSAGE_WRITE, .points = points},
                       write->name);

    /* A stream may carry the value only in its next frame. */
    if (simulation->outcome == MESSAGE_SENT && is_checked_strictly(simulation)) {
        simulation_run(simulation, SETTLE_MS, NULL);
    }

    /* A write that is refused half-way ends as timed out too. */
    if (simulation->outcome == MESSAGE_TIMED_OUT && simulation->unanswered > unanswered &&
        is_checked_strictly(simulation)) {
        simulation_fail(simulation,
                        "%s times out on a good line; its simulator must answer it, and `receive` "
                        "must call that BOP_FRAME_REPLY",
                        write->name);
    }

    /* The plugin may have declared its points anew meanwhile. */
    if (device->groups[group_id] == NULL || device->layouts[group_id] != layout ||
        write->group->count != count || !is_compared(write)) {
        return;
    }

    check_neighbours(write);
    for (uint32_t i = 0; i < write->count; i++) {
        check_written(write, &write->changes[i], simulation->outcome <= MESSAGE_SENT);
    }
}

static const struct group *writable_group(const struct simulation *simulation, uint32_t group_id)
{
    const struct group *group = simulation->device->groups[group_id];

    return group != NULL && group_has(group, BOP_GROUP_WRITABLE) ? group : NULL;
}

/* Keeps the first refusal, as a sentence. */
static void try_pattern(struct simulation *simulation, uint32_t group_id,
                        const struct pattern *pattern, struct error *refusal)
{
    simulation_await_online(simulation);

    struct write write = {simulation, .group = writable_group(simulation, group_id)};

    if (write.group == NULL) {
        return;
    }

    choose_points(&write, pattern);
    write.name = name_write(&write);
    send_and_compare(&write, group_id);
    if (simulation->outcome > MESSAGE_SENT && refusal->code == ERROR_NONE) {
        error_write(refusal, ERROR_FAILED, "%s is refused on a good line: %s", write.name,
                    simulation->reason.message);
    }

    free(write.name);
    free(write.neighbours);
}

void write_check_group(struct simulation *simulation, uint32_t group_id)
{
    const uint32_t succeeded = simulation->succeeded;
    struct error refusal = {0};

    for (size_t i = 0; i < ARRAY_COUNT(PATTERNS); i++) {
        try_pattern(simulation, group_id, &PATTERNS[i], &refusal);
    }

    /* One point may have a good reason, such as an empty slot. A whole group has none. */
    if (refusal.code == ERROR_NONE || !is_checked_strictly(simulation)) {
        return;
    }
    if (simulation->succeeded == succeeded) {
        simulation_fail(simulation, "no write to the group succeeds; %s", refusal.message);
    } else if (simulation->warning.code == ERROR_NONE) {
        simulation->warning = refusal;
    }
}
