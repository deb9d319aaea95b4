#include "module.h"

#include <string.h>

struct exchange {
    bop_fake *(*module)(void);
    const char *points;
    const char *action;
    const char *line;
    const char *answer;
    const char *results;
};

/* One certain line answers each of these. */
static const struct exchange answered[] = {
    {module_io16, NULL, "ping", "PING\r\n", "PING_REPLY\r\n", ""},
    {module_io16, "relay.9", "pulse 1.5", "PULSE[9]T15\r\n", "ON[9]\r\n", ""},
    {module_io16, "relay.3", "pulse", "PULSE[3]T5\r\n", "ON[3]\r\n", ""},
    {module_io16, "relay.9", "invert", "INV[9]\r\n", "OFF[9]\r\n", ""},
    {module_io16, "relay.3", "invert", "INV[3]\r\n", "ON[3]\r\n", ""},
    {module_dm3, "dimmer.3", "on", "ON[3]\r\n", "LEVEL[3] = 200\r\nON[3]\r\n", ""},
    {module_dm3, "dimmer.3", "off", "OFF[3]\r\n", "OFF[3]\r\n", ""},
    {module_bs3, "shutter.3", "open", "OPEN[3]\r\n", "OPENING[3]\r\n", ""},
    {module_bs3, "shutter.3", "open 0.5", "OPEN[3]T5\r\n", "OPENING[3]\r\n", ""},
    {module_bs3, "shutter.3", "close", "CLOSE[3]\r\n", "CLOSING[3]\r\n", ""},
    {module_bs3, "shutter.3", "close 0.5", "CLOSE[3]T5\r\n", "CLOSING[3]\r\n", ""},
    {module_ir4, "ir.3", "send 1", "PORT 3: PULSE[1]\r\n", "PORT3: ON[1]\r\n", ""},
    {module_ir4, "ir.3", "send 1 0.7", "PORT 3: PULSE[1]T7\r\n",
     "PORT3: OFF[2]\r\nPORT3: ON[1]\r\n", ""},
    {module_ir4, "ir.3", "hold 1", "PORT 3: ON[1]\r\n", "PORT3: ON[1]\r\n", ""},
};

/* These bring any number of lines, so a PING follows. */
static const struct exchange fenced[] = {
    {module_bs3, "shutter.3", "stop", "STOP[3]\r\n", "STOPPED[3]\r\n", ""},
    {module_ir4, "ir.3", "stop", "PORT 3: OFF\r\n", "PORT3: OFF[1]\r\n", ""},
    {module_ir4, "ir.3", "stop 1", "PORT 3: OFF[1]\r\n", "PORT3: OFF[1]\r\n", ""},
    {module_ir4, "ir.3", "clear-queue", "PORT 3: IRCLR\r\n", "\r\n", ""},
    {module_ir4, "ir.3", "query", "PORT 3: ?\r\n", "PORT3: ON[9]\r\n", "point=ir.3, value=9"},
    {module_io16, NULL, "query", "?ALL\r\n", "RELEASED[1]\r\nON[2]\r\n",
     "point=relay.2, value=on\npoint=input.1, value=inactive"},
    {module_io16, NULL, "query brief", "?\r\n", "ON[2]\r\n", "point=relay.2, value=on"},
    {module_io16, NULL, "query inputs", "?IN\r\n", "PUSHED[1]\r\n", "point=input.1, value=active"},
    {module_io16, NULL, "query outputs", "?OUT\r\n", "OFF[1]\r\n", "point=relay.1, value=off"},
    {module_io16, "input.9", "query", "?IN[9]\r\n", "PUSHED[9]\r\n", "point=input.9, value=active"},
    {module_io16, "relay.9", "query", "?OUT[9]\r\n", "ON[9]\r\n", "point=relay.9, value=on"},
    {module_dm3, "dimmer.3", "query", "?OUT[3]\r\n", "LEVEL[3] = 127\r\nON[3]\r\n",
     "point=dimmer.3, value=127"},
    {module_bs3, "shutter.3", "query", "?OUT[3]\r\n", "CLOSING[3]\r\nON[6]\r\n",
     "point=shutter.3, value=closing"},
    {module_bs3, "relay.6", "query", "?OUT\r\n", BS3_AT_REST, "point=relay.6, value=off"},
    {module_utm4, "temp.3", "query", "?TI[3]\r\n", "TI[3] = 21.5\r\n", "point=temp.3, value=21.5"},
    {module_utm4, "temp.3", "query", "?TI[3]\r\n", "TI[3] = OPEN\r\n", "point=temp.3, value=fault"},
    {module_utm4, "setpoint.3", "query", "?SP[3]\r\n", "SP[3] = 23\r\n",
     "point=setpoint.3, value=23"},
    {module_utm4, "mode.3", "query", "?MODE[3]\r\n", "MODE[3] = AUTO\r\n",
     "point=mode.3, value=auto"},
    {module_utm4, "blocking.3", "query", "?BLOCKING[3]\r\n", "BLOCKING[3] = BLOCKED_OFF\r\n",
     "point=blocking.3, value=blocked-off"},
    {module_utm4, "relay.3", "query", "?OUT[3]\r\n", "ON[3]\r\n", "point=relay.3, value=on"},
    {module_utm4, "voltage.3", "query", "?IN[3]\r\n", "VI[3] = 5\r\nRI[3] = 9\r\n",
     "point=voltage.3, value=5"},
    {module_utm4, "current.3", "query", "?IN[3]\r\n", "CI[3] = 4\r\n", "point=current.3, value=4"},
    {module_utm4, "resistance.3", "query", "?IN[3]\r\n", "RI[3] = 9\r\n",
     "point=resistance.3, value=9"},
};

static void run_at_every_split(const struct exchange *exchange, bool has_fence)
{
    bop_fake *fake = exchange->module();

    for (uint32_t position = 0; position < strlen(exchange->answer); position++) {
        const uint32_t command = bop_fake_do(fake, exchange->points, exchange->action);

        bop_fake_split(fake, position);
        CHECK_EXCHANGE(fake, exchange->line, exchange->answer);
        if (has_fence) {
            CHECK_EXCHANGE(fake, "PING\r\n", "PING_REPLY\r\n");
        }

        CHECK_TEXT(bop_fake_outcome(fake, command), "confirmed");
        CHECK_TEXT(bop_fake_results(fake, command), exchange->results);
    }
    CHECK_SILENT(fake);
}

TEST(commands_with_one_answer_send_the_manuals_lines)
{
    for (uint32_t i = 0; i < BOP_COUNT(answered); i++) {
        run_at_every_split(&answered[i], false);
    }
}

TEST(commands_with_any_number_of_answers_send_the_manuals_lines)
{
    for (uint32_t i = 0; i < BOP_COUNT(fenced); i++) {
        run_at_every_split(&fenced[i], true);
    }
}

TEST(a_pulse_counts_down_until_the_module_ends_it)
{
    bop_fake *fake = module_io16();

    bop_fake_do(fake, "relay.1-2", "pulse 2");
    CHECK_EXCHANGE(fake, "PULSE[1]T20\r\n", "ON[1]\r\n");
    CHECK_EXCHANGE(fake, "PULSE[2]T20\r\n", "ON[2]\r\n");
    CHECK_NUMBER(bop_fake_countdown(fake, "relay.2"), 2000);

    bop_fake_receive(fake, "OFF[2]\r\n");
    CHECK_NUMBER(bop_fake_countdown(fake, "relay.2"), 0);
    CHECK_POINT(fake, "relay.2", "off confirmed");
}

TEST(a_pulse_that_the_module_cannot_time_is_left_to_the_host)
{
    bop_fake *relays = module_io16();
    bop_fake *shutters = module_bs3();

    CHECK_OUTCOME(relays, bop_fake_do(relays, "relay.1", "pulse 0.25"), "declined");
    CHECK_OUTCOME(shutters, bop_fake_do(shutters, "relay.1", "pulse 1"), "declined");
    CHECK_SILENT(relays);
    CHECK_SILENT(shutters);
}

TEST(what_is_not_safe_to_repeat_is_sent_once)
{
    static const struct exchange once[] = {
        {module_io16, "relay.9", "pulse 1.5", "PULSE[9]T15\r\n", NULL, NULL},
        {module_io16, "relay.9", "invert", "INV[9]\r\n", NULL, NULL},
        {module_bs3, "shutter.3", "open 0.5", "OPEN[3]T5\r\n", NULL, NULL},
        {module_ir4, "ir.3", "send 1", "PORT 3: PULSE[1]\r\n", NULL, NULL},
        {module_ir4, "ir.3", "queue 1 0.3 0.7", "PORT 3: IRP1,3,7\r\n", NULL, NULL},
    };

    for (uint32_t i = 0; i < BOP_COUNT(once); i++) {
        bop_fake *fake = once[i].module();

        CHECK_CONTAINS(rig_outcome(fake, bop_fake_do(fake, once[i].points, once[i].action)),
                       "timed-out");
        CHECK_SENT(fake, once[i].line);

        for (const char *line = bop_fake_sent(fake); line[0] != '\0'; line = bop_fake_sent(fake)) {
            CHECK_TEXT(line, "PING\r\n");
        }
        CHECK_CONTAINS(bop_fake_status(fake), "online");
    }
}

static void queue_one(bop_fake *fake)
{
    const uint32_t command = bop_fake_do(fake, "ir.3", "queue 1 0.3 0.7");

    CHECK_FENCED(fake, "PORT 3: IRP1,3,7\r\n", "");
    CHECK_OUTCOME(fake, command, "sent");
}

TEST(a_ninth_code_waits_for_room_in_the_queue)
{
    bop_fake *fake = module_ir4();

    for (int code = 0; code < 8; code++) {
        queue_one(fake);
    }
    CHECK_REFUSED(fake, bop_fake_do(fake, "ir.3", "queue 1"), "is full");

    bop_fake_advance(fake, 1000);
    queue_one(fake);
    CHECK_REFUSED(fake, bop_fake_do(fake, "ir.3", "queue 1"), "is full");

    bop_fake_do(fake, "ir.3", "clear-queue");
    CHECK_FENCED(fake, "PORT 3: IRCLR\r\n", "PORT3: OFF[1]\r\n");
    queue_one(fake);
}

TEST(an_error_before_the_fence_refuses_the_command)
{
    bop_fake *fake = module_ir4();
    const uint32_t command = bop_fake_do(fake, "ir.1", "queue 1 0.3 0.7");

    CHECK_EXCHANGE(fake, "PORT 1: IRP1,3,7\r\n", "ERR_ILLEGAL_PORT\r\n");
    CHECK_EXCHANGE(fake, "PING\r\n", "PING_REPLY\r\n");
    CHECK_REFUSED(fake, command, "ERR_ILLEGAL_PORT");
}

TEST(a_query_that_brings_nothing_gives_no_old_value)
{
    bop_fake *fake = module_utm4();

    bop_fake_receive(fake, "VI[1] = 5\r\n");

    const uint32_t command = bop_fake_do(fake, "voltage.1", "query");

    CHECK_FENCED(fake, "?IN[1]\r\n", "RI[1] = 1000\r\n");
    CHECK_REFUSED(fake, command, "said nothing of voltage 1");
}

TEST(what_a_models_table_lacks_is_refused_before_sending)
{
    static const struct {
        bop_fake *(*module)(void);
        const char *points;
        const char *action;
        const char *reason;
    } refusals[] = {
        {module_bs3, NULL, "query brief", "a BS3 has no \"brief\" query"},
        {module_utm4, NULL, "query inputs", "a UTM4 has no \"inputs\" query"},
        {module_dm3, "input.1", "query", "cannot be asked for its inputs"},
        {module_bs3, "relay.1", "invert", "cannot be inverted"},
        {module_utm4, "relay.1", "invert", "forced-on"},
        {module_ir4, "ir.4", "send 1", "is set up as a receiver"},
    };

    for (uint32_t i = 0; i < BOP_COUNT(refusals); i++) {
        bop_fake *fake = refusals[i].module();

        CHECK_REFUSED(fake, bop_fake_do(fake, refusals[i].points, refusals[i].action),
                      refusals[i].reason);
        CHECK_SILENT(fake);
    }
}

TEST(every_action_has_been_tested)
{
    CHECK_TEXT(bop_fake_untested_actions(&bop_entry), "");
}
