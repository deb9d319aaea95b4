/* The automation kind of buttons: finds the points of a line, and keeps its timers. */
#include "engine/automation/button.h"

#include "base/memory.h"
#include "engine/automation/memos.h"
#include "engine/automation/watchers.h"
#include "engine/show/show_store.h"
#include "loop/timer.h"

struct button_line *button_line_of(struct automation *self)
{
    return CONTAINER_OF(self, struct button_line, base);
}

size_t button_count_found(const struct button_line *line)
{
    return line->points.span_count > 0 ? line->count : 0;
}

/* --- Finding the points --- */

static bool find_scene(struct button_line *line, struct error *error)
{
    const struct engine *engine = line->base.engine;
    const struct scene *scene = show_find_scene(show_of(engine), line->binding.subject);
    struct value_map map = {0};

    if (scene == NULL) {
        return error_set(error, ERROR_FAILED, "there is no scene \"%s\"", line->binding.subject);
    }

    stored_to_map(scene->values, engine->site, &map, NULL);
    value_map_to_assignments(&map, &line->scene);
    assignments_select(&line->scene, &line->loads.items[0].points);
    value_map_free(&map);
    return true;
}

static bool find_loads(struct button_line *line, struct error *error)
{
    /* A stored binding that is wrong is parsed again, only for its error. */
    if (line->binding.subject == NULL) {
        struct binding wrong;

        binding_parse(line->base.summary, &wrong, error);
        binding_free(&wrong);
        return false;
    }
    return binding_resolve(&line->binding, line->base.engine->site, selection_count(&line->points),
                           &line->loads, error) &&
           (line->binding.kind != BINDING_SCENE || find_scene(line, error));
}

/* The buttons keep their state, so that a press outlasts another device declaring its points. */
static void place_buttons(struct button_line *line)
{
    struct engine *engine = line->base.engine;
    const size_t count = selection_count(&line->points);
    const bool is_new = count != line->count;
    struct selection leds = {0};

    if (is_new) {
        free(line->buttons);
        line->buttons = memory_allocate(count, sizeof *line->buttons);
        line->count = count;
    }

    struct button *button = line->buttons;

    for (struct walk at = {0}; selection_next(&line->points, &at); button++) {
        const struct address_text address = address_of(at.group, at.index);

        button->point = (struct span){at.group, at.index, 1};
        button->is_down =
            is_new ? point_is_live(at.point) && at.point->value != 0 : button->is_down;
        button->is_rebound =
            line->base.line != 0 && map_get(&show_of(engine)->binding_texts, address.text) != NULL;
        button->led = button->is_rebound ? (struct span){0} : button_find_led(button->point);
        if (button->led.count > 0) {
            selection_add(&leds, button->led);
        }
        if (!button->is_rebound) {
            map_put(&engine->automations->by_button, address.text, &line->base);
        }
    }

    watchers_add(&line->base, &line->points);
    watchers_add(&line->base, &leds);
    selection_free(&leds);
}

static bool resolve(struct automation *self, struct error *error)
{
    struct button_line *line = button_line_of(self);
    const bool has_buttons =
        button_find_points(self->engine->site, self->name, &line->points, error);
    const bool has_loads = has_buttons && find_loads(line, error);

    place_buttons(line);
    for (size_t i = 0; i < line->loads.count; i++) {
        watchers_add(self, &line->loads.items[i].points);
    }
    timer_start(line->rest_timer, BUTTON_REST_MS);
    button_leds_review_soon(self);
    return has_loads;
}

/* --- The kind --- */

static size_t count_lines(const struct site_file *file)
{
    return file->buttons.bindings.count;
}

static void on_started(struct automation *self)
{
    struct button_line *line = button_line_of(self);

    line->hold_timer = timer_new(self->engine->loop, button_on_hold_timer, line);
    line->rest_timer = timer_new(self->engine->loop, button_note_levels, line);
    line->led_timer = timer_new(self->engine->loop, button_leds_review, line);
    line->memo = memo_open(self, self->summary);
    button_recall_levels(line);
}

static void unresolve(struct automation *self)
{
    struct button_line *line = button_line_of(self);

    selection_free(&line->points);
    binding_free_loads(&line->loads);
    assignments_free(&line->scene);
}

static void clear(struct automation *self)
{
    struct button_line *line = button_line_of(self);

    unresolve(self);
    timer_free(line->hold_timer);
    timer_free(line->rest_timer);
    timer_free(line->led_timer);
    memo_close(line->memo);
    binding_free(&line->binding);
    free(line->flashing);
    free(line->buttons);
}

static void on_device_state(struct automation *self, const struct device *device)
{
    (void)device;
    button_leds_review_soon(self);
}

static void run(struct automation *self, struct request *request)
{
    struct button_line *line = button_line_of(self);

    if (line->loads.count > 1) {
        request_refuse(request, ERROR_WRONG,
                       "each of these %zu buttons has a load of its own; switch the one you mean",
                       line->loads.count);
    } else if (button_count_found(line) == 0) {
        request_refuse(request, ERROR_FAILED, "%s is not known yet", self->name);
    } else if (automation_may_run(self, request)) {
        button_act(line, 0, GESTURE_PRESS, request);
    }
}

const struct automation_kind button_kind = {
    .name = "button",
    .size = sizeof(struct button_line),
    .count = count_lines,
    .read = button_read_line,
    .clear = clear,
    .resolve = resolve,
    .unresolve = unresolve,
    .started = on_started,
    .switched = button_on_switched,
    .value = button_on_value,
    .event = button_on_event,
    .fire = button_act_on_gestures,
    .device_state = on_device_state,
    .describe = button_describe,
    .names = button_names,
    .run = run,
    .undoes = button_leds_undo,
};
