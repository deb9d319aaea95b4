#include "language/binding.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/number.h"
#include "language/assign.h"
#include "language/command.h"
#include "language/line.h"
#include "language/words.h"
#include "model/value.h"

#include <ctype.h>
#include <string.h>

enum {
    MAX_TEXT = 1024, /* bytes */
    HOUR_SECONDS = 3600,
    MINUTE_SECONDS = 60,
};

/* --- The form --- */

/* Cuts the text short before the last " WORD", and returns what followed that; or NULL. */
static char *cut_at(char *text, const char *word)
{
    const size_t length = strlen(word);

    for (size_t at = strlen(text); at-- > 0;) {
        char *start = text + at + 1;

        if (text[at] == ' ' && strncasecmp(start, word, length) == 0 &&
            (start[length] == ' ' || start[length] == '\0')) {
            text[at] = '\0';
            return text_trim(start + length);
        }
    }
    return NULL;
}

static bool take_options(char *text, struct binding *binding, struct error *error)
{
    char *start = strstr(text, " --");
    struct strings words = {0};

    if (start == NULL) {
        return true;
    }

    bool is_sound = words_split(start, &words, error);

    for (size_t i = 0; is_sound && i < words.count; i++) {
        if (text_equal_ignoring_case(words.items[i], "--yes")) {
            binding->yes = true;
        } else if (text_equal_ignoring_case(words.items[i], "--fade") && i + 1 < words.count) {
            is_sound = line_parse_seconds("--fade", words.items[++i], &binding->fade, error);
        } else {
            is_sound = error_set(error, ERROR_WRONG,
                                 "\"%.60s\" does not fit here; a button takes for DURATION, "
                                 "and after that --fade SECONDS and --yes",
                                 words.items[i]);
        }
    }

    *start = '\0';
    strings_free(&words);
    return is_sound;
}

/* A "for" that no number follows is part of a label. */
static bool take_duration(char *text, struct binding *binding, struct error *error)
{
    const int days = binding->kind == BINDING_OVERRIDE ? COMMAND_MAX_DAYS : 1;
    char *copy = text_copy(text);
    const char *duration = cut_at(copy, "for");
    bool is_sound = true;

    if (duration != NULL && (isdigit((unsigned char)duration[0]) || duration[0] == '\0')) {
        text[strlen(copy)] = '\0';
        is_sound = (number_parse_seconds(duration, &binding->seconds) && binding->seconds > 0 &&
                    binding->seconds <= (double)days * CLOCK_DAY_SECONDS) ||
                   error_set(error, ERROR_WRONG,
                             "\"for\" takes a time above 0 and up to %dd, as in 5m or 1h30m, not "
                             "\"%.60s\"",
                             days, duration);
    }
    free(copy);
    return is_sound;
}

static bool skip_keyword(char **text, const char *keyword)
{
    const size_t length = strlen(keyword);
    const bool has_it = strncasecmp(*text, keyword, length) == 0 && (*text)[length] == ' ';

    *text += has_it ? length : 0;
    return has_it;
}

static char *unquote(char *text)
{
    const size_t length = strlen(text);

    if (length < 2 || strchr("'\"", text[0]) == NULL || text[length - 1] != text[0]) {
        return text;
    }
    text[length - 1] = '\0';
    return text + 1;
}

static bool read_form(char *text, struct binding *binding, struct error *error)
{
    if (!take_options(text, binding, error)) {
        return false;
    }

    if (skip_keyword(&text, "scene")) {
        binding->kind = BINDING_SCENE;
    } else if (skip_keyword(&text, "override")) {
        binding->kind = BINDING_OVERRIDE;
    }
    if (binding->kind != BINDING_SCENE && !take_duration(text, binding, error)) {
        return false;
    }
    if (binding->kind == BINDING_TOGGLE && binding->seconds > 0) {
        binding->kind = BINDING_TIMED;
    }

    text = text_trim(text);
    binding->subject = text_copy(binding->kind == BINDING_OVERRIDE ? text : unquote(text));
    return true;
}

/* The caller frees the command. */
static bool parse_override(const struct binding *binding, const struct site *site,
                           struct command *command, struct error *error)
{
    char *line = text_format("override %s", binding->subject);
    const bool is_parsed = command_parse(site, line, NULL, command, error);

    free(line);
    return is_parsed;
}

static bool check_form(const struct binding *binding, struct error *error)
{
    struct command command = {0};

    if (binding->subject[0] == '\0') {
        return error_set(error, ERROR_WRONG,
                         "say what the button works, as in rack.relay.1 or scene Evening");
    }
    if (binding->fade >= 0 && binding->kind != BINDING_TOGGLE && binding->kind != BINDING_SCENE) {
        return error_set(error, ERROR_WRONG, "--fade does not go with \"for\" or an override");
    }
    if (binding->kind == BINDING_SCENE) {
        return command_check_name(binding->subject, error);
    }

    const bool is_sound =
        binding->kind != BINDING_OVERRIDE || parse_override(binding, NULL, &command, NULL) ||
        error_set(error, ERROR_WRONG, "write it as in: override rack.relay.1 on for 2h");

    command_free(&command);
    return is_sound;
}

bool binding_parse(const char *text, struct binding *binding, struct error *error)
{
    *binding = (struct binding){.fade = -1};
    if (strlen(text) > MAX_TEXT) {
        return error_set(error, ERROR_WRONG,
                         "a binding can have up to %d bytes; name its points as a group", MAX_TEXT);
    }

    char *copy = text_copy(text);
    const bool is_sound = read_form(text_trim(copy), binding, error) && check_form(binding, error);

    free(copy);
    return is_sound;
}

void binding_free(struct binding *binding)
{
    free(binding->subject);
    binding->subject = NULL;
}

/* --- The loads --- */

static bool check_kind(const struct binding *binding, const struct group *group,
                       const struct group *first, struct error *error)
{
    const uint32_t kind = group->shape.kind;
    const bool is_plain = kind == BOP_KIND_SWITCH || kind == BOP_KIND_LEVEL;

    if (!assign_check_writable(group, error)) {
        return false;
    }
    if (kind == BOP_KIND_SHUTTER || first->shape.kind == BOP_KIND_SHUTTER) {
        return (binding->kind == BINDING_TOGGLE && kind == first->shape.kind) ||
               error_set(error, ERROR_WRONG,
                         "a button moves shutters alone, with no other load, time or override");
    }
    return is_plain || binding->kind == BINDING_OVERRIDE ||
           error_set(error, ERROR_WRONG,
                     "%s.%s is of the kind \"%s\", which cannot be switched; bind a scene or an "
                     "override",
                     group->device->name, group->shape.name, group_kind_name(kind));
}

/* Each point of the load, with the value of an override. */
static bool find_points(const struct binding *binding, const struct site *site,
                        struct assignments *values, struct error *error)
{
    struct command command = {0};
    bool is_sound = binding->kind == BINDING_OVERRIDE
                        ? parse_override(binding, site, &command, error)
                        : address_resolve(site, binding->subject, &command.points, error);

    if (binding->kind != BINDING_OVERRIDE) {
        assignments_add_all(&command.assignments, &command.points, 0);
    }
    *values = command.assignments;
    command.assignments = (struct assignments){0};
    command_free(&command);

    for (size_t i = 0; is_sound && i < values->count; i++) {
        is_sound =
            check_kind(binding, values->items[i].span.group, values->items[0].span.group, error);
    }
    return is_sound;
}

/* The name of the group that the subject starts with, or NULL. */
static const char *group_named(const struct binding *binding, const struct site *site)
{
    const struct named_points *group = named_list_find(&site->groups, binding->subject);
    struct strings words = {0};

    if (binding->kind == BINDING_OVERRIDE && words_split(binding->subject, &words, NULL)) {
        group = named_list_find(&site->groups, words.items[0]);
    }
    strings_free(&words);
    return group != NULL ? group->name : NULL;
}

static void share_out(const struct assignments *values, bool pairs, struct loads *loads)
{
    for (size_t i = 0; i < values->count; i++) {
        const struct span span = values->items[i].span;

        for (uint32_t index = span.first; index < span_end(span); index++) {
            if (pairs || loads->count == 0) {
                ARRAY_APPEND(loads->items, loads->count)->value = values->items[i].value;
            }
            selection_append(&loads->items[loads->count - 1].points,
                             (struct span){span.group, index, 1});
        }
    }
}

bool binding_resolve(const struct binding *binding, const struct site *site, size_t button_count,
                     struct loads *loads, struct error *error)
{
    struct assignments values = {0};
    size_t count = 0;

    if (binding->kind == BINDING_SCENE) {
        (void)ARRAY_APPEND(loads->items, loads->count);
        return true;
    }

    bool is_sound = find_points(binding, site, &values, error);

    for (size_t i = 0; i < values.count; i++) {
        count += values.items[i].span.count;
    }
    loads->is_group = group_named(binding, site) != NULL;

    const bool pairs = button_count > 1 && count > 1 && !loads->is_group;

    if (is_sound && pairs && count != button_count) {
        is_sound = error_set(error, ERROR_WRONG,
                             "%zu buttons cannot pair up with %zu loads; name one load for each, "
                             "or one point or named group for them all",
                             button_count, count);
    }
    if (is_sound) {
        share_out(&values, pairs, loads);
    }
    assignments_free(&values);
    return is_sound;
}

void binding_free_loads(struct loads *loads)
{
    for (size_t i = 0; i < loads->count; i++) {
        selection_free(&loads->items[i].points);
    }
    free(loads->items);
    *loads = (struct loads){0};
}

const struct load *binding_load_of(const struct loads *loads, size_t n)
{
    return loads->count == 0 ? NULL : &loads->items[loads->count > 1 ? n : 0];
}

/* --- As text --- */

static void print_duration(struct buffer *out, double seconds)
{
    const int64_t whole = (int64_t)seconds;

    if ((double)whole != seconds || whole % MINUTE_SECONDS != 0) {
        buffer_print(out, " for %ss", number_format(seconds).text);
    } else if (whole % HOUR_SECONDS != 0) {
        buffer_print(out, " for %dm", (int)(whole / MINUTE_SECONDS));
    } else {
        buffer_print(out, " for %dh", (int)(whole / HOUR_SECONDS));
    }
}

char *binding_format(const struct binding *binding, const struct loads *loads, size_t n)
{
    const struct load *load = binding_load_of(loads, n);
    struct buffer text = {0};

    buffer_append_text(&text, binding->kind == BINDING_SCENE      ? "scene "
                              : binding->kind == BINDING_OVERRIDE ? "override "
                                                                  : "");
    if (load == NULL || load->points.span_count == 0 || loads->is_group) {
        buffer_append_text(&text, binding->subject);
    } else {
        address_print(&text, &load->points);
        if (binding->kind == BINDING_OVERRIDE) {
            buffer_print(&text, " %s",
                         value_format(&load->points.spans[0].group->shape, load->value).text);
        }
    }

    if (binding->seconds > 0) {
        print_duration(&text, binding->seconds);
    }
    if (binding->fade >= 0) {
        buffer_print(&text, " --fade %s", number_format(binding->fade).text);
    }
    buffer_append_text(&text, binding->yes ? " --yes" : "");
    return buffer_release(&text);
}

/* --- The buttons --- */

bool binding_takes_buttons_of(const struct group *group)
{
    return group->shape.kind == BOP_KIND_BUTTON || group->shape.kind == BOP_KIND_CONTACT;
}

bool binding_check_buttons(const struct selection *buttons, struct error *error)
{
    for (size_t i = 0; i < buttons->span_count; i++) {
        const struct group *group = buttons->spans[i].group;

        if (!binding_takes_buttons_of(group)) {
            return error_set(error, ERROR_WRONG,
                             "%s.%s is of the kind \"%s\"; name buttons or contacts first, and "
                             "then their load",
                             group->device->name, group->shape.name,
                             group_kind_name(group->shape.kind));
        }
    }
    return true;
}
