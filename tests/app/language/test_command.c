#include "app/language/parsed.h"
#include "base/text.h"
#include "language/words.h"

static const char *preview(const struct site *site, const char *line)
{
    struct buffer out = {0};

    command_preview(&out, command_of(site, line));
    return sample_keep(&out);
}

TEST(set_gives_each_kind_its_own_values)
{
    const struct site *site = sample_site();

    CHECK_TEXT(parsed(site, "set rack.relay.1-3 on", NULL), "rack.relay.1-3=on");
    CHECK_TEXT(parsed(site, "SET 'bar fridge' ON", NULL), "rack.relay.2=on");
    CHECK_TEXT(parsed(site, "set wash 50% --fade 2.5", NULL), "net.dmx.1/1-4=128 in 2.5");
    CHECK_TEXT(parsed(site, "set walls.led.1/1 blue 25% slow", NULL),
               "walls.led.1/1=blue 25% slow");
    CHECK_TEXT(parsed(site, "set rack.mode.1 forced-on", NULL), "rack.mode.1=forced-on");
    CHECK_TEXT(parsed(site, "set rack.shutter.1 open", NULL), "rack.shutter.1=opening");
    CHECK_TEXT(parsed(site, "set Porch,wash off", NULL), "rack.relay.1=off net.dmx.1/1-4=0");
}

TEST(a_label_of_several_words_needs_no_quotes)
{
    const struct site *site = sample_site();

    text_replace(&point_details(sample_point(site, "net.dmx.2/7"))->label, "Wash 1");
    text_replace(&point_details(sample_point(site, "rack.relay.5"))->label, "Rack store");

    CHECK_TEXT(parsed(site, "set bar fridge on", NULL), "rack.relay.2=on");
    CHECK_TEXT(parsed(site, "set Rack store on", NULL), "rack.relay.5=on");
    CHECK_TEXT(parsed(site, "cue set 7 Bar fridge off", NULL), "rack.relay.2=off");
    CHECK_TEXT(parsed(site, "step Wash 1 +5", NULL), "net.dmx.2/7=5");
    CHECK_TEXT(parsed(site, "park Wash 1", NULL), "net.dmx.2/7");
    CHECK_TEXT(parsed(site, "do Bar fridge pulse 2", NULL), "rack.relay.2");
    CHECK_TEXT(command_of(site, "lock Bar fridge is broken")->text, "is broken");
    CHECK_CONTAINS(parsed(site, "set Bar fridge 50%", NULL), "give off or on");

    CHECK_TEXT(parsed(site, "set wash 1", NULL), "net.dmx.1/1-4=1");
    CHECK(command_of(site, "do rack store 1")->device != NULL);
    CHECK_TEXT(command_of(site, "label rack.relay.9 Bar fridge")->text, "Bar fridge");
    CHECK(command_of(NULL, "ramp House lights up")->verb == VERB_RAMP);
}

TEST(a_scene_of_several_words_needs_quotes_only_when_it_is_saved)
{
    struct site *site = sample_site();

    strings_add(&site->desk.scenes, "Late show");
    CHECK_TEXT(command_of(site, "scene recall Late show --fade 2")->name, "Late show");
    CHECK_TEXT(parsed(site, "scene update late show Porch", NULL), "rack.relay.1");
    CHECK_TEXT(command_of(site, "scene rename Late show Last call")->text, "Last call");
    CHECK_CONTAINS(parsed(site, "scene save Early show", NULL), "needs quotes");
}

TEST(a_label_never_stands_for_the_address_of_a_device_that_has_gone)
{
    const struct site *site = sample_site();

    text_replace(&point_details(sample_point(site, "rack.relay.5"))->label, "gone.relay.1");
    CHECK_CONTAINS(parsed(site, "set gone.relay.1 on", NULL), "there is no device");
}

TEST(a_wrong_line_is_refused_whole_with_the_remedy)
{
    const struct site *site = sample_site();

    CHECK_TEXT(parsed(site, "togle Porch", NULL),
               "2: unknown command \"togle\"; did you mean \"toggle\"?");
    CHECK_TEXT(parsed(site, "set Porch", NULL),
               "2: VALUE is missing; write: set POINTS VALUE [--fade SECONDS]");
    CHECK_CONTAINS(parsed(site, "set Porch 50%", NULL), "give off or on");
    CHECK_CONTAINS(parsed(site, "set rack.input.1 on", NULL), "can be read but not set");
    CHECK_CONTAINS(parsed(site, "set Porch on --fade 1", NULL), "only levels can fade");
    CHECK_CONTAINS(parsed(site, "set wash 1 --fade -1", NULL), "--fade takes 0 to");
    CHECK_CONTAINS(parsed(site, "set wash 1 --fast", NULL), "unknown option");
    CHECK_CONTAINS(parsed(site, "status now", NULL), "\"now\" does not fit");
    CHECK_CONTAINS(parsed(site, "scene", NULL), "goes on with save, update");
    CHECK_CONTAINS(parsed(site, "get \"Porch", NULL), "quote is not closed");
}

TEST(toggle_and_step_go_on_from_what_is_already_on_its_way)
{
    const struct site *site = sample_site();
    struct point *porch = sample_point(site, "Porch");

    porch->target = 1;
    point_set_flag(porch, POINT_COMMANDED, true);
    CHECK_TEXT(parsed(site, "toggle rack.relay.1-2", NULL), "rack.relay.1=off rack.relay.2=on");

    sample_set(site, "net.dmx.1/1", 250);
    sample_set(site, "rack.setpoint.1", 20.2);
    CHECK_TEXT(parsed(site, "step net.dmx.1/1-2 +10", NULL), "net.dmx.1/1=255 net.dmx.1/2=10");
    CHECK_TEXT(parsed(site, "step net.dmx.1/1-2 -8%", NULL), "net.dmx.1/1=230 net.dmx.1/2=0");
    CHECK_TEXT(parsed(site, "step rack.setpoint.1 +0.1", NULL), "rack.setpoint.1=20.3");
    CHECK_TEXT(parsed(site, "step rack.setpoint.1 +1", NULL), "rack.setpoint.1=21.2");
    CHECK_TEXT(parsed(site, "step rack.mode.1 +2", NULL), "rack.mode.1=forced-on");
    CHECK_CONTAINS(parsed(site, "step net.dmx.1/1 +0.4", NULL),
                   "2: net.dmx moves by whole numbers");
    CHECK_TEXT(parsed(site, "step rack.mode.1 +5%", NULL), "rack.mode.1=auto");
}

TEST(toggle_together_brings_points_into_step)
{
    const struct site *site = sample_site();

    CHECK_TEXT(parsed(site, "toggle rack.relay.1-2 net.dmx.1/1 --together", NULL),
               "rack.relay.1-2=on net.dmx.1/1=255");

    sample_set(site, "rack.relay.2", 1);
    CHECK_TEXT(parsed(site, "toggle rack.relay.1-2", NULL), "rack.relay.1=on rack.relay.2=off");
    CHECK_TEXT(parsed(site, "toggle rack.relay.1-2 --together", NULL), "rack.relay.1-2=off");

    sample_set(site, "net.dmx.1/2", 3);
    CHECK_TEXT(parsed(site, "toggle wash --together --fade 1", NULL), "net.dmx.1/1-4=0 in 1");
    CHECK_CONTAINS(parsed(site, "set wash 0 --together", NULL), "unknown option");
}

TEST(toggle_together_needs_every_value_only_to_switch_on)
{
    const struct site *site = sample_site();

    sample_point(site, "Porch")->known = POINT_UNKNOWN;
    CHECK_CONTAINS(parsed(site, "toggle rack.relay.1-2 --together", NULL), "is not known");

    sample_set(site, "rack.relay.2", 1);
    CHECK_TEXT(parsed(site, "toggle rack.relay.1-2 --together", NULL), "rack.relay.1-2=off");
}

TEST(an_unknown_value_is_never_toggled_on_a_guess)
{
    const struct site *site = sample_site();

    sample_point(site, "Porch")->known = POINT_UNKNOWN;
    CHECK_CONTAINS(parsed(site, "toggle Porch", NULL), "1: the value of rack.relay.1 is not known");
}

TEST(an_action_is_checked_against_its_declaration)
{
    const struct site *site = sample_site();
    const struct command *timer = command_of(site, "do Porch timer 10 kind=pulse");

    CHECK_NUMBER(timer->values[0].number, 10);
    CHECK_NUMBER(timer->values[1].number, 1);
    CHECK_TEXT(parsed(site, "do Porch timer 300", NULL),
               "2: timer: seconds takes 1 to 255 seconds, not \"300\"");
    CHECK_CONTAINS(parsed(site, "do rack.relay.1-2 timer 3", NULL), "one point at a time");
    CHECK_CONTAINS(parsed(site, "do rack timer 3", NULL), "do rack.relay.1 timer");
    CHECK_CONTAINS(parsed(site, "do rack stroe 1", NULL), "did you mean \"store\"?");
}

TEST(the_right_follows_from_what_a_line_does)
{
    const struct site *site = sample_site();

    CHECK_NUMBER(command_right(command_of(site, "do rack")), RIGHT_VIEW);
    CHECK_NUMBER(command_right(command_of(site, "master")), RIGHT_VIEW);
    CHECK_NUMBER(command_right(command_of(site, "master 50%")), RIGHT_OPERATE);
    CHECK_NUMBER(command_right(command_of(site, "do Porch pulse 0.5")), RIGHT_OPERATE);
    CHECK_NUMBER(command_right(command_of(site, "do rack store 1 --yes")), RIGHT_ADMINISTER);
}

TEST(a_cue_has_a_list_a_decimal_number_and_times)
{
    const struct site *site = sample_site();
    const struct command *cue =
        command_of(site, "cue save act1/2.5 wash --up 3 --follow=0 --label 'Dawn breaks'");

    CHECK_TEXT(cue->name, "act1");
    CHECK_NUMBER(cue->number, 2.5);
    CHECK_NUMBER(cue->seconds[OPTION_UP], 3);
    CHECK(command_has(cue, OPTION_FOLLOW) && !command_has(cue, OPTION_DOWN));
    CHECK_TEXT(cue->label, "Dawn breaks");
    CHECK(command_of(site, "cue go")->verb == VERB_GO);
    CHECK_CONTAINS(parsed(site, "cue save 0", NULL), "is no cue");
    CHECK_CONTAINS(parsed(site, "scene save a]b", NULL), "cannot be a name");
}

TEST(the_preview_shows_a_level_both_ways)
{
    const struct site *site = sample_site();

    CHECK_TEXT(preview(site, "set wash 50 --fade 3"), "net.dmx.1/1-4 to 50 (20%) in 3 s");
    CHECK_TEXT(preview(site, "keypad net.dmx 1 thru 4 @ 50"), "net.dmx.1/1-4 to 128 (50%)");
    CHECK_TEXT(preview(site, "toggle Porch"), "rack.relay.1 (Porch) to on");
    CHECK_TEXT(preview(site, "master 50"), "master at 50 (20%)");
    CHECK_TEXT(preview(site, "park wash full"), "park net.dmx.1/1-4 at 255 (100%)");
}

TEST(the_preview_of_a_toggle_allows_for_a_fade_that_it_cannot_see)
{
    const struct site *site = sample_site();

    CHECK_TEXT(preview(site, "toggle net.dmx.1/1"), "net.dmx.1/1 to 255 (100%)");
    sample_set(site, "net.dmx.1/1", 80);
    CHECK_TEXT(preview(site, "toggle net.dmx.1/1"),
               "net.dmx.1/1 to 0 (0%), or to full if it is fading out");
}

TEST(any_word_survives_quoting)
{
    static const char *const words[] = {"plain", "two words", "", "Bob's", "\"x\" \\", "a='b c'"};
    struct buffer line = {0};
    struct strings again = {0};

    for (size_t i = 0; i < 6; i++) {
        words_append(&line, words[i]);
    }

    CHECK(words_split(sample_keep(&line), &again, NULL));
    CHECK_NUMBER(again.count, 6);
    for (size_t i = 0; i < 6; i++) {
        CHECK_TEXT(again.items[i], words[i]);
    }
    strings_free(&again);
}

static const char *repeated(const char *start, const char *part, int count)
{
    struct buffer line = {0};

    buffer_append_text(&line, start);
    for (int i = 0; i < count; i++) {
        buffer_append_text(&line, part);
    }
    return sample_keep(&line);
}

TEST(a_huge_line_is_refused_without_being_read_to_its_end)
{
    const struct site *site = sample_site();

    CHECK_TEXT(parsed(site, repeated("get", " porch", 16383), NULL), "rack.relay.1");
    CHECK_CONTAINS(parsed(site, repeated("get", " porch", 16384), NULL),
                   "2: the line has more than 16384 words");

    CHECK_TEXT(parsed(site, repeated("get ", "porch,", 16384), NULL), "rack.relay.1");
    CHECK_CONTAINS(parsed(site, repeated("get ", "porch,", 16385), NULL),
                   "2: more than 16384 addresses");
}
