#include "console/keys/overlay_keys.h"

#include "base/memory.h"
#include "base/text.h"
#include "console/context.h"
#include "console/modes/chooser.h"
#include "console/modes/form_box.h"
#include "console/modes/prompt.h"
#include "console/modes/text_input.h"
#include "console/notice.h"
#include "console/views/grid.h"
#include "language/verbs.h"
#include "language/words.h"
#include "model/value.h"

#include <stdlib.h>
#include <string.h>

enum {
    STEP_PERCENT = 5,
    FULL_PERCENT = 100,
};

enum effect_field {
    EFFECT_PATTERN,
    EFFECT_PERIOD,
    EFFECT_NAME,
};

static const bop_field effect_fields[] = {
    [EFFECT_PATTERN] = {.name = "pattern",
                        .help = "It runs through the selection in order.",
                        .type = BOP_TYPE_CHOICE,
                        .choices = PATTERN_NAMES},
    [EFFECT_PERIOD] = {.name = "period",
                       .help = "The time of one round.",
                       .type = BOP_TYPE_SECONDS,
                       .flags = BOP_FIELD_OPTIONAL},
    [EFFECT_NAME] = {.name = "name",
                     .help = "An effect of this name that is running is replaced.",
                     .type = BOP_TYPE_TEXT,
                     .preset = "that of the pattern"},
};

/* The caller frees it. */
static char *line_for(const char *verb, const char *name, const char *tail)
{
    struct buffer line = {0};

    buffer_append_text(&line, verb);
    words_append(&line, name);
    buffer_append_text(&line, tail);
    return buffer_release(&line);
}

static void move(struct console *console, const struct overlay_summary *submaster, int step)
{
    /* When keys come faster than the engine answers, step from the level last sent. */
    const struct sent_line *running = sent_lines_newest_running(&console->sent_lines, false);
    char *start = line_for("sub set", submaster->name, " ");
    int percent = (int)value_percent_of_level(submaster->level);

    if (running != NULL && !running->typed && text_starts(running->line, start)) {
        percent = (int)strtol(running->line + strlen(start), NULL, 10);
    }
    console->stepping = true;
    sent_lines_send(console, "%s%d%%", start, box_clamp(percent + step, 0, FULL_PERCENT));
    free(start);
}

static void take_submaster_name(struct console *console, const char *points, const char *name)
{
    char *start = line_for("sub save", name, points[0] != '\0' ? " " : "");
    char *line = text_format("%s%s", start, points);

    sent_lines_send_typed(console, line);
    free(line);
    free(start);
}

static void ask_submaster_name(struct console *console, const char *points)
{
    text_input_open(console, &(struct text_input_options){.lead = "Save as submaster",
                                                          .subject = points,
                                                          .take = take_submaster_name});
}

static void add_line(struct chooser *chooser, const char *word, const char *help, const char *verb,
                     const char *name, const char *tail)
{
    char *title = text_format("%s %s", word, name);
    char *line = line_for(verb, name, tail);

    chooser_add(chooser, title, help, tail[0] != '\0' ? prompt_open : sent_lines_send_typed, line);
    free(line);
    free(title);
}

static void open_submasters(struct console *console, const struct overlay_summary *chosen,
                            const char *points)
{
    struct chooser *chooser = chooser_open(console, "Submasters");
    char *help = text_format("Store %s, with their effects.", points);

    chooser_add(chooser, "save selection", help, ask_submaster_name, points);
    chooser_add(chooser, "save all", "Store every lamp that is up, and the effects.",
                ask_submaster_name, "");
    if (chosen != NULL) {
        add_line(chooser, "set", "Type a level, and any --fade.", "sub set", chosen->name, " ");
        add_line(chooser, "look into", "List what it holds.", "sub show", chosen->name, "");
        add_line(chooser, "delete", "Remove it. Undo brings it back.", "sub delete", chosen->name,
                 "");
    }
    free(help);
}

static bool take_effect(struct console *console, const char *points, struct form *form)
{
    const char *pattern = form_text(form, EFFECT_PATTERN);
    const char *name = form_text(form, EFFECT_NAME);
    struct buffer line = {0};

    buffer_append_text(&line, "effect start");
    words_append(&line, name[0] != '\0' ? name : pattern);
    buffer_print(&line, " %s %s", pattern, points);
    if (form_text(form, EFFECT_PERIOD)[0] != '\0') {
        words_append(&line, "--period");
        words_append(&line, form_text(form, EFFECT_PERIOD));
    }
    sent_lines_send_typed(console, buffer_text(&line));
    buffer_free(&line);
    return true;
}

static void open_effect_form(struct console *console, const char *points)
{
    char *title = text_format("Effect on %s", points);
    struct form *form = form_box_open(
        console, &(struct form_box_options){.title = title,
                                            .verb = "start",
                                            .fields = {effect_fields, ARRAY_COUNT(effect_fields)},
                                            .subject = points,
                                            .take = take_effect});

    form_propose(form, EFFECT_PATTERN, "chase");
    free(title);
}

static void open_effects(struct console *console, const char *points)
{
    const struct desk_summary *desk = &console->site->desk;
    struct chooser *chooser = chooser_open(console, "Effects");
    char *help = text_format("Run one on %s.", points);

    chooser_add(chooser, "start", help, open_effect_form, points);
    for (size_t i = 0; i < desk->overlay_count; i++) {
        if (desk->overlays[i].kind == OVERLAY_EFFECT) {
            add_line(chooser, "stop", "End this effect.", "effect stop", desk->overlays[i].name,
                     "");
        }
    }
    free(help);
}

static void open_menu(struct view *view, const struct overlay_summary *chosen, enum action action)
{
    struct buffer points = {0};

    if (grid_cursor(view).group == NULL || !grid_check_cursor(view)) {
        return;
    }

    grid_print_targets(view, &points);
    if (action == ACTION_SUBMASTERS) {
        open_submasters(view->console, chosen, buffer_text(&points));
    } else {
        open_effects(view->console, buffer_text(&points));
    }
    buffer_free(&points);
}

bool overlay_keys_act(struct view *view, const struct overlay_summary *chosen, enum action action)
{
    static const int steps[ACTION_COUNT] = {
        [ACTION_SUB_UP] = STEP_PERCENT,
        [ACTION_SUB_DOWN] = -STEP_PERCENT,
        [ACTION_SUB_FULL] = FULL_PERCENT,
        [ACTION_SUB_OUT] = -FULL_PERCENT,
    };

    if (action == ACTION_SUBMASTERS || action == ACTION_EFFECTS) {
        open_menu(view, chosen, action);
    } else if (steps[action] != 0 && chosen != NULL) {
        move(view->console, chosen, steps[action]);
    } else if (steps[action] != 0) {
        notice_show(view->console, STYLE_WARNING, "No submaster is chosen.");
    } else {
        return false;
    }
    return true;
}
