#include "console/keys/point_keys.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "console/context.h"
#include "console/modes/action_menu.h"
#include "console/modes/chart.h"
#include "console/modes/keypad.h"
#include "console/modes/text_box.h"
#include "console/modes/text_input.h"
#include "console/modes/value_picker.h"
#include "console/notice.h"
#include "console/views/detail.h"
#include "console/views/grid.h"
#include "language/words.h"

#include <stdlib.h>

/* What a key acts on. */
struct key_target {
    struct console *console;
    struct view *view;
    enum action action;
    const char *address;
    struct point_ref first;
    uint32_t kind; /* of the first */
};

static void toggle(const struct key_target *target)
{
    if (target->kind == BOP_KIND_SWITCH || target->kind == BOP_KIND_LEVEL) {
        sent_lines_send_words(target->console, "toggle", target->address, NULL);
    } else {
        value_picker_open(target->console, target->address);
    }
}

static void set_on_or_off(const struct key_target *target)
{
    static const char *const ends[GROUP_KIND_END][2] = {
        [BOP_KIND_SWITCH] = {"off", "on"},
        [BOP_KIND_LEVEL] = {"0", "full"},
        [BOP_KIND_INDICATOR] = {"off", "white"},
        [BOP_KIND_SHUTTER] = {"stop", "open"},
    };
    const char *value = ends[target->kind][target->action == ACTION_ON];

    if (value != NULL) {
        sent_lines_send_words(target->console, "set", target->address, value);
    } else {
        value_picker_open(target->console, target->address);
    }
}

static void step(const struct key_target *target)
{
    const bool up = target->action == ACTION_STEP_UP || target->action == ACTION_FINE_UP;
    const bool fine = target->action == ACTION_FINE_UP || target->action == ACTION_FINE_DOWN;
    const bop_group shape = group_shape_of(target->first.group, target->first.index);
    const double size = shape.step > 0 ? shape.step : 1;

    target->console->stepping = target->kind == BOP_KIND_LEVEL;
    if (target->kind == BOP_KIND_LEVEL && !fine) {
        sent_lines_send_words(target->console, "step", target->address, up ? "+5%" : "-5%");
    } else {
        sent_lines_send(target->console, "step %s %c%s", target->address, up ? '+' : '-',
                        number_format(size).text);
    }
}

static void edit(const struct key_target *target)
{
    value_picker_open(target->console, target->address);
}

static void pulse(const struct key_target *target)
{
    char *line = text_format("%s pulse", target->address);

    action_menu_start(target->console, line);
    free(line);
}

static void override(const struct key_target *target)
{
    value_picker_open_override(target->console, target->address, target->kind);
}

static void end_override(const struct key_target *target)
{
    sent_lines_send_words(target->console, "auto", target->address, NULL);
}

static void park(const struct key_target *target)
{
    const bool parked = point_has(&target->first.group->points[target->first.index], POINT_PARKED);

    sent_lines_send_words(target->console, parked ? "unpark" : "park", target->address, NULL);
}

static void open_actions(const struct key_target *target)
{
    action_menu_open_for_points(target->console, target->address);
}

static void take_label(struct console *console, const char *address, const char *label)
{
    struct buffer line = {0};

    buffer_print(&line, "label %s", address);
    if (label[0] != '\0') {
        words_append(&line, label);
    }
    sent_lines_send(console, "%s", buffer_text(&line));
    buffer_free(&line);
}

static void rename_point(const struct key_target *target)
{
    const struct point_ref place = grid_labelled_place(target->view);
    const struct address_text address = address_of(place.group, place.index);
    char *lead = text_format("New label for %s", address.text);

    text_input_open(target->console, &(struct text_input_options){
                                         .lead = lead,
                                         .text = point_label(&place.group->points[place.index]),
                                         .in_place = true,
                                         .subject = address.text,
                                         .take = take_label});
    free(lead);
}

static void inspect(const struct key_target *target)
{
    const struct point_ref place = grid_cursor(target->view);

    text_box_open_live(target->console, address_of(place.group, place.index).text,
                       detail_list_point);
}

/* Text cannot be charted, so its changes are listed. */
static void explain(const struct key_target *target)
{
    const struct point_ref place = grid_cursor(target->view);
    const struct address_text address = address_of(place.group, place.index);

    if (target->action == ACTION_CHART && place.group->shape.kind != BOP_KIND_TEXT) {
        chart_open(target->console, address.text);
        return;
    }

    char *line =
        text_format("%s %s", target->action == ACTION_WHY ? "why" : "history", address.text);

    sent_lines_send_typed(target->console, line);
    free(line);
}

static void select_neighbour(const struct key_target *target)
{
    keypad_mode_advance(target->console, target->action == ACTION_NEXT_CHANNEL);
}

static void toggle_look(const struct key_target *target)
{
    picks_toggle_look(target->console, (enum look_kind)(target->action - ACTION_HIGHLIGHT));
}

static const struct {
    void (*run)(const struct key_target *target);
    bool writes;
} handlers[ACTION_COUNT] = {
    [ACTION_OPEN] = {open_actions, false},
    [ACTION_TOGGLE] = {toggle, true},
    [ACTION_ON] = {set_on_or_off, true},
    [ACTION_OFF] = {set_on_or_off, true},
    [ACTION_STEP_UP] = {step, true},
    [ACTION_STEP_DOWN] = {step, true},
    [ACTION_FINE_UP] = {step, true},
    [ACTION_FINE_DOWN] = {step, true},
    [ACTION_EDIT] = {edit, true},
    [ACTION_PULSE] = {pulse, false},
    [ACTION_OVERRIDE] = {override, true},
    [ACTION_AUTO] = {end_override, true},
    [ACTION_RENAME] = {rename_point, false},
    [ACTION_INSPECT] = {inspect, false},
    [ACTION_WHY] = {explain, false},
    [ACTION_CHART] = {explain, false},
    [ACTION_NEXT_CHANNEL] = {select_neighbour, true},
    [ACTION_LAST_CHANNEL] = {select_neighbour, true},
    [ACTION_HIGHLIGHT] = {toggle_look, false},
    [ACTION_CHANNEL_CHECK] = {toggle_look, false},
    [ACTION_REMAINDER_DIM] = {toggle_look, false},
    [ACTION_PARK] = {park, true},
};

bool point_keys_act(struct view *view, enum action action)
{
    struct buffer address = {0};

    if (handlers[action].run == NULL) {
        return false;
    }
    if (!grid_check_cursor(view)) {
        return true;
    }

    const struct point_ref first = grid_print_targets(view, &address);
    if (handlers[action].writes && !group_has(first.group, BOP_GROUP_WRITABLE)) {
        notice_show(view->console, STYLE_WARNING, "%s can only be read.",
                    address_of(first.group, first.index).text);
    } else {
        handlers[action].run(&(struct key_target){
            view->console, view, action, buffer_text(&address), first, first.group->shape.kind});
    }

    buffer_free(&address);
    return true;
}

void point_keys_hint(struct view *view, struct buffer *hints)
{
    static const struct {
        uint32_t kind;
        enum action action;
        const char *use;
    } uses[] = {
        {BOP_KIND_SWITCH, ACTION_TOGGLE, "toggle"},    {BOP_KIND_SWITCH, ACTION_PULSE, "pulse"},
        {BOP_KIND_LEVEL, ACTION_STEP_UP, "up"},        {BOP_KIND_LEVEL, ACTION_STEP_DOWN, "down"},
        {BOP_KIND_LEVEL, ACTION_KEYPAD, "keypad"},     {BOP_KIND_LEVEL, ACTION_DENSE, "dense"},
        {BOP_KIND_INDICATOR, ACTION_TOGGLE, "colour"}, {BOP_KIND_SHUTTER, ACTION_TOGGLE, "move"},
        {BOP_KIND_SHUTTER, ACTION_OFF, "stop"},        {BOP_KIND_CHOICE, ACTION_TOGGLE, "choose"},
        {BOP_KIND_NUMBER, ACTION_STEP_UP, "up"},       {BOP_KIND_NUMBER, ACTION_STEP_DOWN, "down"},
        {BOP_KIND_NUMBER, ACTION_EDIT, "set"},
    };
    const struct keymap *keymap = &view->console->preferences.keymap;
    const struct group *group = grid_cursor(view).group;

    if (group == NULL) {
        keymap_hint(hints, keymap, ACTION_NEXT_VIEW, "next view");
        return;
    }

    const bool is_reading = group->shape.kind == BOP_KIND_SENSOR;
    const bool writable =
        group_has(group, BOP_GROUP_WRITABLE) && view->console->engine_link.may_operate;
    if (writable && point_has(&group->points[grid_cursor(view).index], POINT_OVERRIDDEN)) {
        keymap_hint(hints, keymap, ACTION_AUTO, "end the override");
    }
    for (size_t i = 0; writable && i < ARRAY_COUNT(uses); i++) {
        if (uses[i].kind == group->shape.kind) {
            keymap_hint(hints, keymap, uses[i].action, uses[i].use);
        }
    }

    if (view->console->engine_link.may_operate &&
        (group->shape.kind == BOP_KIND_BUTTON || group->shape.kind == BOP_KIND_INDICATOR)) {
        keymap_hint(hints, keymap, ACTION_BIND, "bind");
    }
    if (is_reading) {
        keymap_hint(hints, keymap, ACTION_CHART, "trend");
    }
    keymap_hint(hints, keymap, ACTION_OPEN, "actions");
    keymap_hint(hints, keymap, ACTION_SIDE_PANE, "pane");
    keymap_hint(hints, keymap, ACTION_WHY, "why");
    keymap_hint(hints, keymap, ACTION_FIND, "find");
    keymap_hint(hints, keymap, ACTION_FILTER, "filter");
    keymap_hint(hints, keymap, ACTION_HIDE_UNUSED, "unused");
    if (writable) {
        keymap_hint(hints, keymap, ACTION_RANGE, "range");
        keymap_hint(hints, keymap, ACTION_MARK, "mark");
        keymap_hint(hints, keymap, ACTION_UNDO, "undo");
        keymap_hint(hints, keymap, ACTION_OVERRIDE, "override");
    }
    if (view->console->engine_link.may_operate) {
        keymap_hint(hints, keymap, ACTION_RENAME, "rename");
    }
    keymap_hint(hints, keymap, ACTION_INSPECT, "inspect");
    if (!is_reading) {
        keymap_hint(hints, keymap, ACTION_CHART, "trend");
    }
}
