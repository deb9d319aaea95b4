#include "engine/engine.h"

#include "base/memory.h"
#include "base/paths.h"
#include "engine/bridge.h"
#include "engine/clients/access.h"
#include "engine/clients/feed.h"
#include "engine/clients/server.h"
#include "engine/core/audit.h"
#include "engine/desk/desk.h"
#include "engine/devices/driver_process.h"
#include "engine/devices/locks.h"
#include "engine/devices/orders.h"
#include "engine/devices/policy.h"
#include "engine/loading.h"
#include "engine/output/last_values.h"
#include "engine/output/pulse.h"
#include "loop/timer.h"

enum {
    STOP_CHECK_MS = 20,
    STOP_LIMIT_MS = 5000, /* for the commands that are on their way */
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
    const bool is_busy = pulse_wind_up(engine) || has_orders(engine->site);

    if (is_busy && uv_now(engine->loop) < engine->stop_deadline_ms) {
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
        .feed = feed_new(),
        .records = records_new(),
    };
    engine->audit = audit_new(engine);
}

bool engine_open_state(struct engine *engine, struct error *error)
{
    engine->locks = locks_open(engine, error);
    if (engine->locks == NULL) {
        return false;
    }

    audit_attach(engine->audit, engine->state_path);
    engine->last_values = last_values_open(engine);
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
    engine->stop_deadline_ms = uv_now(engine->loop) + STOP_LIMIT_MS;
    timer_start(engine->stop_timer, engine->policy != NULL ? STOP_CHECK_MS : 0);

    desk_halt(engine->desk);
    locks_halt(engine->locks);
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

    /* What is still timed can no longer be switched off, and this has that logged. */
    pulse_wind_up(engine);
    pulse_free_all(engine);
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
    if (engine->policy != NULL) {
        audit_note(engine, AUDIT_NOTICE, BOP_LOG_INFO, "the engine stopped");
    }

    last_values_close(engine->last_values);
    engine->last_values = NULL;

    /* The desk and the locks may still be saving, and may log how that went. */
    uv_run(engine->loop, UV_RUN_DEFAULT);
    desk_close(engine->desk);
    audit_close(engine->audit);
    uv_run(engine->loop, UV_RUN_DEFAULT);

    locks_close(engine->locks);
    policy_free(engine->policy);
    access_free(engine->access);
    records_free(engine->records);
    feed_free(engine->feed);
    site_free(engine->site);
    free(engine->site_path);
    free(engine->state_path);
    free(engine->program);
}
