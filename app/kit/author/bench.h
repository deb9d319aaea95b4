/* A plugin wired to its own simulator in virtual time, over a line that can be made bad. */
#ifndef AUTHOR_BENCH_H
#define AUTHOR_BENCH_H

#include "driver/core/bus.h"
#include "sim/core.h"

enum bench_line {
    BENCH_CLEAN,
    BENCH_BYTE_BY_BYTE,
    BENCH_NOISY,   /* junk comes between replies, and some of them are damaged or cut short */
    BENCH_BRITTLE, /* the link drops now and then */
    BENCH_LOSSY,   /* some replies never come */
};

/* Start it zeroed. */
struct bench {
    enum bench_line line;
    struct node *node;
    struct sim_core *simulator; /* NULL when the plugin has none */

    struct error fault; /* the first thing that the plugin did wrong; ERROR_NONE for none */
    uint32_t commands;  /* given so far, and numbered from 1 */
    uint32_t ended;
    uint32_t succeeded;
    uint32_t timed_out;

    /* The rest is private. */
    struct host host;
    struct bus bus;
    uint64_t now_ms;
    uint64_t wake_ms;
    uint32_t random;
    bool *has_ended;
    struct buffer to_device; /* each frame is its length as a uint32_t, then its bytes */
    struct buffer to_host;
};

/* Creates the device and its simulator, and connects them. False leaves the reason in `fault`. */
bool bench_open(struct bench *bench, const struct plugin *plugin, const struct settings *given);

/* Accepts a bench that failed to open. */
void bench_close(struct bench *bench);

/* Numbers a write or an action, and gives it to the plugin. */
void bench_order(struct bench *bench, struct message order);
void bench_cancel_all(struct bench *bench);

/* Lets time pass until `is_over`, which may be NULL, says so. False when the limit came first. */
bool bench_run(struct bench *bench, uint32_t limit_ms, bool (*is_over)(const struct bench *bench));

/* Every byte gets through as it was sent, though perhaps one at a time. */
bool bench_line_is_sound(const struct bench *bench);

bool bench_is_online(const struct bench *bench);
bool bench_is_idle(const struct bench *bench); /* every command has ended */

/* Feeds the plugin bytes that no device would send. */
void bench_babble(struct bench *bench);

__attribute__((format(printf, 2, 3))) void bench_fail(struct bench *bench, const char *format, ...);

#endif
