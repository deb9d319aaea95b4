/* When packets leave. artnet shares this code. */
#include "e131.h"

static bop_fake *desk(void)
{
    return packet_device(&bop_entry, UNICAST "universes = 1-64");
}

static unsigned ms_until_next_packet(bop_fake *fake)
{
    unsigned waited_ms = 0;

    for (; bop_fake_sent(fake)[0] == '\0'; waited_ms++) {
        CHECK(waited_ms < 5000);
        bop_fake_advance(fake, 1);
    }
    return waited_ms;
}

TEST(a_change_is_repeated_three_times_and_then_kept_alive)
{
    static const unsigned gaps_ms[] = {0, 50, 50, 50, 850, 850, 850};
    bop_fake *fake = desk();

    bop_fake_set(fake, "dmx.1/1", "1");
    for (size_t i = 0; i < BOP_COUNT(gaps_ms); i++) {
        CHECK_NUMBER(ms_until_next_packet(fake), gaps_ms[i]);
    }
}

TEST(a_lone_change_is_not_delayed_by_a_repeat_or_keep_alive_just_before_it)
{
    for (unsigned packets = 1; packets < 7; packets++) {
        bop_fake *fake = desk();

        bop_fake_set(fake, "dmx.1/1", "1");
        for (unsigned i = 0; i < packets; i++) {
            ms_until_next_packet(fake);
        }

        bop_fake_set(fake, "dmx.1/1", "2");
        CHECK_TEXT(packet_part(bop_fake_sent(fake), AT_LEVELS, 1), "02");
    }
}

TEST(frames_at_44_hz_pass_as_they_come_however_late_some_are)
{
    bop_fake *fake = desk();
    unsigned now_ms = 0;

    bop_fake_set(fake, "dmx.1/2", "1");
    packet_count_sent(fake);

    for (unsigned frame = 0; frame < 44 * 600; frame++) {
        const unsigned due_ms = frame * 1000 / 44 + (frame % 7 == 3 ? 20 : 0);

        bop_fake_advance(fake, due_ms - now_ms);
        now_ms = due_ms;
        CHECK_NUMBER(packet_count_sent(fake), 0);

        bop_fake_set(fake, "dmx.1/1", frame % 2 == 0 ? "1" : "2");
        CHECK_NUMBER(packet_count_sent(fake), 1);
    }
}

TEST(a_flood_of_changes_leaves_at_44_hz_and_ends_on_the_newest)
{
    bop_fake *fake = desk();
    unsigned count = 0;

    for (unsigned ms = 0; ms < 10000; ms++) {
        bop_fake_set(fake, "dmx.1/1", ms % 2 == 0 ? "1" : "2");
        bop_fake_advance(fake, 1);
        count += packet_count_sent(fake);
    }
    CHECK_NUMBER(count, 440 + 4);

    bop_fake_set(fake, "dmx.1/1", "99");
    bop_fake_advance(fake, 23);
    CHECK_TEXT(packet_part(bop_fake_sent(fake), AT_LEVELS, 1), "63");
}

static void flood_universe_1(bop_fake *fake)
{
    for (unsigned level = 1; level <= 9; level++) {
        bop_fake_set(fake, "dmx.1/1", packet_text("%u", level));
    }
    CHECK_NUMBER(packet_count_sent(fake), 4);
}

TEST(a_flooded_universe_holds_up_no_other)
{
    bop_fake *fake = desk();

    flood_universe_1(fake);
    bop_fake_set(fake, "dmx.2/1", "5");
    CHECK_TEXT(packet_part(bop_fake_sent(fake), AT_UNIVERSE, 2), "00 02");
}

TEST(levels_that_were_held_back_leave_before_a_stop)
{
    bop_fake *fake = desk();

    flood_universe_1(fake);
    bop_fake_close(fake);

    const char *last = packet_text("%s", bop_fake_sent(fake));

    CHECK_TEXT(packet_part(last, AT_OPTIONS, 1), "00");
    CHECK_TEXT(packet_part(last, AT_LEVELS, 1), "09");
}

TEST(sixty_four_universes_take_one_packet_each_at_one_instant)
{
    bop_fake *fake = desk();

    bop_fake_set(fake, "dmx", "full");
    CHECK_NUMBER(packet_count_sent(fake), 64);
}

TEST(a_fade_step_across_two_universes_starts_both_and_touches_no_other_channel)
{
    bop_fake *fake = desk();

    bop_fake_step(fake, "dmx.1/511-512,2/1,2/3", 0x80);

    const char *first = packet_text("%s", bop_fake_sent(fake));

    CHECK_TEXT(packet_part(first, AT_UNIVERSE, 2), "00 01");
    CHECK_TEXT(packet_part(first, AT_LEVELS + 509, 3), "00 80 80");
    CHECK_TEXT(packet_part(bop_fake_sent(fake), AT_LEVELS, 4), "80 00 80 00");
    CHECK_NUMBER(packet_count_sent(fake), 0);

    CHECK_TEXT(bop_fake_get(fake, "dmx.2/1"), "128 assumed");
    CHECK_TEXT(bop_fake_get(fake, "dmx.2/2"), "0 assumed");
    CHECK_CONTAINS(bop_fake_get(fake, "dmx.3/1"), "unknown");
}
