#include "console/terminal/moves.h"
#include "console/terminal/pacer.h"
#include "support/check.h"

enum {
    SLOW = 8000, /* bytes a second */
    FAST = 2000000,
    SCREEN_BYTES = 12000,
    FRAME_MS = 33,
    MAX_ANSWERS = 4096,
};

/* A console with a whole screen of news for every frame, and its line, on a virtual clock. */
struct line {
    struct pacer pacer;
    uint64_t now_ms;
    double rate;
    uint64_t round_trip_ms;
    bool is_mute;

    double free_ms;
    uint64_t answers_ms[MAX_ANSWERS];
    size_t asked;
    size_t answered;
    uint64_t drawn_ms;
    bool is_unfinished;

    double worst_queue_ms; /* these two since the start of the last run */
    int bytes;
};

static void ask(struct line *line)
{
    CHECK(line->asked < MAX_ANSWERS);
    line->answers_ms[line->asked++] = (uint64_t)line->free_ms + line->round_trip_ms;
}

static struct line *open_line(double rate, uint64_t round_trip_ms, bool is_mute)
{
    static struct line line;

    line = (struct line){.now_ms = 1000,
                         .free_ms = 1000,
                         .rate = rate,
                         .round_trip_ms = round_trip_ms,
                         .is_mute = is_mute};
    pacer_start(&line.pacer, SLOW, line.now_ms);
    ask(&line);
    return &line;
}

static void draw(struct line *line)
{
    const size_t budget = pacer_budget(&line->pacer);
    const size_t bytes = budget < SCREEN_BYTES ? budget : SCREEN_BYTES;
    const double now_ms = (double)line->now_ms;

    line->free_ms =
        (line->free_ms > now_ms ? line->free_ms : now_ms) + (double)bytes * 1000 / line->rate;
    if (line->free_ms - now_ms > line->worst_queue_ms) {
        line->worst_queue_ms = line->free_ms - now_ms;
    }
    line->bytes += (int)bytes;
    line->drawn_ms = line->now_ms;
    line->is_unfinished = bytes < SCREEN_BYTES;
    if (pacer_note_frame(&line->pacer, bytes, line->now_ms)) {
        ask(line);
    }
}

static void run(struct line *line, uint64_t seconds)
{
    line->worst_queue_ms = 0;
    line->bytes = 0;
    for (const uint64_t end_ms = line->now_ms + seconds * 1000; line->now_ms < end_ms;
         line->now_ms++) {
        while (!line->is_mute && line->answered < line->asked &&
               line->answers_ms[line->answered] <= line->now_ms) {
            line->answered++;
            pacer_note_answer(&line->pacer, line->now_ms);
        }
        if (pacer_wait_ms(&line->pacer, false, line->now_ms) == 0 &&
            (line->is_unfinished || line->now_ms >= line->drawn_ms + FRAME_MS)) {
            draw(line);
        }
    }
}

TEST(a_slow_line_is_kept_busy_with_little_queued_however_far_away_the_terminal_is)
{
    static const uint64_t round_trips_ms[] = {0, 40, 250, 700};

    for (size_t i = 0; i < 4; i++) {
        struct line *line = open_line(SLOW, round_trips_ms[i], false);

        run(line, 10);
        CHECK(line->worst_queue_ms < 150);
        CHECK(line->bytes > 9 * SLOW);
        CHECK(pacer_is_slow(&line->pacer));
    }
}

TEST(a_line_of_9600_baud_is_measured_too)
{
    struct line *line = open_line(960, 10, false);

    run(line, 3);
    run(line, 10);
    CHECK(line->worst_queue_ms < 500);
    CHECK(line->bytes > 9 * 960);
}

TEST(a_fast_line_gets_every_frame_whole_however_far_away_the_terminal_is)
{
    struct line *line = open_line(FAST, 300, false);

    run(line, 1);
    run(line, 1);
    CHECK(line->bytes >= 30 * SCREEN_BYTES);
    CHECK(!pacer_is_slow(&line->pacer));
}

TEST(a_terminal_that_never_answers_gets_the_assumed_rate_and_no_more_queries)
{
    struct line *line = open_line(SLOW, 0, true);

    run(line, 10);
    CHECK(line->worst_queue_ms < 150);
    CHECK(line->bytes > 9 * SLOW);
    CHECK_NUMBER(line->asked, 2);
    CHECK(!pacer_is_slow(&line->pacer));
}

TEST(a_line_that_slows_down_and_recovers_is_followed_both_ways)
{
    struct line *line = open_line(FAST, 20, false);

    run(line, 2);
    line->rate = SLOW;
    run(line, 15);
    run(line, 5);
    CHECK(line->worst_queue_ms < 150);
    CHECK(pacer_is_slow(&line->pacer));

    line->rate = FAST;
    run(line, 1);
    CHECK(!pacer_is_slow(&line->pacer));
}

TEST(a_stall_stops_the_output_and_a_lost_answer_does_not_stop_it_for_good)
{
    struct line *line = open_line(SLOW, 20, false);

    run(line, 2);
    line->is_mute = true;
    run(line, 4);
    CHECK(line->bytes < SLOW / 4);

    line->answered = line->asked;
    line->is_mute = false;
    run(line, 3);
    run(line, 2);
    CHECK(line->bytes > SLOW);
}

TEST(a_key_s_frame_does_not_wait_for_the_frame_before_it)
{
    struct line *line = open_line(SLOW, 20, false);

    run(line, 2);
    CHECK(pacer_wait_ms(&line->pacer, false, line->now_ms) > 0);
    CHECK_NUMBER(pacer_wait_ms(&line->pacer, true, line->now_ms), 0);
}

TEST(a_move_is_shortened_only_where_the_cursor_s_place_is_certain)
{
    static const char *const cases[][2] = {
        {"\033[3;4H42\033[3;16H7\033[28G", "\033[3;4H42\033[10C7\033[11C"},
        {"\033[3;4H\033(B\033[0;1m4\033[2C\033[3;20H", "\033[3;4H\033(B\033[0;1m4\033[2C\033[13C"},
        {"42\033[3;16H", NULL},
        {"\033[3;4H\033[4;16H\033[4;2H", NULL},
        {"\033[3;4H●\033[3;16H", NULL},
        {"\033[3;4H\r\033[3;16H", NULL},
        {"\033[3;4H \033[5b\033[3;16H", NULL},
        {"\033[3;4H\033[?25l\033[3;16H\033[", NULL},
    };

    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        struct buffer output = {0};
        struct buffer shortened = {0};

        buffer_append_text(&output, cases[i][0]);
        moves_shorten(&shortened, &output);
        CHECK_TEXT(buffer_text(&shortened), cases[i][cases[i][1] != NULL]);
        buffer_free(&shortened);
        buffer_free(&output);
    }
}
