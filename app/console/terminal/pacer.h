/* Decides when the line to the terminal has room for more, and for how much. It has no clock and
 * does no I/O.
 *
 * A pseudo-terminal, sshd and TCP all buffer, so a write that does not block says nothing about the
 * line. The console therefore follows its output with a status query, which the terminal answers
 * once it has shown all that came before. The quickest answer gives the line's round trip, and the
 * extra time that an answer takes after a large frame gives its speed. */
#ifndef CONSOLE_TERMINAL_PACER_H
#define CONSOLE_TERMINAL_PACER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    PACER_MAX_QUERIES = 64,
    PACER_ROUNDS = 3,
};

struct pacer_query {
    uint64_t sent_ms;
    size_t frame_bytes; /* of the frame that it followed */
};

struct pacer {
    size_t assumed_rate; /* bytes a second, until the speed has been measured */
    uint64_t free_ms;    /* when the line will have carried all that was sent */
    size_t bytes_since_query;

    struct pacer_query queries[PACER_MAX_QUERIES]; /* unanswered, the oldest first */
    size_t query_count;
    bool has_answered;
    uint64_t answered_ms;
    uint64_t round_trip_ms;

    /* The best speed in each of the latest round trips, the newest first; 0 for none. */
    size_t rates[PACER_ROUNDS];
    uint64_t round_start_ms;
    unsigned slow_rounds; /* in a row */
};

/* Call it as the first query is sent. A terminal that never answers is sent no other. */
void pacer_start(struct pacer *pacer, size_t assumed_rate, uint64_t now_ms);

/* How long to wait before the next frame; 0 for not at all. A frame that answers a key may queue
 * behind a little more than others. An answer can end the wait early. */
uint64_t pacer_wait_ms(struct pacer *pacer, bool answers_key, uint64_t now_ms);

/* How many bytes the next frame should take. */
size_t pacer_budget(const struct pacer *pacer);

/* True when a query is to follow this frame. */
bool pacer_note_frame(struct pacer *pacer, size_t bytes, uint64_t now_ms);

void pacer_note_answer(struct pacer *pacer, uint64_t now_ms);

/* Whether the line has proved too slow to keep a screen of bars up with a fade. */
bool pacer_is_slow(const struct pacer *pacer);

#endif
