#include "engine/output/restore.h"

#include "engine/core/audit.h"
#include "engine/devices/records.h"
#include "engine/output/last_values.h"
#include "engine/output/mixer.h"
#include "engine/output/owed_lines.h"
#include "engine/output/skipped.h"
#include "engine/output/write.h"
#include "loop/timer.h"

#include <stdlib.h>
#include <unistd.h>

#define RESTORE_SOURCE "restore"

enum {
    RESTORE_WAIVERS = WAIVE_CONFIRMATION | WAIVE_WRITE_ONLY_LOCKS,
    POSTPONE_MS = 20,
};

/* Masters and parks may have moved since the last command, so a level behind them is asked for
 * afresh. A locked one is not theirs to move. */
static bool find_difference(struct engine *engine, struct group *group, uint32_t index,
                            double *value)
{
    const struct point *point = &group->points[index];
    const bool is_confirmed = point->known == POINT_CONFIRMED;

    if (point_has(point, POINT_SHAPED) && !point_has(point, POINT_LOCKED)) {
        *value = point->wanted;
        return !is_confirmed || point->value != mixer_preview(engine, group, index, *value);
    }
    return last_values_recall(engine, group, index, value) &&
           (!is_confirmed || point->value != *value ||
            mixer_preview(engine, group, index, *value) != *value);
}

/* A point is not restored while a command, such as an owed one, is on its way to it, or while it is
 * overridden or in a pulse that its device reports. Nor is a released level: a crash can leave the
 * release on the disk beside older last values. */
static bool is_spoken_for(const struct engine *engine, const struct group *group, uint32_t index)
{
    const struct point *point = &group->points[index];

    return point_has(point, POINT_COMMANDED | POINT_FADING | POINT_OVERRIDDEN) ||
           mixer_is_released(group, index) || owed_has_off(engine, group, index) ||
           (point->known == POINT_CONFIRMED && owed_is_pulsed(engine, group, index));
}

static void add_differences(struct engine *engine, struct group *group, struct assignments *wanted)
{
    for (uint32_t index = 0; index < group->count; index++) {
        double value;

        if (!is_spoken_for(engine, group, index) && find_difference(engine, group, index, &value)) {
            assignments_add(wanted, (struct span){group, index, 1}, value);
        }
    }
}

static void restore_device(struct engine *engine, struct device *device)
{
    struct assignments wanted = {0};
    struct assignments allowed = {0};
    struct skipped skipped = {0};

    for (size_t i = 0; i < device->group_count; i++) {
        if (last_values_are_kept(device->groups[i])) {
            add_differences(engine, device->groups[i], &wanted);
        } else {
            last_values_forget(engine, device->groups[i]);
        }
    }

    skipped_sift(&skipped, engine, RESTORE_WAIVERS, &wanted, &allowed);
    if (skipped.reasons.count > 0) {
        audit_note(engine, AUDIT_NOTICE, BOP_LOG_WARNING, "not restored: %s",
                   skipped.reasons.items[0]);
    }
    if (allowed.count > 0) {
        char *line = text_format("restore %s", device->name);
        struct request *request = request_new_internal(engine, NULL, RESTORE_SOURCE, line);

        request->audited = true;
        output_write(request, &(struct write){.values = &allowed, .waivers = RESTORE_WAIVERS});
        request_release(request);
        free(line);
    }

    skipped_free(&skipped);
    assignments_free(&wanted);
    assignments_free(&allowed);
}

/* Lines that fell due while no engine ran go first, or a load would come on only to go off. */
static void restore_waiting(void *subject)
{
    struct engine *engine = subject;

    if (engine->stopping) {
        return;
    }
    if (owed_lines_are_catching_up(engine)) {
        timer_start(engine->restore_timer, POSTPONE_MS);
        return;
    }

    for (size_t i = 0; i < engine->site->device_count; i++) {
        struct device_record *record = device_record_of(engine->site->devices[i]);

        if (record->awaits_restore) {
            record->awaits_restore = false;
            restore_device(engine, record->device);
        }
    }
}

static void on_device_state(struct engine *engine, struct device *device)
{
    device_record_of(device)->awaits_restore = device->state == DEVICE_ONLINE;
    if (device->state == DEVICE_ONLINE) {
        restore_waiting(engine);
    }
}

static void on_open(struct engine *engine)
{
    engine->restore_timer = timer_new(engine->loop, restore_waiting, engine);
}

static void on_close(struct engine *engine)
{
    timer_free(engine->restore_timer);
}

const struct listener restore_listener = {
    .open = on_open,
    .close = on_close,
    .device_state = on_device_state,
};

bool restore_is_author(const struct engine *engine, const struct point *point)
{
    return text_equal(site_author(engine->site, point->author), RESTORE_SOURCE);
}
