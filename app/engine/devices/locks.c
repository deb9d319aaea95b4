#include "engine/devices/locks.h"

#include "base/clock.h"
#include "base/memory.h"
#include "engine/core/audit.h"
#include "engine/core/state_file.h"
#include "engine/core/state_json.h"
#include "engine/devices/policy.h"
#include "loop/timer.h"
#include "model/address.h"
#include "model/json.h"

#include <string.h>
#include <unistd.h>

#define FILE_KEY "locks"

/* Points of one device. Those of a device that is missing stay locked for its return. */
struct lock {
    char *device;
    char *points;
    char *reason;    /* NULL lifts what an earlier entry has locked */
    int64_t ends_ms; /* on the wall clock; 0 when it has no end */
};

struct locks {
    struct engine *engine;
    struct state_file *file;
    struct timer *timer;
    struct lock *items;
    size_t count;
};

static void add_lock(struct locks *locks, const char *points, const char *reason, int64_t ends_ms)
{
    *ARRAY_APPEND(locks->items, locks->count) = (struct lock){
        .device = text_copy_part(points, strcspn(points, ".")),
        .points = text_copy(points),
        .reason = text_copy(reason),
        .ends_ms = ends_ms,
    };
}

static void remove_lock(struct locks *locks, size_t position)
{
    free(locks->items[position].device);
    free(locks->items[position].points);
    free(locks->items[position].reason);
    ARRAY_REMOVE(locks->items, locks->count, position);
}

static bool render(const void *subject, struct buffer *content, struct error *error)
{
    const struct locks *locks = subject;
    json_t *entries = json_array();

    (void)error;
    for (size_t i = 0; i < locks->count; i++) {
        const struct lock *lock = &locks->items[i];

        json_array_append_new(entries,
                              json_pack("{s:o, s:o*, s:o*, s:o*}", "points",
                                        json_text(lock->points), "reason", json_text(lock->reason),
                                        "lifted", json_mark(lock->reason == NULL), "until",
                                        lock->ends_ms != 0 ? json_integer(lock->ends_ms) : NULL));
    }

    state_json_render(content, FILE_KEY, entries);
    return true;
}

static void tell_failure(struct request *request, const struct error *error)
{
    request_refuse(request, ERROR_FAILED, "this holds, but would not survive a restart: %s",
                   error->message);
}

static void read_entries(struct locks *locks, const json_t *entries)
{
    for (size_t i = 0; i < json_array_size(entries); i++) {
        const json_t *entry = json_array_get(entries, i);
        const char *reason = text_or_empty(json_get_text(entry, "reason"));

        add_lock(locks, text_or_empty(json_get_text(entry, "points")),
                 json_get_boolean(entry, "lifted") ? NULL : reason,
                 json_get_integer(entry, "until"));
    }
}

static void schedule_ends(struct engine *engine)
{
    const struct locks *locks = engine->locks;
    int64_t soonest_ms = INT64_MAX;

    for (size_t i = 0; i < locks->count; i++) {
        if (locks->items[i].ends_ms != 0 && locks->items[i].ends_ms < soonest_ms) {
            soonest_ms = locks->items[i].ends_ms;
        }
    }
    if (soonest_ms != INT64_MAX && !engine->stopping) {
        timer_start(locks->timer,
                    soonest_ms > clock_wall_ms() ? (uint64_t)(soonest_ms - clock_wall_ms()) : 0);
    }
}

static void end_locks(void *subject)
{
    struct locks *locks = subject;
    struct engine *engine = locks->engine;

    for (size_t i = locks->count; i-- > 0;) {
        if (locks->items[i].ends_ms == 0 || locks->items[i].ends_ms > clock_wall_ms()) {
            continue;
        }

        struct device *device = site_find_device(engine->site, locks->items[i].device);

        audit_note(engine, AUDIT_NOTICE, BOP_LOG_INFO, "the lock on %s has ended",
                   locks->items[i].points);
        remove_lock(locks, i);
        if (device != NULL) {
            policy_withdraw(device);
            policy_apply(engine, device);
        }
        state_file_save(locks->file, NULL);
    }
    schedule_ends(engine);
}

static void on_clock_set(struct engine *engine, int64_t shift_ms)
{
    for (size_t i = 0; i < engine->locks->count; i++) {
        if (engine->locks->items[i].ends_ms != 0) {
            engine->locks->items[i].ends_ms += shift_ms;
            state_file_save(engine->locks->file, NULL);
        }
    }
}

struct locks *locks_open(struct engine *engine, struct error *error)
{
    char *path = text_format("%s/locks.json", engine->state_path);
    json_t *entries = state_json_read(path, FILE_KEY, NULL, error);

    if (entries == NULL) {
        error_append(error, "; restore it, or remove it to start with no locks");
        free(path);
        return NULL;
    }

    struct locks *locks = memory_allocate(1, sizeof *locks);
    const struct state_file_owner owner = {
        .render = render,

        .tell_failure = tell_failure,
        .alarm = "locks:file",
        .content = "a lock or unlock",
        .subject = locks,
    };

    locks->engine = engine;
    locks->file = state_file_new(engine, "locks.json", &owner);
    locks->timer = timer_new(engine->loop, end_locks, locks);
    read_entries(locks, entries);

    json_decref(entries);
    free(path);
    return locks;
}

static void on_stopping(struct engine *engine)
{
    timer_stop(engine->locks->timer);
    state_file_halt(engine->locks->file);
}

static void on_close(struct engine *engine)
{
    struct locks *locks = engine->locks;

    while (locks->count > 0) {
        remove_lock(locks, locks->count - 1);
    }
    free(locks->items);
    timer_free(locks->timer);
    state_file_free(locks->file);
    free(locks);
}

const struct listener locks_listener = {
    .configured = schedule_ends,
    .stopping = on_stopping,
    .close = on_close,
    .clock_set = on_clock_set,
};

/* Takes these points out of one lock. False when it has to keep some: its address cannot be written
 * anew while other points of it are away. */
static bool shorten(const struct site *site, struct lock *lock, const struct selection *taken)
{
    struct selection points = {0};
    const bool is_whole = address_resolve_present(site, lock->points, &points);
    const size_t count = selection_count(&points);

    selection_remove_all(&points, taken);

    const bool had_some = selection_count(&points) != count;

    if (had_some && is_whole) {
        free(lock->points);
        lock->points = address_of_selection(&points);
    }

    selection_free(&points);
    return is_whole || !had_some;
}

static void set_on_device(struct locks *locks, const struct selection *points, const char *reason,
                          int64_t ends_ms)
{
    struct device *device = points->spans[0].group->device;
    bool needs_entry = reason != NULL;

    for (size_t i = locks->count; i-- > 0;) {
        struct lock *lock = &locks->items[i];

        if (text_equal_ignoring_case(lock->device, device->name) &&
            !shorten(locks->engine->site, lock, points)) {
            needs_entry = true;
        }
        if (lock->points[0] == '\0') {
            remove_lock(locks, i);
        }
    }

    if (needs_entry) {
        char *address = address_of_selection(points);

        add_lock(locks, address, reason, ends_ms);
        free(address);
    }

    policy_withdraw(device);
    policy_apply(locks->engine, device);
}

void locks_set(struct request *request, const struct selection *points, const char *reason,
               double seconds)
{
    struct locks *locks = request->engine->locks;
    const int64_t ends_ms =
        seconds > 0 ? clock_wall_ms() + (int64_t)timer_ms_of_seconds(seconds) : 0;
    struct selection on_device = {0};

    for (size_t i = 0; i < points->span_count; i++) {
        const struct device *device = points->spans[i].group->device;

        selection_append(&on_device, points->spans[i]);
        if (i + 1 == points->span_count || points->spans[i + 1].group->device != device) {
            set_on_device(locks, &on_device, reason, ends_ms);
            selection_free(&on_device);
        }
    }
    state_file_save(locks->file, request);
    schedule_ends(request->engine);
}

static bool covers(const struct site *site, const char *address, struct span point)
{
    struct selection points = {0};

    address_resolve_present(site, address, &points);

    const bool has_point = selection_has(&points, point.group, point.first);

    selection_free(&points);
    return has_point;
}

int64_t locks_end_of(const struct engine *engine, struct span point)
{
    const struct mentions *mentions = policy_mentions(engine->policy, point.group->device);

    for (size_t i = 0; i < mentions->count; i++) {
        const struct mention *mention = &mentions->items[i];

        if (mention->kind == MENTION_POINTS &&
            engine->policy->file->points[mention->position].lock.text != NULL &&
            covers(engine->site, mention->term, point)) {
            return 0;
        }
    }

    for (size_t i = engine->locks->count; i-- > 0;) {
        if (covers(engine->site, engine->locks->items[i].points, point)) {
            return engine->locks->items[i].ends_ms;
        }
    }
    return 0;
}

void locks_apply(const struct engine *engine, const struct device *device)
{
    for (size_t i = 0; i < engine->locks->count; i++) {
        const struct lock *lock = &engine->locks->items[i];
        struct selection points = {0};

        if (text_equal_ignoring_case(lock->device, device->name)) {
            address_resolve_present(engine->site, lock->points, &points);
        }
        for (struct walk at = {0}; selection_next(&points, &at);) {
            locks_mark(at.point, lock->reason);
        }
        selection_free(&points);
    }
}

void locks_mark(struct point *point, const char *reason)
{
    point_set_flag(point, POINT_LOCKED, reason != NULL);
    if (reason != NULL || point->details != NULL) {
        text_replace(&point_details(point)->lock_reason, reason);
    }
}
