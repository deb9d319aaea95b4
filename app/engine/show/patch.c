#include "engine/show/patch.h"

#include "base/memory.h"
#include "base/number.h"
#include "engine/core/alarms.h"
#include "engine/show/show_store.h"
#include "language/command.h"
#include "language/words.h"

#include <string.h>

#define PATCH_ALARM "show:patch"

void patch_free(struct patch *patch)
{
    for (size_t i = 0; i < patch->plans.count; i++) {
        free(patch->plans.items[i].address);
    }
    while (patch->palette_count > 0) {
        patch_remove_palette(patch, &patch->palettes[patch->palette_count - 1]);
    }

    free(patch->plans.items);
    free(patch->palettes);
    profiles_free(&patch->profiles);
    *patch = (struct patch){0};
}

struct patch patch_copy(const struct patch *patch)
{
    struct patch copy = {0};

    for (size_t i = 0; i < patch->profiles.count; i++) {
        *ARRAY_APPEND(copy.profiles.items, copy.profiles.count) =
            profile_share(patch->profiles.items[i]);
    }
    for (size_t i = 0; i < patch->plans.count; i++) {
        const struct channel_plan *plan = &patch->plans.items[i];

        patch_put(&copy, plan->number, plan->profile, plan->mode, plan->address);
    }
    for (size_t i = 0; i < patch->palette_count; i++) {
        patch_put_palette(&copy, patch->palettes[i].name, stored_share(patch->palettes[i].values));
    }
    return copy;
}

bool patch_is_empty(const struct patch *patch)
{
    return patch->profiles.count == 0 && patch->palette_count == 0;
}

/* Of the first channel whose number is not below this one, or the count. */
static size_t position_of(const struct channel_plans *plans, uint32_t number)
{
    size_t low = 0;

    for (size_t high = plans->count; low < high;) {
        const size_t middle = low + (high - low) / 2;

        if (plans->items[middle].number < number) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

const struct channel_plan *patch_find(const struct patch *patch, uint32_t number)
{
    const struct channel_plans *plans = &patch->plans;
    const size_t position = position_of(plans, number);

    return position < plans->count && plans->items[position].number == number
               ? &plans->items[position]
               : NULL;
}

void patch_put(struct patch *patch, uint32_t number, struct profile *profile,
               const struct profile_mode *mode, const char *address)
{
    struct channel_plans *plans = &patch->plans;
    const size_t position = position_of(plans, number);
    const struct channel_plan plan = {number, profile, mode, text_copy(address)};

    if (patch_find(patch, number) != NULL) {
        free(plans->items[position].address);
    } else {
        (void)ARRAY_APPEND(plans->items, plans->count);
        memmove(&plans->items[position + 1], &plans->items[position],
                (plans->count - position - 1) * sizeof *plans->items);
    }
    plans->items[position] = plan;
}

void patch_remove(struct patch *patch, const struct channel_plan *plan)
{
    free(plan->address);
    ARRAY_REMOVE(patch->plans.items, patch->plans.count, (size_t)(plan - patch->plans.items));
}

bool patch_put_profile(struct patch *patch, struct profile *profile, struct error *error)
{
    const struct profile *old = profiles_find(&patch->profiles, profile->name);
    bool fits = true;

    for (size_t i = 0; fits && i < patch->plans.count; i++) {
        struct channel_plan *plan = &patch->plans.items[i];
        const char *mode = plan->mode->name;

        if (plan->profile == old) {
            plan->profile = profile;
            plan->mode = profile_find_mode(profile, mode);
            fits = plan->mode != NULL ||
                   error_set(error, ERROR_WRONG,
                             "channel %u uses mode \"%s\", which the new %s lacks; give it another "
                             "name with --as",
                             plan->number, mode, profile->name);
        }
    }
    profiles_put(&patch->profiles, profile);
    return fits;
}

struct palette *patch_find_palette(const struct patch *patch, const char *name)
{
    for (size_t i = 0; i < patch->palette_count; i++) {
        if (text_equal_ignoring_case(patch->palettes[i].name, name)) {
            return &patch->palettes[i];
        }
    }
    return NULL;
}

void patch_put_palette(struct patch *patch, const char *name, struct stored_values *values)
{
    struct palette *palette = patch_find_palette(patch, name);

    if (palette == NULL) {
        palette = ARRAY_APPEND(patch->palettes, patch->palette_count);
        palette->name = text_copy(name);
    }
    stored_release(palette->values);
    palette->values = values;
}

void patch_remove_palette(struct patch *patch, struct palette *palette)
{
    free(palette->name);
    stored_release(palette->values);
    ARRAY_REMOVE(patch->palettes, patch->palette_count, (size_t)(palette - patch->palettes));
}

void patch_add_names(const struct patch *patch, struct strings *palettes, struct strings *profiles)
{
    for (size_t i = 0; i < patch->palette_count; i++) {
        strings_add(palettes, patch->palettes[i].name);
    }
    for (size_t i = 0; i < patch->profiles.count; i++) {
        strings_add(profiles, patch->profiles.items[i]->name);
    }
    profiles_name_built_in(profiles);
}

/* --- Overlaps --- */

static bool refuse_overlap(const struct channel_plan *plans, const struct span *all, size_t later,
                           struct error *error)
{
    size_t earlier = 0;

    while (span_overlap(all[earlier], all[later]).count == 0) {
        earlier++;
    }

    struct buffer one = {0};
    struct buffer other = {0};

    address_print_span(&one, all[earlier]);
    address_print_span(&other, all[later]);
    error_write(error, ERROR_WRONG, "channel %u at %s would overlap channel %u at %s",
                plans[later].number, other.data, plans[earlier].number, one.data);
    buffer_free(&other);
    buffer_free(&one);
    return false;
}

bool patch_check(const struct patch *patch, const struct site *site, struct error *error)
{
    const struct channel_plan *plans = patch->plans.items;
    struct span *all = memory_allocate(patch->plans.count, sizeof *all);
    struct selection taken = {0};
    size_t part_count = 0;
    bool is_sound = true;

    for (size_t i = 0; is_sound && i < patch->plans.count; i++) {
        part_count += plans[i].mode->part_count;
        if (!address_resolve_one(site, plans[i].address, &all[i], NULL)) {
            continue;
        }

        is_sound = channels_locate(site, &plans[i], &all[i], error);
        for (uint32_t index = all[i].first; is_sound && index < span_end(all[i]); index++) {
            is_sound =
                !selection_has(&taken, all[i].group, index) || refuse_overlap(plans, all, i, error);
        }
        if (is_sound) {
            selection_append(&taken, all[i]);
        }
    }

    selection_free(&taken);
    free(all);
    return is_sound && (part_count <= BOP_MAX_POINTS ||
                        error_set(error, ERROR_WRONG, "a patch can have %d attributes at most",
                                  BOP_MAX_POINTS));
}

/* --- In the show's file --- */

static bool read_channel(struct patch *patch, const struct ini_entry *entry, struct error *error)
{
    struct strings words = {0};
    int64_t number = 0;
    const bool has_form = number_parse_integer(entry->key, &number) && number >= 1 &&
                          number <= CHANNEL_MAX_NUMBER &&
                          patch_find(patch, (uint32_t)number) == NULL &&
                          words_split(entry->wording, &words, NULL) && words.count == 3;
    struct profile *profile = has_form ? profiles_find(&patch->profiles, words.items[1]) : NULL;
    const struct profile_mode *mode =
        profile != NULL ? profile_find_mode(profile, words.items[2]) : NULL;

    if (mode != NULL) {
        patch_put(patch, (uint32_t)number, profile, mode, words.items[0]);
    } else {
        error_write(error, ERROR_WRONG,
                    has_form ? "no [profile] above this line has that name and mode"
                             : "write each channel once, as NUMBER = ADDRESS PROFILE MODE");
    }
    strings_free(&words);
    return mode != NULL;
}

bool patch_read(struct patch *patch, struct text_pool *pool, const struct ini_file *file,
                const struct ini_section *section, struct error *error)
{
    if (text_equal(section->kind, "profile")) {
        struct profile *profile = profile_read(file, section, error);

        return profile != NULL &&
               (patch_put_profile(patch, profile, error) || ini_blame(file, section->line, error));
    }

    if (text_equal(section->kind, "palette")) {
        patch_put_palette(patch, section->name, stored_read(pool, section));
        return command_check_name(section->name, error) || ini_blame(file, section->line, error);
    }

    for (size_t i = 0; i < section->entry_count; i++) {
        if (!read_channel(patch, &section->entries[i], error)) {
            return ini_blame(file, section->entries[i].line, error);
        }
    }
    return true;
}

void patch_write(struct buffer *out, const struct patch *patch)
{
    struct buffer line = {0};

    for (size_t i = 0; i < patch->profiles.count; i++) {
        profile_write(out, patch->profiles.items[i]);
    }

    if (patch->plans.count > 0) {
        ini_write_section(out, "patch", NULL);
    }
    for (size_t i = 0; i < patch->plans.count; i++) {
        const struct channel_plan *plan = &patch->plans.items[i];

        buffer_truncate(&line, 0);
        words_append(&line, plan->address);
        words_append(&line, plan->profile->name);
        words_append(&line, plan->mode->name);
        ini_write_entry(out, number_format(plan->number).text, buffer_text(&line));
    }

    for (size_t i = 0; i < patch->palette_count; i++) {
        ini_write_section(out, "palette", patch->palettes[i].name);
        stored_write(out, patch->palettes[i].values);
    }
    buffer_free(&line);
}

/* --- In the engine --- */

/* The site file, or someone's edit of the show, may have broken what a command once checked. */
void patch_install(struct engine *engine, struct request *request)
{
    const struct patch *patch = &show_of(engine)->patch;
    const uint64_t edition = engine->channels->edition;
    struct error error;

    if (patch->plans.count > 0 && channel_device(engine->site) == NULL &&
        site_find_device(engine->site, CHANNEL_DEVICE) != NULL) {
        alarms_raise(engine, PATCH_ALARM,
                     "the patch needs the name \"" CHANNEL_DEVICE
                     "\"; rename that device in the site file");
        return;
    }

    /* A show that cannot be read says nothing of where the lamps are. */
    if (patch->plans.count == 0 && show_store_fault(engine) != NULL) {
        return;
    }

    channels_install(engine, &patch->plans, request);
    if (edition == engine->channels->edition) {
        return;
    }
    if (patch_check(patch, engine->site, &error)) {
        alarms_clear(engine, PATCH_ALARM);
    } else {
        alarms_raise(engine, PATCH_ALARM, "%s", error.message);
    }
}

static void put_in_force(struct engine *engine)
{
    patch_install(engine, NULL);
}

const struct listener patch_listener = {.configured = put_in_force, .show_changed = put_in_force};
