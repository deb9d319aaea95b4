/* `boardop replay`, on captures of the template's box that are written from its manual. */
#include "fixtures.h"

#define HEAD                                                                                       \
    "boardop capture 1\ndevice rack\nplugin %s 0.0.9\nsetting link = tcp://host:4000\n"            \
    "setting relays = 4\n"
#define GREETING                                                                                   \
    "0.000 open\n"                                                                                 \
    "0.000 out greeting \"GET\\r\\n\"\n0.002 in reply \"STATE 0100\\r\\n\"\n"                      \
    "0.002 out poll \"GET\\r\\n\"\n0.004 in reply \"STATE 0100\\r\\n\"\n"

/* The events start in line 11. */
static struct run replay(const char *plugin, const char *events, const char *options)
{
    fixture_install(plugin);
    sandbox_write("rack.txt", HEAD GREETING "%send\n", plugin, events);
    return boardop("replay rack.txt %s", options);
}

static void check_difference(const char *events, const char *difference)
{
    const struct run run = replay("relaybox", events, "");

    CHECK_CONTAINS(run.err, difference);
    CHECK_CONTAINS(run.err, "1 difference between relaybox 0.1.0 and the capture, which was made "
                            "with 0.0.9");
    CHECK_NUMBER(run.status, 1);
}

static void check_same(const char *events)
{
    const struct run run = replay("relaybox", events, "");

    CHECK_CONTAINS(run.err, "all as captured");
    CHECK_NUMBER(run.status, 0);
}

TEST(the_points_are_printed_as_get_prints_them)
{
    static const char EVENTS[] = "0.5 set relay.3-4 on\n"
                                 "0.5 out write \"SET 3 1\\r\\n\"\n0.501 in reply \"OK\\r\\n\"\n"
                                 "0.501 out write \"SET 4 1\\r\\n\"\n0.502 in reply \"OK\\r\\n\"\n"
                                 "0.6 do relay.2 invert\n0.6 out action \"FLIP 2\\r\\n\"\n"
                                 "0.601 in reply \"STATE 0011\\r\\n\"\n"
                                 "point relay.1-2 off\npoint relay.3-4 on\n";
    const struct run run = replay("relaybox", EVENTS, "");

    CHECK_TEXT(run.err, "rack: relaybox 0.1.0 sends 5 frames, all as captured\n");
    CHECK_TEXT(run.out, "rack.relay.1  off  confirmed\nrack.relay.2  off  confirmed\n"
                        "rack.relay.3  on   confirmed\nrack.relay.4  on   confirmed\n");
    CHECK_NUMBER(run.status, 0);
    CHECK_CONTAINS(replay("relaybox", EVENTS, "--json").out,
                   "{\"point\":\"rack.relay.4\",\"kind\":\"switch\",\"value\":true,"
                   "\"state\":\"confirmed\"}\n");
}

TEST(each_kind_of_difference_is_named_with_its_line)
{
    check_difference(
        "0.5 set relay.3 on\n0.5 out write \"SET 2 1\\r\\n\" # old\n"
        "0.6 in reply \"OK\\r\\n\"\n",
        "rack.txt:12: the plugin now sends \"SET 3 1\\r\\n\" (set a relay) in place of "
        "\"SET 2 1\\r\\n\" (old)");
    check_difference("0.5 out task \"NAME?\\r\\n\"\n0.6 in reply \"Box\\r\\n\"\n"
                     "1.004 out poll \"GET\\r\\n\"\n1.006 in reply \"STATE 0100\\r\\n\"\n",
                     "rack.txt:11: the plugin no longer sends \"NAME?\\r\\n\"");
    check_difference("0.5 set relay.3 on\n", "rack.txt:11: the plugin now also sends \"SET 3 1");
    check_difference("point relay.1-2 on\n",
                     "rack.txt:11: relay.1 is now off, confirmed, and was on");
    check_difference("0.5 hang-up\n0.6 in report \"STATE 1111\\r\\n\"\n",
                     "rack.txt:12: the link is now down here");
    check_difference("0.5 do relay.1 dim\n", "rack.txt:11: this command can no longer be given");
}

TEST(the_timing_of_polls_is_no_difference)
{
    check_same("0.1 out poll \"GET\\r\\n\"\n0.102 in reply \"STATE 0100\\r\\n\"\n"
               "0.2 out probe \"GET\\r\\n\"\n0.202 in reply \"STATE 0100\\r\\n\"\n"
               "1.4 set relay.1 on\n1.4 out write \"SET 1 1\\r\\n\"\n1.402 in reply \"OK\\r\\n\"\n"
               "1.402 out poll \"GET\\r\\n\"\n1.404 in reply \"STATE 1100\\r\\n\"\n"
               "point relay.1-2 on\n");
}

TEST(timeouts_junk_and_lost_links_are_played_too)
{
    check_same("1.004 out poll \"GET\\r\\n\"\n2.005 timeout\n2.005 out poll \"GET\\r\\n\"\n"
               "2.1 in junk \"\\xF8\\r\\n\"\n2.1 in reply \"STATE 1111\\r\\n\"\n"
               "2.5 closed reset\n9.0 open\n"
               "9.0 out greeting \"GET\\r\\n\"\n9.002 in reply \"STATE 0001\\r\\n\"\n"
               "9.002 out poll \"GET\\r\\n\"\n9.004 in reply \"STATE 0001\\r\\n\"\n"
               "point relay.1-3 off\npoint relay.4 on\n");
}

TEST(a_gap_is_bridged_and_named_when_it_may_be_to_blame)
{
    check_same("900.0 gap\n900.0 out write \"SET 1 1\\r\\n\"\n900.1 in reply \"OK\\r\\n\"\n"
               "900.2 out task \"NAME 7\\r\\n\"\n900.3 in reply \"Hall\\r\\n\"\n"
               "7200.0 gap\n7200.0 in reply \"STATE 1100\\r\\n\"\n"
               "7201.0 out poll \"GET\\r\\n\"\n7201.1 in reply \"STATE 1110\\r\\n\"\n"
               "point relay.1-3 on\n");
    check_difference("9.0 gap\npoint relay.1 on\n", "rack.txt:11: events are missing here");
}

TEST(numbered_requests_replay_from_the_middle_of_a_session)
{
    sandbox_write("unit.txt",
                  "boardop capture 1\ndevice unit\nplugin modbus\nsetting link = tcp://host\n"
                  "setting coils = 8\n0.0 open\n"
                  "0.0 out greeting 31 FD 00 00 00 06 01 01 00 00 00 08\n"
                  "0.1 in reply 31 FD 00 00 00 04 01 01 01 00\n"
                  "0.1 out poll 31 FE 00 00 00 06 01 01 00 00 00 08\n"
                  "0.2 in reply 31 FE 00 00 00 04 01 01 01 00\n"
                  "0.3 out poll 31 FF 00 00 00 06 01 01 00 00 00 08\n"
                  "0.4 in reply 31 FF 00 00 00 04 01 01 01 00\n"
                  "0.5 out poll 32 00 00 00 00 06 01 01 00 00 00 08\n"
                  "0.6 in reply 32 00 00 00 00 04 01 01 01 00\n"
                  "0.7 out poll 32 01 00 00 00 06 01 01 00 00 00 08\n"
                  "0.8 in reply 32 01 00 00 00 04 01 01 01 80\nend\n");
    CHECK_CONTAINS(boardop_ok("replay unit.txt"), "unit.relay.8  on");
}

TEST(a_crash_names_the_line_the_callback_and_the_frame)
{
    const struct run run = replay(
        "chokes",
        "0.5 set relay.3 on\n0.5 out write \"SET 3 1\\r\\n\"\n0.6 in reply \"OK\\r\\n\"\n", "");

    CHECK_NUMBER(run.status, 1);
    CHECK_CONTAINS(run.err, "rack.txt:13: plugin chokes: it crashed");
    CHECK_CONTAINS(run.err, "in `receive`, given \"OK\\r\\n\"");
}

TEST(a_wrong_file_plugin_or_setting_is_explained)
{
    CHECK_CONTAINS(boardop_fails(2, "replay nothing.txt"), "nothing.txt");
    CHECK_CONTAINS(replay("relaybox", "oops\n", "").err, "rack.txt:11: no line of a capture");
    CHECK_CONTAINS(replay("relaybox", "setting colour = red\n", "").err, "rack.txt:1: unknown key");

    sandbox_write("rack.txt", HEAD "end\n", "absent");
    CHECK_CONTAINS(boardop_fails(2, "replay rack.txt"), "rack.txt:1: there is no plugin");
}

TEST(a_device_with_a_login_that_hangs_up_is_captured_without_its_secret_and_replays)
{
    fixture_install("projector");
    sandbox_write("key", "lantern\n");
    site_write("[device beamer]\nplugin = projector\nlink = %s\npassword_file = %s\ntimeout = 5\n",
               simulator_start("projector tcp://127.0.0.1:0 password=lantern")->link,
               sandbox_path("key"));
    shell_ok("echo y | boardop verify beamer --try power.1 -o beamer.txt");

    const char *capture = sandbox_read("beamer.txt");

    CHECK_CONTAINS(capture, "setting password_file = ********\n");
    CHECK_CONTAINS(capture, "\"********%1POWR 1\\r\"");
    CHECK_CONTAINS(capture, " reopen\n");
    CHECK_NUMBER(output_count(capture, "lantern"), 0);
    CHECK_CONTAINS(boardop_ok("replay beamer.txt"), "Main hall");
}

TEST(a_gap_in_the_middle_of_a_connection_is_bridged_at_the_next_poll)
{
#define ASKED(role, query, answer)                                                                 \
    "1.0 in reply \"PJLINK 0\\r\"\n1.0 out " role " \"%1" query " ?\\r\"\n"                        \
    "1.0 in reply \"%1" query "=" answer "\\r\"\n1.0 hang-up\n"
#define POLL(power)                                                                                \
    "1.0 reopen\n" ASKED("poll", "POWR", power) "1.0 reopen\n" ASKED(                              \
        "poll", "ERST", "000000") "1.0 reopen\n" ASKED("poll", "NAME", "Hall")

    fixture_install("projector");
    sandbox_write("b.txt", "%s",
                  "boardop capture 1\ndevice b\nplugin projector\nsetting link = tcp://host\n"
                  "1.0 open\n" ASKED("greeting", "POWR", "0") POLL("0") "1.0 gap\n" ASKED(
                      "poll", "POWR", "0") "1.0 reopen\n" ASKED("poll", "ERST", "000000")
                      POLL("1") "end\n");
    CHECK_CONTAINS(boardop_ok("replay b.txt"), "b.power.1   on    confirmed");
}
