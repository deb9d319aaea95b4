#include "module.h"

TEST(each_kind_of_write_sends_the_manuals_line_and_reads_its_answer_however_split)
{
    static const struct {
        bop_fake *(*module)(void);
        const char *point;
        const char *value;
        const char *line;
        const char *answer;
        const char *before; /* a report that gives the point another value */
    } writes[] = {
        {module_io16, "relay.9", "on", "ON[9]\r\n", "ON[9]\r\nPUSH[9]\r\n"},
        {module_io16, "relay.9", "off", "OFF[9]\r\n", "RELEASE[9]\r\nOFF[9]\r\n", "ON[9]\r\n"},
        {module_dm3, "dimmer.3", "127", "LEVEL[3] = 127\r\n", "LEVEL[3] = 127\r\n"},
        {module_dm3, "dimmer.3", "0", "LEVEL[3] = 0\r\n", "LEVEL[3] = 0\r\nOFF[3]\r\n",
         "LEVEL[3] = 9\r\n"},
        {module_utm4, "setpoint.3", "23", "SP[3] = 23\r\n", "SP[3] = 23.0\r\n"},
        {module_utm4, "setpoint.1", "-2.3", "SP[1] = -2.3\r\n", "SP[1] = -2,3\r\n"},
        {module_utm4, "mode.3", "auto", "MODE[3] = AUTO\r\n", "MODE[3] = AUTO\r\n"},
        {module_utm4, "mode.1", "off", "MODE[1] = OFF\r\n", "MODE[1] = OFF\r\n",
         "MODE[1] = AUTO\r\n"},
        {module_utm4, "mode.1", "forced-on", "MODE[1] = FORCED_ON\r\n", "MODE[1] = FORCED_ON\r\n"},
        {module_utm4, "mode.1", "forced-off", "MODE[1] = FORCED_OFF\r\n",
         "MODE[1] = FORCED_OFF\r\n"},
        {module_bs3, "shutter.3", "open", "OPEN[3]\r\n", "OPENING[3]\r\n"},
        {module_bs3, "shutter.3", "close", "CLOSE[3]\r\n", "CLOSING[3]\r\n"},
        {module_bs3, "shutter.3", "stop", "STOP[3]\r\n", "STOPPED[3]\r\n", "OPENING[3]\r\n"},
        {module_bs3, "relay.3", "off", "OFF[3]\r\n", "OFF[3]\r\n", "ON[3]\r\n"},
    };

    for (uint32_t i = 0; i < BOP_COUNT(writes); i++) {
        for (uint32_t position = 0; writes[i].answer[position] != '\0'; position++) {
            bop_fake *fake = writes[i].module();

            bop_fake_receive(fake, writes[i].before != NULL ? writes[i].before : "\r\n");

            const uint32_t command = bop_fake_set(fake, writes[i].point, writes[i].value);

            bop_fake_split(fake, position);
            CHECK_EXCHANGE(fake, writes[i].line, writes[i].answer);
            CHECK_TEXT(bop_fake_outcome(fake, command), "confirmed");
            CHECK_SILENT(fake);
        }
    }
}

TEST(a_write_that_changes_nothing_needs_no_answer)
{
    bop_fake *fake = module_io16();
    uint32_t command = bop_fake_set(fake, "relay.1", "off");

    CHECK_FENCED(fake, "OFF[1]\r\n", "");
    CHECK_FENCED(fake, "?OUT[1]\r\n", "OFF[1]\r\n");
    CHECK_TEXT(bop_fake_outcome(fake, command), "confirmed");

    command = bop_fake_set(fake, "relay.1", "off");
    CHECK_FENCED(fake, "OFF[1]\r\n", "");
    CHECK_FENCED(fake, "?OUT[1]\r\n", "ON[1]\r\n");
    CHECK_CONTAINS(bop_fake_outcome(fake, command), "timed-out: the module did not report");
}

TEST(a_module_that_answers_such_a_write_is_sent_no_ping_until_it_does_not)
{
#define LEVEL "LEVEL[3] = 127\r\n"
    bop_fake *fake = module_dm3();

    bop_fake_receive(fake, LEVEL);

    uint32_t command = bop_fake_set(fake, "dimmer.3", "127");

    CHECK_FENCED(fake, LEVEL, LEVEL);
    CHECK_TEXT(bop_fake_outcome(fake, command), "confirmed");

    command = bop_fake_set(fake, "dimmer.3", "127");
    CHECK_EXCHANGE(fake, LEVEL, LEVEL);
    CHECK_TEXT(bop_fake_outcome(fake, command), "confirmed");

    command = bop_fake_set(fake, "dimmer.3", "127");
    CHECK_EXCHANGE(fake, LEVEL, "LEVEL[3] = 40\r\n");
    CHECK_EXCHANGE(fake, "PING\r\n", LEVEL "PING_REPLY\r\n");
    CHECK_TEXT(bop_fake_outcome(fake, command), "confirmed");

    command = bop_fake_set(fake, "dimmer.3", "127");
    for (int sending = 0; sending < 2; sending++) {
        CHECK_SENT(fake, LEVEL);
        bop_fake_advance(fake, 1000);
    }
    bop_fake_advance(fake, 1000);
    CHECK_FENCED(fake, "?OUT[3]\r\n", LEVEL);
    CHECK_TEXT(bop_fake_outcome(fake, command), "confirmed");

    (void)bop_fake_set(fake, "dimmer.3", "127");
    CHECK_FENCED(fake, LEVEL, "");
}

TEST(only_one_command_is_outstanding_and_reports_do_not_answer_it)
{
    bop_fake *fake = module_io16();
    const uint32_t command = bop_fake_set(fake, "relay.1,3", "on");

    CHECK_EXCHANGE(fake, "ON[1]\r\n", "ON[2]\r\nOFF[1]\r\nPUSH[1]\r\nPING_REPLY\r\n");
    CHECK_SILENT(fake);

    bop_fake_receive(fake, "ON[1]\r\n");
    CHECK_EXCHANGE(fake, "ON[3]\r\n", "ON[3]\r\n");
    CHECK_OUTCOME(fake, command, "confirmed");
}

TEST(an_unanswered_write_is_repeated_once)
{
    bop_fake *fake = module_io16();

    CHECK_CONTAINS(rig_outcome(fake, bop_fake_set(fake, "relay.1", "on")), "timed-out");
    CHECK_SENT(fake, "ON[1]\r\n");
    CHECK_SENT(fake, "ON[1]\r\n");
}

TEST(a_report_that_crosses_a_level_does_not_refuse_it)
{
    bop_fake *fake = module_dm3();
    const uint32_t command = bop_fake_set(fake, "dimmer.3", "127");

    CHECK_EXCHANGE(fake, "LEVEL[3] = 127\r\n", "LEVEL[3] = 40\r\nLEVEL[3] = 127\r\n");
    CHECK_EXCHANGE(fake, "PING\r\n", "PING_REPLY\r\n");
    CHECK_OUTCOME(fake, command, "confirmed");
}

TEST(a_value_that_the_module_changes_is_not_called_confirmed)
{
    bop_fake *fake = module_utm4();
    const uint32_t command = bop_fake_set(fake, "setpoint.3", "60");

    CHECK_EXCHANGE(fake, "SP[3] = 60\r\n", "SP[3] = 35\r\n");
    CHECK_EXCHANGE(fake, "PING\r\n", "PING_REPLY\r\n");
    CHECK_CONTAINS(rig_outcome(fake, command), "timed-out: the module answered with 35");
    CHECK_FENCED(fake, "?ALL\r\n", "SP[3] = 35\r\n");
    CHECK_POINT(fake, "setpoint.3", "35 confirmed");
}

TEST(an_error_is_a_plain_refusal_only_when_nothing_can_have_changed)
{
    bop_fake *fake = module_io16();
    uint32_t command = bop_fake_set(fake, "relay.1", "on");

    CHECK_EXCHANGE(fake, "ON[1]\r\n", "ERR_ILLEGAL_OUTPUT\r\n");
    CHECK_REFUSED(fake, command, "ERR_ILLEGAL_OUTPUT");

    command = bop_fake_do(fake, "relay.2-3", "invert");
    CHECK_EXCHANGE(fake, "INV[2]\r\n", "ON[2]\r\n");
    CHECK_EXCHANGE(fake, "INV[3]\r\n", "ERR_ILLEGAL_OUTPUT\r\n");
    CHECK_CONTAINS(rig_outcome(fake, command), "timed-out: only part of it was carried out");

    fake = module_io16();
    command = bop_fake_set(fake, "relay.1", "on");
    CHECK_EXCHANGE(fake, "ON[1]\r\n", "ERR_INPUT_BUFFER_OVERFLOW\r\n");
    CHECK_CONTAINS(rig_outcome(fake, command), "timed-out: the module said ERR_INPUT_BUFFER");
}

TEST(pulses_are_left_to_the_engine_since_on_may_not_cancel_the_modules_timer)
{
    bop_fake *fake = rig_simulate(&bop_entry, MODULE_LINK, "on_ends_pulse = no");

    CHECK_OUTCOME(fake, bop_fake_do(fake, "relay.1", "pulse 5"), "declined");

    fake = rig_simulate(&bop_entry, MODULE_TIMED, "on_ends_pulse = no");
    CHECK_OUTCOME(fake, bop_fake_do(fake, "relay.1", "pulse 5"), "confirmed");
    CHECK_OUTCOME(fake, bop_fake_set(fake, "relay.1", "on"), "confirmed");
    bop_fake_advance(fake, 6000);
    CHECK_POINT(fake, "relay.1", "off confirmed");
}
