#include "gateway/entities.h"

#include "base/choices.h"
#include "base/memory.h"
#include "gateway/topics.h"
#include "gateway/unit_classes.h"
#include "model/address.h"
#include "model/json.h"

#include <string.h>

/* "None" is the payload by which Home Assistant's entities become unknown. */
#define UNLESS_LIVE "{{ 'None' if value in ['stale', 'unknown'] else "
#define VALUE_TEMPLATE UNLESS_LIVE "value }}"
#define LIGHT_TEMPLATE UNLESS_LIVE "'OFF' if value == '0' else 'ON' }}"
#define BRIGHTNESS_TEMPLATE "{{ value | int(0) }}"

/* Home Assistant would take "stopped" for open or closed, and a shutter has no position. */
#define COVER_TEMPLATE "{{ value if value in ['opening', 'closing'] else 'None' }}"

#define OVERRIDE_TEMPLATE                                                                          \
    "{{ 'None' if value_json is not defined else 'auto' if not value_json.overridden else "        \
    "'None' if value_json.value in ['stale', 'unknown'] else "                                     \
    "'off' if value_json.value in ['OFF', '0'] else 'on' }}"
#define OVERRIDE_ATTRIBUTES_TEMPLATE "{{ value if value_json is defined else '{}' }}"

/* Home Assistant refuses a number with a finer one. */
#define FINEST_STEP 0.001

enum {
    SMALL_GROUP = 64, /* points; of a larger one, only those with labels are entities */
    UNBOUNDED = 1000000000,
};

/* A point, and the component that is being made of it. */
struct entity {
    const char *site;
    const struct group *group;
    uint32_t index;
    json_t *component;
};

static void put_text(const struct entity *entity, const char *key, const char *text)
{
    json_put(entity->component, key, json_text(text));
}

static void put_topic(const struct entity *entity, const char *key, const char *suffix)
{
    put_text(entity, key, topics_point(entity->site, entity->group, entity->index, suffix).text);
}

static struct unit_class class_of(const struct entity *entity)
{
    return unit_class_of(group_unit_of(entity->group, entity->index));
}

static void describe_light(const struct entity *entity)
{
    put_text(entity, "state_value_template", LIGHT_TEMPLATE);
    put_topic(entity, "brightness_state_topic", "/brightness");
    put_topic(entity, "brightness_command_topic", "/set");
    put_text(entity, "brightness_value_template", BRIGHTNESS_TEMPLATE);
    put_text(entity, "on_command_type", "brightness");
}

static void describe_number(const struct entity *entity)
{
    const bop_group shape = group_shape_of(entity->group, entity->index);
    const bool is_level = shape.kind == BOP_KIND_LEVEL;
    const bool has_range = shape.minimum < shape.maximum;
    const double minimum = has_range ? shape.minimum : -UNBOUNDED;
    const double maximum = has_range ? shape.maximum : UNBOUNDED;
    const double step = shape.step > 0 ? shape.step : 1;

    json_put(entity->component, "min", json_quantity(is_level ? 0 : minimum));
    json_put(entity->component, "max", json_quantity(is_level ? VALUE_FULL : maximum));
    json_put(entity->component, "step", json_quantity(step < FINEST_STEP ? FINEST_STEP : step));
    put_text(entity, "device_class", class_of(entity).device_class);
    put_text(entity, "unit_of_measurement", class_of(entity).unit);
}

static void describe_select(const struct entity *entity)
{
    const char *choices = entity->group->shape.choices;
    json_t *options = json_array();

    for (size_t i = 0; i < choices_count(choices); i++) {
        json_array_append_new(options, json_text(choices_at(choices, i).text));
    }
    json_put(entity->component, "options", options);
}

static void describe_measurement(const struct entity *entity)
{
    const struct unit_class class = class_of(entity);

    put_text(entity, "device_class", class.device_class);
    put_text(entity, "state_class", class.state_class);
    put_text(entity, "unit_of_measurement", class.unit);
}

static void describe_cover(const struct entity *entity)
{
    put_text(entity, "device_class", "shutter");
}

static void describe_event(const struct entity *entity)
{
    put_topic(entity, "state_topic", "/event");
    put_text(entity, "device_class", "button");
    json_put(entity->component, "event_types", json_pack("[sss]", "pressed", "held", "released"));
}

enum need {
    NEED_NOTHING,
    NEED_COMMANDS,
    NEED_LAMP, /* commands, and a level that dims a lamp: a valve must not obey "all lights off" */
};

/* The first row that fits is taken. */
static const struct platform {
    uint32_t kind;
    enum need need;
    const char *name;
    const char *value_template;
    void (*describe)(const struct entity *entity);
} platforms[] = {
    {BOP_KIND_SWITCH, NEED_COMMANDS, "switch", VALUE_TEMPLATE, NULL},
    {BOP_KIND_SWITCH, NEED_NOTHING, "binary_sensor", VALUE_TEMPLATE, NULL},
    {BOP_KIND_CONTACT, NEED_NOTHING, "binary_sensor", VALUE_TEMPLATE, NULL},
    {BOP_KIND_BUTTON, NEED_NOTHING, "event", NULL, describe_event},
    {BOP_KIND_LEVEL, NEED_LAMP, "light", NULL, describe_light},
    {BOP_KIND_LEVEL, NEED_COMMANDS, "number", VALUE_TEMPLATE, describe_number},
    {BOP_KIND_LEVEL, NEED_NOTHING, "sensor", VALUE_TEMPLATE, describe_measurement},
    {BOP_KIND_NUMBER, NEED_COMMANDS, "number", VALUE_TEMPLATE, describe_number},
    {BOP_KIND_NUMBER, NEED_NOTHING, "sensor", VALUE_TEMPLATE, describe_measurement},
    {BOP_KIND_SENSOR, NEED_NOTHING, "sensor", VALUE_TEMPLATE, describe_measurement},
    {BOP_KIND_SHUTTER, NEED_COMMANDS, "cover", COVER_TEMPLATE, describe_cover},
    {BOP_KIND_CHOICE, NEED_COMMANDS, "select", VALUE_TEMPLATE, describe_select},
    {0, NEED_NOTHING, "sensor", VALUE_TEMPLATE, NULL},
};

static const struct platform *platform_of(const struct device_topics *topics,
                                          const struct group *group, uint32_t index)
{
    const struct platform *platform = platforms;
    enum need met = NEED_NOTHING;

    if (topics->gateway->options.commands && group_has(group, BOP_GROUP_WRITABLE)) {
        met = point_has(&group->points[index], POINT_INTENSITY) ? NEED_LAMP : NEED_COMMANDS;
    }
    while (platform->kind != 0 && (platform->kind != group->shape.kind || platform->need > met)) {
        platform++;
    }
    return platform;
}

static json_t *component_of(const char *platform, const char *name,
                            const struct discovery *discovery, const char *key)
{
    return json_pack("{s:s, s:o, s:s++}", "platform", platform, "name", json_text(name),
                     "unique_id", discovery->id, ".", key);
}

/* Hand, off, auto. Few outputs need one, so it is left for the user to enable. */
static void add_override_entity(json_t *components, const struct discovery *discovery,
                                const struct entity *point, const char *point_key)
{
    char *name = text_format("%s override", json_get_text(point->component, "name"));
    char *key = text_format("%s_override", point_key);
    const struct entity entity = {point->site, point->group, point->index,
                                  component_of("select", name, discovery, key)};

    put_topic(&entity, "state_topic", "/override");
    put_text(&entity, "value_template", OVERRIDE_TEMPLATE);
    put_topic(&entity, "json_attributes_topic", "/override");
    put_text(&entity, "json_attributes_template", OVERRIDE_ATTRIBUTES_TEMPLATE);
    put_topic(&entity, "command_topic", "/override/set");
    json_put(entity.component, "options",
             json_pack("[sssssssss]", "auto", "on", "off", "on for 30m", "on for 1h", "on for 2h",
                       "on for 8h", "off for 2h", "off for 8h"));
    json_put(entity.component, "enabled_by_default", json_false());

    json_put(components, key, entity.component);
    free(name);
    free(key);
}

static void add_entity(json_t *components, const struct device_topics *topics,
                       const struct group *group, uint32_t index)
{
    const struct platform *platform = platform_of(topics, group, index);
    const struct address_text number = address_number_of(group, index);
    const char *label = point_label(&group->points[index]);
    char *name = text_format("%s %s", group->shape.name, number.text);
    char *key = text_format("%s_%s", group->shape.name, number.text);
    char *slash = strchr(key, '/');

    if (slash != NULL) {
        *slash = '_';
    }

    const struct entity entity = {
        topics->gateway->options.site, group, index,
        component_of(platform->name, label != NULL ? label : name, &topics->discovery, key)};

    put_topic(&entity, "state_topic", "");
    put_text(&entity, "value_template", platform->value_template);
    if (platform->need != NEED_NOTHING) {
        put_topic(&entity, "command_topic", "/set");
    }
    if (platform->describe != NULL) {
        platform->describe(&entity);
    }

    json_put(components, key, entity.component);
    if (topics->groups[group->shape.id].points[index].has_override_entity) {
        add_override_entity(components, &topics->discovery, &entity, key);
    }
    free(name);
    free(key);
}

static void add_entities(json_t *components, const struct device_topics *topics,
                         const struct published_group *published)
{
    for (uint32_t index = 0; index < published->group->count; index++) {
        if (published->points[index].is_entity) {
            add_entity(components, topics, published->group, index);
        }
    }
}

static void choose_entities(struct published_group *published)
{
    const struct group *group = published->group;
    uint32_t count = 0;

    for (uint32_t index = 0; index < group->count; index++) {
        count += published_group_includes(published, index);
    }

    /* A DMX controller may have a label for all 512 channels, so labelled levels are capped. */
    uint32_t room = group->shape.kind == BOP_KIND_LEVEL ? SMALL_GROUP : group->count;

    for (uint32_t index = 0; index < group->count; index++) {
        const bool is_included = published_group_includes(published, index);
        bool is_entity = count <= SMALL_GROUP || (published->marks[index] & FILTER_ENTITY) != 0;

        if (is_included && !is_entity && point_label(&group->points[index]) != NULL && room > 0) {
            is_entity = true;
            room--;
        }
        published->points[index].is_entity = is_included && is_entity;
    }
}

bool entities_choose(const struct device_topics *topics, struct published_group *published)
{
    bool has_changed = false;

    if (published->group == NULL || !topics->gateway->options.discovery) {
        return false;
    }

    choose_entities(published);
    for (uint32_t index = 0; index < published->group->count; index++) {
        struct published_point *point = &published->points[index];
        const bool is_light =
            point->is_entity && platform_of(topics, published->group, index)->need == NEED_LAMP;
        const bool has_override_entity =
            is_light || (point->is_entity && published->group->shape.kind == BOP_KIND_SWITCH &&
                         platform_of(topics, published->group, index)->need == NEED_COMMANDS);

        has_changed |=
            is_light != point->is_light || has_override_entity != point->has_override_entity;
        point->has_override_entity = has_override_entity;
        point->is_light = is_light;
    }

    if (has_changed && published->resting == NULL &&
        published->group->shape.kind == BOP_KIND_LEVEL) {
        published->resting = memory_allocate(published->group->count, sizeof *published->resting);
        published_group_note_levels(published,
                                    (struct span){published->group, 0, published->group->count},
                                    gateway_now_ms(topics->gateway));
    }
    return has_changed;
}

/* Takes the description and the components over. NULL when there is nothing to announce. */
static json_t *config_of(const struct discovery *discovery, json_t *description, json_t *components)
{
    if (json_object_size(components) == 0) {
        json_decref(description);
        json_decref(components);
        return NULL;
    }
    return discovery_config(discovery, description, components);
}

static json_t *device_config(const struct device_topics *topics)
{
    const char *site = topics->gateway->options.site;
    const struct device *device = topics->device;
    const char *vendor = device->plugin != NULL ? device->plugin->declared.vendor : NULL;
    json_t *components = json_object();

    for (size_t id = 0; id < topics->group_limit; id++) {
        if (topics->groups[id].group != NULL) {
            add_entities(components, topics, &topics->groups[id]);
        }
    }

    json_t *description =
        json_pack("{s:s++, s:o*, s:o*}", "name", site, " ", device->name, "manufacturer",
                  json_text(vendor), "model", json_text(device->model));
    json_t *config = config_of(&topics->discovery, description, components);

    json_array_append_new(
        json_object_get(config, "availability"),
        json_pack("{s:s}", "topic", topics_availability(site, topics->name).text));
    return config;
}

void entities_announce(struct device_topics *topics)
{
    /* A device that has not been online yet may not have declared all its points, so the config
     * that is on the broker is left alone. */
    if (!topics->gateway->options.discovery) {
        discovery_announce(&topics->discovery, NULL);
    } else if (topics->device->declared) {
        discovery_announce(&topics->discovery, device_config(topics));
    }
}

void entities_announce_scenes(struct gateway *gateway)
{
    const struct gateway_options *options = &gateway->options;
    const struct strings *scenes = &gateway->site->desk.scenes;
    json_t *components = json_object();

    for (size_t i = 0; options->discovery && options->commands && i < scenes->count; i++) {
        const char *name = scenes->items[i];
        json_t *component = component_of("scene", name, &gateway->scenes, name);

        json_put(component, "command_topic",
                 json_text(topics_below(options->site, "scene/set").text));
        json_put(component, "payload_on", json_text(name));
        json_put(components, name, component);
    }

    json_t *description = json_pack("{s:s, s:s}", "name", options->site, "model", "boardop site");

    discovery_announce(&gateway->scenes, config_of(&gateway->scenes, description, components));
}
