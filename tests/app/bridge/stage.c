#include "stage.h"

#include "api/state.h"
#include "base/memory.h"
#include "base/text.h"
#include "model/address.h"
#include "model/json.h"

#include <string.h>

static const bop_row STATION = {3, 2};
static const bop_group SHAPES[] = {
    {.id = 0, .name = "relay", .kind = BOP_KIND_SWITCH, .flags = BOP_GROUP_WRITABLE, .count = 4},
    {.id = 1, .name = "input", .kind = BOP_KIND_CONTACT, .count = 1},
    {.id = 2, .name = "temp", .kind = BOP_KIND_SENSOR, .count = 1, .unit = "°C"},
    {.id = 3, .name = "shutter", .kind = BOP_KIND_SHUTTER, .flags = BOP_GROUP_WRITABLE, .count = 1},
    {.id = 4, .name = "button", .kind = BOP_KIND_BUTTON, .rows = &STATION, .row_count = 1},
    {.id = 5,
     .name = "dmx",
     .kind = BOP_KIND_LEVEL,
     .flags = BOP_GROUP_WRITABLE | BOP_GROUP_WRITE_ONLY,
     .count = 512},
};

static const char *exchange(const char *text, char from, char to)
{
    char *copy = sandbox_keep(text_copy(text));

    for (char *at = strchr(copy, from); at != NULL; at = strchr(at, from)) {
        *at = to;
    }
    return copy;
}

static uint64_t now_ms(void *subject)
{
    return ((struct stage *)subject)->now_ms;
}

static void publish(void *subject, const char *topic, const char *payload, bool is_retained)
{
    struct stage *stage = subject;

    buffer_print(&stage->published, "%s %s\n", topic, payload);
    if (is_retained && payload[0] == '\0') {
        json_object_del(stage->retained, topic);
    } else if (is_retained) {
        json_put(stage->retained, topic, json_string(payload));
    }
}

static bool has_room(void *subject)
{
    return !((struct stage *)subject)->is_congested;
}

static int64_t run(void *subject, const char *line, uint64_t within_ms)
{
    struct stage *stage = subject;

    stage->within_ms = within_ms;
    buffer_print(&stage->lines, "%s\n", line);
    return ++stage->last_id;
}

static void warn(void *subject, const char *text)
{
    buffer_print(&((struct stage *)subject)->warnings, "%s\n", text);
}

static void report_filter_error(void *subject, const char *text)
{
    warn(subject, text != NULL ? text : "the filters are sound");
}

static void release(void *subject)
{
    struct stage *stage = subject;

    gateway_free(stage->gateway);
    site_free(stage->site);
    json_decref(stage->retained);
    buffer_free(&stage->published);
    buffer_free(&stage->lines);
    buffer_free(&stage->warnings);
    free(stage);
}

static void add_rack(struct site *site)
{
    struct device *rack = device_new("rack", "acme");

    site_add_device(site, rack);
    rack->state = DEVICE_ONLINE;
    rack->declared = true;

    for (size_t i = 0; i < ARRAY_COUNT(SHAPES); i++) {
        struct group *group = device_declare(rack, &SHAPES[i]);

        for (uint32_t index = 0; index < group->count; index++) {
            group->points[index].known = POINT_CONFIRMED;
            point_set_flag(&group->points[index], POINT_INTENSITY,
                           group->shape.kind == BOP_KIND_LEVEL && index + 1 < group->count);
        }
    }
}

static void tell(struct stage *stage, struct buffer *lines)
{
    char *rest = lines->data;

    for (char *line = strsep(&rest, "\n"); rest != NULL; line = strsep(&rest, "\n")) {
        json_t *message = json_loads(line, 0, NULL);

        CHECK(message != NULL);
        gateway_on_engine_message(stage->gateway, message);
        json_decref(message);
    }

    buffer_free(lines);
    gateway_publish_due(stage->gateway);
}

void stage_sync(struct stage *stage)
{
    struct buffer lines = {0};

    state_write_devices(&lines, stage->site);
    for (size_t d = 0; d < stage->site->device_count; d++) {
        const struct device *device = stage->site->devices[d];

        state_write_health(&lines, device);
        state_write_groups(&lines, device);
        for (size_t g = 0; g < device->group_count; g++) {
            const struct span all = {device->groups[g], 0, device->groups[g]->count};

            state_write_values(&lines, stage->site, all);
            state_write_details(&lines, all);
        }
    }

    state_write_desk(&lines, &stage->site->desk);
    tell(stage, &lines);
}

struct stage *stage_prepare(struct gateway_options options)
{
    struct stage *stage = memory_allocate(1, sizeof *stage);
    const struct gateway_io io = {stage,    now_ms, NULL, publish,
                                  has_room, run,    warn, report_filter_error};

    options.site = "hall";
    options.discovery_prefix = "homeassistant";
    options.rate = 5;

    stage->now_ms = 1000;
    stage->gateway = gateway_new(&options, &io);
    stage->site = site_new();
    stage->retained = json_object();
    check_defer(release, stage);

    add_rack(stage->site);
    strings_add(&stage->site->desk.scenes, "evening");
    strings_add(&stage->site->desk.scenes, "evening 2");
    strings_add(&stage->site->desk.scenes, "Bob's wash");
    stage_sync(stage);
    gateway_start(stage->gateway);
    return stage;
}

void stage_connect(struct stage *stage)
{
    const char *topic = NULL;
    json_t *payload = NULL;

    gateway_disconnect(stage->gateway);
    json_object_foreach (stage->retained, topic, payload) {
        gateway_on_broker_message(stage->gateway,
                                  &(struct gateway_message){topic, json_string_value(payload),
                                                            json_string_length(payload), true});
    }

    gateway_connect(stage->gateway);
    gateway_publish_due(stage->gateway);
}

struct stage *stage_start(struct gateway_options options)
{
    struct stage *stage = stage_prepare(options);

    stage_connect(stage);
    stage_take(&stage->published);
    return stage;
}

void stage_advance(struct stage *stage, uint64_t milliseconds)
{
    const uint64_t end_ms = stage->now_ms + milliseconds;

    for (uint64_t due_ms = gateway_publish_due(stage->gateway); due_ms <= end_ms;
         due_ms = gateway_publish_due(stage->gateway)) {
        stage->now_ms = due_ms;
    }
    stage->now_ms = end_ms;
}

static struct span find(struct stage *stage, const char *address)
{
    struct span point;

    CHECK(address_resolve_one(stage->site, address, &point, NULL));
    return point;
}

struct point *stage_point(struct stage *stage, const char *address)
{
    const struct span point = find(stage, address);

    return &point.group->points[point.first];
}

void stage_set(struct stage *stage, const char *address, enum point_state state, double value)
{
    struct buffer lines = {0};

    stage_point(stage, address)->known = state;
    stage_point(stage, address)->value = value;
    state_write_values(&lines, stage->site, find(stage, address));
    tell(stage, &lines);
}

void stage_from_engine(struct stage *stage, const char *json)
{
    struct buffer lines = {0};

    buffer_print(&lines, "%s\n", exchange(json, '\'', '"'));
    tell(stage, &lines);
}

static const char *whole(const char *topic)
{
    return text_starts(topic, "homeassistant") ? topic : sandbox_text("boardop/hall/%s", topic);
}

void stage_deliver(struct stage *stage, struct gateway_message message)
{
    message.topic = whole(message.topic);
    gateway_on_broker_message(stage->gateway, &message);
    gateway_publish_due(stage->gateway);
}

void stage_from_broker(struct stage *stage, const char *topic, const char *payload)
{
    stage_deliver(stage, (struct gateway_message){topic, exchange(payload, '\'', '"'),
                                                  strlen(payload), false});
}

const char *stage_retained(struct stage *stage, const char *topic)
{
    return exchange(text_or_empty(json_get_text(stage->retained, whole(topic))), '"', '\'');
}

const char *stage_take(struct buffer *buffer)
{
    return exchange(sandbox_keep(buffer_release(buffer)), '"', '\'');
}
