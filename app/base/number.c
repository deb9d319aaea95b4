#include "base/number.h"

#include "base/choices.h"
#include "base/memory.h"
#include "base/text.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"
#define HEX_DIGITS DIGITS "abcdefABCDEF"
#define HEX_SEPARATORS " \t\r\n,:"

enum {
    MAX_NUMBER_LENGTH = 48,
    MINUTE = 60,
    HOUR = 60 * MINUTE,
    DAY = 24 * HOUR,
};

static const char *after_sign(const char *text)
{
    return *text == '+' || *text == '-' ? text + 1 : text;
}

bool number_parse_integer(const char *text, int64_t *value)
{
    const bool is_hex = text_starts(after_sign(text), "0x");
    const char *digits = after_sign(text) + (is_hex ? 2 : 0);
    const size_t length = strspn(digits, is_hex ? HEX_DIGITS : DIGITS);

    if (length == 0 || digits[length] != '\0') {
        return false;
    }

    errno = 0;
    *value = strtoll(text, NULL, is_hex ? 16 : 10);
    return errno == 0;
}

/* Only as number_format writes one, "e-05", so that whatever was stored reads back. */
static const char *skip_exponent(const char *text)
{
    const bool has_sign = text[0] == 'e' && (text[1] == '+' || text[1] == '-');
    const size_t digits = has_sign ? strspn(text + 2, DIGITS) : 0;

    return digits >= 2 ? text + 2 + digits : text;
}

bool number_parse_real(const char *text, double *value)
{
    const char *digits = after_sign(text);
    const size_t whole = strspn(digits, DIGITS);
    const char *mark = digits + whole;
    const bool has_mark = *mark == '.' || *mark == ',';
    const size_t fraction = has_mark ? strspn(mark + 1, DIGITS) : 0;
    const char *end = skip_exponent(has_mark ? mark + 1 + fraction : mark);
    const bool may_group =
        *mark == ',' && fraction == 3 && whole > 0 && whole <= 3 && *digits != '0';

    if (whole + fraction == 0 || *end != '\0' || may_group || end - text > MAX_NUMBER_LENGTH) {
        return false;
    }

    /* Fast path for the small whole numbers that step keys send, which avoids a cold strtod. */
    uint32_t small = 0;

    if (end == mark && number_scan(&digits, &small) && small < UINT32_MAX) {
        *value = *text == '-' ? -(double)small : small;
        return true;
    }

    char plain[MAX_NUMBER_LENGTH + 1];

    text_store(plain, sizeof plain, text);
    if (has_mark) {
        plain[mark - text] = '.';
    }

    *value = strtod(plain, NULL);
    return isfinite(*value);
}

/* "1:30" or "1:05:00" */
static bool parse_countdown(const char *text, double *seconds)
{
    uint32_t part = 0;
    bool is_sound = number_scan(&text, &part);

    *seconds = part;
    for (int colons = 0; is_sound && colons < 2 && *text == ':'; colons++) {
        const char *digits = ++text;

        is_sound = number_scan(&text, &part) && text - digits == 2 && part < MINUTE;
        *seconds = *seconds * MINUTE + part;
    }
    return is_sound && *text == '\0';
}

/* Steps past the unit at `*cursor`, and returns its seconds; or 0 when there is none. */
static double scan_unit(const char **cursor)
{
    static const struct {
        const char *name;
        double seconds;
    } units[] = {{"d", DAY}, {"h", HOUR}, {"min", MINUTE}, {"ms", 0.001}, {"m", MINUTE}, {"s", 1}};

    for (size_t i = 0; i < ARRAY_COUNT(units); i++) {
        if (strncasecmp(*cursor, units[i].name, strlen(units[i].name)) == 0) {
            *cursor += strlen(units[i].name);
            return units[i].seconds;
        }
    }
    return 0;
}

/* "1h30m": each amount has a unit that is smaller than the one before. */
static bool parse_with_units(const char *text, double *seconds)
{
    double last_unit = INFINITY;

    for (*seconds = 0; *text != '\0';) {
        const size_t length = strcspn(text, "dhmsDHMS");
        char number[MAX_NUMBER_LENGTH + 1];
        double amount = 0;

        text_store(number, length + 1, text);
        text += length;

        const double unit = scan_unit(&text);

        if (unit == 0 || unit >= last_unit || !number_parse_real(text_trim(number), &amount) ||
            amount < 0) {
            return false;
        }
        *seconds += amount * unit;
        last_unit = unit;
    }
    return isfinite(*seconds);
}

bool number_parse_seconds(const char *text, double *seconds)
{
    char copy[MAX_NUMBER_LENGTH + 1];

    text_store(copy, sizeof copy, text);

    const char *plain = text_trim(copy);

    return strlen(text) <= MAX_NUMBER_LENGTH && plain[0] != '\0' && plain[0] != '-' &&
           (number_parse_real(plain, seconds) || parse_countdown(plain, seconds) ||
            parse_with_units(plain, seconds));
}

bool number_parse_boolean(const char *text, bool *value)
{
    const int position = choices_find("no|yes|off|on|false|true|0|1", text);

    if (position >= 0) {
        *value = position % 2 == 1;
    }
    return position >= 0;
}

static int hex_value(char digit)
{
    return digit <= '9' ? digit - '0' : (digit | 0x20) - 'a' + 10;
}

bool number_parse_hex(const char *text, struct buffer *bytes)
{
    for (text += strspn(text, HEX_SEPARATORS); *text != '\0';
         text += strspn(text, HEX_SEPARATORS)) {
        text += text_starts(text, "0x") ? 2 : 0;

        const char *end = text + strspn(text, HEX_DIGITS);

        if (end == text || (end - text) % 2 != 0) {
            return false;
        }
        for (; text < end; text += 2) {
            buffer_append_byte(bytes, (char)(hex_value(text[0]) << 4 | hex_value(text[1])));
        }
    }
    return true;
}

bool number_scan(const char **cursor, uint32_t *value)
{
    const char *start = *cursor;
    uint64_t total = 0;

    for (; **cursor >= '0' && **cursor <= '9'; ++*cursor) {
        total = total * 10 + (uint64_t)(**cursor - '0');
        total = total < UINT32_MAX ? total : UINT32_MAX;
    }

    *value = (uint32_t)total;
    return *cursor != start;
}

struct number_text number_format(double value)
{
    struct number_text number;

    /* Most are whole, and printf takes several times as long over a double. */
    if (fabs(value) <= INT32_MAX && value == (int32_t)value) {
        snprintf(number.text, sizeof number.text, "%" PRId32, (int32_t)value);
    } else {
        snprintf(number.text, sizeof number.text, "%.10g", value);
    }
    return number;
}

struct number_text number_format_age(int64_t milliseconds)
{
    static const struct {
        int64_t seconds;
        const char *name;
    } units[] = {{DAY, "d"}, {HOUR, "h"}, {MINUTE, "min"}, {1, "s"}};
    const int64_t seconds = milliseconds > 0 ? milliseconds / 1000 : 0;
    struct number_text number;
    size_t unit = 0;

    while (units[unit].seconds > 1 && seconds < 2 * units[unit].seconds) {
        unit++;
    }

    snprintf(number.text, sizeof number.text, "%" PRId64 " %s", seconds / units[unit].seconds,
             units[unit].name);
    return number;
}

struct number_text number_format_duration(int64_t milliseconds)
{
    const long long seconds = (milliseconds + 500) / 1000;
    const long long minutes = (seconds + 30) / 60;
    struct number_text out;

    if (seconds >= 60 && (seconds >= 3600 ? minutes : seconds) % 60 == 0) {
        snprintf(out.text, sizeof out.text, seconds >= 3600 ? "%lld h" : "%lld min",
                 seconds >= 3600 ? minutes / 60 : minutes);
    } else if (seconds >= 3600) {
        snprintf(out.text, sizeof out.text, "%lld h %lld min", minutes / 60, minutes % 60);
    } else if (seconds >= 60) {
        snprintf(out.text, sizeof out.text, "%lld min %lld s", seconds / 60, seconds % 60);
    } else {
        snprintf(out.text, sizeof out.text, "%lld s", seconds);
    }
    return out;
}

struct number_text number_format_countdown(int64_t milliseconds)
{
    const int64_t total = milliseconds > 0 ? (milliseconds - 1) / 1000 + 1 : 0;
    const int minutes = (int)(total % HOUR / MINUTE);
    const int seconds = (int)(total % MINUTE);
    struct number_text number;

    if (total >= HOUR) {
        snprintf(number.text, sizeof number.text, "%" PRId64 ":%02d:%02d", total / HOUR, minutes,
                 seconds);
    } else {
        snprintf(number.text, sizeof number.text, "%d:%02d", minutes, seconds);
    }
    return number;
}
