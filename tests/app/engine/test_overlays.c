/* Submasters, effects and other desks. */
#include "stage.h"

#include "base/text.h"
#include "engine/output/merges.h"
#include "model/json.h"

#include <string.h>

/* rack.dmx.1-3 stand in for an input: they are confirmed while it is plugged in, and then stale. */
#define MERGE                                                                                      \
    "[variable guest]\n[merge visitor]\nsource = rack.dmx.1-3\ntarget = stage.dmx.1-3\nindicator " \
    "= guest\n"

static const char *source_of(struct fixture *fixture, const char *address)
{
    return text_or_empty(point_source_name(fixture_point(fixture, address)));
}

static const char *levels_after(struct fixture *fixture, const char *lines, int64_t ms)
{
    if (lines != NULL) {
        stage_run(fixture, lines);
    }
    fixture_advance(fixture, ms);
    return stage_levels(fixture, 3);
}

static void crash(struct fixture *fixture)
{
    fixture_kill(fixture);
    fixture_restart(fixture);
}

/* "wash" holds 200 200 0, and cue 1 is on stage with 50 150 20. */
static struct fixture *start_with_wash(const char *site)
{
    struct fixture *fixture = stage_start(site);

    stage_run(fixture, "set stage.dmx.1-2 200\nsub save wash\nset stage.dmx.1 50\n"
                       "set stage.dmx.2 150\nset stage.dmx.3 20\ncue save 1 --fade 0\ngo");
    return fixture;
}

TEST(a_submaster_merges_highest_first_and_gives_the_levels_back)
{
    struct fixture *fixture = start_with_wash(STAGE);

    CHECK_TEXT(levels_after(fixture, "sub set wash 50%", 0), "100 150 20");
    CHECK_TEXT(source_of(fixture, "stage.dmx.1"), "submaster");
    CHECK_TEXT(source_of(fixture, "stage.dmx.2"), "cue");
    CHECK_TEXT(levels_after(fixture, "master 50%", 0), "50 75 10");
    CHECK_TEXT(levels_after(fixture, "master full\nset stage.dmx.3 9\ngoto 0", 0), "100 100 0");
    CHECK_TEXT(levels_after(fixture, "set stage.dmx.1 7\nsub set wash 0", 0), "7 0 0");
    CHECK_TEXT(source_of(fixture, "stage.dmx.1"), "");
    CHECK(!point_has(fixture_point(fixture, "stage.dmx.1"), POINT_SHAPED));
}

TEST(a_level_that_is_no_intensity_crosses_over_to_the_submaster)
{
    struct fixture *fixture = stage_start(STAGE);

    stage_run(
        fixture,
        "set stage.dmx.30 100\nsub save pan stage.dmx.30\nset stage.dmx.30 200\nsub set pan 50%");
    CHECK_NUMBER(fixture_held(fixture, "stage.dmx.30"), 150);
    CHECK_CONTAINS(stage_refusal(fixture, "sub save work rack.relay.1"), "not a level");
}

TEST(a_submaster_fades_and_survives_a_crash_with_the_levels_behind_it)
{
    struct fixture *fixture = start_with_wash(STAGE);

    CHECK_TEXT(levels_after(fixture, "sub set wash full --fade 2", 1001), "100 150 20");
    crash(fixture);
    CHECK_TEXT(levels_after(fixture, NULL, 200), "200 200 20");
    CHECK_TEXT(source_of(fixture, "stage.dmx.1"), "submaster");
    CHECK_TEXT(source_of(fixture, "stage.dmx.3"), "cue");
    CHECK_CONTAINS(stage_rows(fixture, "sub list"), "'submaster':'wash','level':255");
    CHECK_TEXT(levels_after(fixture, "sub set wash 0 --fade 1", 1000), "50 150 20");
}

TEST(a_submaster_follows_edits_and_a_device_that_is_declared_anew)
{
    struct fixture *fixture = start_with_wash(STAGE);

    stage_run(fixture, "sub set wash full");
    fixture_declare(fixture, "stage", FIXTURE_DMX, 600);
    CHECK_TEXT(levels_after(fixture, "sub save wash stage.dmx.3 --yes", 0), "50 150 20");
    CHECK_TEXT(levels_after(fixture, "show undo", 0), "200 200 20");
    CHECK_CONTAINS(stage_refusal(fixture, "sub delete wash"), "is up");
    CHECK_TEXT(levels_after(fixture, "sub delete wash --yes", 0), "50 150 20");
    CHECK_NUMBER(fixture_site(fixture)->desk.overlay_count, 0);
}

TEST(a_lock_holds_against_submasters_and_effects)
{
    struct fixture *fixture = start_with_wash(STAGE);

    stage_run(fixture,
              "effect start run chase stage.dmx.3,1 --period 2\nlock stage.dmx.1 relamping");
    CHECK_CONTAINS(stage_refusal(fixture, "sub set wash full"), "relamping");
    CHECK_TEXT(levels_after(fixture, NULL, 1500), "50 200 20");
}

TEST(effects_draw_their_patterns_and_log_no_step)
{
    struct fixture *fixture = stage_start(STAGE);

    CHECK_TEXT(levels_after(fixture, "effect start fx wave stage.dmx.1-2 --period 4", 0),
               "0 255 0");
    CHECK_TEXT(levels_after(fixture, NULL, 2001), "255 0 0");
    stage_run(fixture, "effect start fx flicker stage.dmx.1-2");
    fixture_advance(fixture, 2000);

    const char *log = fixture_read(fixture, "audit.jsonl");

    CHECK_CONTAINS(log, "effect start fx flicker");
    fixture_forget_sent(fixture);
    for (unsigned i = 0; i < 50; i++) {
        fixture_advance(fixture, 100);
        CHECK(fixture_held(fixture, "stage.dmx.1") >= 102);
    }
    CHECK(fixture_sent_count(fixture, "stage.dmx.1") > 100);
    CHECK_TEXT(fixture_read(fixture, "audit.jsonl"), log);
    CHECK_TEXT(levels_after(fixture, "effect stop fx", 100), "0 0 0");
    CHECK_CONTAINS(stage_refusal(fixture, "effect start fx wave stage.dmx.1 --period 0"),
                   "at least");
}

TEST(an_effect_comes_and_goes_with_its_cue_across_crashes)
{
    struct fixture *fixture = start_with_wash(STAGE);

    stage_run(fixture, "effect start run chase stage.dmx.1-3 --period 3\ncue save 2 --fade 0\n"
                       "cue copy 1 3\ncue edit 3 --fade 5");
    CHECK_CONTAINS(stage_rows(fixture, "cue show 2"), "'effect':'run','pattern':'chase'");
    CHECK_TEXT(levels_after(fixture, "goto 1", 500), "50 150 20");
    CHECK_TEXT(levels_after(fixture, "go", 1500), "50 255 20");
    crash(fixture);
    CHECK_TEXT(levels_after(fixture, NULL, 500), "255 150 20");
    CHECK_TEXT(source_of(fixture, "stage.dmx.3"), "effect");
    stage_run(fixture, "go");
    crash(fixture);
    CHECK_TEXT(levels_after(fixture, NULL, 500), "50 150 20");
    CHECK_TEXT(stage_rows(fixture, "effect list"), "[]");
}

/* Job 5 of the manual. */
TEST(a_chase_runs_on_a_submaster_over_a_cue_with_relays)
{
    struct fixture *fixture = stage_start(STAGE);

    stage_run(fixture,
              "effect start run chase stage.dmx.1-3 --period 3\nsub save chase\neffect stop run\n"
              "set stage.dmx.1-3 20%\ncue save 1\ncue set 1 rack.relay.1 off\n"
              "cue set 1 rack.relay.2 on\nset rack.relay.1 on\ngo");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.1"), 0);
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.2"), 1);
    CHECK_TEXT(levels_after(fixture, "sub set chase 80%", 500), "204 51 51");
    CHECK_TEXT(levels_after(fixture, NULL, 1000), "51 204 51");
    CHECK_TEXT(levels_after(fixture, "sub set chase 0 --fade 2", 2000), "51 51 51");
}

/* Job 6 of the manual. */
TEST(a_visitor_takes_the_rig_and_gives_it_back_with_no_blackout)
{
    struct fixture *fixture = start_with_wash(
        STAGE MERGE
        "[rule works-off]\nwhen = guest on\ndo = set stage.relay.1 off\n"
        "[rule their-look]\nwhen = stage.button.1 pressed\ndo = scene recall Visitor\n");

    CHECK_TEXT(levels_after(fixture, "set stage.relay.1 on", 3000), "50 150 20");
    fixture_value(fixture, "rack.dmx.1", 250);
    CHECK_TEXT(levels_after(fixture, NULL, 1001), "150 75 10");
    CHECK_NUMBER(fixture_held(fixture, "stage.relay.1"), 0);
    CHECK_TEXT(levels_after(fixture, "sub set wash full", 1000), "250 0 0");
    CHECK_TEXT(source_of(fixture, "stage.dmx.2"), "merge");
    fixture_value(fixture, "rack.dmx.3", 60);
    CHECK_TEXT(levels_after(fixture, "sub set wash 0\nscene save Visitor --from-input", 25),
               "250 0 60");

    fixture_unplug(fixture, "rack");
    CHECK_TEXT(levels_after(fixture, NULL, 1001), "150 75 40");
    CHECK_TEXT(levels_after(fixture, NULL, 1000), "50 150 20");
    CHECK_NUMBER(fixture_point(fixture, "guest")->value, 0);
    CHECK_CONTAINS(fixture_read(fixture, "audit.jsonl"), "the desk on rack.dmx.1-3 has arrived");
    CHECK_CONTAINS(fixture_read(fixture, "audit.jsonl"), "the desk on rack.dmx.1-3 has left");
    CHECK_CONTAINS(stage_refusal(fixture, "scene save Late --from-input"), "no [merge] hears");
    CHECK_TEXT(levels_after(fixture, "rule run their-look", 10), "250 0 60");
}

TEST(a_merge_of_the_highest_keeps_our_look_and_ends_with_its_section)
{
    struct fixture *fixture = start_with_wash(STAGE MERGE "mode = highest\nfade = 0\n");

    fixture_value(fixture, "rack.dmx.1", 90);
    fixture_value(fixture, "rack.dmx.2", 90);
    CHECK_TEXT(levels_after(fixture, NULL, 25), "90 150 20");
    fixture_reload(fixture, STAGE);
    CHECK_TEXT(levels_after(fixture, NULL, 25), "50 150 20");
}

TEST(our_look_returns_when_the_visitors_device_leaves_the_site)
{
    struct fixture *fixture = start_with_wash(STAGE MERGE "fade = 0\n");

    fixture_value(fixture, "rack.dmx.1", 90);
    CHECK_TEXT(levels_after(fixture, NULL, 25), "90 0 0");
    fixture_reload(fixture, FIXTURE_DEVICE("stage"));
    CHECK_TEXT(levels_after(fixture, NULL, 25), "50 150 20");
}

TEST(our_look_returns_when_the_visitor_left_while_no_engine_ran)
{
    struct fixture *fixture = start_with_wash(STAGE MERGE "fade = 0\n");

    fixture_value(fixture, "rack.dmx.1", 90);
    CHECK_TEXT(levels_after(fixture, NULL, 25), "90 0 0");
    fixture_kill(fixture);
    fixture_value(fixture, "rack.dmx.1", 0);
    fixture_restart(fixture);
    CHECK_TEXT(levels_after(fixture, NULL, 25), "50 150 20");
    CHECK_NUMBER(fixture_point(fixture, "guest")->value, 0);
}

TEST(a_merge_that_does_not_fit_is_refused_with_its_line)
{
    struct fixture *fixture = stage_start(STAGE);
    static const char site[] =
        STAGE "[merge visitor]\nsource = rack.dmx.1-3\ntarget = stage.dmx.1-4\n";
    struct error error;
    struct site_file *file = site_file_parse("site.ini", site, strlen(site), &error);

    CHECK(!merges_check(file, fixture_site(fixture), &error));
    CHECK_CONTAINS(error.message, "site.ini:11: the source has 3 levels and the target 4");
    site_file_free(file);
}

TEST(a_released_universe_is_resumed_after_a_crash_under_the_master_of_that_time)
{
    static const bop_plugin plugin = {BOP_PLUGIN_HEAD, .vendor = "Box", .summary = "Streams",
                                      .version = "1", .links = BOP_LINK_TCP};
    static const bop_group stream = {.name = "dmx",
                                     .kind = BOP_KIND_LEVEL,
                                     .count = 3,
                                     .flags = BOP_GROUP_WRITABLE | BOP_GROUP_WRITE_ONLY |
                                              BOP_GROUP_INTENSITY};
    struct fixture *fixture =
        fixture_start_with(&(struct fixture_model){&plugin, &stream, 1}, FIXTURE_DEVICE("stage"));

    fixture_set_obedient(fixture, true);
    CHECK_TEXT(levels_after(fixture, "set stage.dmx 200\nmaster 20%", 5000), "40 40 40");
    CHECK_CONTAINS(stage_refusal(fixture, "resume stage.dmx"), "none of those");
    CHECK(fixture_report(
        fixture, "stage",
        (struct message){.type = MESSAGE_VALUES, .values = {.count = 3, .known = POINT_UNKNOWN}}));
    stage_run(fixture, "master 50%");

    /* A stream has no values to report when it comes online. */
    fixture_unplug(fixture, "stage");
    fixture_forget_sent(fixture);
    crash(fixture);
    fixture_health(fixture, "stage", DEVICE_ONLINE);
    CHECK_NUMBER(fixture_sent(fixture, "stage.dmx.3"), -1);
    fixture_run(fixture, "resume stage.dmx");
    CHECK_NUMBER(fixture_sent(fixture, "stage.dmx.3"), 100);
    fixture_plug(fixture, "stage");
    CHECK_CONTAINS(stage_refusal(fixture, "resume stage.dmx"), "none of those");
}

/* The layers of `why`, with a star on the one that decides. */
static const char *layers_of(struct fixture *fixture, const char *line)
{
    const json_t *answer = json_array_get(stage_run(fixture, line)->rows, 0);
    const json_t *layers = json_object_get(answer, "layers");
    struct buffer text = {0};

    for (size_t i = 0; i < json_array_size(layers); i++) {
        const json_t *layer = json_array_get(layers, i);

        buffer_print(&text, "%s%s: %s|", json_get_boolean(layer, "decides") ? "*" : "",
                     json_get_text(layer, "layer"), json_get_text(layer, "text"));
    }
    check_defer(free, text.data);
    return text.data;
}

TEST(why_names_the_submasters_effects_and_desks_on_a_level)
{
    struct fixture *fixture = stage_start(STAGE "[merge visitor]\nsource = rack.dmx.1-4\n"
                                                "target = stage.dmx.1-4\nfade = 0\n");

    stage_run(fixture, "set stage.dmx.1 200\nsub save wash\nsub save spare\n"
                       "set stage.dmx.1 120\nsub set wash 50%");
    CHECK_TEXT(layers_of(fixture, "why stage.dmx.1"),
               "submaster: 100 (39%), from wash at 50%|*base: 120 (47%), by alice|");
    stage_run(fixture, "sub set spare full\neffect start run chase stage.dmx.2,1");
    CHECK_CONTAINS(layers_of(fixture, "why stage.dmx.1"),
                   "effect: 0 (0%), from run|*submaster: 200 (78%), from spare|submaster: ");
    CHECK_CONTAINS(layers_of(fixture, "why stage.dmx.2"), "*effect: 255 (100%), from run|base");
    fixture_value(fixture, "rack.dmx.1", 10);
    CHECK_CONTAINS(layers_of(fixture, "why stage.dmx.1"), "*merge: 10 (4%), from visitor|effect");
}

TEST(an_effect_has_started_even_if_its_next_frame_replaces_its_first)
{
    struct fixture *fixture = fixture_start(STAGE);
    const struct fixture_ending *ending =
        fixture_run(fixture, "effect start fire flicker stage.dmx.1");

    CHECK_NUMBER(fixture_finish_all(fixture, MESSAGE_SUPERSEDED), 1);
    CHECK_NUMBER(ending->verdict.status, ERROR_NONE);
    CHECK_NUMBER(ending->verdict.outcome, OUTCOME_SENT);
}

TEST(an_effect_on_channels_has_started_even_if_a_frame_replaces_its_first)
{
    struct fixture *fixture = stage_start(STAGE);

    stage_run(fixture, "patch 1 dimmer --at stage.dmx.1");
    fixture_set_obedient(fixture, false);

    const struct fixture_ending *ending =
        fixture_run(fixture, "effect start fire flicker chan.intensity.1");

    CHECK_NUMBER(fixture_finish_all(fixture, MESSAGE_SUPERSEDED), 1);
    CHECK_NUMBER(ending->count, 1);
    CHECK_NUMBER(ending->verdict.status, ERROR_NONE);
}
