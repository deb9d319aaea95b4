#include "engine/devices/locks.h"

#include "base/memory.h"
#include "engine/core/state_file.h"
#include "engine/core/state_json.h"
#include "engine/devices/policy.h"
#include "model/address.h"
#include "model/json.h"

#include <string.h>
#include <unistd.h>

#define FILE_KEY "locks"

/* Points of one device. Those of a device that is missing stay locked for its return. */
struct lock {
    char *device;
    char *points;
    char *reason; /* NULL lifts what an earlier entry has locked */
};

struct locks {
    struct engine *engine;
    struct state_file *file;
    struct lock *items;
    size_t count;
};

static void add_lock(struct locks *locks, const char *points, const char *reason)
{
    *ARRAY_APPEND(locks->items, locks->count) = (struct lock){
        .device = text_copy_part(points, strcspn(points, ".")),
        .points = text_copy(points),
        .reason = text_copy(reason),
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

        json_array_append_new(
            entries, json_pack("{s:o, s:o*, s:o*}", "points", json_text(lock->points), "reason",
                               json_text(lock->reason), "lifted", json_mark(lock->reason == NULL)));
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
                 json_get_boolean(entry, "lifted") ? NULL : reason);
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
    read_entries(locks, entries);

    json_decref(entries);
    free(path);
    return locks;
}

static void on_stopping(struct engine *engine)
{
    state_file_halt(engine->locks->file);
}

static void on_close(struct engine *engine)
{
    struct locks *locks = engine->locks;

    while (locks->count > 0) {
        remove_lock(locks, locks->count - 1);
    }
    free(locks->items);
    state_file_free(locks->file);
    free(locks);
}

const struct listener locks_listener = {.stopping = on_stopping, .close = on_close};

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

static void set_on_device(struct locks *locks, const struct selection *points, const char *reason)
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

        add_lock(locks, address, reason);
        free(address);
    }

    policy_withdraw(device);
    policy_apply(locks->engine, device);
}

void locks_set(struct request *request, const struct selection *points, const char *reason)
{
    struct locks *locks = request->engine->locks;
    struct selection on_device = {0};

    for (size_t i = 0; i < points->span_count; i++) {
        const struct device *device = points->spans[i].group->device;

        selection_append(&on_device, points->spans[i]);
        if (i + 1 == points->span_count || points->spans[i + 1].group->device != device) {
            set_on_device(locks, &on_device, reason);
            selection_free(&on_device);
        }
    }
    state_file_save(locks->file, request);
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
