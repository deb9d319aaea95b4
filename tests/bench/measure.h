/* Clocks, samples, the costs of processes, and the rows of the table. */
#ifndef TESTS_BENCH_MEASURE_H
#define TESTS_BENCH_MEASURE_H

#include "harness/harness.h"

#include <stdio.h>

/* A site file that starts with SITE_STATE keeps its show and its log in STATE_FOLDER. */
#define STATE_FOLDER "config/boardop/saved"
#define SITE_STATE "[site]\nstate = saved\n"

enum {
    MAX_SAMPLES = 65536
};

struct samples {
    double values[MAX_SAMPLES];
    size_t count;
};

double measure_now_ms(void);
void measure_pause_ms(double milliseconds);

void samples_add(struct samples *samples, double value);

/* The value below which this share of them lies. */
double samples_rank(struct samples *samples, double share);
double samples_median(struct samples *samples);

/* Some processes, measured together. */
struct team {
    pid_t members[32];
    size_t count;
};

void team_add(struct team *team, pid_t member);

/* Their proportional set size, and the processor time that all their threads have used so far. */
double team_memory_mb(const struct team *team);
double team_cpu_ms(const struct team *team);

/* Runs a program with no shell, and gives the time from its start to its end. */
double measure_run_ms(char *const *words);

/* site_ask, of a line that must succeed. */
HARNESS_FORMAT(1) void measure_ask(const char *format, ...);

/* Writes the show in STATE_FOLDER: its sections go between these two. */
FILE *measure_open_show(void);
void measure_close_show(FILE *show);

/* Adds a row to the table, in the file that BENCH_TABLE names. */
void measure_report(const char *what, const char *figure, const char *beside, const char *target,
                    bool met);

#endif
