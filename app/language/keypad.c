#include "language/keypad.h"

#include "base/memory.h"
#include "base/number.h"
#include "language/assign.h"
#include "language/keypad_tokens.h"
#include "language/line.h"
#include "model/channel.h"
#include "model/value.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Limits the work of one line: each term can cost a pass over the selection, and parsing blocks the
 * engine. */
enum {
    MAX_WORK = 2 * BOP_MAX_POINTS
};

struct keypad_parser {
    const struct site *site;
    struct group *group;
    uint32_t row; /* in which bare numbers lie; 0 for a group without rows */

    const char *rest;
    struct token token; /* the next one, already read */
    size_t work;        /* the spans, points and bytes that its terms have gone through */

    struct command *command;
    struct error *error;
};

/* A level as typed: raw, or in percent. */
struct typed_level {
    double amount;
    bool is_raw;
};

static struct token advance(struct keypad_parser *keypad)
{
    const struct token taken = keypad->token;

    keypad->token = keypad_next_token(&keypad->rest);
    return taken;
}

static bool accept(struct keypad_parser *keypad, enum token_kind kind)
{
    const bool matches = keypad->token.kind == kind;

    if (matches) {
        advance(keypad);
    }
    return matches;
}

static bool expect_number(struct keypad_parser *keypad, const char *expected)
{
    return keypad->token.kind == TOKEN_NUMBER ||
           keypad_refuse_token(&keypad->token, expected, keypad->error);
}

/* --- Selections --- */

/* Of the patched channels, the last whose number is not above this one; or else the first. */
static uint32_t patched_up_to(const struct group *intensities, uint32_t number)
{
    uint32_t low = 0;

    for (uint32_t high = intensities->count; high - low > 1;) {
        const uint32_t middle = low + (high - low) / 2;

        if (intensities->shape.rows[middle].number <= number) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}

static bool is_patch(const struct group *group)
{
    return channel_is_group(group) && group->shape.id == ATTRIBUTE_INTENSITY;
}

/* A range that rises from `*index` may end on a channel that is not patched. */
static bool read_patched(struct keypad_parser *keypad, bool is_end, uint32_t *index)
{
    const struct token token = advance(keypad);
    const char *digits = token.text;
    uint32_t number = 0;
    const bool is_whole = number_scan(&digits, &number) && *digits == '\0';
    const bool may_be_absent = is_end && number > keypad->group->shape.rows[*index].number;

    *index = patched_up_to(keypad->group, number);
    return (is_whole && (may_be_absent || keypad->group->shape.rows[*index].number == number)) ||
           error_set(keypad->error, ERROR_WRONG, "channel %s is not patched", token.text);
}

static bool read_channel(struct keypad_parser *keypad, bool is_end, uint32_t *index)
{
    if (!expect_number(keypad, "a channel number")) {
        return false;
    }
    if (is_patch(keypad->group)) {
        return read_patched(keypad, is_end, index);
    }

    struct token token = advance(keypad);
    char *dot = strchr(token.text, '.');
    char number[sizeof token.text + 16];
    struct selection found = {0};

    if (dot != NULL) {
        *dot = '/';
    }
    if (dot == NULL && group_has_rows(keypad->group)) {
        snprintf(number, sizeof number, "%u/%s", keypad->row, token.text);
    } else {
        text_store(number, sizeof number, token.text);
    }

    const bool exists = address_resolve_numbers(keypad->group, number, &found, keypad->error);

    if (exists) {
        *index = found.spans[0].first;
        keypad->row = group_number_of(keypad->group, *index).row;
    }
    selection_free(&found);
    return exists;
}

/* A range may run backwards, which reverses a spread. */
static bool read_range(struct keypad_parser *keypad, struct selection *term)
{
    uint32_t from = 0;

    if (!read_channel(keypad, false, &from)) {
        return false;
    }

    uint32_t to = from;

    if (accept(keypad, TOKEN_THRU)) {
        if (keypad->token.kind != TOKEN_NUMBER) {
            to = (is_patch(keypad->group) ? keypad->group->count
                                          : group_row_end(keypad->group, from)) -
                 1;
        } else if (!read_channel(keypad, true, &to)) {
            return false;
        }
    }

    for (; from > to; from--) {
        selection_append(term, (struct span){keypad->group, from, 1});
    }
    selection_append(term, (struct span){keypad->group, from, to - from + 1});
    return true;
}

static bool read_named_group(struct keypad_parser *keypad, struct selection *term)
{
    const struct token name = advance(keypad);
    const struct named_points *named = named_list_find(&keypad->site->groups, name.text);

    if (named == NULL) {
        return error_set(keypad->error, ERROR_WRONG,
                         "there is no group \"%s\"; \"group list\" shows them", name.text);
    }

    keypad->work += strlen(named->address);
    return address_resolve(keypad->site, named->address, term, keypad->error);
}

static bool read_offset(struct keypad_parser *keypad, struct selection *term)
{
    int64_t every = 0;
    int64_t position = 0;
    struct selection kept = {0};

    if (!number_parse_integer(advance(keypad).text, &every) || every < 1) {
        return error_set(keypad->error, ERROR_WRONG, "offset takes a whole number from 1");
    }

    for (struct walk at = {0}; selection_next(term, &at);) {
        if (position++ % every == 0) {
            selection_append(&kept, (struct span){at.group, at.index, 1});
        }
    }

    keypad->work += (size_t)position;
    selection_free(term);
    *term = kept;
    return true;
}

static bool read_term(struct keypad_parser *keypad, bool removes)
{
    struct selection *points = &keypad->command->points;
    struct selection term = {0};
    const bool read = (keypad->token.kind == TOKEN_GROUP ? read_named_group(keypad, &term)
                                                         : read_range(keypad, &term)) &&
                      (!accept(keypad, TOKEN_OFFSET) || read_offset(keypad, &term));

    keypad->work += term.span_count + (removes ? points->span_count : 0);
    if (removes) {
        selection_remove_all(points, &term);
    } else {
        selection_add_all(points, &term);
    }

    selection_free(&term);
    return read;
}

static bool read_terms(struct keypad_parser *keypad)
{
    bool read = read_term(keypad, false);

    while (read && (keypad->token.kind == TOKEN_PLUS || keypad->token.kind == TOKEN_MINUS)) {
        if (keypad->work > MAX_WORK) {
            return error_set(keypad->error, ERROR_WRONG,
                             "this selection has too many parts; split it over several lines");
        }
        read = read_term(keypad, advance(keypad).kind == TOKEN_MINUS);
    }

    return read && (keypad->command->points.span_count > 0 ||
                    error_set(keypad->error, ERROR_WRONG, "that leaves no channel selected"));
}

/* The one point after the selection or before it, going round at the ends of its group. */
static void select_neighbour(struct keypad_parser *keypad, bool forwards)
{
    struct selection *points = &keypad->command->points;
    struct span point = {keypad->group, 0, 1};

    if (points->span_count == 0) {
        group_index_of(keypad->group, (struct point_number){keypad->row, 1}, &point.first);
    } else {
        const struct span edge = points->spans[forwards ? points->span_count - 1 : 0];
        const uint32_t beside =
            forwards ? edge.first + edge.count : edge.first + edge.group->count - 1;

        point = (struct span){edge.group, beside % edge.group->count, 1};
    }

    selection_free(points);
    selection_add(points, point);
}

/* Relays that were selected earlier must not be switched by a line that names levels. */
static void recall_selection(struct keypad_parser *keypad, const char *selected)
{
    struct selection *points = &keypad->command->points;

    if (selected != NULL) {
        address_resolve_present(keypad->site, selected, points);
    }

    for (size_t i = 0; i < points->span_count; i++) {
        if (points->spans[i].group->shape.kind == keypad->group->shape.kind) {
            return;
        }
    }
    selection_free(points);
}

static bool read_selection(struct keypad_parser *keypad, const char *selected)
{
    const enum token_kind kind = keypad->token.kind;

    if (kind == TOKEN_NUMBER || kind == TOKEN_GROUP) {
        return read_terms(keypad);
    }

    recall_selection(keypad, selected);
    if (kind == TOKEN_NEXT || kind == TOKEN_LAST) {
        select_neighbour(keypad, advance(keypad).kind == TOKEN_NEXT);
    }

    if (keypad->command->points.span_count > 0) {
        return true;
    }
    if (kind == TOKEN_WORD || kind == TOKEN_END) {
        return keypad_refuse_token(&keypad->token, "a channel number", keypad->error);
    }
    return error_set(keypad->error, ERROR_WRONG,
                     "nothing is selected; start with a channel number");
}

/* --- Results --- */

static bool read_level(struct keypad_parser *keypad, struct typed_level *level)
{
    const enum token_kind kind = keypad->token.kind;

    if (kind == TOKEN_FULL || kind == TOKEN_ON || kind == TOKEN_OUT) {
        *level = (struct typed_level){advance(keypad).kind == TOKEN_OUT ? 0 : 100, false};
        return true;
    }

    level->is_raw = accept(keypad, TOKEN_RAW);
    if (!expect_number(keypad, "a level: 0 to 100, full, out, or //0 to //255")) {
        return false;
    }

    const struct token number = advance(keypad);

    if (!number_parse_real(number.text, &level->amount) ||
        level->amount > (level->is_raw ? VALUE_FULL : 100) ||
        (level->is_raw && level->amount != floor(level->amount))) {
        return error_set(keypad->error, ERROR_WRONG,
                         "%s is out of range; a level is 0 to 100, or raw //0 to //255",
                         number.text);
    }
    return true;
}

static double raw_of(struct typed_level level)
{
    return level.is_raw ? level.amount : value_level_from_percent(level.amount);
}

/* Levels in percent are spread in percent, so that 10 thru 90 over nine gives round tens. */
static double interpolate(struct typed_level from, struct typed_level to, double share)
{
    if (!from.is_raw && !to.is_raw) {
        return value_level_from_percent(from.amount + (to.amount - from.amount) * share + 1e-9);
    }
    return round(raw_of(from) + (raw_of(to) - raw_of(from)) * share);
}

static bool assign_level(struct keypad_parser *keypad, const struct walk *at, double raw)
{
    const bop_group *shape = &at->group->shape;
    const bool is_full_or_out = raw == 0 || raw == VALUE_FULL;

    if (!assign_check_writable(at->group, keypad->error)) {
        return false;
    }
    if (shape->kind != BOP_KIND_LEVEL && !(shape->kind == BOP_KIND_SWITCH && is_full_or_out)) {
        return error_set(keypad->error, ERROR_WRONG, "%s is no level%s",
                         address_of(at->group, at->index).text,
                         shape->kind == BOP_KIND_SWITCH ? "; it takes on or off" : "");
    }

    assignments_add(&keypad->command->assignments, (struct span){at->group, at->index, 1},
                    shape->kind == BOP_KIND_SWITCH ? raw / VALUE_FULL : raw);
    return true;
}

static bool read_spread(struct keypad_parser *keypad)
{
    const struct selection *points = &keypad->command->points;
    const double gaps = fmax((double)selection_count(points) - 1, 1);
    struct typed_level from = {0};
    size_t position = 0;

    if (!read_level(keypad, &from)) {
        return false;
    }

    struct typed_level to = from;

    if (accept(keypad, TOKEN_THRU) && !read_level(keypad, &to)) {
        return false;
    }

    for (struct walk at = {0}; selection_next(points, &at);) {
        if (!assign_level(keypad, &at, interpolate(from, to, (double)position++ / gaps))) {
            return false;
        }
    }
    return true;
}

static bool read_relative(struct keypad_parser *keypad)
{
    const char sign = advance(keypad).kind == TOKEN_PLUS ? '+' : '-';
    struct typed_level level = {0};

    if (!read_level(keypad, &level)) {
        return false;
    }

    char *amount = text_format("%c%.3f%s", sign, level.amount, level.is_raw ? "" : "%");
    const bool assigned = assign_step(keypad->command, amount, keypad->error);

    free(amount);
    return assigned;
}

/* The rest of the line, as `set` would take it. */
static bool read_words(struct keypad_parser *keypad)
{
    const char *words = keypad->token.kind == TOKEN_OUT ? "off" : keypad->token.start;

    if (keypad->token.kind == TOKEN_END) {
        return keypad_refuse_token(&keypad->token, "a value", keypad->error);
    }

    if (keypad->token.kind != TOKEN_OUT) {
        keypad->rest += strlen(keypad->rest);
    }
    advance(keypad);
    return assign_value(keypad->command, words, keypad->error);
}

static bool read_result(struct keypad_parser *keypad)
{
    const uint32_t kind = keypad->command->points.spans[0].group->shape.kind;
    const bool has_at = accept(keypad, TOKEN_AT);
    const enum token_kind next = keypad->token.kind;

    if (!has_at &&
        (next == TOKEN_END || (next == TOKEN_TIME && keypad->command->arguments.count > 0))) {
        return true;
    }
    if (has_at && (next == TOKEN_PLUS || next == TOKEN_MINUS)) {
        return read_relative(keypad);
    }
    if (kind != BOP_KIND_LEVEL && kind != BOP_KIND_SWITCH) {
        return read_words(keypad);
    }
    if (!has_at && next != TOKEN_FULL && next != TOKEN_OUT && next != TOKEN_ON) {
        return keypad_refuse_token(&keypad->token, "thru, +, -, @, full, out, on or off",
                                   keypad->error);
    }
    return read_spread(keypad);
}

/* On the number pad a second * stands for "time". */
static bool read_ending(struct keypad_parser *keypad)
{
    struct command *command = keypad->command;

    if (accept(keypad, TOKEN_TIME) || accept(keypad, TOKEN_AT)) {
        command->options |= OPTION_BIT(OPTION_FADE);
        if (!expect_number(keypad, "the seconds of the fade") ||
            !line_parse_seconds("time", advance(keypad).text, &command->seconds[OPTION_FADE],
                                keypad->error)) {
            return false;
        }
    }

    return keypad->token.kind == TOKEN_END ||
           keypad_refuse_token(&keypad->token, "time, or the end of the line", keypad->error);
}

/* The place must be a whole group or row. Part of one would look like a selection, while the line
 * acted on other points. */
static bool is_group_or_row(struct span span)
{
    const bool starts_row = group_number_of(span.group, span.first).number == 1;

    return span.count == span.group->count ||
           (starts_row && span_end(span) == group_row_end(span.group, span.first));
}

static bool read_place(struct keypad_parser *keypad, const char *place)
{
    struct selection points = {0};
    bool read = address_resolve_typed(keypad->site, &place, 1, &points, keypad->error);

    if (read && (points.span_count != 1 || strchr(place, '.') == NULL ||
                 !is_group_or_row(points.spans[0]))) {
        read = error_set(keypad->error, ERROR_WRONG,
                         "a keypad line starts with DEVICE.GROUP, not \"%.100s\"; for given "
                         "points, write: set POINTS VALUE",
                         place);
    }
    if (read) {
        keypad->group = points.spans[0].group;
        keypad->row = group_number_of(keypad->group, points.spans[0].first).row;
    }

    selection_free(&points);
    return read;
}

bool keypad_parse(const struct site *site, const char *place, const char *line,
                  const char *selected, struct command *command, struct error *error)
{
    struct keypad_parser keypad = {.site = site, .rest = line, .command = command, .error = error};

    advance(&keypad);
    return read_place(&keypad, place) && read_selection(&keypad, selected) &&
           read_result(&keypad) && read_ending(&keypad);
}
