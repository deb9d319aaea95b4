#include "usitt/fields.h"

#include "base/number.h"
#include "language/command.h"
#include "model/value.h"

#include <stdlib.h>
#include <string.h>

#define SEPARATORS " \t,/;<=>@"

static bool refuse(const struct fields *fields, const char *field, const char *what)
{
    if (field[0] == '\0') {
        return error_set(fields->error, ERROR_WRONG, "the line ends where it needs %s", what);
    }
    return error_set(fields->error, ERROR_WRONG, "\"%.40s\" is not %s", field, what);
}

bool fields_are_left(struct fields *fields)
{
    fields->rest += strspn(fields->rest, SEPARATORS);
    return *fields->rest != '\0' && *fields->rest != '!';
}

const char *fields_next(struct fields *fields)
{
    if (!fields_are_left(fields)) {
        return "";
    }

    char *field = fields->rest;
    char *end = field + strcspn(field, SEPARATORS "!");

    fields->rest = *end == '\0' || *end == '!' ? end : end + 1;
    *end = '\0';
    return field;
}

bool fields_whole(struct fields *fields, const char *what, uint32_t least, uint32_t most,
                  uint32_t *value)
{
    const char *field = fields_next(fields);
    const char *end = field;

    if (number_scan(&end, value) && *end == '\0' && *value >= least && *value <= most) {
        return true;
    }

    refuse(fields, field, what);
    error_append(fields->error, ", from %u to %u", least, most);
    return false;
}

bool fields_number(struct fields *fields, const char *what, double *value)
{
    const char *field = fields_next(fields);

    return (number_parse_real(field, value) && *value >= 0) || refuse(fields, field, what);
}

/* Unlike in our own durations, the seconds after a colon may have one digit, or a fraction. */
static bool parse_seconds(const char *text, double *seconds)
{
    const char *cursor = text;
    double minutes = 0;

    for (uint32_t part = 0; number_scan(&cursor, &part) && *cursor == ':'; text = ++cursor) {
        minutes = minutes * 60 + part;
    }
    if (!number_parse_real(text, seconds) || *seconds < 0) {
        return false;
    }

    *seconds += minutes * 60;
    return true;
}

bool fields_seconds(struct fields *fields, double *seconds)
{
    const char *field = fields_next(fields);

    return (parse_seconds(field, seconds) && *seconds <= COMMAND_MAX_SECONDS) ||
           refuse(fields, field, "a time of up to a day, such as 2.5 or 1:30");
}

bool fields_level(struct fields *fields, uint8_t *level)
{
    const char *field = fields_next(fields);
    const size_t length = strlen(field);
    double percent = 0;

    if ((field[0] == 'H' || field[0] == 'h') && length >= 2 && length <= 3 &&
        strspn(field + 1, "0123456789abcdefABCDEF") == length - 1) {
        *level = (uint8_t)strtoul(field + 1, NULL, 16);
        return true;
    }
    if (!number_parse_real(field, &percent) || percent < 0 || percent > 100) {
        return refuse(fields, field, "a level: 0 to 100, or H00 to HFF");
    }

    *level = value_level_from_percent(percent);
    return true;
}
