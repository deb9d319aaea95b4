#include "module.h"

static bop_fake *opening(void)
{
    bop_fake *fake = module_bs3();

    bop_fake_receive(fake, "OPENING[1]\r\nON[1]\r\n");
    return fake;
}

TEST(a_running_shutter_stops_and_rests_before_it_reverses)
{
    bop_fake *fake = opening();
    const uint32_t command = bop_fake_do(fake, "shutter.1", "close");

    CHECK_EXCHANGE(fake, "STOP[1]\r\n", "STOPPED[1]\r\nOFF[1]\r\n");
    bop_fake_advance(fake, 499);
    CHECK_TEXT(bop_fake_sent(fake), "");

    CHECK_EXCHANGE(fake, "CLOSE[1]\r\n", "CLOSING[1]\r\nON[2]\r\n");
    CHECK_OUTCOME(fake, command, "confirmed");
    CHECK_POINT(fake, "shutter.1", "closing confirmed");
}

TEST(several_shutters_share_one_rest)
{
    bop_fake *fake = opening();

    bop_fake_receive(fake, "OPENING[3]\r\nON[5]\r\n");
    bop_fake_do(fake, "shutter.1,3", "close");
    CHECK_EXCHANGE(fake, "STOP[1]\r\n", "STOPPED[1]\r\nOFF[1]\r\n");
    CHECK_EXCHANGE(fake, "STOP[3]\r\n", "STOPPED[3]\r\nOFF[5]\r\n");

    bop_fake_advance(fake, 500);
    CHECK_EXCHANGE(fake, "CLOSE[1]\r\n", "CLOSING[1]\r\nON[2]\r\n");
    CHECK_SENT(fake, "CLOSE[3]\r\n");
}

TEST(a_stop_during_the_rest_cancels_the_start)
{
    bop_fake *fake = opening();
    const uint32_t command = bop_fake_set(fake, "shutter.1", "close");

    CHECK_EXCHANGE(fake, "STOP[1]\r\n", "STOPPED[1]\r\nOFF[1]\r\n");
    bop_fake_advance(fake, 100);
    bop_fake_do(fake, "shutter.1", "stop");
    CHECK_FENCED(fake, "STOP[1]\r\n", "STOPPED[1]\r\n");

    CHECK_CONTAINS(rig_outcome(fake, command), "only part of it was carried out: a later command");
    CHECK_FENCED(fake, "?OUT\r\n", BS3_AT_REST);
    CHECK_SILENT(fake);
}

TEST(a_shutter_restarted_at_the_wall_is_not_fought)
{
    bop_fake *fake = opening();
    const uint32_t command = bop_fake_do(fake, "shutter.1", "close");

    CHECK_EXCHANGE(fake, "STOP[1]\r\n", "STOPPED[1]\r\nOPENING[1]\r\n");
    CHECK_CONTAINS(rig_outcome(fake, command),
                   "timed-out: only part of it was carried out: shutter 1");
    CHECK_FENCED(fake, "?OUT\r\n", "");
    CHECK_SILENT(fake);
}

TEST(a_motor_relay_goes_on_only_after_a_fresh_look_at_all_the_others)
{
    bop_fake *fake = module_bs3();
    const uint32_t command = bop_fake_set(fake, "relay.3", "on");

    CHECK_FENCED(fake, "?OUT\r\n", BS3_AT_REST);
    CHECK_EXCHANGE(fake, "ON[3]\r\n", "ON[3]\r\n");
    CHECK_OUTCOME(fake, command, "confirmed");
}

TEST(a_motor_relay_is_refused_while_any_other_is_on_or_unheard)
{
    bop_fake *fake = module_bs3();
    uint32_t command = bop_fake_set(fake, "relay.1", "on");

    CHECK_FENCED(fake, "?OUT\r\n", "OFF[1]\r\nOFF[2]\r\n");
    CHECK_REFUSED(fake, command, "did not say whether motor relay 3 is off");

    command = bop_fake_set(fake, "relay.1", "on");
    CHECK_FENCED(fake, "?OUT\r\n", BS3_AT_REST "ON[4]\r\n");
    CHECK_REFUSED(fake, command, "motor relay 4 is on");
    CHECK_SILENT(fake);
}

TEST(a_shutter_is_refused_while_a_relay_is_on_by_hand)
{
    bop_fake *fake = module_bs3();

    bop_fake_receive(fake, "ON[2]\r\n");

    const uint32_t command = bop_fake_do(fake, "shutter.1", "open");

    CHECK_FENCED(fake, "?OUT\r\n", "STOPPED[1]\r\nOFF[1]\r\nON[2]\r\n");
    CHECK_REFUSED(fake, command, "switched on by hand");
    CHECK_SILENT(fake);
}

TEST(a_stop_that_does_not_mention_its_relay_still_lets_the_shutter_reverse)
{
    bop_fake *fake = opening();
    const uint32_t command = bop_fake_do(fake, "shutter.1", "close");

    CHECK_EXCHANGE(fake, "STOP[1]\r\n", "STOPPED[1]\r\n");
    bop_fake_advance(fake, 500);
    CHECK_FENCED(fake, "?OUT\r\n", BS3_AT_REST);
    bop_fake_advance(fake, 500);
    CHECK_EXCHANGE(fake, "CLOSE[1]\r\n", "CLOSING[1]\r\n");
    CHECK_OUTCOME(fake, command, "confirmed");
}

TEST(no_run_of_commands_powers_both_directions_of_a_simulated_motor)
{
    static const char *const writes[][2] = {
        {"relay.1", "on"},     {"relay.2", "on"},      {"relay.1", "off"},
        {"relay.2", "off"},    {"relay.1-2", "on"},    {"shutter.1", "open"},
        {"shutter.1", "stop"}, {"shutter.1", "close"}, {"shutter.2", "open"},
    };
    bop_fake *fake = rig_simulate(&bop_entry, MODULE_LINK, "model = bs3\ntravel = 1");
    uint32_t seed = 1;
    uint32_t running = 0;

    for (int step = 0; step < 1000; step++) {
        seed = seed * 1103515245 + 12345;

        const char *const *write = writes[(seed >> 16) % BOP_COUNT(writes)];

        bop_fake_set(fake, write[0], write[1]);
        for (uint32_t tick = 0; tick < (seed >> 8) % 16; tick++) {
            bop_fake_advance(fake, tick * 10);

            const double powered =
                bop_fake_inspect(fake, "relay.1") + bop_fake_inspect(fake, "relay.2");

            CHECK(powered < 2);
            running += powered > 0;
        }
    }
    CHECK(running > 100);
}
