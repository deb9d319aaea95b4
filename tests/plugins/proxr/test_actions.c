/* Every action, with literal bytes. The last test fails when one has none. */
#include "boards.h"

#define READ_BOTH "FE 7C 01 > 00; FE 7C 02 > 00"
#define FREE_0 "FE 32 82 00 > 00 00 00 00;"
#define FREE_1 "FE 32 82 01 > 00 00 00 00;"
#define ZEROS_10 " 00 00 00 00 00 00 00 00 00 00"

typedef struct example {
    const char *points;
    const char *line;
    const char *script;
    const char *results;
} example;

static void perform(bop_fake *fake, example row)
{
    const uint32_t command = bop_fake_do(fake, row.points, row.line);

    CONVERSE(fake, row.script);
    CHECK_TEXT(bop_fake_outcome(fake, command), "confirmed");
    CHECK_TEXT(bop_fake_results(fake, command), row.results);
}

/* Each on a fresh board, with replies split after each of their first bytes in turn. */
static void perform_each(const example *rows, uint32_t count)
{
    for (uint32_t i = 0; i < count * 4; i++) {
        bop_fake *fake = board_raw();

        bop_fake_split(fake, i % 4);
        perform(fake, rows[i / 4]);
    }
}

TEST(bank_actions_switch_and_read_back)
{
    static const example rows[] = {
        {NULL, "all-on", "FE 82 00 > 55; FE 7C 01 > FF; FE 7C 02 > FF", ""},
        {NULL, "all-on 2", "FE 82 02 > 55; FE 7C 02 > FF", ""},
        {NULL, "all-off", "FE 81 00 > 55;" READ_BOTH, ""},
        {NULL, "all-off 1", "FE 81 01 > 55; FE 7C 01 > 00", ""},
        {NULL, "invert", "FE 83 00 > 55; FE 7C 01 > FF; FE 7C 02 > FF", ""},
        {NULL, "reverse 2", "FE 84 02 > 55; FE 7C 02 > 00", ""},
        {NULL, "pattern 0 0", "FE 8C 00 00 > 55;" READ_BOTH, ""},
        {NULL, "pattern 2 0x55", "FE 8C 55 02 > 55; FE 7C 02 > 55", ""},
        {"relay.10", "exclusive", "FE 2E 09 00 > 55; FE 7C 01 > 00; FE 7C 02 > 02", ""},
        {"relay.16", "read", "FE 2C 0F 00 > 01", "on=yes"},
        {NULL, "refresh", "FE 25 > 55;" READ_BOTH, ""},
        {NULL, "auto-refresh off", "FE 1A > 55", ""},
        {NULL, "auto-refresh on", "FE 19 > 55", ""},
        {NULL, "store-power-up 1", "FE 8E 01 > 55", ""},
        {NULL, "store-power-up 0", "FE 8E 00 > 55", ""},
        {NULL, "power-up 2", "FE 8F 02 > 05", "bank=2, pattern=5, relays-on=9,11"},
        {NULL, "power-up", "FE 8F 01 > 00; FE 8F 02 > 80",
         "bank=1, pattern=0, relays-on=none\nbank=2, pattern=128, relays-on=16"},
    };

    perform_each(rows, BOP_COUNT(rows));
}

TEST(selected_bank_actions_ask_for_the_selection_first)
{
    static const example rows[] = {
        {NULL, "select-bank 2", "FE 31 02 > 55", ""},
        {NULL, "selected-bank", "FE 22 > 02", "bank=2"},
        {NULL, "selected-on 8", "FE 22 > 01; FE 0F > 55; FE 7C 01 > 80", ""},
        {NULL, "selected-on 3 2", "FE 22 > 02; FE 0A > 55; FE 0B > 55; FE 7C 02 > 0C", ""},
        {NULL, "selected-off 1 2", "FE 22 > 00; FE 00 > 55; FE 01 > 55;" READ_BOTH, ""},
        {NULL, "selected-all-off", "FE 22 > 01; FE 1D > 55; FE 7C 01 > 00", ""},
        {NULL, "selected-all-on", "FE 22 > 01; FE 1E > 55; FE 7C 01 > FF", ""},
        {NULL, "selected-all-on", "FE 22 > 09; FE 1E > 55", ""},
        {NULL, "selected-invert", "FE 22 > 01; FE 1F > 55; FE 7C 01 > FF", ""},
        {NULL, "selected-reverse", "FE 22 > 01; FE 20 > 55; FE 7C 01 > 00", ""},
        {NULL, "selected-pattern 85", "FE 22 > 01; FE 28 55 > 55; FE 7C 01 > 55", ""},
        {NULL, "selected-read 5", "FE 22 > 01; FE 14 > 00", "bank=1, on=no"},
        {NULL, "selected-status", "FE 22 > 02; FE 18 > 01", "bank=2, pattern=1, relays-on=9"},
        {NULL, "selected-status", "FE 22 > 00; FE 18 > 01 00" ZEROS_10 ZEROS_10 ZEROS_10,
         "bank=1, pattern=1, relays-on=1\nbank=2, pattern=0, relays-on=none"},
    };

    perform_each(rows, BOP_COUNT(rows));
    perform(board_api(8), (example){NULL, "selected-on 3 2",
                                    "AA 02 FE 22 CC > AA 01 01 AC; AA 03 FE 0A 01 B6 > AA 01 55 00;"
                                    "AA 03 FE 7C 01 28 > AA 01 0C B7",
                                    ""});
}

TEST(board_actions)
{
    static const example rows[] = {
        {NULL, "status", "FE 21 > 56; FE 24 > 01",
         "mode=configuration, framing=raw, auto-refresh=yes"},
        {NULL, "status", "FE 21 > 57", "mode=lockdown, framing=raw"},
        {"relay.1", "flash", "FE 2D 01 01 > 55", ""},
        {"relay.8,16", "flash off", "FE 2D 08 00 > 55; FE 2D 10 00 > 55", ""},
        {NULL, "flash-rate 200", "FE 2D 00 C8 > 55", ""},
        {NULL, "calibration", "FE 32 85 > D0 67", "calibration=26576"},
        {NULL, "calibrate 26576", "FE 32 84 D0 67 > 55", ""},
        {NULL, "markers on", "FE 32 86 > 55", ""},
        {NULL, "markers off", "FE 32 87 > 55", ""},
    };

    perform_each(rows, BOP_COUNT(rows));
}

TEST(timers_are_read_before_they_are_set)
{
    static const example rows[] = {
        {"relay.1", "timer 29415", FREE_0 "FE 32 32 08 0A 0F 00 > 55", "relay=1, timer=1"},
        {"relay.2", "timer 10 2", FREE_1 "FE 32 33 00 00 0A 01 > 55", "relay=2, timer=2"},
        {"relay.1", "timer 933555", FREE_0 "FE 32 32 FF FF FF 00 > 55", "relay=1, timer=1"},
        {"relay.1", "timer 10", "FE 32 82 00 > 00 00 01 07;" FREE_1 "FE 32 33 00 00 0A 00 > 55",
         "relay=1, timer=2"},
        {"relay.3,9", "pulse 2",
         FREE_0 "FE 32 32 00 00 02 02 > 55;" FREE_1 "FE 32 33 00 00 02 08 > 55",
         "relay=3, timer=1\nrelay=9, timer=2"},
        {"relay.1", "pulse-after 15", FREE_0 "FE 32 46 00 00 0F 00 > 55", "relay=1, timer=1"},
        {"relay.2", "prepare-timer 35 2", FREE_1 "FE 32 5B 00 00 23 01 > 55", "relay=2, timer=2"},
        {"relay.1", "prepare-pulse 15", FREE_0 "FE 32 6E 00 00 0F 00 > 55", "relay=1, timer=1"},
        {"relay.8", "watchdog 600", FREE_0 "FE 32 46 00 0A 00 07 > 55", "relay=8, timer=1"},
    };

    perform_each(rows, BOP_COUNT(rows));
}

TEST(the_vendors_framed_examples)
{
    for (uint32_t split = 0; split < 7; split++) {
        bop_fake *fake = board_api(8);

        bop_fake_split(fake, split);
        perform(fake, (example){"relay.1", "timer 10",
                                "AA 04 FE 32 82 00 60 > AA 04 00 00 00 00 AE;"
                                "AA 07 FE 32 32 00 00 0A 00 1D > AA 01 55 00",
                                "relay=1, timer=1"});
        perform(fake, (example){NULL, "power-up 1", "AA 03 FE 8F 01 3B > AA 01 00 AB",
                                "bank=1, pattern=0, relays-on=none"});
        CHECK_POINT(fake, "relay.1", "on confirmed");
        CHECK_NUMBER(bop_fake_countdown(fake, "relay.1"), 10000);
    }
}

TEST(relay_numbers_go_low_byte_first)
{
    perform(board_api(512),
            (example){"relay.257", "read", "AA 04 FE 2C 00 01 D9 > AA 01 00 AB", "on=no"});
}

/* Timer 1 runs on relay 1, and timers 2 and 16 are prepared on relays 2 and 3. */
static bop_fake *with_timers(void)
{
    bop_fake *fake = board_raw();

    (void)bop_fake_do(fake, "relay.1", "timer 60");
    CONVERSE(fake, FREE_0 "FE 32 32 00 01 00 00 > 55");
    (void)bop_fake_do(fake, "relay.2", "prepare-timer 35");
    CONVERSE(fake, FREE_1 "FE 32 5B 00 00 23 01 > 55");
    (void)bop_fake_do(fake, "relay.3", "prepare-pulse 15 16");
    CONVERSE(fake, "FE 32 82 0F > 00 00 00 00; FE 32 7D 00 00 0F 02 > 55");
    return fake;
}

TEST(halting_and_resuming_keep_the_other_timers_as_they_are)
{
    bop_fake *fake = with_timers();

    perform(fake, (example){NULL, "resume-timers 2", "FE 32 83 03 00 > 55;" READ_BOTH, ""});
    perform(fake, (example){NULL, "resume-timers", "FE 32 83 03 80 > 55;" READ_BOTH, ""});
    perform(fake, (example){NULL, "halt-timers 2,16", "FE 32 83 01 00 > 55", ""});
    perform(fake, (example){NULL, "halt-timers", "FE 32 83 00 00 > 55", ""});
    CHECK_TEXT(bop_fake_note(fake, "relay.1"), "timer halted");
    CHECK_NUMBER(bop_fake_countdown(fake, "relay.1"), 0);
}

TEST(cancelling_halts_and_then_empties_the_timer)
{
    bop_fake *fake = with_timers();

    perform(fake, (example){"relay.2", "cancel-timer",
                            "FE 32 83 01 00 > 55; FE 32 6F 00 00 00 01 > 55", ""});
    CHECK_TEXT(bop_fake_note(fake, "relay.2"), "");

    perform(fake, (example){"relay.8", "watchdog 30", FREE_1 "FE 32 47 00 00 1E 07 > 55",
                            "relay=8, timer=2"});
    perform(fake, (example){NULL, "halt-timers", "FE 32 83 02 00 > 55", ""});
    perform(fake, (example){"relay.8", "cancel-watchdog",
                            "FE 32 83 00 00 > 55; FE 32 6F 00 00 00 07 > 55", ""});
}

TEST(timers_lists_what_the_board_reports)
{
    bop_fake *fake = with_timers();
    const uint32_t command = bop_fake_do(fake, NULL, "timers");

    CONVERSE(fake,
             "FE 32 82 00 > 00 00 3B 00; FE 32 82 01 > 00 00 23 01; FE 32 82 02 > 08 0A 0F FF");
    while (*bop_fake_sent(fake) != '\0') {
        bop_fake_receive(fake, "00 00 00 00");
    }

    CHECK_TEXT(bop_fake_results(fake, command),
               "timer=1, relay=1, remaining=59, kind=duration, state=running\n"
               "timer=2, relay=2, remaining=35, kind=duration, state=halted\n"
               "timer=3, relay=256, remaining=29415, kind=unknown, state=unknown");
}

TEST(leaving_disarms_a_watchdog_and_no_other_timer)
{
    bop_fake *fake = with_timers();

    (void)bop_fake_do(fake, "relay.8", "watchdog 30");
    CONVERSE(fake, "FE 32 82 02 > 00 00 00 00; FE 32 48 00 00 1E 07 > 55");
    bop_fake_close(fake);
    CONVERSE(fake, "FE 32 83 01 00; FE 32 70 00 00 00 07");

    fake = with_timers();
    bop_fake_close(fake);
    CHECK_SILENT(fake);
}

TEST(a_marker_is_not_taken_for_a_bank)
{
    bop_fake *fake = board_raw();

    perform(fake, (example){NULL, "markers on", "FE 32 86 > 55 5A", ""});
    perform(fake, (example){NULL, "selected-bank", "FE 22 > 5B 02", "bank=2"});
    CHECK_CONTAINS(bop_fake_log(fake), "between the timer's start and end markers");
    CHECK_NUMBER(bop_fake_junk(fake), 0);
}

TEST(bad_arguments_are_refused_before_anything_is_sent)
{
    static const char *const rows[][3] = {
        {NULL, "all-on 3", "choose 1 to 2"},
        {NULL, "store-power-up 3", "choose 1 to 2"},
        {NULL, "selected-on 7 3", "the count is 1 to 2"},
        {NULL, "halt-timers 5", "timer 5 is not in use"},
        {"relay.5", "timer 1.5", "whole seconds"},
        {"relay.5", "timer 10 1", "timer 1 is in use on relay 1"},
        {"relay.5-6", "timer 10 5", "a timer serves one relay"},
        {"relay.1-16", "timer 10", "too few of the board's 16 timers"},
        {"relay.5", "cancel-timer", "no timer is set"},
        {"relay.1", "cancel-watchdog", "no watchdog is set"},
    };
    bop_fake *fake = with_timers();
    bop_fake *large = board_api(512);

    for (uint32_t i = 0; i < BOP_COUNT(rows); i++) {
        CHECK_REFUSED(fake, bop_fake_do(fake, rows[i][0], rows[i][1]), rows[i][2]);
    }
    CHECK_SILENT(fake);

    CHECK_REFUSED(large, bop_fake_do(large, "relay.257", "timer 5"), "relays 1 to 256");
    CHECK_REFUSED(large, bop_fake_do(large, "relay.16-17", "flash"), "relays 1 to 16");
    CHECK_SILENT(large);
}

TEST(a_pulse_that_the_board_cannot_time_is_left_to_the_host)
{
    bop_fake *fake = board_api(512);

    CHECK_OUTCOME(fake, bop_fake_do(fake, "relay.1", "pulse 1.5"), "declined");
    CHECK_OUTCOME(fake, bop_fake_do(fake, "relay.257", "pulse 2"), "declined");
    CHECK_OUTCOME(fake, bop_fake_do(fake, "relay.1-17", "pulse 2"), "declined");
    CHECK_SILENT(fake);
}

TEST(what_is_unsafe_to_repeat_is_sent_once)
{
    static const example rows[] = {
        {NULL, "invert 1", "FE 83 01", ""},
        {NULL, "reverse 1", "FE 84 01", ""},
        {NULL, "selected-invert", "FE 22 > 01; FE 1F", ""},
        {NULL, "store-power-up 1", "FE 8E 01", ""},
        {"relay.1", "exclusive", "FE 2E 00 00", ""},
        {"relay.1", "pulse 5", FREE_0 "FE 32 32 00 00 05 00", ""},
    };

    for (uint32_t i = 0; i < BOP_COUNT(rows); i++) {
        bop_fake *fake = board_raw();

        perform(fake, (example){NULL, "select-bank 1", "FE 31 01 > 55", ""});

        const uint32_t command = bop_fake_do(fake, rows[i].points, rows[i].line);

        CONVERSE(fake, rows[i].script);
        CHECK_CONTAINS(rig_outcome(fake, command), "timed-out");
        CHECK_CONTAINS(bop_fake_status(fake), "online");

        board_ignore_until(fake, "FE 21");
    }
}

TEST(every_declared_action_has_a_test_with_literal_bytes)
{
    CHECK_TEXT(bop_fake_untested_actions(&bop_entry), "");
}
