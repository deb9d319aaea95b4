/* The simulator alone, fed the manual's bytes. */
#include "plugins/rig/sim_rig.h"
#include "script.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct sim_rig *connected(const char *settings)
{
    struct sim_rig *rig = sim_rig_new(&bop_entry, settings);

    CHECK_TEXT(sim_rig_connect(rig), "");
    return rig;
}

TEST(it_answers_as_the_manual_shows)
{
    static const char *const script[][2] = {
        {"40 01 C8", "C8 32 30 30 00 C0 01"},
        {"4F 64 02 7F", "CF 00"},
        {"4F 44 02 52", "7F 31 32 37 00 CF 00"},
        {"4B 02 64", "CB 00"},
        {"1D 03", "64 31 30 30 00 9D 03"},
        {"55 02 02 20 09", "D5 02"},
        {"55 00 02 1F 00 09", "02 1F 00 09 D5 00"},
        {"55 00 00 01", "00 01 C8 D5 00"},
        {"55 05 02 00 00 02", "02 00 00 D5 05"},
        {"17 00 02", "00 00 97 00"},
        {"44", "C8 7F 64 00*509 C4 00"},
        {"1C 08 39", "9C 08"},
        {"1B 09", "00 39 35 37 20 00 9B 09"},
        {"4F 49 09 52", "00 39 35 37 20 00 CF 00"},
        {"1C 00 FF", "9C 00"},
        {"1C 17 FF", "9C 17"},
        {"1C 18 01", "9C 18"},
        {"75 01 02 01", "F5 00"},
        {"4F 6F 18 01", "CF 00"},
        {"4F 4F 0A 52", "01 CF 00"},
        {"14 02", "00 80 02 01 00*5 00 00 00 01 80 00 00 00 00 5A 39 00*4 39 00*7 C8 7F 94 02"},
        {"61 00", "00 00 5A 39 00*4 E1 00"},
        {"61 02", "01 00*31 E1 02"},
        {"20 0A 80", "A0 0A"},
        {"20 0B", "80 A0 0B"},
        {"43", "FF 00 01 00 00 80 FF FF 80 00 02 80 C3 00"},
        {"51 01", "7F 64 00*14 FF 00 01 00 00 80 FF FF 80 00 02 80 D1 01"},
        {"4F 54 03 74 80 80 80 98 00 00 00 00", "CF 00"},
        {"22 00 02", "80 80 80 98 00 00 00 00 A2 02"},
        {"22 01 02 00*8", "A2 02"},
        {"4F 44 00 01 4E", "46 72 6F 6E 74 20 6C 65 66 74 00*22 CF 00"},
        {"4F 53 04 43", "CF 00"},
        {"4F 50 01 43", "CF 00"},
        {"4F 54 01 43", "CF 00"},
        {"50 01 04", "D0 04"},
        {"21 F7", "A1 F7"},
        {"62", "FF*16 00*16"},
        {"42", ""},
        {"48 00", "00 FF"},
        {"5A 52", "00 00 19 04 15 01 26 00 01 DA 52"},
        {"58 01", ""},
        {"44", "00*512 C4 00"},
    };
    struct sim_rig *rig = connected("");

    for (size_t i = 0; i < BOP_COUNT(script); i++) {
        CHECK_TEXT(text("%s: %s", script[i][0], sim_rig_ask(rig, framed(script[i][0]))),
                   text("%s: %s", script[i][0], framed(script[i][1])));
    }
}

TEST(it_is_silent_where_the_manual_has_no_reply)
{
    static const char *const requests[] = {
        "64 04", "1A 03 05", "7F", "", "55 02 00", "6A 00 00", "55 02 01*543", "4F 53 00 4E",
    };
    struct sim_rig *rig = connected("");

    for (size_t i = 0; i < BOP_COUNT(requests); i++) {
        CHECK_TEXT(sim_rig_ask(rig, framed(requests[i])), "");
    }
    CHECK_TEXT(sim_rig_ask(rig, framed("55 00 00 01")), framed("00 01 FF D5 00"));
}

TEST(it_takes_both_frame_forms_and_5_12_answers_in_short_ones)
{
    struct sim_rig *current = connected("channels=224;firmware=5.14");
    struct sim_rig *old = connected("firmware=5.12");

    CHECK_TEXT(sim_rig_ask(current, "AA 02 02 20 0B 03"), "01 03 00 FF A0 0B 03");
    CHECK_TEXT(sim_rig_ask(current, "02 01 44 03"), framed("00*224 C4 00"));
    CHECK_TEXT(sim_rig_ask(old, "01 02 00 20 0B 03"), "02 03 FF A0 0B 03");
    CHECK_TEXT(sim_rig_ask(old, framed("55 00 00 01")), "");
}

TEST(it_waits_for_the_rest_of_a_frame)
{
    struct sim_rig *rig = connected("");

    CHECK_TEXT(sim_rig_ask(rig, "01 02"), "");
    CHECK_TEXT(sim_rig_ask(rig, "00 20 0B"), "");
    CHECK_TEXT(sim_rig_ask(rig, "03"), "01 03 00 FF A0 0B 03");
}

TEST(on_rs485_it_answers_only_its_own_address)
{
    struct sim_rig *rig = connected("address=2");

    CHECK_TEXT(sim_rig_ask(rig, "01 04 00 03 E1 20 0B 03"), "");
    CHECK_TEXT(sim_rig_ask(rig, "01 05 00 FF E1 20 0A 07 03"), "");
    CHECK_TEXT(sim_rig_ask(rig, "01 04 00 02 E1 20 0B 03"), "01 05 00 E1 02 07 A0 0B 03");
}

TEST(a_demo_moves_its_inputs_and_no_output)
{
    struct sim_rig *rig = connected("");
    const char *inputs = text("%s", sim_rig_ask(rig, framed("55 05 00 01 00 06")));

    sim_rig_stir(rig, 120);
    CHECK(strcmp(sim_rig_ask(rig, framed("55 05 00 01 00 06")), inputs) != 0);
    CHECK_TEXT(sim_rig_ask(rig, framed("44")), framed("00*512 C4 00"));
}

TEST(it_survives_seeded_nonsense_and_still_answers)
{
    struct sim_rig *rig = connected("");
    unsigned seed = 1;

    for (int round = 0; round < 20000; round++) {
        const int length = rand_r(&seed) % (round % 2 == 0 ? 8 : 56);
        char frame[256];
        char *end = frame + sprintf(frame, "02 %02X %02X", length + 1, rand_r(&seed) % 128);

        /* Most options are small numbers. */
        for (int i = 0; i < length; i++) {
            end += sprintf(end, " %02X", rand_r(&seed) % (i == 0 && round % 3 != 0 ? 12 : 256));
        }
        sprintf(end, " 03");

        sim_rig_ask(rig, frame);
        sim_rig_advance(rig, 5);
    }
    CHECK_TEXT(sim_rig_ask(rig, framed("6B 06 AB")), framed("AB"));
}
