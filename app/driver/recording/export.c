#include "driver/recording/export.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "driver/recording/anonymize.h"
#include "driver/recording/orders_text.h"
#include "model/field.h"
#include "model/value.h"

#include <string.h>

enum {
    MAX_POINT_LINES = 4096
};

/* A record, and where its bytes and text lie. */
struct item {
    struct record record;
    const char *data;
    bool follows_gap;
};

struct items {
    struct item *items;
    size_t count;
};

struct senders {
    uint32_t *hashes; /* in order of appearance */
    size_t count;
    size_t latest;
};

static int compare_numbers(const void *left, const void *right)
{
    const uint64_t left_number = ((const struct item *)left)->record.number;
    const uint64_t right_number = ((const struct item *)right)->record.number;

    return (left_number > right_number) - (left_number < right_number);
}

static struct items gather(const struct recording *recording)
{
    struct items all = {0};

    for (enum lane id = 0; id < LANE_COUNT; id++) {
        const struct buffer *lane = &recording->lanes[id];

        for (size_t at = 0; at < lane->length;) {
            struct item *item = ARRAY_APPEND(all.items, all.count);

            memcpy(&item->record, lane->data + at, sizeof item->record);
            item->data = lane->data + at + sizeof item->record;
            at += sizeof item->record + item->record.byte_count + item->record.text_length;
        }
    }

    if (all.count > 0) {
        qsort(all.items, all.count, sizeof *all.items, compare_numbers);
    }
    for (size_t i = 0; i < all.count; i++) {
        const uint64_t expected = i > 0 ? all.items[i - 1].record.number + 1 : 0;

        all.items[i].follows_gap = all.items[i].record.number != expected;
    }
    return all;
}

/* A frame is recorded once the plugin has said what it is, and so after what the plugin did with
 * it. */
static void put_causes_first(struct items *all)
{
    for (size_t i = 0; i < all->count; i++) {
        const struct item cause = all->items[i];
        size_t place = i;

        while (place > 0 && i - place < cause.record.effects && !cause.follows_gap &&
               !all->items[place - 1].follows_gap &&
               all->items[place - 1].record.kind != CAPTURE_IN) {
            all->items[place] = all->items[place - 1];
            place--;
        }
        all->items[place] = cause;
    }
}

static void add_sender(struct capture *capture, struct senders *senders, uint32_t hash,
                       uint64_t time_ms)
{
    size_t position = 0;

    while (position < senders->count && senders->hashes[position] != hash) {
        position++;
    }
    if (position == senders->count) {
        *ARRAY_APPEND(senders->hashes, senders->count) = hash;
    }
    if (position != senders->latest) {
        senders->latest = position;
        capture_add(capture, time_ms, CAPTURE_SENDER, number_format((double)position + 1).text);
    }
}

static void add_item(struct capture *capture, const struct item *item, uint64_t time_ms,
                     bool is_text)
{
    const struct record *record = &item->record;
    char *text = text_copy_part(item->data + record->byte_count, record->text_length);
    struct capture_event *event = capture_add(capture, time_ms, record->kind, text_trim(text));

    event->role = record->role;
    event->is_text = is_text;
    buffer_append(&event->bytes, item->data, record->byte_count);
    free(text);
}

static void add_events(struct capture *capture, const struct recording *recording,
                       const struct hosted_device *device)
{
    const bool is_text = (hosted_device_plugin(device)->flags & BOP_PLUGIN_TEXT) != 0;
    struct items all = gather(recording);
    struct senders senders = {0};
    const uint64_t start_ms =
        all.count > 0 ? all.items[0].record.time_ms : hosted_device_now_ms(device);
    uint64_t time_ms = 0;

    put_causes_first(&all);
    for (size_t i = 0; i < all.count; i++) {
        const struct item *item = &all.items[i];

        time_ms = host_later(time_ms, item->record.time_ms - start_ms);
        if (item->follows_gap) {
            capture_add(capture, time_ms, CAPTURE_GAP, NULL);
        }
        if (item->record.sender != 0) {
            add_sender(capture, &senders, item->record.sender, time_ms);
        }
        add_item(capture, item, time_ms, is_text);
    }

    capture->started_ms = clock_wall_ms() - (int64_t)(hosted_device_now_ms(device) - start_ms);
    free(senders.hashes);
    free(all.items);
}

static void add_points(struct capture *capture, struct group *group)
{
    for (struct span run = {group, 0, 1}; run.first < group->count; run.first += run.count) {
        const struct point *first = &group->points[run.first];
        struct buffer address = {0};

        for (run.count = 1; span_end(run) < group->count &&
                            first[run.count].known == first->known &&
                            first[run.count].value == first->value;) {
            run.count++;
        }

        /* Text is often a name, which a capture should not hold more often than its frames do. */
        if (first->known == POINT_CONFIRMED && group->shape.kind != BOP_KIND_TEXT &&
            capture->points_count < MAX_POINT_LINES) {
            orders_text_print_span(&address, run);
            *ARRAY_APPEND(capture->points, capture->points_count) = (struct capture_points){
                .address = buffer_release(&address),
                .value = text_copy(value_format(&group->shape, first->value).text),
            };
        }
    }
}

/* A file's or a variable's name says something of the machine, and nothing of the device. */
static void add_settings(struct capture *capture, const struct hosted_device *device)
{
    for (size_t i = 0; i < device->settings.count; i++) {
        const char *key = device->settings.items[i].key;
        const bool is_hidden = setup_key_is_secret(hosted_device_plugin(device), key) ||
                               export_source_suffix(key) != NULL;

        if (!text_equal_ignoring_case(key, "plugin")) {
            settings_add(&capture->settings, key,
                         is_hidden ? FIELD_MASK : device->settings.items[i].value, 0);
        }
    }
}

const char *export_source_suffix(const char *key)
{
    const char *suffix = text_or_empty(strrchr(key, '_'));

    return text_equal_ignoring_case(suffix, "_file") || text_equal_ignoring_case(suffix, "_env")
               ? suffix
               : NULL;
}

void export_capture(struct capture *capture, const struct recording *recording,
                    const struct hosted_device *device)
{
    struct buffer masked = {0};

    capture->device = text_copy(device->reported->name);
    capture->boardop_version = text_copy(BOARDOP_VERSION);
    capture->plugin = text_copy(hosted_device_plugin(device)->name);
    capture->plugin_version = text_clean_copy(hosted_device_plugin(device)->version);
    capture->model = text_copy(secrets_mask_text(device, device->reported->model, &masked));
    capture->timeout_ms = device->setup.timeout_ms;

    add_settings(capture, device);
    add_events(capture, recording, device);
    for (size_t i = 0; i < device->reported->group_count; i++) {
        add_points(capture, device->reported->groups[i]);
    }
    anonymize_capture(capture, &device->setup.link);
    buffer_free(&masked);
}
