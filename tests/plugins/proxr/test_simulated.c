/* The plugin against its simulator, in virtual time. */
#include "boards.h"

#include <stdio.h>
#include <string.h>

/* How often a relay's contacts change in this long. */
static unsigned count_changes(bop_fake *fake, const char *point, unsigned milliseconds)
{
    double last = bop_fake_inspect(fake, point);
    unsigned changes = 0;

    for (unsigned passed = 0; passed < milliseconds; passed += 50) {
        bop_fake_advance(fake, 50);
        changes += bop_fake_inspect(fake, point) != last;
        last = bop_fake_inspect(fake, point);
    }
    return changes;
}

static void reconnect(bop_fake *fake)
{
    bop_fake_connect(fake);
    rig_await_state(fake, "online");
}

TEST(every_kind_of_board_is_written_and_read)
{
    static const char *const boards[] = {"",
                                         "framing = raw",
                                         "framing = api",
                                         "model = lite",
                                         "model = lite\nframing = raw",
                                         "mode = configuration",
                                         "model = standard",
                                         "model = fusion",
                                         "model = fusion\nframing = raw",
                                         "reporting = no",
                                         "reporting = no\nframing = raw",
                                         "model = standard\nreporting = no"};

    for (uint32_t i = 0; i < BOP_COUNT(boards); i++) {
        bop_fake *fake =
            rig_simulate(&bop_entry, "relays = 300\ninputs = 8\nanalog = 8", boards[i]);

        SET(fake, "relay.6-17,300", "on");
        CHECK_TRUTH(fake, "relay.5", 0);
        CHECK_TRUTH(fake, "relay.17", 1);
        CHECK_TRUTH(fake, "relay.300", 1);

        bop_fake_disturb(fake, "relay.290", 1);
        bop_fake_disturb(fake, "input.3", 1);
        bop_fake_disturb(fake, "analog.8", 700);
        bop_fake_advance(fake, 3000);
        CHECK_POINT(fake, "relay.290", "on confirmed");
        CHECK_POINT(fake, "input.3", "on confirmed");
        CHECK_POINT(fake, "analog.8", "700 confirmed");
    }
}

static unsigned next_random(unsigned *seed, unsigned limit)
{
    *seed = *seed * 1103515245U + 12345U;
    return (*seed >> 16) % limit;
}

TEST(no_write_undoes_an_outside_change)
{
    enum {
        RELAYS = 28,
        FITTED = 32
    };
    bop_fake *fake = rig_simulate(&bop_entry, "relays = 28", "relays = 32");
    bool truth[FITTED] = {false};
    unsigned seed = 1;
    char text[32];

    for (unsigned round = 0; round < 300; round++) {
        const unsigned outside = next_random(&seed, FITTED);
        const unsigned first = next_random(&seed, RELAYS);
        const unsigned last = first + next_random(&seed, RELAYS - first);
        const unsigned lone = next_random(&seed, RELAYS);
        const bool on = next_random(&seed, 2) != 0;

        truth[outside] = !truth[outside];
        (void)snprintf(text, sizeof text, "relay.%u", outside + 1);
        bop_fake_disturb(fake, text, truth[outside]);

        (void)snprintf(text, sizeof text, "relay.%u-%u,%u", first + 1, last + 1, lone + 1);
        SET(fake, text, on ? "on" : "off");

        for (unsigned relay = 0; relay < FITTED; relay++) {
            if ((relay >= first && relay <= last) || relay == lone) {
                truth[relay] = on;
            }
            (void)snprintf(text, sizeof text, "relay.%u", relay + 1);
            CHECK_TRUTH(fake, text, truth[relay]);
        }
    }
}

TEST(an_event_shows_without_waiting_for_a_poll)
{
    bop_fake *fake = rig_simulate(&bop_entry, "inputs = 8\npoll = 60", "events = yes");

    bop_fake_disturb(fake, "input.4", 1);
    bop_fake_advance(fake, 10);
    CHECK_POINT(fake, "input.4", "on confirmed");
}

TEST(bank_actions_show_their_effect_when_they_end)
{
    bop_fake *fake = rig_simulate(&bop_entry, "relays = 16", "");

    DO(fake, NULL, "pattern 2 0x03");
    DO(fake, NULL, "reverse 2");
    CHECK_POINT(fake, "relay.16", "on confirmed");
    DO(fake, NULL, "invert");
    CHECK_POINT(fake, "relay.1", "on confirmed");
    CHECK_POINT(fake, "relay.16", "off confirmed");

    const uint32_t command = bop_fake_do(fake, "relay.2", "exclusive");
    bop_fake_advance(fake, 50);
    CHECK_TRUTH(fake, "relay.1", 0);
    CHECK_TRUTH(fake, "relay.2", 0);
    CHECK_TEXT(rig_outcome(fake, command), "confirmed");
    CHECK_POINT(fake, "relay.2", "on confirmed");
    CHECK_POINT(fake, "relay.9", "off confirmed");
}

TEST(with_manual_refresh_writes_are_assumed_until_they_switch_together)
{
    bop_fake *fake = rig_simulate(&bop_entry, "relays = 32", "");

    DO(fake, NULL, "auto-refresh off");
    CHECK_CONTAINS(rig_outcome(fake, bop_fake_set(fake, "relay.1,32", "on")), "sent");
    bop_fake_advance(fake, 2500);
    CHECK_TRUTH(fake, "relay.1", 0);
    CHECK_POINT(fake, "relay.1", "on assumed");
    CHECK_REFUSED(fake, bop_fake_do(fake, "relay.1", "exclusive"), "no break");

    DO(fake, NULL, "refresh");
    CHECK_TRUTH(fake, "relay.32", 1);
    CHECK_POINT(fake, "relay.1", "on confirmed");
    CHECK_TEXT(bop_fake_status(fake), "online: run mode, manual refresh");

    CHECK_CONTAINS(rig_outcome(fake, bop_fake_set(fake, "relay.1", "off")), "sent");
    DO(fake, NULL, "auto-refresh on");
    CHECK_TRUTH(fake, "relay.1", 0);
    CHECK_POINT(fake, "relay.1", "off confirmed");
    CHECK_TEXT(bop_fake_status(fake), "online: run mode");
}

TEST(with_manual_refresh_the_end_of_a_timer_is_never_confirmed)
{
    bop_fake *before = rig_simulate(&bop_entry, "", "");
    bop_fake *after = rig_simulate(&bop_entry, "", "");
    bop_fake *pulsed = rig_simulate(&bop_entry, "", "");
    bop_fake *const all[] = {before, after, pulsed};

    DO(before, "relay.1", "timer 5");
    DO(before, NULL, "auto-refresh off");

    DO(after, NULL, "auto-refresh off");
    CHECK_CONTAINS(rig_outcome(after, bop_fake_do(after, "relay.1", "timer 5")), "sent");
    DO(after, NULL, "refresh");

    SET(pulsed, "relay.1", "on");
    DO(pulsed, NULL, "auto-refresh off");
    DO(pulsed, "relay.1", "pulse-after 5");

    for (uint32_t i = 0; i < BOP_COUNT(all); i++) {
        bop_fake_advance(all[i], 10000);
        CHECK_TRUTH(all[i], "relay.1", 1);
        CHECK_POINT(all[i], "relay.1", "off assumed");

        DO(all[i], NULL, "refresh");
        CHECK_TRUTH(all[i], "relay.1", 0);
        CHECK_POINT(all[i], "relay.1", "off confirmed");
    }
}

TEST(with_manual_refresh_a_flashing_relay_is_never_confirmed)
{
    bop_fake *fake = rig_simulate(&bop_entry, "", "");

    DO(fake, "relay.1", "flash");
    DO(fake, NULL, "auto-refresh off");
    DO(fake, NULL, "refresh");
    CHECK_NUMBER(count_changes(fake, "relay.1", 3000), 0);
    CHECK_CONTAINS(bop_fake_get(fake, "relay.1"), "assumed");
}

TEST(a_restart_brings_the_stored_state_and_automatic_refresh)
{
    bop_fake *fake = rig_simulate(&bop_entry, "relays = 16", "");

    SET(fake, "relay.2,10", "on");
    DO(fake, NULL, "store-power-up 2");
    DO(fake, NULL, "auto-refresh off");
    bop_fake_disturb(fake, "power.1", 1);
    bop_fake_advance(fake, 1500);

    CHECK_POINT(fake, "relay.2", "off confirmed");
    CHECK_POINT(fake, "relay.10", "on confirmed");
    CHECK_TEXT(bop_fake_status(fake), "online: run mode");
}

TEST(a_board_that_starts_in_lockdown_is_surveyed_once_it_is_unlocked)
{
    bop_fake *fake = rig_simulate(&bop_entry, "watchdog = 8", "mode = lockdown");

    CHECK_TEXT(bop_fake_status(fake), "online: lockdown mode");
    CHECK_POINT(fake, "relay.1", "unknown");

    bop_fake_disturb(fake, "mode.1", 0);
    bop_fake_advance(fake, 1500);
    CHECK_POINT(fake, "relay.1", "off confirmed");
    CHECK_TEXT(bop_fake_note(fake, "relay.8"), "watchdog");
}

TEST(lockdown_while_a_timer_runs_does_not_pass_for_closed_inputs)
{
    bop_fake *fake = rig_simulate(&bop_entry, "inputs = 8", "");

    DO(fake, "relay.1", "timer 60");
    bop_fake_advance(fake, 100);
    bop_fake_disturb(fake, "mode.1", 2);

    for (unsigned passed = 0; passed < 5000; passed += 10) {
        bop_fake_advance(fake, 10);
        CHECK_CONTAINS(bop_fake_get(fake, "input.1"), "off");
    }
    CHECK_POINT(fake, "input.1", "off stale");
}

TEST(inputs_that_read_as_the_lockdown_reply_still_show_while_a_timer_runs)
{
    static const char *const closed[] = {"input.1", "input.2", "input.3", "input.5", "input.7"};
    bop_fake *fake = rig_simulate(&bop_entry, "inputs = 8", "");

    DO(fake, "relay.1", "timer 60");
    for (uint32_t i = 0; i < BOP_COUNT(closed); i++) {
        bop_fake_disturb(fake, closed[i], 1);
    }

    bop_fake_advance(fake, 1100);
    CHECK_POINT(fake, "input.7", "on confirmed");
}

TEST(a_timer_counts_down_and_its_end_shows_at_once)
{
    bop_fake *fake = rig_simulate(&bop_entry, "", "");

    DO(fake, "relay.6", "timer 25");
    bop_fake_advance(fake, 20000);
    CHECK_POINT(fake, "relay.6", "on confirmed");
    CHECK(bop_fake_countdown(fake, "relay.6") > 4000);
    CHECK(bop_fake_countdown(fake, "relay.6") <= 6000);

    bop_fake_advance(fake, 5400);
    CHECK_POINT(fake, "relay.6", "off confirmed");
    CHECK_NUMBER(bop_fake_countdown(fake, "relay.6"), 0);
}

TEST(polls_are_rarer_while_a_timer_runs)
{
    bop_fake *fake = rig_simulate(&bop_entry, "", "");
    unsigned reads = 0;

    DO(fake, "relay.1", "timer 60");
    (void)bop_fake_trace(fake);
    bop_fake_advance(fake, 9000);

    for (const char *at = bop_fake_trace(fake); (at = strstr(at, "read bank")) != NULL; at++) {
        reads++;
    }
    CHECK(reads >= 2 && reads <= 3);
}

TEST(a_pulse_ends_although_the_link_has_dropped)
{
    bop_fake *fake = rig_simulate(&bop_entry, "", "");

    DO(fake, "relay.1", "pulse 3");
    bop_fake_lose_link(fake);
    CHECK_TRUTH(fake, "relay.1", 1);
    bop_fake_advance(fake, 3100);
    CHECK_TRUTH(fake, "relay.1", 0);
}

TEST(a_second_timer_on_a_relay_replaces_the_first)
{
    bop_fake *fake = rig_simulate(&bop_entry, "", "");

    DO(fake, "relay.1", "timer 5");
    DO(fake, "relay.1", "timer 20");
    CHECK_NUMBER(count_changes(fake, "relay.1", 19000), 0);
    CHECK_NUMBER(count_changes(fake, "relay.1", 2000), 1);
}

TEST(a_slow_timer_is_not_taken_from_its_relay)
{
    bop_fake *fake = rig_simulate(&bop_entry, "", "");

    DO(fake, NULL, "calibrate 53152");
    DO(fake, "relay.1", "timer 5");
    bop_fake_advance(fake, 7000);
    DO(fake, "relay.2", "timer 5");
    CHECK_POINT(fake, "relay.1", "on confirmed");
    CHECK(bop_fake_countdown(fake, "relay.1") > 0);

    bop_fake_advance(fake, 5000);
    CHECK_POINT(fake, "relay.1", "off confirmed");
}

TEST(prepared_timers_start_together_and_can_be_halted)
{
    bop_fake *fake = rig_simulate(&bop_entry, "", "");

    DO(fake, "relay.1-2", "prepare-timer 10");
    CHECK_NUMBER(count_changes(fake, "relay.1", 15000), 0);
    DO(fake, NULL, "resume-timers");
    CHECK_POINT(fake, "relay.2", "on confirmed");

    bop_fake_advance(fake, 4000);
    DO(fake, NULL, "halt-timers 1");
    bop_fake_advance(fake, 30000);
    CHECK_POINT(fake, "relay.1", "on confirmed");
    CHECK_TEXT(bop_fake_note(fake, "relay.1"), "timer halted");
    CHECK_POINT(fake, "relay.2", "off confirmed");

    DO(fake, NULL, "resume-timers");
    bop_fake_advance(fake, 7500);
    CHECK_POINT(fake, "relay.1", "off confirmed");
}

TEST(timers_that_others_set_are_found_and_left_as_they_are)
{
    bop_fake *fake = rig_simulate(&bop_entry, "", "");

    /* Timer 1 runs on relay 4 for 30 s, and timer 2 is prepared on relay 5. */
    (void)rig_outcome(fake, bop_fake_do(fake, NULL, "raw FE323200001E03"));
    (void)rig_outcome(fake, bop_fake_do(fake, NULL, "raw FE325B00001E04"));
    bop_fake_lose_link(fake);
    reconnect(fake);

    DO(fake, "relay.1", "prepare-timer 5");
    DO(fake, NULL, "resume-timers");
    CHECK_TRUTH(fake, "relay.1", 1);
    CHECK_TRUTH(fake, "relay.5", 0);
    CHECK(bop_fake_countdown(fake, "relay.4") > 0);
    CHECK_TEXT(bop_fake_note(fake, "relay.5"), "timer halted");

    bop_fake_advance(fake, 30000);
    CHECK_POINT(fake, "relay.4", "off confirmed");
}

TEST(a_flasher_runs_until_its_relays_timer_ends)
{
    bop_fake *fake = rig_simulate(&bop_entry, "", "");

    DO(fake, "relay.1,3", "flash");
    DO(fake, "relay.3", "timer 5");
    DO(fake, "relay.8", "timer 1");
    CHECK(count_changes(fake, "relay.3", 6000) >= 8);
    CHECK_NUMBER(count_changes(fake, "relay.3", 3000), 0);
    CHECK_TEXT(bop_fake_note(fake, "relay.3"), "");
    CHECK(count_changes(fake, "relay.1", 3000) >= 4);

    DO(fake, NULL, "all-off");
    CHECK_NUMBER(count_changes(fake, "relay.1", 3000), 0);
}

TEST(markers_time_a_timer_in_either_framing)
{
    static const char *const framings[] = {"framing = raw", "framing = api"};

    for (uint32_t i = 0; i < BOP_COUNT(framings); i++) {
        bop_fake *fake = rig_simulate(&bop_entry, framings[i], "");

        DO(fake, NULL, "markers on");
        DO(fake, "relay.1", "timer 4");
        bop_fake_advance(fake, 6000);
        CHECK_CONTAINS(bop_fake_log(fake), "4.00 s passed");
        CHECK_NUMBER(bop_fake_junk(fake), 0);
    }
}

TEST(a_watchdog_is_fed_through_a_short_outage_and_fires_in_a_long_one)
{
    bop_fake *fake = rig_simulate(&bop_entry, "", "");

    DO(fake, "relay.8", "watchdog 10");
    CHECK_NUMBER(count_changes(fake, "relay.8", 60000), 0);
    CHECK_NUMBER(bop_fake_countdown(fake, "relay.8"), 0);

    bop_fake_lose_link(fake);
    CHECK_NUMBER(count_changes(fake, "relay.8", 3000), 0);
    reconnect(fake);
    CHECK_NUMBER(count_changes(fake, "relay.8", 30000), 0);

    bop_fake_lose_link(fake);
    CHECK_NUMBER(count_changes(fake, "relay.8", 30000), 2);
    reconnect(fake);
    CHECK_CONTAINS(bop_fake_log(fake), "the watchdog on relay 8 had run out");
}

TEST(the_site_files_watchdog_is_armed_on_connecting_and_disarmed_on_leaving)
{
    bop_fake *lost = rig_simulate(&bop_entry, "watchdog = 2\nwatchdog_seconds = 10", "");
    bop_fake *left = rig_simulate(&bop_entry, "watchdog = 2\nwatchdog_seconds = 10", "");

    CHECK_NUMBER(count_changes(lost, "relay.2", 30000), 0);
    bop_fake_lose_link(lost);
    CHECK_NUMBER(count_changes(lost, "relay.2", 30000), 2);

    DO(left, "relay.1", "timer 20");
    bop_fake_close(left);
    CHECK_NUMBER(count_changes(left, "relay.2", 30000), 0);
    CHECK_TRUTH(left, "relay.1", 0);
}

TEST(a_cancelled_watchdog_is_not_fed_and_never_fires)
{
    bop_fake *fake = rig_simulate(&bop_entry, "", "");

    DO(fake, "relay.8", "watchdog 10");
    DO(fake, "relay.8", "cancel-watchdog");
    bop_fake_advance(fake, 10000);
    bop_fake_lose_link(fake);
    CHECK_NUMBER(count_changes(fake, "relay.8", 30000), 0);
}

TEST(boards_on_one_line_are_told_apart)
{
    static const char *const lines[] = {"e3c = 1,7", "e3c = 1,7\ne3c_reply = no",
                                        "e3c = 1,7\ne3c_reply = no\nframing = raw"};

    for (uint32_t i = 0; i < BOP_COUNT(lines); i++) {
        bop_fake *first = rig_new(&bop_entry, "e3c = 1");
        bop_fake *second = bop_fake_add(first, "e3c = 7");

        bop_fake_simulate(first, lines[i]);
        rig_await_state(first, "online");
        rig_await_state(second, "online");

        SET(first, "relay.1", "on");
        SET(second, "relay.2", "on");
        bop_fake_advance(first, 3000);
        CHECK_TRUTH(first, "relay.1/1", 1);
        CHECK_TRUTH(first, "relay.1/2", 0);
        CHECK_TRUTH(first, "relay.7/2", 1);
        CHECK_POINT(first, "relay.2", "off confirmed");
        CHECK_POINT(second, "relay.1", "off confirmed");
    }
}

TEST(an_event_goes_to_the_board_that_sent_it)
{
    bop_fake *first = rig_new(&bop_entry, "e3c = 1\ninputs = 8\npoll = 60");
    bop_fake *second = bop_fake_add(first, "e3c = 7\ninputs = 8\npoll = 60");

    bop_fake_simulate(first, "e3c = 1,7\nevents = yes");
    rig_await_state(first, "online");
    rig_await_state(second, "online");

    bop_fake_disturb(first, "input.7/4", 1);
    bop_fake_advance(first, 10);
    CHECK_POINT(first, "input.4", "off confirmed");
    CHECK_POINT(second, "input.4", "on confirmed");
}

TEST(a_neighbour_that_restarts_is_silenced_by_the_next_poll)
{
    bop_fake *fake = rig_simulate(&bop_entry, "e3c = 1", "e3c = 1,7");

    bop_fake_disturb(fake, "power.7/1", 1);
    bop_fake_advance(fake, 1500);
    SET(fake, "relay.1", "on");
    CHECK_TRUTH(fake, "relay.1/1", 1);
    CHECK_TRUTH(fake, "relay.7/1", 0);
}
