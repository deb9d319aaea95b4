#include "language/complete.h"

#include "base/memory.h"
#include "language/chan.h"
#include "language/command.h"
#include "language/words.h"
#include "model/channel.h"
#include "model/colour.h"
#include "model/field.h"
#include "model/value.h"

#include <string.h>

struct completer {
    const struct site *site;
    struct completion *completion;
    const char *typed;    /* the start of the word being completed */
    struct strings words; /* the finished ones after the verb, without options */
};

static bool is_full(const struct completer *completer)
{
    return completer->completion->candidates.count >= COMPLETE_MAX_CANDIDATES;
}

static void offer(struct completer *completer, const char *candidate)
{
    struct strings *candidates = &completer->completion->candidates;

    if (candidate != NULL && candidate[0] != '\0' && !is_full(completer) &&
        text_starts(candidate, completer->typed) && !strings_has(candidates, candidate)) {
        strings_add(candidates, candidate);
    }
}

__attribute__((format(printf, 2, 3))) static void offer_formatted(struct completer *completer,
                                                                  const char *format, ...)
{
    struct buffer candidate = {0};
    va_list arguments;

    va_start(arguments, format);
    buffer_print_list(&candidate, format, arguments);
    va_end(arguments);

    offer(completer, buffer_text(&candidate));
    buffer_free(&candidate);
}

static void offer_choices(struct completer *completer, const char *choices)
{
    for (size_t i = 0; i < choices_count(choices); i++) {
        offer(completer, choices_at(choices, i).text);
    }
}

static void offer_names(struct completer *completer, const struct strings *names)
{
    for (size_t i = 0; i < names->count; i++) {
        offer(completer, names->items[i]);
    }
}

static void set_hint(struct completer *completer, struct buffer *hint)
{
    free(completer->completion->hint);
    completer->completion->hint = buffer_release(hint);
}

/* The first words of all verbs, or the second words of those that start with `first`. */
static void offer_verbs(struct completer *completer, const char *first)
{
    for (enum verb_id id = 0; id < VERB_COUNT; id++) {
        const struct verb *verb = verb_by_id(id);

        if (first == NULL || text_equal_ignoring_case(verb_word(verb, 0).text, first)) {
            offer(completer, verb_word(verb, first == NULL ? 0 : 1).text);
        }
    }
}

static void offer_numbers(struct completer *completer, const struct group *group)
{
    if (group_has_rows(group) && strchr(completer->typed, '/') == NULL) {
        for (uint32_t i = 0; i < group->shape.row_count && !is_full(completer); i++) {
            offer_formatted(completer, "%s.%s.%u/", group->device->name, group->shape.name,
                            group->shape.rows[i].number);
        }
        return;
    }

    for (uint32_t i = 0; i < group->count && !is_full(completer); i++) {
        offer(completer, address_of(group, i).text);
    }
}

static void offer_within_device(struct completer *completer, const char *dot)
{
    char *device_name = text_copy_part(completer->typed, (size_t)(dot - completer->typed));
    char *group_name = text_copy_part(dot + 1, strcspn(dot + 1, "."));
    const struct device *device = site_find_device(completer->site, device_name);

    for (size_t i = 0; device != NULL && i < device->group_count; i++) {
        const struct group *group = device->groups[i];

        if (strchr(dot + 1, '.') == NULL) {
            offer_formatted(completer, "%s.%s.", device->name, group->shape.name);
        } else if (text_equal_ignoring_case(group->shape.name, group_name)) {
            offer_numbers(completer, group);
        }
    }

    free(group_name);
    free(device_name);
}

static void offer_named_groups(struct completer *completer)
{
    for (size_t i = 0; i < completer->site->groups.count; i++) {
        offer(completer, completer->site->groups.items[i].name);
    }
}

static void offer_points(struct completer *completer, bool devices_too)
{
    const struct site *site = completer->site;
    const char *dot = strchr(completer->typed, '.');

    if (dot != NULL) {
        offer_within_device(completer, dot);
        return;
    }

    for (size_t i = 0; i < site->device_count; i++) {
        offer(completer, devices_too ? site->devices[i]->name : NULL);
        offer_formatted(completer, "%s.", site->devices[i]->name);
    }
    offer_named_groups(completer);

    /* Labels are offered only once a letter is typed, since they would bury the few devices. */
    for (struct label_walk at = {0}; completer->typed[0] != '\0' && site_next_label(site, &at);) {
        offer(completer, at.label);
    }
}

/* The group of the first point that the command names, or NULL. */
static const struct group *named_group(const struct completer *completer)
{
    struct selection points = {0};

    address_resolve_typed(completer->site, (const char *const *)completer->words.items, 1, &points,
                          NULL);

    const struct group *group = points.span_count > 0 ? points.spans[0].group : NULL;

    selection_free(&points);
    return group;
}

static void offer_values(struct completer *completer, const bop_group *shape, bool is_first_word)
{
    static const char *const by_kind[GROUP_KIND_END] = {
        [BOP_KIND_SWITCH] = "on|off",
        [BOP_KIND_LEVEL] = "full|off|25%|50%|75%",
        [BOP_KIND_INDICATOR] = VALUE_LED_COLOURS,
        [BOP_KIND_SHUTTER] = VALUE_SHUTTER_ORDERS,
    };

    if (is_first_word) {
        offer_choices(completer,
                      shape->kind == BOP_KIND_CHOICE ? shape->choices : by_kind[shape->kind]);
    } else if (shape->kind == BOP_KIND_INDICATOR) {
        offer_choices(completer, "25%|50%|75%|100%|" VALUE_LED_PATTERNS);
    }
}

static void offer_argument(struct completer *completer, const bop_action *action, size_t position)
{
    struct buffer hint = {0};

    if (position >= action->arguments.count) {
        buffer_append_text(&hint, action->help);
        set_hint(completer, &hint);
        return;
    }

    const bop_field *field = &action->arguments.items[position];

    buffer_print(&hint, "%s: ", field->name);
    field_print_range(&hint, field);
    buffer_print(&hint, ". %s", field->help);
    set_hint(completer, &hint);

    offer_choices(completer, field->choices);
    offer_choices(completer, field->type == BOP_TYPE_BOOLEAN ? "yes|no" : NULL);
    offer_choices(completer, field->type == BOP_TYPE_LED ? VALUE_LED_COLOURS : NULL);
}

static void offer_actions(struct completer *completer)
{
    const struct device *device = site_find_device(completer->site, completer->words.items[0]);
    const struct group *group = device == NULL ? named_group(completer) : NULL;
    const struct plugin_info *plugin = group != NULL    ? group->device->plugin
                                       : device != NULL ? device->plugin
                                                        : NULL;

    if (plugin == NULL) {
        return;
    }

    if (completer->words.count > 1) {
        const bop_action *action = catalog_find_action(plugin, group, completer->words.items[1]);

        if (action != NULL) {
            offer_argument(completer, action, completer->words.count - 2);
        }
        return;
    }

    for (uint32_t i = 0; i < plugin->declared.actions.count; i++) {
        if (catalog_offers(plugin, &plugin->declared.actions.items[i], group)) {
            offer(completer, plugin->declared.actions.items[i].name);
        }
    }
}

/* The last word, unless it is the value of a setting: "amber" is both a colour and an attribute. */
static const char *open_setting(const struct strings *words)
{
    const char *open = "";

    for (size_t i = 0; i < words->count; i++) {
        const bool is_value = attribute_named(open) != ATTRIBUTE_COUNT ||
                              choices_find("colour|color|palette|group", open) >= 0;

        open = is_value ? "" : words->items[i];
    }
    return open;
}

/* The value of the setting that the last word began, or else the settings that some fixture takes.
 */
static void offer_channel_settings(struct completer *completer)
{
    const struct strings *words = &completer->words;
    const struct device *device = channel_device(completer->site);
    const char *last = open_setting(words);
    const enum attribute attribute = attribute_named(last);

    if (choices_find("colour|color", last) >= 0) {
        offer_choices(completer, COLOUR_NAMES);
    } else if (text_equal_ignoring_case(last, "palette")) {
        offer_names(completer, &completer->site->desk.palettes);
    } else if (text_equal_ignoring_case(last, "group")) {
        offer_named_groups(completer);
    } else if (attribute != ATTRIBUTE_COUNT) {
        offer_choices(completer, attribute_info(attribute)->snaps ? "home" : "home|full|out");
    } else if (text_equal(last, "@")) {
        offer_choices(completer, "full|out");
    } else if (device != NULL) {
        offer_choices(completer, "colour|palette|home|time|thru|group");
        for (size_t i = 0; i < device->group_count; i++) {
            offer(completer, device->groups[i]->shape.name);
        }
    }
}

static void offer_overlays(struct completer *completer, enum overlay_kind kind)
{
    const struct desk_summary *desk = &completer->site->desk;

    for (size_t i = 0; i < desk->overlay_count; i++) {
        if (desk->overlays[i].kind == kind) {
            offer(completer, desk->overlays[i].name);
        }
    }
}

static void offer_cues(struct completer *completer, const struct cue_list_summary *list)
{
    for (size_t i = 0; i < list->cue_count; i++) {
        offer_formatted(completer, "%s/%.10g", list->name, list->cues[i].number);
    }
}

static void offer_from_desk(struct completer *completer, enum parameter parameter)
{
    const struct desk_summary *desk = &completer->site->desk;

    switch (parameter) {
    case PARAMETER_SCENE:
        offer_names(completer, &desk->scenes);
        break;
    case PARAMETER_PALETTE_NAME:
        offer_names(completer, &desk->palettes);
        break;
    case PARAMETER_SUBMASTER:
        offer_overlays(completer, OVERLAY_SUBMASTER);
        break;
    case PARAMETER_EFFECT:
        offer_overlays(completer, OVERLAY_EFFECT);
        break;
    case PARAMETER_RULE:
        for (size_t i = 0; i < desk->rule_count; i++) {
            offer(completer, desk->rules[i].name);
        }
        break;
    case PARAMETER_CUE_LIST:
        for (size_t i = 0; i < desk->cue_list_count; i++) {
            offer(completer, desk->cue_lists[i].name);
        }
        break;
    case PARAMETER_CUE:
    case PARAMETER_CUE_OR_0:
        for (size_t i = 0; i < desk->cue_list_count; i++) {
            offer_cues(completer, &desk->cue_lists[i]);
        }
        break;
    default:
        break;
    }
}

/* `position` counts the words that the parameter already has. */
static void offer_parameter(struct completer *completer, enum parameter parameter, size_t position)
{
    const struct group *group = parameter == PARAMETER_VALUE ? named_group(completer) : NULL;

    switch (parameter) {
    case PARAMETER_POINTS:
    case PARAMETER_POINT:
    case PARAMETER_MANY_POINTS:
    case PARAMETER_TARGET:
        offer_points(completer, parameter == PARAMETER_TARGET);
        break;
    case PARAMETER_KEYPAD:
        if (position == 0) {
            offer_points(completer, false);
        }
        break;
    case PARAMETER_CHANNELS:
        offer_channel_settings(completer);
        break;
    case PARAMETER_PATCH:
    case PARAMETER_SEARCH:
        if (position > 0 || parameter == PARAMETER_SEARCH) {
            offer_names(completer, &completer->site->desk.profiles);
        }
        break;
    case PARAMETER_PALETTE:
        offer_choices(completer, position == 0 ? "colour|position|beam" : NULL);
        break;
    case PARAMETER_VALUE:
        if (group != NULL) {
            offer_values(completer, &group->shape, position == 0);
        }
        break;
    case PARAMETER_ACTION:
        offer_actions(completer);
        break;
    case PARAMETER_LEVEL:
        offer_values(completer, &(bop_group){.kind = BOP_KIND_LEVEL}, true);
        break;
    case PARAMETER_SWITCH:
    case PARAMETER_DIRECTION:
    case PARAMETER_PATTERN:
        offer_choices(completer, verb_placeholder(parameter));
        break;
    case PARAMETER_GROUP:
        offer_named_groups(completer);
        break;
    case PARAMETER_VERB:
        offer_verbs(completer, position == 0 ? NULL : completer->words.items[0]);
        break;
    default:
        offer_from_desk(completer, parameter);
        break;
    }
}

/* Keeps the words that are not options. False when the next word is an option's value. */
static bool keep_plain_words(struct completer *completer, const struct strings *all, size_t first)
{
    for (size_t i = first; i < all->count; i++) {
        const enum option option = option_find(all->items[i]);

        if (option == OPTION_COUNT) {
            strings_add(&completer->words, all->items[i]);
        } else if (option_by_id(option)->value != OPTION_TAKES_NOTHING && ++i == all->count) {
            return false;
        }
    }
    return true;
}

static void offer_for_verb(struct completer *completer, const struct verb *verb)
{
    const size_t count = completer->words.count;

    if (text_starts(completer->typed, "--")) {
        for (enum option option = 0; option < OPTION_COUNT; option++) {
            offer(completer, verb_takes(verb, option) ? option_by_id(option)->name : NULL);
        }
        return;
    }

    for (size_t i = 0; i < VERB_MAX_PARAMETERS && verb->parameters[i] != PARAMETER_END; i++) {
        if (i == count || command_takes_rest(verb->parameters[i])) {
            offer_parameter(completer, verb->parameters[i], count - i);
            return;
        }
    }
}

static void offer_after(struct completer *completer, const struct strings *before)
{
    size_t used = 0;
    const enum verb_id id = verb_find(before->items, before->count, &used);
    struct buffer usage = {0};

    if (id == VERB_COUNT && before->count > 0 && chan_starts_short_line(before->items[0])) {
        keep_plain_words(completer, before, 0);
        offer_channel_settings(completer);
        return;
    }
    if (id == VERB_COUNT) {
        if (before->count <= 1) {
            offer_verbs(completer, before->count == 1 ? before->items[0] : NULL);
        }
        return;
    }

    verb_print_usage(&usage, verb_by_id(id));
    set_hint(completer, &usage);
    if (keep_plain_words(completer, before, used)) {
        offer_for_verb(completer, verb_by_id(id));
    } else if (option_find(before->items[before->count - 1]) == OPTION_AT) {
        offer_points(completer, false);
    }
}

void complete_line(const struct site *site, const char *line, struct completion *completion)
{
    *completion = (struct completion){.start = words_last_start(line)};

    char *finished = text_copy_part(line, completion->start);
    struct strings before = {0};
    struct strings last = {0};

    words_split(finished, &before, NULL);
    words_split(line + completion->start, &last, NULL);

    struct completer completer = {site, completion, last.count > 0 ? last.items[0] : "", {0}};

    offer_after(&completer, &before);

    strings_free(&completer.words);
    strings_free(&last);
    strings_free(&before);
    free(finished);
}

void completion_free(struct completion *completion)
{
    strings_free(&completion->candidates);
    free(completion->hint);
    *completion = (struct completion){0};
}
