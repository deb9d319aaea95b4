#include "model/value.h"

#include "base/choices.h"
#include "base/number.h"
#include "model/group.h"
#include "model/json.h"

#include <boardop/led.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define SWITCH_WORDS "off|on"
#define LED_BRIGHTNESSES "25%|50%|75%|100%"

/* FNV-1a, of which a double holds so many bits exactly. */
#define HASH_START 14695981039346656037ULL
#define HASH_FACTOR 1099511628211ULL

enum {
    LED_FULL_QUARTERS = 4,
    DIGITS_BELOW_STEP = 4,
    HASH_BITS = 52,
};

uint8_t value_level_from_percent(double percent)
{
    return (uint8_t)floor((fmin(fmax(percent, 0), 100) * VALUE_FULL + 50) / 100);
}

unsigned value_percent_of_level(double level)
{
    const unsigned raw = (unsigned)fmin(fmax(level, 0), VALUE_FULL);
    const unsigned percent = (raw * 100 + 127) / VALUE_FULL;

    if (percent == 0 && raw > 0) {
        return 1;
    }
    return percent == 100 && raw < VALUE_FULL ? 99 : percent;
}

static bool parse_percent(const char *text, double *percent)
{
    struct value_text digits;
    const size_t length = strlen(text);

    if (length == 0 || length >= sizeof digits.text || text[length - 1] != '%') {
        return false;
    }

    text_store(digits.text, length, text);
    return number_parse_real(text_trim(digits.text), percent) && *percent >= 0 && *percent <= 100;
}

bool value_parse_level(const char *text, double *value, struct error *error)
{
    double percent = 0;
    int64_t raw = 0;

    if (text_equal_ignoring_case(text, "full")) {
        *value = VALUE_FULL;
    } else if (choices_find("off|out", text) >= 0) {
        *value = 0;
    } else if (parse_percent(text, &percent)) {
        *value = value_level_from_percent(percent);
    } else if (number_parse_integer(text, &raw) && raw >= 0 && raw <= VALUE_FULL) {
        *value = (double)raw;
    } else {
        return error_set(error, ERROR_WRONG,
                         "\"%s\" is not a level; give 0%% to 100%%, full, or 0 to 255", text);
    }
    return true;
}

double value_round_fine(double level)
{
    return round(level * 1000) / 1000;
}

/* A client's copy of the step has lost digits on its way through JSON. */
static bool is_fine(const bop_group *shape)
{
    return shape->kind == BOP_KIND_LEVEL && fabs(shape->step / VALUE_FINE_STEP - 1) < 1e-6;
}

static bool parse_fine_level(const char *text, double *value, struct error *error)
{
    double number = 0;

    if (parse_percent(text, &number)) {
        *value = value_round_fine(number * VALUE_FULL / 100);
        return true;
    }
    if (number_parse_real(text, &number) && number >= 0 && number <= VALUE_FULL) {
        *value = value_round_fine(number);
        return true;
    }
    return value_parse_level(text, value, error);
}

static bool parse_choice(const char *choices, const char *text, double *value, struct error *error)
{
    const int position = choices_find(choices, text);

    if (position >= 0) {
        *value = position;
        return true;
    }

    struct buffer list = {0};

    choices_print(&list, choices);
    error_write(error, ERROR_WRONG, "\"%s\" is not a value here; give %s", text,
                buffer_text(&list));
    buffer_free(&list);
    return false;
}

/* The words that may follow a colour: a brightness and a pattern, each at most once. */
static bool parse_led_modifiers(char **rest, bop_led *led, struct error *error)
{
    bool has_brightness = false;
    bool has_pattern = false;

    for (const char *word = NULL; (word = strtok_r(NULL, " \t", rest)) != NULL;) {
        const int brightness = choices_find(LED_BRIGHTNESSES, word);
        const int pattern = choices_find(VALUE_LED_PATTERNS, word);

        if (led->colour == BOP_LED_OFF) {
            return error_set(error, ERROR_WRONG, "nothing may follow \"off\" for an LED");
        }

        if (brightness >= 0 && !has_brightness) {
            led->quarters = (uint32_t)brightness + 1;
            has_brightness = true;
        } else if (pattern >= 0 && !has_pattern) {
            led->pattern = (uint32_t)pattern;
            has_pattern = true;
        } else {
            return error_set(error, ERROR_WRONG,
                             "\"%s\" does not fit here; after its colour an LED takes 25%%, 50%%, "
                             "75%% or 100%%, and slow, fast or wink, each also with -reverse",
                             word);
        }
    }
    return true;
}

bool value_parse_led(const char *text, double *value, struct error *error)
{
    struct value_text words;
    char *rest = NULL;
    double colour = 0;

    if (strlen(text) >= sizeof words.text) {
        return parse_choice(VALUE_LED_COLOURS, text, value, error);
    }

    text_store(words.text, sizeof words.text, text);
    if (!parse_choice(VALUE_LED_COLOURS, text_or_empty(strtok_r(words.text, " \t", &rest)), &colour,
                      error)) {
        return false;
    }

    bop_led led = {(uint32_t)colour, LED_FULL_QUARTERS, BOP_LED_STEADY};

    if (!parse_led_modifiers(&rest, &led, error)) {
        return false;
    }

    *value = bop_led_value(led);
    return true;
}

/* What people are shown, and so may type. */
static const char *two_state_words(uint32_t kind)
{
    if (kind == BOP_KIND_CONTACT) {
        return "inactive|active";
    }
    return kind == BOP_KIND_BUTTON ? "up|down" : SWITCH_WORDS;
}

static bool parse_two_state(uint32_t kind, const char *text, double *value, struct error *error)
{
    const int described = choices_find(two_state_words(kind), text);
    bool on = described == 1;

    if (described < 0 && !number_parse_boolean(text, &on)) {
        return parse_choice(SWITCH_WORDS, text, value, error);
    }

    *value = on;
    return true;
}

bool value_has_fractions(const bop_group *shape)
{
    return shape->kind == BOP_KIND_SENSOR ||
           (shape->kind == BOP_KIND_NUMBER && shape->step != floor(shape->step));
}

static bool is_in_range(const bop_group *shape, double value)
{
    const bool bounded = shape->kind == BOP_KIND_NUMBER && shape->minimum < shape->maximum;

    return !bounded || (value >= shape->minimum && value <= shape->maximum);
}

static bool parse_in_range(const bop_group *shape, const char *text, double *value,
                           struct error *error)
{
    int64_t integer = 0;

    if (number_parse_integer(text, &integer)) {
        *value = (double)integer;
    } else if (!number_parse_real(text, value)) {
        return error_set(error, ERROR_WRONG, "\"%s\" is not a number", text);
    }

    if (!is_in_range(shape, *value)) {
        return error_set(error, ERROR_WRONG, "%s is out of range; give %s to %s", text,
                         number_format(shape->minimum).text, number_format(shape->maximum).text);
    }
    return true;
}

static bool parse_quantity(const bop_group *shape, const char *text, double *value,
                           struct error *error)
{
    if (!parse_in_range(shape, text, value, error)) {
        return false;
    }
    if (!value_has_fractions(shape) && *value != floor(*value)) {
        return error_set(error, ERROR_WRONG, "%s has a fraction; give a whole number", text);
    }
    return true;
}

static bool parse_shutter(const char *text, double *value, struct error *error)
{
    const bool is_state = choices_find(VALUE_SHUTTER_STATES, text) >= 0;

    return parse_choice(is_state ? VALUE_SHUTTER_STATES : VALUE_SHUTTER_ORDERS, text, value, error);
}

double value_of_text(const char *text)
{
    uint64_t hash = HASH_START;

    for (const char *at = text; *at != '\0'; at++) {
        hash = (hash ^ (uint8_t)*at) * HASH_FACTOR;
    }
    return text[0] == '\0' ? 0 : 1 + (double)(hash & ((1ULL << HASH_BITS) - 1));
}

bool value_parse(const bop_group *shape, const char *text, double *value, struct error *error)
{
    switch (shape->kind) {
    case BOP_KIND_LEVEL:
        return (is_fine(shape) ? parse_fine_level : value_parse_level)(text, value, error);
    case BOP_KIND_INDICATOR:
        return value_parse_led(text, value, error);
    case BOP_KIND_SHUTTER:
        return parse_shutter(text, value, error);
    case BOP_KIND_CHOICE:
        return parse_choice(shape->choices, text, value, error);
    case BOP_KIND_SENSOR:
    case BOP_KIND_NUMBER:
        return parse_quantity(shape, text, value, error);
    case BOP_KIND_TEXT:
        *value = value_of_text(text);
        return true;
    default:
        return parse_two_state(shape->kind, text, value, error);
    }
}

double value_round_to_step(const struct point *point, double value)
{
    const struct point_details *details = point_read_details(point);

    if (!details->keeps_to_steps) {
        return value;
    }

    const double steps = round((value - details->minimum) / details->step);
    const double stepped = details->minimum + steps * details->step;

    /* So that three steps of 0.1 are the 0.3 that someone types. */
    const double per_unit = pow(10, fmax(0, DIGITS_BELOW_STEP - floor(log10(details->step))));
    const double rounded = round(stepped * per_unit) / per_unit;

    return isfinite(rounded) ? rounded + 0.0 : value;
}

bool value_parse_point(const struct group *group, uint32_t index, const char *text, double *value,
                       struct error *error)
{
    const struct point *point = &group->points[index];

    if (group->shape.kind != BOP_KIND_NUMBER || point_read_details(point)->step == 0) {
        return value_parse(&group->shape, text, value, error);
    }

    const bop_group shape = group_shape_of(group, index);

    if (!parse_in_range(&shape, text, value, error)) {
        return false;
    }

    *value = value_round_to_step(point, *value);
    return true;
}

static bool is_whole_below(double value, size_t limit)
{
    return value >= 0 && value < (double)limit && value == (double)(uint32_t)value;
}

bool value_is_valid(const bop_group *shape, double value)
{
    switch (shape->kind) {
    case BOP_KIND_LEVEL:
        return is_fine(shape) ? value >= 0 && value_round_fine(value) <= VALUE_FULL
                              : is_whole_below(value, VALUE_FULL + 1);
    case BOP_KIND_INDICATOR:
        return is_whole_below(value, BOP_LED_MAX_VALUE + 1) &&
               bop_led_of(value).pattern <= BOP_LED_WINK_REVERSE &&
               bop_led_value(bop_led_of(value)) == value;
    case BOP_KIND_SHUTTER:
        return is_whole_below(value, BOP_SHUTTER_CLOSING + 1);
    case BOP_KIND_CHOICE:
        return is_whole_below(value, choices_count(shape->choices));
    case BOP_KIND_SENSOR:
    case BOP_KIND_NUMBER:
    case BOP_KIND_TEXT:
        return isfinite(value);
    default:
        return value == 0 || value == 1;
    }
}

bool value_is_writable(const bop_group *shape, double value)
{
    return value_is_valid(shape, value) && is_in_range(shape, value);
}

static struct value_text text_of(const char *text)
{
    struct value_text value;

    text_store(value.text, sizeof value.text, text);
    return value;
}

static struct value_text format_led(double value)
{
    const bop_led led = bop_led_of(value);
    struct buffer words = {0};

    buffer_append_text(&words, choices_at(VALUE_LED_COLOURS, led.colour).text);
    if (led.quarters != LED_FULL_QUARTERS) {
        buffer_print(&words, " %s", choices_at(LED_BRIGHTNESSES, led.quarters - 1).text);
    }
    if (led.pattern != BOP_LED_STEADY) {
        buffer_print(&words, " %s", choices_at(VALUE_LED_PATTERNS, led.pattern).text);
    }

    const struct value_text text = text_of(buffer_text(&words));

    buffer_free(&words);
    return text;
}

struct value_text value_format(const bop_group *shape, double value)
{
    if (!value_is_valid(shape, value)) {
        return text_of(number_format(value).text);
    }

    switch (shape->kind) {
    case BOP_KIND_INDICATOR:
        return format_led(value);
    case BOP_KIND_SHUTTER:
        return text_of(choices_at(VALUE_SHUTTER_STATES, (size_t)value).text);
    case BOP_KIND_CHOICE:
        return text_of(choices_at(shape->choices, (size_t)value).text);
    case BOP_KIND_LEVEL:
        return text_of(number_format(value_round_fine(value)).text);
    case BOP_KIND_SENSOR:
    case BOP_KIND_NUMBER:
        return text_of(number_format(value).text);
    default:
        return text_of(value != 0 ? "on" : "off");
    }
}

struct value_text value_describe(const bop_group *shape, const char *unit, double value)
{
    const bool has_unit = unit != NULL && unit[0] != '\0';
    char words[2 * sizeof(struct value_text)];

    switch (shape->kind) {
    case BOP_KIND_LEVEL:
        snprintf(words, sizeof words, "%.0f (%u%%)", value, value_percent_of_level(value));
        return text_of(words);
    case BOP_KIND_SENSOR:
    case BOP_KIND_NUMBER:
        snprintf(words, sizeof words, "%s%s%s", number_format(value).text, has_unit ? " " : "",
                 text_or_empty(unit));
        return text_of(words);
    case BOP_KIND_CONTACT:
    case BOP_KIND_BUTTON:
        return text_of(choices_at(two_state_words(shape->kind), value != 0).text);
    default:
        return value_format(shape, value);
    }
}

json_t *value_to_json(const bop_group *shape, double value)
{
    switch (shape->kind) {
    case BOP_KIND_SWITCH:
    case BOP_KIND_CONTACT:
    case BOP_KIND_BUTTON:
        return json_boolean(value != 0);
    case BOP_KIND_LEVEL:
        return json_quantity(value_round_fine(value));
    case BOP_KIND_SENSOR:
    case BOP_KIND_NUMBER:
        return json_quantity(value);
    default:
        return json_text(value_format(shape, value).text);
    }
}

/* `other` is the value of a point of any other kind. */
static struct point_text text_of_point(const struct group *group, uint32_t index,
                                       struct value_text other)
{
    const char *text = text_or_empty(point_read_details(&group->points[index])->text);
    struct point_text value;

    text_store(value.text, sizeof value.text,
               group->shape.kind == BOP_KIND_TEXT ? text : other.text);
    return value;
}

struct point_text value_format_point(const struct group *group, uint32_t index)
{
    return text_of_point(group, index, value_format(&group->shape, group->points[index].value));
}

struct point_text value_describe_point(const struct group *group, uint32_t index)
{
    return text_of_point(
        group, index,
        value_describe(&group->shape, group_unit_of(group, index), group->points[index].value));
}

json_t *value_point_to_json(const struct group *group, uint32_t index)
{
    return group->shape.kind == BOP_KIND_TEXT
               ? json_text(value_format_point(group, index).text)
               : value_to_json(&group->shape, group->points[index].value);
}

const char *value_event_name(uint32_t event)
{
    if (event == BOP_EVENT_PRESSED) {
        return "pressed";
    }
    return event == BOP_EVENT_HELD ? "held" : "released";
}
