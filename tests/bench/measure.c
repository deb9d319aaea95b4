#include "bench/measure.h"

#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

double measure_now_ms(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

void measure_pause_ms(double milliseconds)
{
    usleep((useconds_t)(milliseconds * 1000));
}

void samples_add(struct samples *samples, double value)
{
    if (samples->count < MAX_SAMPLES) {
        samples->values[samples->count++] = value;
    }
}

static int compare(const void *left, const void *right)
{
    const double a = *(const double *)left;
    const double b = *(const double *)right;

    return (a > b) - (a < b);
}

double samples_rank(struct samples *samples, double share)
{
    CHECK(samples->count > 0);
    qsort(samples->values, samples->count, sizeof *samples->values, compare);
    return samples->values[(size_t)(share * (double)(samples->count - 1))];
}

double samples_median(struct samples *samples)
{
    return samples_rank(samples, 0.5);
}

void team_add(struct team *team, pid_t member)
{
    CHECK(member > 0 && team->count < sizeof team->members / sizeof *team->members);
    team->members[team->count++] = member;
}

double team_memory_mb(const struct team *team)
{
    double kibibytes = 0;

    for (size_t i = 0; i < team->count; i++) {
        const char *rollup = sandbox_read(sandbox_text("/proc/%d/smaps_rollup", team->members[i]));

        CHECK_CONTAINS(rollup, "\nPss:");
        kibibytes += strtod(strstr(rollup, "\nPss:") + strlen("\nPss:"), NULL);
    }
    return kibibytes * 1024 / 1e6;
}

double team_cpu_ms(const struct team *team)
{
    double total = 0;

    for (size_t i = 0; i < team->count; i++) {
        struct timespec used;
        clockid_t clock;

        CHECK(clock_getcpuclockid(team->members[i], &clock) == 0);
        CHECK(clock_gettime(clock, &used) == 0);
        total += (double)used.tv_sec * 1e3 + (double)used.tv_nsec / 1e6;
    }
    return total;
}

double measure_run_ms(char *const *words)
{
    const double start = measure_now_ms();
    pid_t child = 0;
    int status = -1;

    CHECK(posix_spawn(&child, words[0], NULL, NULL, words, environ) == 0);
    CHECK(waitpid(child, &status, 0) == child);

    const double end = measure_now_ms();

    CHECK_NUMBER(status, 0);
    return end - start;
}

void measure_ask(const char *format, ...)
{
    HARNESS_FORMATTED(line, format);
    const struct run run = site_ask("%s", line);

    if (run.status != 0) {
        FAIL("`%s` failed: %s%s", line, run.out, run.err);
    }
}

FILE *measure_open_show(void)
{
    FILE *show = fopen(sandbox_write(STATE_FOLDER "/show.ini", "[show]\nformat = 1\n"), "a");

    CHECK(show != NULL);
    return show;
}

void measure_close_show(FILE *show)
{
    fputs("[end]\n", show);
    CHECK(fclose(show) == 0);
}

void measure_report(const char *what, const char *figure, const char *beside, const char *target,
                    bool met)
{
    const char *path = getenv("BENCH_TABLE");
    FILE *table = fopen(path != NULL ? path : "/dev/stdout", "a");

    CHECK(table != NULL);
    fprintf(table, "| %-45s | %-20s | %-34s | %-22s | %-3s |\n", what, figure, beside, target,
            met ? "yes" : "NO");
    fclose(table);
}
