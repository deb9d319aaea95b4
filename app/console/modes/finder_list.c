#include "console/modes/finder_list.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "console/context.h"
#include "console/keys/dispatch.h"
#include "console/modes/own_commands.h"
#include "console/modes/prompt.h"
#include "console/notice.h"
#include "console/site/search.h"
#include "console/views/automation.h"
#include "console/views/cues.h"
#include "console/views/live.h"
#include "language/verbs.h"
#include "language/words.h"

#include <stdlib.h>

enum {
    MAX_OF_A_RANK = 500
};

/* An entry before it is matched and copied. */
struct candidate {
    enum finder_kind kind;
    const char *name;
    const char *about;
    const char *subject; /* NULL for the name */
    enum action action;
    uint32_t key;
};

struct gathering {
    const struct console *console;
    const char *text;
    struct finder_list ranks[SEARCH_NO_MATCH];
};

const char *finder_kind_name(enum finder_kind kind)
{
    static const char *const names[] = {
        [FINDER_POINT] = "point",   [FINDER_VIEW] = "view",       [FINDER_SCENE] = "scene",
        [FINDER_CUE] = "cue",       [FINDER_SUBMASTER] = "sub",   [FINDER_GROUP] = "group",
        [FINDER_RULE] = "rule",     [FINDER_ACTION] = "key",      [FINDER_FOREIGN] = "key",
        [FINDER_QUERY] = "command", [FINDER_COMMAND] = "command",
    };

    return names[kind];
}

void finder_list_free(struct finder_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        free(list->entries[i].name);
        free(list->entries[i].about);
        free(list->entries[i].subject);
    }
    free(list->entries);
    *list = (struct finder_list){0};
}

/* --- Filling --- */

static void add(struct finder_list *list, struct candidate candidate)
{
    if (list->count == MAX_OF_A_RANK) {
        list->has_more = true;
        return;
    }

    *ARRAY_APPEND(list->entries, list->count) = (struct finder_entry){
        .kind = candidate.kind,
        .name = text_copy(candidate.name),
        .about = text_copy(text_or_empty(candidate.about)),
        .subject = text_copy(candidate.subject != NULL ? candidate.subject : candidate.name),
        .action = candidate.action,
        .key = candidate.key,
    };
}

static void offer(struct gathering *gathering, struct candidate candidate)
{
    char *about =
        text_format("%s %s", finder_kind_name(candidate.kind), text_or_empty(candidate.about));
    const enum search_rank rank = search_rank_name(candidate.name, about, gathering->text);

    if (rank != SEARCH_NO_MATCH) {
        add(&gathering->ranks[rank], candidate);
    }
    free(about);
}

static void offer_points(struct gathering *gathering, bool go_first)
{
    struct search search;

    search_run(&search, gathering->console->site, gathering->text);
    gathering->ranks[SEARCH_WHOLE].has_more = search.more;
    for (size_t i = 0; i < search.count; i++) {
        const struct point_ref hit = search.hits[i];
        const struct address_text address = address_of(hit.group, hit.index);
        const char *label = point_label(&hit.group->points[hit.index]);
        const enum search_rank rank = go_first ? SEARCH_WHOLE : search.ranks[i];

        add(&gathering->ranks[rank],
            (struct candidate){FINDER_POINT, label != NULL ? label : address.text,
                               label != NULL ? address.text : NULL, .subject = address.text});
    }
}

static void offer_views(struct gathering *gathering)
{
    const struct console *console = gathering->console;

    for (size_t i = 0; i < console->tabs.count; i++) {
        if (gathering->text[0] != '\0' || tabs_has_tab(console, i)) {
            offer(gathering, (struct candidate){FINDER_VIEW, console->tabs.views[i]->name,
                                                i >= TAB_FIRST_PAGE ? "a page of this site" : NULL,
                                                .key = tabs_key(console, i)});
        }
    }
}

/* A whole line, such as "scene recall Night". */
static void offer_line(struct gathering *gathering, const char *verb, const char *argument,
                       const char *about)
{
    struct buffer line = {0};

    buffer_append_text(&line, verb);
    words_append(&line, argument);
    offer(gathering, (struct candidate){FINDER_COMMAND, buffer_text(&line), .about = about});
    buffer_free(&line);
}

static void offer_cues(struct gathering *gathering, const struct cue_list_summary *list,
                       bool as_lines)
{
    for (size_t i = 0; i < list->cue_count; i++) {
        const char *label = list->cues[i].label;
        char *cue = text_format("%s/%s", list->name, number_format(list->cues[i].number).text);

        if (as_lines) {
            offer_line(gathering, "goto", cue, label);
        } else {
            offer(gathering, (struct candidate){FINDER_CUE, label != NULL ? label : cue,
                                                label != NULL ? cue : NULL, .subject = cue});
        }
        free(cue);
    }
}

static void offer_places(struct gathering *gathering)
{
    const struct site *site = gathering->console->site;
    const struct desk_summary *desk = &site->desk;

    offer_views(gathering);
    for (size_t i = 0; i < desk->scenes.count; i++) {
        offer(gathering, (struct candidate){FINDER_SCENE, .name = desk->scenes.items[i]});
    }
    for (size_t i = 0; i < desk->cue_list_count; i++) {
        offer_cues(gathering, &desk->cue_lists[i], false);
    }
    for (size_t i = 0; i < desk->overlay_count; i++) {
        if (desk->overlays[i].kind == OVERLAY_SUBMASTER) {
            offer(gathering, (struct candidate){FINDER_SUBMASTER, .name = desk->overlays[i].name});
        }
    }
    for (size_t i = 0; i < site->groups.count; i++) {
        const struct named_points *group = &site->groups.items[i];

        offer(gathering, (struct candidate){FINDER_GROUP, group->name, .about = group->address});
    }
    for (size_t i = 0; i < desk->rule_count; i++) {
        offer(gathering, (struct candidate){FINDER_RULE, desk->rules[i].name,
                                            .about = desk->rules[i].enabled ? NULL : "disabled"});
    }
}

/* The first view with a tab in which a key of this scope works, or NULL. */
static const char *view_for(const struct console *console, enum scope scope)
{
    for (size_t i = 0; i < console->tabs.count; i++) {
        if ((console->tabs.views[i]->type->scope & scope) != 0 && tabs_has_tab(console, i)) {
            return console->tabs.views[i]->name;
        }
    }
    return NULL;
}

/* Those before ACTION_TOGGLE move about, and the views have entries of their own. */
static void offer_actions(struct gathering *gathering, bool of_this_view)
{
    const struct console *console = gathering->console;

    for (enum action action = ACTION_TOGGLE; action < ACTION_COUNT; action++) {
        const struct action_info *info = keymap_info(action);
        const bool works_here = (info->scope & tabs_current(console)->type->scope) != 0;
        const char *view = works_here ? "" : view_for(console, info->scope);

        if (works_here == of_this_view && view != NULL) {
            offer(gathering,
                  (struct candidate){works_here ? FINDER_ACTION : FINDER_FOREIGN, info->name,
                                     info->help, view, action,
                                     keymap_first_key(&console->preferences.keymap, action)});
        }
    }
}

static void offer_verb(struct gathering *gathering, const char *name, const char *help,
                       enum finder_kind kind)
{
    char *line = text_format("%s ", name);

    offer(gathering, (struct candidate){kind, name, help, .subject = line});
    free(line);
}

static void offer_commands(struct gathering *gathering)
{
    const struct console_command *own = NULL;

    offer_actions(gathering, true);
    for (enum verb_id id = 0; id < VERB_COUNT; id++) {
        const struct verb *verb = verb_by_id(id);
        const bool is_query =
            verb->right == RIGHT_VIEW && verb->parameters[0] == PARAMETER_END && verb->options == 0;

        offer_verb(gathering, verb->name, verb->help, is_query ? FINDER_QUERY : FINDER_COMMAND);
    }
    for (size_t i = 0; (own = own_command_at(gathering->console, i)) != NULL; i++) {
        offer_verb(gathering, own->name, own->help, FINDER_COMMAND);
    }
    offer_actions(gathering, false);
}

static void offer_lines(struct gathering *gathering)
{
    const struct desk_summary *desk = &gathering->console->site->desk;

    for (size_t i = 0; i < desk->scenes.count; i++) {
        offer_line(gathering, "scene recall", desk->scenes.items[i], "Recall the scene.");
    }
    for (size_t i = 0; i < desk->cue_list_count; i++) {
        offer_cues(gathering, &desk->cue_lists[i], true);
    }
    for (size_t i = 0; i < desk->rule_count; i++) {
        offer_line(gathering, "rule run", desk->rules[i].name, "Run it now.");
    }
}

void finder_list_fill(struct finder_list *list, const struct console *console, const char *text,
                      bool with_commands)
{
    char *copy = text_copy(text);
    struct gathering gathering = {.console = console, .text = text_trim(copy)};

    finder_list_free(list);
    offer_points(&gathering, !with_commands);
    if (with_commands || gathering.text[0] != '\0') {
        offer_places(&gathering);
    }
    if (with_commands) {
        offer_commands(&gathering);
    }
    if (with_commands && gathering.text[0] != '\0') {
        offer_lines(&gathering);
    }

    for (enum search_rank rank = 0; rank < SEARCH_NO_MATCH; rank++) {
        const struct finder_list *part = &gathering.ranks[rank];

        for (size_t i = 0; i < part->count; i++) {
            *ARRAY_APPEND(list->entries, list->count) = part->entries[i];
        }
        list->has_more = list->has_more || part->has_more;
        free(part->entries);
    }
    free(copy);
}

/* --- Choosing --- */

char *finder_entry_effect(const struct finder_entry *entry)
{
    switch (entry->kind) {
    case FINDER_VIEW:
        return text_copy("show it");
    case FINDER_ACTION:
        return text_copy("do it now");
    case FINDER_FOREIGN:
        return text_format("show %s", entry->subject);
    case FINDER_QUERY:
        return text_copy("show the answer");
    case FINDER_COMMAND:
        return text_copy("open the prompt");
    default:
        return text_copy("go to it");
    }
}

static struct view *show(struct console *console, size_t position)
{
    tabs_show(console, position < console->tabs.count ? position : console->tabs.current);
    return tabs_current(console);
}

/* False when it is no longer there. */
static bool go_to(struct console *console, const struct finder_entry *entry)
{
    switch (entry->kind) {
    case FINDER_SCENE:
        return cues_view_go_to(show(console, TAB_CUES), "scene", entry->subject);
    case FINDER_CUE:
        return cues_view_go_to(show(console, TAB_CUES), "cue", entry->subject);
    case FINDER_SUBMASTER:
        return live_view_choose_submaster(show(console, TAB_LIVE), entry->subject);
    case FINDER_RULE:
        return automation_view_go_to(show(console, TAB_AUTOMATION), entry->subject);
    default:
        return tabs_go_to_address(console, entry->subject, NULL);
    }
}

void finder_entry_choose(struct console *console, const struct finder_entry *entry)
{
    switch (entry->kind) {
    case FINDER_VIEW:
        show(console, tabs_find(&console->tabs, entry->subject));
        break;
    case FINDER_FOREIGN:
        show(console, tabs_find(&console->tabs, entry->subject));
        notice_show(console, STYLE_TITLE, "Here, %s is: %s.",
                    entry->key != KEYCODE_NONE ? key_format(entry->key).text : entry->name,
                    entry->about);
        break;
    case FINDER_ACTION:
        dispatch_action(console, entry->action);
        break;
    case FINDER_QUERY:
        sent_lines_send_typed(console, entry->name);
        break;
    case FINDER_COMMAND:
        prompt_open(console, entry->subject);
        break;
    default:
        if (!go_to(console, entry)) {
            notice_show(console, STYLE_WARNING, "%s is no longer there.", entry->name);
        }
        break;
    }
}
