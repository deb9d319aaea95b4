/* `reload`, `plugin reload` and `stop`. Each asks first when closing a link could switch a load
 * off, or leave one on. */
#include "engine/commands/handlers.h"
#include "engine/devices/driver_process.h"
#include "engine/devices/policy.h"
#include "engine/loading.h"
#include "engine/output/owed_offs.h"
#include "engine/parts.h"
#include "engine/show/show_store.h"
#include "loop/systemd.h"

enum {
    MAX_DEVICES_NAMED = 5
};

static bool could_drop_loads(const struct device *device)
{
    return device->state == DEVICE_ONLINE && device->plugin != NULL &&
           (device->plugin->declared.flags & BOP_PLUGIN_DROPS_LOADS) != 0;
}

/* `loading` is what will take the site's place, or NULL when every link closes. */
static void warn_of_loads(struct buffer *warning, const struct site *site,
                          const struct loading *loading)
{
    size_t count = 0;

    for (size_t i = 0; i < site->device_count; i++) {
        const struct device *device = site->devices[i];

        if (could_drop_loads(device) && (loading == NULL || !loading_keeps(loading, device)) &&
            count++ < MAX_DEVICES_NAMED) {
            buffer_separate(warning, ", ");
            buffer_append_text(warning, device->name);
        }
    }

    if (count > MAX_DEVICES_NAMED) {
        buffer_print(warning, " and %zu more", count - MAX_DEVICES_NAMED);
    }
    if (count > 0) {
        buffer_print(warning, " may switch %s loads off when the link closes. ",
                     count == 1 ? "its" : "their");
    }
}

static void warn_of_pulse(struct buffer *warning, const struct engine *engine,
                          const struct loading *loading)
{
    for (size_t i = 0; i < engine->site->device_count; i++) {
        const struct device *device = engine->site->devices[i];
        const char *points =
            loading_keeps(loading, device) ? NULL : owed_offs_pulse_on(engine, device);

        if (points != NULL) {
            buffer_print(warning,
                         "%s may stay on, since the link closes before its pulse is over. ",
                         points);
            return;
        }
    }
}

/* A stop ends the pulses first. */
static bool confirm_closing(struct request *request, const struct loading *loading,
                            const char *verb)
{
    struct buffer warning = {0};

    warn_of_loads(&warning, request->engine->site, loading);
    if (loading != NULL) {
        warn_of_pulse(&warning, request->engine, loading);
    }

    const bool is_confirmed =
        warning.length == 0 || request_confirm(request, "%s%s?", buffer_text(&warning), verb);

    buffer_free(&warning);
    return is_confirmed;
}

static void refuse_reload(struct request *request, const struct error *error)
{
    request_refuse(request, error->code, "%s (the site runs on unchanged)", error->message);
}

static void remark_on_new_builds(struct request *request)
{
    struct strings plugins = {0};

    driver_processes_find_outdated(request->engine, &plugins);
    for (size_t i = 0; i < plugins.count; i++) {
        request_remark(request, "a newer file of plugin %s is waiting for `plugin reload %s`",
                       plugins.items[i], plugins.items[i]);
    }
    strings_free(&plugins);
}

/* A driver passes this over unless it has given up on the device, as for a wrong password. */
static void retry_refused_devices(const struct site *site)
{
    for (size_t i = 0; i < site->device_count; i++) {
        const struct device_record *record = device_record_of(site->devices[i]);

        if (site->devices[i]->state == DEVICE_OFFLINE && record->admission == ADMISSION_ACCEPTED) {
            driver_process_send(record, &(struct message){.type = MESSAGE_CONNECT});
        }
    }
}

static void on_tried(void *subject, struct loading *loading, const struct error *error)
{
    struct request *request = subject;

    if (loading == NULL) {
        refuse_reload(request, error);
    } else if (confirm_closing(request, loading, "Reload anyway")) {
        const struct strings *warnings = loading_warnings(loading);
        const struct loading_counts counts = loading_commit(loading);

        request_remark(request, "reloaded; devices: %zu added, %zu changed, %zu removed",
                       counts.added, counts.changed, counts.removed);
        for (size_t i = 0; i < warnings->count; i++) {
            request_remark(request, "%s", warnings->items[i]);
        }
        remark_on_new_builds(request);
        retry_refused_devices(request->engine->site);
    }

    /* Also after a refusal, since the old site runs on. */
    if (!request->engine->stopping) {
        systemd_notify("READY=1");
    }
    request_release(request);
}

static bool check_not_loading(struct request *request)
{
    if (request->engine->loading != NULL) {
        request_refuse(request, ERROR_FAILED, "the site file is being read already; try again");
    }
    return request->engine->loading == NULL;
}

void verb_reload(struct request *request, const struct command *command)
{
    struct engine *engine = request->engine;
    struct error error;

    (void)command;
    if (engine->rehearsed != NULL) {
        request_refuse(request, ERROR_FAILED,
                       "a rehearsal runs on a copy; leave it, and rehearse the new file");
        return;
    }
    if (!check_not_loading(request)) {
        return;
    }

    struct site_file *file = site_file_read(engine->site_path, &error);

    if (file == NULL) {
        refuse_reload(request, &error);
        return;
    }

    show_store_refresh(engine);
    request_hold(request);
    systemd_notify("RELOADING=1");
    loading_start(engine, file, LOADING_NEEDS_PLUGINS, on_tried, request);
}

static void on_plugin_tried(void *subject, struct loading *loading, const struct error *error)
{
    struct request *request = subject;

    if (loading == NULL) {
        refuse_reload(request, error);
    } else if (confirm_closing(request, loading, "Reload anyway")) {
        const size_t count = loading_commit(loading).changed;

        request_remark(request, "reloaded; %zu device%s connecting again", count,
                       count == 1 ? " is" : "s are");
    }
    request_release(request);
}

/* It loads the site file that is in force once more, so edits on the disk wait for `reload`. */
void verb_plugin_reload(struct request *request, const struct command *command)
{
    struct engine *engine = request->engine;
    const struct site_file *in_force = engine->policy->file;
    struct error error;

    if (!check_not_loading(request)) {
        return;
    }

    struct site_file *file =
        site_file_parse(in_force->path, in_force->source.data, in_force->source.length, &error);

    if (file == NULL) {
        refuse_reload(request, &error);
    } else if (!driver_processes_begin_trial(engine, command->name)) {
        request_refuse(request, ERROR_WRONG,
                       "no device of this site uses a plugin \"%s\"; `status` names theirs",
                       command->name);
        site_file_free(file);
    } else {
        request_hold(request);
        loading_start(engine, file, LOADING_NEEDS_PLUGINS, on_plugin_tried, request);
    }
}

void verb_stop(struct request *request, const struct command *command)
{
    (void)command;
    if (confirm_closing(request, NULL, "Stop anyway")) {
        engine_stop(request->engine);
    }
}
