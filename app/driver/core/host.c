#include "driver/core/host.h"

#include <string.h>

/* The constants of a common linear congruential generator. Jitter needs nothing better. */
#define RANDOM_MULTIPLIER 1664525U
#define RANDOM_INCREMENT 1013904223U

void host_tick(struct host *host)
{
    host->now_ms = host->read_clock(host);
}

void host_flush(struct host *host)
{
    if (host->run.values.count > 0) {
        host->tell(host, &host->run);
        host->run.values.count = 0;
    }
    if (host->report_level_count > 0) {
        host->tell(host, &host->report);
        host->report_level_count = 0;
    }
}

void host_tell(struct host *host, const struct message *message)
{
    host_flush(host);
    host->tell(host, message);
}

static bool continues_run(const struct host *host, uint32_t device,
                          const struct message_values *point)
{
    const struct message_values *run = &host->run.values;

    return run->count > 0 && run->count < HOST_MAX_RUN && run->first + run->count == point->first &&
           run->group == point->group && host->run.device == device && run->known == point->known &&
           run->is_news == point->is_news;
}

void host_tell_value(struct host *host, uint32_t device, const struct message_values *point,
                     double value)
{
    struct message_values *run = &host->run.values;

    if (!continues_run(host, device, point)) {
        const bool has_values = point->known == POINT_CONFIRMED || point->known == POINT_ASSUMED;

        host_flush(host);
        host->run.type = MESSAGE_VALUES;
        host->run.device = device;
        *run = *point;
        run->count = 0;
        run->values = has_values ? host->run_values : NULL;
    }

    host->run_values[run->count++] = value;
}

static uint32_t end_of_report(const struct host *host)
{
    return level_run_end(host->report_runs[host->report.levels.run_count - 1]);
}

static bool continues_report(const struct host *host, uint32_t device,
                             const struct message_levels *report, uint32_t first)
{
    const struct message_levels *waiting = &host->report.levels;

    return host->report_level_count > 0 && host->report_level_count < HOST_MAX_LEVELS &&
           waiting->run_count < HOST_MAX_LEVEL_RUNS && first >= end_of_report(host) &&
           host->report.device == device && waiting->group == report->group &&
           waiting->known == report->known && waiting->is_news == report->is_news;
}

void host_tell_levels(struct host *host, uint32_t device, const struct message_levels *report,
                      struct level_run run, const uint8_t *levels)
{
    struct message_levels *waiting = &host->report.levels;

    while (run.count > 0) {
        if (!continues_report(host, device, report, run.first)) {
            host_flush(host);
            host->report = (struct message){MESSAGE_LEVELS, device, .levels = *report};
            waiting->run_count = 0;
            waiting->runs = host->report_runs;
            waiting->levels = host->report_levels;
        }
        if (waiting->run_count == 0 || end_of_report(host) != run.first) {
            host->report_runs[waiting->run_count++] = (struct level_run){run.first, 0};
        }

        const uint32_t room = HOST_MAX_LEVELS - host->report_level_count;
        const uint32_t count = run.count < room ? run.count : room;

        memcpy(host->report_levels + host->report_level_count, levels, count);
        host->report_level_count += count;
        host->report_runs[waiting->run_count - 1].count += count;

        run = (struct level_run){run.first + count, run.count - count};
        levels += count;
    }
}

uint32_t host_back_off(struct host *host, uint32_t first_ms, uint32_t longest_ms, uint32_t failures)
{
    uint32_t delay_ms = first_ms;

    for (uint32_t i = 0; i < failures && delay_ms < longest_ms; i++) {
        delay_ms = delay_ms < longest_ms / 2 ? delay_ms * 2 : longest_ms;
    }

    host->random = host->random * RANDOM_MULTIPLIER + RANDOM_INCREMENT;
    return delay_ms - (host->random >> 16) % (delay_ms / 4 + 1);
}
