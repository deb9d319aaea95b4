#include "console/keys/cue_keys.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "console/context.h"
#include "console/modes/chooser.h"
#include "console/modes/prompt.h"
#include "language/words.h"

#include <math.h>
#include <stdlib.h>

/* A menu item's line is verb, subject and tail. With a NULL tail it runs at once. Otherwise it is
 * put in the prompt, to be completed or, if it cannot be undone, checked first. */
struct cue_menu_item {
    const char *name;
    const char *help;
    const char *verb;
    const char *tail;
};

static const struct cue_menu_item cue_items[] = {
    {"go to", "Start this cue now.", "goto", NULL},
    {"edit", "Change its times or label.", "cue edit", " --"},
    {"store again", "Give the same points their present values.", "cue update", " "},
    {"delete", "Remove this cue.", "cue delete", ""},
};

static const struct cue_menu_item scene_items[] = {
    {"recall", "Give its points their stored values.", "scene recall", NULL},
    {"fade to", "Recall it over some seconds.", "scene recall", " --fade "},
    {"show", "List what it holds.", "scene show", NULL},
    {"update", "Store its points afresh.", "scene update", " "},
    {"rename", "Give it another name.", "scene rename", " "},
    {"delete", "Remove this scene.", "scene delete", ""},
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

static void open_menu(struct console *console, const char *subject,
                      const struct cue_menu_item *items, size_t count)
{
    struct chooser *chooser = chooser_open(console, subject);

    for (size_t i = 0; i < count; i++) {
        char *line = line_for(items[i].verb, subject, items[i].tail);

        chooser_add(chooser, items[i].name, items[i].help,
                    items[i].tail != NULL ? prompt_open : sent_lines_send_typed, line);
        free(line);
    }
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
                          : text_copy("cue save ");

    prompt_open(console, line);
    free(line);
}

static bool act_on_cue(struct console *console, struct cue_target target, enum action action)
{
    if (action == ACTION_OPEN) {
        char *subject =
            text_format("%s/%s", target.list->name, number_format(target.cue->number).text);

        open_menu(console, subject, cue_items, ARRAY_COUNT(cue_items));
        free(subject);
    } else if (action == ACTION_GO || (action == ACTION_PAUSE_CUE && target.list->paused_ms != 0)) {
        send_line(console, "go", target.list->name);
    } else if (action == ACTION_GO_BACK || action == ACTION_PAUSE_CUE) {
        send_line(console, action == ACTION_GO_BACK ? "back" : "pause", target.list->name);
    } else {
        return false;
    }
    return true;
}

bool cue_keys_act(struct console *console, struct cue_target target, enum action action)
{
    if (action == ACTION_SAVE_CUE) {
        propose_cue(console, target.list);
    } else if (target.scene != NULL && action == ACTION_GO) {
        send_line(console, "scene recall", target.scene);
    } else if (target.scene != NULL && action == ACTION_OPEN) {
        open_menu(console, target.scene, scene_items, ARRAY_COUNT(scene_items));
    } else {
        return target.cue != NULL && act_on_cue(console, target, action);
    }
    return true;
}

void cue_keys_hint(const struct console *console, struct cue_target target, struct buffer *hints)
{
    const struct keymap *keymap = &console->preferences.keymap;

    if (!console->engine_link.may_operate) {
        return;
    }

    if (target.cue != NULL) {
        keymap_hint(hints, keymap, ACTION_GO, "go");
        keymap_hint(hints, keymap, ACTION_GO_BACK, "back");
        keymap_hint(hints, keymap, ACTION_PAUSE_CUE,
                    target.list->paused_ms != 0 ? "go on" : "pause");
        keymap_hint(hints, keymap, ACTION_OPEN, "go to, edit");
    } else if (target.scene != NULL) {
        keymap_hint(hints, keymap, ACTION_GO, "recall");
        keymap_hint(hints, keymap, ACTION_OPEN, "actions");
    }
    keymap_hint(hints, keymap, ACTION_SAVE_SCENE, "save scene");
    keymap_hint(hints, keymap, ACTION_SAVE_CUE, "save cue");
}
