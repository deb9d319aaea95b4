#include "engine/clients/feed.h"

#include "api/state.h"
#include "engine/devices/device_stamps.h"
#include "engine/devices/records.h"

enum {
    LONGEST_RUN = 512, /* points in one message */
};

bool feed_has_news(const struct engine *engine, const struct feed_cursor *cursor)
{
    return engine->stamps->latest > cursor->seen;
}

struct sweep {
    const struct site *site;
    struct feed_cursor *cursor;
    struct buffer *out;
    size_t limit;
};

/* The next run of points within `area` whose stamps are new. False when there is none. */
static bool next_run(const uint64_t *stamps, uint64_t seen, struct span area, struct span *run)
{
    const uint32_t end = span_end(area);
    uint32_t first = run->first + run->count;

    while (first < end && stamps[first / STAMP_BLOCK] <= seen) {
        first += STAMP_BLOCK;
    }

    uint32_t beyond = first;

    while (beyond < end && stamps[beyond / STAMP_BLOCK] > seen) {
        beyond += STAMP_BLOCK;
    }

    *run = (struct span){area.group, first, (beyond < end ? beyond : end) - first};
    return first < end;
}

static void write_changes(const struct sweep *sweep, struct span area)
{
    const struct group_record *kept = group_record_of(area.group);
    const uint64_t seen = sweep->cursor->seen;
    struct span run = {.first = area.first};

    while (kept->value_stamps != NULL && next_run(kept->value_stamps, seen, area, &run)) {
        state_write_values(sweep->out, sweep->site, run);
    }

    run = (struct span){.first = area.first};
    while (kept->detail_stamps != NULL && next_run(kept->detail_stamps, seen, area, &run)) {
        state_write_details(sweep->out, run);
    }
}

static bool sweep_group(const struct sweep *sweep, struct group *group, bool is_whole)
{
    struct feed_cursor *cursor = sweep->cursor;

    if (!is_whole && group_record_of(group)->stamp <= cursor->seen) {
        return true;
    }

    for (; cursor->point < group->count; cursor->point += LONGEST_RUN) {
        const uint32_t left = group->count - cursor->point;
        const struct span area = {group, cursor->point, left < LONGEST_RUN ? left : LONGEST_RUN};

        if (sweep->out->length >= sweep->limit) {
            return false;
        }
        if (is_whole) {
            state_write_values(sweep->out, sweep->site, area);
            state_write_details(sweep->out, area);
        } else {
            write_changes(sweep, area);
        }
    }
    return true;
}

static void enter_device(const struct sweep *sweep, const struct device *device)
{
    const struct device_record *record = device_record_of(device);
    struct feed_cursor *cursor = sweep->cursor;

    if (record->health_stamp > cursor->seen) {
        state_write_health(sweep->out, device);
    }
    /* The copy must not keep the points of an earlier device of this name. */
    if (record->arrival_stamp > cursor->seen && cursor->has_copy) {
        state_write_groups(sweep->out, &(struct device){.name = device->name});
    }
    if (record->layout_stamp > cursor->seen) {
        state_write_groups(sweep->out, device);
    }

    cursor->in_device = true;
    cursor->group = 0;
    cursor->point = 0;
}

static bool sweep_device(const struct sweep *sweep, const struct device *device)
{
    struct feed_cursor *cursor = sweep->cursor;
    const bool is_whole = device_record_of(device)->layout_stamp > cursor->seen;

    if (!cursor->in_device && sweep->out->length >= sweep->limit) {
        return false;
    }
    if (!cursor->in_device) {
        enter_device(sweep, device);
    }

    for (; cursor->group < device->group_count; cursor->group++, cursor->point = 0) {
        if (!sweep_group(sweep, device->groups[cursor->group], is_whole)) {
            return false;
        }
    }

    cursor->in_device = false;
    return true;
}

static void start_sweep(struct stamps *stamps, const struct sweep *sweep)
{
    struct feed_cursor *cursor = sweep->cursor;

    cursor->has_copy = cursor->seen > 0 || cursor->target > 0;
    cursor->target = stamps->now++;
    cursor->device = 0;
    cursor->in_device = false;

    for (size_t i = 0; stamps->parts[STAMP_PLUGINS] > cursor->seen && i < sweep->site->plugin_count;
         i++) {
        state_write_plugin(sweep->out, sweep->site->plugins[i]);
    }
    if (stamps->parts[STAMP_DEVICES] > cursor->seen) {
        state_write_devices(sweep->out, sweep->site);
    }
}

/* Goes back as far as the changes during a pause have made the cursor's place meaningless. */
static void resume_sweep(struct stamps *stamps, const struct sweep *sweep)
{
    struct feed_cursor *cursor = sweep->cursor;

    if (stamps->parts[STAMP_DEVICES] > cursor->paused) {
        start_sweep(stamps, sweep);
    } else if (device_record_of(sweep->site->devices[cursor->device])->layout_stamp >
               cursor->paused) {
        cursor->in_device = false;
    }
}

bool feed_sweep(struct engine *engine, struct feed_cursor *cursor, struct buffer *out, size_t limit)
{
    struct stamps *stamps = engine->stamps;
    const struct site *site = engine->site;
    const struct sweep sweep = {site, cursor, out, limit};

    if (cursor->target == 0) {
        start_sweep(stamps, &sweep);
    } else {
        resume_sweep(stamps, &sweep);
    }

    for (; cursor->device < site->device_count; cursor->device++) {
        const struct device *device = site->devices[cursor->device];

        if (device_record_of(device)->stamp > cursor->seen && !sweep_device(&sweep, device)) {
            cursor->paused = stamps->now++;
            return false;
        }
    }

    if (stamps->parts[STAMP_SITE] > cursor->seen) {
        state_write_site(out, site);
    }
    if (stamps->parts[STAMP_DESK] > cursor->seen) {
        state_write_desk(out, &site->desk);
    }

    cursor->seen = cursor->target;
    cursor->target = 0;
    return true;
}

static void on_clock_set(struct engine *engine, int64_t shift_ms)
{
    (void)shift_ms;
    for (size_t d = 0; d < engine->site->device_count; d++) {
        const struct device *device = engine->site->devices[d];

        stamp_health(engine, device);
        for (size_t g = 0; g < device->group_count; g++) {
            stamp_values(engine, (struct span){device->groups[g], 0, device->groups[g]->count});
            stamp_details(engine, (struct span){device->groups[g], 0, device->groups[g]->count});
        }
    }
}

const struct listener feed_listener = {.clock_set = on_clock_set};
