#include "engine/commands/why.h"

#include "base/clock.h"
#include "base/text.h"
#include "engine/output/mix.h"
#include "engine/output/mixer.h"
#include "engine/output/wanted.h"
#include "model/json.h"
#include "model/value.h"

struct stack {
    const struct site *site;
    struct span at;
    json_t *layers;
    bool is_decided;
};

/* Takes the text over. The first layer that `can_decide` does. */
static json_t *add_layer(struct stack *stack, const char *name, bool can_decide, char *text)
{
    json_t *layer = json_pack("{s:s, s:b, s:o}", "layer", name, "decides",
                              can_decide && !stack->is_decided, "text", json_text(text));

    stack->is_decided |= can_decide;
    json_array_append_new(stack->layers, layer);
    free(text);
    return layer;
}

/* A layer that gives a value; `by` may be NULL. */
static json_t *add_value(struct stack *stack, const char *name, double value, const char *by,
                         const char *more)
{
    const struct group *group = stack->at.group;
    const struct value_text words =
        value_describe(&group->shape, group_unit_of(group, stack->at.first), value);
    json_t *layer = add_layer(
        stack, name, true,
        text_format("%s%s%s%s", words.text, by != NULL ? ", by " : "", text_or_empty(by), more));

    json_put(layer, "value", value_to_json(&group->shape, value));
    json_put(layer, "by", json_text(by));
    return layer;
}

static void add_level_layers(struct stack *stack, struct layers layers)
{
    if (layers.is_parked) {
        add_value(stack, "park", mix_fine_value(layers.park), NULL, "");
    }
    if (layers.is_intensity && layers.blackout) {
        add_value(stack, "blackout", 0, NULL, "");
    }
    if (layers.is_intensity && layers.master < VALUE_FULL) {
        char *text = text_format("scales it to %u%%", value_percent_of_level(layers.master));

        json_put(add_layer(stack, "master", layers.master == 0, text), "value",
                 json_integer(layers.master));
    }
    if (layers.is_intensity && layers.has_look) {
        add_value(stack, "look", layers.look, NULL,
                  ", for a highlight, channel check or remainder dim");
    }
}

static void add_override(struct stack *stack, const struct point_details *details)
{
    const int64_t ends_ms = details->override_ends_ms;
    json_t *layer =
        add_value(stack, "override", details->override_value, details->override_by,
                  ends_ms != 0 ? clock_format_local(ends_ms, ", until %a %H:%M").text : "");

    json_put(layer, "until", ends_ms != 0 ? json_string(clock_format_iso(ends_ms).text) : NULL);
}

static void add_base(struct stack *stack, const struct point *point)
{
    const char *by = site_author(stack->site, point->wanted_by);

    if (!wanted_is_known(point)) {
        add_layer(stack, "base", true, text_copy("never set or heard"));
    } else {
        add_value(stack, "base", point->wanted, by, by == NULL ? ", as the device has it" : "");
    }
}

json_t *why_layers(const struct engine *engine, struct span point)
{
    const struct point *present = &point.group->points[point.first];
    const struct point_details *details = point_read_details(present);
    struct stack stack = {engine->site, point, json_array(), false};

    if (!group_has(point.group, BOP_GROUP_WRITABLE)) {
        add_layer(&stack, "device", true, text_copy("it can only be read"));
        return stack.layers;
    }

    if (point_has(present, POINT_LOCKED)) {
        add_layer(&stack, "lock", true,
                  text_format("nothing is sent: %s", text_or_empty(details->lock_reason)));
    }
    if (mixer_is_level_output(point.group)) {
        add_level_layers(&stack, mixer_layers_of(engine, point.group, point.first));
    }
    if (point_has(present, POINT_OVERRIDDEN)) {
        add_override(&stack, details);
    }
    add_base(&stack, present);
    return stack.layers;
}
