#include "language/trigger.h"

#include "base/choices.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/suggest.h"
#include "language/trigger_time.h"
#include "language/words.h"
#include "model/value.h"

#include <string.h>

#define KEYWORDS "pressed|held|released|tapped|on|off|above|below|is|online|offline"

static const struct keyword {
    const char *word;
    enum trigger_kind kind;
} keywords[] = {
    {"pressed", TRIGGER_PRESSED}, {"held", TRIGGER_HELD},    {"released", TRIGGER_RELEASED},
    {"tapped", TRIGGER_TAPPED},   {"on", TRIGGER_ON},        {"active", TRIGGER_ON},
    {"off", TRIGGER_OFF},         {"inactive", TRIGGER_OFF}, {"above", TRIGGER_ABOVE},
    {">", TRIGGER_ABOVE},         {"below", TRIGGER_BELOW},  {"<", TRIGGER_BELOW},
    {"is", TRIGGER_IS},           {"=", TRIGGER_IS},         {"online", TRIGGER_ONLINE},
    {"offline", TRIGGER_OFFLINE},
};

static const struct keyword *find_keyword(const char *word)
{
    for (size_t i = 0; i < ARRAY_COUNT(keywords); i++) {
        if (text_equal_ignoring_case(keywords[i].word, word)) {
            return &keywords[i];
        }
    }
    return NULL;
}

bool trigger_is_event(const struct trigger *trigger)
{
    return trigger->kind <= TRIGGER_TAPPED;
}

bool trigger_is_about_points(const struct trigger *trigger)
{
    return trigger->kind <= TRIGGER_IS_NOT;
}

/* A plain number, or the raw level of a percentage. */
static bool parse_amount(const char *text, double *amount, struct error *error)
{
    if (strchr(text, '%') != NULL) {
        return value_parse_level(text, amount, error);
    }
    return number_parse_real(text, amount) ||
           error_set(error, ERROR_WRONG, "\"%s\" is not a number", text);
}

static bool parse_threshold(char *const *words, size_t count, struct trigger *trigger,
                            struct error *error)
{
    const bool has_hysteresis = count == 3 && text_equal_ignoring_case(words[1], "hysteresis");

    if (count != 1 && !has_hysteresis) {
        return error_set(error, ERROR_WRONG, "write a threshold as in: above 25 hysteresis 0.5");
    }
    if (!parse_amount(words[0], &trigger->threshold, error) ||
        (has_hysteresis && !parse_amount(words[2], &trigger->hysteresis, error))) {
        return false;
    }
    return trigger->hysteresis >= 0 ||
           error_set(error, ERROR_WRONG, "hysteresis cannot be negative");
}

/* The words from `first` on follow the keyword. */
static bool parse_rest(const struct strings *words, size_t first, struct trigger *trigger,
                       struct error *error)
{
    if (trigger->kind == TRIGGER_ABOVE || trigger->kind == TRIGGER_BELOW) {
        return parse_threshold(words->items + first, words->count - first, trigger, error);
    }

    const char *next = first < words->count ? words->items[first] : "";

    if (trigger->kind == TRIGGER_IS) {
        trigger->kind = text_equal_ignoring_case(next, "not") ? TRIGGER_IS_NOT : TRIGGER_IS;
        trigger->value = words_join(words, trigger->kind == TRIGGER_IS ? first : first + 1);
        return trigger->value[0] != '\0' ||
               error_set(error, ERROR_WRONG, "a value must follow \"is\"");
    }
    if (trigger->kind == TRIGGER_HELD && text_equal_ignoring_case(next, "repeat")) {
        trigger->kind = TRIGGER_HOLDING;
        first++;
    }
    return first == words->count ||
           error_set(error, ERROR_WRONG, "\"%s\" is one word too many", words->items[first]);
}

static bool refuse_keyword(const struct strings *words, const struct almanac *almanac,
                           struct error *error)
{
    struct suggestion suggestion = {.typed = words->items[words->count > 1 ? 1 : 0]};
    struct buffer list = {0};

    choices_print(&list, KEYWORDS);
    suggest_consider_choices(&suggestion, words->count > 1 ? KEYWORDS : "sunrise|sunset");
    for (size_t i = 0; words->count == 1 && i < almanac->calendar_count; i++) {
        suggest_consider(&suggestion, almanac->calendars[i].name);
    }
    error_write(error, ERROR_WRONG, "\"%s\" must be followed by %s", words->items[0],
                buffer_text(&list));
    suggest_tell(&suggestion, error);

    buffer_free(&list);
    return false;
}

static bool parse_about_subject(const struct strings *words, const struct almanac *almanac,
                                struct trigger *trigger, struct error *error)
{
    size_t at = 1;

    while (at < words->count && find_keyword(words->items[at]) == NULL) {
        at++;
    }
    if (at == words->count) {
        return refuse_keyword(words, almanac, error);
    }

    trigger->subject = words_join(&(struct strings){words->items, at}, 0);
    trigger->kind = find_keyword(words->items[at])->kind;

    /* "rack is offline" and "tank is above 5" mean the same without their "is". */
    const struct keyword *next = at + 1 < words->count ? find_keyword(words->items[at + 1]) : NULL;

    if (trigger->kind == TRIGGER_IS && next != NULL && next->kind != TRIGGER_OFF) {
        trigger->kind = next->kind;
        at++;
    }
    return parse_rest(words, at + 1, trigger, error);
}

static bool parse_words(const struct strings *words, enum trigger_use use,
                        const struct almanac *almanac, struct trigger *trigger, struct error *error)
{
    if (trigger_time_is_certain(words)) {
        return trigger_time_parse(words, use, almanac, trigger, error);
    }
    if (parse_about_subject(words, almanac, trigger, error)) {
        return true;
    }

    /* "sunset on weekdays" has been taken for a point that is on, with a word too many. */
    if ((trigger->subject != NULL && trigger->kind != TRIGGER_ON) ||
        !trigger_time_is_possible(words, almanac)) {
        return false;
    }
    text_replace(&trigger->subject, NULL);
    return trigger_time_parse(words, use, almanac, trigger, error);
}

static bool check_use(const struct trigger *trigger, enum trigger_use use, struct error *error)
{
    if (use == TRIGGER_AS_WHEN && trigger->kind == TRIGGER_PERIOD) {
        return error_set(
            error, ERROR_WRONG,
            "`when` takes one time of day, as in: 07:30 mon-fri; or add \"starts\" or \"ends\"");
    }
    if (use == TRIGGER_AS_IF && trigger->kind == TRIGGER_TIME) {
        return error_set(error, ERROR_WRONG, "`if` takes a period, as in: 22:00-06:00");
    }
    if (use == TRIGGER_AS_IF && trigger_is_event(trigger)) {
        return error_set(error, ERROR_WRONG, "`if` takes a state, not an event; write on or off");
    }
    return true;
}

bool trigger_parse(const char *text, enum trigger_use use, const struct almanac *almanac,
                   struct trigger *trigger, struct error *error)
{
    struct strings words = {0};

    *trigger = (struct trigger){.text = text_copy(text)};

    const bool parsed = words_split(text, &words, error) &&
                        parse_words(&words, use, almanac, trigger, error) &&
                        check_use(trigger, use, error);

    strings_free(&words);
    return parsed;
}

void trigger_free(struct trigger *trigger)
{
    free(trigger->text);
    free(trigger->subject);
    free(trigger->value);
    period_free(&trigger->period);
    *trigger = (struct trigger){0};
}

static bool check_device(const struct site *site, const char *name, struct error *error)
{
    struct suggestion suggestion = {.typed = name};

    if (site_find_device(site, name) != NULL) {
        return true;
    }

    for (size_t i = 0; i < site->device_count; i++) {
        suggest_consider(&suggestion, site->devices[i]->name);
    }
    error_write(error, ERROR_WRONG, "there is no device \"%s\"", name);
    suggest_tell(&suggestion, error);
    return false;
}

static bool check_kind(const struct trigger *trigger, struct span span, struct error *error)
{
    const struct group *group = span.group;
    const uint32_t kind = group->shape.kind;
    const bool has_events =
        kind == BOP_KIND_BUTTON || kind == BOP_KIND_CONTACT || kind == BOP_KIND_NUMBER;
    const bool has_amount =
        kind == BOP_KIND_LEVEL || kind == BOP_KIND_SENSOR || kind == BOP_KIND_NUMBER;
    const bool is_threshold = trigger->kind == TRIGGER_ABOVE || trigger->kind == TRIGGER_BELOW;
    double value = 0;

    if ((trigger_is_event(trigger) && !has_events) || (is_threshold && !has_amount)) {
        return error_set(
            error, ERROR_WRONG, "%s.%s is of the kind \"%s\", which has no %s; write %s",
            group->device->name, group->shape.name, group_kind_name(kind),
            is_threshold ? "amount" : "presses", has_amount ? "above or below" : "on, off or is");
    }
    return trigger->value == NULL ||
           value_parse_point(group, span.first, trigger->value, &value, error);
}

bool trigger_resolve(const struct trigger *trigger, const struct site *site,
                     struct selection *points, struct error *error)
{
    if (!trigger_is_about_points(trigger)) {
        return trigger->subject == NULL || check_device(site, trigger->subject, error);
    }

    bool is_valid = address_resolve(site, trigger->subject, points, error);

    for (size_t i = 0; i < points->span_count && is_valid; i++) {
        is_valid = check_kind(trigger, points->spans[i], error);
    }
    return is_valid;
}

bool trigger_is_met(const struct trigger *trigger, const bop_group *shape, double value,
                    bool was_met)
{
    /* A scaled number has values that its group's shape would refuse. */
    static const bop_group any_number = {.kind = BOP_KIND_SENSOR};
    const double slack = was_met ? trigger->hysteresis : 0;
    double wanted = 0;

    switch (trigger->kind) {
    case TRIGGER_ON:
        return value != 0;
    case TRIGGER_OFF:
        return value == 0;
    case TRIGGER_ABOVE:
        return value > trigger->threshold - slack;
    case TRIGGER_BELOW:
        return value < trigger->threshold + slack;
    case TRIGGER_IS:
    case TRIGGER_IS_NOT:
        return value_parse(shape->kind == BOP_KIND_NUMBER ? &any_number : shape, trigger->value,
                           &wanted, NULL) &&
               (value == wanted) == (trigger->kind == TRIGGER_IS);
    default:
        return false;
    }
}
