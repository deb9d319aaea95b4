#include "art.h"

enum {
    SAMPLING_MS = 1500
};

TEST(universe_0_is_the_default_and_is_silent_until_a_level_is_set)
{
    bop_fake *fake = packet_device(&bop_entry, LINK);

    CHECK_TEXT(bop_fake_points(fake), "dmx.0/1-512");
    bop_fake_advance(fake, 60000);
    CHECK_SILENT(fake);

    const uint32_t command = bop_fake_set(fake, "dmx.0/2", "50%");

    CHECK_TEXT(bop_fake_sent(fake), art_dmx("01 00 00 00", "00 80"));
    CHECK_TEXT(bop_fake_outcome(fake, command), "sent");
    CHECK_POINT(fake, "dmx.0/2", "128 assumed");
    CHECK_POINT(fake, "dmx.0/512", "0 assumed");
}

TEST(a_universe_is_the_port_address_with_its_low_byte_first)
{
    bop_fake *fake = packet_device(&bop_entry, LINK "universes = 1, 291, 32767");

    bop_fake_set(fake, "dmx.1/1,291/1,32767/1", "full");
    CHECK_TEXT(bop_fake_sent(fake), art_dmx("01 00 01 00", "FF"));
    CHECK_TEXT(bop_fake_sent(fake), art_dmx("01 00 23 01", "FF"));
    CHECK_TEXT(bop_fake_sent(fake), art_dmx("01 00 FF 7F", "FF"));
    CHECK_CONTAINS(bop_fake_rejection(rig_new(&bop_entry, LINK "universes = 32768")), "32767");
}

TEST(levels_are_kept_alive_and_the_sequence_skips_zero)
{
    bop_fake *fake = packet_device(&bop_entry, LINK);

    bop_fake_set(fake, "dmx.0/1", "7");
    bop_fake_advance(fake, 256 * 1000);

    for (unsigned sequence = 1; sequence <= 255; sequence++) {
        CHECK_TEXT(bop_fake_sent(fake), art_dmx(packet_text("%02X 00 00 00", sequence), "07"));
    }
    CHECK_TEXT(bop_fake_sent(fake), art_dmx("01 00 00 00", "07"));
}

TEST(releasing_and_stopping_only_fall_silent)
{
    bop_fake *fake = packet_device(&bop_entry, LINK "universes = 0-1");

    bop_fake_set(fake, "dmx.0/1,1/1", "7");
    CHECK_NUMBER(packet_count_sent(fake), 2);
    CHECK_OUTCOME(fake, bop_fake_do(fake, NULL, "release 0"), "sent");
    CHECK_POINT(fake, "dmx.0/1", "unknown");

    bop_fake_advance(fake, 50);
    CHECK_TEXT(bop_fake_sent(fake), art_dmx("02 00 01 00", "07"));
    bop_fake_close(fake);
    CHECK_SILENT(fake);
}

static bop_fake *listener(void)
{
    return packet_device(&bop_entry, LINK LISTEN "universes = 0, 291");
}

TEST(input_is_confirmed_as_far_as_the_packet_goes)
{
    bop_fake *fake = listener();

    bop_fake_receive(fake, ART_DMX "01 00 23 01 00 03 0A 14 1E");
    bop_fake_advance(fake, SAMPLING_MS);
    CHECK_POINT(fake, "dmxin.291/3", "30 confirmed");
    CHECK_POINT(fake, "dmxin.291/4", "unknown");
    CHECK_POINT(fake, "dmxin.0/1", "unknown");

    const uint32_t command = bop_fake_do(fake, NULL, "sources");

    CHECK_OUTCOME(fake, command, "confirmed");
    CHECK_TEXT(bop_fake_results(fake, command), "universe=291, address=127.0.0.1, channels=3");
}

TEST(a_late_packet_is_dropped_unless_the_sender_does_not_count)
{
    bop_fake *fake = listener();

    bop_fake_receive(fake, art_dmx("FF 00 00 00", "01"));
    bop_fake_receive(fake, art_dmx("01 00 00 00", "02"));
    bop_fake_receive(fake, art_dmx("FE 00 00 00", "03"));
    bop_fake_advance(fake, SAMPLING_MS);
    CHECK_POINT(fake, "dmxin.0/1", "2 confirmed");

    bop_fake_receive(fake, art_dmx("00 00 00 00", "04"));
    bop_fake_receive(fake, art_dmx("00 00 00 00", "05"));
    CHECK_POINT(fake, "dmxin.0/1", "5 confirmed");
}

TEST(two_sources_merge_a_third_is_ignored_and_each_is_held_for_ten_seconds)
{
    bop_fake *fake = listener();

    bop_fake_receive(fake, art_dmx("01 00 00 00", "C8 0A"));
    bop_fake_advance(fake, 4000);
    bop_fake_receive(fake, art_dmx("01 01 00 00", "0A 64"));
    bop_fake_receive(fake, art_dmx("01 02 00 00", "FF FF"));
    CHECK_CONTAINS(bop_fake_log(fake), "more than 2 sources");

    bop_fake_advance(fake, 5999);
    CHECK_POINT(fake, "dmxin.0/1", "200 confirmed");
    CHECK_POINT(fake, "dmxin.0/2", "100 confirmed");
    bop_fake_advance(fake, 4001);
    CHECK_POINT(fake, "dmxin.0/1", "200 stale");
}

TEST(a_lost_sender_leaves_the_merge_once_the_other_is_heard_again)
{
    bop_fake *fake = listener();

    bop_fake_receive(fake, art_dmx("00 00 00 00", "C8"));
    for (unsigned i = 0; i < 3; i++) {
        bop_fake_receive(fake, art_dmx("00 01 00 00", "0A"));
        bop_fake_advance(fake, 4000);
        CHECK_POINT(fake, "dmxin.0/1", "200 confirmed");
    }

    bop_fake_receive(fake, art_dmx("00 01 00 00", "0A"));
    CHECK_POINT(fake, "dmxin.0/1", "10 confirmed");
}

TEST(senders_that_are_first_heard_show_together_and_a_later_one_at_once)
{
    bop_fake *fake = listener();

    bop_fake_receive(fake, art_dmx("00 00 00 00", "00"));
    bop_fake_receive(fake, art_dmx("00 00 23 01", "00"));
    bop_fake_advance(fake, 1000);
    CHECK_POINT(fake, "dmxin.0/1", "unknown");

    bop_fake_receive(fake, art_dmx("00 01 00 00", "FF"));
    bop_fake_advance(fake, 500);
    CHECK_POINT(fake, "dmxin.0/1", "255 confirmed");

    bop_fake_receive(fake, art_dmx("00 01 23 01", "07"));
    CHECK_POINT(fake, "dmxin.291/1", "7 confirmed");
}

TEST(our_own_packets_other_universes_and_other_opcodes_are_no_input_and_no_junk)
{
    bop_fake *fake = listener();

    bop_fake_set(fake, "dmx.0/1", "9");
    bop_fake_receive(fake, art_dmx("01 00 00 00", "09"));
    bop_fake_receive(fake, art_dmx("01 00 01 00", "09"));
    bop_fake_receive(fake, ART_NET "00 52 00 0E 00 00");
    bop_fake_advance(fake, SAMPLING_MS);

    CHECK_POINT(fake, "dmxin.0/1", "unknown");
    CHECK_NUMBER(bop_fake_junk(fake), 0);
}

TEST(a_malformed_packet_is_junk)
{
    bop_fake *fake = listener();
    const char *packet = ART_DMX "01 00 00 00 00 02 0A 14";

    for (unsigned length = 1; length < 20; length++) {
        bop_fake_receive(fake, packet_part(packet, 0, length));
        CHECK_NUMBER(bop_fake_junk(fake), length * (length + 1) / 2.0);
    }

    bop_fake_receive(fake, packet_patched(packet, 0, "61"));
    bop_fake_receive(fake, packet_patched(packet, 11, "0D"));
    bop_fake_receive(fake, packet_patched(packet, 16, "00 00"));
    bop_fake_receive(fake, packet_padded(ART_DMX "01 00 00 00 02 02", 532));
    CHECK_NUMBER(bop_fake_junk(fake), 190 + 3 * 20 + 532);
    CHECK_POINT(fake, "dmxin.0/1", "unknown");
}
