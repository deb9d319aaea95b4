#include "action_cases.h"
#include "script.h"

#include <string.h>

/* Writes out the data between angle brackets, as hex with or without spaces. */
static const char *expand(const char *line, bool spaced)
{
    const char *open = strchr(line, '<');

    if (open == NULL) {
        return line;
    }

    const char *close = strchr(open, '>');
    const char *pairs = hex(text("%.*s", (int)(close - open - 1), open + 1));
    char data[4096] = "";

    for (size_t length = 0; *pairs != '\0'; pairs++) {
        if (spaced || *pairs != ' ') {
            data[length++] = *pairs;
        }
    }
    return text("%.*s%s%s", (int)(open - line), line, data, close + 1);
}

static uint32_t start(bop_fake *fake, const char *line)
{
    const char *colon = strstr(line, ": ");

    if (colon == NULL) {
        return bop_fake_do(fake, NULL, expand(line, false));
    }
    return bop_fake_do(fake, text("%.*s", (int)(colon - line), line), colon + 2);
}

static void check_results(const char *line, const char *actual, const char *expected)
{
    const char *dots = strstr(expected, "...");
    const int length = dots != NULL ? (int)(dots - expected) : -1;

    CHECK_TEXT(text("%s: %.*s", line, length, actual), text("%s: %.*s", line, length, expected));
}

static void run_case(bop_fake *fake, const struct action_case *test)
{
    const uint32_t command = start(fake, test->line);
    const char *outcome = "confirmed";

    for (const char *const *wire = test->wire; outcome[0] == 'c' && wire[0] != NULL; wire += 2) {
        CHECK_TEXT(bop_fake_outcome(fake, command), wire[1] != NULL ? "pending" : "sent");
        exchange(fake, wire[0], wire[1]);
        outcome = wire[1] != NULL ? "confirmed" : "sent";
    }

    CHECK_TEXT(text("%s: %s", test->line, bop_fake_outcome(fake, command)),
               text("%s: %s", test->line, outcome));
    check_results(test->line, bop_fake_results(fake, command),
                  test->results != NULL ? expand(test->results, true) : "");
}

TEST(each_action_sends_and_decodes_the_bytes_of_the_manual)
{
    for (const struct action_case *test = action_cases; test->line != NULL; test++) {
        run_case(online_device(544), test);
    }
}

/* An action that may have changed points is followed by a poll. */
static void answer_any_poll(bop_fake *fake)
{
    if (strcmp(bop_fake_sent(fake), framed("14 00")) == 0) {
        bop_fake_receive(fake, framed("00*32 94 00"));
        exchange(fake, "61 03", "00*56 E1 03");
        exchange(fake, "43", IDLE_STATUS);
        exchange(fake, "55 00 00 01 02 20", "00 01 D5 00");
        exchange(fake, "55 05 00 01 02 00", "00 01 D5 05");
    }
}

TEST(their_replies_may_be_split_at_any_position)
{
    for (const struct action_case *test = action_cases; test->line != NULL; test++) {
        bop_fake *fake = online_device(544);
        const size_t first = test->wire[1] != NULL ? strlen(framed(test->wire[1])) : 0;
        const size_t second = test->wire[3] != NULL ? strlen(framed(test->wire[3])) : 0;

        for (uint32_t position = 1; position <= (first > second ? first : second) / 3; position++) {
            bop_fake_split(fake, position);
            run_case(fake, test);
            answer_any_poll(fake);
        }
    }
}

TEST(bad_arguments_are_refused_before_anything_is_sent)
{
    static const char *const cases[][2] = {
        {"scene 1 full 2 3", "leave out fade or memory"},
        {"trigger 49", "1 to 48"},
        {"call-triggers 1,49", "1 to 48"},
        {"schedule 49", "1 to 48"},
        {"set-schedule 49 off", "1 to 48"},
        {"trigger-block 49", "1 to 48"},
        {"write-trigger-block 49 00", "1 to 48"},
        {"save-scene 1 channels=1", "give fade"},
        {"save-scene 1 0 9", "channels must be 1 to 8"},
        {"save-scene 1 0 1 9", "through must be 1 to 8"},
        {"set-start-scene program 57", "1 to 56"},
        {"set-start-scene scene", "1 to 198"},
        {"input.8-9: write-input 1", "9 to 24"},
        {"set-task 1 1639 1", "0.025 to 1638"},
        {"set-task 1 0.001 1", "0.025 to 1638"},
        {"set-task 1 5", "give the program"},
        {"set-clock 2026-02-29T12:00:00", "2000 to 2099"},
        {"set-clock 1999-01-01T12:00:00", "2000 to 2099"},
        {"set-clock 2026-13-01T12:00:00", "2000 to 2099"},
        {"set-clock 2026-01-01T24:00:00", "2000 to 2099"},
        {"set-clock 2026-01-01T*:00:00", "2000 to 2099"},
        {"set-clock 2026-01-01T12:00:00Z", "2000 to 2099"},
        {"set-clock 2026-01-01", "2000 to 2099"},
        {"set-schedule 1 18:60", "23:59:59"},
        {"set-schedule 1 18", "23:59:59"},
        {"set-schedule 1 18:00 monday", "mon,tue"},
        {"set-schedule 1 18:00 daily 2080-01-01", "2079"},
        {"set-schedule 1 18:00 daily *-04-31", "2079"},
        {"set-name Сцена", "Western European"},
        {"set-name 123456789012345678901234567890123", "1 to 32"},
        {"write-lcd-page 1 <00*513>", "1 to 512"},
        {"set-acts socket-5", "rs232,socket-6,socket-7"},
        {"set-acts none ir,radio", "ir,inport"},
        {"set-led green outports 2-8", "not all of 2 to 8"},
        {"set-led green outports", "some of 1 to 8"},
        {"set-serial 1 9600 none midi", "only port 2"},
        {"set-network 192.0.2.256 192.0.2.1 255.0.0.0", "address must be"},
        {"set-network 192.0.2.2 255.0.0.0 192.0.2.1", "netmask must be"},
        {"bus-scan", "RS485"},
        {"broadcast-scene 1", "RS485"},
        {"broadcast 42", "RS485"},
    };
    bop_fake *fake = online_device(8);

    for (size_t i = 0; i < BOP_COUNT(cases); i++) {
        const char *outcome = text("%s", bop_fake_outcome(fake, start(fake, cases[i][0])));

        CHECK_CONTAINS(text("%s: %s", cases[i][0], outcome), ": refused: ");
        CHECK_CONTAINS(outcome, cases[i][1]);
        CHECK_TEXT(bop_fake_sent(fake), "");
    }
}

TEST(a_fade_takes_128_channels_to_a_frame)
{
    bop_fake *fake = online_device(544);
    const uint32_t command = bop_fake_do(fake, "dmx.1-129", "fade full 1");
    const char *first = bop_fake_sent(fake);

    CHECK_CONTAINS(first, "01 02 02 20 09 00 01 FF 0A 00 02 FF 0A");
    CHECK_CONTAINS(first, "00 80 FF 0A 03");
    bop_fake_receive(fake, framed("A0 09"));
    exchange(fake, "20 09 00 81 FF 0A", "A0 09");
    CHECK_TEXT(bop_fake_outcome(fake, command), "confirmed");
}

TEST(a_program_that_reads_back_differently_is_not_confirmed)
{
    bop_fake *fake = online_device(8);
    const uint32_t command = start(fake, "write-program-block 1 <07*48>");

    exchange(fake, "59 00 07*48", "D9 00");
    exchange(fake, "57 00", "07*47 00 D7 00");
    CHECK_CONTAINS(bop_fake_outcome(fake, command),
                   "timed-out: the program reads back differently");
}

TEST(a_cancelled_timeline_is_not_left_half_written)
{
    bop_fake *fake = online_device(8);
    const uint32_t command = start(fake, "timeline-write 1 <11*1024>");

    bop_fake_cancel(fake, command);
    exchange(fake, "19 01 00 11*512", "99 01");
    exchange(fake, "19 01 01 11*512", "99 01");
}

TEST(a_scene_that_gets_no_reply_is_not_sent_again)
{
    bop_fake *fake = online_device(8);
    const uint32_t command = bop_fake_do(fake, NULL, "scene 3");

    exchange(fake, "50 03", NULL);
    CHECK_CONTAINS(rig_outcome(fake, command), "timed-out: ");
    CHECK(strcmp(await_frame(fake), framed("50 03")) != 0);
    CHECK_CONTAINS(bop_fake_status(fake), "online");
}

static void answer_names(bop_fake *fake, const char *letter, unsigned first, unsigned last)
{
    for (unsigned number = first; number <= last; number++) {
        exchange(fake, text("4F %s %02X 4E", letter, number),
                 number == 2 ? "54 77 6F 20*29 CF 00" : "00*32 CF 00");
    }
}

TEST(scenes_programs_and_triggers_are_listed_by_name)
{
    static const struct {
        const char *action;
        const char *letter;
        unsigned count;
    } lists[] = {{"scenes", "53", 198}, {"programs", "50", 56}, {"triggers", "54", 48}};
    bop_fake *fake = online_device(8);

    for (size_t i = 0; i < BOP_COUNT(lists); i++) {
        const uint32_t command = bop_fake_do(fake, NULL, lists[i].action);

        answer_names(fake, lists[i].letter, 1, lists[i].count);
        CHECK_TEXT(bop_fake_outcome(fake, command), "confirmed");
        CHECK_TEXT(bop_fake_results(fake, command), "number=2, name=Two");
    }
}

TEST(a_list_shows_progress_gives_way_to_a_key_and_can_be_cancelled)
{
    bop_fake *fake = online_device(8);
    const uint32_t list = bop_fake_do(fake, NULL, "scenes");

    answer_names(fake, "53", 1, 1);
    CHECK_TEXT(bop_fake_progress(fake, list), "1/198");

    bop_fake_set(fake, "relay.1", "on");
    answer_names(fake, "53", 2, 2);
    exchange(fake, "76 00 01", "F6 00");

    bop_fake_cancel(fake, list);
    answer_names(fake, "53", 3, 3);
    CHECK_CONTAINS(bop_fake_outcome(fake, list), "refused");
    CHECK_TEXT(bop_fake_sent(fake), "");
}

TEST(names_become_labels)
{
    bop_fake *fake = online_device(256);
    const uint32_t command = bop_fake_do(fake, NULL, "read-names");

    answer_names(fake, "4F", 1, 24);
    answer_names(fake, "49", 1, 55);
    exchange(fake, "4F 49 38 4E", "4B 4E 58 00*29 CF 00");
    answer_names(fake, "44", 1, 255);
    exchange(fake, "4F 44 01 00 4E", "41*32 CF 00");

    CHECK_TEXT(bop_fake_outcome(fake, command), "confirmed");
    CHECK_TEXT(bop_fake_label(fake, "relay.1"), "");
    CHECK_TEXT(bop_fake_label(fake, "relay.2"), "Two");
    CHECK_TEXT(bop_fake_label(fake, "input.2"), "Two");
    CHECK_TEXT(bop_fake_label(fake, "analog.1"), "");
    CHECK_TEXT(bop_fake_label(fake, "analog.2"), "Two value");
    CHECK_TEXT(bop_fake_label(fake, "bus.32"), "KNX");
    CHECK_TEXT(bop_fake_label(fake, "dmx.2"), "Two");
    CHECK_TEXT(bop_fake_label(fake, "dmx.256"), "AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA");
}

static bop_fake *device_at_address_2(void)
{
    bop_fake *fake =
        rig_new(&bop_entry, "link = serial:/dev/ttyS0\naddress = 2\nchannels = 1\nnames = no");

    bop_fake_connect(fake);
    exchange(fake, "02 E0 44", "E0 02 00*512 C4 00");
    exchange(fake, "02 E0 56", "E0 02 56 D6 00");
    exchange(fake, "02 E0 4D 00", "E0 02");
    exchange(fake, "02 E0 70 00", "E0 02 00*16");
    exchange(fake, "02 E0 14 00", "E0 02 00*32 94 00");
    exchange(fake, "02 E0 61 03", "E0 02 00*56 E1 03");
    exchange(fake, "02 E0 43", "E0 02 " IDLE_STATUS);
    exchange(fake, "02 E0 55 00 00 01 00 01", "E0 02 00 01 00 D5 00");
    exchange(fake, "02 E0 55 05 00 01 00 01", "E0 02 00 01 00 D5 05");
    return fake;
}

TEST(a_bus_scan_lists_all_who_answer)
{
    bop_fake *fake = device_at_address_2();
    const uint32_t command = bop_fake_do(fake, NULL, "bus-scan");

    exchange(fake, "FF E0 15", "E0 02 41 07");
    bop_fake_advance(fake, 200);
    bop_fake_receive(fake, framed("E0 C0 4C 43 44 09 95 00"));

    /* A poll has fallen due while the scan was listening. */
    CHECK_TEXT(await_frame(fake), framed("02 E0 14 00"));
    bop_fake_receive(fake, framed("E0 02 00*32 94 00"));

    CHECK_TEXT(rig_outcome(fake, command), "confirmed");
    CHECK_TEXT(bop_fake_results(fake, command),
               "address=2, name=A, product=7\naddress=192, name=LCD, product=9");
}

TEST(broadcasts_are_sent_and_never_confirmed)
{
    static const char *const cases[][2] = {
        {"broadcast-scene 3", "FF E0 50 03"},
        {"broadcast-program 1", "FF E0 50 E0"},
        {"broadcast 2101", "FF E0 21 01"},
    };

    for (size_t i = 0; i < BOP_COUNT(cases); i++) {
        bop_fake *fake = device_at_address_2();
        const uint32_t command = bop_fake_do(fake, NULL, cases[i][0]);

        exchange(fake, cases[i][1], NULL);
        CHECK_TEXT(rig_outcome(fake, command), "sent");
    }
}

TEST(a_new_address_may_answer_for_the_old_one)
{
    bop_fake *fake = device_at_address_2();
    const uint32_t command = bop_fake_do(fake, NULL, "set-address 5");

    exchange(fake, "02 E0 4A 01 05", NULL);
    bop_fake_receive(fake, "01 00 00 E0 05 03");
    CHECK_TEXT(bop_fake_outcome(fake, command), "confirmed");
}

TEST(every_action_has_been_tested)
{
    CHECK_TEXT(bop_fake_untested_actions(&bop_entry), "");
}
