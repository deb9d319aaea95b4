#include "console/terminal/pacer.h"

#include "base/memory.h"

#include <string.h>

enum {
    SECOND_MS = 1000,
    FRAME_MS = 40, /* of the line's time, and so about what a key's frame waits behind */
    QUEUE_MS = 15, /* a frame is sent while less than this is waiting, so the line stays busy */
    KEY_QUEUE_MS = 150, /* the same for a key's frame */
    LATE_MS = 150,      /* an answer that is this overdue stops all output */
    CHANGED_MS = 500,   /* after one that was this late, earlier speeds no longer count */
    GIVE_UP_MS = 5000,  /* after this, the query or its answer is taken for lost */
    QUERY_BYTES = 256,  /* less than this is worth no query, and says nothing of the speed */
    MIN_RATE = 240,     /* bytes a second, as are the next two */
    SLOW_RATE = 40000,
    RECOVERED_RATE = 2 * SLOW_RATE,
    SLOW_ROUNDS = 2,
    JITTER_MS = 30, /* a frame that took no longer does not show that the line is slow */
};

static uint64_t later(uint64_t one_ms, uint64_t other_ms)
{
    return one_ms > other_ms ? one_ms : other_ms;
}

/* Whatever delays an answer lowers its sample, so the best of them is nearest the truth. */
static size_t rate_of(const struct pacer *pacer)
{
    size_t best = 0;

    for (size_t i = 0; i < PACER_ROUNDS; i++) {
        best = pacer->rates[i] > best ? pacer->rates[i] : best;
    }
    return best > 0 ? best : pacer->assumed_rate;
}

static uint64_t carrying_ms(const struct pacer *pacer, size_t bytes)
{
    return ((uint64_t)bytes * SECOND_MS + rate_of(pacer) - 1) / rate_of(pacer);
}

void pacer_start(struct pacer *pacer, size_t assumed_rate, uint64_t now_ms)
{
    *pacer = (struct pacer){
        .assumed_rate = assumed_rate, .queries = {{.sent_ms = now_ms}}, .query_count = 1};
}

/* When the oldest query's answer will be overdue. */
static uint64_t deadline_ms(const struct pacer *pacer)
{
    const struct pacer_query *oldest = &pacer->queries[0];

    return later(oldest->sent_ms + pacer->round_trip_ms, pacer->answered_ms) +
           carrying_ms(pacer, oldest->frame_bytes) + LATE_MS;
}

uint64_t pacer_wait_ms(struct pacer *pacer, bool answers_key, uint64_t now_ms)
{
    if (pacer->has_answered && pacer->query_count > 0 && now_ms > deadline_ms(pacer)) {
        if (now_ms < deadline_ms(pacer) + GIVE_UP_MS) {
            return deadline_ms(pacer) + GIVE_UP_MS - now_ms;
        }
        pacer->query_count = 0;
    }

    const uint64_t allowed_ms = now_ms + (answers_key ? KEY_QUEUE_MS : QUEUE_MS);

    return later(pacer->free_ms, allowed_ms) - allowed_ms;
}

size_t pacer_budget(const struct pacer *pacer)
{
    const size_t bytes = rate_of(pacer) / (SECOND_MS / FRAME_MS);

    return bytes > QUERY_BYTES ? bytes : QUERY_BYTES;
}

bool pacer_note_frame(struct pacer *pacer, size_t bytes, uint64_t now_ms)
{
    pacer->free_ms = later(pacer->free_ms, now_ms) + carrying_ms(pacer, bytes);
    pacer->bytes_since_query += bytes;

    /* The first frame is sent before the first answer can have come. */
    const bool may_answer = pacer->has_answered || pacer->query_count < 2;
    if (!may_answer || bytes == 0 || pacer->bytes_since_query < QUERY_BYTES ||
        pacer->query_count == PACER_MAX_QUERIES) {
        return false;
    }

    pacer->queries[pacer->query_count++] = (struct pacer_query){now_ms, bytes};
    pacer->bytes_since_query = 0;
    return true;
}

static void note_speed(struct pacer *pacer, struct pacer_query query, uint64_t now_ms)
{
    const uint64_t taken_ms = later(now_ms - query.sent_ms - pacer->round_trip_ms, 1);
    const size_t measured = (size_t)(query.frame_bytes * SECOND_MS / taken_ms);
    const size_t rate = measured > MIN_RATE ? measured : MIN_RATE;

    if (taken_ms > carrying_ms(pacer, query.frame_bytes) + CHANGED_MS) {
        memset(pacer->rates, 0, sizeof pacer->rates);
    }

    /* The frames that one stall held up count as one round. */
    if (query.sent_ms >= pacer->round_start_ms) {
        memmove(pacer->rates + 1, pacer->rates, sizeof pacer->rates - sizeof *pacer->rates);
        pacer->rates[0] = 0;
        pacer->round_start_ms = now_ms;
        pacer->slow_rounds += rate < SLOW_RATE && taken_ms > JITTER_MS;
    }
    pacer->rates[0] = rate > pacer->rates[0] ? rate : pacer->rates[0];

    /* A small frame can seem fast by chance, and bars that come and go cost more than either. */
    if (rate >= (pacer_is_slow(pacer) ? RECOVERED_RATE : SLOW_RATE)) {
        pacer->slow_rounds = 0;
    }
}

void pacer_note_answer(struct pacer *pacer, uint64_t now_ms)
{
    if (pacer->query_count == 0) {
        return;
    }

    const struct pacer_query query = pacer->queries[0];

    ARRAY_REMOVE(pacer->queries, pacer->query_count, 0);
    if (!pacer->has_answered || now_ms - query.sent_ms < pacer->round_trip_ms) {
        pacer->round_trip_ms = now_ms - query.sent_ms;
    }
    pacer->has_answered = true;
    pacer->answered_ms = now_ms;
    if (query.frame_bytes >= QUERY_BYTES) {
        note_speed(pacer, query, now_ms);
    }

    pacer->free_ms = now_ms - pacer->round_trip_ms;
    for (size_t i = 0; i < pacer->query_count; i++) {
        pacer->free_ms = later(pacer->free_ms, pacer->queries[i].sent_ms) +
                         carrying_ms(pacer, pacer->queries[i].frame_bytes);
    }
    pacer->free_ms += carrying_ms(pacer, pacer->bytes_since_query);
}

bool pacer_is_slow(const struct pacer *pacer)
{
    return pacer->slow_rounds >= SLOW_ROUNDS;
}
