#include "cli/backup/restore_plan.h"

#include "base/file.h"
#include "base/text.h"
#include "cli/backup/backup.h"
#include "cli/backup/state_files.h"
#include "cli/site_plugins.h"
#include "cli/site_secrets.h"
#include "config/backup_layout.h"
#include "config/site_paths.h"
#include "model/field.h"

#include <stdlib.h>
#include <string.h>

struct planning {
    struct restore_plan *plan;
    const char *unpacked;
    const struct site_place *place;
    struct ini_file present; /* the site file that is being replaced; may be empty */
};

/* Frees the text. */
static void remark(struct planning *planning, const struct ini_entry *entry, char *text)
{
    char *line = text_format("%s:%u: %s", planning->place->file, entry->line, text);

    strings_add(&planning->plan->remarks, line);
    free(line);
    free(text);
}

static void add_file(struct restore_plan *plan, const char *source, const char *target)
{
    strings_add(&plan->sources, source);
    strings_add(&plan->targets, target);
}

/* A path elsewhere that exists here is kept, since something else may keep that file up to date. */
static void place_named_file(struct planning *planning, const struct ini_entry *entry)
{
    char *name = backup_name_of(entry);
    char *source = text_format("%s/%s", planning->unpacked, name);
    char *path = site_paths_resolve(planning->place->file, entry->value);
    char *beside = site_paths_resolve(planning->place->file, name);

    if (!file_exists(source) && !file_exists(path)) {
        remark(planning, entry, text_format("%s was not in the backup; put it there", path));
    } else if (file_exists(source) && site_paths_is_inside(entry->value)) {
        add_file(planning->plan, source, path);
    } else if (file_exists(source) && !file_exists(path)) {
        add_file(planning->plan, source, beside);
        ini_lines_set(&planning->plan->site, entry, name);
        remark(planning, entry, text_format("there is no %s here, so it is now %s", path, beside));
    }

    free(beside);
    free(path);
    free(source);
    free(name);
}

/* The entry of the present file from which a backup would make this one, or NULL. */
static const struct ini_entry *find_unmasked(const struct planning *planning,
                                             const struct site *plugins,
                                             const struct ini_walk *masked)
{
    for (struct ini_walk at = {0}; ini_next(&planning->present, &at);) {
        if (!text_equal(at.section->kind, masked->section->kind) ||
            !text_equal(at.section->name, masked->section->name) ||
            !ini_is_key(at.entry, masked->entry->key) ||
            strstr(at.entry->value, FIELD_MASK) != NULL) {
            continue;
        }

        char *value = site_secrets_mask_value(plugins, at.section, at.entry);
        const bool is_same = text_equal(value, masked->entry->value);

        free(value);
        if (is_same) {
            return at.entry;
        }
    }
    return NULL;
}

static void fill_in_secret(struct planning *planning, const struct site *plugins,
                           const struct ini_walk *at)
{
    const struct ini_entry *unmasked = find_unmasked(planning, plugins, at);

    if (unmasked != NULL) {
        ini_lines_set(&planning->plan->site, at->entry, unmasked->value);
    } else {
        remark(planning, at->entry,
               text_format("the backup has no secrets; write this one in place of " FIELD_MASK));
    }
}

static void fit_entries(struct planning *planning)
{
    struct strings missing = {0};
    struct site *plugins = site_plugins_load(&planning->present, &missing);

    for (struct ini_walk at = {0}; ini_next(&planning->plan->site.ini, &at);) {
        if (site_paths_is_file(at.section, at.entry)) {
            place_named_file(planning, at.entry);
        } else if (strstr(at.entry->value, FIELD_MASK) != NULL) {
            fill_in_secret(planning, plugins, &at);
        }

        if (text_equal(at.section->kind, "notify") && ini_is_key(at.entry, "run")) {
            remark(planning, at.entry,
                   text_format("alarms will run this, which is not in the backup: %s",
                               at.entry->value));
        }
    }

    site_free(plugins);
    strings_free(&missing);
}

/* A folder elsewhere is used only if the site file that is being replaced names it too. */
static void choose_state_folder(struct planning *planning)
{
    struct restore_plan *plan = planning->plan;
    const struct ini_entry *wished = site_paths_state(&plan->site.ini);
    const struct ini_entry *present = site_paths_state(&planning->present);

    if (wished == NULL || site_paths_is_inside(wished->value)) {
        plan->state = site_place_state(planning->place, wished);
        return;
    }

    plan->state = site_place_state(planning->place, present);
    if (present == NULL) {
        ini_lines_replace(&plan->site, wished->line, "");
    } else if (!text_equal(present->value, wished->value)) {
        ini_lines_set(&plan->site, wished, present->value);
    } else {
        return;
    }
    remark(planning, wished,
           text_format("the state folder was %s, and is now %s", wished->value, plan->state));
}

static bool place_state(struct planning *planning, struct error *error)
{
    char *folder = text_format("%s/" BACKUP_STATE, planning->unpacked);
    struct strings names = {0};
    const bool is_listed = state_files_list(folder, &names, error);

    choose_state_folder(planning);
    for (size_t i = 0; i < names.count; i++) {
        char *source = text_format("%s/%s", folder, names.items[i]);
        char *target = text_format("%s/%s", planning->plan->state, names.items[i]);

        add_file(planning->plan, source, target);
        free(target);
        free(source);
    }

    strings_free(&names);
    free(folder);
    return is_listed;
}

bool restore_plan_make(struct restore_plan *plan, const char *unpacked,
                       const struct site_place *place, struct error *error)
{
    struct planning planning = {plan, unpacked, place, {0}};
    char *path = text_format("%s/" BACKUP_SITE, unpacked);

    ini_file_read(&planning.present, place->file, NULL);

    const bool is_made = ini_lines_read(&plan->site, path, error) && place_state(&planning, error);

    if (is_made) {
        fit_entries(&planning);
    }
    ini_file_free(&planning.present);
    free(path);
    return is_made;
}

void restore_plan_free(struct restore_plan *plan)
{
    ini_lines_free(&plan->site);
    strings_free(&plan->sources);
    strings_free(&plan->targets);
    strings_free(&plan->remarks);
    free(plan->state);
}
