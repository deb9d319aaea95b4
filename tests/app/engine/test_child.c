/* The supervision of a child process. */
#include "bench.h"
#include "clocks.h"

#include "base/text.h"
#include "engine/core/child.h"

#include <stdlib.h>

struct story {
    unsigned starts;
    unsigned ends;
    struct buffer heard;
    char reason[200];
};

static void on_started(void *subject)
{
    ((struct story *)subject)->starts++;
}

static bool on_read(void *subject, struct buffered_socket *socket)
{
    return buffered_socket_read(socket, &((struct story *)subject)->heard);
}

static void on_ping(void *subject)
{
    (void)subject;
}

static void on_ended(void *subject, const char *reason)
{
    struct story *story = subject;

    story->ends++;
    text_store(story->reason, sizeof story->reason, reason);
}

static void free_story(void *subject)
{
    buffer_free(&((struct story *)subject)->heard);
    free(subject);
}

static struct child *start(struct engine *engine, const char *program, const char *script,
                           struct story **story)
{
    static const struct child_events events = {on_started, on_read, on_ping, on_ended};
    const char *const arguments[] = {program, "-c", script, NULL};

    *story = calloc(1, sizeof **story);
    check_defer(free_story, *story);

    struct child *child = child_new(engine, arguments, &events, *story);

    child_start(child);
    return child;
}

static void free_child(void *child)
{
    child_free(child);
}

TEST(a_child_that_exits_is_heard_out_and_started_again)
{
    struct engine *engine = bench_start("");
    struct story *story;

    check_defer(free_child, start(engine, "/bin/sh", "printf 'last words.' >&3; exit 7", &story));
    AWAIT((bench_turn(engine), story->ends >= 2));

    CHECK_TEXT(story->reason, "exited with status 7");
    CHECK_CONTAINS(buffer_text(&story->heard), "last words.last words.");
}

TEST(a_child_that_cannot_start_says_why)
{
    struct engine *engine = bench_start("");
    struct story *story;

    check_defer(free_child, start(engine, sandbox_path("absent"), "", &story));
    CHECK_TEXT(story->reason, "could not be started (no such file or directory)");
    CHECK_NUMBER(story->starts, 0);
}

TEST(a_child_that_ignores_the_end_of_its_input_is_killed)
{
    struct engine *engine = bench_start("");
    struct story *story;

    child_free(start(engine, "/bin/sh", "exec sleep 3600", &story));
    AWAIT((bench_turn(engine), engine->background_count == 0));
    CHECK_NUMBER(family_count("sleep 3600"), 0);
    CHECK_NUMBER(story->ends, 0);
}

TEST(a_child_is_taken_to_hang_only_once_it_has_fallen_silent)
{
    enum {
        BEATS = 6,
        BEAT_SECONDS = 2
    };

    clocks_start("2026-01-02 20:00:00", "UTC0");

    struct engine *engine = bench_start("");
    struct story *story;
    struct child *child = start(engine, "/bin/sh", "exec cat <&3 >&3", &story);

    check_defer(free_child, child);
    for (size_t i = 0; i < BEATS; i++) {
        CHECK_NUMBER(story->ends, 0);
        buffer_append_byte(&child_socket(child)->out, '.');
        buffered_socket_flush(child_socket(child));
        BENCH_AWAIT(engine, story->heard.length > i);
        clocks_skip(BEAT_SECONDS);
        bench_turn(engine);
    }

    for (size_t i = 0; i < BEATS && story->ends == 0; i++) {
        clocks_skip(BEAT_SECONDS);
        bench_turn(engine);
    }
    CHECK_TEXT(story->reason, "stopped answering");
}

TEST(a_driver_that_talks_nonsense_is_named_and_its_commands_end)
{
    struct engine *engine = bench_start(BENCH_DEVICE("rack"));
    const struct device *rack = engine->site->devices[0];
    const struct bench_ending *ending = bench_run(engine, "set rack.relay.1 on");

    shell_ok("printf '%%064d' 0 > mouth");
    AWAIT((bench_turn(engine), ending->count > 0));

    CHECK_NUMBER(ending->verdict.outcome, OUTCOME_TIMED_OUT);
    CHECK_TEXT(rack->detail, "plugin bench sent the engine a message that makes no sense");
    CHECK_NUMBER(point_state(bench_point(engine, "rack.relay.1")), POINT_STALE);
}
