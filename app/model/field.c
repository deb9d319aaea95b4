#include "model/field.h"

#include "base/choices.h"
#include "base/memory.h"
#include "base/number.h"
#include "model/json.h"
#include "model/value.h"

#include <math.h>
#include <string.h>

enum {
    MAX_NUMBERS = 65536
};

static bool is_bounded(const bop_field *field)
{
    return field->minimum != 0 || field->maximum != 0;
}

static bool in_range(const bop_field *field, double number)
{
    return !is_bounded(field) || (number >= field->minimum && number <= field->maximum);
}

static bool parse_boolean(const bop_field *field, const char *text, bop_value *value)
{
    bool yes = false;
    const bool parsed = number_parse_boolean(text, &yes);

    (void)field;
    value->number = yes;
    return parsed;
}

static bool parse_integer(const bop_field *field, const char *text, bop_value *value)
{
    int64_t integer = 0;
    const bool parsed = number_parse_integer(text, &integer);

    value->number = (double)integer;
    return parsed && in_range(field, value->number);
}

static bool parse_real(const bop_field *field, const char *text, bop_value *value)
{
    return number_parse_real(text, &value->number) && in_range(field, value->number);
}

static bool parse_seconds(const bop_field *field, const char *text, bop_value *value)
{
    return number_parse_seconds(text, &value->number) && in_range(field, value->number);
}

static bool parse_choice(const bop_field *field, const char *text, bop_value *value)
{
    value->number = choices_find(field->choices, text);
    return value->number >= 0;
}

static bool parse_level(const bop_field *field, const char *text, bop_value *value)
{
    return value_parse_level(text, &value->number, NULL) && in_range(field, value->number);
}

static bool parse_led(const bop_field *field, const char *text, bop_value *value)
{
    (void)field;
    return value_parse_led(text, &value->number, NULL);
}

static bool parse_text(const bop_field *field, const char *text, bop_value *value)
{
    size_t characters = 0;

    for (const char *at = text; text_next(&at) != 0;) {
        characters++;
    }

    value->text = text_copy(text);
    value->length = (uint32_t)strlen(text);
    return text_is_clean(text) && in_range(field, (double)characters);
}

static bool parse_bytes(const bop_field *field, const char *text, bop_value *value)
{
    struct buffer bytes = {0};
    const bool parsed = number_parse_hex(text, &bytes);

    value->length = (uint32_t)bytes.length;
    value->bytes = (const uint8_t *)buffer_release(&bytes);
    return parsed && in_range(field, value->length);
}

/* "7" or "1-12", with any spaces around the hyphen. */
static bool scan_range(const char **cursor, uint32_t *first, uint32_t *last)
{
    if (!number_scan(cursor, first)) {
        return false;
    }

    *last = *first;
    *cursor += strspn(*cursor, " ");
    if (**cursor != '-') {
        return true;
    }

    *cursor += 1 + strspn(*cursor + 1, " ");
    return number_scan(cursor, last) && *first <= *last;
}

static int compare_numbers(const void *left, const void *right)
{
    const uint32_t a = *(const uint32_t *)left;
    const uint32_t b = *(const uint32_t *)right;

    return (a > b) - (a < b);
}

static bool parse_numbers(const bop_field *field, const char *text, bop_value *value)
{
    uint32_t *numbers = NULL;
    size_t count = 0;

    for (const char *at = text; *at != '\0'; at += strspn(at, ", ")) {
        uint32_t first = 0;
        uint32_t last = 0;

        if (!scan_range(&at, &first, &last) || !in_range(field, first) || !in_range(field, last) ||
            count + (last - first) >= MAX_NUMBERS) {
            free(numbers);
            return false;
        }
        for (uint64_t number = first; number <= last; number++) {
            *ARRAY_APPEND(numbers, count) = (uint32_t)number;
        }
    }

    if (count == 0) {
        return false;
    }

    qsort(numbers, count, sizeof *numbers, compare_numbers);
    for (size_t i = 0; i < count; i++) {
        if (value->length == 0 || numbers[i] != numbers[value->length - 1]) {
            numbers[value->length++] = numbers[i];
        }
    }
    value->numbers = numbers;
    return true;
}

static const struct type {
    const char *name;
    bool (*parse)(const bop_field *field, const char *text, bop_value *value);
    const char *unbounded; /* what it takes when it has no range */
    const char *measure;   /* what follows its range; NULL when it is never shown with one */
} types[] = {
    [BOP_TYPE_BOOLEAN] = {"boolean", parse_boolean, "yes or no", NULL},
    [BOP_TYPE_INTEGER] = {"integer", parse_integer, "a whole number", ""},
    [BOP_TYPE_REAL] = {"real", parse_real, "a number", ""},
    [BOP_TYPE_SECONDS] = {"seconds", parse_seconds, "a time in seconds", " seconds"},
    [BOP_TYPE_CHOICE] = {"choice", parse_choice, "", NULL},
    [BOP_TYPE_LEVEL] = {"level", parse_level, "0% to 100%, full, or 0 to 255", ""},
    [BOP_TYPE_LED] = {"led", parse_led, "off, or a colour as in \"blue 25% slow\"", NULL},
    [BOP_TYPE_TEXT] = {"text", parse_text, "text", " characters"},
    [BOP_TYPE_BYTES] = {"bytes", parse_bytes, "bytes in hex, such as FE 21", " bytes in hex"},
    [BOP_TYPE_NUMBERS] = {"numbers", parse_numbers, "numbers such as 1-4, 7",
                          ", as a list such as 1-4, 7"},
};

/* A type from a later version travels as text. */
static const struct type *type_of(uint32_t type)
{
    return &types[type > 0 && type < ARRAY_COUNT(types) ? type : BOP_TYPE_TEXT];
}

const char *field_type_name(uint32_t type)
{
    return type_of(type)->name;
}

uint32_t field_type_named(const char *name)
{
    for (uint32_t type = 1; type < ARRAY_COUNT(types); type++) {
        if (text_equal(types[type].name, name)) {
            return type;
        }
    }
    return BOP_TYPE_TEXT;
}

void field_print_range(struct buffer *out, const bop_field *field)
{
    const struct type *type = type_of(field->type);

    if (field->type == BOP_TYPE_CHOICE) {
        choices_print(out, field->choices);
        return;
    }
    if (!is_bounded(field) || type->measure == NULL) {
        buffer_append_text(out, type->unbounded);
        return;
    }

    if (field->minimum != field->maximum) {
        buffer_print(out, "%s to ", number_format(field->minimum).text);
    }
    buffer_print(out, "%s%s", number_format(field->maximum).text, type->measure);
    if (field->unit != NULL && type->measure[0] == '\0') {
        buffer_print(out, " %s", field->unit);
    }
}

bool field_parse(const bop_field *field, const char *text, bop_value *value, struct error *error)
{
    *value = (bop_value){.given = 1};
    if (type_of(field->type)->parse(field, text, value)) {
        return true;
    }

    struct buffer range = {0};
    struct value_text typed;

    text_store(typed.text, sizeof typed.text, text);
    field_print_range(&range, field);
    error_write(error, ERROR_WRONG, "%s takes %s", field->name, buffer_text(&range));
    if (!field_is_secret(field)) {
        error_append(error, ", not \"%s%s\"", typed.text,
                     strlen(text) >= sizeof typed.text ? "..." : "");
    }

    buffer_free(&range);
    field_free_value(value);
    return false;
}

bop_value field_masked_value(const bop_field *field)
{
    if (field->type != BOP_TYPE_TEXT && field->type != BOP_TYPE_BYTES) {
        return (bop_value){.given = 1, .number = field->minimum};
    }

    /* The plugin may rely on the declared length. */
    const size_t usual = strlen(FIELD_MASK);
    const size_t length = is_bounded(field)
                              ? (size_t)fmax(field->minimum, fmin(field->maximum, (double)usual))
                              : usual;
    char *mask = memset(memory_allocate(length + 1, 1), FIELD_MASK[0], length);

    return (bop_value){.given = 1,
                       .length = (uint32_t)length,
                       .text = field->type == BOP_TYPE_TEXT ? mask : NULL,
                       .bytes = field->type == BOP_TYPE_BYTES ? (uint8_t *)mask : NULL};
}

void field_free_value(bop_value *value)
{
    free((void *)value->text);
    free((void *)value->bytes);
    free((void *)value->numbers);
    *value = (bop_value){0};
}

static void print_numbers(struct buffer *out, const uint32_t *numbers, uint32_t count)
{
    for (uint32_t first = 0, last = 0; first < count; first = ++last) {
        while (last + 1 < count && numbers[last + 1] == numbers[last] + 1) {
            last++;
        }

        buffer_print(out, "%s%u", first > 0 ? "," : "", numbers[first]);
        if (last > first) {
            buffer_print(out, "-%u", numbers[last]);
        }
    }
}

void field_print_value(struct buffer *out, const bop_field *field, const bop_value *value)
{
    const bop_group led = {.kind = BOP_KIND_INDICATOR};
    const bop_group choice = {.kind = BOP_KIND_CHOICE, .choices = field->choices};

    switch (field->type) {
    case BOP_TYPE_BOOLEAN:
        buffer_append_text(out, value->number != 0 ? "yes" : "no");
        break;
    case BOP_TYPE_INTEGER:
    case BOP_TYPE_REAL:
    case BOP_TYPE_SECONDS:
    case BOP_TYPE_LEVEL:
        buffer_append_text(out, number_format(value->number).text);
        break;
    case BOP_TYPE_CHOICE:
        buffer_append_text(out, value_format(&choice, value->number).text);
        break;
    case BOP_TYPE_LED:
        buffer_append_text(out, value_format(&led, value->number).text);
        break;
    case BOP_TYPE_BYTES:
        buffer_append_hex(out, value->bytes, value->bytes != NULL ? value->length : 0, " ");
        break;
    case BOP_TYPE_NUMBERS:
        print_numbers(out, value->numbers, value->numbers != NULL ? value->length : 0);
        break;
    default:
        buffer_append_text(out, text_or_empty(value->text));
        break;
    }
}

json_t *field_value_to_json(const bop_field *field, const bop_value *value)
{
    struct buffer printed = {0};

    switch (field->type) {
    case BOP_TYPE_BOOLEAN:
        return json_boolean(value->number != 0);
    case BOP_TYPE_INTEGER:
    case BOP_TYPE_REAL:
    case BOP_TYPE_SECONDS:
    case BOP_TYPE_LEVEL:
        return json_quantity(value->number);
    case BOP_TYPE_BYTES:
        buffer_append_hex(&printed, value->bytes, value->bytes != NULL ? value->length : 0, "");
        break;
    default:
        field_print_value(&printed, field, value);
        break;
    }

    json_t *string = json_text(buffer_text(&printed));

    buffer_free(&printed);
    return string;
}
