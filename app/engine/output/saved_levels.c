#include "engine/output/saved_levels.h"

#include "base/memory.h"
#include "base/number.h"
#include "engine/core/desk_file.h"
#include "engine/devices/device_stamps.h"
#include "engine/devices/terms.h"
#include "engine/output/mixer.h"
#include "model/address.h"
#include "model/channel.h"
#include "model/setup.h"
#include "model/value.h"

#include <unistd.h>

enum level_kind {
    LEVEL_BEHIND,
    LEVEL_PARKED,
    LEVEL_RELEASED,
    LEVEL_KIND_COUNT
};

static const struct {
    const char *section;
    enum point_flag flag;
} kinds[LEVEL_KIND_COUNT] = {
    [LEVEL_BEHIND] = {"behind", POINT_SHAPED},
    [LEVEL_PARKED] = {"parked", POINT_PARKED},
    [LEVEL_RELEASED] = {"released", 0},
};

/* Addresses and their levels, as in the file, for points that do not exist now. */
struct saved_levels {
    struct settings waiting[LEVEL_KIND_COUNT];
};

static bool has_level(enum level_kind kind, const struct group *group, uint32_t index)
{
    return kind == LEVEL_RELEASED ? mixer_is_released(group, index)
                                  : point_has(&group->points[index], kinds[kind].flag);
}

static double level_of(enum level_kind kind, const struct group *group, uint32_t index)
{
    if (kind == LEVEL_BEHIND) {
        return group->points[index].behind;
    }

    const struct level_settings *settings = mixer_settings_of(group, index);

    return kind == LEVEL_PARKED ? mix_fine_value(settings->park) : settings->released;
}

/* An entry for each run of equal levels. It stays within a row, so that a row that is added to the
 * device never widens it. */
static void add_group(struct settings *entries, enum level_kind kind, struct group *group)
{
    struct buffer address = {0};

    for (struct span run = {group, 0, 1}; run.first < group->count; run.first += run.count) {
        run.count = 1;
        if (!has_level(kind, group, run.first)) {
            continue;
        }

        const uint32_t row_end = group_row_end(group, run.first);
        const double level = level_of(kind, group, run.first);

        while (span_end(run) < row_end && has_level(kind, group, span_end(run)) &&
               level_of(kind, group, span_end(run)) == level) {
            run.count++;
        }
        buffer_truncate(&address, 0);
        address_print_span(&address, run);
        settings_add(entries, buffer_text(&address), value_format(&group->shape, level).text, 0);
    }
    buffer_free(&address);
}

static void add_device(struct settings *entries, enum level_kind kind, const struct device *device)
{
    for (size_t i = 0; i < device->group_count; i++) {
        if (group_is_level_output(device->groups[i]) &&
            (kind == LEVEL_PARKED || !channel_is_group(device->groups[i]))) {
            add_group(entries, kind, device->groups[i]);
        }
    }
}

static void on_layout_changing(struct engine *engine, const struct device *device)
{
    for (enum level_kind kind = 0; kind < LEVEL_KIND_COUNT; kind++) {
        add_device(&engine->saved_levels->waiting[kind], kind, device);
    }
}

static void give(enum level_kind kind, const struct walk *at, double level)
{
    point_set_flag(at->point, kinds[kind].flag, true);
    if (kind == LEVEL_BEHIND) {
        /* An override keeps the wanted level in the journal, which is newer than this file. */
        at->point->wanted = point_has(at->point, POINT_OVERRIDDEN) ? at->point->wanted : level;
        at->point->behind = (uint8_t)at->point->wanted;
    } else if (kind == LEVEL_PARKED) {
        mixer_settings_of(at->group, at->index)->park = mix_of_value(level);
    } else {
        mixer_settings_of(at->group, at->index)->is_released = true;
        mixer_settings_of(at->group, at->index)->released = (uint8_t)level;
    }
}

/* An entry waits only while none of its points exists, so that it is never given twice. */
static bool give_entry(struct engine *engine, enum level_kind kind, const struct setting *entry)
{
    struct selection points = {0};
    double level = 0;

    address_resolve_present(engine->site, entry->key, &points);
    for (struct walk at = {0}; selection_next(&points, &at);) {
        if (group_is_level_output(at.group) &&
            value_parse(&at.group->shape, entry->value, &level, NULL)) {
            give(kind, &at, level);
            stamp_values(engine, (struct span){at.group, at.index, 1});
        }
    }

    const bool is_given = points.span_count > 0;

    selection_free(&points);
    return is_given;
}

/* For one device, or all for NULL. Entries of a device that has left the site are dropped, so that
 * it is not sent an old level when it is added again. */
static void give_back(struct engine *engine, const struct device *device)
{
    for (enum level_kind kind = 0; kind < LEVEL_KIND_COUNT; kind++) {
        struct settings *waiting = &engine->saved_levels->waiting[kind];
        struct settings left = {0};

        for (size_t i = 0; i < waiting->count; i++) {
            const struct setting *entry = &waiting->items[i];
            const struct device *owner = terms_device(engine->site, entry->key);
            const bool is_another_devices = device != NULL && owner != device;

            if (is_another_devices || (owner != NULL && !give_entry(engine, kind, entry))) {
                settings_add(&left, entry->key, entry->value, 0);
            }
        }

        const bool has_parks_moved = kind == LEVEL_PARKED && left.count < waiting->count;

        settings_free(waiting);
        *waiting = left;
        if (has_parks_moved) {
            mixer_publish(engine);
        }
    }
}

static void on_configured(struct engine *engine)
{
    give_back(engine, NULL);
    mixer_publish(engine);
}

void saved_levels_forget_parks(struct engine *engine)
{
    settings_free(&engine->saved_levels->waiting[LEVEL_PARKED]);
}

/* --- The file --- */

/* This listener is the first to save, so the masters join the section [desk] that opens the file.
 */
static void on_saving_desk(struct engine *engine, struct buffer *content)
{
    engine->mixer->has_unsaved_levels = false;
    ini_write_entry(content, "master", number_format(engine->mixer->master).text);
    ini_write_entry(content, "blackout", engine->mixer->blackout ? "on" : "off");

    for (enum level_kind kind = 0; kind < LEVEL_KIND_COUNT; kind++) {
        struct settings present = {0};

        for (size_t i = 0; i < engine->site->device_count; i++) {
            add_device(&present, kind, engine->site->devices[i]);
        }
        ini_write_section(content, kinds[kind].section, NULL);
        desk_file_write_entries(content, &engine->saved_levels->waiting[kind]);
        desk_file_write_entries(content, &present);
        settings_free(&present);
    }
}

static void read_masters(struct engine *engine, const struct ini_section *section)
{
    const struct ini_entry *master = ini_find_entry(section, "master");
    const struct ini_entry *blackout = ini_find_entry(section, "blackout");
    double level = 0;

    if (master != NULL && blackout != NULL && value_parse_level(master->value, &level, NULL) &&
        number_parse_boolean(blackout->value, &engine->mixer->blackout)) {
        engine->mixer->master = (uint8_t)level;
    } else if (section->entry_count > 0) {
        desk_file_reject(engine);
    }
}

static void on_open(struct engine *engine)
{
    engine->saved_levels = memory_allocate(1, sizeof *engine->saved_levels);
    read_masters(engine, desk_file_section(engine, "desk"));

    for (enum level_kind kind = 0; kind < LEVEL_KIND_COUNT; kind++) {
        desk_file_read_entries(engine, kinds[kind].section, &engine->saved_levels->waiting[kind]);
    }
}

static void on_close(struct engine *engine)
{
    for (enum level_kind kind = 0; kind < LEVEL_KIND_COUNT; kind++) {
        settings_free(&engine->saved_levels->waiting[kind]);
    }
    free(engine->saved_levels);
}

const struct listener saved_levels_listener = {
    .open = on_open,
    .configured = on_configured,
    .close = on_close,
    .saving_desk = on_saving_desk,
    .layout_changing = on_layout_changing,
    .layout_changed = give_back,
};