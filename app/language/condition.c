#include "language/condition.h"

#include "base/choices.h"
#include "base/memory.h"
#include "base/number.h"
#include "language/words.h"

#include <math.h>
#include <string.h>

#define SPACES " \t"
#define JOINING_WORDS "and|or|for|within"

enum {
    SECONDS_A_DAY = 86400
};

/* Each step that succeeds leaves what it has read as the last of the condition's parts. */
struct parser {
    const char *at;
    unsigned depth;
    struct condition *condition;
    struct error *error;
    const struct almanac *almanac;
};

static bool parse_alternatives(struct parser *parser);

static const char *skip_spaces(const char *text)
{
    return text + strspn(text, SPACES);
}

/* The word up to a space or a bracket. */
static struct choice word_at(const char *text)
{
    struct choice word = {{0}};
    const size_t length = strcspn(text, SPACES "()");

    memcpy(word.text, text, length < sizeof word.text ? length : sizeof word.text - 1);
    return word;
}

static bool take(struct parser *parser, const char *word)
{
    const bool is_there = strchr("()", word[0]) != NULL
                              ? parser->at[0] == word[0]
                              : text_equal_ignoring_case(word_at(parser->at).text, word);

    if (is_there) {
        parser->at = skip_spaces(parser->at + strlen(word));
    }
    return is_there;
}

static char *copy_between(const char *start, const char *end)
{
    while (end > start && strchr(SPACES, end[-1]) != NULL) {
        end--;
    }
    return text_copy_part(start, (size_t)(end - start));
}

static size_t last_part(const struct parser *parser)
{
    return parser->condition->count - 1;
}

/* Adds a part that was written from `start` to here. */
static bool add_part(struct parser *parser, const char *start, struct condition_part part)
{
    struct condition *condition = parser->condition;

    part.text = copy_between(start, parser->at);
    *ARRAY_APPEND(condition->parts, condition->count) = part;

    return condition->count <= CONDITION_MAX_PARTS ||
           error_set(parser->error, ERROR_WRONG,
                     "a condition has at most %d terms and joining words; name several points in "
                     "one term, or keep a part in a variable",
                     CONDITION_MAX_PARTS);
}

/* --- Terms --- */

static bool ends_term(const char *text)
{
    return *text == '\0' || *text == ')' || choices_find(JOINING_WORDS, word_at(text).text) >= 0;
}

/* The next place after `text` at which a term could end. Nothing in quotes is one. */
static const char *next_end(const char *text)
{
    do {
        const char *end = words_end_of_first(text);
        const char *closing = end;

        while (closing > text && strchr(")\"'", closing[-1]) == NULL) {
            closing--;
        }
        while (closing > text && closing[-1] == ')') {
            end = --closing;
        }
        text = skip_spaces(end > text ? end : text + 1);
    } while (!ends_term(text));
    return text;
}

/* Only a text with no keyword yet may be the start of a longer label. */
static bool may_go_on(const struct trigger *term)
{
    return term->subject == NULL && trigger_is_event(term);
}

static bool parse_term(struct parser *parser)
{
    const char *start = parser->at;
    struct condition_part part = {.kind = CONDITION_TERM};
    bool is_complete = false;

    if (ends_term(start)) {
        return error_set(parser->error, ERROR_WRONG,
                         "a term is missing %s%.40s%s; write one such as: hall.input.1 on",
                         *start != '\0' ? "before \"" : "at the end", start,
                         *start != '\0' ? "\"" : "");
    }

    do {
        parser->at = next_end(parser->at);

        char *text = copy_between(start, parser->at);

        trigger_free(&part.term);
        is_complete =
            trigger_parse(text, TRIGGER_AS_IF, parser->almanac, &part.term, parser->error);
        free(text);
    } while (!is_complete && may_go_on(&part.term) && *parser->at != '\0');

    if (!is_complete) {
        trigger_free(&part.term);
        return false;
    }
    return add_part(parser, start, part);
}

/* --- What joins them --- */

static bool parse_deeper(struct parser *parser, bool (*parse)(struct parser *parser))
{
    if (parser->depth == CONDITION_MAX_DEPTH) {
        return error_set(parser->error, ERROR_WRONG,
                         "brackets and `not` go at most %d deep; split the condition over "
                         "several lines, which must all hold",
                         CONDITION_MAX_DEPTH);
    }

    parser->depth++;

    const bool is_parsed = parse(parser);

    parser->depth--;
    return is_parsed;
}

static bool refuse_rest(const struct parser *parser)
{
    if (*parser->at == '\0') {
        return error_set(parser->error, ERROR_WRONG, "a bracket is not closed; add a \")\"");
    }
    if (*parser->at == ')') {
        return error_set(parser->error, ERROR_WRONG, "a \")\" closes no bracket; remove it");
    }
    return error_set(parser->error, ERROR_WRONG,
                     "\"%.40s\" does not fit here; join terms with `and` or `or`", parser->at);
}

static bool parse_duration(struct parser *parser, int64_t *duration_ms)
{
    const struct choice word = word_at(parser->at);
    double seconds = 0;

    parser->at = skip_spaces(parser->at + strlen(word.text));

    /* "10 min" must not pass for ten seconds. */
    if (!number_parse_seconds(word.text, &seconds) || !ends_term(parser->at)) {
        return error_set(parser->error, ERROR_WRONG,
                         "`for` and `within` take one duration, such as 90s, 15m or 1h30m; then "
                         "end the line, or go on with `and` or `or`");
    }
    if (seconds > (double)CONDITION_MAX_DAYS * SECONDS_A_DAY) {
        return error_set(parser->error, ERROR_WRONG, "%s is too long; wait at most %d days",
                         word.text, CONDITION_MAX_DAYS);
    }

    *duration_ms = llround(seconds * 1000);
    return true;
}

static bool parse_timed(struct parser *parser)
{
    const char *start = parser->at;
    bool is_parsed = take(parser, "(") ? parse_deeper(parser, parse_alternatives) &&
                                             (take(parser, ")") || refuse_rest(parser))
                                       : parse_term(parser);

    while (is_parsed) {
        struct condition_part part = {.kind = CONDITION_FOR, .left = last_part(parser)};

        if (take(parser, "within")) {
            part.kind = CONDITION_WITHIN;
        } else if (!take(parser, "for")) {
            break;
        }
        is_parsed = parse_duration(parser, &part.duration_ms) && add_part(parser, start, part);
    }
    return is_parsed;
}

static bool parse_negation(struct parser *parser)
{
    const char *start = parser->at;

    if (!take(parser, "not")) {
        return parse_timed(parser);
    }
    return parse_deeper(parser, parse_negation) &&
           add_part(parser, start,
                    (struct condition_part){.kind = CONDITION_NOT, .left = last_part(parser)});
}

static bool parse_series(struct parser *parser, const char *word, enum condition_kind kind,
                         bool (*parse_operand)(struct parser *parser))
{
    const char *start = parser->at;
    bool is_parsed = parse_operand(parser);

    while (is_parsed && take(parser, word)) {
        const size_t left = last_part(parser);

        is_parsed = parse_operand(parser) &&
                    add_part(parser, start,
                             (struct condition_part){
                                 .kind = kind, .left = left, .right = last_part(parser)});
    }
    return is_parsed;
}

static bool parse_requirements(struct parser *parser)
{
    return parse_series(parser, "and", CONDITION_AND, parse_negation);
}

static bool parse_alternatives(struct parser *parser)
{
    return parse_series(parser, "or", CONDITION_OR, parse_requirements);
}

static bool parse_whole(struct parser *parser)
{
    if (strlen(parser->at) > CONDITION_MAX_LENGTH) {
        return error_set(parser->error, ERROR_WRONG,
                         "a condition has at most %d characters; split it over several lines, "
                         "which must all hold",
                         CONDITION_MAX_LENGTH);
    }
    return parse_alternatives(parser) && (*parser->at == '\0' || refuse_rest(parser));
}

bool condition_parse(const char *text, const struct almanac *almanac, struct condition *condition,
                     struct error *error)
{
    struct error fault = {0};
    struct parser parser = {skip_spaces(text), 0, condition, &fault, almanac};
    struct trigger term;

    *condition = (struct condition){0};
    if (parse_whole(&parser)) {
        fault.code = ERROR_NONE;
        condition->last = last_part(&parser);
    } else {
        condition_free(condition);
        condition->fault = text_copy(fault.message);
    }

    if (trigger_parse(text, TRIGGER_AS_IF, almanac, &term, NULL) &&
        (condition->count != 1 || !text_equal(condition->parts[0].text, text))) {
        condition->has_two_readings = condition->count > 0;
        *ARRAY_APPEND(condition->parts, condition->count) =
            (struct condition_part){.kind = CONDITION_TERM, .text = text_copy(text), .term = term};
    } else {
        trigger_free(&term);
    }
    return condition->count > 0 || error_set(error, ERROR_WRONG, "%s", fault.message);
}

void condition_free(struct condition *condition)
{
    condition_unresolve(condition);
    for (size_t i = 0; i < condition->count; i++) {
        trigger_free(&condition->parts[i].term);
        free(condition->parts[i].text);
    }

    free(condition->parts);
    free(condition->fault);
    *condition = (struct condition){0};
}

/* --- Finding the points --- */

/* Gives the first mistake in the text. Only if there is none does it name a device that has not
 * answered. */
static struct error resolve_parts(struct condition *condition, const struct site *site,
                                  size_t first, size_t last)
{
    struct error worst = {0};

    condition_unresolve(condition);
    condition->first = first;
    condition->last = last;
    for (struct condition_part *part = &condition->parts[first]; part <= &condition->parts[last];
         part++) {
        struct error error;

        part->has_all_points = part->kind != CONDITION_TERM ||
                               trigger_resolve(&part->term, site, &part->points, &error);
        if (!part->has_all_points && error.code > worst.code) {
            worst = error;
        }
    }
    return worst;
}

bool condition_resolve(struct condition *condition, const struct site *site, struct error *error)
{
    const size_t whole = condition->count - 1;
    struct error fault =
        resolve_parts(condition, site, condition->has_two_readings ? whole : 0, whole);

    /* The value of an `is` takes in all that follows it, and only its device can refute that. */
    const bool is_one_term =
        fault.code == ERROR_NONE ||
        (fault.code == ERROR_FAILED && condition->parts[whole].term.value == NULL);

    if (!is_one_term && condition->has_two_readings) {
        fault = resolve_parts(condition, site, 0, whole - 1);
    } else if (!is_one_term && condition->fault != NULL && fault.code == ERROR_WRONG) {
        error_write(&fault, ERROR_WRONG, "%s", condition->fault);
    }
    return fault.code == ERROR_NONE || error_set(error, fault.code, "%s", fault.message);
}

void condition_unresolve(struct condition *condition)
{
    for (size_t i = 0; i < condition->count; i++) {
        selection_free(&condition->parts[i].points);
        condition->parts[i].has_all_points = false;
    }
}
