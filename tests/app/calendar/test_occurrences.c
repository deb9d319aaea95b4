/* iCalendar files, read for March 2027 at a site in London. */
#include "base/clock.h"
#include "base/time_zone.h"
#include "ical/occurrences.h"
#include "support/check.h"

#include <stdlib.h>

#define EVENT(lines) "BEGIN:VEVENT\nUID:a\n" lines "END:VEVENT\n"
#define MONDAYS "DTSTART:20270301T100000\nDTEND:20270301T110000\nRRULE:FREQ=WEEKLY;COUNT=3\n"
#define OUTLOOK_ZONE                                                                               \
    "BEGIN:VTIMEZONE\nTZID:Eastern Standard Time\n"                                                \
    "BEGIN:STANDARD\nDTSTART:16010101T020000\nTZOFFSETFROM:-0400\nTZOFFSETTO:-0500\n"              \
    "RRULE:FREQ=YEARLY;BYDAY=1SU;BYMONTH=11\nEND:STANDARD\n"                                       \
    "BEGIN:DAYLIGHT\nDTSTART:16010101T020000\nTZOFFSETFROM:-0500\nTZOFFSETTO:-0400\n"              \
    "RRULE:FREQ=YEARLY;BYDAY=2SU;BYMONTH=3\nEND:DAYLIGHT\nEND:VTIMEZONE\n"

/* Each event as its day of the month and its local times, or else the error. */
static const char *read_matching(const char *components, const char *match)
{
    const struct interval march = {dates_day_of(2027, 3, 1), dates_day_of(2027, 4, 1)};
    struct buffer content = {0};
    struct buffer text = {0};
    struct ical_file file = {0};
    struct events events = {0};
    struct error error;

    time_zone_use("Europe/London");
    buffer_print(&content, "BEGIN:VCALENDAR\n%sEND:VCALENDAR\n", components);
    if (!ical_file_read(&file, "hall.ics", &content, match, &error) ||
        !occurrences_find(&file, march, &events, &error)) {
        buffer_append_text(&text, error.message);
        events_free(&events);
    }

    for (size_t i = 0; i < events.days.count; i++) {
        buffer_print(&text, "[%d-%d]", (int)(events.days.items[i].start - march.start + 1),
                     (int)(events.days.items[i].end - march.start));
    }
    for (size_t i = 0; i < events.times.count; i++) {
        buffer_print(&text, "[%s-",
                     clock_format_local(events.times.items[i].start, "%d %H:%M").text);
        buffer_print(&text, "%s]", clock_format_local(events.times.items[i].end, "%H:%M").text);
    }

    time_zone_use(NULL);
    events_free(&events);
    ical_file_free(&file);
    buffer_free(&content);
    check_defer(free, text.data);
    return buffer_text(&text);
}

static const char *events_of(const char *components)
{
    return read_matching(components, "");
}

TEST(a_series_keeps_the_time_of_its_own_zone_and_ends_on_its_until)
{
    CHECK_TEXT(
        events_of(EVENT("DTSTART;TZID=\"Eastern Standard Time\":20270308T100000\n"
                        "DURATION:PT1H\nRRULE:FREQ=WEEKLY;UNTIL=20270329T140000Z\n") OUTLOOK_ZONE),
        "[08 15:00-16:00][15 14:00-15:00][22 14:00-15:00][29 15:00-16:00]");
    CHECK_TEXT(events_of(EVENT("DTSTART:20270322T100000Z\nRRULE:FREQ=WEEKLY;COUNT=2\n")),
               "[22 10:00-10:00][29 11:00-11:00]");
}

TEST(dates_can_be_added_and_removed)
{
    CHECK_TEXT(
        events_of(EVENT(MONDAYS "EXDATE:20270301T100000Z,20270315T100000\nRDATE:20270303T080000\n"
                                "RDATE;VALUE=PERIOD:20270310T080000Z/PT3H\n")),
        "[03 08:00-09:00][08 10:00-11:00][10 08:00-11:00]");
    CHECK_TEXT(events_of(EVENT(MONDAYS "EXDATE;VALUE=DATE:2027 \n 0308\n")),
               "[01 10:00-11:00][15 10:00-11:00]");
}

TEST(a_change_can_hold_for_all_later_ones)
{
    CHECK_TEXT(events_of(EVENT(MONDAYS) EVENT("RECURRENCE-ID;RANGE=THISANDFUTURE:20270308T100000\n"
                                              "DTSTART:20270309T140000\nDURATION:PT2H\n")),
               "[01 10:00-11:00][09 14:00-16:00][16 14:00-16:00]");
}

TEST(the_latest_version_of_an_event_counts)
{
    CHECK_TEXT(events_of(EVENT(MONDAYS "SEQUENCE:2\nSTATUS:CANCELLED\n") EVENT(MONDAYS)), "");
}

TEST(whole_days_are_dates_even_where_outlook_names_them_by_midnight)
{
    CHECK_TEXT(
        events_of(OUTLOOK_ZONE EVENT("DTSTART;VALUE=DATE:20270302\nDTEND;VALUE=DATE:20270304\n"
                                     "RRULE:FREQ=WEEKLY;COUNT=2\n")
                      EVENT("RECURRENCE-ID;TZID=Eastern Standard Time:20270309T000000\n"
                            "DTSTART;VALUE=DATE:20270312\n")),
        "[2-3][12-12]");
    CHECK_TEXT(
        events_of(EVENT("DTSTART;VALUE=DATE:20270302\nRRULE:FREQ=WEEKLY;UNTIL=20270308T230000Z\n")),
        "[2-2][9-9]");
}

TEST(a_match_looks_at_the_title_and_place_of_each_occurrence)
{
    static const char events[] =
        EVENT(MONDAYS "SUMMARY:Choir\nLOCATION:Gro\xC3\n \x9F"
                      "er Saal\\, 1\n"
                      "BEGIN:VALARM\nSUMMARY:Annex\nDURATION:PT5M\nEND:VALARM\n")
            EVENT("RECURRENCE-ID:20270308T100000\nDTSTART:20270308T100000\nLOCATION:Annex\n");

    CHECK_TEXT(read_matching(events, "großer saal, 1"), "[01 10:00-11:00][15 10:00-11:00]");
    CHECK_TEXT(read_matching(events, "annex"), "[08 10:00-10:00]");
}

TEST(a_wrong_file_gets_its_line)
{
    CHECK_CONTAINS(events_of(EVENT("DTSTART:20270231T100000\n")), "hall.ics:4: \"DTSTART:2027");
    CHECK_CONTAINS(events_of(EVENT("DTSTART:tomorrow\n")), "hall.ics:4: ");
    CHECK_CONTAINS(events_of(EVENT("SUMMARY:x\n")), "hall.ics:2: this event has no DTSTART");
    CHECK_CONTAINS(events_of(EVENT("DTSTART;TZID=Mars:20270301T100000\n")),
                   ":4: the time zone \"Mars\"");
    CHECK_CONTAINS(events_of(EVENT("DTSTART:20270301T100000\nRRULE:FREQ=OFTEN\n")), "hall.ics:5: ");
    CHECK_CONTAINS(events_of(EVENT("DTSTART:20270301T100000\nDTEND:20270301T090000\n")),
                   ":5: this event ends before it starts");
    CHECK_CONTAINS(events_of("BEGIN:VEVENT\n"), ":3: END:VEVENT is missing");
}

TEST(endless_repeats_meet_a_limit)
{
    CHECK_CONTAINS(events_of(EVENT("DTSTART:20200101T100000\nRRULE:FREQ=SECONDLY\n")),
                   "hall.ics:5: with this event the file has over 500000 repeats");
}
