/* Says what buttons do, for `rule show`, `why`, `bind` and the report. */
#include "base/clock.h"
#include "base/memory.h"
#include "engine/automation/button.h"
#include "engine/automation/buttons.h"
#include "engine/automation/row.h"
#include "engine/output/owed.h"

static void describe_state(const struct button_line *line, json_t *row)
{
    static const char *const words[] = {"off", "on", "stale", "overridden", "waiting"};
    size_t counts[ARRAY_COUNT(words)] = {0};
    size_t count = 0;
    struct buffer text = {0};

    for (size_t n = 0; n < button_count_found(line); n++) {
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
                  count > 0                       ? buffer_text(&text)
                  : button_count_found(line) == 0 ? "waiting"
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
        if (line->binding.kind == BINDING_OVERRIDE && details->override_ends_ms != 0 &&
            text_starts(details->override_by, "button ")) {
            row_offer_next(row, details->override_ends_ms, "end the override");
        }
    }
}

static void select_own(const struct button_line *line, struct selection *buttons,
                       struct selection *loads, struct selection *leds)
{
    for (size_t n = 0; n < button_count_found(line); n++) {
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

void button_describe(const struct automation *self, json_t *row)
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
           pair->next < button_count_found(line)) {
        const size_t n = pair->next++;

        if (!line->buttons[n].is_rebound) {
            pair->button = line->buttons[n].point;
            pair->load = binding_load_of(&line->loads, n)->points.spans[0];
            return true;
        }
    }
    return false;
}

unsigned button_names(const struct automation *self, struct span point)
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
