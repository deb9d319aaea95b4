#include "engine/parts.h"

#include "base/clock.h"
#include "base/file.h"
#include "base/memory.h"
#include "base/paths.h"
#include "base/time_zone.h"
#include "engine/accepted.h"
#include "engine/automation/automation.h"
#include "engine/automation/own_alarms.h"
#include "engine/bridge.h"
#include "engine/clients/access.h"
#include "engine/clients/server.h"
#include "engine/clients/topics.h"
#include "engine/commands/handlers.h"
#include "engine/commands/log_query.h"
#include "engine/commands/try_output.h"
#include "engine/commands/watch.h"
#include "engine/core/acknowledgements.h"
#include "engine/core/audit.h"
#include "engine/core/desk_file.h"
#include "engine/core/stamps.h"
#include "engine/devices/debounce.h"
#include "engine/devices/driver_process.h"
#include "engine/devices/locks.h"
#include "engine/devices/orders.h"
#include "engine/devices/policy.h"
#include "engine/devices/variables.h"
#include "engine/history/history.h"
#include "engine/loading.h"
#include "engine/notify/notify.h"
#include "engine/output/channels.h"
#include "engine/output/dead_time.h"
#include "engine/output/effects.h"
#include "engine/output/evidence.h"
#include "engine/output/fader.h"
#include "engine/output/last_values.h"
#include "engine/output/looks.h"
#include "engine/output/merges.h"
#include "engine/output/overlays.h"
#include "engine/output/overrides.h"
#include "engine/output/owed_lines.h"
#include "engine/output/owed_offs.h"
#include "engine/output/restore.h"
#include "engine/output/saved_levels.h"
#include "engine/output/undo.h"
#include "engine/show/palettes.h"
#include "engine/show/patch.h"
#include "engine/show/playback_state.h"
#include "engine/show/show_store.h"
#include "engine/show/submasters.h"
#include "loop/timer.h"

#include <sys/stat.h>
#include <unistd.h>

#define SCRATCH_FOLDER ".verify-scratch"

enum {
    STOP_CHECK_MS = 20,
    STOP_LIMIT_MS = 5000, /* for the commands that are on their way */
};

/* Each notice goes to these in this order, which is that of the layers. So wanted values are up to
 * date before anything acts on a report, and what is owed goes out before what is restored. Watches
 * come early, so that a cause is shown before its effects. */
static const struct listener *const listeners[] = {
    &acknowledgements_listener,
    &notify_listener,
    &desk_file_listener,
    &locks_listener,
    &mixer_listener,
    &watch_listener,
    &history_listener,
    &fader_listener,
    &saved_levels_listener,
    &looks_listener,
    &evidence_listener,
    &dead_time_listener,
    &owed_listener,
    &owed_offs_listener,
    &owed_lines_listener,
    &overrides_listener,
    &channels_listener,
    &last_values_listener,
    &restore_listener,
    &overlays_listener,
    &effects_listener,
    &undo_listener,
    &try_output_listener,
    &show_store_listener,
    &patch_listener,
    &palettes_listener,
    &playback_listener,
    &submasters_listener,
    &debounce_listener,
    &variables_listener,
    &merges_listener,
    &own_alarms_listener,
    &automation_listener,
    &log_query_listener,
    &feed_listener,
    &topics_listener,
    &loading_listener,
    &accepted_listener,
    NULL,
};

/* While a site file is only being checked. */
static const struct listener *const check_listeners[] = {&loading_listener, NULL};

static verb_handler *const handlers[VERB_COUNT] = {
#define VERB(id, handler, ...) [VERB_##id] = verb_##handler,
#include "language/verbs.inc"
#undef VERB
};

static bool has_orders(const struct site *site)
{
    for (size_t i = 0; i < site->device_count; i++) {
        if (device_record_of(site->devices[i])->orders.count > 0) {
            return true;
        }
    }
    return false;
}

static void check_stop(void *subject)
{
    struct engine *engine = subject;

    if (has_orders(engine->site) && clock_steady_ms() < engine->stop_deadline_ms) {
        timer_start(engine->stop_timer, STOP_CHECK_MS);
    } else {
        uv_stop(engine->loop);
    }
}

void engine_open(struct engine *engine, uv_loop_t *loop, char *site_path)
{
    *engine = (struct engine){
        .loop = loop,
        .site = site_new(),
        .site_path = site_path,
        .program = paths_executable(),
        .stop_timer = timer_new(loop, check_stop, engine),
        .listeners = check_listeners,
        .handlers = handlers,
        .started_ms = clock_steady_ms(),
        .stamps = memory_copy(&(struct stamps){1, 1, {1, 1, 1, 1}}, sizeof(struct stamps)),
        .records = records_new(),
    };
    engine->audit = audit_new(engine);

    /* Drivers inherit it. It is set before any other thread runs. */
    setenv(DRIVER_MESSAGE_VERSION_VARIABLE, DRIVER_MESSAGE_VERSION, 1);
}

static void remove_scratch_folder(const struct engine *engine)
{
    char *path = text_format("%s/" SCRATCH_FOLDER, engine->state_path);

    file_remove_folder(path);
    free(path);
}

/* With an empty folder of their own, the parts have nothing to restore or deliver, and what the
 * site's engine has saved stays as it is. Locks, labels and the audit log are still the site's. */
static bool open_parts_afresh(struct engine *engine, struct error *error)
{
    char *state_path = engine->state_path;

    remove_scratch_folder(engine);
    engine->state_path = text_format("%s/" SCRATCH_FOLDER, state_path);

    const bool is_made = file_make_folder(engine->state_path, S_IRWXU, error);

    NOTIFY(open, engine);
    free(engine->state_path);
    engine->state_path = state_path;
    return is_made;
}

bool engine_open_state(struct engine *engine, struct error *error)
{
    engine->locks = locks_open(engine, error);
    if (engine->locks == NULL) {
        return false;
    }

    audit_attach(engine->audit, engine->state_path);
    show_store_open(engine);
    engine->listeners = listeners;
    if (engine->only_device != NULL) {
        return open_parts_afresh(engine, error);
    }

    NOTIFY(open, engine);
    return true;
}

static void cancel_tasks(struct engine *engine)
{
    struct request *request = list_first(&engine->requests);

    /* Ending one request can end others, so each search starts afresh. */
    while (request != NULL) {
        if (request->task.cancel != NULL) {
            request_cancel_task(request);
            request = list_first(&engine->requests);
        } else {
            request = list_next(&request->in_engine);
        }
    }
}

void engine_stop(struct engine *engine)
{
    if (engine->stopping) {
        return;
    }

    engine->stopping = true;
    engine->stop_deadline_ms = clock_steady_ms() + STOP_LIMIT_MS;
    timer_start(engine->stop_timer, engine->policy != NULL ? STOP_CHECK_MS : 0);

    audit_stop_folding(engine->audit);
    NOTIFY(stopping, engine);
    cancel_tasks(engine);
}

static void close_links(struct engine *engine)
{
    const struct site *site = engine->site;

    for (size_t i = 0; i < site->device_count; i++) {
        site->devices[i]->state = DEVICE_OFFLINE;
    }
    for (size_t i = 0; i < site->device_count; i++) {
        orders_abandon(engine, device_record_of(site->devices[i]), "the engine stopped");
    }

    driver_processes_quit(engine);
}

void engine_close(struct engine *engine)
{
    engine_stop(engine);
    timer_free(engine->stop_timer);
    loading_abandon(engine);
    bridge_close(engine->bridge);
    close_links(engine);
    server_close(engine->server);

    while (engine->background_count > 0) {
        uv_run(engine->loop, UV_RUN_ONCE);
    }
    NOTIFY(stopped, engine);
    if (engine->policy != NULL) {
        audit_note(engine, AUDIT_NOTICE, BOP_LOG_INFO, "the engine stopped");
    }

    /* Files may still be being saved, and how that went may be logged. */
    uv_run(engine->loop, UV_RUN_DEFAULT);
    NOTIFY(close, engine);
    show_store_close(engine);
    audit_close(engine->audit);
    uv_run(engine->loop, UV_RUN_DEFAULT);

    if (engine->only_device != NULL && engine->listeners == listeners) {
        remove_scratch_folder(engine);
    }

    time_zone_use(NULL);
    policy_free(engine->policy);
    access_free(engine->access);
    records_free(engine->records);
    free(engine->stamps);
    site_free(engine->site);
    free(engine->site_path);
    free(engine->state_path);
    free(engine->program);
}
