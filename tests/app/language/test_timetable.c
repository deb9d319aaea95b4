/* Periods, and the changes that a timetable makes of them. */
#include "base/buffer.h"
#include "base/clock.h"
#include "base/text.h"
#include "base/time_zone.h"
#include "language/condition.h"
#include "language/timetable.h"
#include "support/check.h"

#include <stdlib.h>

#define LONDON                                                                                     \
    {                                                                                              \
        51.48, -0.12, true                                                                         \
    }

static struct almanac almanac;

static void leave(void *unused)
{
    (void)unused;
    almanac_free(&almanac);
    time_zone_use(NULL);
}

static int64_t local(int month, int day, int hour)
{
    return clock_wall_ms_at(dates_day_of(2027, month, day), hour * 3600);
}

/* The calendar "hall" has Saturday 2 January 2027, and the evening of the Monday after. */
static void enter(const char *zone, struct place place)
{
    struct calendar *hall = calloc(1, sizeof *hall);

    time_zone_use(zone);
    almanac = (struct almanac){place, hall, 1};
    check_defer(leave, NULL);

    hall->name = text_copy("hall");
    CHECK(dates_parse(&hall->dates, "2027-01-02", NULL));
    intervals_add(&hall->events.times, (struct interval){local(1, 4, 19), local(1, 4, 22)});
}

/* The value at the start of the date, and each change in so many days. `except` may be NULL. */
static const char *changes(const char *during, const char *except, int month, int day, int days)
{
    struct timetable timetable = {0};
    struct buffer text = {0};
    struct error error;

    if (!timetable_add_period(&timetable, during, "on", &almanac, &error) ||
        (except != NULL && !timetable_add_exception(&timetable, except, &almanac, &error))) {
        buffer_append_text(&text, error.message);
    } else {
        timetable_finish(&timetable, "off");

        const struct timetable_steps steps = timetable_steps_in(
            &timetable, &almanac,
            (struct interval){local(month, day, 0), local(month, day + days, 0) - 1});

        buffer_append_text(&text, steps.items[0].value);
        for (size_t i = 1; i < steps.count; i++) {
            buffer_print(&text, ", %s %s",
                         clock_format_local(steps.items[i].time_ms, "%a %H:%M").text,
                         steps.items[i].value);
        }
        free(steps.items);
    }

    timetable_free(&timetable);
    check_defer(free, text.data);
    return text.data;
}

/* From Friday 1 January 2027. */
static const char *week(const char *during, const char *except)
{
    return changes(during, except, 1, 1, 7);
}

TEST(a_space_between_days_means_and_and_a_comma_means_or)
{
    enter("Europe/London", (struct place)LONDON);
    CHECK_TEXT(week("weekends oct-mar", NULL), "off, Sat 00:00 on, Mon 00:00 off");
    CHECK_TEXT(week("weekends apr to sep", NULL), "off");
    CHECK_TEXT(week("sat sun", NULL), "off, Sat 00:00 on, Mon 00:00 off");
    CHECK_TEXT(week("24-dec to 1-jan, wed", NULL),
               "on, Sat 00:00 off, Wed 00:00 on, Thu 00:00 off");
    CHECK_TEXT(week("8:00 - 9:00 mon at 50%", NULL), "off, Mon 08:00 50%, Mon 09:00 off");
    CHECK_TEXT(week("22:00 to 24:00 4-jan-2027", NULL), "off, Mon 22:00 on, Tue 00:00 off");
}

TEST(a_calendar_gives_its_dates_and_its_events)
{
    enter("Europe/London", (struct place)LONDON);
    CHECK_TEXT(week("hall", NULL), "off, Sat 00:00 on, Sun 00:00 off, Mon 19:00 on, Mon 22:00 off");
    CHECK_TEXT(week("20:00-06:00 hall", NULL),
               "off, Sat 20:00 on, Sun 06:00 off, Mon 20:00 on, Mon 22:00 off");
}

TEST(an_excepted_day_takes_out_what_starts_on_it_and_hours_only_themselves)
{
    enter("Europe/London", (struct place)LONDON);
    CHECK_TEXT(week("20:00-06:00 fri, sat, mon", "hall"),
               "off, Fri 20:00 on, Sat 06:00 off, Mon 22:00 on, Tue 06:00 off");
    CHECK_TEXT(week("8:00-17:00 mon", "12:00-13:00"),
               "off, Mon 08:00 on, Mon 12:00 off, Mon 13:00 on, Mon 17:00 off");
}

TEST(the_sun_and_the_clock_in_one_half_of_the_day_never_wrap)
{
    enter("Europe/London", (struct place)LONDON);
    CHECK_TEXT(changes("06:00 to sunrise", NULL, 6, 1, 30), "off");
    CHECK_TEXT(changes("sunset to 20:00", NULL, 6, 1, 30), "off");
    CHECK_TEXT(changes("sunset-15m-23:00", NULL, 6, 21, 1), "off, Mon 21:06 on, Mon 23:00 off");
    CHECK_TEXT(changes("sunset - 15m to 01:00", NULL, 6, 21, 1), "on, Mon 01:00 off, Mon 21:06 on");
}

TEST(a_polar_day_has_no_night_and_a_polar_night_no_day)
{
    enter("Europe/Oslo", (struct place){69.65, 18.96, true});
    CHECK_TEXT(changes("sunset-15m to sunrise+15m", NULL, 6, 1, 45), "off");
    CHECK_TEXT(changes("sunset to 02:00", NULL, 6, 1, 45), "off");
    CHECK_TEXT(changes("sunrise to sunset", NULL, 6, 1, 45), "on");
    CHECK_TEXT(changes("sunset+15m to sunrise", NULL, 12, 1, 40), "on");
    CHECK_TEXT(changes("sunrise to sunset", NULL, 12, 1, 40), "off");
}

TEST(a_wrong_period_says_what_to_write)
{
    enter("Europe/London", (struct place)LONDON);
    CHECK_CONTAINS(week("08:00", NULL), "has no end");
    CHECK_CONTAINS(week("08:00 to", NULL), "has no end");
    CHECK_CONTAINS(week("08:00 to 25:00", NULL), "\"25:00\" is no time of day");
    CHECK_CONTAINS(week("8:00-9:00 10:00-11:00", NULL), "one time too many");
    CHECK_CONTAINS(week("8:00-9:00 21", NULL), "follows \"at\"");
    CHECK_CONTAINS(week("halls", NULL), "did you mean \"hall\"?");
    CHECK_CONTAINS(week("3.4.2027", NULL), "is ambiguous");
    CHECK_CONTAINS(week("30-feb", NULL), "is no date");
    CHECK_CONTAINS(week("2027-02-29", NULL), "is no date");
    CHECK_CONTAINS(week("2027-02-02 to 3-feb", NULL), "give both one");
    CHECK_CONTAINS(week("2027-02-02 to 2027-02-01", NULL), "swap its ends");
}

static enum trigger_kind kind_of(const char *text, enum trigger_use use)
{
    struct trigger trigger;
    const bool is_sound = trigger_parse(text, use, &almanac, &trigger, NULL);
    const enum trigger_kind kind = trigger.kind;

    trigger_free(&trigger);
    CHECK(is_sound);
    return kind;
}

TEST(the_words_of_time_take_over_no_label)
{
    struct condition condition;

    enter("Europe/London", (struct place)LONDON);
    CHECK(kind_of("Dusk on", TRIGGER_AS_WHEN) == TRIGGER_ON);
    CHECK(kind_of("Every light off", TRIGGER_AS_WHEN) == TRIGGER_OFF);
    CHECK(kind_of("Hall above 20", TRIGGER_AS_IF) == TRIGGER_ABOVE);
    CHECK(kind_of("dusk on weekdays", TRIGGER_AS_WHEN) == TRIGGER_TIME);
    CHECK(kind_of("25-dec", TRIGGER_AS_WHEN) == TRIGGER_TIME);
    CHECK(kind_of("hall, 25-dec", TRIGGER_AS_IF) == TRIGGER_PERIOD);

    const bool is_sound =
        condition_parse("(sunset to sunrise or oct-mar) and not hall", &almanac, &condition, NULL);

    condition_free(&condition);
    CHECK(is_sound);
}
