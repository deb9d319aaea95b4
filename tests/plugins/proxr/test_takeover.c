/* Timers never undo a later command, and no command strands another relay's timer. */
#include "boards.h"

/* Relay 1 is on for 30 s by timer 1, and relay 4 by timer 4. A restarted engine knows neither. */
static bop_fake *with_unknown_timers(const char *sim_settings)
{
    bop_fake *fake = rig_simulate(&bop_entry, "", sim_settings);

    (void)rig_outcome(fake, bop_fake_do(fake, NULL, "raw FE323200001E00"));
    (void)rig_outcome(fake, bop_fake_do(fake, NULL, "raw FE323500001E03"));
    return fake;
}

TEST(a_relay_that_is_set_on_during_its_pulse_stays_on_and_other_pulses_end)
{
    static const char *const boards[] = {"", "model = standard", "model = fusion",
                                         "reporting = no"};

    for (uint32_t i = 0; i < BOP_COUNT(boards); i++) {
        bop_fake *fake = rig_simulate(&bop_entry, "", boards[i]);

        DO(fake, "relay.1-2", "pulse 5");
        SET(fake, "relay.1", "on");
        CHECK_NUMBER(bop_fake_countdown(fake, "relay.1"), 0);
        CHECK_TEXT(bop_fake_note(fake, "relay.1"), "");

        bop_fake_advance(fake, 20000);
        CHECK_POINT(fake, "relay.1", "on confirmed");
        CHECK_POINT(fake, "relay.2", "off confirmed");
    }
}

TEST(so_it_does_after_an_off_between_and_for_each_action_that_switches_it_on)
{
    static const char *const actions[][2] = {
        {NULL, "all-on"}, {NULL, "pattern 1 1"}, {NULL, "selected-on 1"}, {"relay.1", "exclusive"}};

    for (uint32_t i = 0; i < BOP_COUNT(actions); i++) {
        bop_fake *fake = rig_simulate(&bop_entry, "", "");

        DO(fake, "relay.1", "pulse 5");
        SET(fake, "relay.1", "off");
        DO(fake, actions[i][0], actions[i][1]);
        bop_fake_advance(fake, 20000);
        CHECK_TRUTH(fake, "relay.1", 1);
    }
}

TEST(so_it_does_for_a_pulse_from_before_a_restart)
{
    for (uint32_t waited_ms = 0; waited_ms <= 8000; waited_ms += 8000) {
        bop_fake *fake = with_unknown_timers("");

        bop_fake_lose_link(fake);
        bop_fake_connect(fake);
        rig_await_state(fake, "online");
        bop_fake_advance(fake, waited_ms);

        SET(fake, "relay.1", "on");
        bop_fake_advance(fake, 60000);
        CHECK_POINT(fake, "relay.1", "on confirmed");
        CHECK_TEXT(bop_fake_note(fake, "relay.1"), "");
        CHECK_POINT(fake, "relay.4", "off confirmed");
    }
}

TEST(cancelling_a_pulse_halts_no_timer_that_was_started_unseen)
{
    bop_fake *fake = with_unknown_timers("");

    DO(fake, "relay.2", "pulse 5");
    SET(fake, "relay.2", "on");
    bop_fake_advance(fake, 60000);
    CHECK_TRUTH(fake, "relay.2", 1);
    CHECK_TRUTH(fake, "relay.1", 0);
    CHECK_TRUTH(fake, "relay.4", 0);
}

TEST(a_write_leaves_a_watchdog_and_a_prepared_timer_alone)
{
    bop_fake *fake = rig_simulate(&bop_entry, "watchdog = 1", "");

    DO(fake, "relay.2", "prepare-timer 5");
    SET(fake, "relay.1-2", "on");
    CHECK_TEXT(bop_fake_note(fake, "relay.1"), "watchdog");
    CHECK_TEXT(bop_fake_note(fake, "relay.2"), "timer halted");
}

TEST(a_board_that_ignores_timer_queries_has_no_running_timer_overwritten)
{
    bop_fake *fake = with_unknown_timers("timer_query = no");

    CHECK_OUTCOME(fake, bop_fake_do(fake, "relay.2", "pulse 5"), "declined");
    DO(fake, "relay.2-3", "timer 5");
    SET(fake, "relay.3", "on");

    bop_fake_advance(fake, 60000);
    CHECK_TRUTH(fake, "relay.1", 0);
    CHECK_TRUTH(fake, "relay.2", 0);
    CHECK_TRUTH(fake, "relay.3", 1);
    CHECK_TRUTH(fake, "relay.4", 0);
}

TEST(there_a_timer_from_before_a_restart_does_not_undo_a_later_on)
{
    static const char *const boards[] = {"timer_query = no", "timer_query = no\nreporting = no"};

    for (uint32_t i = 0; i < 2 * BOP_COUNT(boards); i++) {
        bop_fake *fake = with_unknown_timers(boards[i / 2]);

        if (i % 2 == 0) {
            SET(fake, "relay.1", "on");
        } else {
            (void)rig_outcome(fake, bop_fake_do(fake, NULL, "pattern 1 9"));
        }
        bop_fake_advance(fake, 60000);
        CHECK_TRUTH(fake, "relay.1", 1);
        CHECK_TRUTH(fake, "relay.4", i % 2);
    }
}

TEST(there_cancelling_one_timer_halts_none_from_before_a_restart)
{
    bop_fake *fake = with_unknown_timers("timer_query = no");

    DO(fake, "relay.2", "timer 5");
    DO(fake, "relay.2", "cancel-timer");
    bop_fake_advance(fake, 60000);
    CHECK_TRUTH(fake, "relay.1", 0);
    CHECK_TRUTH(fake, "relay.2", 1);
    CHECK_TRUTH(fake, "relay.4", 0);
}

TEST(an_off_stops_a_flasher_from_before_a_restart)
{
    bop_fake *fake = rig_simulate(&bop_entry, "", "");

    DO(fake, NULL, "flash-rate 70");
    (void)rig_outcome(fake, bop_fake_do(fake, NULL, "raw FE2D0301"));
    bop_fake_advance(fake, 20000);
    SET(fake, "relay.3", "off");
    for (int i = 0; i < 100; i++) {
        bop_fake_advance(fake, 70);
        CHECK_TRUTH(fake, "relay.3", 0);
    }
}

TEST(there_a_relay_is_given_no_timer_but_its_own)
{
    bop_fake *fake = rig_simulate(&bop_entry, "relays = 24", "relays = 24\ntimer_query = no");

    DO(fake, "relay.2", "timer 5 2");
    CHECK_CONTAINS(rig_outcome(fake, bop_fake_do(fake, "relay.3", "timer 5 1")), "use \"pulse\"");
    CHECK_CONTAINS(rig_outcome(fake, bop_fake_do(fake, "relay.17", "timer 5")), "use \"pulse\"");
    CHECK_TRUTH(fake, "relay.3", 0);
    CHECK_TRUTH(fake, "relay.17", 0);
}

TEST(a_read_back_reads_the_relays_although_a_timer_slows_polls)
{
    bop_fake *fake = rig_simulate(&bop_entry, "", "");

    DO(fake, "relay.1", "timer 60");
    bop_fake_disturb(fake, "relay.2", 1);
    CHECK_OUTCOME(fake, bop_fake_read_back(fake, "relay.2"), "confirmed");
    CHECK_POINT(fake, "relay.2", "on confirmed");
}

TEST(lockdown_in_the_middle_of_a_pulse_is_no_plain_refusal)
{
    bop_fake *fake = board_raw();
    const uint32_t command = bop_fake_do(fake, "relay.1-2", "pulse 5");

    CONVERSE(fake, "FE 32 82 00 > 00 00 00 00; FE 32 32 00 00 05 00 > 55;"
                   "FE 32 82 01 > 00 00 00 00; FE 32 33 00 00 05 01 > 57");
    CHECK_CONTAINS(bop_fake_outcome(fake, command), "timed-out: only part of it");
}
