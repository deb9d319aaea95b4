#include "console/keys/dispatch.h"

#include "base/clock.h"
#include "base/text.h"
#include "console/context.h"
#include "console/keys/mouse.h"
#include "console/modes/alarm_list.h"
#include "console/modes/binder.h"
#include "console/modes/finder.h"
#include "console/modes/help_box.h"
#include "console/modes/keypad.h"
#include "console/modes/mode.h"
#include "console/modes/prompt.h"
#include "console/modes/text_input.h"
#include "console/notice.h"
#include "console/site/wall_clock.h"
#include "console/views/grid.h"
#include "language/words.h"
#include "model/value.h"

#include <stdlib.h>

enum {
    MASTER_STEP_PERCENT = 5
};

static void next_view(struct console *console)
{
    tabs_step(console, true);
}

static void previous_view(struct console *console)
{
    tabs_step(console, false);
}

static void step_master(struct console *console, int step)
{
    /* When keys come faster than the engine answers, step from the level last sent. */
    const struct sent_line *running = sent_lines_newest_running(&console->sent_lines, false);
    int percent = (int)value_percent_of_level(console->site->desk.master);

    if (running != NULL && !running->typed && text_starts(running->line, "master ")) {
        percent = (int)strtol(running->line + sizeof "master", NULL, 10);
    }
    sent_lines_send(console, "master %d%%", box_clamp(percent + step, 0, 100));
}

static void raise_master(struct console *console)
{
    step_master(console, MASTER_STEP_PERCENT);
}

static void lower_master(struct console *console)
{
    step_master(console, -MASTER_STEP_PERCENT);
}

static void take_scene_name(struct console *console, const char *points, const char *name)
{
    struct buffer line = {0};

    buffer_append_text(&line, "scene save");
    words_append(&line, name);
    buffer_print(&line, "%s%s", points[0] != '\0' ? " " : "", points);
    sent_lines_send_typed(console, buffer_text(&line));
    buffer_free(&line);
}

static void save_scene(struct console *console)
{
    struct selection points = {0};
    struct buffer address = {0};

    grid_picked(tabs_current(console), &points);
    address_print(&address, &points);

    char *lead = points.span_count > 0
                     ? text_format("Save %zu points as scene", selection_count(&points))
                     : text_copy("Save all outputs as scene");
    text_input_open(console, &(struct text_input_options){.lead = lead,
                                                          .subject = buffer_text(&address),
                                                          .take = take_scene_name});

    free(lead);
    buffer_free(&address);
    selection_free(&points);
}

static void cancel(struct console *console)
{
    struct sent_line *running = sent_lines_newest_running(&console->sent_lines, false);

    if (running != NULL) {
        sent_lines_cancel(console, running);
    } else {
        notice_show(console, STYLE_MUTED, "None of your commands is running.");
    }
}

static void open_prompt(struct console *console)
{
    prompt_open(console, "");
}

static void open_keypad(struct console *console)
{
    keypad_mode_open(console, '@');
}

void dispatch_theme(struct console *console, const char *name)
{
    struct theme theme;
    struct error error;

    if (theme_load(&theme, name, &error)) {
        canvas_set_theme(console->canvas, &theme);
        notice_show(console, STYLE_TITLE, "Theme: %s", name);
    } else {
        notice_fail(console, &error);
    }

    /* The name is stored even if loading failed, so that the next-theme key moves past it. */
    text_store(console->preferences.theme, sizeof console->preferences.theme, name);
}

static void next_theme(struct console *console)
{
    struct strings names = {0};
    size_t next = 0;

    theme_list(&names);
    for (size_t i = 0; i < names.count; i++) {
        next = text_equal_ignoring_case(names.items[i], console->preferences.theme)
                   ? (i + 1) % names.count
                   : next;
    }

    dispatch_theme(console, names.count > 0 ? names.items[next] : THEME_DEFAULT);
    strings_free(&names);
}

static void redraw(struct console *console)
{
    terminal_resize(console->terminal);
}

/* Esc ends highlights and the like if there are any, and otherwise clears the selection. */
static void back_out(struct console *console)
{
    struct picks *picks = &console->picks;

    if (picks_forget_looks(picks)) {
        sent_lines_end_looks(console);
    } else {
        picks_save(&picks->keypad, console->site, NULL);
        picks_save(&picks->marks, console->site, NULL);
    }
}

static void quit(struct console *console)
{
    uv_stop(&console->loop);
    console->leaving = true;
}

/* An action is a function, or a line to send. */
static const struct {
    void (*run)(struct console *console);
    const char *line;
} handlers[ACTION_COUNT] = {
    [ACTION_NEXT_VIEW] = {.run = next_view},
    [ACTION_PREVIOUS_VIEW] = {.run = previous_view},
    [ACTION_FIND] = {.run = finder_open},
    [ACTION_FIND_ANYTHING] = {.run = finder_open_anything},
    [ACTION_SIDE_PANE] = {.run = side_pane_toggle},
    [ACTION_BIND] = {.run = binder_open},
    [ACTION_KEYPAD] = {.run = open_keypad},
    [ACTION_SAVE_SCENE] = {.run = save_scene},
    [ACTION_MASTER_UP] = {.run = raise_master},
    [ACTION_MASTER_DOWN] = {.run = lower_master},
    [ACTION_BLACKOUT] = {.line = "blackout toggle"},
    [ACTION_UNDO] = {.run = undo_keys_undo},
    [ACTION_REDO] = {.run = undo_keys_redo},
    [ACTION_ACKNOWLEDGE] = {.line = "acknowledge"},
    [ACTION_ALARMS] = {.run = alarm_list_open},
    [ACTION_CANCEL] = {.run = cancel},
    [ACTION_PROMPT] = {.run = open_prompt},
    [ACTION_THEME] = {.run = next_theme},
    [ACTION_REDRAW] = {.run = redraw},
    [ACTION_HELP] = {.run = help_box_open},
    [ACTION_BACK] = {.run = back_out},
    [ACTION_QUIT] = {.run = quit},
};

void dispatch_action(struct console *console, enum action action)
{
    struct view *view = tabs_current(console);

    if (tabs_act(console, action, KEYCODE_NONE) || view->type->act(view, action)) {
        return;
    }

    if (handlers[action].run != NULL) {
        handlers[action].run(console);
    } else if (handlers[action].line != NULL) {
        sent_lines_send(console, "%s", handlers[action].line);
    }
}

static bool is_digit(uint32_t code)
{
    return code >= '0' && code <= '9';
}

/* The keypad opens from every view, since the rest of its line would otherwise run as keys. */
static enum action action_of(const struct console *console, uint32_t code)
{
    const struct keymap *keymap = &console->preferences.keymap;
    const enum action action = keymap_action(keymap, code, tabs_current(console)->type->scope);

    if (action == ACTION_NONE && keymap_action(keymap, code, SCOPE_POINTS) == ACTION_KEYPAD) {
        return ACTION_KEYPAD;
    }
    return action;
}

/* A slow line can join Esc and the next key. That key is normally dropped. But if it opens a place
 * to type, it must act: otherwise the rest of "/foyer" would run as the keys for on and off. */
static bool starts_typing(const struct console *console, uint32_t code)
{
    static const bool starters[ACTION_COUNT] = {
        [ACTION_FIND] = true,     [ACTION_FIND_ANYTHING] = true, [ACTION_OPEN] = true,
        [ACTION_EDIT] = true,     [ACTION_PULSE] = true,         [ACTION_RENAME] = true,
        [ACTION_KEYPAD] = true,   [ACTION_DEVICE] = true,        [ACTION_SAVE_SCENE] = true,
        [ACTION_SAVE_CUE] = true, [ACTION_PROMPT] = true,        [ACTION_SAVE_LINES] = true,
        [ACTION_OVERRIDE] = true, [ACTION_BIND] = true,          [ACTION_EDIT_CUE] = true,
        [ACTION_BLIND] = true,    [ACTION_SUBMASTERS] = true,    [ACTION_EFFECTS] = true,
        [ACTION_COLOUR] = true,   [ACTION_PALETTE] = true,       [ACTION_PATCH] = true,
        [ACTION_FILTER] = true,
    };
    const enum action action = action_of(console, code);

    return action != ACTION_NONE ? starters[action] : is_digit(code);
}

bool dispatch_acts_once(const struct console *console, uint32_t code)
{
    /* Those that toggle, advance, or open a menu whose first item the next repeat would run. */
    static const bool acts_once[ACTION_COUNT] = {
        [ACTION_OPEN] = true,        [ACTION_TOGGLE] = true,        [ACTION_PULSE] = true,
        [ACTION_RANGE] = true,       [ACTION_MARK] = true,          [ACTION_DENSE] = true,
        [ACTION_HIGHLIGHT] = true,   [ACTION_CHANNEL_CHECK] = true, [ACTION_REMAINDER_DIM] = true,
        [ACTION_PARK] = true,        [ACTION_BLACKOUT] = true,      [ACTION_GO] = true,
        [ACTION_GO_BACK] = true,     [ACTION_PAUSE_CUE] = true,     [ACTION_FREEZE] = true,
        [ACTION_POLLS] = true,       [ACTION_UNDO] = true,          [ACTION_REDO] = true,
        [ACTION_ACKNOWLEDGE] = true, [ACTION_OVERRIDE] = true,      [ACTION_AUTO] = true,
        [ACTION_RUN_RULE] = true,    [ACTION_DISABLE_RULE] = true,  [ACTION_EDIT_RULE] = true,
        [ACTION_TIMELINE] = true,    [ACTION_NEXT_LIST] = true,     [ACTION_UPDATE_CUE] = true,
        [ACTION_DELETE_CUE] = true,  [ACTION_SIDE_PANE] = true,     [ACTION_FOLD] = true,
        [ACTION_FOLD_ALL] = true,    [ACTION_HIDE_UNUSED] = true,   [ACTION_FILTER] = true,
    };

    if (console->mode != NULL) {
        return code == KEYCODE_ENTER || console->mode->is_question;
    }
    return acts_once[action_of(console, code)];
}

static void take_key(struct console *console, const struct key *key)
{
    const enum action action = action_of(console, key->code);

    if (action == ACTION_VIEW_PAGE) {
        tabs_act(console, action, key->code);
    } else if (action != ACTION_NONE) {
        dispatch_action(console, action);
    } else if (is_digit(key->code)) {
        keypad_mode_open(console, (char)key->code);
    } else if (key->code == KEYCODE_PASTE) {
        prompt_open(console, key->text);
    } else {
        mouse_act(console, key);
    }
}

void dispatch_key(struct console *console, const struct key *key)
{
    /* Keys do nothing while the screen cannot show what they would switch, except to quit. */
    if (console->is_too_small || console->engine_link.state == ENGINE_LINK_LOADING) {
        if (keymap_action(&console->preferences.keymap, key->code, SCOPE_ANY) == ACTION_QUIT) {
            quit(console);
        }
        return;
    }

    wall_clock_follow(console);
    console->key_ms = clock_wall_ms();
    console->stepping = false;
    console->tabs.start = NULL;

    /* A mode may hide the notice, so keys that go to a mode do not clear it. */
    if (console->mode != NULL) {
        mode_key(console, key);
    } else {
        notice_clear(console);
        take_key(console, key);
    }
    if (key->joined != KEYCODE_NONE && console->mode == NULL &&
        starts_typing(console, key->joined)) {
        take_key(console, &(struct key){.code = key->joined});
    }

    picks_move_looks(console);
    sent_lines_show_next(console);
    redraw_hurry(console);
}
