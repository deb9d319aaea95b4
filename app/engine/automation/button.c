/* The automation kind of buttons: reads their lines, finds their points, and tells a tap from a
 * hold. */
#include "engine/automation/button.h"

#include "base/clock.h"
#include "base/memory.h"
#include "engine/automation/buttons.h"
#include "engine/automation/fights.h"
#include "engine/automation/memos.h"
#include "engine/automation/row.h"
#include "engine/automation/watchers.h"
#include "engine/output/owed.h"
#include "engine/show/show_store.h"
#include "loop/timer.h"

enum {
    HOLD_MS = 500, /* a longer press dims */
    REST_MS = 500, /* a level that stands this long is no step of a device's own fade */
};

struct button_line *button_line_of(struct automation *self)
{
    return CONTAINER_OF(self, struct button_line, base);
}

/* --- Reading --- */

static size_t count_lines(const struct site_file *file)
{
    return file->buttons.bindings.count;
}

static bool find_buttons(const struct site *site, const char *address, struct selection *points,
                         struct error *error)
{
    const bool is_sound =
        address_resolve(site, address, points, error) && binding_check_buttons(points, error);

    if (!is_sound) {
        selection_free(points);
    }
    return is_sound;
}

static bool check_points(const struct button_line *line, struct reading *reading,
                         const struct site_text *text)
{
    struct selection buttons = {0};
    struct loads loads = {0};
    const bool is_sound =
        automation_take_key(reading,
                            find_buttons(reading->site, line->base.name, &buttons, reading->error),
                            text) &&
        automation_take_key(reading,
                            binding_resolve(&line->binding, reading->site,
                                            selection_count(&buttons), &loads, reading->error),
                            text);

    /* An override stands above a follow, and so cannot fight with one. */
    for (size_t i = 0; line->binding.kind != BINDING_OVERRIDE && i < loads.count; i++) {
        fights_claim(reading, &line->base, CLAIM_SETS, &loads.items[i].points, text->line);
    }

    binding_free_loads(&loads);
    selection_free(&buttons);
    return is_sound;
}

static bool read_entry(struct automation *self, const struct label_entry *entry,
                       struct error *error)
{
    automation_name(self, &(struct site_heading){entry->point, entry->line}, true);
    self->summary = text_copy(entry->label);
    return binding_parse(entry->label, &button_line_of(self)->binding, error);
}

static bool read_line(struct automation *self, struct reading *reading, size_t n)
{
    const struct label_entry *entry = &reading->file->buttons.bindings.items[n];
    const struct site_text text = {entry->label, entry->line};

    return automation_take_key(reading, read_entry(self, entry, reading->error), &text) &&
           (reading->site == NULL || check_points(button_line_of(self), reading, &text));
}

void buttons_read_stored(struct automation *self, struct reading *reading,
                         const struct label_entry *entry)
{
    if (!read_entry(self, entry, NULL)) {
        binding_free(&button_line_of(self)->binding);
    }
    self->line = 0;
    buffer_print(&reading->wording, "%s\nstored\n", entry->label);
}

bool buttons_check(const struct site_file *file, const struct site *site, struct error *error)
{
    const struct label_list *lines = &file->buttons.bindings;
    struct map bound = {0};
    bool is_sound = true;

    for (size_t n = 0; is_sound && n < lines->count; n++) {
        struct selection buttons = {0};

        address_resolve_present(site, lines->items[n].point, &buttons);
        for (struct walk at = {0}; is_sound && selection_next(&buttons, &at);) {
            const struct address_text address = address_of(at.group, at.index);
            const struct label_entry *earlier = map_get(&bound, address.text);

            if (earlier != NULL) {
                error_write(error, ERROR_WRONG,
                            "%s is bound twice, here and on line %u; remove one, or bind it to a "
                            "group",
                            address.text, earlier->line);
                is_sound = site_file_blame(file, lines->items[n].line, error);
            }
            map_put(&bound, address.text, &lines->items[n]);
        }
        selection_free(&buttons);
    }
    map_free(&bound);
    return is_sound;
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
    struct binding wrong;

    if (line->binding.subject == NULL) {
        binding_parse(line->base.summary, &wrong, error);
        binding_free(&wrong);
        return false;
    }
    return binding_resolve(&line->binding, line->base.engine->site, selection_count(&line->points),
                           &line->loads, error) &&
           (line->binding.kind != BINDING_SCENE || find_scene(line, error));
}

/* A press goes on while some other device declares its points. */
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
    const bool has_buttons = find_buttons(self->engine->site, self->name, &line->points, error);
    const bool has_loads = has_buttons && find_loads(line, error);

    place_buttons(line);
    for (size_t i = 0; i < line->loads.count; i++) {
        watchers_add(self, &line->loads.items[i].points);
    }
    timer_start(line->rest_timer, REST_MS);
    button_leds_unsettle(self);
    return has_loads;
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

/* --- Gestures --- */

/* 0 while its buttons are not found. */
static size_t count_found(const struct button_line *line)
{
    return line->points.span_count > 0 ? line->count : 0;
}

static void act_on_gestures(struct automation *self, struct span cause)
{
    struct button_line *line = button_line_of(self);

    (void)cause;
    for (size_t n = 0; n < count_found(line); n++) {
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

static void on_hold_timer(void *subject)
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
    act_on_gestures(&line->base, (struct span){0});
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

static bool on_event(struct automation *self, struct watched at, uint32_t event)
{
    struct button_line *line = button_line_of(self);

    if (at.point.group->shape.kind != BOP_KIND_BUTTON || event == BOP_EVENT_HELD) {
        return false;
    }
    return event == BOP_EVENT_PRESSED ? go_down(line, button_at(line, at))
                                      : come_up(button_at(line, at), event == BOP_EVENT_RELEASED);
}

/* A contact is pressed as it closes. One that is found closed was not. */
static bool on_value(struct automation *self, struct watched at, bool is_news)
{
    struct button_line *line = button_line_of(self);
    struct button *button = button_at(line, at);
    const struct point *point = &at.point.group->points[at.point.first];

    if (button == NULL) {
        if (at.point.group->shape.kind == BOP_KIND_LEVEL) {
            timer_start(line->rest_timer, REST_MS);
        }
        button_leds_unsettle(self);
        return false;
    }
    if (at.point.group->shape.kind != BOP_KIND_CONTACT) {
        return false;
    }

    if (!point_is_live(point) || point->value == 0) {
        return come_up(button, is_news && point_is_live(point));
    }

    const bool is_press = is_news && !button->is_down;

    button->is_down = true;
    return is_press && go_down(line, button);
}

/* What is owed stays so: a staircase light still goes off. */
static void on_switched(struct automation *self)
{
    struct button_line *line = button_line_of(self);

    for (size_t n = 0; !self->enabled && n < line->count; n++) {
        const bool is_down = line->buttons[n].is_down;

        come_up(&line->buttons[n], false);
        line->buttons[n].is_down = is_down;
    }
    act_on_gestures(self, (struct span){0});
    button_leds_unsettle(self);
}

static void on_device_state(struct automation *self, const struct device *device)
{
    (void)device;
    button_leds_unsettle(self);
}

static void on_started(struct automation *self)
{
    struct button_line *line = button_line_of(self);

    line->hold_timer = timer_new(self->engine->loop, on_hold_timer, line);
    line->rest_timer = timer_new(self->engine->loop, button_note_levels, line);
    line->led_timer = timer_new(self->engine->loop, button_leds_settle, line);
    line->memo = memo_open(self, self->summary);
    button_recall_levels(line);
}

static void run(struct automation *self, struct request *request)
{
    struct button_line *line = button_line_of(self);

    if (line->loads.count > 1) {
        request_refuse(request, ERROR_WRONG,
                       "each of these %zu buttons has a load of its own; switch the one you mean",
                       line->loads.count);
    } else if (count_found(line) == 0) {
        request_refuse(request, ERROR_FAILED, "%s is not known yet", self->name);
    } else if (automation_may_run(self, request)) {
        button_act(line, 0, GESTURE_PRESS, request);
    }
}

/* --- Explaining --- */

static void describe_state(const struct button_line *line, json_t *row)
{
    static const char *const words[] = {"off", "on", "stale", "overridden", "waiting"};
    size_t counts[ARRAY_COUNT(words)] = {0};
    size_t count = 0;
    struct buffer text = {0};

    for (size_t n = 0; n < count_found(line); n++) {
        if (!line->buttons[n].is_rebound && (count == 0 || line->loads.count > 1)) {
            counts[button_load_state(line, n)]++;
            count++;
        }
    }
    for (size_t state = ARRAY_COUNT(words); state-- > 0;) {
        if (counts[state] > 0) {
            buffer_separate(&text, ", ");
            if (count > 1) {
                buffer_print(&text, "%zu ", counts[state]);
            }
            buffer_append_text(&text, words[state]);
        }
    }

    row_set_state(row, "%s",
                  count > 0                ? buffer_text(&text)
                  : count_found(line) == 0 ? "waiting"
                                           : "replaced by bind");
    buffer_free(&text);
}

static void offer_ends(const struct button_line *line, const struct selection *points, json_t *row)
{
    for (struct walk at = {0}; selection_next(points, &at);) {
        const struct point_details *details = point_read_details(at.point);

        if (line->binding.kind == BINDING_TIMED && details->timer_ends_ms > clock_wall_ms()) {
            row_offer_next(row, details->timer_ends_ms, "switch off");
        }
        if (line->binding.kind == BINDING_OVERRIDE && details->override_ends_ms != 0) {
            row_offer_next(row, details->override_ends_ms, "end the override");
        }
    }
}

static void select_own(const struct button_line *line, struct selection *buttons,
                       struct selection *loads, struct selection *leds)
{
    for (size_t n = 0; n < count_found(line); n++) {
        const struct button *button = &line->buttons[n];
        const struct load *load = binding_load_of(&line->loads, n);

        if (button->is_rebound) {
            continue;
        }
        selection_add(buttons, button->point);
        if (load != NULL) {
            selection_add_all(loads, &load->points);
        }
        if (button->led.count > 0) {
            selection_add(leds, button->led);
        }
    }
}

static void describe(const struct automation *self, json_t *row)
{
    const struct button_line *line = AUTOMATION_AS(struct button_line, self);
    struct selection buttons = {0};
    struct selection loads = {0};
    struct selection leds = {0};

    select_own(line, &buttons, &loads, &leds);
    describe_state(line, row);
    offer_ends(line, &loads, row);
    OWED_EACH (entry, self->engine, OWED_LINES) {
        if (text_equal(entry->source, self->source)) {
            row_offer_next(row, clock_wall_ms() + entry->due_ms - owed_now_ms(), "switch off");
        }
    }
    row_add_sources(row, &buttons);
    row_add_targets(row, &loads);

    selection_free(&leds);
    selection_free(&loads);
    selection_free(&buttons);
}

bool buttons_next_pair(const struct automation *automation, struct button_pair *pair)
{
    const struct button_line *line = AUTOMATION_AS(struct button_line, automation);

    while (automation->kind == &button_kind && line->loads.count > 1 &&
           pair->next < count_found(line)) {
        const size_t n = pair->next++;

        if (!line->buttons[n].is_rebound) {
            pair->button = line->buttons[n].point;
            pair->load = binding_load_of(&line->loads, n)->points.spans[0];
            return true;
        }
    }
    return false;
}

static unsigned names(const struct automation *self, struct span point)
{
    struct selection buttons = {0};
    struct selection changed = {0};

    select_own(AUTOMATION_AS(struct button_line, self), &buttons, &changed, &changed);

    const unsigned bits = automation_names_in(&buttons, &changed, point);

    selection_free(&changed);
    selection_free(&buttons);
    return bits;
}

const struct automation *buttons_find(const struct engine *engine, const char *address)
{
    return map_get(&engine->automations->by_button, address);
}

char *buttons_binding_of(const struct engine *engine, const struct group *group, uint32_t index)
{
    const struct automation *found = buttons_find(engine, address_of(group, index).text);
    const struct button_line *line = AUTOMATION_AS(struct button_line, found);
    size_t n = 0;

    if (found == NULL || found->line == 0 || line->loads.count == 0) {
        return found != NULL ? text_copy(found->summary) : NULL;
    }

    while (line->buttons[n].point.group != group || line->buttons[n].point.first != index) {
        n++;
    }
    return binding_format(&line->binding, &line->loads, n);
}

const struct automation_kind button_kind = {
    .name = "button",
    .size = sizeof(struct button_line),
    .count = count_lines,
    .read = read_line,
    .clear = clear,
    .resolve = resolve,
    .unresolve = unresolve,
    .started = on_started,
    .switched = on_switched,
    .value = on_value,
    .event = on_event,
    .fire = act_on_gestures,
    .device_state = on_device_state,
    .describe = describe,
    .names = names,
    .run = run,
    .undoes = button_leds_undo,
};
