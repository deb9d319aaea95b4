/* 32-bit values. The floats are IEEE 754: 230.1 is 4366199A, -1.5 is BFC00000. */
#include "plugins/rig/rig.h"
#include "plugins/rig/sim_rig.h"

/* Online with one pair, at holding registers 1 and 2. The next transaction is number 3. */
static bop_fake *connect_pair(const char *settings, const char *reply)
{
    bop_fake *fake = rig_new(&bop_entry, settings);

    bop_fake_connect(fake);
    CHECK_EXCHANGE(fake, "00 01 00 00 00 06 01 03 00 00 00 02",
                   "00 01 00 00 00 07 01 03 04 00 00 00 00");
    CHECK_EXCHANGE(fake, "00 02 00 00 00 06 01 03 00 00 00 02", reply);
    return fake;
}

#define HOLDS(bytes) "00 02 00 00 00 07 01 03 04 " bytes
#define WRITES(bytes) "00 03 00 00 00 0B 01 10 00 00 00 02 04 " bytes
#define WRITTEN "00 03 00 00 00 06 01 10 00 00 00 02"

TEST(each_type_is_read_and_written_in_either_word_order)
{
    static const struct {
        const char *settings;
        const char *point;
        const char *reply;
        const char *shown;
        const char *typed;
        const char *request;
    } CASES[] = {
        {"holding_uint32 = 1", "holding-uint32.1", HOLDS("FF FF FF FE"), "4294967294 confirmed",
         "305419896", WRITES("12 34 56 78")},
        {"holding_uint32 = 1\nword_order = low-first", "holding-uint32.1", HOLDS("00 01 00 02"),
         "131073 confirmed", "305419896", WRITES("56 78 12 34")},
        {"holding_int32 = 1-2", "holding-int32.1", HOLDS("FF FF FF FE"), "-2 confirmed",
         "-2147483648", WRITES("80 00 00 00")},
        {"holding_float = 1-2", "holding-float.1", HOLDS("43 66 19 9A"), "230.1 confirmed", "-1.5",
         WRITES("BF C0 00 00")},
        {"holding_float = 1-2\nword_order = low-first", "holding-float.1", HOLDS("00 00 BF C0"),
         "-1.5 confirmed", "230.1", WRITES("19 9A 43 66")},
    };

    for (size_t i = 0; i < BOP_COUNT(CASES); i++) {
        bop_fake *fake = connect_pair(CASES[i].settings, CASES[i].reply);

        CHECK_POINT(fake, CASES[i].point, CASES[i].shown);

        const uint32_t command = bop_fake_set(fake, CASES[i].point, CASES[i].typed);

        CHECK_EXCHANGE(fake, CASES[i].request, WRITTEN);
        CHECK_OUTCOME(fake, command, "confirmed");
        CHECK_CONTAINS(bop_fake_get(fake, CASES[i].point), CASES[i].typed);
    }
}

TEST(a_float_is_confirmed_with_the_digits_that_it_can_hold)
{
    bop_fake *fake = connect_pair("holding_float = 1", HOLDS("00 00 00 00"));

    bop_fake_set(fake, "holding-float.1", "16777217");
    CHECK_EXCHANGE(fake, WRITES("4B 80 00 00"), WRITTEN);
    CHECK_POINT(fake, "holding-float.1", "16777216 confirmed");
}

TEST(a_float_that_is_no_number_is_unknown_until_there_is_a_reading)
{
    bop_fake *fake = connect_pair("holding_float = 1", HOLDS("7F C0 00 00"));

    CHECK_POINT(fake, "holding-float.1", "unknown");
    CHECK_TEXT(bop_fake_note(fake, "holding-float.1"), "not a number");

    bop_fake_advance(fake, 500);
    CHECK_EXCHANGE(fake, "00 03 00 00 00 06 01 03 00 00 00 02",
                   "00 03 00 00 00 07 01 03 04 3F 80 00 00");
    CHECK_POINT(fake, "holding-float.1", "1 confirmed");
    CHECK_TEXT(bop_fake_note(fake, "holding-float.1"), "");
}

TEST(read_lists_pairs_that_are_not_points)
{
    bop_fake *fake = connect_pair("holding_int32 = 1", HOLDS("00 00 00 00"));
    const uint32_t command = bop_fake_do(fake, NULL, "read analog-float 7 3");

    CHECK_EXCHANGE(fake, "00 03 00 00 00 06 01 04 00 06 00 06",
                   "00 03 00 00 00 0F 01 04 0C 43 66 19 9A 7F 80 00 00 BF C0 00 00");
    CHECK_CONTAINS(bop_fake_results(fake, command), "number=7, value=230.1\nnumber=9");
    CHECK_CONTAINS(bop_fake_results(fake, command), "\nnumber=11, value=-1.5");
    CHECK_REFUSED(fake, bop_fake_do(fake, NULL, "read analog-float 1 63"), "62 pairs");
    CHECK_REFUSED(fake, bop_fake_do(fake, NULL, "read analog-float 65536"), "pass the last");
}

TEST(a_register_belongs_to_one_point)
{
    bop_fake *fake = rig_new(&bop_entry, "holding = 1\nanalog_float = 1-4, 7, 9-10");

    CHECK_TEXT(bop_fake_points(fake), "holding.1 analog-float.1-4");
    CHECK_TEXT(bop_fake_label(fake, "analog-float.3"), "Registers 7-8");

    CHECK_CONTAINS(bop_fake_rejection(rig_new(&bop_entry, "holding = 1, 4\nholding_float = 3")),
                   "register 4 is in holding too");
    CHECK_CONTAINS(bop_fake_rejection(rig_new(&bop_entry, "analog_int32 = 2\nanalog_float = 1")),
                   "register 2 is in analog_int32 too");
    CHECK_CONTAINS(bop_fake_rejection(rig_new(&bop_entry, "analog_uint32 = 65536")),
                   "cannot start at the last register");
}

TEST(a_full_frame_ends_between_two_pairs)
{
    static const char SETTINGS[] = "holding_int32 = 11-140\nword_order = low-first";
    bop_fake *fake = rig_simulate(&bop_entry, SETTINGS, SETTINGS);
    const char *trace = bop_fake_trace(fake);

    CHECK_CONTAINS(trace, "> read holding registers 11-134\n");
    CHECK_CONTAINS(trace, "> read holding registers 135-140\n");

    CHECK_OUTCOME(fake, bop_fake_set(fake, "holding-int32.1-64", "-70000"), "confirmed");
    trace = bop_fake_trace(fake);
    CHECK_CONTAINS(trace, "> write holding registers 11-132\n");
    CHECK_CONTAINS(trace, "> write holding registers 133-138\n");
    CHECK_NUMBER(bop_fake_inspect(fake, "holding-int32.64"), -70000);
    CHECK_NUMBER(bop_fake_inspect(fake, "holding-int32.65"), 0);
}

TEST(a_unit_with_single_writes_only_is_never_sent_half_a_value)
{
    bop_fake *fake = connect_pair("holding_float = 1\nwrites = single", HOLDS("00 00 00 00"));

    CHECK_REFUSED(fake, bop_fake_set(fake, "holding-float.1", "1"), "cannot be set");
    CHECK_SILENT(fake);
}

TEST(the_simulator_gives_whole_pairs_and_refuses_halves)
{
    struct sim_rig *rig = sim_rig_new(&bop_entry, "analog_float=1-4;word_order=low-first");

    sim_rig_connect(rig);
    sim_rig_disturb(rig, "analog-float.2", 230.1);
    CHECK_TEXT(sim_rig_ask(rig, "00 01 00 00 00 06 01 04 00 02 00 02"),
               "00 01 00 00 00 07 01 04 04 19 9A 43 66");
    CHECK_TEXT(sim_rig_ask(rig, "00 02 00 00 00 06 01 04 00 00 00 03"),
               "00 02 00 00 00 03 01 84 02");
    CHECK_TEXT(sim_rig_ask(rig, "00 03 00 00 00 06 01 04 00 01 00 03"),
               "00 03 00 00 00 03 01 84 02");

    sim_rig_stir(rig, 1);
    CHECK_NUMBER(sim_rig_inspect(rig, "analog-float.1"), 200);
}
