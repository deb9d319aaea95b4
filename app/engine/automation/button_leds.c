/* Keeps each button's LED showing its load. */
#include "base/backoff.h"
#include "base/clock.h"
#include "base/memory.h"
#include "engine/automation/button.h"
#include "engine/automation/buttons.h"
#include "engine/core/request.h"
#include "engine/devices/policy.h"
#include "engine/output/skipped.h"
#include "engine/output/wanted.h"
#include "engine/output/write.h"
#include "loop/timer.h"

#include <boardop/led.h>

enum {
    FIRST_RETRY_MS = 2000,
    LONGEST_RETRY_MS = 60000,
};

struct span button_find_led(struct span button)
{
    const struct device *device = button.group->device;

    for (size_t i = 0; button.group->shape.kind == BOP_KIND_BUTTON && i < device->group_count;
         i++) {
        struct group *leds = device->groups[i];
        uint32_t index = 0;

        if (leds->shape.kind == BOP_KIND_INDICATOR && group_has(leds, BOP_GROUP_WRITABLE) &&
            group_has_rows(leds) == group_has_rows(button.group) &&
            group_index_of(leds, group_number_of(button.group, button.first), &index)) {
            return (struct span){leds, index, 1};
        }
    }
    return (struct span){0};
}

/* --- What a load is --- */

static bool is_scene_in_force(const struct assignments *scene)
{
    for (size_t i = 0; i < scene->count; i++) {
        const struct span span = scene->items[i].span;

        /* A scene of everything holds the LEDs too, and they show other things by now. */
        for (uint32_t index = span.first;
             span.group->shape.kind != BOP_KIND_INDICATOR && index < span_end(span); index++) {
            const struct point *point = &span.group->points[index];

            if (!wanted_is_known(point) || point->wanted != scene->items[i].value) {
                return false;
            }
        }
    }
    return scene->count > 0;
}

static bool is_any_connecting(const struct site *site)
{
    for (size_t i = 0; i < site->device_count; i++) {
        if (!site->devices[i]->declared && site->devices[i]->state == DEVICE_CONNECTING) {
            return true;
        }
    }
    return false;
}

static enum load_state state_of(const struct walk *at, bool is_switched)
{
    const struct point *point = at->point;
    const enum device_state device = at->group->device->state;

    if (point->known == POINT_UNKNOWN && device == DEVICE_CONNECTING) {
        return LOAD_AWAITED;
    }
    /* A channel is unknown until its first command, which a scene's button is there to give. */
    if (point->known == POINT_UNKNOWN && point_has(point, POINT_ATTRIBUTE) && !is_switched) {
        return LOAD_OFF;
    }
    /* A write-only point is unknown until it is first set, and nothing goes to it until then. */
    if (!point_is_live(point)) {
        const bool is_unset = device == DEVICE_ONLINE && group_has(at->group, BOP_GROUP_WRITE_ONLY);

        return is_unset ? LOAD_OFF : LOAD_STALE;
    }
    if (point_has(point, POINT_OVERRIDDEN)) {
        return LOAD_OVERRIDDEN;
    }
    return is_switched && point->value != 0 ? LOAD_ON : LOAD_OFF;
}

enum load_state button_load_state(const struct button_line *line, size_t n)
{
    const struct load *load = binding_load_of(&line->loads, n);
    const bool is_scene = line->binding.kind == BINDING_SCENE;
    enum load_state state = LOAD_OFF;

    if (load == NULL || load->points.span_count == 0) {
        return is_any_connecting(line->base.engine->site) ? LOAD_AWAITED : LOAD_STALE;
    }

    for (struct walk at = {0}; selection_next(&load->points, &at);) {
        const uint32_t kind = at.group->shape.kind;
        const bool is_switched = !is_scene && kind != BOP_KIND_NUMBER && kind != BOP_KIND_CHOICE;
        const enum load_state own = state_of(&at, is_switched);

        /* One stale point makes the load stale. Otherwise the later state in the enum wins. */
        state = state != LOAD_STALE && (own == LOAD_STALE || own > state) ? own : state;
    }
    return state == LOAD_OFF && is_scene && is_scene_in_force(&line->scene) ? LOAD_ON : state;
}

/* --- What an LED should show --- */

static bool shares_points(const struct load *load, const struct selection *points)
{
    for (struct walk at = {0}; load != NULL && selection_next(&load->points, &at);) {
        if (selection_has(points, at.group, at.index)) {
            return true;
        }
    }
    return false;
}

static bool is_flashing(const struct button_line *line, size_t n)
{
    struct selection points = {0};

    if (clock_steady_ms() < line->flash_until_ms) {
        address_resolve_present(line->base.engine->site, line->flashing, &points);
    }

    const bool flashes = shares_points(binding_load_of(&line->loads, n), &points);

    selection_free(&points);
    return flashes;
}

/* Whether a follow or a schedule sets this LED, which the button then leaves alone. */
static bool is_driven_by_other(const struct engine *engine, struct span led)
{
    for (size_t i = 0; i < engine->automations->count; i++) {
        const struct automation *other = engine->automations->items[i];

        if (other->kind != &button_kind && other->kind != &rule_kind && other->enabled &&
            (other->kind->names(other, led) & AUTOMATION_CHANGES) != 0) {
            return true;
        }
    }
    return false;
}

/* What the n-th button's LED should show, or false to leave it alone. A disabled one goes dark. */
static bool find_led_value(const struct button_line *line, size_t n, double *value)
{
    const struct site_buttons *section = &line->base.engine->policy->file->buttons;
    const enum load_state state = button_load_state(line, n);
    const double values[] = {
        [LOAD_OFF] = section->led_off.value,
        [LOAD_ON] = section->led_on.value,
        [LOAD_STALE] = section->led_stale.value,
        [LOAD_OVERRIDDEN] = section->led_overridden.value,
        [LOAD_AWAITED] = 0,
    };
    bop_led led = bop_led_of(values[state]);

    if (state == LOAD_ON && is_flashing(line, n)) {
        led.pattern = BOP_LED_FAST;
    }
    *value = line->base.enabled ? bop_led_value(led) : 0;
    return section->leds.value && line->buttons[n].led.count > 0 && state != LOAD_AWAITED;
}

static bool shows(struct span led, double value)
{
    double present = 0;

    return led.group->points[led.first].known != POINT_STALE &&
           wanted_value(led.group, led.first, &present) && present == value;
}

bool button_leds_undo(const struct automation *self, const struct assignments *values,
                      struct span *point)
{
    const struct button_line *line = AUTOMATION_AS(struct button_line, self);
    double value = 0;

    for (size_t n = 0; n < selection_count(&line->points); n++) {
        *point = line->buttons[n].led;
        for (size_t i = 0; point->count > 0 && i < values->count; i++) {
            if (span_overlap(values->items[i].span, *point).count > 0 &&
                find_led_value(line, n, &value) && value != values->items[i].value &&
                !is_driven_by_other(self->engine, *point)) {
                return true;
            }
        }
    }
    return false;
}

/* --- Bringing them into step --- */

void button_leds_review_soon(struct automation *self)
{
    timer_start(button_line_of(self)->led_timer, 0);
}

static void retry_later(struct button_line *line)
{
    line->led_retry_ms = backoff_next_ms(line->led_retry_ms, FIRST_RETRY_MS, LONGEST_RETRY_MS);
    timer_start(line->led_timer, line->led_retry_ms);
}

/* The line is found by its name, since a reload may have freed it meanwhile. */
static void on_write_ended(void *subject, const struct verdict *verdict)
{
    const struct request *request = subject;
    struct automation *self = map_get(&request->engine->automations->by_source, request->source);

    if (self != NULL && verdict->status == ERROR_NONE) {
        button_line_of(self)->led_retry_ms = 0;
    } else if (self != NULL && verdict->status == ERROR_FAILED && !verdict->superseded) {
        retry_later(button_line_of(self));
    }
}

void button_leds_review(void *subject)
{
    struct button_line *line = subject;
    struct engine *engine = line->base.engine;
    const size_t count = selection_count(&line->points);
    struct assignments wanted = {0};
    struct assignments allowed = {0};
    struct skipped skipped = {0};
    double value = 0;

    for (size_t n = 0; n < count; n++) {
        const struct span led = line->buttons[n].led;

        if (find_led_value(line, n, &value) && led.group->device->state == DEVICE_ONLINE &&
            !shows(led, value) && !is_driven_by_other(engine, led)) {
            assignments_add(&wanted, led, value);
        }
    }

    /* A lock can be lifted with no news of its point. */
    skipped_sift(&skipped, engine, 0, &wanted, &allowed);
    if (skipped.points.span_count > 0) {
        timer_start(line->led_timer, FIRST_RETRY_MS);
    } else if (clock_steady_ms() < line->flash_until_ms) {
        timer_start(line->led_timer, line->flash_until_ms - clock_steady_ms());
    }

    if (allowed.count > 0) {
        struct request *request = request_new_internal(engine, NULL, line->base.source, "its LEDs");

        request->ended = on_write_ended;
        output_write(request, &(struct write){.values = &allowed});
        request_release(request);
    }

    skipped_free(&skipped);
    assignments_free(&allowed);
    assignments_free(&wanted);
}

void buttons_select_leds(const struct engine *engine, struct selection *leds)
{
    for (size_t i = 0; engine->policy->file->buttons.leds.value && i < engine->automations->count;
         i++) {
        const struct automation *automation = engine->automations->items[i];
        const struct button_line *line = AUTOMATION_AS(struct button_line, automation);

        for (size_t n = 0; automation->kind == &button_kind && n < selection_count(&line->points);
             n++) {
            if (line->buttons[n].led.count > 0) {
                selection_add(leds, line->buttons[n].led);
            }
        }
    }
}

void buttons_darken_unused(struct engine *engine, const struct selection *leds)
{
    struct selection kept = {0};
    struct assignments dark = {0};

    buttons_select_leds(engine, &kept);
    for (struct walk at = {0}; selection_next(leds, &at);) {
        const struct span led = {at.group, at.index, 1};

        if (!selection_has(&kept, at.group, at.index) && !is_driven_by_other(engine, led)) {
            assignments_add(&dark, led, 0);
        }
    }

    if (dark.count > 0) {
        struct request *request = request_new_internal(engine, NULL, "unbind", "its LEDs");

        output_write(request, &(struct write){.values = &dark, .is_partial = true});
        request_release(request);
    }
    assignments_free(&dark);
    selection_free(&kept);
}

/* --- Warning of an off --- */

static bool has_led_for(const struct button_line *line, const struct selection *points)
{
    double value = 0;

    for (size_t n = 0; line->binding.kind != BINDING_SCENE && n < selection_count(&line->points);
         n++) {
        if (find_led_value(line, n, &value) &&
            shares_points(binding_load_of(&line->loads, n), points)) {
            return line->base.enabled;
        }
    }
    return false;
}

static void start_flashing(struct button_line *line, const struct selection *points,
                           uint64_t until_ms)
{
    struct selection all = {0};

    if (clock_steady_ms() < line->flash_until_ms) {
        address_resolve_present(line->base.engine->site, line->flashing, &all);
    }
    selection_add_all(&all, points);

    free(line->flashing);
    line->flashing = address_of_selection(&all);
    line->flash_until_ms = until_ms > line->flash_until_ms ? until_ms : line->flash_until_ms;
    button_leds_review_soon(&line->base);
    selection_free(&all);
}

bool buttons_flash(struct engine *engine, const struct selection *points, uint64_t duration_ms)
{
    bool has_led = false;

    for (size_t i = 0; i < engine->automations->count; i++) {
        struct automation *automation = engine->automations->items[i];

        if (automation->kind == &button_kind && has_led_for(button_line_of(automation), points)) {
            start_flashing(button_line_of(automation), points, clock_steady_ms() + duration_ms);
            has_led = true;
        }
    }
    return has_led;
}
