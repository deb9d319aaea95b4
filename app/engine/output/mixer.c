#include "engine/output/mixer.h"

#include "base/memory.h"
#include "engine/core/desk_file.h"
#include "engine/devices/causes.h"
#include "engine/devices/device_stamps.h"
#include "engine/devices/orders.h"
#include "engine/devices/values.h"
#include "engine/output/batches.h"
#include "engine/output/channels.h"
#include "engine/output/dead_time.h"
#include "engine/output/guard.h"
#include "engine/output/mix.h"
#include "engine/output/mixer_reports.h"
#include "engine/output/overlays.h"
#include "engine/output/render.h"
#include "engine/output/skipped.h"
#include "engine/output/tracks.h"
#include "engine/output/wanted.h"

struct level_settings *mixer_settings_of(const struct group *group, uint32_t index)
{
    struct group_record *record = group_record_of(group);

    if (record->level_settings == NULL) {
        record->level_settings = memory_allocate(group->count, sizeof *record->level_settings);
    }
    return &record->level_settings[index];
}

bool mixer_is_released(const struct group *group, uint32_t index)
{
    const struct level_settings *settings = group_record_of(group)->level_settings;

    return settings != NULL && settings[index].is_released;
}

enum slot_use mixer_slot_use(const struct group *group, uint32_t index)
{
    const struct level_settings *settings = group_record_of(group)->level_settings;

    return settings != NULL ? (enum slot_use)settings[index].use : SLOT_DIMS;
}

bool mixer_is_idle(const struct engine *engine)
{
    const struct mixer *mixer = engine->mixer;

    return mixer->master == VALUE_FULL && !mixer->blackout && mixer->look_count == 0 &&
           engine->site->desk.parked == 0 && engine->overlaid_groups.count == 0;
}

/* --- One point --- */

/* The look that decides an intensity, or NULL. One that holds it up wins over a remainder dim. */
static const struct look *look_on(const struct mixer *mixer, const struct group *group,
                                  uint32_t index)
{
    const struct look *dimming = NULL;

    for (size_t i = mixer->look_count; i-- > 0;) {
        const struct look *look = &mixer->looks[i];
        const bool named = selection_has(&look->points, group, index);

        if (named && look->kind != LOOK_REMAINDER) {
            return look;
        }
        if (!named && look->kind == LOOK_REMAINDER) {
            dimming = look;
        }
    }
    return dimming;
}

/* An intensity may be the slot of a patched fixture. */
static void fit_to_fixture(struct layers *layers, enum slot_use use, bool is_rendered)
{
    if (use == SLOT_CLOSES && layers->master > 0) {
        layers->master = VALUE_FULL;
    }
    layers->is_intensity = use == SLOT_DIMS || use == SLOT_CLOSES;

    /* A rendered base has already been scaled by the master, but an override or overlay on the slot
     * has not. */
    if (layers->is_intensity && is_rendered) {
        const uint16_t share = layers->blackout ? 0 : mix_widen(layers->master);

        layers->is_intensity = false;
        layers->override = mix_scale(layers->override, share);
        layers->overlay.instead = mix_scale(layers->overlay.instead, share);
        layers->overlay.highest = mix_scale(layers->overlay.highest, share);
    }
}

static struct layers layers_of(const struct mixer *mixer, const struct group *group, uint32_t index)
{
    const struct point *point = &group->points[index];
    const struct look *look = look_on(mixer, group, index);
    const bool is_parked = point_has(point, POINT_PARKED);
    const bool is_overridden = point_has(point, POINT_OVERRIDDEN);
    struct layers layers = {
        .is_parked = is_parked,
        .park = is_parked ? mixer_settings_of(group, index)->park : 0,
        .is_intensity = point_has(point, POINT_INTENSITY),
        .blackout = mixer->blackout,
        .master = mixer->master,
        .has_look = look != NULL,
        .look = look != NULL ? look->level : 0,
        .is_overridden = is_overridden,
        .override = is_overridden ? mix_of_value(point->details->override_value) : 0,
        .overlay = overlays_cell(group, index),
        .base = wanted_level(group, index),
    };

    /* A look that names a slot holds it up, whatever the fixture does with it. */
    if (layers.is_intensity && (look == NULL || look->kind == LOOK_REMAINDER)) {
        fit_to_fixture(&layers, mixer_slot_use(group, index), point_has(point, POINT_RENDERED));
    }
    return layers;
}

struct layers mixer_layers_of(const struct engine *engine, const struct group *group,
                              uint32_t index)
{
    return layers_of(engine->mixer, group, index);
}

double mixer_preview(const struct engine *engine, const struct group *group, uint32_t index,
                     double value)
{
    const struct point *point = &group->points[index];

    if (!group_is_level_output(group)) {
        return point_has(point, POINT_OVERRIDDEN) ? point->details->override_value : value;
    }

    struct layers layers = layers_of(engine->mixer, group, index);

    layers.base = mix_widen((uint8_t)value);
    return mix_level(&layers);
}

static void set_source(struct point *point, const struct layers *layers)
{
    const struct overlay_cell *cell = &layers->overlay;
    const bool is_highest = cell->highest > layers->base && cell->highest == mix_overlaid(layers);

    point->flags = (uint16_t)((point->flags & ~POINT_FROM_OVERLAY) |
                              (is_highest ? cell->highest_from : cell->from));
}

static void set_shaped(struct mixer *mixer, struct point *point, const struct layers *layers,
                       bool is_shaped)
{
    const uint8_t behind = mix_round(layers->base);

    mixer->has_unsaved_levels |=
        is_shaped != point_has(point, POINT_SHAPED) || (is_shaped && behind != point->behind);
    point_set_flag(point, POINT_SHAPED, is_shaped);
    set_source(point, layers);
    point->behind = behind;

    /* At a start, an attribute has its override before it has POINT_ATTRIBUTE. */
    if (!point_has(point, POINT_FADING | POINT_ATTRIBUTE | POINT_OVERRIDDEN)) {
        point->wanted = point->behind;
    }
}

uint8_t mixer_mix(struct engine *engine, struct group *group, uint32_t index)
{
    struct point *point = &group->points[index];
    struct layers layers = layers_of(engine->mixer, group, index);

    /* The first command to a level comes before it is known in any way. */
    if (!point_has(point, POINT_FADING)) {
        layers.base = mix_of_value(point->wanted);
    }
    set_shaped(engine->mixer, point, &layers, mix_is_shaped(&layers));
    return mix_level(&layers);
}

/* A level that was never set or heard has no output, unless a park, look or overlay names it: a
 * master alone must not start a silent universe. */
static bool has_output(const struct mixer *mixer, const struct group *group, uint32_t index)
{
    if (wanted_is_known(&group->points[index]) || point_has(&group->points[index], POINT_PARKED) ||
        overlays_cell(group, index).highest_from != 0) {
        return true;
    }

    const struct look *look = look_on(mixer, group, index);

    return look != NULL && look->kind != LOOK_REMAINDER;
}

uint16_t mixer_mix_attribute(struct engine *engine, struct group *group, uint32_t index)
{
    const struct layers layers = layers_of(engine->mixer, group, index);
    struct point *point = &group->points[index];
    const int source = point->flags & POINT_FROM_OVERLAY;

    set_shaped(engine->mixer, point, &layers, mix_is_shaped(&layers));

    /* An overlay on its slot, such as another desk, stays its source whatever plays behind that. */
    if (source != 0 && channels_part(engine, group, index)->channel->is_covered) {
        point->flags = (uint16_t)((point->flags & ~POINT_FROM_OVERLAY) | source);
    }
    return mix_fine_level(&layers);
}

bool mixer_remix_attribute(struct engine *engine, struct group *group, uint32_t index)
{
    const struct point *point = &group->points[index];
    const struct look *look = look_on(engine->mixer, group, index);
    const bool wakes_channel = point_has(point, POINT_PARKED | POINT_OVERRIDDEN) ||
                               (look != NULL && look->kind != LOOK_REMAINDER) ||
                               overlays_cell(group, index).highest_from != 0;
    const bool was_shaped = point_has(point, POINT_SHAPED);
    const uint16_t level = mixer_mix_attribute(engine, group, index);

    return render_put(channels_part(engine, group, index), level, wakes_channel) &&
           (was_shaped || point_has(point, POINT_SHAPED));
}

static bool is_going_out(const struct point *point, uint8_t output)
{
    if (point_has(point, POINT_COMMANDED)) {
        return point->target == output;
    }
    return point_is_live(point) && point->value == output;
}

static bool may_send(const struct engine *engine, struct span point, uint8_t output)
{
    /* This runs for each level in each frame of a master's fade, and few groups have ties. */
    if (point.group->shape.tie_count == 0) {
        return point.group->device->state == DEVICE_ONLINE &&
               !point_has(&point.group->points[point.first], POINT_LOCKED);
    }
    return guard_allows(engine, &(struct assignment){point, output}, NULL, WAIVE_CONFIRMATION,
                        NULL);
}

enum remix {
    REMIX_UNTOUCHED, /* no layer has a say in it */
    REMIX_SETTLED,   /* its output is going out already */
    REMIX_CHANGED,
};

/* A point stays shaped until its own level is back, so that a failed write loses nothing. One that
 * cannot be written does not become shaped: it will have nothing to be given back. */
static enum remix remix(struct engine *engine, struct span at, uint8_t *output)
{
    struct point *point = &at.group->points[at.first];
    const struct layers layers = layers_of(engine->mixer, at.group, at.first);
    const bool was_shaped = point_has(point, POINT_SHAPED);

    if ((!mix_is_shaped(&layers) && !was_shaped) ||
        !has_output(engine->mixer, at.group, at.first)) {
        return REMIX_UNTOUCHED;
    }

    *output = mix_level(&layers);

    const bool is_settled = is_going_out(point, *output);
    struct track *track = tracks_find(at.group, at.first);

    if (track != NULL) {
        track->sent = *output;
    }

    if (was_shaped || may_send(engine, at, *output)) {
        set_shaped(engine->mixer, point, &layers,
                   mix_is_shaped(&layers) || !(is_settled || point_has(point, POINT_FADING)));
    }
    return is_settled ? REMIX_SETTLED : REMIX_CHANGED;
}

bool mixer_remix(struct engine *engine, struct group *group, uint32_t index, uint8_t *output)
{
    const struct span point = {group, index, 1};

    return remix(engine, point, output) == REMIX_CHANGED && may_send(engine, point, *output);
}

/* --- The flush --- */

/* On a busy link an effect's next frame can replace a layer's order. That frame has the layer in
 * it, so the command has not failed. */
static bool accept_newer_frame(void *subject, struct request *request, enum message_outcome outcome)
{
    (void)subject;
    if (outcome == MESSAGE_SUPERSEDED) {
        request_judge(request, &(struct verdict){.outcome = OUTCOME_SENT});
    }
    return outcome == MESSAGE_SUPERSEDED;
}

void mixer_send(struct request *request, const struct assignments *outputs, enum flush_cause cause)
{
    struct batches batches = batches_of_assignments(outputs);

    for (size_t i = 0; i < batches.count; i++) {
        const struct batch *batch = &batches.items[i];
        const bool races_frames = cause == FLUSH_LAYERS && request->engine->effects.count > 0 &&
                                  batch->group->shape.kind == BOP_KIND_LEVEL;

        dead_time_place(request,
                        &(struct order_plan){.device = batch->group->device,
                                             .group = batch->group,
                                             .changes = batch->changes,
                                             .count = batch->count,
                                             .is_pending = true,
                                             .is_command = cause == FLUSH_BASE,
                                             .ended = races_frames ? accept_newer_frame : NULL});
    }
    batches_free(&batches);
}

static void mix_span(struct engine *engine, struct span span, enum flush_cause cause,
                     struct assignments *outputs)
{
    /* Steps of a fade may still be on their way, and then the values in hand prove nothing. */
    const enum remix least = values_are_fading(span.group) ? REMIX_SETTLED : REMIX_CHANGED;

    for (uint32_t index = span.first; index < span_end(span); index++) {
        const struct span point = {span.group, index, 1};
        uint8_t output = 0;

        if (span.group->shape.kind != BOP_KIND_LEVEL) {
            assignments_add(
                outputs, point,
                mixer_preview(engine, span.group, index, span.group->points[index].wanted));
        } else if (cause == FLUSH_BASE) {
            assignments_add(outputs, point, mixer_mix(engine, span.group, index));
        } else if (remix(engine, point, &output) >= least) {
            assignments_add(outputs, point, output);
        }
    }
    stamp_values(engine, span);
}

static void mix_attributes(struct engine *engine, struct span span, enum flush_cause cause,
                           struct assignments *outputs)
{
    for (uint32_t index = span.first; index < span_end(span); index++) {
        struct channel_part *part = channels_part(engine, span.group, index);

        if (cause == FLUSH_BASE
                ? render_put(part, mixer_mix_attribute(engine, span.group, index), true)
                : mixer_remix_attribute(engine, span.group, index)) {
            assignments_add(outputs, part->point, mix_round(part->level));
        }
    }
    stamp_values(engine, span);
}

/* A change of the layers is the doing of whoever asked for it. */
static void note_author(struct request *request, const struct assignments *outputs)
{
    const uint16_t author = request_author(request);
    struct selection points = {0};

    assignments_select(outputs, &points);
    for (struct walk at = {0}; selection_next(&points, &at);) {
        at.point->author = author;
    }
    causes_note(request, &points);
    selection_free(&points);
}

/* Confirmation was asked for beforehand, or is not needed, as when a look ends. */
static void send_what_is_allowed(struct request *request, const struct assignments *outputs)
{
    struct skipped skipped = {0};
    struct assignments allowed = {0};

    skipped_sift(&skipped, request->engine, WAIVE_CONFIRMATION, outputs, &allowed);
    mixer_send(request, &allowed, FLUSH_LAYERS);
    note_author(request, &allowed);
    skipped_tell(&skipped, request);
    assignments_free(&allowed);
}

void mixer_flush(struct request *request, const struct selection *points, enum flush_cause cause)
{
    struct engine *engine = request->engine;
    struct assignments outputs = {0};
    struct assignments attributes = {0};

    for (size_t i = 0; i < points->span_count; i++) {
        const struct span span = points->spans[i];

        /* There are no channels for the moment in which the patch changes. */
        if (!channel_is_group(span.group)) {
            mix_span(engine, span, cause, &outputs);
        } else if (engine->channels->count > 0) {
            mix_attributes(engine, span, cause, &attributes);
        }
    }

    if (cause == FLUSH_BASE) {
        mixer_send(request, &outputs, cause);
    } else {
        send_what_is_allowed(request, &outputs);
        note_author(request, &attributes);
        mixer_publish(engine);
    }
    if (attributes.count > 0) {
        render_flush(request, &attributes, cause);
        engine->mixer->has_unsaved_levels = true;
    }
    assignments_free(&attributes);
    assignments_free(&outputs);

    for (size_t i = 0; i < points->span_count; i++) {
        wanted_follow_device(points->spans[i]);
    }
    if (cause == FLUSH_LAYERS || engine->mixer->has_unsaved_levels) {
        desk_file_save(engine, request);
    }
}

void mixer_set_master(struct request *request, uint8_t level)
{
    struct selection levels = {0};

    request->engine->mixer->master = level;
    records_select_groups(request->engine, group_is_level_output, &levels);
    mixer_flush(request, &levels, FLUSH_LAYERS);
    selection_free(&levels);
}

static bool may_have_parks(const struct group *group)
{
    return group_record_of(group)->level_settings != NULL;
}

void mixer_publish(struct engine *engine)
{
    struct desk_summary *summary = &engine->site->desk;
    struct selection levels = {0};

    summary->master = engine->mixer->master;
    summary->blackout = engine->mixer->blackout;
    summary->looks = engine->mixer->look_count;
    summary->parked = 0;

    records_select_groups(engine, may_have_parks, &levels);
    for (struct walk at = {0}; selection_next(&levels, &at);) {
        summary->parked += point_has(at.point, POINT_PARKED) ? 1 : 0;
    }
    selection_free(&levels);
    stamp_part(engine, STAMP_DESK);
}

/* --- Notices --- */

static void on_open(struct engine *engine)
{
    engine->mixer = memory_allocate(1, sizeof *engine->mixer);
    engine->mixer->master = VALUE_FULL;
}

static void on_close(struct engine *engine)
{
    free(engine->mixer->looks);
    free(engine->mixer);
}

const struct listener mixer_listener = {
    .open = on_open,
    .close = on_close,
    .values = mixer_reports_on_values,
    .pending = mixer_reports_on_pending,
    .policy_applied = mixer_reports_on_policy_applied,
};