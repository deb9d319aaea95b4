#include "module.h"

#include <stdio.h>
#include <string.h>

TEST(push_and_release_are_events_and_their_past_forms_are_not)
{
    bop_fake *fake = module_io16();

    bop_fake_receive(fake, "PUSHED[9]\r\nRELEASED[9]\r\n");
    CHECK_TEXT(bop_fake_events(fake), "");

    bop_fake_receive(fake, "PUSH[9]\r\nRELEASE[9]\r\n");
    CHECK_TEXT(bop_fake_events(fake), "input.9 pressed\ninput.9 released");
    CHECK_CONTAINS(bop_fake_trace(fake), "input 9 is active");
}

TEST(an_io16s_echo_of_its_own_output_is_no_event_in_either_order)
{
    bop_fake *fake = module_io16();

    bop_fake_do(fake, "relay.3", "pulse 2");
    CHECK_EXCHANGE(fake, "PULSE[3]T20\r\n", "PUSH[3]\r\nON[3]\r\n");
    bop_fake_advance(fake, 2000);
    bop_fake_receive(fake, "RELEASE[3]\r\nOFF[3]\r\n");

    bop_fake_set(fake, "relay.4", "on");
    CHECK_EXCHANGE(fake, "ON[4]\r\n", "PUSH[4]\r\nON[4]\r\n");
    bop_fake_receive(fake, "OFF[4]\r\nRELEASE[4]\r\n");
    CHECK_TEXT(bop_fake_events(fake), "");

    bop_fake_advance(fake, 600);
    bop_fake_receive(fake, "PUSH[4]\r\n");
    CHECK_TEXT(bop_fake_events(fake), "input.4 pressed");
}

TEST(any_model_may_report_inputs)
{
    bop_fake *dimmer = module_dm3();
    bop_fake *relays = module_online("DEVICE = RL12\r\n", "?ALL\r\n");

    CHECK_POINT(dimmer, "input.6", "unknown");
    bop_fake_receive(dimmer, "PUSH[6]\r\n");
    CHECK_TEXT(bop_fake_events(dimmer), "input.6 pressed");

    bop_fake_receive(relays, "PUSH[2]\r\n");
    CHECK_TEXT(bop_fake_events(relays), "input.2 pressed");
}

TEST(every_thermostat_message_is_read_however_it_is_split)
{
    const char *lines = "TI[4] = -3,5\r\nSP[1] = 23\r\nSETPOINT[2] = +19.5\r\n"
                        "MODE[3] = FORCED_OFF\r\nBLOCKING[1] = BLOCKED_ON\r\n"
                        "BLOCKING[2] = EMPTY\r\nON[3]\r\nVI[1] = 4.75\r\nCI[2] = 12\r\n"
                        "RI[4] = 1080\r\n";
    static const char *const points[][2] = {
        {"temp.4", "-3.5 confirmed"},
        {"setpoint.1", "23 confirmed"},
        {"setpoint.2", "19.5 confirmed"},
        {"mode.3", "forced-off confirmed"},
        {"blocking.1", "blocked-on confirmed"},
        {"blocking.2", "none confirmed"},
        {"relay.3", "on confirmed"},
        {"voltage.1", "4.75 confirmed"},
        {"current.2", "12 confirmed"},
        {"resistance.4", "1080 confirmed"},
    };

    for (uint32_t position = 0; position < strlen(lines); position++) {
        bop_fake *fake = bop_fake_new(&bop_entry, MODULE_LINK);

        module_greet(fake, "DEVICE = UTM4\r\n", "?ALL\r\n");
        bop_fake_split(fake, position);
        bop_fake_receive(fake, lines);

        for (uint32_t i = 0; i < BOP_COUNT(points); i++) {
            CHECK_POINT(fake, points[i][0], points[i][1]);
        }
        bop_fake_free(fake);
    }
}

TEST(a_reading_that_is_no_number_is_a_fault_and_never_zero)
{
    static const char *const readings[][2] = {
        {"ERROR", "fault: ERROR"}, {"--.-", "fault: --.-"},    {"", "fault: no value"},
        {"nan", "fault: nan"},     {"1.2.3", "fault: 1.2.3"},  {"1e9", "fault: 1e9"},
        {"21 C", "fault: 21 C"},   {"\x1B[2J", "fault: ?[2J"},
    };
    bop_fake *fake = module_utm4();
    char line[40];

    for (uint32_t i = 0; i < BOP_COUNT(readings); i++) {
        (void)snprintf(line, sizeof line, "TI[1] = %s\r\n", readings[i][0]);
        bop_fake_receive(fake, line);
        CHECK_POINT(fake, "temp.1", "unknown");
        CHECK_TEXT(bop_fake_note(fake, "temp.1"), readings[i][1]);

        bop_fake_receive(fake, "TI[1] = 21.5\r\n");
        CHECK_POINT(fake, "temp.1", "21.5 confirmed");
        CHECK_TEXT(bop_fake_note(fake, "temp.1"), "");
    }
}

TEST(a_level_outside_a_byte_is_a_fault)
{
    bop_fake *fake = module_dm3();

    bop_fake_receive(fake, "LEVEL[1] = 256\r\nLEVEL[2] = -1\r\nLEVEL[3] = 1.5\r\n");
    CHECK_POINT(fake, "dimmer.1", "unknown");
    CHECK_POINT(fake, "dimmer.2", "unknown");
    CHECK_TEXT(bop_fake_note(fake, "dimmer.3"), "fault: 1.5");
}

TEST(a_lone_i_counts_only_where_there_is_no_ti)
{
    bop_fake *fake = module_utm4();

    bop_fake_receive(fake, "TI[1] = 21\r\nI[1] = 99\r\nI[2] = 18\r\n");
    CHECK_POINT(fake, "temp.1", "21 confirmed");
    CHECK_POINT(fake, "temp.2", "18 confirmed");
}

TEST(case_spacing_and_line_ends_are_loose)
{
    bop_fake *fake = module_dm3();

    bop_fake_receive(fake, "level[1]=5\n\n  LEVEL [ 2 ]  =  6 \rOFF[3 ]\r\n");
    CHECK_POINT(fake, "dimmer.1", "5 confirmed");
    CHECK_POINT(fake, "dimmer.2", "6 confirmed");
    CHECK_NUMBER(bop_fake_junk(fake), 0);
}

TEST(lines_that_are_no_message_of_this_module_are_junk)
{
    static const char *const lines[] = {
        "ON",     "ON[0]", "ON[17]",     "ON[4294967297]", "ON[1",       "ON[1]x",
        "ONE[1]", "PING",  "PULSE[1]T5", "TI[1] = 5",      "PORT1: OFF", "PORT: ON[1]",
    };
    bop_fake *fake = module_io16();

    for (uint32_t i = 0; i < BOP_COUNT(lines); i++) {
        const uint64_t before = bop_fake_junk(fake);

        bop_fake_receive(fake, lines[i]);
        bop_fake_receive(fake, "\r\n");
        CHECK_NUMBER(bop_fake_junk(fake) - before, strlen(lines[i]));
    }
    CHECK_POINT(fake, "relay.1", "unknown");
}

TEST(a_received_ir_code_is_an_event_with_its_channel)
{
    bop_fake *fake = module_ir4();

    CHECK_TEXT(bop_fake_note(fake, "ir.3"), "transmitter");
    CHECK_TEXT(bop_fake_note(fake, "ir.4"), "receiver");

    bop_fake_receive(fake, "PORT4: PUSH[255]\r\n");
    CHECK_POINT(fake, "ir.4", "255 confirmed");
    bop_fake_receive(fake, "PORT 4: RELEASE[255]\r\nPORT4: PUSHED[7]\r\n");
    CHECK_TEXT(bop_fake_events(fake), "ir.4 pressed\nir.4 released");
    CHECK_POINT(fake, "ir.4", "7 confirmed");
}

TEST(the_end_of_an_earlier_ir_code_does_not_hide_the_running_one)
{
    bop_fake *fake = module_ir4();

    bop_fake_receive(fake, "PORT3: ON[2]\r\nPORT3: OFF[1]\r\n");
    CHECK_POINT(fake, "ir.3", "2 confirmed");
    bop_fake_receive(fake, "PORT3: OFF\r\n");
    CHECK_POINT(fake, "ir.3", "0 confirmed");
}

TEST(every_error_but_an_overflow_refuses_the_command_that_it_answers)
{
    static const char *const errors[] = {
        "ERR_UNKNOWN_COMMAND", "ERR_INCORRECT_COMMAND", "ERR_ILLEGAL_PORT", "ERR_ILLEGAL_OUTPUT",
        "ERR_ILLEGAL_INPUT",   "ERR_ILLEGAL_LEVEL",     "ERR_NEW_IN_2030",
    };
    bop_fake *fake = module_io16();

    for (uint32_t i = 0; i < BOP_COUNT(errors); i++) {
        const uint32_t command = bop_fake_set(fake, "relay.9", "on");

        CHECK_EXCHANGE(fake, "ON[9]\r\n", errors[i]);
        bop_fake_receive(fake, "\r\n");
        CHECK_REFUSED(fake, command, errors[i]);
    }
    CHECK_CONTAINS(bop_fake_status(fake), "online");
}

TEST(an_unasked_overflow_is_logged_and_the_state_is_read_again)
{
    bop_fake *fake = module_io16();

    bop_fake_receive(fake, "ERR_INPUT_BUFFER_OVERFLOW\r\n");
    CHECK_CONTAINS(bop_fake_log(fake), "ERR_INPUT_BUFFER_OVERFLOW");
    bop_fake_advance(fake, 500);
    CHECK_SENT(fake, "?ALL\r\n");
}

static const char *pick(uint32_t *seed, const char *const *choices, uint32_t count)
{
    *seed = *seed * 1103515245 + 12345;
    return choices[(*seed >> 16) % count];
}

/* The fake host aborts on a value or index that breaks a declaration. */
TEST(no_mix_of_words_numbers_and_values_breaks_the_declared_points)
{
    static const char *const ports[] = {"", "", "", "PORT1: ", "PORT5: ", "PORT32: ", "PORT33: "};
    static const char *const words[] = {
        "ON", "OFF", "PUSH", "RELEASED", "OPENING", "STOPPED", "LEVEL",  "TI",
        "I",  "SP",  "MODE", "BLOCKING", "RI",      "ERR_ODD", "DEVICE",
    };
    static const char *const numbers[] = {"", "[1]", "[4]", "[16]", "[32]", "[33]", "[255]"};
    static const char *const values[] = {"",        "",       "",       " = 7",    " = -0,5",
                                         " = 9999", " = OFF", " = BS3", " = UTM4", " = IR4"};
    bop_fake *fake = module_io16();
    uint32_t seed = 1;
    char line[64];

    for (int round = 0; round < 20000; round++) {
        const char *port = pick(&seed, ports, BOP_COUNT(ports));
        const char *word = pick(&seed, words, BOP_COUNT(words));
        const char *number = pick(&seed, numbers, BOP_COUNT(numbers));

        (void)snprintf(line, sizeof line, "%s%s%s%s\r\n", port, word, number,
                       pick(&seed, values, BOP_COUNT(values)));
        bop_fake_receive(fake, line);
    }

    bop_fake_receive(fake, "DEVICE = RL6\r\nON[6]\r\n");
    CHECK_TEXT(bop_fake_points(fake), "relay.1-6 input.1-6");
    CHECK_POINT(fake, "relay.6", "on confirmed");
}
