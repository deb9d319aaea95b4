#include "e131.h"

#include <string.h>

static bop_fake *listener(void)
{
    return packet_device(&bop_entry, MULTICAST "universes = 1-2\nlisten = yes");
}

static void hear(bop_fake *fake, unsigned source, unsigned priority, unsigned sequence,
                 const char *two_levels)
{
    bop_fake_receive(fake, e131_short(source, priority, sequence, two_levels));
}

static void hear_priorities(bop_fake *fake, unsigned source, unsigned sequence, const char *two)
{
    bop_fake_receive(fake,
                     packet_patched(e131_short(source, 100, sequence, two), AT_START_CODE, "DD"));
}

static void hear_end(bop_fake *fake, unsigned source, unsigned sequence)
{
    bop_fake_receive(fake,
                     packet_patched(e131_short(source, 100, sequence, "FF FF"), AT_OPTIONS, "40"));
}

static void finish_sampling(bop_fake *fake)
{
    bop_fake_advance(fake, 1500);
}

TEST(a_whole_universe_is_confirmed)
{
    bop_fake *fake = listener();

    CHECK_TEXT(bop_fake_points(fake), "dmx.1/1-512,2/1-512 dmxin.1/1-512,2/1-512");
    bop_fake_receive(
        fake, packet_patched(e131_data("64 00 00 00 00 00 02", "0A"), AT_LEVELS + 511, "FF"));
    finish_sampling(fake);

    CHECK_POINT(fake, "dmxin.2/1", "10 confirmed");
    CHECK_POINT(fake, "dmxin.2/2", "0 confirmed");
    CHECK_POINT(fake, "dmxin.2/512", "255 confirmed");
    CHECK_POINT(fake, "dmxin.1/1", "unknown");
    CHECK_POINT(fake, "dmx.2/1", "unknown");
    CHECK_SILENT(fake);
}

TEST(channels_beyond_a_short_packet_are_unknown_even_when_it_is_padded)
{
    bop_fake *fake = listener();

    bop_fake_receive(fake, packet_padded(e131_short(1, 100, 0, "01 02"), 638));
    finish_sampling(fake);
    CHECK_POINT(fake, "dmxin.1/2", "2 confirmed");
    CHECK_POINT(fake, "dmxin.1/3", "unknown");
}

TEST(the_highest_priority_wins_and_equals_merge_by_highest_level)
{
    bop_fake *fake = listener();

    hear(fake, 1, 100, 0, "C8 0A");
    hear(fake, 2, 100, 0, "0A 64");
    hear(fake, 3, 99, 0, "FF FF");
    finish_sampling(fake);
    CHECK_POINT(fake, "dmxin.1/1", "200 confirmed");
    CHECK_POINT(fake, "dmxin.1/2", "100 confirmed");

    hear(fake, 2, 101, 1, "0A 64");
    CHECK_POINT(fake, "dmxin.1/1", "10 confirmed");
}

TEST(a_packet_up_to_19_behind_is_dropped_and_any_other_is_taken)
{
    static const struct {
        unsigned sequence;
        const char *point;
    } cases[] = {
        {5, "1 confirmed"}, {4, "1 confirmed"},   {242, "1 confirmed"},
        {6, "2 confirmed"}, {241, "2 confirmed"}, {130, "2 confirmed"},
    };

    for (size_t i = 0; i < BOP_COUNT(cases); i++) {
        bop_fake *fake = listener();

        hear(fake, 1, 100, 5, "01 00");
        hear(fake, 1, 100, cases[i].sequence, "02 00");
        finish_sampling(fake);
        CHECK_POINT(fake, "dmxin.1/1", cases[i].point);
    }
}

TEST(previews_other_start_codes_other_universes_and_discovery_change_nothing)
{
    bop_fake *fake = listener();
    const char *packet = e131_short(1, 100, 0, "01 02");

    bop_fake_receive(fake, packet_patched(packet, AT_OPTIONS, "80"));
    bop_fake_receive(fake, packet_patched(packet, AT_START_CODE, "17"));
    bop_fake_receive(fake, packet_patched(packet, AT_UNIVERSE, "01 01"));
    bop_fake_receive(fake, e131_discovery_of_1_and_300());
    finish_sampling(fake);

    CHECK_POINT(fake, "dmxin.1/1", "unknown");
    CHECK_NUMBER(bop_fake_junk(fake), 0);
}

TEST(a_source_is_lost_after_two_and_a_half_seconds_and_the_next_takes_over_once_heard)
{
    bop_fake *fake = listener();

    hear(fake, 1, 100, 0, "01 00");
    for (unsigned sequence = 0; sequence < 3; sequence++) {
        hear(fake, 2, 50, sequence, "02 00");
        CHECK_TEXT(bop_fake_log(fake), "");
        bop_fake_advance(fake, 900);
    }
    CHECK_TEXT(bop_fake_log(fake), "warning: universe 1: Desk is no longer heard");
    CHECK_POINT(fake, "dmxin.1/1", "1 confirmed");

    hear(fake, 2, 50, 3, "02 00");
    bop_fake_advance(fake, 2499);
    CHECK_POINT(fake, "dmxin.1/1", "2 confirmed");
    bop_fake_advance(fake, 1);
    CHECK_POINT(fake, "dmxin.1/1", "2 stale");
    CHECK_CONTAINS(bop_fake_status(fake), "online");

    hear(fake, 2, 50, 0, "02 00");
    finish_sampling(fake);
    CHECK_POINT(fake, "dmxin.1/1", "2 confirmed");
    bop_fake_advance(fake, 1000);
    CHECK_POINT(fake, "dmxin.1/1", "2 stale");
}

struct desk {
    unsigned phase_ms;
    const char *packets[13]; /* one for each second */
};

/* The main desk has priority 100 and level 0; the backup has 90 and 255. Each sends once a second,
 * at its own moment in that second, and nothing arrives during the outage. */
static void play_outage(const struct desk *main_desk, const struct desk *backup, unsigned outage_ms)
{
    bop_fake *fake = listener();

    for (unsigned now_ms = 0; now_ms < 8000 + outage_ms; now_ms += 100) {
        const bool is_out = now_ms >= 3500 && now_ms < 3500 + outage_ms;

        if (!is_out && now_ms % 1000 == backup->phase_ms) {
            bop_fake_receive(fake, backup->packets[now_ms / 1000]);
        }
        if (!is_out && now_ms % 1000 == main_desk->phase_ms) {
            bop_fake_receive(fake, main_desk->packets[now_ms / 1000]);
        }
        bop_fake_advance(fake, 100);

        if (strncmp(bop_fake_get(fake, "dmxin.1/1"), "255", 3) == 0) {
            FAIL("the backup shows at %u ms; main at %u, backup at %u, outage of %u", now_ms,
                 main_desk->phase_ms, backup->phase_ms, outage_ms);
        }
    }
    CHECK_POINT(fake, "dmxin.1/1", "0 confirmed");
}

TEST(a_backup_never_shows_when_both_desks_come_and_go_with_one_cable)
{
    struct desk main_desk;
    struct desk backup;

    for (unsigned second = 0; second < BOP_COUNT(backup.packets); second++) {
        main_desk.packets[second] = e131_short(1, 100, second, "00 00");
        backup.packets[second] = e131_short(2, 90, second, "FF 00");
    }

    for (unsigned outage_ms = 0; outage_ms <= 4200; outage_ms += 300) {
        for (unsigned phases = 0; phases < 16; phases++) {
            main_desk.phase_ms = phases / 4 * 300;
            backup.phase_ms = phases % 4 * 300;
            play_outage(&main_desk, &backup, outage_ms);
        }
    }
}

TEST(a_backup_never_shows_when_both_desks_end_their_streams)
{
    bop_fake *fake = listener();

    hear(fake, 1, 100, 0, "00 00");
    hear(fake, 2, 90, 0, "FF 00");
    finish_sampling(fake);

    hear_end(fake, 1, 1);
    CHECK_POINT(fake, "dmxin.1/1", "0 confirmed");
    hear_end(fake, 2, 1);
    CHECK_POINT(fake, "dmxin.1/1", "0 stale");
}

TEST(a_universe_is_sampled_for_one_and_a_half_seconds_from_its_first_packet)
{
    bop_fake *fake = listener();

    bop_fake_advance(fake, 60000);
    hear(fake, 1, 100, 0, "05 00");
    bop_fake_advance(fake, 1499);
    CHECK_POINT(fake, "dmxin.1/1", "unknown");
    bop_fake_advance(fake, 1);
    CHECK_POINT(fake, "dmxin.1/1", "5 confirmed");
}

TEST(each_channel_goes_to_its_highest_priority_and_to_nobody_at_0)
{
    bop_fake *fake = listener();

    hear(fake, 1, 100, 0, "0A 0A");
    hear(fake, 2, 150, 0, "FF 05");
    hear_priorities(fake, 2, 1, "00 65");
    finish_sampling(fake);
    CHECK_POINT(fake, "dmxin.1/1", "10 confirmed");
    CHECK_POINT(fake, "dmxin.1/2", "5 confirmed");

    hear_priorities(fake, 2, 2, "64 63");
    CHECK_POINT(fake, "dmxin.1/1", "255 confirmed");
    CHECK_POINT(fake, "dmxin.1/2", "10 confirmed");

    hear_priorities(fake, 1, 1, "01 00");
    hear_priorities(fake, 2, 3, "01 00");
    CHECK_POINT(fake, "dmxin.1/2", "unknown");
}

TEST(the_levels_of_a_source_that_joins_wait_for_its_priorities)
{
    bop_fake *fake = listener();

    for (unsigned second = 0; second < 8; second++) {
        hear(fake, 1, 100, second, "0A 0A");
        if (second >= 3) {
            hear(fake, 2, 150, second, "FF FF");
        }
        if (second >= 4) {
            hear_priorities(fake, 2, second, "00 96");
        }
        bop_fake_advance(fake, 1000);
        CHECK_POINT(fake, "dmxin.1/1", second == 0 ? "unknown" : "10 confirmed");
    }
    CHECK_POINT(fake, "dmxin.1/2", "255 confirmed");
}

TEST(priorities_expire_when_only_levels_go_on_but_not_with_the_cable)
{
    bop_fake *fake = listener();

    hear_priorities(fake, 1, 0, "00 64");
    for (unsigned second = 0; second < 3; second++) {
        hear(fake, 1, 100, second + 1, "FF FF");
        bop_fake_advance(fake, 1000);
        CHECK_POINT(fake, "dmxin.1/1", "unknown");
    }
    hear(fake, 1, 100, 4, "FF FF");
    CHECK_POINT(fake, "dmxin.1/1", "255 confirmed");

    hear_priorities(fake, 1, 5, "00 64");
    bop_fake_advance(fake, 900);
    hear(fake, 1, 100, 6, "FF FF");
    bop_fake_advance(fake, 2000);
    hear(fake, 1, 100, 8, "FF FF");
    CHECK_POINT(fake, "dmxin.1/1", "unknown");
}

TEST(a_terminated_stream_goes_stale_at_once_and_its_last_levels_are_ignored)
{
    bop_fake *fake = listener();

    hear(fake, 1, 100, 0, "07 00");
    finish_sampling(fake);
    for (unsigned sequence = 1; sequence <= 3; sequence++) {
        hear_end(fake, 1, sequence);
        CHECK_POINT(fake, "dmxin.1/1", "7 stale");
    }
    CHECK_TEXT(bop_fake_log(fake), "info: universe 1: Desk has ended its stream");
}

TEST(a_seventh_source_counts_only_when_it_outranks_another)
{
    bop_fake *fake = listener();

    for (unsigned source = 1; source <= 6; source++) {
        hear(fake, source, 100, 0, "01 00");
    }

    hear(fake, 7, 100, 0, "FF 00");
    finish_sampling(fake);
    CHECK_POINT(fake, "dmxin.1/1", "1 confirmed");
    CHECK_CONTAINS(bop_fake_log(fake), "more than 6 sources");

    hear(fake, 7, 101, 1, "FF 00");
    finish_sampling(fake);
    CHECK_POINT(fake, "dmxin.1/1", "255 confirmed");
}

TEST(our_own_packets_are_no_input)
{
    bop_fake *fake = listener();

    bop_fake_set(fake, "dmx.1/1", "9");
    bop_fake_receive(fake, packet_text("%s", bop_fake_sent(fake)));
    finish_sampling(fake);
    CHECK_POINT(fake, "dmxin.1/1", "unknown");
}

TEST(a_packet_that_is_cut_short_anywhere_is_junk)
{
    bop_fake *fake = listener();
    const char *packet = e131_short(1, 100, 0, "01 02");

    for (unsigned length = 1; length < 128; length++) {
        const uint64_t before = bop_fake_junk(fake);

        bop_fake_receive(fake, packet_part(packet, 0, length));
        CHECK_NUMBER(bop_fake_junk(fake) - before, length);
    }
    CHECK_POINT(fake, "dmxin.1/1", "unknown");
}

TEST(a_packet_with_a_wrong_field_is_junk)
{
    static const struct {
        unsigned offset;
        const char *bytes;
    } faults[] = {
        {1, "11"},   {4, "42"},   {16, "70 01"}, {38, "7F FF"},  {43, "01"},     {108, "C9"},
        {117, "01"}, {118, "A2"}, {122, "02"},   {123, "00 00"}, {123, "00 04"}, {123, "02 02"},
    };

    for (size_t i = 0; i < BOP_COUNT(faults); i++) {
        bop_fake *fake = listener();

        bop_fake_receive(fake, packet_patched(e131_short(1, 100, 0, "01 02"), faults[i].offset,
                                              faults[i].bytes));
        CHECK_NUMBER(bop_fake_junk(fake), 128);
    }
}

TEST(sources_lists_who_is_heard_with_no_control_character)
{
    bop_fake *fake = listener();

    bop_fake_receive(fake, packet_patched(e131_short(1, 120, 0, "01 02"), 45, "1B"));

    const uint32_t command = bop_fake_do(fake, NULL, "sources");

    CHECK_OUTCOME(fake, command, "confirmed");
    CHECK_TEXT(bop_fake_results(fake, command),
               "universe=1, address=127.0.0.1, channels=2, priority=120, name=D sk");
}

TEST(without_listen_there_is_no_input)
{
    bop_fake *fake = packet_device(&bop_entry, UNICAST);

    hear(fake, 1, 100, 0, "01 02");
    CHECK_TEXT(bop_fake_points(fake), "dmx.1/1-512");
    CHECK_REFUSED(fake, bop_fake_do(fake, NULL, "sources"), "listen = yes");
}

TEST(a_source_above_our_priority_shows_until_it_ends)
{
    bop_fake *fake =
        packet_device(&bop_entry, MULTICAST "universes = 1-2\nlisten = yes\nshow_outranked = yes");

    hear(fake, 1, 100, 0, "C8 0A");
    finish_sampling(fake);
    CHECK_POINT(fake, "outranked.1/1", "off confirmed");
    hear(fake, 1, 101, 1, "C8 0A");
    CHECK_POINT(fake, "outranked.1/1", "on confirmed");
    CHECK_TEXT(bop_fake_log(fake), "warning: universe 1: Desk outranks our priority of 100");
    CHECK_POINT(fake, "outranked.2/1", "off confirmed");
    hear_end(fake, 1, 2);
    CHECK_POINT(fake, "outranked.1/1", "off confirmed");
}
