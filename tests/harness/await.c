#include "harness/await.h"

#include <poll.h>
#include <stddef.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

enum {
    LONGEST_PAUSE_MS = 200,
    PAUSES_PER_WAIT = 6, /* a pause is this fraction of the time that has passed */
};

int64_t await_now_ms(void)
{
    struct timespec now = {0};

    /* A test program may have put a clock of its own in place of clock_gettime. */
#ifdef SYS_clock_gettime64
    syscall(SYS_clock_gettime64, CLOCK_MONOTONIC, &now);
#else
    syscall(SYS_clock_gettime, CLOCK_MONOTONIC, &now);
#endif
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

bool patience_lasts(struct patience *patience)
{
    if (patience->started_ms == 0) {
        patience->started_ms = await_now_ms();
    }

    const int64_t waited_ms = await_now_ms() - patience->started_ms;
    const int64_t pause_ms = 1 + waited_ms / PAUSES_PER_WAIT;

    poll(NULL, 0, pause_ms < LONGEST_PAUSE_MS ? (int)pause_ms : LONGEST_PAUSE_MS);
    return waited_ms < (patience->limit_ms > 0 ? patience->limit_ms : AWAIT_LIMIT_MS);
}
