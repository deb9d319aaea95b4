#include "engine/output/channel_readings.h"

#include "base/memory.h"
#include "base/text.h"
#include "engine/core/desk_file.h"
#include "engine/devices/causes.h"
#include "engine/devices/device_stamps.h"
#include "engine/devices/values.h"
#include "engine/output/channel_decode.h"
#include "engine/output/channel_slots.h"
#include "engine/output/owed.h"
#include "engine/output/render.h"
#include "engine/output/wanted.h"
#include "model/colour.h"

/* --- Following the addresses --- */

static struct point *point_of(const struct channel_part *part)
{
    return &part->point.group->points[part->point.first];
}

static uint16_t base_of(const struct channel_part *part)
{
    return wanted_level(part->point.group, part->point.first);
}

static void note_change(struct decoded_part *part, const struct point *slot)
{
    part->has_changed = true;
    part->wanted_by = slot->wanted_by != 0 ? slot->wanted_by : part->wanted_by;
}

/* What the bases come to, with the direct slots in place of their own. False when there is nothing
 * to follow: a fixture that has had no command follows all its slots, or none. */
static bool read_bases(const struct channel *channel, struct decoded_part *decoded)
{
    bool has_changed = false;

    for (struct slot at = {0}; channel_next_slot(channel, &at);) {
        const struct span point = channel_slot_span(channel, &at);
        const uint16_t output =
            profile_output(at.part->profile, base_of(at.part), base_of(channel->parts));
        const uint8_t own = channel_slot_byte(channel, &at, output);
        double value = own;

        if (point_has(point_of(at.part), POINT_FADING) ||
            (channel_slot_is_direct(channel, &at) &&
             !wanted_value(point.group, point.first, &value))) {
            return false;
        }

        channel_decode_byte(channel, &at, value, decoded);
        if (value != own || !channel->is_awake) {
            note_change(&decoded[at.part - channel->parts], at.point);
            note_change(&decoded[at.part->profile->is_dimmed ? 0 : at.part - channel->parts],
                        at.point);
            has_changed = true;
        }
    }
    return has_changed && !point_has(point_of(channel->parts), POINT_FADING);
}

static void follow(struct engine *engine, struct channel *channel, struct decoded_part *decoded)
{
    if (!read_bases(channel, decoded) || !channel_decode_levels(channel, decoded)) {
        return;
    }

    const bool is_lit = channel_decode_gives_light(channel->plan.mode, decoded);
    bool has_moved = false;

    for (size_t i = 0; i < channel->plan.mode->part_count; i++) {
        const struct channel_part *part = &channel->parts[i];
        const enum attribute attribute = part->profile->attribute;
        const bool follows =
            i == 0 || (is_lit && attribute != ATTRIBUTE_SHUTTER && attribute != ATTRIBUTE_OTHER);
        const bool has_changed =
            decoded[i].has_changed || (part->profile->is_dimmed && decoded[0].has_changed);
        const uint16_t level = follows ? decoded[i].level : part->profile->home;

        /* An override notes other changes itself, but cannot see an off that it agrees with. */
        const bool is_overridden = point_has(point_of(part), POINT_OVERRIDDEN);

        if (has_changed && (follows || !channel->is_awake) && level != base_of(part) &&
            (!is_overridden || (i == 0 && level == 0))) {
            point_of(part)->wanted = mix_fine_value(level);
            point_of(part)->wanted_by =
                decoded[i].wanted_by != 0 ? decoded[i].wanted_by : decoded[0].wanted_by;
            point_set_flag(point_of(part), POINT_FROM_CUE, false);
            has_moved = true;
            if (is_overridden) {
                struct span point = part->point;

                owed_note_wanted(engine, &(struct selection){.spans = &point, .span_count = 1});
            }
        }
    }
    if (has_moved) {
        render_mix_quietly(engine, channel);
    }
}

static bool may_have_changed_at_device(const struct point *point)
{
    return (point->flags & (POINT_RENDERED | POINT_COMMANDED | POINT_SHAPED)) == POINT_RENDERED &&
           point_is_live(point);
}

void channel_readings_take_news(struct engine *engine, struct span span)
{
    bool has_changed = false;

    for (size_t i = 0; i < engine->channels->count; i++) {
        const struct channel *channel = &engine->channels->items[i];

        if (channel->slots.group != span.group || span_overlap(channel->slots, span).count == 0) {
            continue;
        }
        for (struct slot at = {0}; channel_next_slot(channel, &at);) {
            if (span_overlap(channel_slot_span(channel, &at), span).count > 0 &&
                may_have_changed_at_device(at.point) &&
                at.point->value != channel->sent[at.offset]) {
                point_set_flag(at.point, POINT_RENDERED, false);
                has_changed = true;
            }
        }
    }
    if (has_changed) {
        desk_file_save(engine, NULL);
    }
}

/* --- What clients see --- */

/* How a channel stands with its slots. */
struct standing {
    enum point_state state;
    bool has_direct; /* the channel does not decide all that goes out */
    bool has_layer;  /* a layer covers a slot */
    bool has_overlay;
    bool has_unknown;
};

/* While a fade runs, what a device has last reported lags behind what it was sent. */
static enum point_state state_of_rendered(const struct channel *channel, const struct point *point,
                                          int16_t sent)
{
    const struct group *group = channel->slots.group;

    if (point_is_live(point) && point->wanted == sent) {
        return (enum point_state)point->known;
    }
    return group->device->state == DEVICE_ONLINE &&
                   (point_has(point, POINT_COMMANDED) || values_are_fading(group))
               ? POINT_ASSUMED
               : POINT_STALE;
}

static bool has_layer(const struct point *slot)
{
    return point_has(slot, POINT_PARKED | POINT_OVERRIDDEN | POINT_SHAPED);
}

bool channel_readings_show_layer(const struct engine *engine, const struct group *group,
                                 uint32_t index)
{
    if (!point_has(&group->points[index], POINT_ATTRIBUTE) || engine->channels->count == 0) {
        return false;
    }

    const struct channel_part *part = channels_part(engine, group, index);

    for (struct slot at = {0}; channel_next_slot(part->channel, &at);) {
        /* Colours under a virtual intensity are read from each other's slots too. */
        const bool is_read_from = channels_part_moves(part, at.part) ||
                                  (part->profile->is_dimmed && at.part->profile->is_dimmed);

        if (is_read_from && has_layer(at.point)) {
            return true;
        }
    }
    return false;
}

/* The states run from the best to the worst, but for POINT_UNKNOWN. */
static struct standing standing_of(const struct channel *channel)
{
    struct standing standing = {.state =
                                    channel->slots.group != NULL ? POINT_CONFIRMED : POINT_STALE,
                                .has_unknown = channel->slots.group == NULL};

    for (struct slot at = {0}; channel_next_slot(channel, &at);) {
        const bool is_direct = channel_slot_is_direct(channel, &at);
        const int16_t sent = channel->sent[at.offset];
        const enum point_state state = is_direct || sent == NOT_SENT
                                           ? (enum point_state)at.point->known
                                           : state_of_rendered(channel, at.point, sent);

        standing.state = state > standing.state ? state : standing.state;
        standing.has_direct |= is_direct;
        standing.has_layer |= has_layer(at.point);
        standing.has_overlay |= point_has(at.point, POINT_FROM_OVERLAY);
        standing.has_unknown |= at.point->known == POINT_UNKNOWN;
    }
    return standing;
}

static bool is_newer(const struct point *one, const struct point *other)
{
    return other == NULL || one->since_ms > other->since_ms ||
           (one->since_ms == other->since_ms && one->author != 0);
}

/* What is about to change on a channel's points was done by whoever last changed one of its slots.
 */
static void pass_on_causes(const struct channel *channel)
{
    struct slot latest = {0};

    for (struct slot at = {0}; channel_next_slot(channel, &at);) {
        latest = is_newer(at.point, latest.point) ? at : latest;
    }
    for (size_t i = 0; latest.point != NULL && i < channel->plan.mode->part_count; i++) {
        const struct channel_part *part = &channel->parts[i];

        if (part->shown != point_of(part)->value) {
            causes_pass_on(channel_slot_span(channel, &latest), part->point);
        }
    }
}

/* The colours of a fixture that a virtual intensity has put out cannot be read, and stay its own.
 */
static bool read_outputs(struct channel *channel, struct decoded_part *decoded)
{
    for (struct slot at = {0}; channel_next_slot(channel, &at);) {
        channel_decode_byte(channel, &at, at.point->value, decoded);
    }
    if (!channel_decode_levels(channel, decoded)) {
        return false;
    }

    for (size_t i = 0; i < channel->plan.mode->part_count; i++) {
        if (!channel->parts[i].profile->is_dimmed || decoded[0].level > 0) {
            channel->parts[i].shown = mix_round(decoded[i].level);
        }
    }
    pass_on_causes(channel);
    return true;
}

/* An overlay on a slot, such as another desk, is where its attribute comes from. */
static void show_sources(struct engine *engine, struct channel *channel)
{
    render_mix_quietly(engine, channel);
    for (struct slot at = {0}; channel_next_slot(channel, &at);) {
        const int source = at.point->flags & POINT_FROM_OVERLAY;
        struct point *own = point_of(at.part);
        struct point *dimmer = at.part->profile->is_dimmed ? point_of(channel->parts) : own;

        if (source != 0) {
            own->flags = (uint16_t)((own->flags & ~POINT_FROM_OVERLAY) | source);
            dimmer->flags = (uint16_t)((dimmer->flags & ~POINT_FROM_OVERLAY) | source);
        }
    }
    for (size_t i = 0; i < channel->plan.mode->part_count; i++) {
        stamp_values(engine, channel->parts[i].point);
    }
}

/* Sets what each part shows, and gives their state. */
static enum point_state review(struct engine *engine, struct channel *channel)
{
    const struct standing standing = standing_of(channel);
    const bool is_read = !channel->is_awake || standing.has_direct || standing.has_layer;
    const size_t part_count = channel->plan.mode->part_count;
    struct decoded_part *decoded = is_read ? memory_allocate(part_count, sizeof *decoded) : NULL;

    if (standing.has_direct) {
        follow(engine, channel, decoded);
    }
    if (standing.has_overlay || channel->is_covered) {
        channel->is_covered = false;
        show_sources(engine, channel);
        channel->is_covered = standing.has_overlay;
    }
    for (size_t i = 0; i < part_count; i++) {
        channel->parts[i].shown = mix_round(channel->parts[i].level);
    }

    const bool is_known = !is_read || (!standing.has_unknown && read_outputs(channel, decoded));

    free(decoded);
    if (is_known) {
        return standing.state;
    }
    return channel->is_awake ? POINT_STALE : POINT_UNKNOWN;
}

static void make_unknown(struct engine *engine, struct span span)
{
    for (uint32_t index = span.first; index < span_end(span); index++) {
        if (span.group->points[index].known != POINT_UNKNOWN) {
            values_take(engine, span, &(struct message_values){.known = POINT_UNKNOWN});
            return;
        }
    }
}

/* A profile keeps only the middle of each slot's range. The first reaches down to 0, where a wheel
 * rests, if its middle is nearer to that than to the second's. */
static bool is_at_slot(const struct channel_part *part, size_t position)
{
    const struct profile_choice *choices = part->profile->choices;

    return mix_round(choices[position].level) == part->shown ||
           (part->shown == 0 && position == 0 && part->profile->choice_count > 1 &&
            2 * choices[0].level <= choices[1].level);
}

/* NULL when the wheel is between its slots, or the profile gives that slot no colour. */
static char *describe_wheel(const struct channel_part *part)
{
    for (size_t i = 0; i < part->profile->choice_count; i++) {
        const struct profile_choice *choice = &part->profile->choices[i];
        struct colour colour = colour_of_hex(choice->tint);

        if (is_at_slot(part, i) && (choice->tint != 0 || colour_guess(choice->name, &colour))) {
            return text_format("%s #%06x", choice->name, colour_to_hex(colour));
        }
    }
    return NULL;
}

static void note_wheels(struct engine *engine, struct group *wheels)
{
    for (uint32_t index = 0; index < wheels->count; index++) {
        char *note = describe_wheel(engine->channels->parts[ATTRIBUTE_WHEEL][index]);

        if (text_replace(&point_details(&wheels->points[index])->note, note)) {
            stamp_details(engine, (struct span){wheels, index, 1});
        }
        free(note);
    }
}

static void publish_group(struct engine *engine, struct group *group, const uint8_t *states)
{
    const struct channels *channels = engine->channels;
    struct channel_part *const *parts = channels->parts[group->shape.id];
    uint8_t *levels = memory_resize(NULL, group->count, sizeof *levels);

    for (uint32_t first = 0, end = 0; first < group->count; first = end) {
        const uint8_t state = states[parts[first]->channel - channels->items];
        const bool was_known = point_is_live(&group->points[first]);

        for (; end < group->count && states[parts[end]->channel - channels->items] == state &&
               point_is_live(&group->points[end]) == was_known;
             end++) {
            levels[end] = parts[end]->shown;
        }
        if (state == POINT_UNKNOWN) {
            make_unknown(engine, (struct span){group, first, end - first});
        } else {
            values_take_levels(engine, (struct span){group, first, end - first}, levels + first,
                               state, was_known);
        }
    }
    free(levels);
}

void channel_readings_publish(struct engine *engine)
{
    struct channels *channels = engine->channels;
    const struct device *device = channel_device(engine->site);
    const uint64_t edition = channels->edition;
    uint8_t *states = memory_allocate(channels->count, sizeof *states);

    for (size_t i = 0; i < channels->count; i++) {
        states[i] = (uint8_t)review(engine, &channels->items[i]);
    }

    /* A rule that one of these sets off may change the patch. */
    for (size_t i = 0;
         channels->edition == edition && channels->count > 0 && i < device->group_count; i++) {
        if (device->groups[i]->shape.id == ATTRIBUTE_WHEEL) {
            note_wheels(engine, device->groups[i]);
        }
        publish_group(engine, device->groups[i], states);
    }
    free(states);
}
