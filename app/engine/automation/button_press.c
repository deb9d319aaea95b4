/* What a press, tap or hold does to a button's load. */
#include "base/memory.h"
#include "base/number.h"
#include "engine/automation/button.h"
#include "engine/automation/memos.h"
#include "engine/core/run.h"
#include "engine/devices/causes.h"
#include "engine/output/overrides.h"
#include "engine/output/owed_lines.h"
#include "engine/output/pulse.h"
#include "engine/output/skipped.h"
#include "engine/output/wanted.h"
#include "engine/output/write.h"
#include "language/words.h"
#include "model/value.h"

#include <string.h>

/* --- Last levels --- */

void button_note_levels(void *subject)
{
    struct button_line *line = subject;
    struct buffer text = {0};
    size_t slot = 0;
    size_t used = 0;

    for (size_t i = 0; line->binding.kind != BINDING_SCENE && i < line->loads.count; i++) {
        for (struct walk at = {0};
             slot < BUTTON_MAX_LEVELS && selection_next(&line->loads.items[i].points, &at);
             slot++) {
            if (at.group->shape.kind == BOP_KIND_LEVEL && wanted_is_known(at.point) &&
                at.point->wanted >= 1 && !fader_is_ramping(at.group, at.index)) {
                line->last[slot] = (uint8_t)at.point->wanted;
            }
            used = line->last[slot] != 0 ? slot + 1 : used;
        }
    }

    for (size_t i = 0; i < used; i++) {
        buffer_print(&text, "%02x", line->last[i]);
    }
    if (used > 0) {
        memo_write_now(line->memo, buffer_text(&text));
    }
    buffer_free(&text);
}

void button_recall_levels(struct button_line *line)
{
    struct buffer bytes = {0};

    if (number_parse_hex(memo_read(line->memo), &bytes) && bytes.length <= BUTTON_MAX_LEVELS) {
        memcpy(line->last, buffer_text(&bytes), bytes.length);
    }
    buffer_free(&bytes);
}

/* --- A press --- */

struct press {
    struct button_line *line;
    const struct load *load;
    size_t first_slot; /* of the load, in `line->last` */
    struct request *request;
};

/* The request's line says in the log what the press came to. */
static void name_request(const struct press *press, const char *verb,
                         const struct selection *points, const char *rest)
{
    char *address = address_of_selection(points);
    char *text = text_format("%s %s%s%s", verb, address, rest[0] != '\0' ? " " : "", rest);

    automation_note_action(&press->line->base, "%s", text);
    if (press->request->session == NULL) {
        text_replace(&press->request->line, text);
    }
    free(text);
    free(address);
}

static void run_own_line(const struct press *press, const char *verb,
                         const struct selection *points, const char *rest)
{
    name_request(press, verb, points, rest);
    text_replace(&press->request->line, press->line->base.last_action);
    run_request(press->request);
}

static uint8_t last_of(const struct press *press, size_t position)
{
    const size_t slot = press->first_slot + position;

    return slot < BUTTON_MAX_LEVELS ? press->line->last[slot] : 0;
}

static void plan_on(const struct press *press, struct assignments *values)
{
    size_t position = 0;

    for (struct walk at = {0}; selection_next(&press->load->points, &at); position++) {
        const double level = last_of(press, position) > 0 ? last_of(press, position) : VALUE_FULL;

        assignments_add(values, (struct span){at.group, at.index, 1},
                        at.group->shape.kind == BOP_KIND_LEVEL ? level : 1);
    }
}

/* A point that cannot be switched off must not keep the rest of its group from coming on. */
static bool is_any_on(const struct selection *points)
{
    bool has_free = false;
    bool has_on = false;
    bool has_free_on = false;

    for (struct walk at = {0}; selection_next(points, &at);) {
        const bool is_free = at.group->device->state == DEVICE_ONLINE &&
                             !point_has(at.point, POINT_LOCKED | POINT_OVERRIDDEN);
        const bool is_on = wanted_is_known(at.point) && at.point->wanted != 0;

        has_free |= is_free;
        has_on |= is_on;
        has_free_on |= is_free && is_on;
    }
    return has_free ? has_free_on : has_on;
}

static void toggle(const struct press *press)
{
    const double fade = press->line->binding.fade > 0 ? press->line->binding.fade : 0;
    const bool goes_off = is_any_on(&press->load->points);
    struct assignments values = {0};

    if (goes_off) {
        assignments_add_all(&values, &press->load->points, 0);
    } else {
        plan_on(press, &values);
    }

    name_request(press, "set", &press->load->points, goes_off ? "off" : "on");
    output_write(
        press->request,
        &(struct write){.values = &values, .fade = {.up = fade, .down = fade}, .is_partial = true});
    assignments_free(&values);
}

/* One button opens, stops, closes and stops in turn. */
static void move_shutters(const struct press *press)
{
    const double last = last_of(press, 0);
    double move = last == BOP_SHUTTER_OPENING ? BOP_SHUTTER_CLOSING : BOP_SHUTTER_OPENING;
    double moving = BOP_SHUTTER_STOPPED;
    struct assignments values = {0};

    for (struct walk at = {0};
         moving == BOP_SHUTTER_STOPPED && selection_next(&press->load->points, &at);) {
        if (point_is_live(at.point)) {
            point_intent(at.point, &moving);
        }
    }
    if (press->first_slot < BUTTON_MAX_LEVELS) {
        press->line->last[press->first_slot] =
            (uint8_t)(moving != BOP_SHUTTER_STOPPED ? moving : move);
    }
    move = moving != BOP_SHUTTER_STOPPED ? BOP_SHUTTER_STOPPED : move;

    assignments_add_all(&values, &press->load->points, move);
    name_request(press, "set", &press->load->points,
                 choices_at(VALUE_SHUTTER_ORDERS, (size_t)move).text);
    output_write(press->request, &(struct write){.values = &values, .is_partial = true});
    assignments_free(&values);
}

/* Whichever button started the time, this press starts it again. */
static void owe_off(const struct press *press, const struct selection *points)
{
    struct engine *engine = press->request->engine;

    for (struct walk at = {0}; selection_next(points, &at);) {
        char *off = text_format("set %s off --yes", address_of(at.group, at.index).text);

        OWED_EACH (entry, engine, OWED_LINES) {
            if (text_starts(entry->source, "button ") && !entry->is_busy &&
                entry->run.lines.count == 1 && text_equal(entry->run.lines.items[0], off)) {
                owed_end(entry);
            }
        }
        owed_lines_later(engine, press->line->base.source, off, press->line->binding.seconds);
        free(off);
    }
    owed_commit(engine);
}

/* A switch is pulsed, so that its device can keep the time. A level has no pulse, and an overridden
 * switch refuses one: their off is owed as a line. */
static void split_pulses(const struct assignments *values, struct selection *pulsed,
                         struct assignments *written)
{
    for (size_t i = 0; i < values->count; i++) {
        const struct span span = values->items[i].span;

        for (uint32_t index = span.first; index < span_end(span); index++) {
            const struct span point = {span.group, index, 1};

            if (span.group->shape.kind == BOP_KIND_SWITCH &&
                !point_has(&span.group->points[index], POINT_OVERRIDDEN)) {
                selection_append(pulsed, point);
            } else {
                assignments_add(written, point, values->items[i].value);
            }
        }
    }
}

static void switch_on_for_a_time(const struct press *press)
{
    struct request *request = press->request;
    struct assignments wanted = {0};
    struct assignments allowed = {0};
    struct assignments written = {0};
    struct selection pulsed = {0};
    struct selection owed = {0};
    struct skipped skipped = {0};

    plan_on(press, &wanted);
    skipped_sift(&skipped, request->engine, request->yes ? WAIVE_CONFIRMATION : 0, &wanted,
                 &allowed);
    split_pulses(&allowed, &pulsed, &written);

    name_request(press, "set", &press->load->points, "on, for a time");
    if (pulsed.span_count > 0) {
        pulse_start(request, &pulsed, press->line->binding.seconds);
    }
    if (written.count > 0) {
        assignments_select(&written, &owed);
        owe_off(press, &owed);
        output_write(request, &(struct write){.values = &written});
    }
    skipped_tell(&skipped, request);

    selection_free(&owed);
    selection_free(&pulsed);
    assignments_free(&written);
    assignments_free(&allowed);
    assignments_free(&wanted);
}

/* A second press ends it. An override that a person has put on is not for a passer-by to lift. */
static void toggle_override(const struct press *press)
{
    const struct selection *points = &press->load->points;
    struct assignments values = {0};
    struct error error;
    bool is_held = false;

    for (struct walk at = {0}; selection_next(points, &at);) {
        const struct point_details *details = point_read_details(at.point);

        if (!point_has(at.point, POINT_OVERRIDDEN)) {
            continue;
        }
        if (press->request->session == NULL && !text_starts(details->override_by, "button ")) {
            guard_overrides((struct span){at.group, at.index, 1}, &error);
            request_fail(press->request, &error);
            return;
        }
        is_held |= details->override_value == press->load->value;
    }

    if (is_held) {
        name_request(press, "auto", points, "");
        overrides_end(press->request, points);
        return;
    }

    assignments_add_all(&values, points, press->load->value);
    name_request(press, "override", points,
                 value_format(&points->spans[0].group->shape, press->load->value).text);
    overrides_start(press->request, &values,
                    (struct override_end){.seconds = press->line->binding.seconds});
    assignments_free(&values);
}

static void recall_scene(const struct press *press)
{
    const struct binding *binding = &press->line->binding;
    struct buffer line = {0};

    buffer_append_text(&line, "scene recall");
    words_append(&line, binding->subject);
    if (binding->fade >= 0) {
        buffer_print(&line, " --fade %s", number_format(binding->fade).text);
    }

    automation_note_action(&press->line->base, "%s", buffer_text(&line));
    text_replace(&press->request->line, buffer_text(&line));
    run_request(press->request);
    buffer_free(&line);
}

/* --- A hold --- */

/* The levels that a ramp can move: one that it could not would have it refused for all. */
static void select_levels(const struct selection *points, struct selection *levels)
{
    for (struct walk at = {0}; selection_next(points, &at);) {
        if (at.group->shape.kind == BOP_KIND_LEVEL && at.group->device->state == DEVICE_ONLINE &&
            !point_has(at.point, POINT_LOCKED | POINT_OVERRIDDEN)) {
            selection_append(levels, (struct span){at.group, at.index, 1});
        }
    }
}

bool button_dims(const struct button_line *line, size_t n)
{
    const struct load *load = binding_load_of(&line->loads, n);
    struct selection levels = {0};

    if (load != NULL && line->binding.kind == BINDING_TOGGLE) {
        select_levels(&load->points, &levels);
    }

    const bool dims = levels.span_count > 0;

    selection_free(&levels);
    return dims;
}

static void dim(const struct press *press, const char *direction)
{
    struct selection levels = {0};

    select_levels(&press->load->points, &levels);
    if (levels.span_count > 0) {
        run_own_line(press, "ramp", &levels, direction);
    } else {
        press->request->audited = false;
    }
    selection_free(&levels);
}

static void carry_out(const struct press *press, enum gesture gesture)
{
    const enum binding_kind kind = press->line->binding.kind;

    if (press->load == NULL) {
        request_refuse(press->request, ERROR_FAILED, "the points of \"%s\" are not known",
                       press->line->base.summary);
    } else if (gesture != GESTURE_PRESS) {
        dim(press, gesture == GESTURE_HOLD ? "turn" : "stop");
    } else if (kind == BINDING_SCENE) {
        recall_scene(press);
    } else if (kind == BINDING_OVERRIDE) {
        toggle_override(press);
    } else if (kind == BINDING_TIMED) {
        switch_on_for_a_time(press);
    } else if (press->load->points.spans[0].group->shape.kind == BOP_KIND_SHUTTER) {
        move_shutters(press);
    } else {
        toggle(press);
    }
}

static void carry_out_for(struct request *request, struct button_line *line, size_t n,
                          enum gesture gesture)
{
    request->yes |= line->binding.yes;
    button_note_levels(line);
    carry_out(&(struct press){line, binding_load_of(&line->loads, n), line->loads.count > 1 ? n : 0,
                              request},
              gesture);
}

void button_act(struct button_line *line, size_t n, enum gesture gesture, struct request *asker)
{
    struct engine *engine = line->base.engine;
    const struct span button = line->buttons[n].point;

    if (asker != NULL) {
        carry_out_for(asker, line, n, gesture);
        return;
    }
    if (gesture == GESTURE_PRESS && !automation_may_act(&line->base, &button)) {
        return;
    }

    const uint32_t event = gesture == GESTURE_PRESS ? BOP_EVENT_PRESSED : BOP_EVENT_HELD;
    char *outer = causes_enter(engine, causes_describe(engine, button, event));
    char *source = text_format("button %s", address_of(button.group, button.first).text);
    struct request *request = request_new(
        engine, &(struct origin){.source = source, .right = RIGHT_OPERATE}, line->base.summary);

    request->audited = true;
    carry_out_for(request, line, n, gesture);
    request_release(request);
    causes_leave(engine, outer);
    free(source);
}
