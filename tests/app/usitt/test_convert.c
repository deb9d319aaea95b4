/* USITT ASCII to the sections of a show, and back. */
#include "app/sample/sample.h"
#include "usitt/convert.h"

#include <string.h>

#define NO_TIMES "up = 0\ndown = 0\ndelay = 0\n"

struct result {
    const char *text; /* or the error */
    const char *omissions;
};

static struct result finish(struct usitt_conversion *conversion, const struct error *error)
{
    struct buffer omissions = {0};

    buffer_append_text(&conversion->text, error->message);
    omissions_print(&omissions, &conversion->omissions, "f");
    omissions_free(&conversion->omissions);
    return (struct result){sample_keep(&conversion->text), sample_keep(&omissions)};
}

static struct result import(const char *text)
{
    const struct site *site = sample_site();
    struct usitt_conversion conversion = {
        .site = site,
        .show = &(struct ini_file){0},
        .group = device_find_group(site_find_device(site, "net"), "dmx")};
    struct usitt_file file = {0};
    struct error error = {0};

    if (usitt_file_parse(&file, "f", text, strlen(text), &conversion.omissions, &error)) {
        CHECK(usitt_import(&conversion, &file, NULL));
    }
    usitt_file_free(&file);
    return finish(&conversion, &error);
}

static struct result export(const char *text)
{
    struct ini_file show = {0};
    struct usitt_conversion conversion = {.site = sample_site(), .show = &show};
    struct error error = {0};

    CHECK(ini_file_parse(&show, "show.ini", text, strlen(text), NULL));
    usitt_export(&conversion, &error);
    ini_file_free(&show);
    return finish(&conversion, &error);
}

TEST(cues_are_sorted_the_later_twin_counts_and_zeros_are_added)
{
    const struct result result =
        import("CUE 2\nCHAN 9@9\nCUE 1.0\nCHAN 1@100 2@50\nCUE 2\nCHAN 3@H0a\nENDDATA\nCUE 4\n");

    CHECK_TEXT(result.text,
               "[cue main/1]\n" NO_TIMES "net.dmx.1/1 = 255\nnet.dmx.1/2 = 128\nnet.dmx.1/3 = 0\n\n"
               "[cue main/2]\n" NO_TIMES "net.dmx.1/1-2 = 0\nnet.dmx.1/3 = 10\n");
    CHECK_TEXT(result.omissions, "f:1: left out this record, since line 5 gives it again\n");
}

TEST(any_separator_case_line_end_and_code_page_will_do)
{
    CHECK_TEXT(
        import("cue\t1!one\r text Caf\xE9 ! aside\rChAn 1,hFF/2;100<3=100>4@100!x\renddata\r\x1A")
            .text,
        "[cue main/1]\nlabel = Café\n" NO_TIMES "net.dmx.1/1-4 = 255\n");
}

TEST(accents_are_read_from_a_dos_or_a_windows_code_page)
{
    CHECK_CONTAINS(import("CUE 1\nTEXT B\x81hne sch\x94n, gro\xE1\n").text, "Bühne schön, groß\n");
    CHECK_CONTAINS(import("CUE 1\nTEXT Entr\x82"
                          "e \x85 jardin\n")
                       .text,
                   "Entrée à jardin\n");
    CHECK_CONTAINS(import("CUE 1\nTEXT Ma\xA4"
                          "ana\n")
                       .text,
                   "Mañana\n");
    CHECK_CONTAINS(import("CUE 1\nTEXT \x93It\x92s dark\x94 \x96 wait\x85\n").text,
                   "“It’s dark” – wait…\n");
    CHECK_CONTAINS(import("CUE 1\nTEXT \x84"
                          "B\xFChne\x93\n")
                       .text,
                   "„Bühne“\n");
}

TEST(a_follow_on_counts_from_the_end_of_the_fade)
{
    const struct result result = import("CUE 1\nUP 5 1\nDOWN 1:00 1\nFOLLOWON 1:03.5\nCUE 2\nDOWN "
                                        "4\nFOLLOWON 3\nCUE 3\nUP 2\nDOWN 2 9\n$$Hang 7\nENDDATA");

    CHECK_CONTAINS(result.text, "up = 5\ndown = 60\ndelay = 1\nfollow = 2.5\n");
    CHECK_CONTAINS(result.text, "up = 4\ndown = 4\ndelay = 0\nfollow = 0\n");
    CHECK_CONTAINS(result.text, "up = 2\ndown = 2\ndelay = 0\nfollow = 7\n");
    CHECK_TEXT(result.omissions, "f:5: cue 2 follows on when its fade ends, and not during "
                                 "it\nf:8: cue 3 has the delay of its UP for its DOWN too\n");
}

TEST(links_stay_within_their_list_and_come_back_from_an_export)
{
    const struct result result =
        import("CUE 1\n$$Link 2/1\nCUE 2\nLINK 1.5\n$$LoopNum 3\nCHAN 1@0\nENDDATA");

    CHECK_CONTAINS(result.text, "[cue main/2]\n" NO_TIMES "link = 1.5\nloop = 3\n");
    CHECK_TEXT(result.omissions,
               "f:1: left out the link of cue 1, which leads to no cue of its list\n");
    CHECK_CONTAINS(export(result.text).text, "LINK 1.5\r\n$$LOOPNUM 3\r\n");
}

TEST(submasters_are_named_by_number_and_ours_come_back_by_name)
{
    CHECK_TEXT(import("SUB 3 2\nCHAN 2@H02\nSUB 3\nCHAN 1@H01\n").text,
               "[submaster 3]\nnet.dmx.1/1 = 1\n\n[submaster 2-3]\nnet.dmx.1/2 = 2\n");

    const char *file = export("[submaster wash]\nnet.dmx.1/4 = 16\n").text;

    CHECK_CONTAINS(file, "SUB 1\r\nTEXT wash\r\n$$BOARDOP\r\nCHAN 4@H10\r\n");
    CHECK_TEXT(import(file).text, "[submaster wash]\nnet.dmx.1/4 = 16\n");
}

TEST(the_patch_leads_channels_to_dimmers)
{
    const struct result result = import("CUE 1\nCHAN 1@100 2@100 3@100\nPATCH 1 1<512@100 1<513@50 "
                                        "2<7@100 0<7@100 3<9000@100\nPATCH 2 1<1@100\nENDDATA");

    CHECK_TEXT(result.text, "[cue main/1]\n" NO_TIMES "net.dmx.1/512 = 255\nnet.dmx.2/1 = 128\n");
    CHECK_CONTAINS(result.omissions, "left out dimmer 9000 of channel 3");
    CHECK_CONTAINS(result.omissions,
                   "f:1: left out channels 2 to 3, which have no dimmers on net.dmx");
    CHECK_CONTAINS(result.omissions, "f:4: left out page 2 of the patch");
}

TEST(dimmers_and_channels_that_the_site_lacks_are_listed_in_runs)
{
    CHECK_TEXT(import("PATCH 1 1<9001@100 2<9002@100 3<9003@100 4<1@100 5<9005@100\n"
                      "CUE 1\nCHAN 1@10 2@10 3@10 4@10 5@10\nENDDATA")
                   .omissions,
               "left out dimmer 9005 of channel 5, which net.dmx does not have\n"
               "left out dimmers 9001 to 9003, which net.dmx does not have\n"
               "f:2: left out channel 5, which has no dimmer on net.dmx\n"
               "f:2: left out channels 1 to 3, which have no dimmers on net.dmx\n");
}

TEST(a_makers_record_takes_its_inner_lines_with_it)
{
    const struct result result = import("CUE 1\n$$Rate 1\n$$RATE 2\nPART 1\nUP 1\nCHAN 1@0\nPART "
                                        "2\nUP 9\nCHAN 2@0\n$CUE 2 400\nUP 7\nCHAN 5@100\n");

    CHECK_TEXT(result.text, "[cue main/1]\nup = 1\ndown = 1\ndelay = 0\nnet.dmx.1/1-2 = 0\n");
    CHECK_TEXT(result.omissions,
               "f:2: left out $$Rate (2 times)\nf:7: joined the parts of cue 1, with the times of "
               "the first\n"
               "f:10: left out $CUE\nf:12: there is no ENDDATA, so check that the file is whole\n");
}

TEST(a_group_takes_over_no_name_and_keeps_its_levels_as_a_scene)
{
    CHECK_TEXT(import("GROUP 1\nTEXT Porch\nCHAN 1@100\nGROUP 2\nTEXT wash\nCHAN 2@100\nGROUP "
                      "3.5\nCHAN 3@20\n$GROUP 1\nTEXT Porch\nCHAN 1@100\n")
                   .text,
               "[group Porch-2]\npoints = net.dmx.1/1\n\n[group wash-2]\npoints = net.dmx.1/2\n\n"
               "[group group-3-5]\npoints = net.dmx.1/3\n\n[scene scene-3-5]\nnet.dmx.1/3 = 51\n");
}

TEST(an_error_names_the_line_and_the_cause)
{
    CHECK_TEXT(import("CUE 1\nCHAN 1@101").text,
               "f:2: \"101\" is not a level: 0 to 100, or H00 to HFF");
    CHECK_CONTAINS(import("CUE 1\n\nCHAN 1@5 2").text, "f:3: the line ends where it needs a level");
    CHECK_CONTAINS(import("CUE 1\nCHAN 0@5").text, "f:2: \"0\" is not a channel, from 1 to 262144");
    CHECK_CONTAINS(import("CUE 1\nUP soon").text, "f:2: \"soon\" is not a time");
    CHECK_CONTAINS(import("CUE one").text, "f:1: \"one\" is not a number");
    CHECK_CONTAINS(import("Point,Label\n").text, "f:1: it has no CUE, GROUP or SUB");
}

TEST(an_export_has_whole_looks_and_comes_back)
{
    const struct result result =
        export("[scene Act 2]\nnet.dmx.1/1 = 0\n[cue b/1]\nnet.dmx.1/9 = 9\n"
               "[cue main/1]\nlabel = Olé!\nup = 2\ndown = 3\ndelay = 1\nfollow = 0.5\nnet.dmx.2/1 "
               "= 255\nrack.relay.1 = on\n"
               "[cue main/1.25]\nnet.dmx.1/1 = 16\n");
    const struct result back = import(result.text);

    CHECK_CONTAINS(result.text, "\r\nCUE 1\r\nTEXT Ol__\r\n$$TEXT Olé!\r\nUP 2 1\r\nDOWN 3 "
                                "1\r\nFOLLOWON 4.5\r\nCHAN 513@HFF\r\n");
    CHECK_CONTAINS(result.text, "$CUE 1.25\r\nUP 0 0\r\nDOWN 0 0\r\nCHAN 1@H10 513@HFF\r\n");
    CHECK_TEXT(result.omissions, "only boardop reads a value of rack.relay\n");
    CHECK_TEXT(back.text,
               "[cue main/1]\nlabel = Olé!\nup = 2\ndown = 3\ndelay = 1\nfollow = 0.5\n"
               "net.dmx.2/1 = 255\nrack.relay.1 = on\n\n"
               "[cue main/1.25]\n" NO_TIMES "net.dmx.1/1 = 16\n\n"
               "[cue b/1]\n" NO_TIMES "net.dmx.1/9 = 9\n\n[scene Act 2]\nnet.dmx.1/1 = 0\n");
    CHECK_CONTAINS(back.omissions, "kept rack.relay.1, which is not one of the file's dimmers\n");
}

TEST(a_level_that_was_edited_in_our_export_counts_though_it_is_no_move)
{
    CHECK_TEXT(import("CUE 1\nCHAN 1@H10 2@H20 3@H30\n$$BOARDOP\n$$CHANMOVE 1@H10 2@H20 3@H30\n"
                      "CUE 2\nCHAN 1@H10 2@H21\n$$BOARDOP\n$$CHANMOVE 5@H00\n")
                   .text,
               "[cue main/1]\n" NO_TIMES "net.dmx.1/1 = 16\nnet.dmx.1/2 = 32\nnet.dmx.1/3 = 48\n\n"
               "[cue main/2]\n" NO_TIMES "net.dmx.1/2 = 33\nnet.dmx.1/3 = 0\nnet.dmx.1/5 = 0\n");
}

TEST(a_group_comes_back_with_its_name_and_its_order)
{
    const char *show = "[group back-to-front]\npoints = net.dmx.1/9,net.dmx.1/2-3\n";

    CHECK_TEXT(import(export(show).text).text, show);
}

TEST(an_entry_of_ours_is_one_value_of_a_point_that_the_site_has)
{
    const struct result result =
        import("SUB 1\n$$BOARDOPENTRY gone.relay.1 = on\n$$BOARDOPENTRY format = 9\nCHAN 1@0\n");

    CHECK_TEXT(result.text, "[submaster 1]\nnet.dmx.1/1 = 0\n");
    CHECK_CONTAINS(result.omissions, "f:1: left out gone.relay.1, which this site lacks");
    CHECK_CONTAINS(result.omissions, "f:1: left out the entry format");
    CHECK_CONTAINS(import("SUB 1\n$$BOARDOPENTRY [patch]\n").text, "f:2: write: $$BOARDOPENTRY");
}

#define EOS_RIG                                                                                    \
    "$ParamType 2 2 Pan\n$ParamType 12 3 Red\n$ParamType 900 3 Red_2\n"                            \
    "$Personality 7\n$$Model Bar\n$$Footprint 4\n$$PersChan 12 1 1 0 0\n$$PersChan 900 1 2 0 0\n"  \
    "$$PersChan 2 2 3 4 0\n$Patch 1 7 1 0 1\nText Left\n$Patch 2 7 5 0 1\n"

TEST(palettes_stay_palettes_also_behind_a_preset)
{
    const struct result result = import(
        EOS_RIG "$ColorPalette 3\nText Deep red\n$$Param 1 12@200 900@200\n$$Param 2 12@200 900@9\n"
                "$FocusPalette 3\n$$Param 2 2@32896\nGroup 5\n$$Param 2 2@FP3 12@7\n"
                "Cue 1\n$$Param 1 12@CP3 900@CP3\n$$Param 2 2@PR5 12@PR5\nEndData\n");

    CHECK_CONTAINS(result.text, "[labels]\nchan.intensity.1/1 = Left\n");
    CHECK_CONTAINS(result.text, "[palette Deep-red]\nchan.red.1 = 200\nchan.red.2/1 = 200\n"
                                "chan.red.2/2 = 9\n\n[palette position-3]\nchan.pan.2 = 128\n");
    CHECK_CONTAINS(result.text, NO_TIMES "chan.red.1 = palette Deep-red\nchan.red.2/1 = 7\n"
                                         "chan.pan.2 = palette position-3\n");
    CHECK_TEXT(result.omissions, "");
}

TEST(our_decimals_count_only_while_they_agree_with_the_standard_lines)
{
    CHECK_CONTAINS(import(EOS_RIG "Sub 1\nChan 1@H80 2@H10\n$$Param 1 12@26 900@99\n"
                                  "$$BOARDOPLEVEL 1 12@26.265 900@26.265\n"
                                  "$ParamType 1 1 Intens\n"
                                  "Sub 2\nChan 1@H80 2@H10\n$$BOARDOPLEVEL 1 1@127.5\n"
                                  "$$BOARDOPLEVEL 2 1@127.5\n")
                       .text,
                   "chan.red.1/1 = 26.265\nchan.red.1/2 = 99\n\n"
                   "[submaster 2]\nchan.intensity.1 = 127.5\nchan.intensity.2 = 16\n");
}
