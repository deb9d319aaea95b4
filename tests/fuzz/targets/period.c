/* Each line as a schedule's period, a `when` and a calendar's dates. Seeds: those, one to a line.
 */
#include "fuzz/support/fuzz.h"
#include "fuzz/support/script.h"
#include "language/timetable.h"
#include "language/trigger.h"

#include <stdlib.h>

static struct interval booking = {1806200000000, 1806210000000};
static struct calendar hall = {.name = "hall", .events.times = {&booking, 1}};
static const struct almanac almanac = {{66.5, 25.7, true}, &hall, 1};
static const struct interval days = {1806100000000, 1806300000000};

static void try_period(const char *text)
{
    struct timetable timetable = {0};
    struct error error = {0};

    if (timetable_add_period(&timetable, text, "on", &almanac, &error)) {
        timetable_finish(&timetable, "off");

        const struct timetable_steps steps = timetable_steps_in(&timetable, &almanac, days);

        for (size_t i = 1; i < steps.count; i++) {
            CHECK(steps.items[i - 1].time_ms < steps.items[i].time_ms);
        }
        free(steps.items);
    } else {
        fuzz_check_refusal(&error);
    }
    timetable_free(&timetable);
}

static void try_when(const char *text)
{
    struct trigger trigger;

    if (trigger_parse(text, TRIGGER_AS_WHEN, &almanac, &trigger, NULL) &&
        trigger.kind == TRIGGER_TIME) {
        CHECK(trigger_next_time(&trigger, &almanac, days) > days.start);
    }
    trigger_free(&trigger);
}

void fuzz_target(bop_bytes input)
{
    bop_reader script = bop_reader_of(input);
    bop_reader reader;

    while (script_line(&script, &reader)) {
        const char *text = script_text(&reader);
        struct dates dates = {0};
        int32_t day = 0;

        try_period(text);
        try_when(text);
        dates_parse(&dates, text, NULL);
        dates_free(&dates);
        dates_parse_day(text, 20900, &day, NULL);
    }
}
