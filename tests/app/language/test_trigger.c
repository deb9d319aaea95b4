#include "app/sample/sample.h"
#include "base/clock.h"
#include "base/memory.h"
#include "language/trigger.h"

/* Monday, 5 January 1970. */
#define MONDAY(hour, minute) ((4 * 24 + (hour)) * 60LL + (minute))
#define DAY (24 * 60LL)

static const struct almanac almanac;

static bool covers(const struct trigger *trigger, int64_t local_minute)
{
    const int64_t time_ms = clock_wall_ms_at(0, (int32_t)local_minute * 60);

    return trigger->kind == TRIGGER_TIME
               ? trigger_next_time(trigger, &almanac, (struct interval){time_ms - 1, time_ms}) ==
                     time_ms
               : period_holds(&trigger->period, &almanac, time_ms);
}

static void free_trigger(void *trigger)
{
    trigger_free(trigger);
    free(trigger);
}

static const struct trigger *trigger_of(const char *text, enum trigger_use use)
{
    struct trigger *trigger = memory_allocate(1, sizeof *trigger);
    struct error error;

    check_defer(free_trigger, trigger);
    if (!trigger_parse(text, use, &almanac, trigger, &error)) {
        FAIL("%s: %s", text, error.message);
    }
    return trigger;
}

static const char *refusal(const char *text, enum trigger_use use)
{
    static struct error error;
    struct trigger trigger;
    struct selection points = {0};
    const bool sound = trigger_parse(text, use, &almanac, &trigger, &error) &&
                       trigger_resolve(&trigger, sample_site(), &points, &error);

    selection_free(&points);
    trigger_free(&trigger);
    return sound ? "" : error.message;
}

TEST(a_threshold_holds_until_its_hysteresis_is_passed)
{
    const struct trigger *hot = trigger_of("rack.temp.1 above 25 hysteresis 2", TRIGGER_AS_WHEN);
    const bop_group sensor = {.kind = BOP_KIND_SENSOR};

    CHECK(!trigger_is_met(hot, &sensor, 25, false));
    CHECK(trigger_is_met(hot, &sensor, 25.1, false));
    CHECK(trigger_is_met(hot, &sensor, 23.1, true));
    CHECK(!trigger_is_met(hot, &sensor, 23, true));
}

TEST(a_time_of_day_covers_one_minute_of_its_days)
{
    const struct trigger *morning = trigger_of("at 7:30 on mon-wed, Friday", TRIGGER_AS_WHEN);

    for (int day = 0; day < 7; day++) {
        CHECK(covers(morning, MONDAY(7, 30) + day * DAY) == (day <= 2 || day == 4));
    }
    CHECK(!covers(morning, MONDAY(7, 29)) && !covers(morning, MONDAY(7, 31)));
}

TEST(a_period_past_midnight_belongs_to_the_day_on_which_it_starts)
{
    const struct trigger *night = trigger_of("22:00-06:00 mon", TRIGGER_AS_IF);

    CHECK(covers(night, MONDAY(22, 0)) && covers(night, MONDAY(5, 59) + DAY));
    CHECK(!covers(night, MONDAY(5, 0)) && !covers(night, MONDAY(6, 0) + DAY));
    CHECK(covers(trigger_of("weekends", TRIGGER_AS_IF), MONDAY(0, 0) - 1));
    CHECK(!covers(trigger_of("weekends", TRIGGER_AS_IF), MONDAY(0, 0)));
}

TEST(a_wrong_trigger_says_what_to_write)
{
    CHECK_TEXT(refusal("walls.button.1/1 held repeat", TRIGGER_AS_WHEN), "");
    CHECK_CONTAINS(refusal("walls.button.1/1 presed", TRIGGER_AS_WHEN),
                   "did you mean \"pressed\"?");
    CHECK_CONTAINS(refusal("walls.button.1/1 pressed", TRIGGER_AS_IF), "not an event");
    CHECK_CONTAINS(refusal("Porch pressed", TRIGGER_AS_WHEN), "has no presses");
    CHECK_CONTAINS(refusal("Porch above 3", TRIGGER_AS_WHEN), "has no amount");
    CHECK_CONTAINS(refusal("rack.mode.1 is cold", TRIGGER_AS_WHEN), "off, auto or forced-on");
    CHECK_CONTAINS(refusal("rak offline", TRIGGER_AS_WHEN), "did you mean \"rack\"?");
    CHECK_CONTAINS(refusal("25:00", TRIGGER_AS_WHEN), "such as 07:30");
    CHECK_CONTAINS(refusal("07:30 someday", TRIGGER_AS_WHEN), "is no day");
}
