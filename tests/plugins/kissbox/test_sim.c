#include "cage.h"
#include "plugins/rig/sim_rig.h"

static struct sim_rig *rack(const char *settings)
{
    struct sim_rig *rig = sim_rig_new(&bop_entry, settings);

    CHECK_TEXT(sim_rig_connect(rig), "");
    return rig;
}

TEST(the_manuals_writes_are_obeyed_in_silence_and_read_back)
{
    struct sim_rig *rig = rack("");

    CHECK_TEXT(sim_rig_ask(rig, "A5 00 03 01"), "");
    CHECK_TEXT(sim_rig_ask(rig, "A2 00 03"), "A3 00 03 01");
    CHECK_TEXT(sim_rig_ask(rig, "A4 00 01 00 01 00 01 00 01 00"), "");
    CHECK_TEXT(sim_rig_ask(rig, "A0 00"), "A1 00 01 00 01 00 01 00 01 00");

    CHECK_TEXT(sim_rig_ask(rig, "A4 04 FF 7F 3F 19"), "");
    CHECK_TEXT(sim_rig_ask(rig, "00 3F 7F FF A5 04 06 00 A0 04"), "A1 04 FF 7F 3F 19 00 3F 00 FF");
    CHECK_NUMBER(sim_rig_inspect(rig, "level.5/2"), 127);
}

TEST(inputs_empty_slots_and_missing_channels_take_no_writes)
{
    struct sim_rig *rig = rack("slots=DI8DC, -, DO4PR");

    CHECK_TEXT(sim_rig_ask(rig, "A5 00 00 01 A0 00"), "A1 00" ZEROS);
    CHECK_TEXT(sim_rig_ask(rig, "A0 01 A0 09 A2 02 04 17"), "");
    CHECK_TEXT(sim_rig_ask(rig, "A4 02 01 01 01 01 01 01 01 01 A0 02"),
               "A1 02 01 01 01 01 00 00 00 00");
}

TEST(an_input_card_reports_changes_only_when_set_to)
{
    CHECK_TEXT(sim_rig_disturb(rack(""), "input.2/3", 1), "A3 01 02 01");
    CHECK_TEXT(sim_rig_disturb(rack("notify=no"), "input.2/3", 1), "");
}

TEST(stirring_moves_digital_and_analogue_inputs)
{
    CHECK_CONTAINS(sim_rig_stir(rack("slots=DI8DC"), 60), "A3 00");
    CHECK_CONTAINS(sim_rig_stir(rack("slots=AI8RA"), 60), "A3 00");
}

TEST(stirring_leaves_outputs_alone)
{
    struct sim_rig *rig = rack("slots=DO8SK, AO8DA");

    sim_rig_stir(rig, 60);
    CHECK_TEXT(sim_rig_ask(rig, "A0 00 A0 01"), "A1 00" ZEROS " A1 01" ZEROS);
}

TEST(the_plugin_drives_every_kind_of_card_on_both_links)
{
    static const char *const links[] = {CAGE_UDP, CAGE_TCP};

    for (uint32_t i = 0; i < BOP_COUNT(links); i++) {
        bop_fake *fake = rig_simulate(&bop_entry, links[i], "notify = no");

        bop_fake_disturb(fake, "relay.1/1", 1);
        bop_fake_disturb(fake, "analog.4/8", 200);
        CHECK_OUTCOME(fake, bop_fake_set(fake, "relay.1/2-3/4", "off"), "confirmed");
        CHECK_OUTCOME(fake, bop_fake_set(fake, "relay.3/4", "on"), "confirmed");
        CHECK_OUTCOME(fake, bop_fake_set(fake, "level", "50%"), "confirmed");

        CHECK_NUMBER(bop_fake_inspect(fake, "relay.1/1"), 1);
        CHECK_NUMBER(bop_fake_inspect(fake, "relay.3/4"), 1);
        CHECK_NUMBER(bop_fake_inspect(fake, "level.5/8"), 128);

        bop_fake_advance(fake, 500);
        CHECK_POINT(fake, "analog.4/8", "200 confirmed");
    }
}

TEST(an_output_that_times_out_by_itself_shows_at_the_next_poll)
{
    bop_fake *fake = rig_simulate(&bop_entry, CAGE_UDP, "output_timeout = 2");

    CHECK_OUTCOME(fake, bop_fake_set(fake, "relay.1/1", "on"), "confirmed");
    bop_fake_advance(fake, 1900);
    CHECK_POINT(fake, "relay.1/1", "on confirmed");
    bop_fake_advance(fake, 500);
    CHECK_POINT(fake, "relay.1/1", "off confirmed");
}
