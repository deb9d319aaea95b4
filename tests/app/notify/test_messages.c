/* What is sent and when, in virtual time. */
#include "base/text.h"
#include "engine/notify/program.h"
#include "fixture/fixture.h"
#include "model/json.h"

#define RACK "[site]\nname = Hall\n" FIXTURE_DEVICE("rack") "[points rack.input.1-2]\nalarm = on\n"
#define DUTY "[notify duty]\nrun = /bin/true\n"

#define SECOND INT64_C(1000)
#define MINUTE (60 * SECOND)

struct program {
    program_ended *ended;
    void *subject;
};

static struct fixture *fixture;
static struct program running;
static json_t *sent;

struct program *program_start(struct engine *engine, const char *line, double seconds,
                              const struct buffer *input, program_ended *ended, void *subject)
{
    CHECK(engine != NULL && running.ended == NULL);
    CHECK_TEXT(line, "/bin/true");
    CHECK_NUMBER(seconds, 30);
    running = (struct program){ended, subject};
    CHECK(json_array_append_new(sent, json_loads(buffer_text(input), 0, NULL)) == 0);
    return &running;
}

void program_abandon(struct program *program)
{
    program->ended = NULL;
}

void program_hurry(struct program *program)
{
    program->ended = NULL;
}

static void forget_sent(void *messages)
{
    json_decref(messages);
}

static void start(const char *site)
{
    sent = json_array();
    running.ended = NULL;
    check_defer(forget_sent, sent);
    fixture = fixture_start(site);
}

/* Each program that starts meanwhile ends within a second, in this way. */
static void pass_with(int64_t ms, const char *failure)
{
    for (; ms > 0; ms -= SECOND) {
        fixture_advance(fixture, SECOND);

        program_ended *ended = running.ended;

        running.ended = NULL;
        if (ended != NULL) {
            ended(running.subject, failure);
            fixture_advance(fixture, 1);
        }
    }
}

static void pass(int64_t ms)
{
    pass_with(ms, NULL);
}

static const char *last(const char *key)
{
    return text_or_empty(json_get_text(json_array_get(sent, json_array_size(sent) - 1), key));
}

static const struct alarm *alarm_of(const char *subject)
{
    const struct site *site = fixture_site(fixture);

    for (size_t i = 0; i < site->alarm_count; i++) {
        if (text_equal(site->alarms[i].subject, subject)) {
            return &site->alarms[i];
        }
    }
    return NULL;
}

static void restart(void)
{
    fixture_kill(fixture);
    running.ended = NULL;
    fixture_restart(fixture);
}

TEST(an_alarm_is_told_once_and_so_is_its_end)
{
    start(RACK DUTY "[labels]\nrack.input.1 = Sump \"$(id)\"\n");
    fixture_value(fixture, "rack.input.1", 1);
    pass(10 * MINUTE);

    CHECK_NUMBER(json_array_size(sent), 1);
    CHECK_TEXT(last("site"), "Hall");
    CHECK_TEXT(last("subject"), "rack.input.1");
    CHECK_TEXT(last("text"), "Sump \"$(id)\" (rack.input.1) is active");
    CHECK_TEXT(last("state"), "raised");
    CHECK_CONTAINS(last("time"), "2026-01-02T20:00:00");

    fixture_value(fixture, "rack.input.1", 0);
    pass(MINUTE);
    CHECK_NUMBER(json_array_size(sent), 2);
    CHECK_TEXT(last("state"), "cleared");
    CHECK_CONTAINS(last("text"), "Cleared: Sump");
}

TEST(only_what_outlasts_the_delay_is_told)
{
    start(RACK DUTY "delay = 30\n");
    fixture_unplug(fixture, "rack");
    pass(29 * SECOND);
    fixture_plug(fixture, "rack");
    pass(MINUTE);
    CHECK_NUMBER(json_array_size(sent), 0);

    fixture_unplug(fixture, "rack");
    pass(33 * SECOND);
    CHECK_TEXT(last("subject"), "rack");
}

TEST(without_a_delay_the_briefest_alarm_is_told)
{
    start(RACK DUTY);
    fixture_value(fixture, "rack.input.1", 1);
    fixture_value(fixture, "rack.input.1", 0);
    pass(MINUTE);
    CHECK_NUMBER(json_array_size(sent), 2);
    CHECK_TEXT(json_get_text(json_array_get(sent, 0), "state"), "raised");
    CHECK_TEXT(last("state"), "cleared");
}

TEST(it_is_repeated_until_that_alarm_is_acknowledged)
{
    start(RACK DUTY "repeat = 600\n");
    fixture_value(fixture, "rack.input.1", 1);
    fixture_value(fixture, "rack.input.2", 1);
    pass(11 * MINUTE);
    CHECK_NUMBER(json_array_size(sent), 2);

    fixture_run(fixture, "acknowledge rack.input.1");
    pass(10 * MINUTE);
    CHECK_TEXT(last("subject"), "rack.input.2");

    fixture_run(fixture, "acknowledge");
    restart();
    pass(30 * MINUTE);
    CHECK_NUMBER(json_array_size(sent), 3);
}

TEST(a_storm_is_one_message)
{
    start(RACK FIXTURE_DEVICE("cellar") DUTY);
    fixture_value(fixture, "rack.input.1", 1);
    pass(SECOND);
    fixture_value(fixture, "rack.input.2", 1);
    pass(SECOND);
    fixture_unplug(fixture, "cellar");
    pass(MINUTE);

    CHECK_NUMBER(json_array_size(sent), 1);
    CHECK_TEXT(last("subject"), "3 alarms");
    CHECK_CONTAINS(last("text"),
                   "3 alarms: rack.input.1 is active; rack.input.2 is active; cellar");
    CHECK_NUMBER(json_array_size(json_object_get(json_array_get(sent, 0), "alarms")), 3);
}

TEST(an_alarm_that_flaps_gives_a_message_a_minute_and_ends_in_the_truth)
{
    start(RACK DUTY);
    for (int i = 0; i < 120; i++) {
        fixture_value(fixture, "rack.input.1", i % 2 == 0);
        pass(5 * SECOND);
    }
    pass(3 * MINUTE);

    CHECK(json_array_size(sent) >= 5 && json_array_size(sent) <= 5 + 13);
    CHECK_TEXT(last("state"), "cleared");
}

TEST(a_failure_is_an_alarm_and_is_tried_again_through_a_restart)
{
    start(RACK DUTY);
    fixture_value(fixture, "rack.input.1", 1);
    pass_with(40 * SECOND, "exited with status 7");
    CHECK_NUMBER(json_array_size(sent), 4);
    CHECK_CONTAINS(alarm_of("notify:duty")->text, "exited with status 7");

    fixture_value(fixture, "rack.input.1", 0);
    restart();
    pass(MINUTE);
    CHECK_NUMBER(json_array_size(sent), 6);
    CHECK_TEXT(json_get_text(json_array_get(sent, 4), "state"), "raised");
    CHECK_TEXT(last("state"), "cleared");
}

TEST(a_restart_or_a_reload_neither_repeats_nor_clears_what_still_holds)
{
    start(RACK DUTY);
    fixture_value(fixture, "rack.input.1", 1);
    pass(MINUTE);
    restart();
    pass(2 * MINUTE);
    fixture_reload(fixture, "[device rack]\nplugin = box\nlink = tcp://127.0.0.1:2\n"
                            "[points rack.input.1]\nalarm = on\n" DUTY);
    fixture_value(fixture, "rack.input.1", 1);
    pass(2 * MINUTE);
    CHECK_NUMBER(json_array_size(sent), 1);

    fixture_stop(fixture);
    fixture_value(fixture, "rack.input.1", 0);
    fixture_restart(fixture);
    pass(10 * SECOND);
    CHECK_TEXT(last("state"), "cleared");
}

TEST(an_alarm_on_an_offline_devices_point_is_not_called_cleared)
{
    start(RACK DUTY);
    fixture_value(fixture, "rack.input.1", 1);
    fixture_unplug(fixture, "rack");
    pass(MINUTE);
    restart();
    pass(10 * MINUTE);
    CHECK_NUMBER(json_array_size(sent), 1);
}

TEST(an_acknowledgement_survives_a_restart_but_not_its_cause)
{
    start(RACK);
    fixture_value(fixture, "rack.input.1", 1);
    fixture_value(fixture, "rack.input.2", 1);
    fixture_run(fixture, "acknowledge rack.input.1");

    const int64_t since_ms = alarm_of("rack.input.1")->since_ms;

    pass(MINUTE);
    restart();
    CHECK(alarm_of("rack.input.1")->acknowledged && !alarm_of("rack.input.2")->acknowledged);
    CHECK_NUMBER(alarm_of("rack.input.1")->since_ms, since_ms);

    fixture_stop(fixture);
    fixture_value(fixture, "rack.input.1", 0);
    fixture_restart(fixture);
    pass(2 * SECOND);
    fixture_value(fixture, "rack.input.1", 1);
    CHECK(!alarm_of("rack.input.1")->acknowledged);
}

TEST(an_acknowledged_outage_ends_when_the_device_answers)
{
    start(RACK);
    fixture_unplug(fixture, "rack");
    fixture_run(fixture, "acknowledge rack");
    restart();
    CHECK(alarm_of("rack")->acknowledged);

    fixture_plug(fixture, "rack");
    fixture_unplug(fixture, "rack");
    CHECK(!alarm_of("rack")->acknowledged);
}

TEST(damaged_files_cost_a_message_and_newer_ones_are_left_alone)
{
    start(RACK DUTY);
    fixture_stop(fixture);
    fixture_write(fixture, "notified.json", "{\"format\":1,\"notified\":[7,{\"subject\":\"x\"}");
    fixture_write(fixture, "acknowledged.json", "{\"format\":2}");
    fixture_restart(fixture);

    fixture_value(fixture, "rack.input.1", 1);
    fixture_run(fixture, "acknowledge");
    pass(MINUTE);
    CHECK_NUMBER(json_array_size(sent), 1);
    CHECK_TEXT(fixture_read(fixture, "acknowledged.json"), "{\"format\":2}");
}
