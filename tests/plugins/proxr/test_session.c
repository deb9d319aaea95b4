/* Settings, the greeting, modes, polling and E3C, with literal bytes. */
#include "boards.h"

#include <string.h>

#define ZEROS_10 " 00 00 00 00 00 00 00 00 00 00"
#define ZEROS_30 ZEROS_10 ZEROS_10 ZEROS_10

static bop_fake *surveyed_raw(const char *settings)
{
    bop_fake *fake = rig_new(&bop_entry, settings);

    bop_fake_connect(fake);
    CONVERSE(fake, "FE 21 > 55");
    board_survey_raw(fake);
    return fake;
}

static bop_fake *surveyed_api(const char *settings)
{
    bop_fake *fake = rig_new(&bop_entry, settings);

    bop_fake_connect(fake);
    CONVERSE(fake, "AA 02 FE 21 CB > AA 01 55 00");
    board_survey_api(fake);
    return fake;
}

TEST(settings_give_the_points)
{
    CHECK_TEXT(bop_fake_points(rig_new(&bop_entry, "")), "relay.1-8");
    CHECK_TEXT(bop_fake_points(rig_new(&bop_entry, "relays = 2040\ninputs = 16\nanalog = 8")),
               "relay.1-2040 input.1-16 analog.1-8");
    CHECK_POINT(rig_new(&bop_entry, ""), "relay.1", "unknown");
}

TEST(wrong_settings_name_the_range)
{
    CHECK_CONTAINS(bop_fake_rejection(rig_new(&bop_entry, "relays = 2041")), "2040");
    CHECK_CONTAINS(bop_fake_rejection(rig_new(&bop_entry, "relays = 8\nwatchdog = 9")),
                   "choose 1 to 8");
}

TEST(auto_uses_frames_when_a_frame_comes_back)
{
    for (uint32_t split = 0; split < 7; split++) {
        bop_fake *fake = rig_new(&bop_entry, "");

        bop_fake_split(fake, split);
        bop_fake_connect(fake);
        CONVERSE(fake, "FE 21 > 55; AA 02 FE 21 CB > AA 01 55 00");
        board_survey_api(fake);
        CONVERSE(fake, "AA 03 FE 7C 01 28 > AA 01 01 AC");
        CHECK_TEXT(bop_fake_status(fake), "online: run mode");
        CHECK_POINT(fake, "relay.1", "on confirmed");
        CHECK_POINT(fake, "relay.2", "off confirmed");
        CHECK_NUMBER(bop_fake_junk(fake), 0);
    }
}

TEST(auto_stays_raw_when_the_frame_gets_a_raw_reply)
{
    bop_fake *fake = rig_new(&bop_entry, "");

    bop_fake_connect(fake);
    CONVERSE(fake, "FE 21 > 55; AA 02 FE 21 CB > 55");
    bop_fake_advance(fake, 900);
    board_survey_raw(fake);
    CONVERSE(fake, "FE 7C 01 > AA");
    CHECK_NUMBER(bop_fake_junk(fake), 0);
    CHECK_POINT(fake, "relay.8", "on confirmed");
}

TEST(an_open_link_with_a_silent_board_is_not_online)
{
    bop_fake *fake = rig_new(&bop_entry, "");

    bop_fake_connect(fake);
    bop_fake_advance(fake, 10000);
    CHECK_CONTAINS(bop_fake_status(fake), "offline");
}

TEST(the_letters_of_a_banner_are_no_reply)
{
    bop_fake *fake = rig_new(&bop_entry, "framing = raw");

    bop_fake_connect(fake);
    CONVERSE(fake, "FE 21 > 57 69 46 69 20 55 56 0D 0A"); /* "WiFi UV" */
    CHECK_SILENT(fake);
    CHECK_NUMBER(bop_fake_junk(fake), 9);

    bop_fake_receive(fake, "0D 0A 55");
    CONVERSE(fake, "FE 21");
}

TEST(configuration_mode_is_shown_and_works)
{
    bop_fake *fake = board_raw();
    const uint32_t command = bop_fake_set(fake, "relay.1", "on");

    CONVERSE(fake, "FE 6C 01 > 56");
    CHECK_OUTCOME(fake, command, "confirmed");
    CHECK_TEXT(bop_fake_status(fake), "online: configuration mode");
}

TEST(lockdown_refuses_commands_and_reads_nothing)
{
    bop_fake *fake = board_raw();
    const uint32_t command = bop_fake_set(fake, "relay.1", "on");

    CONVERSE(fake, "FE 6C 01 > 57");
    CHECK_REFUSED(fake, command, "the board is in security lockdown");
    CHECK_REFUSED(fake, bop_fake_set(fake, "relay.2", "on"), "lockdown");
    CHECK_TEXT(bop_fake_status(fake), "online: lockdown mode");

    bop_fake_advance(fake, 1000);
    CONVERSE(fake, "FE 21 > 57");
    CHECK_SILENT(fake);
    CHECK_POINT(fake, "relay.1", "off stale");

    bop_fake_advance(fake, 1000);
    CONVERSE(fake, "FE 21 > 55; FE 7C 01 > 00; FE 7C 02 > 00");
    CHECK_POINT(fake, "relay.1", "off confirmed");
}

TEST(frames_read_32_banks_at_once_however_they_are_split)
{
    for (uint32_t split = 0; split < 35; split++) {
        bop_fake *fake = surveyed_api("framing = api\nrelays = 512");

        bop_fake_split(fake, split);
        CONVERSE(fake, "AA 03 FE 7C 00 27 > AA 20 01" ZEROS_30 " 80 4B;"
                       "AA 04 FE 7C 00 01 29 > AA 20 02" ZEROS_30 " AA 76");
        CHECK_POINT(fake, "relay.1", "on confirmed");
        CHECK_POINT(fake, "relay.256", "on confirmed");
        CHECK_POINT(fake, "relay.257", "off confirmed");
        CHECK_POINT(fake, "relay.258", "on confirmed");
        CHECK_POINT(fake, "relay.512", "on confirmed");
    }
}

TEST(a_short_block_leads_to_reading_bank_by_bank)
{
    bop_fake *fake = surveyed_api("framing = api\nrelays = 16");

    CONVERSE(fake, "AA 03 FE 7C 00 27 > AA 01 01 AC; AA 03 FE 7C 01 28 > AA 01 01 AC;"
                   "AA 03 FE 7C 02 29 > AA 01 02 AD");
    CHECK_POINT(fake, "relay.10", "on confirmed");

    bop_fake_advance(fake, 1000);
    CONVERSE(fake, "AA 02 FE 21 CB > AA 01 55 00; AA 03 FE 7C 01 28");
}

TEST(inputs_are_read_however_they_are_split)
{
    for (uint32_t split = 0; split < 16; split++) {
        bop_fake *fake = surveyed_raw("framing = raw\ninputs = 12\nanalog = 8");

        bop_fake_split(fake, split);
        CONVERSE(fake, "FE 7C 01 > 00; FE AF 00 01 > 01 F8;"
                       "FE A7 > 03 FF 02 00 00 01 00 00 00 00 00 00 00 00 FF FF");
        CHECK_POINT(fake, "input.1", "on confirmed");
        CHECK_POINT(fake, "input.11", "off confirmed");
        CHECK_POINT(fake, "input.12", "on confirmed");
        CHECK_POINT(fake, "analog.1", "1023 confirmed");
        CHECK_POINT(fake, "analog.2", "512 confirmed");
        CHECK_POINT(fake, "analog.3", "1 confirmed");
        CHECK_POINT(fake, "analog.8", "unknown");
    }
}

TEST(eight_bit_inputs_use_their_own_command)
{
    bop_fake *fake = surveyed_raw("framing = raw\ninputs = 8\nanalog = 2\nanalog_bits = 8");

    CONVERSE(fake, "FE 7C 01 > 00; FE AF 00 > 80; FE A6 > FF 80 00 00 00 00 00 00");
    CHECK_POINT(fake, "input.8", "on confirmed");
    CHECK_POINT(fake, "analog.2", "128 confirmed");
}

TEST(no_input_query_has_a_reply_as_long_as_an_event)
{
    bop_fake *fake = surveyed_raw("framing = raw\ninputs = 304");

    CONVERSE(fake, "FE 7C 01 > 00; FE AF 00 1F > 00 00" ZEROS_30 ";"
                   "FE AF 20 04 > 00 00 00 00 00; FE AF 25 > 80");
    CHECK_POINT(fake, "input.304", "on confirmed");
}

TEST(an_ignored_query_rests_and_leaves_the_board_online)
{
    bop_fake *fake = surveyed_raw("framing = raw\nanalog = 8");

    CONVERSE(fake, "FE 7C 01 > 00; FE A7");
    board_ignore_until(fake, "FE A7");
    board_ignore_until(fake, "FE 21");
    bop_fake_receive(fake, "55");
    board_ignore_until(fake, "FE 21");
    bop_fake_receive(fake, "55");
    CHECK_CONTAINS(bop_fake_status(fake), "online");
    CHECK_CONTAINS(bop_fake_log(fake), "set analog = 0");

    CONVERSE(fake, "FE 7C 01 > 00");
    CHECK_SILENT(fake);
}

TEST(a_query_that_was_never_answered_holds_a_write_up_only_briefly)
{
    static const char *const cases[][2] = {
        {"framing = raw\nanalog = 8", "FE A7"},
        {"framing = raw\ninputs = 8", "FE AF 00"},
    };

    for (uint32_t i = 0; i < BOP_COUNT(cases); i++) {
        bop_fake *fake = surveyed_raw(cases[i][0]);

        CONVERSE(fake, "FE 7C 01 > 00");
        bop_fake_advance(fake, 1250);
        CHECK_SENT(fake, cases[i][1]);
        CHECK_SENT(fake, cases[i][1]);
        CONVERSE(fake, "FE 21 > 55");
        bop_fake_advance(fake, 450);

        bop_fake_set(fake, "relay.1", "on");
        CHECK_SENT(fake, "FE 6C 01");
    }
}

TEST(inputs_that_miss_a_poll_are_stale_until_the_next)
{
    bop_fake *fake = surveyed_raw("framing = raw\ninputs = 8");

    CONVERSE(fake, "FE 7C 01 > 00; FE AF 00 > 01");
    bop_fake_advance(fake, 1000);
    CONVERSE(fake, "FE 21 > 55; FE 7C 01 > 00; FE AF 00");
    board_ignore_until(fake, "FE AF 00");
    board_ignore_until(fake, "FE 21");
    bop_fake_receive(fake, "55");
    board_ignore_until(fake, "FE 21");
    bop_fake_receive(fake, "55");
    CHECK_POINT(fake, "input.1", "on stale");

    CONVERSE(fake, "FE 7C 01 > 00; FE AF 00 > 00");
    CHECK_POINT(fake, "input.1", "off confirmed");
}

TEST(a_board_that_ignores_timer_queries_is_asked_only_on_connecting)
{
    bop_fake *fake = rig_new(&bop_entry, "framing = raw");

    bop_fake_connect(fake);
    CONVERSE(fake, "FE 21 > 55; FE 21 > 55; FE 24 > 01; FE 32 82 00");
    board_ignore_until(fake, "FE 32 82 00");
    board_ignore_until(fake, "FE 21");
    bop_fake_receive(fake, "55");
    board_ignore_until(fake, "FE 7C 01");
    bop_fake_receive(fake, "00");

    const uint32_t command = bop_fake_do(fake, "relay.1", "timer 10");
    CONVERSE(fake, "FE 32 32 00 00 0A 00 > 55");
    CHECK_OUTCOME(fake, command, "confirmed");
    CHECK_NUMBER(bop_fake_countdown(fake, "relay.1"), 10000);
}

TEST(an_event_before_a_framed_reply_is_not_the_reply)
{
    for (uint32_t split = 0; split < 13; split++) {
        bop_fake *fake = surveyed_api("framing = api\ninputs = 8");

        bop_fake_split(fake, split);
        CONVERSE(fake, "AA 03 FE 7C 01 28 > AA 06 AB 00 01 08 18 00 7C AA 01 01 AC");
        CHECK_POINT(fake, "input.4", "on confirmed");
        CHECK_POINT(fake, "input.5", "off confirmed");
        CHECK_POINT(fake, "relay.1", "on confirmed");
        CHECK_NUMBER(bop_fake_junk(fake), 0);
    }
}

TEST(an_event_beside_a_raw_reply_is_not_the_reply)
{
    static const char *const scripts[] = {"FE 7C 01 > AA 06 AB 00 01 08 18 00 7C 01",
                                          "FE 7C 01 > 01 AA 06 AB 00 01 08 18 00 7C"};

    for (uint32_t trial = 0; trial < 20; trial++) {
        bop_fake *fake = surveyed_raw("framing = raw\ninputs = 8");

        bop_fake_split(fake, trial / 2);
        CONVERSE(fake, scripts[trial % 2]);
        CHECK_POINT(fake, "input.4", "on confirmed");
        CHECK_POINT(fake, "relay.1", "on confirmed");
        CHECK_POINT(fake, "relay.2", "off confirmed");
    }
}

TEST(a_raw_bank_that_looks_like_the_start_of_an_event_counts_after_a_pause)
{
    bop_fake *fake = surveyed_raw("framing = raw");

    CONVERSE(fake, "FE 7C 01 > AA");
    bop_fake_advance(fake, 500);
    CHECK_POINT(fake, "relay.2", "on confirmed");
    CHECK_POINT(fake, "relay.3", "off confirmed");
}

TEST(raw_data_with_a_byte_too_many_is_read_again)
{
    bop_fake *fake = surveyed_raw("framing = raw");

    CONVERSE(fake, "FE 7C 01 > 55 02");
    CHECK_POINT(fake, "relay.1", "unknown");
    board_ignore_until(fake, "FE 7C 01");
    bop_fake_receive(fake, "02");
    CHECK_POINT(fake, "relay.1", "off confirmed");
}

TEST(junk_and_bad_sums_are_counted_and_skipped)
{
    bop_fake *fake = surveyed_api("framing = api");

    CONVERSE(fake, "AA 03 FE 7C 01 28 > 00 FF AA 01 FF 00 AA AA 01 02 AD");
    CHECK_POINT(fake, "relay.1", "off confirmed");
    CHECK_POINT(fake, "relay.2", "on confirmed");
    CHECK_NUMBER(bop_fake_junk(fake), 7);
}

TEST(a_board_found_in_manual_refresh_is_not_called_confirmed)
{
    bop_fake *fake = rig_new(&bop_entry, "framing = raw");

    bop_fake_connect(fake);
    CONVERSE(fake, "FE 21 > 55; FE 21 > 55; FE 24 > 00; FE 32 82 00");
    board_ignore_until(fake, "FE 32 82 00");
    board_ignore_until(fake, "FE 21");
    bop_fake_receive(fake, "55");
    board_ignore_until(fake, "FE 7C 01");
    bop_fake_receive(fake, "01");
    CHECK_POINT(fake, "relay.1", "on assumed");
    CHECK_TEXT(bop_fake_status(fake), "online: run mode, manual refresh, changes may be waiting");
}

TEST(a_board_with_an_e3c_number_is_selected_and_then_tested)
{
    bop_fake *answering = rig_new(&bop_entry, "framing = raw\ne3c = 7");
    bop_fake *silent = rig_new(&bop_entry, "framing = api\ne3c = 0");

    bop_fake_connect(answering);
    CONVERSE(answering, "FE FC 07 > 55; FE 21 > 55");

    bop_fake_connect(silent);
    CONVERSE(silent, "AA 03 FE FC 00 A7");
    board_ignore_until(silent, "AA 02 FE 21 CB");
}

/* Plays a raw board that never answers its selection, and whose first relay is on. */
static void play_silent_board(bop_fake *fake, unsigned milliseconds)
{
    static const char *const replies[][2] = {{"FE 21", "55"}, {"FE 24", "01"}, {"FE 7C 01", "01"}};

    for (unsigned passed = 0; passed < milliseconds; passed += 10) {
        const char *request = bop_fake_sent(fake);
        const char *reply = NULL;

        for (uint32_t i = 0; i < BOP_COUNT(replies); i++) {
            reply = strcmp(request, replies[i][0]) == 0 ? replies[i][1] : reply;
        }
        if (reply != NULL) {
            bop_fake_receive(fake, reply);
        }
        bop_fake_advance(fake, 10);
    }
}

/* A network module can deliver an old acknowledgement on connecting. */
TEST(one_stray_answer_to_the_selection_does_not_put_a_silent_board_out_of_reach)
{
    bop_fake *fake = rig_new(&bop_entry, "framing = raw\ne3c = 7");

    bop_fake_connect(fake);
    CONVERSE(fake, "FE FC 07 > 55");
    play_silent_board(fake, 10000);

    for (unsigned round = 0; round < 5; round++) {
        (void)bop_fake_trace(fake);
        play_silent_board(fake, 1500);
        CHECK_CONTAINS(bop_fake_trace(fake), "read bank 1");
    }
    CHECK_POINT(fake, "relay.1", "on confirmed");
}

TEST(a_board_that_answers_its_selection_is_sent_nothing_behind_an_unanswered_one)
{
    bop_fake *fake = rig_new(&bop_entry, "framing = raw\ne3c = 7");

    bop_fake_connect(fake);
    CONVERSE(fake, "FE FC 07 > 55; FE 21");
    bop_fake_lose_link(fake);

    bop_fake_connect(fake);
    CONVERSE(fake, "FE FC 07");
    board_ignore_until(fake, "FE FC 07");
}
