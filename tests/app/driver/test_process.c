/* The driver as the engine sees it, and what it does about a plugin that misbehaves. */
#include "base/clock.h"
#include "running.h"

enum {
    MISBEHAVE = 5 /* the action's position */
};

static struct end *start_online(void)
{
    struct end *listener = end_bind(SOCK_STREAM, "127.0.0.1", 0);

    CHECK(listen(listener->descriptor, 1) == 0);
    running_start("puppet");
    running_connect(1, NULL, "tcp://127.0.0.1:%u", listener->port);

    struct end *device = end_accept(listener);

    end_greet(device, 1);
    return device;
}

static void misbehave(const char *sin)
{
    running_send((struct message){.type = MESSAGE_ACTION,
                                  .device = 1,
                                  .command = 1,
                                  .action = {MISBEHAVE, .words = {(char **)&sin, 1}}});
}

TEST(a_plugin_that_is_missing_is_named)
{
    running_start("pupet");
    CHECK_CONTAINS(running_await(MESSAGE_FAILED).reason, "did you mean \"puppet\"?");
    CHECK_NUMBER(running_finish(), ERROR_WRONG);
}

TEST(wrong_settings_are_rejected_with_their_key)
{
    running_start("puppet");
    running_connect(1, "address=10", "tcp://127.0.0.1:9");
    CHECK_TEXT(running_await(MESSAGE_REJECTED).rejection.key, "address");
    running_connect(1, "address=9", "tcp://127.0.0.1:9");
    CHECK_TEXT(running_await(MESSAGE_REJECTED).rejection.reason, "9 is for broadcasts");

    running_set_relay(1, 8, 0);
    CHECK_NUMBER(running_await(MESSAGE_DONE).done.outcome, MESSAGE_REFUSED);
}

TEST(values_come_before_the_end_of_their_command_and_go_stale_with_the_link)
{
    struct end *device = start_online();

    running_send((struct message){.type = MESSAGE_TRACE, .tracing = true});
    running_set_relay(1, 8, 1);
    CHECK_TEXT(end_read_command(device), "SET 1=1\n");
    CHECK(running_await(MESSAGE_WIRE).wire.is_outgoing);
    end_write(device, "OK\n");

    const struct message_values changed = running_await(MESSAGE_VALUES).values;

    CHECK(changed.count == 1 && changed.values[0] == 1 && changed.is_news);
    CHECK_NUMBER(running_await(MESSAGE_DONE).command, 8);

    end_close(device);
    const struct message_values lapsed = running_await(MESSAGE_VALUES).values;

    CHECK(lapsed.count == 4 && lapsed.known == POINT_STALE);
}

static void send_step(uint64_t due_us)
{
    running_send((struct message){
        .type = MESSAGE_WRITE,
        .device = 1,
        .points = {.count = 1, .changes = &(bop_change){1, 1}, .due_us = due_us},
    });
}

TEST(an_early_fade_step_leaves_no_sooner_than_its_time)
{
    struct end *device = start_online();
    const uint64_t due_us = clock_steady_us() + 200000;

    send_step(due_us);
    CHECK_TEXT(end_read_command(device), "SET 2=1\n");
    CHECK(clock_steady_us() >= due_us);
}

TEST(a_command_does_not_wait_for_a_step_that_is_held)
{
    struct end *device = start_online();

    send_step(UINT64_MAX / 2);
    running_set_relay(1, 8, 0);
    CHECK_CONTAINS(end_read_command(device), "SET ");
}

TEST(a_step_of_levels_is_written_as_changes_and_reported_as_levels)
{
    struct end *device = start_online();

    running_send((struct message){
        .type = MESSAGE_STEP,
        .device = 1,
        .levels = {DIMMER, 1, 2, (struct level_run[]){{0, 1}, {4, 1}}, (uint8_t[]){10, 255}}});
    CHECK_TEXT(end_read_command(device), "DIM 1=10 5=255\n");
    end_write(device, "OK\n");

    const struct message_levels report = running_await(MESSAGE_LEVELS).levels;

    CHECK(report.group == DIMMER && report.layout == 1 && report.known == POINT_CONFIRMED);
    CHECK(report.run_count == 2 && report.runs[1].first == 4 && report.runs[1].count == 1);
    CHECK(report.levels[0] == 10 && report.levels[1] == 255 && report.is_news);
}

TEST(a_step_beyond_the_points_or_for_another_layout_is_dropped)
{
    static const struct {
        uint32_t group;
        uint32_t layout;
        struct level_run run;
    } STEPS[] = {{DIMMER, 1, {5, 2}}, {DIMMER, 2, {0, 2}}, {99, 1, {0, 2}}, {DIMMER, 1, {2, 2}}};
    struct end *device = start_online();

    for (size_t i = 0; i < BOP_COUNT(STEPS); i++) {
        running_send((struct message){
            .type = MESSAGE_STEP,
            .device = 1,
            .levels = {STEPS[i].group, STEPS[i].layout, 1, &STEPS[i].run, (uint8_t[]){7, 8}}});
    }
    CHECK_TEXT(end_read_command(device), "DIM 3=7 4=8\n");
}

TEST(state_read_on_connecting_is_not_news)
{
    struct end *device = end_bind(SOCK_DGRAM, "127.0.0.1", 0);

    running_start("puppet");
    running_connect(1, NULL, "udp://127.0.0.1:%u", device->port);
    CHECK_TEXT(end_read(device), "HELLO\n");
    end_write(device, "STATE 1111\n");
    CHECK(!running_await(MESSAGE_VALUES).values.is_news);
}

TEST(a_plugin_says_goodbye_when_the_engine_stops)
{
    struct end *device = start_online();

    running_send((struct message){.type = MESSAGE_QUIT});
    CHECK_TEXT(end_read_command(device), "BYE\n");
    CHECK_NUMBER(running_finish(), 0);
}

TEST(nothing_is_sent_when_the_engine_dies)
{
    struct end *device = start_online();

    CHECK_NUMBER(running_finish(), 0);
    CHECK(strcmp(end_read(device), "BYE\n") != 0);
}

TEST(a_command_made_for_points_that_have_since_moved_is_refused)
{
    start_online();
    misbehave("redeclare");
    CHECK_NUMBER(running_await(MESSAGE_GROUP).group.layout, 2);
    running_await(MESSAGE_DONE);

    running_set_relay(1, 8, 1);
    CHECK_CONTAINS(running_await(MESSAGE_DONE).done.text, "points have changed");
}

TEST(publishing_outside_the_points_is_ignored_at_first_and_then_ends_the_driver)
{
    start_online();
    misbehave("outside");
    CHECK_TEXT(running_await(MESSAGE_LOG).log.text,
               "plugin puppet has a fault: it published outside its points: index 4 of \"relay\", "
               "which has 4");

    misbehave("outside");
    misbehave("outside");
    CHECK_CONTAINS(running_await(MESSAGE_FAILED).reason, "on device rig, it published outside");
    CHECK_NUMBER(running_finish(), ERROR_FAILED);
}

TEST(an_impossible_value_makes_its_point_unknown)
{
    start_online();
    misbehave("value");
    CHECK_NUMBER(running_await(MESSAGE_VALUES).values.known, POINT_UNKNOWN);
    CHECK_CONTAINS(running_await(MESSAGE_LOG).log.text, "it published 7");
}

TEST(a_step_that_does_nothing_still_ends_its_command)
{
    start_online();
    misbehave("idle");
    CHECK_CONTAINS(running_await(MESSAGE_LOG).log.text, "neither slept nor finished");
    CHECK_NUMBER(running_await(MESSAGE_DONE).done.outcome, MESSAGE_REFUSED);
}

TEST(a_job_that_is_finished_twice_ends_once)
{
    start_online();
    misbehave("twice");
    CHECK_CONTAINS(running_await(MESSAGE_LOG).log.text, "finished a job twice");
    CHECK_NUMBER(running_await(MESSAGE_DONE).command, 1);

    running_set_relay(2, 8, 0);
    CHECK_NUMBER(running_await(MESSAGE_DONE).command, 8);
}

TEST(an_endless_flood_ends_the_driver)
{
    start_online();
    misbehave("flood");
    CHECK_CONTAINS(running_await(MESSAGE_FAILED).reason, "it floods");
    CHECK_NUMBER(running_finish(), ERROR_FAILED);
}
