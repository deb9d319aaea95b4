#include "base/clock.h"
#include "base/number.h"
#include "support/check.h"

static double real(const char *text)
{
    double value = 0;

    return number_parse_real(text, &value) ? value : -999;
}

TEST(reals_take_a_point_or_a_comma)
{
    CHECK_NUMBER(real("21.5"), 21.5);
    CHECK_NUMBER(real("-21,5"), -21.5);
    CHECK_NUMBER(real("0,125"), 0.125);
    CHECK_NUMBER(real(".5"), 0.5);
}

TEST(what_could_be_read_two_ways_is_no_number)
{
    static const char *const wrong[] = {"1,500", "1.2.3", "",   ".",   "nan",
                                        "inf",   "1e9",   "5 ", "0x10"};

    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++) {
        CHECK_NUMBER(real(wrong[i]), -999);
    }
}

TEST(integers_are_decimal_even_with_a_leading_zero)
{
    int64_t value = 0;

    CHECK(number_parse_integer("010", &value) && value == 10);
    CHECK(number_parse_integer("0xFF", &value) && value == 255);
    CHECK(!number_parse_integer("99999999999999999999", &value));
    CHECK(!number_parse_integer("0x", &value));
}

TEST(hex_takes_the_usual_separators_and_only_whole_pairs)
{
    struct buffer bytes = {0};

    CHECK(number_parse_hex("fe21, 0x41:42", &bytes));
    CHECK_TEXT(buffer_text(&bytes), "\xFE!AB");
    CHECK(!number_parse_hex("F E", &bytes));
    CHECK(!number_parse_hex("GG", &bytes));
    buffer_free(&bytes);
}

TEST(durations_take_units_or_a_colon)
{
    static const struct {
        const char *text;
        double seconds;
    } right[] = {{"90", 90},      {"0,5", 0.5},    {"90s", 90},      {"5 S", 5},
                 {"15m", 900},    {"15 min", 900}, {"1.5h", 5400},   {"1h30m", 5400},
                 {"1h 5s", 3605}, {"7d", 604800},  {"250ms", 0.25},  {"1:30", 90},
                 {"90:00", 5400}, {"1e-05", 1e-5}, {"1:05:00", 3900}};
    static const char *const wrong[] = {"",    " ",     "s",    "-1",   " -1",   "1h30",    "30m1h",
                                        "1:5", "1h-5m", "1:60", "1m1m", "1:30m", "2 hours", "1:"};
    double seconds = 0;

    for (size_t i = 0; i < sizeof right / sizeof right[0]; i++) {
        CHECK(number_parse_seconds(right[i].text, &seconds));
        CHECK_NUMBER(seconds, right[i].seconds);
    }
    for (size_t i = 0; i < sizeof wrong / sizeof wrong[0]; i++) {
        CHECK_TEXT(number_parse_seconds(wrong[i], &seconds) ? wrong[i] : "refused", "refused");
    }
}

TEST(times_are_formatted_for_people)
{
    CHECK_TEXT(number_format_age(3400).text, "3 s");
    CHECK_TEXT(number_format_age(720000).text, "12 min");
    CHECK_TEXT(number_format_countdown(41001).text, "0:42");
    CHECK_TEXT(number_format_countdown(3900000).text, "1:05:00");
    CHECK_TEXT(clock_format_iso(1772398805120).text, "2026-03-01T21:00:05.120Z");
}
