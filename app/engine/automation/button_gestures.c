/* Turns a button's events and values into gestures, and tells a tap from a hold. */
#include "base/clock.h"
#include "engine/automation/button.h"
#include "engine/devices/records.h"
#include "loop/timer.h"

enum {
    HOLD_MS = 500 /* a longer press dims */
};

void button_act_on_gestures(struct automation *self, struct span cause)
{
    struct button_line *line = button_line_of(self);

    (void)cause;
    for (size_t n = 0; n < button_count_found(line); n++) {
        const enum gesture gesture = line->buttons[n].due;

        line->buttons[n].due = GESTURE_NONE;
        if (gesture != GESTURE_NONE) {
            button_act(line, n, gesture, NULL);
        }
    }
}

static void await_holds(struct button_line *line)
{
    uint64_t soonest_ms = UINT64_MAX;

    for (size_t n = 0; n < line->count; n++) {
        if (line->buttons[n].hold_ms != 0 && line->buttons[n].hold_ms < soonest_ms) {
            soonest_ms = line->buttons[n].hold_ms;
        }
    }
    if (soonest_ms != UINT64_MAX) {
        timer_start_at(line->hold_timer, soonest_ms * 1000);
    }
}

void button_on_hold_timer(void *subject)
{
    struct button_line *line = subject;

    for (struct button *button = line->buttons; button < line->buttons + line->count; button++) {
        if (button->hold_ms != 0 && button->hold_ms <= clock_steady_ms()) {
            button->hold_ms = 0;
            button->is_dimming = true;
            button->due = GESTURE_HOLD;
        }
    }
    await_holds(line);
    button_act_on_gestures(&line->base, (struct span){0});
}

static bool go_down(struct button_line *line, struct button *button)
{
    button->is_down = true;
    if (!line->base.enabled || button->is_rebound) {
        return false;
    }
    if (!button_dims(line, (size_t)(button - line->buttons))) {
        button->due = GESTURE_PRESS;
        return true;
    }

    button->hold_ms = clock_steady_ms() + HOLD_MS;
    await_holds(line);
    return false;
}

/* A release that was not heard ends a hold, but makes no tap. */
static bool come_up(struct button *button, bool is_heard)
{
    if (button->is_dimming) {
        button->due = GESTURE_END_HOLD;
    } else if (button->hold_ms != 0 && is_heard) {
        button->due = GESTURE_PRESS;
    }

    button->is_down = false;
    button->is_dimming = false;
    button->hold_ms = 0;
    return button->due != GESTURE_NONE;
}

/* NULL for a point that it watches as a load or an LED. */
static struct button *button_at(const struct button_line *line, struct watched at)
{
    return binding_takes_buttons_of(at.point.group) ? &line->buttons[at.slot] : NULL;
}

bool button_on_event(struct automation *self, struct watched at, uint32_t event)
{
    struct button_line *line = button_line_of(self);

    if (at.point.group->shape.kind != BOP_KIND_BUTTON || event == BOP_EVENT_HELD) {
        return false;
    }
    return event == BOP_EVENT_PRESSED ? go_down(line, button_at(line, at))
                                      : come_up(button_at(line, at), event == BOP_EVENT_RELEASED);
}

/* A contact counts as pressed when it is seen to close, and not when it is found closed. */
bool button_on_value(struct automation *self, struct watched at, bool is_news)
{
    struct button_line *line = button_line_of(self);
    struct button *button = button_at(line, at);
    const struct point *point = &at.point.group->points[at.point.first];

    if (button == NULL) {
        if (at.point.group->shape.kind == BOP_KIND_LEVEL) {
            timer_start(line->rest_timer, BUTTON_REST_MS);
        }
        button_leds_review_soon(self);
        return false;
    }
    if (at.point.group->shape.kind != BOP_KIND_CONTACT) {
        return false;
    }

    const bool is_heard = is_news && !device_record_of(at.point.group->device)->is_heard_late;

    if (!point_is_live(point) || point->value == 0) {
        return come_up(button, is_heard && point_is_live(point));
    }

    const bool is_press = is_heard && !button->is_down;

    button->is_down = true;
    return is_press && go_down(line, button);
}

/* Disabling ends any hold. An off that is owed stays owed, so a staircase light still goes off. */
void button_on_switched(struct automation *self)
{
    struct button_line *line = button_line_of(self);

    for (size_t n = 0; !self->enabled && n < line->count; n++) {
        const bool is_down = line->buttons[n].is_down;

        come_up(&line->buttons[n], false);
        line->buttons[n].is_down = is_down;
    }
    button_act_on_gestures(self, (struct span){0});
    button_leds_review_soon(self);
}
