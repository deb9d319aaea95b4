/* The supervision of a child process. */
#include "base/text.h"
#include "engine/core/child.h"
#include "fixture/clocks.h"
#include "harness/harness.h"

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

static void close_loop(void *subject)
{
    uv_run(subject, UV_RUN_DEFAULT);
    uv_loop_close(subject);
}

/* As much of an engine as a child needs. */
static struct engine *open_engine(void)
{
    struct engine *engine = sandbox_keep(calloc(1, sizeof *engine));

    engine->loop = sandbox_keep(calloc(1, sizeof *engine->loop));
    clocks_start("2026-01-02 20:00:00", "UTC0");
    uv_loop_init(engine->loop);
    check_defer(close_loop, engine->loop);
    return engine;
}

static void turn(struct engine *engine, int64_t after_ms)
{
    clocks_skip_ms(after_ms);
    uv_run(engine->loop, UV_RUN_NOWAIT);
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
    struct engine *engine = open_engine();
    struct story *story;

    check_defer(free_child, start(engine, "/bin/sh", "printf 'last words.' >&3; exit 7", &story));
    AWAIT((turn(engine, 0), story->ends == 1));
    turn(engine, 250);
    AWAIT((turn(engine, 0), story->ends == 2));

    CHECK_TEXT(story->reason, "exited with status 7");
    CHECK_CONTAINS(buffer_text(&story->heard), "last words.last words.");
}

TEST(a_child_that_cannot_start_says_why)
{
    struct engine *engine = open_engine();
    struct story *story;

    check_defer(free_child, start(engine, sandbox_path("absent"), "", &story));
    CHECK_TEXT(story->reason, "could not be started (no such file or directory)");
    CHECK_NUMBER(story->starts, 0);
}

TEST(a_child_that_ignores_the_end_of_its_input_is_killed)
{
    struct engine *engine = open_engine();
    struct story *story;

    child_free(start(engine, "/bin/sh", "exec sleep 3600", &story));
    turn(engine, 3000);
    AWAIT((turn(engine, 0), engine->background_count == 0));
    CHECK_NUMBER(family_count("sleep 3600"), 0);
    CHECK_NUMBER(story->ends, 0);
}

TEST(a_child_is_taken_to_hang_only_once_it_has_fallen_silent)
{
    enum {
        BEATS = 6,
        BEAT_MS = 2000
    };

    struct engine *engine = open_engine();
    struct story *story;
    struct child *child = start(engine, "/bin/sh", "exec cat <&3 >&3", &story);

    check_defer(free_child, child);
    for (size_t i = 0; i < BEATS; i++) {
        CHECK_NUMBER(story->ends, 0);
        buffer_append_byte(&child_socket(child)->out, '.');
        buffered_socket_flush(child_socket(child));
        AWAIT((turn(engine, 0), story->heard.length > i));
        turn(engine, BEAT_MS);
    }

    for (size_t i = 0; i < BEATS && story->ends == 0; i++) {
        turn(engine, BEAT_MS);
    }
    CHECK_TEXT(story->reason, "stopped answering");
}
