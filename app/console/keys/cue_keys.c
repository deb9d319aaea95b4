#include "console/keys/cue_keys.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "console/context.h"
#include "console/modes/chooser.h"
#include "console/modes/cue_forms.h"
#include "console/modes/prompt.h"
#include "language/words.h"

#include <math.h>
#include <stdlib.h>

/* A menu item opens a form for its subject, or has a line of verb, subject and tail. With no tail
 * that runs at once, and otherwise it is put in the prompt, to be completed or checked first. */
struct cue_menu_item {
    const char *name;
    const char *help;
    const char *verb;
    const char *tail;
    chooser_callback *open;
    enum action key; /* that does the same */
};

static const struct cue_menu_item cue_items[] = {
    {"go to", "Start this cue now.", .verb = "goto"},
    {"look into", "List what it holds.", .verb = "cue show", .key = ACTION_SHOW_CUE},
    {"edit", "Change its label, times, link and loop.", .open = cue_forms_open_times,
     .key = ACTION_EDIT_CUE},
    {"blind", "Change a level in it, and not on the stage.", .open = cue_forms_open_blind,
     .key = ACTION_BLIND},
    {"update", "Give its points their present values.", .verb = "cue update", .tail = " ",
     .key = ACTION_UPDATE_CUE},
    {"update only", "The same, without tracking into later cues.", .verb = "cue update",
     .tail = " --cue-only "},
    {"copy", "Copy it to another number.", .verb = "cue copy", .tail = " "},
    {"renumber", "Give it another number.", .verb = "cue move", .tail = " "},
    {"delete", "Remove it. Undo brings it back.", .verb = "cue delete", .key = ACTION_DELETE_CUE},
};

static const struct cue_menu_item scene_items[] = {
    {"recall", "Give its points their stored values.", .verb = "scene recall"},
    {"fade to", "Recall it over some seconds.", .verb = "scene recall", .tail = " --fade "},
    {"show", "List what it holds.", .verb = "scene show", .key = ACTION_SHOW_CUE},
    {"update", "Store its points afresh.", .verb = "scene update", .tail = " ",
     .key = ACTION_UPDATE_CUE},
    {"rename", "Give it another name.", .verb = "scene rename", .tail = " "},
    {"delete", "Remove it. Undo brings it back.", .verb = "scene delete", .key = ACTION_DELETE_CUE},
};

/* The caller frees it. */
static char *line_for(const char *verb, const char *subject, const char *tail)
{
    struct buffer line = {0};

    buffer_append_text(&line, verb);
    words_append(&line, subject);
    buffer_append_text(&line, text_or_empty(tail));
    return buffer_release(&line);
}

static chooser_callback *callback_of(const struct cue_menu_item *item)
{
    if (item->open != NULL) {
        return item->open;
    }
    return item->tail != NULL ? prompt_open : sent_lines_send_typed;
}

/* The caller frees it. */
static char *argument_of(const struct cue_menu_item *item, const char *subject)
{
    return item->open != NULL ? text_copy(subject) : line_for(item->verb, subject, item->tail);
}

static void open_menu(struct console *console, const char *subject,
                      const struct cue_menu_item *items, size_t count)
{
    struct chooser *chooser = chooser_open(console, subject);

    for (size_t i = 0; i < count; i++) {
        char *argument = argument_of(&items[i], subject);
        struct buffer help = {0};

        buffer_append_text(&help, items[i].help);
        if (items[i].key != ACTION_NONE) {
            buffer_append_text(&help, " Key: ");
            keymap_print(&help, &console->preferences.keymap, items[i].key);
        }
        chooser_add(chooser, items[i].name, buffer_text(&help), callback_of(&items[i]), argument);
        buffer_free(&help);
        free(argument);
    }
}

/* Opens the menu, or runs the item that has this key. */
static bool act_by_menu(struct console *console, const char *subject, enum action action,
                        const struct cue_menu_item *items, size_t count)
{
    if (action == ACTION_OPEN) {
        open_menu(console, subject, items, count);
        return true;
    }

    for (size_t i = 0; action != ACTION_NONE && i < count; i++) {
        if (items[i].key == action) {
            char *argument = argument_of(&items[i], subject);

            callback_of (&items[i])(console, argument);
            free(argument);
            return true;
        }
    }
    return false;
}

static void send_line(struct console *console, const char *verb, const char *subject)
{
    char *line = line_for(verb, subject, NULL);

    sent_lines_send(console, "%s", line);
    free(line);
}

static void propose_cue(struct console *console, const struct cue_list_summary *list)
{
    const bool has_cues = list != NULL && list->cue_count > 0;
    char *line = has_cues ? text_format("cue save %s/%.0f ", list->name,
                                        floor(list->cues[list->cue_count - 1].number) + 1)
                          : text_copy("cue save 1 ");

    prompt_open(console, line);
    free(line);
}

static bool act_on_cue(struct console *console, const struct cue_list_summary *list,
                       const struct cue_summary *cue, enum action action)
{
    char *subject = text_format("%s/%s", list->name, number_format(cue->number).text);
    const bool acted = act_by_menu(console, subject, action, cue_items, ARRAY_COUNT(cue_items));

    free(subject);
    return acted;
}

static bool act_on_list(struct console *console, const struct cue_list_summary *list,
                        enum action action)
{
    if (action == ACTION_GO || (action == ACTION_PAUSE_CUE && list->paused_ms != 0)) {
        send_line(console, "go", list->name);
    } else if (action == ACTION_GO_BACK || action == ACTION_PAUSE_CUE) {
        send_line(console, action == ACTION_GO_BACK ? "back" : "pause", list->name);
    } else {
        return action == ACTION_UPDATE_CUE && list->current >= 0 &&
               act_on_cue(console, list, &list->cues[list->current], action);
    }
    return true;
}

bool cue_keys_act(struct console *console, struct cue_target target, enum action action)
{
    if (action == ACTION_SAVE_CUE) {
        propose_cue(console, target.list);
        return true;
    }
    if (target.scene != NULL && action == ACTION_GO) {
        send_line(console, "scene recall", target.scene);
        return true;
    }
    if (target.scene != NULL) {
        return act_by_menu(console, target.scene, action, scene_items, ARRAY_COUNT(scene_items));
    }
    return (target.cue != NULL && act_on_cue(console, target.list, target.cue, action)) ||
           (target.list != NULL && act_on_list(console, target.list, action));
}

void cue_keys_hint_playback(const struct console *console, const struct cue_list_summary *list,
                            struct buffer *hints)
{
    const struct keymap *keymap = &console->preferences.keymap;

    if (list != NULL) {
        keymap_hint(hints, keymap, ACTION_GO, "go");
        keymap_hint(hints, keymap, ACTION_GO_BACK, "back");
        keymap_hint(hints, keymap, ACTION_PAUSE_CUE, list->paused_ms != 0 ? "go on" : "pause");
    }
}

void cue_keys_hint(const struct console *console, struct cue_target target, struct buffer *hints)
{
    const struct keymap *keymap = &console->preferences.keymap;

    if (!console->engine_link.may_operate) {
        return;
    }

    if (target.cue != NULL) {
        cue_keys_hint_playback(console, target.list, hints);
        keymap_hint(hints, keymap, ACTION_OPEN, "go to, edit");
    } else if (target.scene != NULL) {
        keymap_hint(hints, keymap, ACTION_GO, "recall");
        keymap_hint(hints, keymap, ACTION_OPEN, "actions");
    }
    keymap_hint(hints, keymap, ACTION_SAVE_SCENE, "save scene");
    keymap_hint(hints, keymap, ACTION_SAVE_CUE, "save cue");
    keymap_hint(hints, keymap, ACTION_UNDO, "undo");
}
