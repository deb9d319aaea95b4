/* A device's lines in the operators' log, with repeats folded and a cap on their rate. */
#ifndef DRIVER_CORE_LOG_H
#define DRIVER_CORE_LOG_H

#include <stdbool.h>
#include <stdint.h>

enum {
    LOG_REMEMBERED_LINES = 8
};

struct hosted_device;

/* Counts what happens within one second. */
struct log_rate {
    uint64_t began_ms;
    uint32_t count;
};

struct log_line {
    uint64_t shown_ms;
    uint32_t hash;
    uint32_t repeats;
};

struct log_history {
    struct log_line lines[LOG_REMEMBERED_LINES];
    uint32_t next;
    struct log_rate line_rate;
    struct log_rate event_rate;
};

/* `severity` is an enum bop_severity. */
__attribute__((format(printf, 3, 4))) void log_print(struct hosted_device *device,
                                                     uint32_t severity, const char *format, ...);

/* Whether an event may be passed on. When a device sends too many, the log says so. */
bool log_admit_event(struct hosted_device *device);

#endif
