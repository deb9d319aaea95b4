/* Keys become named actions here. Help, the hint line and the manual all read this table. */
#ifndef CONSOLE_KEYS_KEYMAP_H
#define CONSOLE_KEYS_KEYMAP_H

#include "base/buffer.h"
#include "base/error.h"
#include "console/terminal/key.h"

enum action {
    ACTION_NONE,

    ACTION_UP,
    ACTION_DOWN,
    ACTION_LEFT,
    ACTION_RIGHT,
    ACTION_PAGE_UP,
    ACTION_PAGE_DOWN,
    ACTION_FIRST,
    ACTION_LAST,
    ACTION_NEXT_SECTION,
    ACTION_PREVIOUS_SECTION,
    ACTION_NEXT_VIEW,
    ACTION_PREVIOUS_VIEW,
    ACTION_FIND,
    ACTION_FIND_ANYTHING,
    ACTION_OPEN,

    /* In the order of the tabs. */
    ACTION_VIEW_OVERVIEW,
    ACTION_VIEW_RELAYS,
    ACTION_VIEW_INPUTS,
    ACTION_VIEW_DMX,
    ACTION_VIEW_BUTTONS,
    ACTION_VIEW_OTHER,
    ACTION_VIEW_CUES,
    ACTION_VIEW_LIVE,
    ACTION_VIEW_AUTOMATION,
    ACTION_VIEW_LOG,
    ACTION_VIEW_WIRE,
    ACTION_VIEW_PAGE, /* its first key shows the first page, and so on */

    ACTION_TOGGLE,
    ACTION_ON,
    ACTION_OFF,
    ACTION_STEP_UP,
    ACTION_STEP_DOWN,
    ACTION_FINE_UP,
    ACTION_FINE_DOWN,
    ACTION_EDIT,
    ACTION_PULSE,
    ACTION_OVERRIDE,
    ACTION_AUTO,
    ACTION_BIND,
    ACTION_RANGE,
    ACTION_MARK,
    ACTION_RENAME,
    ACTION_INSPECT,
    ACTION_SIDE_PANE,
    ACTION_WHY,
    ACTION_CHART,
    ACTION_DENSE,
    ACTION_FOLD,
    ACTION_FOLD_ALL,
    ACTION_HIDE_UNUSED,
    ACTION_FILTER,

    ACTION_KEYPAD,
    ACTION_NEXT_CHANNEL,
    ACTION_LAST_CHANNEL,
    ACTION_HIGHLIGHT,
    ACTION_CHANNEL_CHECK,
    ACTION_REMAINDER_DIM,
    ACTION_PARK,
    ACTION_SAVE_SCENE,
    ACTION_MASTER_UP,
    ACTION_MASTER_DOWN,
    ACTION_BLACKOUT,

    ACTION_GO,
    ACTION_GO_BACK,
    ACTION_PAUSE_CUE,
    ACTION_SAVE_CUE,
    ACTION_UPDATE_CUE,
    ACTION_SHOW_CUE,
    ACTION_EDIT_CUE,
    ACTION_BLIND,
    ACTION_DELETE_CUE,

    ACTION_NEXT_LIST,
    ACTION_NEXT_SUB,
    ACTION_PREVIOUS_SUB,
    ACTION_SUB_UP,
    ACTION_SUB_DOWN,
    ACTION_SUB_FULL,
    ACTION_SUB_OUT,
    ACTION_SUBMASTERS,
    ACTION_EFFECTS,
    ACTION_COLOUR,
    ACTION_AIM,
    ACTION_PALETTE,
    ACTION_PATCH,

    ACTION_RUN_RULE,
    ACTION_DISABLE_RULE,
    ACTION_EDIT_RULE,
    ACTION_TIMELINE,

    ACTION_FREEZE,
    ACTION_DEVICE,
    ACTION_POLLS,
    ACTION_SAVE_LINES,

    ACTION_UNDO,
    ACTION_REDO,
    ACTION_ACKNOWLEDGE,
    ACTION_ALARMS,
    ACTION_CANCEL,
    ACTION_PROMPT,
    ACTION_THEME,
    ACTION_REDRAW,
    ACTION_HELP,
    ACTION_BACK,
    ACTION_QUIT,

    ACTION_COUNT,
};

/* The views in which an action works. A key can mean one thing in each. */
enum scope {
    SCOPE_OVERVIEW = 1 << 0,
    SCOPE_POINTS = 1 << 1,
    SCOPE_CUES = 1 << 2,
    SCOPE_LINES = 1 << 3,
    SCOPE_AUTOMATION = 1 << 4,
    SCOPE_LIVE = 1 << 5,
    SCOPE_ANY = (1 << 6) - 1,

    /* Live has most keys of both the points and the cues. Where a key is both, the cues have it. */
    SCOPE_GRIDS = SCOPE_POINTS | SCOPE_LIVE,
    SCOPE_PLAYBACK = SCOPE_CUES | SCOPE_LIVE,
};

struct action_info {
    const char *name; /* in [keys] */
    const char *keys; /* the defaults, with spaces between them */
    enum scope scope;
    const char *help;
    const char *heading; /* on the first action of each part of the help */
};

enum {
    KEYMAP_MAX_KEYS = 6 /* for one action */
};

struct keymap {
    uint32_t keys[ACTION_COUNT][KEYMAP_MAX_KEYS]; /* KEYCODE_NONE where unused */
    bool chosen[ACTION_COUNT];                    /* by the user */
};

const struct action_info *keymap_info(enum action action);

/* Ignores case and takes '_' for '-'. ACTION_NONE when there is none. */
enum action keymap_find(const char *name);

void keymap_reset(struct keymap *keymap);

/* Gives the action these keys alone, or "none". It takes them from the defaults of other actions,
 * but fails on a key that the user has chosen twice. */
bool keymap_bind(struct keymap *keymap, enum action action, const char *keys, struct error *error);

enum action keymap_action(const struct keymap *keymap, uint32_t code, enum scope scope);

/* KEYCODE_NONE when it is unbound. */
uint32_t keymap_first_key(const struct keymap *keymap, enum action action);

/* Appends all its keys: "Up k", or "F5 to F10". */
void keymap_print(struct buffer *out, const struct keymap *keymap, enum action action);

/* Appends its first key and a word for its use, in the form of box_hints; nothing when unbound. */
void keymap_hint(struct buffer *hints, const struct keymap *keymap, enum action action,
                 const char *use);

#endif
