#include "engine/loading.h"

#include "base/memory.h"
#include "base/time_zone.h"
#include "engine/bridge.h"
#include "engine/clients/access.h"
#include "engine/clients/server.h"
#include "engine/core/audit.h"
#include "engine/core/audit_file.h"
#include "engine/core/stamps.h"
#include "engine/devices/driver_process.h"
#include "engine/devices/events.h"
#include "engine/devices/health.h"
#include "engine/devices/labels.h"
#include "engine/devices/policy.h"
#include "engine/devices/variables.h"
#include "engine/output/channels.h"
#include "engine/show/show_store.h"
#include "engine/trial.h"
#include "loop/timer.h"

#include <malloc.h>

enum {
    BUILT_IN_DEVICES = 2 /* those of the variables and of the patched channels */
};

struct loading {
    struct engine *engine;
    enum loading_mode mode;
    loading_ended *ended;
    void *subject;
    struct timer *timer;

    /* It owns these until it is committed. The policy, once there is one, owns the file. */
    struct site_file *file;
    struct policy *policy;
    struct access *access;

    struct device_record **records; /* the file's devices, new or kept, then built-in ones */
    size_t record_count;
    struct site *trial; /* each device's `owner_data` is its record */
    struct strings warnings;
};

static void end(struct loading *loading, const struct error *error)
{
    struct engine *engine = loading->engine;

    loading->ended(loading->subject, error == NULL ? loading : NULL, error);
    engine->loading = NULL;

    for (size_t i = 0; i < loading->record_count; i++) {
        if (!loading->records[i]->in_site) {
            records_remove(engine, loading->records[i]);
        }
    }
    driver_processes_end_trial(engine);

    if (loading->policy != NULL) {
        policy_free(loading->policy);
    } else {
        site_file_free(loading->file);
    }
    access_free(loading->access);
    site_free(loading->trial);
    strings_free(&loading->warnings);
    timer_free(loading->timer);
    free(loading->records);
    free(loading);

    /* A large trial would otherwise stay in the heap for the life of the engine. */
    malloc_trim(0);
}

static bool check_admission(struct loading *loading, size_t position, struct error *error)
{
    const struct device_record *record = loading->records[position];
    const struct site_device *section = &loading->file->devices[position];

    if (record->admission == ADMISSION_REJECTED) {
        const struct setting *culprit =
            settings_find(&section->settings, text_or_empty(record->rejected_key));

        error_write(error, ERROR_WRONG, "%s", text_or_empty(record->rejection));
        return site_file_blame(loading->file,
                               culprit != NULL ? culprit->line : section->heading.line, error);
    }

    if (record->admission == ADMISSION_NO_DRIVER && loading->mode == LOADING_NEEDS_PLUGINS) {
        error_write(error, ERROR_WRONG, "%s", driver_process_failure(record));
        return site_file_blame(loading->file, section->plugin.line, error);
    }
    return true;
}

static void add_to_trial(struct loading *loading, struct device_record *record)
{
    const struct device *device = record->device;
    struct device *copy = device_new(device->name, device->plugin_name);

    site_add_device(loading->trial, copy);
    copy->plugin = record->driver != NULL
                       ? driver_process_plugin(record)
                       : site_find_plugin(loading->engine->site, device->plugin_name);
    copy->declared = device->declared;
    copy->owner_data = record;

    for (size_t i = 0; i < device->group_count; i++) {
        device_declare(copy, &device->groups[i]->shape);
    }
}

/* A wrong value costs one point of one scene, which must not keep the site from running. */
static void warn_of_show(struct loading *loading)
{
    struct error error;

    if (!show_store_check_values(loading->engine, loading->trial, &error)) {
        strings_add(&loading->warnings, error.message);
    }
}

static void warn_of_hidden_labels(struct loading *loading)
{
    const struct label_list *labels = &loading->file->labels;
    struct error error;

    for (size_t i = 0; i < labels->count; i++) {
        const struct label_entry *entry = &labels->items[i];

        if (!labels_check_usable(loading->trial, entry->label, entry->point, &error)) {
            site_file_blame(loading->file, entry->line, &error);
            strings_add(&loading->warnings, error.message);
        }
    }
}

static void warn_of_moved_state(struct loading *loading)
{
    const struct policy *present = loading->engine->policy;

    if (present != NULL && !text_equal(present->file->state.text, loading->file->state.text)) {
        strings_add(&loading->warnings, "the new state folder is used from the next start");
    }
}

static bool judge(struct loading *loading, struct error *error)
{
    loading->trial = site_new();
    for (size_t i = 0; i < loading->record_count; i++) {
        if (i < loading->file->device_count && !loading->records[i]->in_site &&
            !check_admission(loading, i, error)) {
            return false;
        }
        add_to_trial(loading, loading->records[i]);
    }

    loading->policy = policy_new(loading->file, loading->trial, error);

    const struct trial trial = {.engine = loading->engine,
                                .mode = loading->mode,
                                .file = loading->file,
                                .policy = loading->policy,
                                .site = loading->trial,
                                .warnings = &loading->warnings};

    if (loading->policy == NULL || !trial_check(&trial, error)) {
        return false;
    }

    loading->access = access_new(loading->file, &loading->warnings);
    warn_of_show(loading);
    warn_of_hidden_labels(loading);
    warn_of_moved_state(loading);
    return true;
}

static void judge_when_ready(void *subject)
{
    struct loading *loading = subject;
    struct error error;

    for (size_t i = 0; i < loading->record_count; i++) {
        if (!loading->records[i]->in_site && loading->records[i]->admission == ADMISSION_WAITING) {
            return;
        }
    }
    end(loading, judge(loading, &error) ? NULL : &error);
}

static struct device_record *keep_or_offer(struct engine *engine, const struct site_device *section)
{
    const struct device *device = site_find_device(engine->site, section->heading.name);
    struct device_record *record = device != NULL ? device_record_of(device) : NULL;

    if (record != NULL && record->driver != NULL && record->admission != ADMISSION_REJECTED &&
        !driver_process_is_being_replaced(record) &&
        text_equal(device->name, section->heading.name) &&
        settings_equal(&record->settings, &section->settings)) {
        return record;
    }
    return records_offer(engine, section->heading.name, section->plugin.text, &section->settings);
}

static bool has_device(const struct site_file *file, const char *name)
{
    for (size_t i = 0; i < file->device_count; i++) {
        if (text_equal_ignoring_case(file->devices[i].heading.name, name)) {
            return true;
        }
    }
    return false;
}

void loading_start(struct engine *engine, struct site_file *file, enum loading_mode mode,
                   loading_ended *ended, void *subject)
{
    struct loading *loading = memory_allocate(1, sizeof *loading);

    loading->engine = engine;
    loading->mode = mode;
    loading->ended = ended;
    loading->subject = subject;
    loading->timer = timer_new(engine->loop, judge_when_ready, loading);
    loading->file = file;
    loading->records =
        memory_allocate(file->device_count + BUILT_IN_DEVICES, sizeof *loading->records);
    loading->record_count = file->device_count;

    for (size_t i = 0; i < file->device_count; i++) {
        loading->records[i] = keep_or_offer(engine, &file->devices[i]);
    }
    if (file->variable_count > 0) {
        loading->records[loading->record_count++] = variables_keep_or_offer(engine, file);
    }
    if (show_of(engine)->patch.plans.count > 0 && !has_device(file, CHANNEL_DEVICE)) {
        loading->records[loading->record_count++] =
            channels_keep_or_offer(engine, &show_of(engine)->patch.plans);
    }

    engine->loading = loading;
    timer_start(loading->timer, 0);
}

/* By a timer, so that no driver is ended while one of its messages is being read. */
static void on_admission(struct engine *engine)
{
    if (engine->loading != NULL) {
        timer_start(engine->loading->timer, 0);
    }
}

const struct listener loading_listener = {.admission = on_admission};

void loading_abandon(struct engine *engine)
{
    struct error error;

    if (engine->loading != NULL) {
        error_write(&error, ERROR_NO_ENGINE, "the engine was stopped");
        end(engine->loading, &error);
    }
}

bool loading_keeps(const struct loading *loading, const struct device *device)
{
    const struct device *copy = site_find_device(loading->trial, device->name);

    return copy != NULL && copy->owner_data == device->owner_data;
}

const struct site *loading_trial(const struct loading *loading)
{
    return loading->trial;
}

const struct strings *loading_warnings(const struct loading *loading)
{
    return &loading->warnings;
}

/* Before any device is removed, since from then on no rule knows its points. */
static void let_buttons_go(const struct loading *loading)
{
    const struct site *site = loading->engine->site;

    for (size_t i = 0; i < site->device_count; i++) {
        if (!loading_keeps(loading, site->devices[i])) {
            site->devices[i]->state = DEVICE_OFFLINE;
            events_end_holds(loading->engine, site->devices[i]);
        }
    }
}

static void remove_devices(const struct loading *loading, struct loading_counts *counts)
{
    struct site *site = loading->engine->site;

    for (size_t i = site->device_count; i-- > 0;) {
        const struct device *device = site->devices[i];

        if (loading_keeps(loading, device)) {
            continue;
        }
        if (!device_is_built_in(device)) {
            const bool is_replaced = site_find_device(loading->trial, device->name) != NULL;

            counts->changed += is_replaced;
            counts->removed += !is_replaced;
        }
        records_remove(loading->engine, device_record_of(device));
    }
}

/* No command can run in here, so none ever meets a point without its guards. */
static void change_policy(struct loading *loading)
{
    struct engine *engine = loading->engine;
    struct site *site = engine->site;

    for (size_t i = 0; i < site->device_count; i++) {
        policy_withdraw(site->devices[i]);
    }

    policy_free(engine->policy);
    engine->policy = loading->policy;
    loading->policy = NULL;
    loading->file = NULL;

    for (size_t i = 0; i < loading->record_count; i++) {
        if (!loading->records[i]->in_site) {
            records_install(engine, loading->records[i]);
        }
    }
    for (size_t i = 0; i < loading->record_count; i++) {
        site->devices[i] = loading->records[i]->device;
        policy_apply(engine, site->devices[i]);
    }
    stamp_part(engine, STAMP_DEVICES);
}

static void change_settings(struct loading *loading)
{
    struct engine *engine = loading->engine;
    const struct policy *policy = engine->policy;
    const struct site_file *file = policy->file;
    char *name = text_format("%s%s", engine->rehearsed != NULL ? "REHEARSAL " : "",
                             text_or_empty(file->name.text));

    text_replace(&engine->site->name, name);
    free(name);

    text_replace(&engine->site->time_zone, file->timezone.text);
    time_zone_use(file->timezone.text);
    named_list_free(&engine->site->pages);
    for (size_t i = 0; i < policy->pages.count; i++) {
        named_list_put(&engine->site->pages, policy->pages.items[i].name,
                       policy->pages.items[i].address);
    }
    stamp_part(engine, STAMP_SITE);

    audit_file_set_limits(audit_file_of(engine->audit), (uint64_t)file->audit.max_size.value,
                          (unsigned)file->audit.keep.value);

    access_free(engine->access);
    engine->access = loading->access;
    loading->access = NULL;
    bridge_configure(engine->bridge, file);
}

struct loading_counts loading_commit(struct loading *loading)
{
    struct engine *engine = loading->engine;
    struct loading_counts counts = {0};

    let_buttons_go(loading);
    remove_devices(loading, &counts);
    driver_processes_end_trial(engine);
    for (size_t i = 0; i < loading->file->device_count; i++) {
        counts.added += !loading->records[i]->in_site;
    }
    counts.added -= counts.changed;

    change_policy(loading);
    change_settings(loading);
    NOTIFY(configured, engine);
    server_apply_access(engine->server);

    for (size_t i = 0; i < loading->record_count; i++) {
        if (loading->records[i]->admission == ADMISSION_NO_DRIVER) {
            health_lose(engine, loading->records[i]->device,
                        driver_process_failure(loading->records[i]));
        }
    }
    return counts;
}

const struct site_file *loading_file(const struct loading *loading)
{
    return loading->file;
}
