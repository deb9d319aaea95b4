/* Reads a period. */
#include "base/choices.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/suggest.h"
#include "language/period.h"

#include <string.h>

#define FILLERS "at|on|time|from"
#define MIDNIGHT_AT_END "24:00"

struct parser {
    const struct almanac *almanac;
    struct period *period;
    struct strings words;
    size_t at;
    struct error *error;
};

bool period_knows_word(const char *word, const struct almanac *almanac)
{
    return time_of_day_is_meant(word) || dates_are_meant(word) ||
           choices_find(FILLERS "|to|every|starts|ends", word) >= 0 ||
           almanac_find(almanac, word) != NULL;
}

/* "" at the end. */
static const char *peek(const struct parser *parser)
{
    return parser->at < parser->words.count ? parser->words.items[parser->at] : "";
}

static bool starts_with_sign(const char *word)
{
    return word[0] == '+' || word[0] == '-';
}

/* Takes a time's word, and the rest of an offset or a range that was written with spaces. */
static void take_time_text(struct parser *parser, struct buffer *text)
{
    do {
        buffer_append_text(text, peek(parser));
        parser->at++;
    } while (text->length > 0 && parser->at < parser->words.count &&
             (starts_with_sign(peek(parser)) || starts_with_sign(text->data + text->length - 1)));
}

static bool parse_time(const struct parser *parser, const char *text, struct time_of_day *time)
{
    return time_of_day_parse(text, time, parser->error) &&
           time_of_day_check_place(time, &parser->almanac->place, parser->error);
}

static bool parse_end(const struct parser *parser, const char *text)
{
    struct time_of_day *until = &parser->period->until;

    parser->period->form = PERIOD_HOURS;
    if (text[0] == '\0') {
        return error_set(parser->error, ERROR_WRONG,
                         "the period has no end; write it as in 08:00 to 18:00");
    }
    if (!text_equal(text, MIDNIGHT_AT_END) && !parse_time(parser, text, until)) {
        return false;
    }
    if (!until->follows_sun && until->seconds == 0) {
        until->seconds = CLOCK_DAY_SECONDS;
    }
    return true;
}

/* The hyphen of "22:00-06:00" or "sunset-15m-23:00", which is not that of an offset. */
static char *find_range_hyphen(char *text, bool starts_with_clock)
{
    char *hyphen = starts_with_clock ? strchr(text, '-') : NULL;

    for (char *each = strchr(text, '-'); hyphen == NULL && each != NULL;
         each = strchr(each + 1, '-')) {
        const size_t digits = strspn(each + 1, "0123456789");
        const bool is_clock = digits == 2 && each[digits + 1] == ':';

        hyphen = is_clock || (digits == 0 && time_of_day_is_meant(each + 1)) ? each : NULL;
    }
    return hyphen;
}

static bool read_times(struct parser *parser)
{
    struct buffer start = {0};
    struct buffer end = {0};

    if (parser->period->form != PERIOD_WHOLE_DAYS) {
        return error_set(parser->error, ERROR_WRONG,
                         "\"%.40s\" is one time too many; write one time such as 07:30, or one "
                         "period such as 22:00 to 06:00",
                         peek(parser));
    }

    take_time_text(parser, &start);

    char *hyphen = find_range_hyphen(start.data, start.data[0] <= '9');
    const bool has_to = hyphen == NULL && text_equal_ignoring_case(peek(parser), "to");

    if (hyphen != NULL) {
        *hyphen = '\0';
        buffer_append_text(&end, hyphen + 1);
    } else if (has_to) {
        parser->at++;
        take_time_text(parser, &end);
    }

    parser->period->form = PERIOD_INSTANT;

    const bool is_sound = parse_time(parser, start.data, &parser->period->from) &&
                          ((hyphen == NULL && !has_to) || parse_end(parser, buffer_text(&end)));

    buffer_free(&end);
    buffer_free(&start);
    return is_sound;
}

static bool refuse_day(const struct parser *parser)
{
    struct suggestion suggestion = {.typed = peek(parser)};

    for (size_t i = 0; i < parser->almanac->calendar_count; i++) {
        suggest_consider(&suggestion, parser->almanac->calendars[i].name);
    }
    suggest_consider_choices(&suggestion, "dawn|sunrise|sunset|dusk|weekdays|weekends|daily");

    error_write(parser->error, ERROR_WRONG, "\"%.60s\" is no day, time or calendar", peek(parser));
    if (!suggest_tell(&suggestion, parser->error)) {
        error_append(parser->error, "; write days as mon-fri, sat,sun, oct-mar or 25-dec, or add a "
                                    "[calendar] of that name");
    }
    return false;
}

static bool read_day(struct parser *parser, struct day_list *list)
{
    if (almanac_find(parser->almanac, peek(parser)) != NULL) {
        strings_add(&list->calendars, parser->words.items[parser->at++]);
        return true;
    }
    return dates_are_meant(peek(parser))
               ? dates_read(&list->dates, &parser->words, &parser->at, parser->error)
               : refuse_day(parser);
}

static bool are_of_one_kind(const struct day_list *left, const struct day_list *right)
{
    return left->calendars.count + right->calendars.count == 0 &&
           (left->dates.range_count + right->dates.range_count == 0 ||
            (left->dates.weekdays | right->dates.weekdays) == 0);
}

/* "sat sun" can only mean either. */
static void join_last_list(struct period *period)
{
    struct day_list *last = &period->lists[period->list_count - 1];

    for (struct day_list *list = period->lists; list < last; list++) {
        if (!are_of_one_kind(list, last)) {
            continue;
        }

        list->dates.weekdays |= last->dates.weekdays;
        for (size_t i = 0; i < last->dates.range_count; i++) {
            *ARRAY_APPEND(list->dates.ranges, list->dates.range_count) = last->dates.ranges[i];
        }
        dates_free(&last->dates);
        period->list_count--;
        return;
    }
}

static bool is_time(const struct parser *parser)
{
    return time_of_day_is_meant(peek(parser)) &&
           almanac_find(parser->almanac, peek(parser)) == NULL;
}

static bool read_list(struct parser *parser)
{
    struct day_list *list = ARRAY_APPEND(parser->period->lists, parser->period->list_count);
    bool goes_on = true;

    while (goes_on) {
        if (!read_day(parser, list)) {
            return false;
        }

        goes_on = text_equal(peek(parser), ",");
        while (text_equal(peek(parser), ",")) {
            parser->at++;
        }
        goes_on = goes_on && parser->at < parser->words.count && !is_time(parser);
    }

    join_last_list(parser->period);
    return true;
}

bool period_parse(const char *text, const struct almanac *almanac, struct period *period,
                  struct error *error)
{
    struct parser parser = {.almanac = almanac, .period = period, .error = error};
    bool is_sound = true;

    *period = (struct period){0};
    dates_split(text, &parser.words);
    while (is_sound && parser.at < parser.words.count) {
        if (choices_find(FILLERS "|,", peek(&parser)) >= 0) {
            parser.at++;
        } else {
            is_sound = is_time(&parser) ? read_times(&parser) : read_list(&parser);
        }
    }

    strings_free(&parser.words);
    return is_sound && (period->form != PERIOD_WHOLE_DAYS || period->list_count > 0 ||
                        error_set(error, ERROR_WRONG,
                                  "times or days are missing, as in: 08:00 to 18:00 mon-fri"));
}

void period_free(struct period *period)
{
    for (size_t i = 0; i < period->list_count; i++) {
        dates_free(&period->lists[i].dates);
        strings_free(&period->lists[i].calendars);
    }
    free(period->lists);
    *period = (struct period){0};
}
