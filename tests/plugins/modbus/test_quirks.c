/* Cheap units that depart from the specification. The CRCs were worked out by a separate program.
 */
#include "plugins/rig/rig.h"

#include <string.h>

#define SERIAL "link = serial:/dev/ttyS0\n"

#define READ_16_COILS "01 01 00 00 00 10 3D C6"
#define COIL_1_ON "01 05 00 00 FF 00 8C 3A"
#define READ_ANALOG "01 04 00 00 00 01 31 CA"

static bop_fake *connect_unit(const char *settings, const char *request, const char *reply)
{
    bop_fake *fake = rig_new(&bop_entry, settings);

    bop_fake_connect(fake);
    bop_fake_advance(fake, 300);
    CHECK_EXCHANGE(fake, request, reply);
    CHECK_EXCHANGE(fake, request, reply);
    CHECK_TEXT(bop_fake_status(fake), "online");
    return fake;
}

static void answer_next_poll(bop_fake *fake, const char *request, const char *reply)
{
    bop_fake_advance(fake, 500);
    CHECK_EXCHANGE(fake, request, reply);
}

static bop_fake *switch_on_relay_1_of_16(void)
{
    bop_fake *fake = connect_unit(SERIAL "coils = 16", READ_16_COILS, "01 01 02 00 00 B9 FC");

    bop_fake_set(fake, "relay.1", "on");
    CHECK_EXCHANGE(fake, COIL_1_ON, COIL_1_ON);
    return fake;
}

TEST(reversed_coil_bytes_are_named_and_then_nothing_is_confirmed)
{
    bop_fake *fake = switch_on_relay_1_of_16();

    answer_next_poll(fake, READ_16_COILS, "01 01 02 00 01 78 3C");
    CHECK_TEXT(bop_fake_status(fake),
               "online: it sends its coil bytes in reverse order; set reversed_bytes = coils");

    answer_next_poll(fake, READ_16_COILS, "01 01 02 00 01 78 3C");
    CHECK_POINT(fake, "relay.1", "unknown");
    CHECK_POINT(fake, "relay.9", "unknown");
    CHECK_CONTAINS(bop_fake_status(fake), "reversed_bytes");
}

TEST(a_write_that_reads_back_in_its_own_place_lifts_the_suspicion)
{
    bop_fake *fake = switch_on_relay_1_of_16();

    answer_next_poll(fake, READ_16_COILS, "01 01 02 00 01 78 3C");
    bop_fake_set(fake, "relay.2", "on");
    CHECK_EXCHANGE(fake, "01 05 00 01 FF 00 DD FA", "01 05 00 01 FF 00 DD FA");
    answer_next_poll(fake, READ_16_COILS, "01 01 02 02 01 79 5C");
    CHECK_TEXT(bop_fake_status(fake), "online");
    CHECK_POINT(fake, "relay.9", "on confirmed");
}

TEST(a_relay_that_merely_drops_out_is_not_blamed_on_the_byte_order)
{
    bop_fake *fake = switch_on_relay_1_of_16();

    answer_next_poll(fake, READ_16_COILS, "01 01 02 00 02 38 3D");
    CHECK_TEXT(bop_fake_status(fake), "online");
    CHECK_POINT(fake, "relay.1", "off confirmed");
}

TEST(reversed_bytes_reads_the_last_byte_first_and_writes_one_byte_a_frame)
{
    bop_fake *fake = connect_unit(SERIAL "coils = 16\nreversed_bytes = coils", READ_16_COILS,
                                  "01 01 02 80 01 19 FC");

    CHECK_POINT(fake, "relay.1", "on confirmed");
    CHECK_POINT(fake, "relay.9", "off confirmed");
    CHECK_POINT(fake, "relay.16", "on confirmed");

    bop_fake_set(fake, "relay.1-10", "on");
    CHECK_EXCHANGE(fake, "01 0F 00 00 00 08 01 FF BE D5", "01 0F 00 00 00 08 54 0D");
    CHECK_SENT(fake, "01 0F 00 08 00 02 01 03 7F 57");
}

TEST(reversed_bytes_on_an_ordinary_unit_is_named_too)
{
    bop_fake *fake = rig_simulate(&bop_entry, "coils = 32\ninputs = 16\nreversed_bytes = both",
                                  "coils = 32\ninputs = 16\nreversed_bytes = inputs");

    bop_fake_disturb(fake, "input.2", 1);
    CHECK_OUTCOME(fake, bop_fake_set(fake, "relay.12", "on"), "confirmed");
    bop_fake_advance(fake, 1500);
    CHECK_CONTAINS(bop_fake_status(fake), "take coils out of reversed_bytes");
    CHECK_POINT(fake, "input.2", "on confirmed");
}

TEST(a_unit_that_answers_only_a_read_of_all_its_coils_stays_online)
{
    bop_fake *fake = rig_simulate(&bop_entry, "poll = 60", "whole_reads = yes");

    bop_fake_advance(fake, 30000);
    CHECK_TEXT(bop_fake_status(fake), "online");
    CHECK_OUTCOME(fake, bop_fake_set(fake, "relay.3", "on"), "confirmed");
}

TEST(a_unit_that_sends_more_coils_than_were_asked_for_names_the_setting)
{
    bop_fake *fake = rig_new(&bop_entry, SERIAL);

    bop_fake_connect(fake);
    CHECK_EXCHANGE(fake, "01 01 00 00 00 08 3D CC", "01 01 02 00 00 B9 FC");
    CHECK_TEXT(
        bop_fake_status(fake),
        "offline: it answers a read of coils 1-8 with 2 bytes; set `coils` to all that it has");
}

TEST(a_read_that_is_too_long_is_split_and_stays_so)
{
    bop_fake *fake = rig_simulate(&bop_entry, "holding = 1-80\nanalog_float = 1-40",
                                  "holding = 1-80\nanalog_float = 1-40\nmax_registers = 32");

    CHECK_TEXT(bop_fake_status(fake), "online");
    CHECK_POINT(fake, "holding.80", "0 confirmed");
    CHECK_POINT(fake, "analog-float.20", "0 confirmed");
    CHECK_TEXT(bop_fake_log(fake), "");

    bop_fake_trace(fake);
    bop_fake_advance(fake, 600);

    const char *trace = bop_fake_trace(fake);

    CHECK_CONTAINS(trace, "> read holding registers 33-64\n");
    CHECK_CONTAINS(trace, "> read input registers 33-40\n");
    CHECK(strstr(trace, "exception") == NULL);
    CHECK_REFUSED(fake, bop_fake_set(fake, "holding.1-40", "1"), "set max_registers");
}

TEST(max_registers_limits_reads_and_writes_from_the_start)
{
    static const char SETTINGS[] = "holding = 1-25\nmax_registers = 10";
    bop_fake *fake = rig_simulate(&bop_entry, SETTINGS, SETTINGS);

    CHECK_OUTCOME(fake, bop_fake_set(fake, "holding.1-25", "7"), "confirmed");
    CHECK_NUMBER(bop_fake_inspect(fake, "holding.25"), 7);
    CHECK(strstr(bop_fake_trace(fake), "exception") == NULL);
}

TEST(a_range_that_runs_past_the_last_register_shows_those_that_exist)
{
    bop_fake *fake = rig_simulate(&bop_entry, "holding = 1-20", "holding = 1-11");

    CHECK_POINT(fake, "holding.11", "0 confirmed");
    CHECK_POINT(fake, "holding.12", "unknown");
    CHECK_CONTAINS(bop_fake_status(fake),
                   "cannot read holding registers 12-20: illegal data address");
}

TEST(relay_registers_are_switched_by_function_6_and_read_by_3)
{
    bop_fake *fake = connect_unit(SERIAL "relay_registers = 2-4", "01 03 00 01 00 03 54 0B",
                                  "01 03 06 00 00 00 01 12 34 7D C2");

    CHECK_TEXT(bop_fake_points(fake), "relay.1-3");
    CHECK_POINT(fake, "relay.1", "off confirmed");
    CHECK_POINT(fake, "relay.2", "on confirmed");
    CHECK_POINT(fake, "relay.3", "unknown");

    const uint32_t command = bop_fake_set(fake, "relay.1-2", "on");

    CHECK_EXCHANGE(fake, "01 06 00 01 01 00 D9 9A", "01 06 00 01 01 00 D9 9A");
    CHECK_EXCHANGE(fake, "01 06 00 02 01 00 29 9A", "01 06 00 02 01 00 29 9A");
    CHECK_OUTCOME(fake, command, "confirmed");
    bop_fake_set(fake, "relay.1", "off");
    CHECK_SENT(fake, "01 06 00 01 02 00 D9 6A");
}

TEST(relay_registers_are_named_where_there_are_no_coils_and_share_no_register)
{
    CHECK_CONTAINS(bop_fake_status(rig_simulate(&bop_entry, "", "relay_registers = 2-9")),
                   "set relay_registers");
    CHECK_CONTAINS(bop_fake_rejection(rig_new(&bop_entry, "relay_registers = 2-9\ncoils = 8")),
                   "keep one");
    CHECK_CONTAINS(bop_fake_rejection(rig_new(&bop_entry, "relay_registers = 2-9\nholding = 9")),
                   "register 9 is in holding too");
}

TEST(a_busy_reply_leaves_a_reading_confirmed_and_is_asked_again)
{
    bop_fake *fake = connect_unit(SERIAL "analog = 1", READ_ANALOG, "01 04 02 00 3B F8 E3");

    answer_next_poll(fake, READ_ANALOG, "01 84 06 C3 02");
    CHECK_POINT(fake, "analog.1", "59 confirmed");

    bop_fake_advance(fake, 100);
    CHECK_EXCHANGE(fake, READ_ANALOG, "01 04 02 00 46 38 C2");
    CHECK_POINT(fake, "analog.1", "70 confirmed");
    CHECK_TEXT(bop_fake_log(fake), "");
}

TEST(a_unit_that_stays_busy_has_stale_points_after_three_seconds)
{
    bop_fake *fake = connect_unit(SERIAL "analog = 1", READ_ANALOG, "01 04 02 00 3B F8 E3");

    answer_next_poll(fake, READ_ANALOG, "01 84 06 C3 02");
    for (int i = 0; i < 30; i++) {
        CHECK_POINT(fake, "analog.1", "59 confirmed");
        bop_fake_advance(fake, 100);
        CHECK_EXCHANGE(fake, READ_ANALOG, "01 84 06 C3 02");
    }
    CHECK_POINT(fake, "analog.1", "59 stale");
    CHECK_CONTAINS(bop_fake_status(fake), "device busy");
}

TEST(a_write_waits_for_a_busy_unit_for_a_second_at_most)
{
    bop_fake *fake = rig_simulate(&bop_entry, "", "busy_every = 2");

    CHECK_OUTCOME(fake, bop_fake_set(fake, "relay.1,3,5", "on"), "confirmed");
    CHECK_NUMBER(bop_fake_inspect(fake, "relay.5"), 1);

    fake = rig_simulate(&bop_entry, "", "busy_every = 1");

    const uint32_t command = bop_fake_set(fake, "relay.1", "on");

    bop_fake_advance(fake, 1200);
    CHECK_CONTAINS(bop_fake_outcome(fake, command), "device busy (exception 6); try again later");
}

TEST(a_stray_byte_before_each_reply_costs_no_time)
{
    bop_fake *fake = connect_unit(SERIAL "coils = 16", READ_16_COILS,
                                  "00 "
                                  "01 01 02 00 00 B9 FC");
    const uint32_t command = bop_fake_set(fake, "relay.1", "on");

    CHECK_EXCHANGE(fake, COIL_1_ON, "FF " COIL_1_ON);
    CHECK_TEXT(bop_fake_outcome(fake, command), "confirmed");
}

TEST(no_read_is_made_whose_echo_would_pass_for_its_reply)
{
    bop_fake *fake = rig_new(&bop_entry, SERIAL "coils = 24\nfirst_coil = 769");

    bop_fake_connect(fake);
    CHECK_SENT(fake, "01 01 03 00 00 10 3D 82");
}

/* Plays a unit with coils, inputs and one register, that answers no other request. */
static void play_unit(bop_fake *fake, bool answers_inputs, unsigned duration_ms)
{
    for (unsigned waited_ms = 0; waited_ms < duration_ms; waited_ms += 10) {
        const char *request = bop_fake_sent(fake);

        if (strcmp(request, READ_16_COILS) == 0) {
            bop_fake_receive(fake, "01 01 02 00 00 B9 FC");
        } else if (strcmp(request, READ_ANALOG) == 0) {
            bop_fake_receive(fake,
                             answers_inputs ? "01 04 02 00 3B F8 E3" : "01 04 02 00 46 38 C2");
        } else if (strcmp(request, "01 02 00 00 00 08 79 CC") == 0 && answers_inputs) {
            bop_fake_receive(fake, "01 02 01 00 A1 88");
        }
        bop_fake_advance(fake, 10);
    }
}

static bop_fake *connect_played_unit(void)
{
    bop_fake *fake = rig_new(&bop_entry, SERIAL "coils = 16\ninputs = 8\nanalog = 1");

    bop_fake_connect(fake);
    play_unit(fake, true, 1000);
    CHECK_POINT(fake, "input.1", "off confirmed");
    return fake;
}

TEST(a_read_that_a_live_unit_ignores_goes_stale_and_blinds_no_other)
{
    bop_fake *fake = connect_played_unit();

    play_unit(fake, false, 10000);
    CHECK_POINT(fake, "input.1", "off stale");
    CHECK_POINT(fake, "analog.1", "70 confirmed");
    CHECK_TEXT(bop_fake_status(fake),
               "online: it does not answer a read of discrete inputs 1-8; check `inputs`");

    play_unit(fake, false, 120000);
    play_unit(fake, true, 40000);
    CHECK_POINT(fake, "input.1", "off confirmed");
    CHECK_TEXT(bop_fake_status(fake), "online");
}

TEST(a_unit_that_ignores_writes_to_a_range_names_the_setting)
{
    bop_fake *fake = connect_played_unit();

    bop_fake_set(fake, "relay.1-3", "on");
    play_unit(fake, true, 10000);
    CHECK_CONTAINS(bop_fake_status(fake), "try writes = single");
}

TEST(on_may_be_acknowledged_with_any_value_but_0)
{
    bop_fake *fake = connect_unit(SERIAL "coils = 16", READ_16_COILS, "01 01 02 00 00 B9 FC");
    const uint32_t command = bop_fake_set(fake, "relay.1", "on");

    CHECK_EXCHANGE(fake, COIL_1_ON, "01 05 00 00 01 00 CC 5A");
    CHECK_TEXT(bop_fake_outcome(fake, command), "confirmed");
}

TEST(a_tcp_device_that_always_answers_as_unit_255_names_the_setting)
{
    bop_fake *fake = rig_new(&bop_entry, "");

    bop_fake_connect(fake);
    CHECK_EXCHANGE(fake, "00 01 00 00 00 06 01 01 00 00 00 08", "00 01 00 00 00 04 FF 01 01 00");
    CHECK_TEXT(bop_fake_status(fake), "offline: it answers as unit 255; set unit = 255");
}

TEST(a_stray_byte_behind_the_last_reply_does_not_blame_a_dead_unit_on_the_baud_rate)
{
    bop_fake *fake = connect_unit(SERIAL "coils = 16", READ_16_COILS,
                                  "01 01 02 00 00 B9 FC"
                                  " FF");

    rig_await_state(fake, "offline");
    CHECK_CONTAINS(bop_fake_status(fake), "stopped answering");
}
