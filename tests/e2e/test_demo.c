#include "harness/harness.h"

#include <signal.h>
#include <string.h>

/* It also reads the screen, so that the console is never held up by a full terminal. */
static bool all_are_online(struct process *demo)
{
    process_output(demo);

    const char *status = boardop_ok("-S demo status --json");

    return output_count(status, "\"state\":\"online\"") == output_count(status, "\n");
}

static struct process *start_demo(void)
{
    struct process *demo = process_start_on_terminal("boardop demo");

    process_await(demo, "Overview");
    AWAIT(all_are_online(demo));
    return demo;
}

static void check_nothing_is_left(void)
{
    AWAIT(family_count("") == 0);
    CHECK_TEXT(shell_ok("find tmp state -mindepth 1 ! -path state/boardop ! -name run"), "");
}

TEST(it_runs_five_vendors_with_one_on_a_serial_line_and_leaves_nothing)
{
    struct process *demo = start_demo();
    const char *status = boardop_ok("-S demo status --json");
    const char *plugins[] = {"proxr", "dmxface", "highcross", "kissbox", "touchplate"};

    for (size_t i = 0; i < sizeof plugins / sizeof *plugins; i++) {
        CHECK_CONTAINS(status, sandbox_text("\"plugin\":\"%s\"", plugins[i]));
    }
    CHECK(family_find("sim touchplate pty:") != 0);
    CHECK_CONTAINS(boardop_ok("-S demo get Server"), "on  confirmed");
    CHECK_NUMBER(output_count(boardop_ok("-S demo log"), "site.ini:"), 0);

    const struct run second = process_finish(process_start_on_terminal("boardop demo"));

    CHECK_NUMBER(second.status, 1);
    CHECK_CONTAINS(second.out, "boardop -S demo");

    process_type(demo, "q");
    CHECK_NUMBER(process_finish(demo).status, 0);
    check_nothing_is_left();
}

TEST(its_prompt_presses_unplugs_and_replugs)
{
    struct process *demo = start_demo();
    struct process *watch = process_start("boardop -S demo watch walls.button.3/8 --json");

    process_next_line(watch);
    process_type(demo, ":press walls.button.3/8\r");
    process_await(demo, "Pressed");
    process_await(watch, "\"event\":\"pressed\"");

    process_type(demo, ":unplug rack\r");
    AWAIT(!all_are_online(demo));
    process_type(demo, ":replug rack\r");
    AWAIT(all_are_online(demo));
}

TEST(variables_and_channels_are_not_counted_as_devices)
{
    start_demo();
    CHECK_CONTAINS(boardop_ok("-S demo health"), "7 of 7 devices online");
}

TEST(the_button_of_a_scene_is_not_stale_before_its_channels_are_first_set)
{
    start_demo();
    await_output("-S demo get walls.led.2/1", "green");
}

TEST(killing_it_leaves_nothing_either)
{
    process_stop(start_demo(), SIGKILL);
    check_nothing_is_left();
}
