#include "engine/commands/why.h"

#include "base/clock.h"
#include "base/text.h"
#include "engine/automation/kind.h"
#include "engine/output/channel_slots.h"
#include "engine/output/effects.h"
#include "engine/output/mix.h"
#include "engine/output/mixer.h"
#include "engine/output/wanted.h"
#include "model/address.h"
#include "model/json.h"
#include "model/value.h"

struct stack {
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

    json_put(layer, "until", ends_ms != 0 ? json_integer(ends_ms) : NULL);
}

/* An effect that a submaster holds has a name in its plan alone. */
static const char *name_of(const struct overlay *overlay)
{
    return overlay->kind == OVERLAY_EFFECT ? ((const struct effect *)overlay)->plan.name
                                           : overlay->name;
}

static void add_overlay(struct stack *stack, struct overlay_share share, bool can_decide)
{
    const struct overlay *overlay = share.overlay;
    const bop_group *shape = &stack->at.group->shape;
    const double value =
        channel_is_group(stack->at.group) ? mix_fine_value(share.value) : mix_round(share.value);
    const uint8_t level = mix_round(overlay->level);
    struct buffer text = {0};

    buffer_print(&text, "%s, from %s", value_describe(shape, "", value).text, name_of(overlay));
    if (level < VALUE_FULL) {
        buffer_print(&text, " at %u%%", value_percent_of_level(level));
    }

    json_t *layer = add_layer(stack, choices_at(OVERLAY_KIND_NAMES, overlay->kind).text, can_decide,
                              buffer_release(&text));

    json_put(layer, "value", value_to_json(shape, value));
    json_put(layer, "name", json_text(name_of(overlay)));
    json_put(layer, "level", json_integer(level));
}

static void add_overlays(struct stack *stack, const struct engine *engine)
{
    const struct overlay_shares shares =
        overlays_explain(engine, stack->at, wanted_level(stack->at.group, stack->at.first));

    for (size_t i = shares.count; i-- > 0;) {
        add_overlay(stack, shares.items[i], shares.items[i].overlay == shares.decider);
    }
    free(shares.items);
}

/* The attribute that an address has its base from, or NULL. */
static const struct channel_part *find_renderer(const struct engine *engine,
                                                const struct point *point)
{
    for (size_t i = 0; point_has(point, POINT_RENDERED) && i < engine->channels->count; i++) {
        for (struct slot at = {0}; channel_next_slot(&engine->channels->items[i], &at);) {
            if (at.point == point) {
                return at.part;
            }
        }
    }
    return NULL;
}

/* Another desk on a channel's addresses is above every layer of the channel itself. */
static void add_desk_on_slots(struct stack *stack, const struct engine *engine,
                              const struct point *point)
{
    const struct channel *channel =
        engine->channels->parts[stack->at.group->shape.id][stack->at.first]->channel;

    for (struct slot at = {0}; channel_next_slot(channel, &at);) {
        const struct span slot = channel_slot_span(channel, &at);
        const struct overlay_shares shares =
            overlays_explain(engine, slot, wanted_level(slot.group, slot.first));

        free(shares.items);
        if (shares.decider != NULL && shares.decider->kind == OVERLAY_MERGE) {
            add_overlay(stack, (struct overlay_share){shares.decider, mix_of_value(point->value)},
                        true);
            return;
        }
    }
}

/* A follow that finds its target right sends nothing, and so is not its author. */
static const char *find_author(const struct engine *engine, struct span span)
{
    const struct point *point = &span.group->points[span.first];
    const char *author = site_author(engine->site, point->wanted_by);

    for (size_t i = 0; author == NULL && i < engine->automations->count; i++) {
        const struct automation *automation = engine->automations->items[i];

        if (automation->enabled && automation->kind->holds != NULL &&
            automation->kind->holds(automation, span, point->wanted)) {
            author = automation->source;
        }
    }
    return author;
}

static void add_base(struct stack *stack, const struct engine *engine, const struct point *point)
{
    const char *by = find_author(engine, stack->at);
    const struct channel_part *part = find_renderer(engine, point);

    if (!wanted_is_known(point)) {
        add_layer(stack, "base", true, text_copy("never set or heard"));
    } else if (part != NULL) {
        const struct address_text attribute = address_of(part->point.group, part->point.first);
        char *through = text_format(", through %s", attribute.text);

        json_put(add_value(stack, "base", point->wanted, by, through), "through",
                 json_text(attribute.text));
        free(through);
    } else {
        const bool is_from_device = by == NULL && !device_is_built_in(stack->at.group->device);

        add_value(stack, "base", point->wanted, by, is_from_device ? ", as the device has it" : "");
    }
}

json_t *why_layers(const struct engine *engine, struct span point)
{
    const struct point *present = &point.group->points[point.first];
    const struct point_details *details = point_read_details(present);
    struct stack stack = {point, json_array(), false};

    if (!group_has(point.group, BOP_GROUP_WRITABLE)) {
        add_layer(&stack, "device", true, text_copy("it can only be read"));
        return stack.layers;
    }

    if (channel_is_group(point.group) && point_has(present, POINT_FROM_DESK)) {
        add_desk_on_slots(&stack, engine, present);
    }
    if (point_has(present, POINT_LOCKED)) {
        add_layer(&stack, "lock", true,
                  text_format("nothing is sent: %s", text_or_empty(details->lock_reason)));
    }
    if (group_is_level_output(point.group)) {
        add_level_layers(&stack, mixer_layers_of(engine, point.group, point.first));
    }
    if (point_has(present, POINT_OVERRIDDEN)) {
        add_override(&stack, details);
    }
    if (group_is_level_output(point.group)) {
        add_overlays(&stack, engine);
    }
    add_base(&stack, engine, present);
    return stack.layers;
}
