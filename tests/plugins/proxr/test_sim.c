/* The simulator alone, fed the manual's literal bytes. */
#include "plugins/rig/sim_rig.h"
#include "support/check.h"

#include <stdio.h>
#include <string.h>

#define ZEROS_10 " 00 00 00 00 00 00 00 00 00 00"
#define ZEROS_30 ZEROS_10 ZEROS_10 ZEROS_10
#define ASK(rig, request, reply) CHECK_TEXT(ask(rig, request), reply)
#define CHECK_BANK(rig, bank, pattern) CHECK_NUMBER(contacts(rig, bank), pattern)

static struct sim_rig *connected(const char *settings)
{
    struct sim_rig *rig = sim_rig_new(&bop_entry, settings);

    CHECK_TEXT(sim_rig_connect(rig), "");
    return rig;
}

/* Sends, then pauses to end a command with an optional byte. Gives all that the board said. */
static const char *ask(struct sim_rig *rig, const char *request)
{
    static char said[256];
    const size_t length = (size_t)snprintf(said, sizeof said, "%s", sim_rig_ask(rig, request));
    const char *later = sim_rig_advance(rig, 25);

    (void)snprintf(said + length, sizeof said - length, "%s%s", length > 0 && *later ? " " : "",
                   later);
    return said;
}

static unsigned contacts(struct sim_rig *rig, unsigned bank)
{
    unsigned pattern = 0;
    char point[32];

    for (unsigned place = 0; place < 8; place++) {
        (void)snprintf(point, sizeof point, "relay.%u", 8 * (bank - 1) + place + 1);
        pattern |= (unsigned)sim_rig_inspect(rig, point) << place;
    }
    return pattern;
}

TEST(the_vendors_frames_get_the_vendors_replies)
{
    struct sim_rig *rig = connected("");

    ASK(rig, "AA 02 FE 21 CB", "AA 01 55 00");
    ASK(rig, "AA 03 FE 7C 01 28", "AA 01 00 AB");
    ASK(rig, "AA 03 FE 8F 01 3B", "AA 01 00 AB");
    ASK(rig, "AA 04 FE 32 82 00 60", "AA 04 00 00 00 00 AE");
    ASK(rig, "AA 03 FE 6C 01 18", "AA 01 55 00");
    ASK(rig, "AA 04 FE 8C 55 02 8F", "AA 01 55 00");
    ASK(rig, "AA 04 FE 30 FF 00 DB", "AA 01 55 00");
    ASK(rig, "AA 04 FE 30 00 01 DD", "AA 01 55 00");
    ASK(rig, "AA 04 FE 7C 00 01 29", "AA 20 01" ZEROS_30 " 00 CB");
    CHECK_BANK(rig, 1, 0x01);
    CHECK_BANK(rig, 2, 0x55);
    CHECK_BANK(rig, 32, 0x80);
}

TEST(bad_frames_and_unknown_commands_are_ignored)
{
    struct sim_rig *rig = connected("");

    ASK(rig, "AA 03 FE 6C 01 19", "");
    ASK(rig, "AA 02 FE 6C 16", "");
    ASK(rig, "FE 32 90", "");
    ASK(rig, "FE 35", "");
    ASK(rig, "FE 8C 55", "");
    CHECK_TEXT(sim_rig_advance(rig, 1000), "");
    ASK(rig, "00 41 FE 21", "55");
    CHECK_BANK(rig, 1, 0);
}

TEST(old_firmware_finds_the_command_inside_a_frame)
{
    ASK(connected("framing=raw"), "AA 02 FE 21 CB", "55");
    ASK(connected("framing=api"), "FE 21", "");
}

TEST(a_command_that_follows_too_soon_is_taken_for_an_optional_byte)
{
    struct sim_rig *rig = connected("");

    ASK(rig, "FE 6C 01 FE 21", "55");
    CHECK_BANK(rig, 1, 0xFF);
}

TEST(selected_bank_commands_follow_the_selection)
{
    struct sim_rig *rig = connected("");

    ASK(rig, "FE 08", "55");
    ASK(rig, "FE 31 02", "55");
    ASK(rig, "FE 22", "02");
    ASK(rig, "FE 0A 01", "55");
    ASK(rig, "FE 18", "0C");
    ASK(rig, "FE 12", "01");
    ASK(rig, "FE 14", "00");
    ASK(rig, "FE 20 FE 18", "55 30");
    ASK(rig, "FE 1F FE 18", "55 CF");
    ASK(rig, "FE 02 01 FE 18", "55 C3");
    ASK(rig, "FE 28 55 FE 18", "55 55");
    ASK(rig, "FE 1E FE 18", "55 FF");
    ASK(rig, "FE 1D FE 18", "55 00");
    ASK(rig, "FE 31 00 FE 0F", "55 55");
    CHECK_BANK(rig, 1, 0x81);
    CHECK_BANK(rig, 255, 0x80);
}

TEST(bank_commands_use_their_bank_byte)
{
    struct sim_rig *rig = connected("");

    ASK(rig, "FE 6C 00 07", "55");
    CHECK_BANK(rig, 200, 0xFF);
    ASK(rig, "FE 6A 01 01", "55");
    ASK(rig, "FE 66 01", "55");
    ASK(rig, "FE 7C 01", "3B");
    ASK(rig, "FE 74 01 FE 76 01", "01 00");
    ASK(rig, "FE 84 01 FE 7C 01", "55 DC");
    ASK(rig, "FE 83 01 FE 7C 01", "55 23");
    ASK(rig, "FE 81 00 FE 82 02", "55 55");
    ASK(rig, "FE 2F 08", "55");
    ASK(rig, "FE 2C 09", "01");
    ASK(rig, "FE 7C 00", "00 FE" ZEROS_30);
}

TEST(a_lite_answers_a_block_with_one_bank)
{
    ASK(connected("model=lite"), "AA 03 FE 7C 00 27", "AA 01 00 AB");
}

TEST(modes_change_the_reply_and_lockdown_obeys_nothing)
{
    struct sim_rig *locked = connected("mode=lockdown");

    ASK(connected("mode=configuration"), "FE 21 FE 82 01", "56 56");
    ASK(locked, "FE 21 FE 82 01", "57 57");
    CHECK_BANK(locked, 1, 0);
}

TEST(without_automatic_refresh_only_memory_changes)
{
    struct sim_rig *rig = connected("");

    ASK(rig, "FE 1A FE 24 FE 82 01 FE 7C 01", "55 00 55 FF");
    CHECK_BANK(rig, 1, 0);
    ASK(rig, "FE 25 FE 81 01 FE 19 FE 24", "55 55 55 01");
    CHECK_BANK(rig, 1, 0xFF);
    ASK(rig, "FE 82 02", "55");
    CHECK_BANK(rig, 1, 0);
}

TEST(power_up_restores_what_was_stored_and_selects_bank_1)
{
    struct sim_rig *rig = connected("");

    ASK(rig, "FE 8C 05 00 FE 8E 02 FE 2A 03 FE 31 04", "55 55 55 55");
    ASK(rig, "FE 8F 02 FE 2B 03", "05 05");
    sim_rig_disturb(rig, "power.1", 0);
    ASK(rig, "FE 21", "");
    CHECK_BANK(rig, 2, 0);

    sim_rig_disturb(rig, "power.1", 1);
    CHECK_BANK(rig, 1, 0);
    CHECK_BANK(rig, 2, 0x05);
    ASK(rig, "FE 22", "01");
}

TEST(break_comes_before_make)
{
    struct sim_rig *rig = connected("");

    CHECK_TEXT(sim_rig_ask(rig, "FE 82 00 FE 2E 09 00"), "55");
    CHECK_BANK(rig, 2, 0);
    CHECK_TEXT(sim_rig_advance(rig, 100), "55");
    CHECK_BANK(rig, 1, 0);
    CHECK_BANK(rig, 2, 0x02);
}

TEST(duration_timers_run_down)
{
    struct sim_rig *rig = connected("");

    CHECK_TEXT(sim_rig_ask(rig, "FE 32 32 08 0A 0F 00 FE 32 33 00 00 0A 01"), "55 55");
    sim_rig_advance(rig, 9999);
    CHECK_BANK(rig, 1, 0x03);
    sim_rig_advance(rig, 1);
    CHECK_BANK(rig, 1, 0x01);
    ASK(rig, "FE 32 82 00", "08 0A 05 00");
}

TEST(a_pulse_timer_waits_and_then_pulses_between_its_markers)
{
    struct sim_rig *rig = connected("");

    CHECK_TEXT(sim_rig_ask(rig, "FE 32 86 FE 32 46 00 00 0F 00"), "55 55 5A");
    sim_rig_advance(rig, 14999);
    CHECK_BANK(rig, 1, 0);
    CHECK_TEXT(sim_rig_advance(rig, 1), "5B");
    CHECK_BANK(rig, 1, 0x01);
    sim_rig_advance(rig, 1000);
    CHECK_BANK(rig, 1, 0);
    CHECK_TEXT(sim_rig_ask(rig, "FE 32 87 FE 32 46 00 00 0F 00"), "55 55");
}

TEST(the_mask_starts_prepared_timers_and_halts_all_others)
{
    struct sim_rig *rig = connected("");

    CHECK_TEXT(sim_rig_ask(rig, "FE 32 32 00 00 0A 00 FE 32 5B 00 00 23 01"), "55 55");
    sim_rig_advance(rig, 2000);
    CHECK_BANK(rig, 1, 0x01);
    CHECK_TEXT(sim_rig_ask(rig, "FE 32 83 02 00"), "55");
    CHECK_BANK(rig, 1, 0x03);
    sim_rig_advance(rig, 35000);
    CHECK_BANK(rig, 1, 0x01);
    ASK(rig, "FE 32 82 00", "00 00 08 00");
}

TEST(calibration_sets_the_length_of_a_second)
{
    struct sim_rig *rig = connected("");

    ASK(rig, "FE 32 85", "D0 67");
    CHECK_TEXT(sim_rig_ask(rig, "FE 32 84 E8 33 FE 32 32 00 00 0A 00"), "55 55");
    sim_rig_advance(rig, 5000);
    CHECK_BANK(rig, 1, 0);
}

TEST(a_flasher_runs_at_its_rate_until_its_timer_ends)
{
    struct sim_rig *rig = connected("");

    CHECK_TEXT(sim_rig_ask(rig, "FE 2D 00 05 FE 2D 01 01 FE 32 32 00 00 01 08"), "55 55 55");
    CHECK_BANK(rig, 1, 0x01);
    sim_rig_advance(rig, 100);
    CHECK_BANK(rig, 1, 0);
    sim_rig_advance(rig, 100);
    CHECK_BANK(rig, 1, 0x01);
    sim_rig_advance(rig, 800);
    CHECK_BANK(rig, 1, 0);
    sim_rig_advance(rig, 100);
    CHECK_BANK(rig, 1, 0);
}

TEST(inputs_are_read_and_reported)
{
    struct sim_rig *rig = connected("events=yes;inputs=16");

    sim_rig_disturb(rig, "input.5", 1);
    sim_rig_disturb(rig, "input.4", 1);
    CHECK_TEXT(sim_rig_disturb(rig, "input.5", 0), "AA 06 AB 00 01 08 10 00 74");
    CHECK_TEXT(sim_rig_disturb(rig, "input.16", 1), "");
    sim_rig_disturb(rig, "analog.1", 5000);
    ASK(rig, "FE AF 01", "80");
    ASK(rig, "FE AF 00 01", "08 80");
    ASK(rig, "FE A6", "FF 00 00 00 00 00 00 00");
    ASK(rig, "FE A7", "03 FF 00 00 00 00" ZEROS_10);
}

TEST(stirring_moves_inputs_and_no_relay)
{
    struct sim_rig *rig = connected("");
    bool closed = false;

    for (unsigned second = 0; second < 60 && !closed; second++) {
        sim_rig_stir(rig, 1);
        closed = strcmp(ask(rig, "FE AF 00"), "00") != 0;
    }

    CHECK(closed);
    CHECK(sim_rig_inspect(rig, "analog.8") > 0);
    CHECK_BANK(rig, 1, 0);
}

TEST(all_boards_answer_until_one_is_selected)
{
    struct sim_rig *rig = connected("e3c=0,7;e3c_reply=no");

    ASK(rig, "FE 21", "55 55");
    ASK(rig, "FE FC 07 FE 82 01 FE 7C 01", "55 FF");
    ASK(rig, "FE FC 00 FE 7C 01", "00");
    ASK(rig, "FE FC 03 FE 21", "");
    ASK(connected("e3c=0,7"), "FE FC 07", "55");
}
