#include "engine/trial.h"

#include "engine/accepted.h"
#include "engine/automation/automation.h"
#include "engine/commands/scenes.h"
#include "engine/devices/labels.h"
#include "engine/devices/policy.h"
#include "engine/mqtt_settings.h"
#include "engine/notify/notify.h"
#include "engine/osc_bridge.h"
#include "engine/output/merges.h"
#include "engine/show/show_store.h"

/* Rules may use any label, and not only the file's. */
static void label_device(const struct trial *trial, struct device *copy)
{
    const struct device *device = device_record_of(copy)->device;

    for (size_t i = 0; i < copy->group_count; i++) {
        for (uint32_t index = 0; index < copy->groups[i]->count; index++) {
            const char *label =
                labels_choose(trial->engine, trial->policy, device->groups[i], index);

            if (label != NULL) {
                text_replace(&point_details(&copy->groups[i]->points[index])->label, label);
            }
        }
    }
    site_index_labels(trial->site);
}

static void give_labels(const struct trial *trial)
{
    for (size_t i = 0; i < trial->site->device_count; i++) {
        label_device(trial, trial->site->devices[i]);
    }
}

/* Gives the trial site the groups and labels of the show. */
static void give_names(const struct trial *trial)
{
    show_store_name_groups(trial->engine, trial->file, trial->site);
    give_labels(trial);
}

/* Whether the engine is starting on the file that was last in force. Only the show can then have
 * taken away a name that the file uses. */
static bool is_restart(const struct trial *trial)
{
    return trial->mode == LOADING_WITHOUT_PLUGINS && accepted_is_unchanged(trial->engine);
}

static bool check_automation(const struct trial *trial, struct error *error)
{
    const struct engine *engine = trial->engine;
    const struct site_file *file = trial->file;

    if (!automation_is_used(file)) {
        return true;
    }

    show_store_name_groups(engine, file, trial->site);
    site_index_labels(trial->site);
    scenes_warn_of_missing(show_of(engine), file, trial->warnings);

    const bool is_sound_by_itself = automation_check(file, trial->site, NULL, error);

    give_labels(trial);
    if (automation_check(file, trial->site, trial->warnings, error)) {
        return true;
    }

    if (is_sound_by_itself) {
        error_append(error, " (a label that was stored since has taken its place)");
    } else if (is_restart(trial)) {
        error_append(error, " (the show has changed since this file was last in force)");
    } else {
        return false;
    }

    strings_add(trial->warnings, error->message);
    return true;
}

/* If a filter has lost a name, the bridge holds back whatever the filter could have meant. */
static bool check_mqtt(const struct trial *trial, struct error *error)
{
    const struct site_file *file = trial->file;

    if (file->mqtt.line == 0) {
        return true;
    }
    if (!mqtt_settings_check(file, error)) {
        return false;
    }

    give_names(trial);

    const bool are_filters_sound = mqtt_settings_check_filters(file, trial->site, error);

    if (trial->mode == LOADING_NEEDS_PLUGINS) {
        return are_filters_sound && mqtt_settings_check_machine(file, error);
    }
    if (!are_filters_sound) {
        strings_add(trial->warnings, error->message);
    }
    return true;
}

static bool check_merges(const struct trial *trial, struct error *error)
{
    if (trial->file->merge_count == 0) {
        return true;
    }

    give_names(trial);
    if (merges_check(trial->file, trial->site, error)) {
        return true;
    }

    if (!is_restart(trial)) {
        return false;
    }
    strings_add(trial->warnings, error->message);
    return true;
}

/* A line of [osc] that has lost a name is refused when its message comes. */
static bool check_osc(const struct trial *trial, struct error *error)
{
    const struct site_file *file = trial->file;

    if (file->osc.line == 0) {
        return true;
    }

    give_names(trial);

    const bool are_lines_sound = osc_bridge_check_lines(file, trial->site, error);

    if (trial->mode == LOADING_NEEDS_PLUGINS) {
        return are_lines_sound && osc_bridge_check_machine(file, error);
    }
    if (!are_lines_sound) {
        strings_add(trial->warnings, error->message);
    }
    return true;
}

bool trial_check(const struct trial *trial, struct error *error)
{
    return check_automation(trial, error) && check_merges(trial, error) &&
           check_mqtt(trial, error) && check_osc(trial, error) &&
           notify_check(trial->file, trial->warnings, error);
}
