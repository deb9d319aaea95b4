#include "console/keys/keymap.h"

#include "base/choices.h"
#include "base/text.h"

#include <string.h>

/* clang-format off */
static const struct action_info actions[ACTION_COUNT] = {
    [ACTION_UP] = {"up", "Up k", SCOPE_ANY, "Move up", "Moving"},
    [ACTION_DOWN] = {"down", "Down j", SCOPE_ANY, "Move down", NULL},
    [ACTION_LEFT] = {"left", "Left h", SCOPE_ANY, "Move left", NULL},
    [ACTION_RIGHT] = {"right", "Right l", SCOPE_ANY, "Move right", NULL},
    [ACTION_PAGE_UP] = {"page-up", "PgUp Ctrl-B", SCOPE_ANY, "Move up a page", NULL},
    [ACTION_PAGE_DOWN] = {"page-down", "PgDn Ctrl-F", SCOPE_ANY, "Move down a page", NULL},
    [ACTION_FIRST] = {"first", "Home g", SCOPE_ANY, "Go to the start", NULL},
    [ACTION_LAST] = {"last", "End G", SCOPE_ANY, "Go to the end", NULL},
    [ACTION_NEXT_SECTION] = {"next-section", "]", SCOPE_ANY,
        "Go to the next section or cue list", NULL},
    [ACTION_PREVIOUS_SECTION] = {"previous-section", "[", SCOPE_ANY,
        "Go to the previous section or cue list", NULL},
    [ACTION_NEXT_VIEW] = {"next-view", "Tab", SCOPE_ANY, "Show the next view", NULL},
    [ACTION_PREVIOUS_VIEW] = {"previous-view", "Shift-Tab", SCOPE_ANY,
        "Show the previous view", NULL},
    [ACTION_FIND] = {"find", "/", SCOPE_ANY,
        "Go to a point, scene, cue or rule; in Log and Wire, filter the lines", NULL},
    [ACTION_FIND_ANYTHING] = {"find-anything", "; Ctrl-P", SCOPE_ANY,
        "Find anything: all of those, and every view, key and command", NULL},
    [ACTION_OPEN] = {"open", "Enter", SCOPE_ANY,
        "Open the actions of what is under the cursor", NULL},

    [ACTION_VIEW_OVERVIEW] = {"view-overview", "Ctrl-O", SCOPE_ANY, "Show Overview", "Views"},
    [ACTION_VIEW_RELAYS] = {"view-relays", "Ctrl-Y", SCOPE_ANY, "Show Relays", NULL},
    [ACTION_VIEW_INPUTS] = {"view-inputs", "Ctrl-N", SCOPE_ANY, "Show Inputs", NULL},
    [ACTION_VIEW_DMX] = {"view-dmx", "Ctrl-D", SCOPE_ANY, "Show DMX", NULL},
    [ACTION_VIEW_BUTTONS] = {"view-buttons", "Ctrl-U", SCOPE_ANY, "Show Buttons", NULL},
    [ACTION_VIEW_OTHER] = {"view-other", "Ctrl-T", SCOPE_ANY, "Show Other", NULL},
    [ACTION_VIEW_CUES] = {"view-cues", "Ctrl-E", SCOPE_ANY, "Show Cues", NULL},
    [ACTION_VIEW_LIVE] = {"view-live", "Ctrl-V", SCOPE_ANY, "Show Live", NULL},
    [ACTION_VIEW_AUTOMATION] = {"view-automation", "Ctrl-A", SCOPE_ANY, "Show Automation", NULL},
    [ACTION_VIEW_LOG] = {"view-log", "Ctrl-G", SCOPE_ANY, "Show Log", NULL},
    [ACTION_VIEW_WIRE] = {"view-wire", "Ctrl-W", SCOPE_ANY, "Show Wire", NULL},
    [ACTION_VIEW_PAGE] = {"view-page", "F5 F6 F7 F8 F9 F10", SCOPE_ANY,
        "Show the site's first page, its second, and so on", NULL},

    [ACTION_TOGGLE] = {"toggle", "Space", SCOPE_POINTS,
        "Switch over; for an LED, choice or number, pick its value", "Points"},
    [ACTION_ON] = {"on", "f", SCOPE_GRIDS, "Switch on, or set to full", NULL},
    [ACTION_OFF] = {"off", "o", SCOPE_GRIDS, "Switch off, or take out", NULL},
    [ACTION_STEP_UP] = {"step-up", "+ =", SCOPE_GRIDS,
        "Raise a level by 5%, or a number by its step", NULL},
    [ACTION_STEP_DOWN] = {"step-down", "- _", SCOPE_GRIDS,
        "Lower a level by 5%, or a number by its step", NULL},
    [ACTION_FINE_UP] = {"fine-up", "K Shift-Up", SCOPE_GRIDS, "Raise a level by 1 in 255", NULL},
    [ACTION_FINE_DOWN] = {"fine-down", "J Shift-Down", SCOPE_GRIDS,
        "Lower a level by 1 in 255", NULL},
    [ACTION_EDIT] = {"edit", "e", SCOPE_GRIDS, "Type or pick a value", NULL},
    [ACTION_PULSE] = {"pulse", "p", SCOPE_POINTS, "Pulse: switch on for some seconds", NULL},
    [ACTION_OVERRIDE] = {"override", "O", SCOPE_GRIDS,
        "Override: hold at a value for a time, whatever else wants it", NULL},
    [ACTION_AUTO] = {"auto", "A", SCOPE_GRIDS, "Auto: end the override", NULL},
    [ACTION_BIND] = {"bind", "b", SCOPE_POINTS | SCOPE_OVERVIEW | SCOPE_AUTOMATION,
        "Bind buttons: press a real one, and pick its load", NULL},
    [ACTION_RANGE] = {"range", "v", SCOPE_GRIDS,
        "Select a range from here; keys then act on all of it", NULL},
    [ACTION_MARK] = {"mark", "m", SCOPE_GRIDS,
        "Mark or unmark, on any device; keys then act on all marks", NULL},
    [ACTION_RENAME] = {"rename", "r", SCOPE_GRIDS, "Change the label", NULL},
    [ACTION_INSPECT] = {"inspect", "i", SCOPE_GRIDS | SCOPE_OVERVIEW,
        "Show all that is known of a point or device", NULL},
    [ACTION_SIDE_PANE] = {"side-pane", "I", SCOPE_GRIDS,
        "Show or hide the side pane, about the point under the cursor", NULL},
    [ACTION_WHY] = {"why", "w", SCOPE_GRIDS,
        "Why: who decides a point, what comes next, and why it changed", NULL},
    [ACTION_CHART] = {"chart", "t", SCOPE_GRIDS, "Trend: chart a point's history", NULL},
    [ACTION_DENSE] = {"dense", "d", SCOPE_GRIDS, "Hide labels to fit more, or show them", NULL},
    [ACTION_FOLD] = {"fold", "z", SCOPE_POINTS, "Fold the section to one line, or unfold it", NULL},
    [ACTION_FOLD_ALL] = {"fold-all", "Z", SCOPE_POINTS, "Fold every section, or unfold them", NULL},
    [ACTION_HIDE_UNUSED] = {"hide-unused", "D", SCOPE_GRIDS,
        "Hide the points that are unlabelled and unused, or show them", NULL},
    [ACTION_FILTER] = {"filter", "\\", SCOPE_GRIDS,
        "Show only what is on, changed, stale or overridden", NULL},

    [ACTION_KEYPAD] = {"keypad", "@ * F3", SCOPE_GRIDS,
        "Start a keypad line for the selection; so does a digit", "Lighting"},
    [ACTION_NEXT_CHANNEL] = {"next-channel", "> .", SCOPE_GRIDS, "Select the next channel", NULL},
    [ACTION_LAST_CHANNEL] = {"last-channel", "< ,", SCOPE_GRIDS,
        "Select the channel before", NULL},
    [ACTION_HIGHLIGHT] = {"highlight", "H", SCOPE_GRIDS,
        "Highlight: hold the selection at full; again to restore", NULL},
    [ACTION_CHANNEL_CHECK] = {"channel-check", "C", SCOPE_GRIDS,
        "Channel check: hold up the channel under the cursor", NULL},
    [ACTION_REMAINDER_DIM] = {"remainder-dim", "R", SCOPE_GRIDS,
        "Remainder dim: hold all but the selection at zero", NULL},
    [ACTION_PARK] = {"park", "P", SCOPE_GRIDS, "Park: pin levels where they are, or let them go", NULL},
    [ACTION_SAVE_SCENE] = {"save-scene", "s", SCOPE_GRIDS | SCOPE_CUES,
        "Save a scene of the marks or range, or else of all outputs", NULL},
    [ACTION_MASTER_UP] = {"master-up", "}", SCOPE_ANY, "Raise the grand master by 5%", NULL},
    [ACTION_MASTER_DOWN] = {"master-down", "{", SCOPE_ANY, "Lower the grand master by 5%", NULL},
    [ACTION_BLACKOUT] = {"blackout", "B", SCOPE_ANY, "Black out, or bring the levels back", NULL},

    [ACTION_GO] = {"go", "Space", SCOPE_PLAYBACK,
        "Go: start the list's next cue, or recall the scene", "Cues"},
    [ACTION_GO_BACK] = {"go-back", "b", SCOPE_PLAYBACK, "Go back one cue", NULL},
    [ACTION_PAUSE_CUE] = {"pause-cue", "p", SCOPE_PLAYBACK, "Halt the running cue, or go on", NULL},
    [ACTION_SAVE_CUE] = {"save-cue", "c", SCOPE_PLAYBACK, "Save the present levels as a cue", NULL},
    [ACTION_UPDATE_CUE] = {"update-cue", "W", SCOPE_PLAYBACK,
        "Update the cue from the stage; in Live, the running cue", NULL},
    [ACTION_SHOW_CUE] = {"show-cue", "i", SCOPE_CUES, "Look into the cue", NULL},
    [ACTION_EDIT_CUE] = {"edit-cue", "e", SCOPE_CUES, "Change its label, times, link and loop", NULL},
    [ACTION_BLIND] = {"blind", "E", SCOPE_CUES, "Change a level in it, and not on the stage", NULL},
    [ACTION_DELETE_CUE] = {"delete-cue", "Delete", SCOPE_CUES, "Delete it; undo brings it back", NULL},

    [ACTION_NEXT_LIST] = {"next-list", "L", SCOPE_LIVE, "Give the cue keys to the next cue list", "Live"},
    [ACTION_NEXT_SUB] = {"next-sub", ")", SCOPE_LIVE, "Choose the next submaster", NULL},
    [ACTION_PREVIOUS_SUB] = {"previous-sub", "(", SCOPE_LIVE, "Choose the submaster before", NULL},
    [ACTION_SUB_UP] = {"sub-up", "x", SCOPE_LIVE, "Raise the chosen submaster by 5%", NULL},
    [ACTION_SUB_DOWN] = {"sub-down", "z", SCOPE_LIVE, "Lower the chosen submaster by 5%", NULL},
    [ACTION_SUB_FULL] = {"sub-full", "X", SCOPE_LIVE,
        "Bring the chosen submaster to full", NULL},
    [ACTION_SUB_OUT] = {"sub-out", "Z", SCOPE_LIVE, "Take the chosen submaster out", NULL},
    [ACTION_SUBMASTERS] = {"submasters", "S", SCOPE_LIVE,
        "Save a submaster, or set, look into or delete the chosen one", NULL},
    [ACTION_EFFECTS] = {"effects", "F", SCOPE_LIVE,
        "Start an effect on the selection, or stop one", NULL},
    [ACTION_COLOUR] = {"colour", "#", SCOPE_LIVE, "Pick a colour for the selection", NULL},
    [ACTION_AIM] = {"aim", "M", SCOPE_LIVE, "Aim the selection with the arrow keys", NULL},
    [ACTION_PALETTE] = {"palette", "Y", SCOPE_LIVE, "Use a palette, or keep one", NULL},
    [ACTION_PATCH] = {"patch", "n", SCOPE_LIVE, "Patch new fixtures, or move some to other addresses", NULL},

    [ACTION_RUN_RULE] = {"run-rule", "r", SCOPE_AUTOMATION, "Run it now", "Automation"},
    [ACTION_DISABLE_RULE] = {"disable-rule", "d", SCOPE_AUTOMATION, "Disable it, or enable it", NULL},
    [ACTION_EDIT_RULE] = {"edit-rule", "e", SCOPE_AUTOMATION, "Edit it in the site file", NULL},
    [ACTION_TIMELINE] = {"timeline", "t", SCOPE_AUTOMATION,
        "Show a day's timeline, or the list; Left and Right change the day", NULL},

    [ACTION_FREEZE] = {"freeze", "p Space", SCOPE_LINES, "Pause, or go on", "Log and Wire"},
    [ACTION_DEVICE] = {"device", "d", SCOPE_LINES, "Show one device only, or all", NULL},
    [ACTION_POLLS] = {"polls", "o", SCOPE_LINES, "Show or hide polls, in Wire", NULL},
    [ACTION_SAVE_LINES] = {"save-lines", "s", SCOPE_LINES, "Save the lines to a file; in Wire, a capture", NULL},

    [ACTION_UNDO] = {"undo", "u", SCOPE_ANY, "Undo: take back your last change", "Anywhere"},
    [ACTION_REDO] = {"redo", "U Ctrl-R", SCOPE_ANY, "Redo: make that change again", NULL},
    [ACTION_ACKNOWLEDGE] = {"acknowledge", "a", SCOPE_ANY, "Acknowledge the alarms", NULL},
    [ACTION_ALARMS] = {"alarms", "!", SCOPE_ANY, "List the alarms, and acknowledge one", NULL},
    [ACTION_CANCEL] = {"cancel", "Ctrl-X", SCOPE_ANY,
        "Cancel your latest command that is still running", NULL},
    [ACTION_PROMPT] = {"prompt", ":", SCOPE_ANY, "Type a command", NULL},
    [ACTION_THEME] = {"theme", "T", SCOPE_ANY, "Switch to the next theme", NULL},
    [ACTION_REDRAW] = {"redraw", "Ctrl-L", SCOPE_ANY, "Draw the screen afresh", NULL},
    [ACTION_HELP] = {"help", "? F1", SCOPE_ANY, "Show the keys and symbols", NULL},
    [ACTION_BACK] = {"back", "Esc", SCOPE_ANY,
        "Back out of a highlight, a range, marks or a filter", NULL},
    [ACTION_QUIT] = {"quit", "q Ctrl-C", SCOPE_ANY,
        "Leave the console; outputs stay as they are", NULL},
};
/* clang-format on */

const struct action_info *keymap_info(enum action action)
{
    return &actions[action];
}

enum action keymap_find(const char *name)
{
    for (enum action action = ACTION_UP; action < ACTION_COUNT; action++) {
        if (choices_find(actions[action].name, name) == 0) {
            return action;
        }
    }
    return ACTION_NONE;
}

static bool parse_keys(const char *text, uint32_t keys[KEYMAP_MAX_KEYS], struct error *error)
{
    size_t count = 0;

    for (text += strspn(text, " "); *text != '\0'; text += strspn(text, " ")) {
        const size_t length = strcspn(text, " ");
        struct key_text name;

        /* A trailing comma is a list separator, as in "u, Ctrl-U". */
        const size_t kept = length > 1 && text[length - 1] == ',' ? length - 1 : length;
        text_store(name.text, kept < sizeof name.text ? kept + 1 : sizeof name.text, text);
        text += length;

        if (count == KEYMAP_MAX_KEYS) {
            return error_set(error, ERROR_WRONG, "an action takes up to %d keys", KEYMAP_MAX_KEYS);
        }
        keys[count] = key_parse(name.text);
        if (keys[count++] == KEYCODE_NONE) {
            return error_set(error, ERROR_WRONG,
                             "\"%s\" is no key; write one such as x, Space, Ctrl-X, Shift-Up or F5",
                             name.text);
        }
    }
    return true;
}

void keymap_reset(struct keymap *keymap)
{
    *keymap = (struct keymap){0};
    for (enum action action = ACTION_UP; action < ACTION_COUNT; action++) {
        parse_keys(actions[action].keys, keymap->keys[action], NULL);
    }
}

/* A point's key may also be a cue's key, although both work in Live. */
static bool may_share_keys(enum scope one, enum scope other)
{
    const unsigned shared = one & other;

    return shared == 0 || (shared == SCOPE_LIVE && one != SCOPE_LIVE && other != SCOPE_LIVE);
}

static bool is_digit(uint32_t code)
{
    return code >= '0' && code <= '9';
}

static bool take_key(struct keymap *keymap, enum action taker, uint32_t code, struct error *error)
{
    const enum scope scope = actions[taker].scope;

    if (is_digit(code) && ((scope & SCOPE_POINTS) != 0 || scope == SCOPE_LIVE)) {
        return error_set(error, ERROR_WRONG, "digits start a keypad line; choose another key");
    }

    for (enum action other = ACTION_UP; other < ACTION_COUNT; other++) {
        if (other == taker || may_share_keys(actions[other].scope, scope)) {
            continue;
        }

        for (size_t i = 0; i < KEYMAP_MAX_KEYS; i++) {
            if (keymap->keys[other][i] != code) {
                continue;
            }
            if (keymap->chosen[other]) {
                return error_set(error, ERROR_WRONG, "%s is already the key of \"%s\"",
                                 key_format(code).text, actions[other].name);
            }
            keymap->keys[other][i] = KEYCODE_NONE;
        }
    }
    return true;
}

bool keymap_bind(struct keymap *keymap, enum action action, const char *keys, struct error *error)
{
    uint32_t codes[KEYMAP_MAX_KEYS] = {0};

    if (keys[0] == '\0') {
        return error_set(error, ERROR_WRONG, "name a key, or none; put ; and # in quotes");
    }
    if (!text_equal_ignoring_case(keys, "none") && !parse_keys(keys, codes, error)) {
        return false;
    }

    for (size_t i = 0; i < KEYMAP_MAX_KEYS && codes[i] != KEYCODE_NONE; i++) {
        if (!take_key(keymap, action, codes[i], error)) {
            return false;
        }
    }

    memcpy(keymap->keys[action], codes, sizeof codes);
    keymap->chosen[action] = true;
    return true;
}

enum action keymap_action(const struct keymap *keymap, uint32_t code, enum scope scope)
{
    /* A digit can be a key of the cues, but in Live it starts a keypad line. */
    if (is_digit(code) && scope == SCOPE_LIVE) {
        return ACTION_NONE;
    }

    /* From the end, so that the keys of the cues come before those of the points. */
    for (enum action action = ACTION_COUNT - 1; action > ACTION_NONE; action--) {
        for (size_t i = 0; i < KEYMAP_MAX_KEYS; i++) {
            if (keymap->keys[action][i] == code && (actions[action].scope & scope) != 0) {
                return action;
            }
        }
    }
    return ACTION_NONE;
}

uint32_t keymap_first_key(const struct keymap *keymap, enum action action)
{
    for (size_t i = 0; i < KEYMAP_MAX_KEYS; i++) {
        if (keymap->keys[action][i] != KEYCODE_NONE) {
            return keymap->keys[action][i];
        }
    }
    return KEYCODE_NONE;
}

void keymap_print(struct buffer *out, const struct keymap *keymap, enum action action)
{
    const uint32_t *keys = keymap->keys[action];
    const char *separator = "";
    size_t run = 1;

    while (run < KEYMAP_MAX_KEYS && keys[run] == keys[0] + run) {
        run++;
    }
    if (run == KEYMAP_MAX_KEYS) {
        buffer_print(out, "%s to %s", key_format(keys[0]).text, key_format(keys[run - 1]).text);
        return;
    }

    for (size_t i = 0; i < KEYMAP_MAX_KEYS; i++) {
        if (keymap->keys[action][i] != KEYCODE_NONE) {
            buffer_print(out, "%s%s", separator, key_format(keymap->keys[action][i]).text);
            separator = " ";
        }
    }
}

void keymap_hint(struct buffer *hints, const struct keymap *keymap, enum action action,
                 const char *use)
{
    for (size_t i = 0; i < KEYMAP_MAX_KEYS; i++) {
        const uint32_t code = keymap->keys[action][i];

        if (code != KEYCODE_NONE && code != '|') {
            buffer_print(hints, "%s %s|", key_format(code).text, use);
            return;
        }
    }
}
