/* Editing cues, links and loops, several lists, and undoing edits of the show. */
#include "stage.h"

#include "base/clock.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>

/* Cue N has lamp 1 at 10 * N, and lamp 2 at 100 until cue 4 takes it to 200. */
static struct fixture *start_with_cues(unsigned count)
{
    struct fixture *fixture = stage_start(STAGE);

    for (unsigned cue = 1; cue <= count; cue++) {
        char *lines = text_format("set stage.dmx.1 %u\nset stage.dmx.2 %u\ncue save %u --fade 0",
                                  cue * 10, cue < 4 ? 100 : 200, cue);

        check_defer(free, lines);
        stage_run(fixture, lines);
    }
    return fixture;
}

static double current_cue(struct fixture *fixture)
{
    const struct cue_list_summary *list = &fixture_site(fixture)->desk.cue_lists[0];

    return list->current >= 0 ? list->cues[list->current].number : 0;
}

static const char *levels_after(struct fixture *fixture, const char *lines)
{
    stage_run(fixture, lines);
    return stage_levels(fixture, 3);
}

TEST(an_update_tracks_until_a_cue_changes_the_point)
{
    struct fixture *fixture = start_with_cues(4);

    CHECK_TEXT(stage_run(fixture, "goto 2\nset stage.dmx.2 150\ncue update 2")->verdict.message,
               "it tracks into 1 later cue");
    CHECK_TEXT(levels_after(fixture, "goto 1"), "10 100 0");
    CHECK_TEXT(levels_after(fixture, "go"), "20 150 0");
    CHECK_TEXT(levels_after(fixture, "go"), "30 150 0");
    CHECK_TEXT(levels_after(fixture, "go"), "40 200 0");
}

TEST(a_blind_change_for_one_cue_is_put_back_by_the_next)
{
    struct fixture *fixture = start_with_cues(3);

    fixture_forget_sent(fixture);
    stage_run(fixture,
              "cue set 2 stage.dmx.2 full --cue-only\ncue set 2 rack.relay.1 on --cue-only");
    CHECK_NUMBER(fixture_sent(fixture, "stage.dmx.2"), -1);
    CHECK_NUMBER(fixture_sent(fixture, "rack.relay.1"), -1);

    CHECK_TEXT(levels_after(fixture, "goto 2"), "20 255 0");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.1"), 1);
    CHECK_TEXT(levels_after(fixture, "go"), "30 100 0");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.1"), 0);
}

TEST(a_cue_shows_what_it_holds_and_what_tracks_into_it)
{
    struct fixture *fixture = stage_start(STAGE);

    stage_run(fixture, "set stage.dmx.1-2 9\ncue save 1 stage.dmx.1-2\ncue save 2 stage.dmx.2");
    CHECK_TEXT(stage_rows(fixture, "cue show 2"),
               "[{'points':'stage.dmx.2','value':'9','tracked':false},"
               "{'points':'stage.dmx.1','value':'9','tracked':true}]");
}

TEST(a_moved_cue_keeps_its_links_and_the_lists_place)
{
    struct fixture *fixture = start_with_cues(3);

    stage_run(fixture, "cue edit 3 --link 2\ngoto 2\ncue move 2 2.5");
    CHECK_NUMBER(current_cue(fixture), 2.5);
    CHECK_CONTAINS(stage_rows(fixture, "cue list"), "'link':2.5");
    CHECK_CONTAINS(stage_refusal(fixture, "cue move 1 3"), "This replaces cue main/3");
    CHECK_CONTAINS(stage_refusal(fixture, "cue copy 1 main/1"), "the same cue");
    CHECK_CONTAINS(stage_run(fixture, "cue copy 3 encore/1")->verdict.message, "link is left out");
    CHECK_TEXT(levels_after(fixture, "go encore"), "30 100 0");
}

TEST(a_loop_plays_so_many_times_even_across_a_restart)
{
    static const double order[] = {2, 3, 2, 3, 2, 3, 4};
    struct fixture *fixture = start_with_cues(4);

    stage_run(fixture, "cue edit 3 --link 2 --loop 3\ngoto 1");
    for (size_t i = 0; i < 7; i++) {
        stage_run(fixture, "go");
        CHECK_NUMBER(current_cue(fixture), order[i]);
        fixture_kill(fixture);
        fixture_restart(fixture);
    }
}

TEST(a_ring_of_cues_with_no_times_lets_time_pass)
{
    struct fixture *fixture = start_with_cues(2);

    stage_run(fixture, "cue edit 1 --follow 0\ncue edit 2 --follow 0 --link 1\ngoto 1");
    fixture_forget_sent(fixture);
    fixture_advance(fixture, 100);
    CHECK(fixture_sent_count(fixture, "stage.dmx.1") >= 4);
    CHECK(fixture_sent_count(fixture, "stage.dmx.1") <= 10);
}

TEST(a_wrong_link_changes_nothing)
{
    struct fixture *fixture = start_with_cues(2);

    CHECK_CONTAINS(stage_refusal(fixture, "cue edit 2 --up 9 --loop 2"), "needs a --link");
    CHECK_CONTAINS(stage_refusal(fixture, "cue edit 2 --up 9 --link act2/1"), "own list");
    CHECK_CONTAINS(stage_refusal(fixture, "cue edit 2 --up 9 --link 1 --loop 0"), "1 to 9999");
    CHECK(strstr(stage_rows(fixture, "cue list"), "'up':9") == NULL);
}

TEST(going_back_switches_off_what_only_a_later_cue_switched_on_if_there_is_a_patch)
{
    struct fixture *fixture = start_with_cues(3);

    stage_run(fixture, "cue set 2 rack.relay.1 on\ncue set 2 rack.relay.2 off\ngoto 2\n"
                       "set rack.relay.2 on\nback");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.1"), 1);

    stage_run(fixture, "patch 1 dimmer --at stage.dmx.30\ngoto 3\nset rack.relay.2 on\ngoto 1");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.1"), 0);
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.2"), 1);
}

TEST(goto_0_takes_out_the_lamps_and_switches_of_the_list)
{
    struct fixture *fixture = start_with_cues(2);

    stage_run(fixture,
              "cue set 1 rack.relay.1 on\ncue set 1 stage.dmx.30 77\ngoto 2\nset rack.relay.2 on");
    CHECK_TEXT(levels_after(fixture, "goto 0"), "0 0 0");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.1"), 0);
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.2"), 1);
    CHECK_NUMBER(fixture_held(fixture, "stage.dmx.30"), 77);
    CHECK_TEXT(levels_after(fixture, "go"), "10 100 0");
}

TEST(goto_and_back_spare_what_another_list_has_up)
{
    struct fixture *fixture = start_with_cues(3);

    stage_run(fixture, "set stage.dmx.3 99\ncue save house/1 stage.dmx.3 --fade 0\ngo house");
    CHECK_TEXT(levels_after(fixture, "goto main/3"), "30 100 99");
    CHECK_TEXT(levels_after(fixture, "back main"), "20 100 99");
    CHECK_TEXT(levels_after(fixture, "goto main/0"), "0 0 99");
}

TEST(go_puts_no_zero_over_what_another_list_has_up)
{
    struct fixture *fixture = start_with_cues(3);

    stage_run(fixture, "cue set 2 rack.relay.1 off\ncue set 3 stage.dmx.3 7\ngoto 1\n"
                       "set stage.dmx.3 99\nset rack.relay.1 on\n"
                       "cue save house/1 stage.dmx.3 rack.relay.1 --fade 0\ngo house");
    CHECK_CONTAINS(fixture_read(fixture, "show.ini"), "format = 2\n");
    fixture_kill(fixture);
    fixture_restart(fixture);
    CHECK_TEXT(levels_after(fixture, "go main"), "20 100 99");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.1"), 0);
    CHECK_TEXT(levels_after(fixture, "go main"), "30 100 7");

    CHECK_TEXT(levels_after(fixture, "goto main/1\nset stage.dmx.3 50\ngo main"), "20 100 0");
}

TEST(the_lists_of_a_show_from_release_1_0_overwrite_each_other_as_they_did)
{
    struct fixture *fixture = stage_start(STAGE);

    fixture_write(fixture, "show.ini",
                  "[show]\nformat = 1\n"
                  "[cue house/1]\nup = 0\nstage.dmx.1-3 = 99\n"
                  "[cue out/1]\nup = 0\nstage.dmx.1 = 0\n"
                  "[cue out/2]\nup = 0\nstage.dmx.2 = 0\n[end]\n");
    fixture_reload(fixture, STAGE);
    CHECK_TEXT(levels_after(fixture, "go house\ngo out"), "0 99 99");
    CHECK_TEXT(levels_after(fixture, "goto house/1\ngoto out/2"), "0 0 99");
    stage_run(fixture, "cue edit out/1 --label Out");
    CHECK_CONTAINS(fixture_read(fixture, "show.ini"), "format = 1\n");

    stage_run(fixture, "sub save wash stage.dmx.3");
    CHECK_CONTAINS(fixture_read(fixture, "show.ini"), "format = 2\nlists = overwrite\n");
    fixture_kill(fixture);
    fixture_restart(fixture);
    CHECK_TEXT(levels_after(fixture, "goto house/1\ngoto out/2"), "0 0 99");

    fixture_write(fixture, "show.ini",
                  "[show]\nformat = 1\nlists = share\n"
                  "[cue house/1]\nup = 0\nstage.dmx.1-3 = 99\n"
                  "[cue out/2]\nup = 0\nstage.dmx.2 = 0\n[end]\n");
    fixture_reload(fixture, STAGE);
    CHECK_TEXT(levels_after(fixture, "goto house/1\ngoto out/2"), "99 99 99");
}

static const char *next_of(struct fixture *fixture, const char *line)
{
    const json_t *next = json_object_get(json_array_get(stage_run(fixture, line)->rows, 0), "next");

    return text_or_empty(json_string_value(json_object_get(json_array_get(next, 0), "text")));
}

TEST(why_names_the_cue_that_is_going_to_change_a_point)
{
    struct fixture *fixture = start_with_cues(4);

    stage_run(fixture, "cue edit 2 --delay 1 --fade 2 --follow 4\n"
                       "cue edit 3 --delay 3 --follow 10\ngoto 1");
    CHECK_TEXT(next_of(fixture, "why stage.dmx.1"), "");
    stage_run(fixture, "go");
    CHECK_CONTAINS(next_of(fixture, "why stage.dmx.1"), "20:00:01  cue main/2: 20 (8%)");
    CHECK_CONTAINS(next_of(fixture, "why stage.dmx.2"), "20:00:20  cue main/4: 200 (78%)");
    CHECK_TEXT(next_of(fixture, "why stage.dmx.3"), "");
    fixture_advance(fixture, 4000);
    CHECK_CONTAINS(next_of(fixture, "why stage.dmx.1"), "20:00:10  cue main/3: 30 (12%)");
    stage_run(fixture, "pause");
    CHECK_TEXT(next_of(fixture, "why stage.dmx.1"), "");
}

TEST(go_finishes_a_cue_that_a_restart_interrupted)
{
    struct fixture *fixture = start_with_cues(3);

    stage_run(fixture, "cue edit 2 --fade 10\ngoto 1\ngo");
    fixture_advance(fixture, 5000);
    fixture_kill(fixture);
    fixture_restart(fixture);
    stage_run(fixture, "go");
    fixture_advance(fixture, 10000);
    CHECK_NUMBER(current_cue(fixture), 2);
    CHECK_TEXT(stage_levels(fixture, 2), "20 100");
    CHECK_TEXT(levels_after(fixture, "go"), "30 100 0");
}

TEST(every_kind_of_edit_is_undone_and_redone)
{
    static const char *const edits[] = {"cue delete 2",
                                        "cue move 1 7",
                                        "cue edit 2 --link 1",
                                        "cue set 1 stage.dmx.2 5",
                                        "scene save Evening",
                                        "group save cyc stage.dmx.1-4",
                                        "label rack.relay.1 Hazer"};
    struct fixture *fixture = start_with_cues(3);

    for (size_t i = 0; i < sizeof edits / sizeof edits[0]; i++) {
        const char *before = fixture_read(fixture, "show.ini");

        stage_run(fixture, edits[i]);

        const char *after = fixture_read(fixture, "show.ini");

        CHECK_CONTAINS(stage_run(fixture, "show undo")->verdict.message, edits[i]);
        CHECK_TEXT(fixture_read(fixture, "show.ini"), before);
        stage_run(fixture, "show redo");
        CHECK_TEXT(fixture_read(fixture, "show.ini"), after);
        stage_run(fixture, "show undo");
    }
    CHECK(point_label(fixture_point(fixture, "rack.relay.1")) == NULL);
    stage_run(fixture, "cue delete 3");
    CHECK_CONTAINS(stage_refusal(fixture, "show redo"), "no edit of the show to redo");
}

TEST(undoing_the_edit_of_someone_else_asks_first)
{
    struct fixture *fixture = stage_start(STAGE "[access]\noperate = bob\n");

    fixture_ask(fixture_connect(fixture, "bob"), "cue save 1");
    CHECK_CONTAINS(stage_refusal(fixture, "show undo"), "\"cue save 1\", by ");
    stage_run(fixture, "show undo --yes");
    CHECK_CONTAINS(stage_refusal(fixture, "show undo"), "no edit of the show to undo");
}

TEST(the_format_rises_only_for_something_new_and_the_old_file_is_kept)
{
    struct fixture *fixture = start_with_cues(2);
    const char *old = fixture_read(fixture, "show.ini");

    CHECK_CONTAINS(old, "format = 1\n");
    CHECK_TEXT(fixture_read(fixture, "show.ini.format-1"), "");
    stage_run(fixture, "cue edit 2 --link 1\ncue edit 2 --loop 2");
    CHECK_CONTAINS(fixture_read(fixture, "show.ini"), "format = 2\n");
    CHECK_TEXT(fixture_read(fixture, "show.ini.format-1"), old);
}

/* Job 3 of the manual. */
TEST(twenty_cues_are_built_edited_renumbered_and_played)
{
    struct fixture *fixture = start_with_cues(20);

    stage_run(fixture, "cue edit 5 --up 8 --down 2\ncue edit 6 --fade 1 --follow 0\n"
                       "cue edit 7 --fade 1 --follow 0 --link 6 --loop 3\n"
                       "goto 4\nset stage.dmx.3 50%\ncue update 4 --cue-only\n"
                       "cue set 8 stage.dmx.3 full\ncue move 20 19.5\ncue delete 8\nshow undo\ngo");
    fixture_advance(fixture, 2000);
    CHECK_TEXT(stage_levels(fixture, 3), "43 200 0");
    fixture_advance(fixture, 6000);
    stage_run(fixture, "go");
    fixture_advance(fixture, 5900);
    CHECK_NUMBER(current_cue(fixture), 7);
    fixture_advance(fixture, 200);
    CHECK_TEXT(stage_levels(fixture, 3), "80 200 255");
    CHECK_TEXT(levels_after(fixture, "goto 19.5"), "200 200 255");
}

static int64_t follow_left_ms(struct fixture *fixture)
{
    return desk_follow_left_ms(&fixture_site(fixture)->desk.cue_lists[0], clock_wall_ms());
}

TEST(clients_can_count_down_to_a_follow_on)
{
    struct fixture *fixture = start_with_cues(3);

    stage_run(fixture, "cue edit 2 --delay 1 --fade 2 --follow 4\ngoto 1");
    CHECK_NUMBER(follow_left_ms(fixture), -1);
    stage_run(fixture, "go");
    CHECK_NUMBER(follow_left_ms(fixture), 7000);
    fixture_advance(fixture, 4000);
    stage_run(fixture, "pause");
    fixture_advance(fixture, 60000);
    CHECK_NUMBER(follow_left_ms(fixture), 3000);
    stage_run(fixture, "go");
    fixture_advance(fixture, 2900);
    CHECK_NUMBER(follow_left_ms(fixture), 100);
    fixture_advance(fixture, 100);
    CHECK_NUMBER(current_cue(fixture), 3);
    CHECK_NUMBER(follow_left_ms(fixture), -1);

    stage_run(fixture, "back");
    CHECK_NUMBER(follow_left_ms(fixture), -1);
    stage_run(fixture, "goto 2\ncue delete 3");
    fixture_advance(fixture, 6000);
    CHECK_NUMBER(follow_left_ms(fixture), -1);
}
