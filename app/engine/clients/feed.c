#include "engine/clients/feed.h"

#include "api/state.h"
#include "base/memory.h"
#include "engine/devices/records.h"

enum {
    BLOCK = 8,         /* points to a stamp */
    LONGEST_RUN = 512, /* points in one message */
};

struct feed {
    uint64_t now;    /* what a change is stamped with; it moves on whenever a sweep looks */
    uint64_t latest; /* the stamp of the last change */
    uint64_t parts[FEED_PART_COUNT];
};

struct feed *feed_new(void)
{
    struct feed *feed = memory_allocate(1, sizeof *feed);

    feed->now = 1;
    feed->latest = 1;
    for (size_t part = 0; part < FEED_PART_COUNT; part++) {
        feed->parts[part] = 1;
    }
    return feed;
}

void feed_free(struct feed *feed)
{
    free(feed);
}

static uint64_t stamp(struct engine *engine)
{
    engine->feed->latest = engine->feed->now;
    return engine->feed->now;
}

static uint64_t stamp_device(struct engine *engine, const struct device *device)
{
    device_record_of(device)->stamp = stamp(engine);
    return engine->feed->now;
}

static void stamp_points(struct engine *engine, struct span span, uint64_t **stamps)
{
    const uint64_t now = stamp_device(engine, span.group->device);

    if (*stamps == NULL) {
        *stamps = memory_allocate(span.group->count / BLOCK + 1, sizeof **stamps);
    }

    group_record_of(span.group)->stamp = now;
    for (uint32_t block = span.first / BLOCK; block * BLOCK < span_end(span); block++) {
        (*stamps)[block] = now;
    }
}

void feed_touch(struct engine *engine, enum feed_part part)
{
    engine->feed->parts[part] = stamp(engine);
}

void feed_touch_values(struct engine *engine, struct span span)
{
    stamp_points(engine, span, &group_record_of(span.group)->value_stamps);
}

void feed_touch_details(struct engine *engine, struct span span)
{
    stamp_points(engine, span, &group_record_of(span.group)->detail_stamps);
}

void feed_touch_health(struct engine *engine, const struct device *device)
{
    device_record_of(device)->health_stamp = stamp_device(engine, device);
}

void feed_touch_layout(struct engine *engine, const struct device *device)
{
    device_record_of(device)->layout_stamp = stamp_device(engine, device);
}

void feed_touch_arrival(struct engine *engine, const struct device *device)
{
    device_record_of(device)->arrival_stamp = stamp_device(engine, device);
    feed_touch(engine, FEED_DEVICES);
    feed_touch_health(engine, device);
    feed_touch_layout(engine, device);
}

bool feed_has_news(const struct engine *engine, const struct feed_cursor *cursor)
{
    return engine->feed->latest > cursor->seen;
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

    while (first < end && stamps[first / BLOCK] <= seen) {
        first += BLOCK;
    }

    uint32_t beyond = first;

    while (beyond < end && stamps[beyond / BLOCK] > seen) {
        beyond += BLOCK;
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

static void start_sweep(struct feed *feed, const struct sweep *sweep)
{
    struct feed_cursor *cursor = sweep->cursor;

    cursor->has_copy = cursor->seen > 0 || cursor->target > 0;
    cursor->target = feed->now++;
    cursor->device = 0;
    cursor->in_device = false;

    for (size_t i = 0; feed->parts[FEED_PLUGINS] > cursor->seen && i < sweep->site->plugin_count;
         i++) {
        state_write_plugin(sweep->out, sweep->site->plugins[i]);
    }
    if (feed->parts[FEED_DEVICES] > cursor->seen) {
        state_write_devices(sweep->out, sweep->site);
    }
}

/* Goes back as far as the changes during a pause have made the cursor's place meaningless. */
static void resume_sweep(struct feed *feed, const struct sweep *sweep)
{
    struct feed_cursor *cursor = sweep->cursor;

    if (feed->parts[FEED_DEVICES] > cursor->paused) {
        start_sweep(feed, sweep);
    } else if (device_record_of(sweep->site->devices[cursor->device])->layout_stamp >
               cursor->paused) {
        cursor->in_device = false;
    }
}

bool feed_sweep(struct engine *engine, struct feed_cursor *cursor, struct buffer *out, size_t limit)
{
    struct feed *feed = engine->feed;
    const struct site *site = engine->site;
    const struct sweep sweep = {site, cursor, out, limit};

    if (cursor->target == 0) {
        start_sweep(feed, &sweep);
    } else {
        resume_sweep(feed, &sweep);
    }

    for (; cursor->device < site->device_count; cursor->device++) {
        const struct device *device = site->devices[cursor->device];

        if (device_record_of(device)->stamp > cursor->seen && !sweep_device(&sweep, device)) {
            cursor->paused = feed->now++;
            return false;
        }
    }

    if (feed->parts[FEED_SITE] > cursor->seen) {
        state_write_site(out, site);
    }
    if (feed->parts[FEED_DESK] > cursor->seen) {
        state_write_desk(out, &site->desk);
    }

    cursor->seen = cursor->target;
    cursor->target = 0;
    return true;
}
