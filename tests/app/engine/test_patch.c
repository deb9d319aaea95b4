/* The patch: from lines of the grammar to the bytes at the device. See docs/patch.md. */
#include "app/engine/plant.h"
#include "harness/sandbox.h"

#include "language/complete.h"
#include "language/words.h"
#include "profile/import.h"

#include <string.h>

#define SITE FIXTURE_DEVICE("rack") "[points rack.dmx]\nintensity = yes\n"
#define HEAD PROFILES "head.json"

static const char *run(struct fixture *fixture, const char *line)
{
    const struct fixture_ending *ending = fixture_run(fixture, line);

    if (ending->count != 1 || ending->verdict.status != ERROR_NONE) {
        FAIL("\"%s\" ended %u times: %s", line, ending->count, ending->verdict.message);
    }
    return text_or_empty(ending->verdict.message);
}

static const char *refusal(struct fixture *fixture, const char *line)
{
    const struct fixture_ending *ending = fixture_run(fixture, line);

    CHECK(ending->verdict.status != ERROR_NONE);
    return ending->verdict.message;
}

static const char *bytes(const struct fixture *fixture, unsigned first, unsigned count)
{
    struct buffer text = {0};

    for (unsigned i = 0; i < count; i++) {
        buffer_separate(&text, " ");
        buffer_print(&text, "%.0f", fixture_held(fixture, sandbox_text("rack.dmx.%u", first + i)));
    }
    return sandbox_keep(buffer_release(&text));
}

/* The rig of the manual: pars 1 to 8 from slot 101, heads 9 and 10 from 201, and 24 dimmers. */
static struct fixture *start_rig(const char *more_site)
{
    struct fixture *fixture = fixture_start(sandbox_text(SITE "%s", more_site));
    struct buffer word = {0};
    struct buffer line = {0};

    fixture_set_obedient(fixture, true);
    CHECK(import_encode(&word, HEAD, NULL));
    buffer_append_text(&line, "fixture import --as spot");
    words_append(&line, word.data);
    run(fixture, line.data);
    buffer_free(&line);
    run(fixture, "patch 1 thru 8 rgbw --at rack.dmx.101");
    run(fixture, "patch 9 thru 10 spot --mode 8 --at rack.dmx.201");
    run(fixture, "patch 21 thru 44 dimmer --at rack.dmx.1");
    buffer_free(&word);
    return fixture;
}

TEST(patching_sends_nothing_and_full_then_gives_light)
{
    struct fixture *fixture = start_rig("");

    run(fixture, "master 50%");
    run(fixture, "master full");
    CHECK_NUMBER(fixture_sent(fixture, "rack.dmx.201") > 0, false);

    run(fixture, "1 thru 8 @ full");
    run(fixture, "chan 9 + 21 thru 99 @ 50");
    CHECK_TEXT(bytes(fixture, 129, 5), "255 255 255 255 0");
    CHECK_TEXT(bytes(fixture, 201, 9), "128 64 128 30 0 0 0 0 0");
    CHECK_TEXT(bytes(fixture, 24, 2), "128 0");
    CHECK_NUMBER(point_state(fixture_point(fixture, "chan.pan.9")), POINT_CONFIRMED);
    CHECK_NUMBER(fixture_point(fixture, "chan.intensity.9")->value, 128);
}

TEST(colours_are_mixed_and_the_master_acts_once_on_intensity_alone)
{
    struct fixture *fixture = start_rig("");

    run(fixture, "chan 1 + 9 @ full colour #ff8000");
    CHECK_TEXT(bytes(fixture, 101, 4), "255 128 0 0");
    run(fixture, "master 50%");
    CHECK_TEXT(bytes(fixture, 101, 4), "128 64 0 0");
    CHECK_TEXT(bytes(fixture, 201, 6), "128 64 128 30 0 178");
    run(fixture, "blackout on");
    run(fixture, "chan 1 color blue");
    CHECK_TEXT(bytes(fixture, 101, 4), "0 0 0 0");
    run(fixture, "blackout off");
    run(fixture, "master full --fade 1");
    fixture_advance(fixture, 500);
    CHECK_TEXT(bytes(fixture, 101, 4), "0 0 192 0");
    fixture_advance(fixture, 600);
    CHECK_TEXT(bytes(fixture, 101, 4), "0 0 255 0");
    run(fixture, "chan 1 colour 3200K");
    CHECK(fixture_held(fixture, "rack.dmx.101") > fixture_held(fixture, "rack.dmx.103"));
    run(fixture, "undo");
    CHECK_TEXT(bytes(fixture, 101, 4), "0 0 255 0");
}

TEST(a_head_takes_percent_degrees_steps_wheels_and_home)
{
    struct fixture *fixture = start_rig("");

    run(fixture, "chan 9 pan 25% tilt 270deg gobo 2");
    CHECK_TEXT(bytes(fixture, 201, 8), "64 255 0 30 16 0 0 255");
    run(fixture, "chan 9 pan +1deg gobo stars wheel \"deep red\"");
    CHECK_TEXT(bytes(fixture, 201, 8), "64 255 0 30 138 178 121 255");
    CHECK_CONTAINS(plant_rows(fixture, "chan 9"), "'degrees':136");
    run(fixture, "chan 9 home");
    CHECK_TEXT(bytes(fixture, 201, 8), "128 64 0 30 0 0 0 0");

    CHECK_CONTAINS(refusal(fixture, "chan 9 pan 600deg"), "takes 0 to 540deg");
    CHECK_CONTAINS(refusal(fixture, "chan 9 gobo 4"), "it has Open, Dots, Stars");
    CHECK_CONTAINS(refusal(fixture, "chan 21 pan 5"), "none of those channels");
    CHECK_CONTAINS(refusal(fixture, "chan 11 @ 5"), "channel 11 is not patched");
}

TEST(a_fine_fade_never_runs_backwards_while_wheels_and_resets_snap)
{
    struct fixture *fixture = start_rig("");
    double last = 0;
    unsigned rises = 0;

    run(fixture, "chan 9 pan 0");
    run(fixture, "chan 9 pan 3% gobo 3 shutter strobe time 2");
    for (int i = 0; i < 100; i++) {
        const double pan =
            256 * fixture_held(fixture, "rack.dmx.201") + fixture_held(fixture, "rack.dmx.207");

        CHECK(pan >= last);
        CHECK_TEXT(bytes(fixture, 204, 2), "227 138");
        rises += pan > last;
        last = pan;
        fixture_advance(fixture, 23);
    }
    CHECK_NUMBER(last, 1966);
    CHECK(rises > 80);
}

TEST(an_overlap_or_a_fixture_past_the_end_changes_nothing)
{
    struct fixture *fixture = start_rig("");
    const char *show = fixture_read(fixture, "show.ini");

    CHECK_CONTAINS(refusal(fixture, "patch 50 rgb --at rack.dmx.99"),
                   "channel 50 at rack.dmx.99-101 would overlap channel 1 at rack.dmx.101-104");
    CHECK_CONTAINS(refusal(fixture, "patch 50 thru 51 rgb --at rack.dmx.1496"),
                   "channel 51 needs 3 slots from rack.dmx.1499, but they end at rack.dmx.1500");
    CHECK_CONTAINS(refusal(fixture, "patch 50 spot --at rack.dmx.300"), "\"Fine\" (8)");
    CHECK_CONTAINS(refusal(fixture, "patch 50 rgb --at rack.relay.1"), "cannot be at");
    CHECK_CONTAINS(refusal(fixture, "fixture import /etc/passwd"), "opens no file");
    CHECK_TEXT(fixture_read(fixture, "show.ini"), show);
    CHECK_CONTAINS(plant_rows(fixture, "patch"), "'address':'rack.dmx.209'");
}

TEST(guards_on_the_addresses_hold)
{
    struct fixture *fixture = start_rig("[points rack.dmx.2]\nconfirm = yes\n"
                                        "[interlock pair]\npoints = rack.relay.1-2\n");

    run(fixture, "lock rack.dmx.102 rewiring");
    CHECK_CONTAINS(refusal(fixture, "chan 1 @ full"), "rack.dmx.102 is locked: rewiring");
    CHECK_CONTAINS(refusal(fixture, "chan 22 @ full"), "asks for confirmation");
    run(fixture, "lock rack.dmx.204 no resets");
    run(fixture, "park rack.dmx.105 10");
    run(fixture, "chan 2 + 9 @ full");
    CHECK_TEXT(bytes(fixture, 101, 6), "0 0 0 0 10 255");
    CHECK_TEXT(bytes(fixture, 203, 2), "255 0");
    run(fixture, "unpark");
    CHECK_TEXT(bytes(fixture, 105, 1), "255");

    run(fixture, "patch 51 thru 52 dimmer --at rack.relay.1");
    CHECK_CONTAINS(refusal(fixture, "chan 51 + 52 @ full"), "would be switched on too");
    run(fixture, "chan 51 @ 10 time 5");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.1"), 1);
    CHECK_CONTAINS(refusal(fixture, "chan 52 @ full"), "is on");
}

TEST(a_channel_shows_no_more_than_its_addresses_know)
{
    struct fixture *fixture = start_rig("");

    fixture_set_obedient(fixture, false);

    const struct fixture_ending *ending = fixture_run(fixture, "chan 21 @ full");

    CHECK_NUMBER(point_state(fixture_point(fixture, "chan.intensity.21")), POINT_PENDING);
    fixture_finish_all(fixture, MESSAGE_REFUSED);
    CHECK_NUMBER(ending->verdict.status, ERROR_FAILED);
    CHECK_NUMBER(point_state(fixture_point(fixture, "chan.intensity.21")), POINT_STALE);

    fixture_set_obedient(fixture, true);
    run(fixture, "chan 21 @ full");
    CHECK_NUMBER(point_state(fixture_point(fixture, "chan.intensity.21")), POINT_CONFIRMED);
    fixture_unplug(fixture, "rack");
    CHECK_NUMBER(point_state(fixture_point(fixture, "chan.intensity.21")), POINT_STALE);
    CHECK_CONTAINS(refusal(fixture, "chan 21 @ 0"), "offline");
}

TEST(a_bare_cue_holds_whole_fixtures_and_follows_them_to_new_addresses)
{
    struct fixture *fixture = start_rig("");

    run(fixture, "set rack.dmx.400 99");
    run(fixture, "chan 9 @ full pan 25%");
    run(fixture, "cue save 1 --up 1 --down 9");

    const char *cue = strstr(fixture_read(fixture, "show.ini"), "[cue");

    CHECK_CONTAINS(cue, "chan.red.1-8 = 255\n");
    CHECK_CONTAINS(cue, "chan.pan.9 = 63.751\n");
    CHECK(strstr(cue, "rack") == NULL);

    run(fixture, "patch 9 --at rack.dmx.301");
    CHECK_TEXT(strstr(fixture_read(fixture, "show.ini"), "[cue"), cue);
    run(fixture, "go");
    fixture_advance(fixture, 1100);
    CHECK_TEXT(bytes(fixture, 301, 8), "64 64 255 30 0 0 0 0");
}

TEST(a_cue_leaves_alone_the_whole_fixture_that_another_list_has_up)
{
    struct fixture *fixture = start_rig("");

    run(fixture, "chan 2 @ full colour blue");
    run(fixture, "cue save 1 --fade 0");
    run(fixture, "chan 1 @ 50 colour red");
    run(fixture, "chan 2 @ 0");
    run(fixture, "cue save house/1 --fade 0");
    run(fixture, "chan 1 colour green");
    run(fixture, "cue save tint/1 chan.red.1 chan.green.1 --fade 0");
    run(fixture, "go house");
    fixture_kill(fixture);
    fixture_restart(fixture);
    run(fixture, "go main");
    CHECK_TEXT(bytes(fixture, 101, 8), "128 0 0 0 0 0 255 0");
    run(fixture, "go tint");
    CHECK_TEXT(bytes(fixture, 101, 8), "0 128 0 0 0 0 255 0");
}

TEST(why_names_the_attribute_behind_an_address)
{
    struct fixture *fixture = start_rig("");

    run(fixture, "chan 9 pan 25%");
    CHECK_CONTAINS(plant_rows(fixture, "why rack.dmx.207"), "through chan.pan.9");
}

static const char *last_change(struct fixture *fixture, const char *point)
{
    const json_t *answer =
        json_array_get(fixture_run(fixture, sandbox_text("why %s", point))->rows, 0);

    return json_string_value(
        json_object_get(json_array_get(json_object_get(answer, "changes"), 0), "text"));
}

TEST(a_change_has_the_same_cause_on_a_channel_and_on_its_address)
{
    struct fixture *fixture = start_rig("");

    run(fixture, "chan 21 @ full");
    CHECK_CONTAINS(last_change(fixture, "rack.dmx.1"), "chan 21 @ full");
    run(fixture, "master 50%");
    CHECK_CONTAINS(last_change(fixture, "chan.intensity.21"), "master 50%");
    run(fixture, "set rack.dmx.1,101 100");
    CHECK_CONTAINS(last_change(fixture, "chan.intensity.21"), "set rack.dmx.1,101 100");
    CHECK_CONTAINS(last_change(fixture, "chan.intensity.1"), "set rack.dmx.1,101 100");
    fixture_value(fixture, "rack.dmx.1", 7);
    CHECK(strstr(last_change(fixture, "chan.intensity.21"), "alice") == NULL);
}

TEST(cues_follow_a_palette_through_a_restart)
{
    struct fixture *fixture = start_rig("");

    run(fixture, "chan 1 thru 2 @ full colour red");
    run(fixture, "palette save wash colour 1 thru 2");
    run(fixture, "chan 9 pan 25% tilt 0");
    run(fixture, "palette save centre position 9");
    run(fixture, "chan 2 colour green");
    fixture_kill(fixture);
    fixture_restart(fixture);
    run(fixture, "cue save 1 --fade 0");
    CHECK_CONTAINS(fixture_read(fixture, "show.ini"), "chan.pan.9 = palette centre\n");

    run(fixture, "chan 1 thru 2 colour blue");
    run(fixture, "palette save wash colour");
    run(fixture, "chan 1 + 2 + 9 home");
    run(fixture, "go");
    CHECK_TEXT(bytes(fixture, 101, 8), "0 0 255 0 0 255 0 0");
    CHECK_TEXT(bytes(fixture, 201, 2), "64 0");
    run(fixture, "chan 2 palette wash");
    CHECK_TEXT(bytes(fixture, 105, 4), "0 0 255 0");
    CHECK_CONTAINS(refusal(fixture, "palette delete wash"), "still refer");
    CHECK_CONTAINS(plant_rows(fixture, "palette list"), "'kind':'position'");
}

TEST(levels_outlast_a_crash_and_a_reload_behind_a_master)
{
    struct fixture *fixture = start_rig("");

    run(fixture, "master 50%");
    run(fixture, "chan 1 @ full colour red");
    fixture_kill(fixture);
    fixture_restart(fixture);
    fixture_reload(fixture, SITE "[rule r]\nwhen = rack.input.1 on\ndo = chan 1 colour blue\n");
    CHECK_TEXT(bytes(fixture, 101, 4), "128 0 0 0");
    CHECK_NUMBER(point_state(fixture_point(fixture, "chan.red.1")), POINT_CONFIRMED);
    run(fixture, "master full");
    CHECK_TEXT(bytes(fixture, 101, 4), "255 0 0 0");
    fixture_value(fixture, "rack.input.1", 1);
    CHECK_TEXT(bytes(fixture, 101, 4), "0 0 255 0");
}

TEST(a_device_that_comes_back_under_a_blackout_is_restored_dark)
{
    struct fixture *fixture = start_rig("");

    fixture_reload(fixture, FIXTURE_DEVICE("rack") "restore = yes\n");
    run(fixture, "chan 9 @ full");
    fixture_unplug(fixture, "rack");
    fixture_run(fixture, "blackout on");
    fixture_plug(fixture, "rack");
    CHECK_TEXT(bytes(fixture, 201, 4), "128 64 0 30");
    run(fixture, "blackout off");
    CHECK_TEXT(bytes(fixture, 201, 4), "128 64 255 30");
}

TEST(an_override_and_an_owed_off_work_on_channels)
{
    struct fixture *fixture = start_rig("");

    fixture_reload(fixture, SITE "[rule r]\nwhen = rack.input.1 on\ndo = chan 21 @ full\n"
                                 "do = wait 5\ndo = chan 21 @ 0\n");
    fixture_value(fixture, "rack.input.1", 1);
    CHECK_TEXT(bytes(fixture, 1, 1), "255");
    fixture_advance(fixture, 6000);
    CHECK_TEXT(bytes(fixture, 1, 1), "0");

    run(fixture, "override chan.intensity.21 50% --for 10");
    CHECK_TEXT(bytes(fixture, 1, 1), "128");
    fixture_advance(fixture, 120000);
    CHECK_TEXT(bytes(fixture, 1, 1), "0");
    CHECK_TEXT(plant_alarms(fixture), "");
    CHECK(fixture_command_count(fixture, "rack") <= 5);
}

TEST(a_submaster_and_an_effect_work_on_channels_while_the_patch_changes)
{
    struct fixture *fixture = start_rig("");

    run(fixture, "chan 1 @ full colour red");
    run(fixture, "sub save front chan.intensity.1");
    run(fixture, "chan 1 @ 0");
    run(fixture, "sub set front 50%");
    CHECK_TEXT(bytes(fixture, 101, 4), "128 0 0 0");

    run(fixture, "effect start run chase chan.intensity.21-22 --period 2");
    fixture_advance(fixture, 500);
    CHECK_TEXT(bytes(fixture, 1, 2), "255 0");
    run(fixture, "highlight chan.intensity.2");
    run(fixture, "patch 15 rgb --at rack.dmx.400");
    fixture_advance(fixture, 1000);
    CHECK_TEXT(bytes(fixture, 1, 2), "0 255");

    fixture_kill(fixture);
    fixture_restart(fixture);
    fixture_advance(fixture, 100);
    CHECK_TEXT(bytes(fixture, 101, 4), "128 0 0 0");
    run(fixture, "sub set front 0");
    CHECK_TEXT(bytes(fixture, 101, 4), "0 0 0 0");
}

TEST(a_rainbow_runs_above_the_colour_and_gives_it_back)
{
    struct fixture *fixture = start_rig("");

    run(fixture, "chan 1 thru 2 @ full colour blue");
    CHECK_CONTAINS(refusal(fixture, "effect start r rainbow chan.intensity.21"), "mix colours");
    run(fixture, "effect start r rainbow chan.intensity.1-2 --period 3");
    CHECK_TEXT(bytes(fixture, 101, 8), "255 0 0 0 0 255 255 0");
    run(fixture, "patch 15 rgbaw --at rack.dmx.400");
    fixture_advance(fixture, 1001);
    CHECK_TEXT(bytes(fixture, 101, 8), "0 255 0 0 255 0 255 0");
    run(fixture, "effect stop r");
    CHECK_TEXT(bytes(fixture, 101, 8), "0 0 255 0 0 0 255 0");
}

TEST(the_format_rises_with_the_first_patch_and_the_device_goes_with_the_last)
{
    struct fixture *fixture = fixture_start(SITE);

    fixture_set_obedient(fixture, true);
    run(fixture, "cue save 1 rack.dmx.1");

    const char *old = fixture_read(fixture, "show.ini");

    CHECK_CONTAINS(old, "format = 1");
    run(fixture, "patch 1 dimmer --at rack.dmx.1");
    CHECK_CONTAINS(fixture_read(fixture, "show.ini"), "format = 2");
    CHECK_TEXT(fixture_read(fixture, "show.ini.format-1"), old);
    run(fixture, "chan 1 @ full");
    run(fixture, "unpatch 1");
    CHECK_NUMBER(fixture_site(fixture)->device_count, 1);
    run(fixture, "set rack.dmx.1 full");
    run(fixture, "blackout on");
    CHECK_TEXT(bytes(fixture, 1, 1), "0");
}

/* --- Addresses that a channel leaves --- */

TEST(a_lamp_that_is_moved_or_unpatched_leaves_its_address_dark)
{
    struct fixture *fixture = start_rig("");

    run(fixture, "set rack.dmx.2 77");
    run(fixture, "chan 1 + 2 + 9 + 21 @ full");
    CHECK_TEXT(run(fixture, "patch 9 --at rack.dmx.301"), "rack.dmx.201-204 goes out");
    CHECK_TEXT(bytes(fixture, 201, 8), "0 0 0 0 0 0 0 0");
    CHECK_NUMBER(fixture_sent(fixture, "rack.dmx.303"), -1);

    run(fixture, "unpatch 1 + 21 + 22");
    CHECK_TEXT(bytes(fixture, 1, 2), "0 77");
    CHECK_TEXT(bytes(fixture, 101, 8), "0 0 0 0 255 255 255 255");
    run(fixture, "patch 2 rgb --at rack.dmx.105");
    CHECK_TEXT(bytes(fixture, 105, 4), "0 0 0 0");
    CHECK_TEXT(plant_alarms(fixture), "");
}

static void edit_show(struct fixture *fixture, const char *old, const char *new)
{
    const char *show = fixture_read(fixture, "show.ini");
    const char *at = strstr(show, old);

    CHECK(at != NULL);
    fixture_write(fixture, "show.ini",
                  sandbox_text("%.*s%s%s", (int)(at - show), show, new, at + strlen(old)));
}

TEST(so_does_one_that_goes_by_an_undo_or_by_an_edit_of_the_file)
{
    struct fixture *fixture = start_rig("");

    run(fixture, "patch 50 dimmer --at rack.relay.1");
    run(fixture, "chan 21 thru 23 + 50 @ full");
    run(fixture, "show undo");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.1"), 0);

    edit_show(fixture, "21 = rack.dmx.1 ", "21 = rack.dmx.401 ");
    fixture_reload(fixture, SITE);
    CHECK_TEXT(bytes(fixture, 1, 3), "0 255 255");

    fixture_kill(fixture);
    edit_show(fixture, "22 = rack.dmx.2 ", "22 = rack.dmx.402 ");
    fixture_restart(fixture);
    CHECK_TEXT(bytes(fixture, 1, 3), "0 0 255");
}

TEST(a_damaged_show_puts_no_lamp_out)
{
    struct fixture *fixture = start_rig("");

    run(fixture, "chan 21 @ full");
    fixture_kill(fixture);
    edit_show(fixture, "[end]", "; cut short");
    fixture_restart(fixture);
    CHECK_TEXT(bytes(fixture, 1, 1), "255");
}

TEST(a_dimmer_that_runs_backwards_is_left_at_its_own_off)
{
    struct fixture *fixture = start_rig("");

    edit_show(fixture, "[patch]\n",
              "[profile upside]\nmode = 1 one\nintensity = slots=1 range=65535,65535,0\n"
              "[patch]\n50 = rack.dmx.50 upside one\n");
    fixture_reload(fixture, SITE);
    run(fixture, "chan 50 @ full");
    CHECK_TEXT(bytes(fixture, 50, 1), "0");
    run(fixture, "unpatch 50");
    CHECK_TEXT(bytes(fixture, 50, 1), "255");
}

TEST(an_address_that_is_left_while_locked_or_offline_goes_out_when_it_can)
{
    struct fixture *fixture = start_rig("");

    run(fixture, "chan 21 thru 22 @ full");
    run(fixture, "lock rack.dmx.1 rewiring");
    CHECK_CONTAINS(run(fixture, "unpatch 21"), "rack.dmx.1 is locked");
    CHECK_TEXT(bytes(fixture, 1, 1), "255");
    CHECK_CONTAINS(plant_alarms(fixture), "rack.dmx.1 MAY STILL BE ON");
    run(fixture, "unlock rack.dmx.1 --yes");
    CHECK_TEXT(bytes(fixture, 1, 1), "0");

    fixture_unplug(fixture, "rack");
    run(fixture, "unpatch 22");
    fixture_kill(fixture);
    fixture_restart(fixture);
    fixture_plug(fixture, "rack");
    CHECK_TEXT(bytes(fixture, 2, 1), "0");
}

TEST(an_address_that_needs_confirmation_goes_out_only_with_it)
{
    static const char asking[] = "[points rack.dmx.1-2,50]\nconfirm = yes\n";
    struct fixture *fixture = start_rig(asking);

    run(fixture, "patch 50 dimmer --at rack.dmx.50");
    run(fixture, "chan 21 + 22 + 50 @ full --yes");
    CHECK_CONTAINS(refusal(fixture, "show undo"), "rack.dmx.50, which asks for confirmation");
    CHECK_CONTAINS(refusal(fixture, "unpatch 21"), "rack.dmx.1, which asks for confirmation");
    run(fixture, "unpatch 21 --yes");
    CHECK_TEXT(bytes(fixture, 1, 2), "0 255");

    edit_show(fixture, "22 = rack.dmx.2 ", "22 = rack.dmx.402 ");
    fixture_reload(fixture, sandbox_text(SITE "%s", asking));
    CHECK_TEXT(bytes(fixture, 1, 2), "0 255");
    CHECK_CONTAINS(plant_alarms(fixture), "rack.dmx.2 MAY STILL BE ON");
}

/* --- Channels and their addresses --- */

static const char *shown(struct fixture *fixture, const char *address)
{
    const struct point *point = fixture_point(fixture, address);

    return sandbox_text("%.0f %s", point->value, point_state_name(point_state(point)));
}

TEST(a_channel_shows_what_its_addresses_have_before_its_first_command)
{
    struct fixture *fixture = start_rig("");

    CHECK_TEXT(shown(fixture, "chan.intensity.21"), "0 confirmed");
    CHECK_TEXT(shown(fixture, "chan.pan.9"), "0 confirmed");
    fixture_value(fixture, "rack.dmx.1", 100);
    fixture_value(fixture, "rack.dmx.101", 128);
    fixture_value(fixture, "rack.dmx.102", 64);
    CHECK_TEXT(shown(fixture, "chan.intensity.21"), "100 confirmed");
    CHECK_TEXT(shown(fixture, "chan.intensity.1"), "128 confirmed");
    CHECK_TEXT(shown(fixture, "chan.red.1"), "255 confirmed");
    CHECK_TEXT(shown(fixture, "chan.blue.1"), "0 confirmed");
    CHECK_NUMBER(fixture_command_count(fixture, "rack"), 0);

    run(fixture, "master 50%");
    CHECK_TEXT(shown(fixture, "chan.intensity.21"), "50 confirmed");
    run(fixture, "master full");
    fixture_unplug(fixture, "rack");
    CHECK_TEXT(shown(fixture, "chan.intensity.21"), "100 stale");
}

TEST(a_channel_is_unknown_while_any_of_its_addresses_is)
{
    struct fixture *fixture = start_rig("");

    fixture_report(
        fixture, "rack",
        (struct message){
            .type = MESSAGE_VALUES,
            .values = {.group = FIXTURE_DMX, .first = 101, .count = 1, .known = POINT_UNKNOWN}});
    CHECK_NUMBER(point_state(fixture_point(fixture, "chan.red.1")), POINT_UNKNOWN);
    CHECK_NUMBER(point_state(fixture_point(fixture, "chan.red.2")), POINT_CONFIRMED);
}

TEST(the_first_command_goes_on_from_a_lit_lamp_and_homes_a_dark_one)
{
    struct fixture *fixture = start_rig("");

    fixture_value(fixture, "rack.dmx.1", 100);
    fixture_value(fixture, "rack.dmx.101", 128);
    run(fixture, "cue save 1");
    CHECK_CONTAINS(fixture_read(fixture, "show.ini"), "chan.intensity.21 = 100\n");

    run(fixture, "chan 21 @ 0 time 2");
    fixture_advance(fixture, 1001);
    CHECK_TEXT(bytes(fixture, 1, 1), "50");
    run(fixture, "chan 1 thru 2 @ full");
    CHECK_TEXT(bytes(fixture, 101, 8), "255 0 0 0 255 255 255 255");
}

TEST(a_level_that_is_set_at_the_address_becomes_the_channels)
{
    struct fixture *fixture = start_rig("");

    run(fixture, "chan 1 + 21 + 22 @ full colour red");
    run(fixture, "master 50%");
    run(fixture, "set rack.dmx.1 100");
    run(fixture, "set rack.dmx.103 full");
    CHECK_TEXT(shown(fixture, "chan.intensity.21"), "50 confirmed");
    run(fixture, "master full");
    CHECK_TEXT(bytes(fixture, 1, 1), "100");
    CHECK_TEXT(bytes(fixture, 101, 4), "255 0 255 0");

    fixture_value(fixture, "rack.dmx.2", 30);
    CHECK_TEXT(shown(fixture, "chan.intensity.22"), "30 confirmed");
    run(fixture, "chan 22 @ +10");
    CHECK_TEXT(bytes(fixture, 2, 1), "56");
}

TEST(a_value_that_is_set_at_the_address_outlasts_a_restart)
{
    struct fixture *fixture = start_rig("");

    fixture_reload(fixture, FIXTURE_DEVICE("rack") "restore = yes\n");
    run(fixture, "chan 9 + 21 @ full");
    run(fixture, "set rack.dmx.1 100");
    run(fixture, "set rack.dmx.204 200");
    run(fixture, "patch 50 dimmer --at rack.dmx.50");
    fixture_advance(fixture, 3000);
    fixture_kill(fixture);
    fixture_value(fixture, "rack.dmx.1", 0);
    fixture_value(fixture, "rack.dmx.203", 0);
    fixture_value(fixture, "rack.dmx.204", 0);
    fixture_restart(fixture);
    CHECK_TEXT(bytes(fixture, 1, 1), "100");
    CHECK_TEXT(bytes(fixture, 203, 2), "255 200");
    CHECK_TEXT(shown(fixture, "chan.intensity.21"), "100 confirmed");
}

TEST(the_end_of_an_override_on_an_address_gives_it_back_to_its_channel)
{
    struct fixture *fixture = start_rig("");

    run(fixture, "master 50%");
    run(fixture, "chan 21 @ full");
    run(fixture, "override rack.dmx.1 10");
    CHECK_TEXT(shown(fixture, "chan.intensity.21"), "5 confirmed");
    run(fixture, "chan 21 @ 50");
    run(fixture, "auto rack.dmx.1");
    CHECK_TEXT(bytes(fixture, 1, 1), "64");
    run(fixture, "master full");
    CHECK_TEXT(bytes(fixture, 1, 1), "128");
}

TEST(masters_pass_over_the_pan_of_a_head_that_has_had_no_command)
{
    struct fixture *fixture = start_rig("");

    run(fixture, "patch 50 spot --mode 3 --at rack.dmx.50");
    run(fixture, "set rack.dmx.50,52,201-203 100");
    run(fixture, "master 50%");
    CHECK_TEXT(bytes(fixture, 50, 3), "100 0 100");
    run(fixture, "blackout on");
    CHECK_TEXT(bytes(fixture, 50, 3), "100 0 0");
    CHECK_TEXT(bytes(fixture, 201, 3), "100 100 0");
    run(fixture, "unpatch 9");
    run(fixture, "blackout on");
    CHECK_TEXT(bytes(fixture, 201, 3), "0 0 0");
}

TEST(a_patched_address_can_be_highlighted)
{
    struct fixture *fixture = start_rig("");

    run(fixture, "chan 21 @ 20");
    run(fixture, "master 50%");
    run(fixture, "highlight rack.dmx.1");
    CHECK_TEXT(shown(fixture, "chan.intensity.21"), "128 confirmed");
    run(fixture, "release");
    CHECK_TEXT(bytes(fixture, 1, 1), "26");
}

static const char *source_of(struct fixture *fixture, const char *address)
{
    return text_or_empty(point_source_name(fixture_point(fixture, address)));
}

TEST(another_desk_shows_on_the_channels_and_stays_under_our_master)
{
    struct fixture *fixture = start_rig(
        FIXTURE_LONE_DEVICE("guest") "[merge visitor]\n"
                                     "source = guest.dmx.201-208\ntarget = rack.dmx.201-208\n");

    run(fixture, "chan 9 @ 20");
    fixture_value(fixture, "guest.dmx.201", 40);
    fixture_value(fixture, "guest.dmx.203", 200);
    fixture_value(fixture, "guest.dmx.205", 138);
    fixture_advance(fixture, 500);
    CHECK_TEXT(bytes(fixture, 205, 1), "138");
    fixture_advance(fixture, 2000);
    CHECK_TEXT(shown(fixture, "chan.intensity.9"), "200 confirmed");
    CHECK_TEXT(source_of(fixture, "chan.intensity.9"), "merge");

    run(fixture, "master 50%");
    CHECK_TEXT(bytes(fixture, 201, 3), "40 0 100");
    run(fixture, "blackout on");
    CHECK_TEXT(bytes(fixture, 201, 3), "40 0 0");
    run(fixture, "blackout off");
    run(fixture, "master full");

    fixture_unplug(fixture, "guest");
    fixture_advance(fixture, 5000);
    CHECK_TEXT(bytes(fixture, 201, 5), "128 64 51 30 0");
    CHECK_TEXT(shown(fixture, "chan.intensity.9"), "51 confirmed");
    CHECK_TEXT(source_of(fixture, "chan.intensity.9"), "");
}

TEST(a_cue_that_plays_behind_another_desk_is_not_where_a_level_comes_from)
{
    struct fixture *fixture =
        start_rig(FIXTURE_LONE_DEVICE("guest") "[merge visitor]\n"
                                               "source = guest.dmx.1-8\ntarget = rack.dmx.1-8\n");

    run(fixture, "chan 21 thru 22 @ full");
    run(fixture, "cue save 1");
    fixture_value(fixture, "guest.dmx.1", 200);
    fixture_advance(fixture, 3000);
    CHECK_TEXT(source_of(fixture, "chan.intensity.21"), "merge");
    CHECK_TEXT(source_of(fixture, "chan.intensity.22"), "merge");

    run(fixture, "go");
    fixture_advance(fixture, 1000);
    CHECK_TEXT(source_of(fixture, "chan.intensity.21"), "merge");
    fixture_advance(fixture, 3000);
    CHECK_TEXT(shown(fixture, "chan.intensity.21"), "200 confirmed");
    CHECK_TEXT(source_of(fixture, "chan.intensity.21"), "merge");

    const json_t *why = json_array_get(fixture_run(fixture, "why chan.intensity.21")->rows, 0);

    CHECK_TEXT(json_string_value(json_object_get(json_object_get(why, "decided_by"), "text")),
               "200 (78%), from visitor");
}

TEST(another_desks_look_is_stored_as_channels)
{
    struct fixture *fixture = start_rig(
        FIXTURE_LONE_DEVICE("guest") "[merge visitor]\n"
                                     "source = guest.dmx.101-300\ntarget = rack.dmx.101-300\n");
    static const unsigned look[][2] = {{101, 200}, {102, 67}, {201, 40}, {203, 200},
                                       {205, 138}, {207, 9},  {300, 5}};

    for (size_t i = 0; i < sizeof look / sizeof look[0]; i++) {
        fixture_value(fixture, sandbox_text("guest.dmx.%u", look[i][0]), look[i][1]);
    }
    run(fixture, "scene save Visitor --from-input");
    fixture_unplug(fixture, "guest");
    fixture_advance(fixture, 5000);
    run(fixture, "patch 9 --at rack.dmx.401");
    run(fixture, "scene recall Visitor");
    CHECK_TEXT(bytes(fixture, 101, 4), "200 67 0 0");
    CHECK_TEXT(bytes(fixture, 401, 8), "40 0 200 0 138 0 9 0");
    CHECK_TEXT(bytes(fixture, 201, 1), "0");
    CHECK_TEXT(bytes(fixture, 300, 1), "5");
    run(fixture, "chan 2 @ full");
    CHECK_TEXT(bytes(fixture, 105, 4), "255 255 255 255");
}

TEST(a_wheel_snaps_when_its_address_is_faded_too)
{
    struct fixture *fixture = start_rig("");

    run(fixture, "set rack.dmx.205 138 --fade 5");
    CHECK_TEXT(bytes(fixture, 205, 1), "138");
}

TEST(a_released_stream_is_resumed_as_its_channels_stand)
{
    static const bop_plugin plugin = {BOP_PLUGIN_HEAD, .vendor = "Box", .summary = "Streams",
                                      .version = "1", .links = BOP_LINK_TCP};
    static const bop_group stream = {.name = "dmx",
                                     .kind = BOP_KIND_LEVEL,
                                     .count = 2,
                                     .flags = BOP_GROUP_WRITABLE | BOP_GROUP_WRITE_ONLY |
                                              BOP_GROUP_INTENSITY};
    struct fixture *fixture =
        fixture_start_with(&(struct fixture_model){&plugin, &stream, 1}, FIXTURE_DEVICE("rack"));

    fixture_set_obedient(fixture, true);
    run(fixture, "patch 1 thru 2 dimmer --at rack.dmx.1");
    run(fixture, "master 20%");
    run(fixture, "chan 1 thru 2 @ full");
    fixture_report(
        fixture, "rack",
        (struct message){.type = MESSAGE_VALUES, .values = {.count = 2, .known = POINT_UNKNOWN}});
    fixture_forget_sent(fixture);
    run(fixture, "master 50%");
    run(fixture, "unpatch 2");
    CHECK_NUMBER(fixture_sent_count(fixture, "rack.dmx.2"), 0);
    run(fixture, "resume rack.dmx");
    CHECK_TEXT(bytes(fixture, 1, 2), "128 0");
    run(fixture, "master full");
    CHECK_TEXT(bytes(fixture, 1, 2), "255 0");
}

TEST(a_bare_submaster_holds_the_lit_fixtures_whole_and_its_wheels_snap)
{
    struct fixture *fixture = start_rig("");

    run(fixture, "set rack.dmx.400 99");
    run(fixture, "chan 2 colour blue");
    run(fixture, "chan 1 + 9 @ full colour red gobo 3");
    run(fixture, "sub save look");

    const char *stored = strstr(fixture_read(fixture, "show.ini"), "[submaster");

    CHECK_CONTAINS(stored, "rack.dmx.400 = 99\n");
    CHECK_CONTAINS(stored, "chan.blue.1 = 0\n");
    CHECK(strstr(stored, "rack.dmx.10") == NULL && strstr(stored, "rack.dmx.20") == NULL);
    CHECK(strstr(stored, "chan.blue.2") == NULL);

    run(fixture, "chan 1 + 9 @ 0 home");
    run(fixture, "sub set look 50%");
    CHECK_TEXT(bytes(fixture, 203, 3), "128 30 138");
    run(fixture, "sub set look full");
    CHECK_TEXT(bytes(fixture, 101, 4), "255 0 0 0");
}

TEST(a_colour_takes_the_nearest_slot_of_a_wheel_that_only_names_its_colours)
{
    static const char *const cases[][2] = {
        {"#f01010", "20"}, {"#300000", "20"}, {"white", "0"},    {"5600K", "0"},
        {"blue", "50"},    {"sky", "40"},     {"#f0e020", "30"},
    };
    struct fixture *fixture = start_rig("");

    edit_show(fixture, "[patch]\n",
              "[profile old]\nmode = 1 wheel\nintensity = virtual\nwheel = slots=1\n"
              "choice = 0 0 000000 Open\nchoice = 2570 0 000000 Red/Yellow\n"
              "choice = 5140 0 000000 Red 301\nchoice = 7710 0 000000 Yellow\n"
              "choice = 10280 0 000000 Light blue\nchoice = 12850 0 000000 Deep Blue\n"
              "choice = 15420 0 000000 Rainbow, starting from blue, slow to fast\n"
              "mode = 4 both\nintensity = virtual\nwheel = slots=4\nred = slots=1 dimmed\n"
              "green = slots=2 dimmed\nblue = slots=3 dimmed\n"
              "[patch]\n50 = rack.dmx.50 old wheel\n51 = rack.dmx.51 old both\n");
    fixture_reload(fixture, SITE);
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        run(fixture, sandbox_text("chan 50 colour %s", cases[i][0]));
        CHECK_TEXT(bytes(fixture, 50, 1), cases[i][1]);
    }

    run(fixture, "chan 51 @ full wheel //99");
    run(fixture, "chan 51 colour green");
    CHECK_TEXT(bytes(fixture, 51, 4), "0 255 0 0");
}

TEST(fades_run_on_while_other_channels_come_and_go)
{
    struct fixture *fixture = start_rig("");

    run(fixture, "chan 21 thru 23 @ full time 4");
    run(fixture, "patch 15 rgbaw --at rack.dmx.400");
    fixture_advance(fixture, 1000);
    run(fixture, "unpatch 1 + 22");
    fixture_advance(fixture, 1001);
    CHECK_TEXT(bytes(fixture, 1, 3), "128 0 128");
    fixture_advance(fixture, 2000);
    CHECK_TEXT(bytes(fixture, 1, 3), "255 0 255");
}

static double pan_of_head(const struct fixture *fixture)
{
    return 256 * fixture_held(fixture, "rack.dmx.201") + fixture_held(fixture, "rack.dmx.207");
}

TEST(parks_and_overrides_hold_an_attribute_to_16_bits)
{
    struct fixture *fixture = start_rig("");

    run(fixture, "chan 9 pan 25%");
    run(fixture, "park chan.pan.9");
    CHECK_NUMBER(pan_of_head(fixture), 16384);
    run(fixture, "park chan.pan.9,10 3%");
    CHECK_NUMBER(pan_of_head(fixture), 1966);
    fixture_kill(fixture);
    fixture_restart(fixture);
    run(fixture, "chan 9 pan 50%");
    CHECK_NUMBER(pan_of_head(fixture), 1966);

    run(fixture, "unpark");
    run(fixture, "override chan.pan.9 25%");
    CHECK_NUMBER(pan_of_head(fixture), 16384);
    fixture_kill(fixture);
    fixture_restart(fixture);
    run(fixture, "chan 9 @ full");
    CHECK_NUMBER(pan_of_head(fixture), 16384);
}

static const char *offered(struct fixture *fixture, const char *line)
{
    struct completion completion;

    complete_line(fixture_site(fixture), line, &completion);

    const char *words = sandbox_keep(words_join(&completion.candidates, 0));

    completion_free(&completion);
    return words;
}

TEST(attributes_profiles_and_palettes_are_completed)
{
    struct fixture *fixture = start_rig("");

    run(fixture, "palette save sunset colour 1");
    CHECK_TEXT(offered(fixture, "chan 9 p"), "palette pan");
    CHECK_TEXT(offered(fixture, "9 @ 50 go"), "gobo");
    CHECK_TEXT(offered(fixture, "chan 9 z"), "");
    CHECK_TEXT(offered(fixture, "chan 1 colour l"), "lime lavender");
    CHECK_TEXT(offered(fixture, "chan 1 colour amber t"), "time thru tilt");
    CHECK_TEXT(offered(fixture, "chan 1 palette "), "sunset");
    CHECK_TEXT(offered(fixture, "palette delete s"), "sunset");
    CHECK_TEXT(offered(fixture, "palette save sunset p"), "position");
    CHECK_TEXT(offered(fixture, "patch 50 s"), "spot");
    CHECK_TEXT(offered(fixture, "patch 50 thru 52 d"), "dimmer drgb drgbw");
    CHECK_TEXT(offered(fixture, "patch 50 rgb --at rack.d"), "rack.dmx.");
}
