/* `boardop agenda` and `check` on schedules and calendars, with no engine. */
#include "harness/harness.h"

#define SITE                                                                                       \
    "[site]\ntimezone = Europe/Berlin\n"                                                           \
    "[device rack]\nplugin = proxr\nlink = tcp://127.0.0.1:1\n"                                    \
    "[calendar bookings]\nfile = hall.ics\n"                                                       \
    "[schedule heat]\ntarget = rack.relay.1\nduring = bookings\nlead = 1h\n"                       \
    "[rule bell]\nwhen = 23:59 sat,sun\nif = not 28-mar\ndo = wait 2m\ndo = set rack.relay.2 "     \
    "off\n"
#define CALENDAR "config/boardop/hall.ics"

TEST(the_agenda_lists_schedules_and_timed_rules_in_order)
{
    site_write(SITE);
    sandbox_write(CALENDAR, "BEGIN:VCALENDAR\nBEGIN:VEVENT\nDTSTART:20270328T100000\n"
                            "DURATION:PT2H\nEND:VEVENT\nEND:VCALENDAR\n");
    shell_check_leaks();

    CHECK_TEXT(boardop_ok("agenda --from 2027-03-28 --days 2 --json"),
               "{\"time\":\"2027-03-28T00:01:00+01:00\",\"source\":\"rule bell\",\"points\":"
               "\"rack.relay.2\",\"value\":false,\"do\":\"set rack.relay.2 off\",\"if\":[\"not "
               "28-mar\"]}\n"
               "{\"time\":\"2027-03-28T09:00:00+02:00\",\"source\":\"schedule heat\",\"points\":"
               "\"rack.relay.1\",\"value\":true}\n"
               "{\"time\":\"2027-03-28T12:00:00+02:00\",\"source\":\"schedule heat\",\"points\":"
               "\"rack.relay.1\",\"value\":false}\n");
    CHECK_CONTAINS(boardop_ok("agenda --from 2027-03-28"),
                   "Sun 28 Mar 09:00:00  schedule heat  set rack.relay.1 on\n");
}

TEST(a_wrong_date_or_calendar_ends_with_status_2)
{
    site_write(SITE);
    CHECK_CONTAINS(boardop_fails(2, "agenda --from 03/04/2027"), "is ambiguous");
    CHECK_CONTAINS(boardop_fails(2, "agenda --days 0"), "--days takes 1 to 3660");
    CHECK_CONTAINS(boardop_fails(2, "agenda"), "site.ini:7: ");

    sandbox_write(CALENDAR, "<html>Please log in</html>\n");
    CHECK_CONTAINS(boardop_fails(2, "check"), "hall.ics:1: this is not iCalendar");
}

TEST(check_warns_of_a_calendar_whose_match_fits_no_event)
{
    sandbox_write(CALENDAR,
                  "BEGIN:VCALENDAR\nBEGIN:VEVENT\nDTSTART:20200101T100000\nSUMMARY:Choir\n"
                  "RRULE:FREQ=WEEKLY\nDURATION:PT2H\nEND:VEVENT\nEND:VCALENDAR\n");

    site_write("[calendar bookings]\nfile = hall.ics\nmatch = Main hall\n");
    CHECK_CONTAINS(boardop("check").err,
                   "site.ini:2: calendar bookings has no events in the last 45 "
                   "or next 400 days with \"Main hall\" in their title or place");

    site_write("[calendar bookings]\nfile = hall.ics\nmatch = choir\n");
    CHECK_TEXT(boardop("check").err, "");
}
