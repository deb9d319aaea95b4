/* What the history costs: on a plain site, and with 1,000 points that change every 10 s. */
#include "base/clock.h"
#include "bench/receiver.h"
#include "bench/terminal.h"
#include "engine/history/database.h"
#include "engine/history/tiers.h"

#include <boardop/point.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define NO_HISTORY "[history]\nenabled = no\n"
#define MEGABYTE 1e6

enum {
    POINTS = 1000,
    CHANGE_MS = 10000,
    BATCH_MS = 60000,
    SIMULATED_HOURS = 4,
    UNFILED_MINUTES = 35,
    LIVE_SECONDS = 30,
    FIRST_WRITE_MS = 6000,
    STARTS = 20,
    LOOKS = 9,
    WALL_UNIVERSES = 512,
    WALL_FADES = 4,
    WALL_FADE_MS = 5000,
};

static const struct history_limits usual_limits = {INT64_C(256) << 20, 400 * HISTORY_DAY_MS};

static double own_cpu_ms(void)
{
    struct timespec time;

    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return (double)time.tv_sec * 1e3 + (double)time.tv_nsec / 1e6;
}

static double own_written_bytes(void)
{
    char line[128];
    double bytes = 0;
    FILE *file = fopen("/proc/self/io", "r");

    CHECK(file != NULL);
    while (fgets(line, sizeof line, file) != NULL) {
        bytes = strncmp(line, "wchar:", 6) == 0 ? strtod(line + 6, NULL) : bytes;
    }
    fclose(file);
    return bytes;
}

/* As the engine would write that time, a batch each minute. With `is_filed` false, all of it stays
 * among the recent changes. */
static void simulate(int64_t since_ms, int64_t until_ms, bool is_filed)
{
    static const char *addresses[POINTS];
    struct history_database database = {.path =
                                            (char *)sandbox_path(STATE_FOLDER "/" HISTORY_FILE)};

    for (int i = 0; i < POINTS; i++) {
        addresses[i] = receiver_point(i);
    }
    for (int64_t start_ms = since_ms; start_ms < until_ms; start_ms += BATCH_MS) {
        struct history_batch batch = {.ends_ms = is_filed ? start_ms + BATCH_MS : clock_wall_ms()};

        for (int n = 0; n < POINTS * BATCH_MS / CHANGE_MS; n++) {
            const int64_t time_ms = start_ms + (int64_t)n * CHANGE_MS / POINTS;

            history_batch_add(&batch,
                              &(struct history_change){.address = addresses[n % POINTS],
                                                       .kind = BOP_KIND_LEVEL,
                                                       .is_reading = true,
                                                       .time_ms = time_ms,
                                                       .state = POINT_CONFIRMED,
                                                       .value = 0.1 + (int)(time_ms % 251)});
        }
        CHECK(history_database_write(&database, &batch, usual_limits, NULL));
        history_batch_free(&batch);
    }
    history_database_close(&database);
}

/* What thinning leaves of a year: a summary of each day, and of each hour for 30 days. */
static void add_year_before(int64_t day_ms)
{
    static const char insert[] =
        "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ?3)"
        " INSERT INTO summaries SELECT id, ?1, ?2 - i * ?1 * 3600000 AS time, ?1 * 3600000 - 10000,"
        " 9.1, 9.1, 1, 0.1 + i % 50, 200.1, ?1 * 3600000 * 99.1, ?1 * 3600000 - 10000,"
        " ?1 * 3600000 - 10000, 0 FROM points, n ORDER BY id, time";
    struct sql *sql = sql_open(sandbox_path(STATE_FOLDER "/" HISTORY_FILE), NULL);

    sql_run(sql, insert, "iii", INT64_C(1), day_ms, INT64_C(720));
    sql_run(sql, insert, "iii", INT64_C(24), day_ms, INT64_C(365));
    CHECK(sql_check(sql, NULL));
    sql_close(sql);
}

/* The engine's share of a core while commands set a hundred of the points each second. */
static double live_percent(const char *settings)
{
    struct team team = {0};

    team_add(&team, site_start("%s" NET_DEVICE, settings, receiver_port(receiver_start()), 2)->pid);
    measure_ask("set net.dmx 1");
    measure_pause_ms(FIRST_WRITE_MS);

    const double before_ms = team_cpu_ms(&team);

    for (int second = 0; second < LIVE_SECONDS; second++) {
        const int first = second % 10 * (POINTS / 10);

        measure_ask("set %s-%s %d", receiver_point(first),
                    strrchr(receiver_point(first + POINTS / 10 - 1), '.') + 1, 2 + second);
        measure_pause_ms(1000);
    }

    const double percent = (team_cpu_ms(&team) - before_ms) / LIVE_SECONDS / 10;

    family_end_all();
    return percent;
}

static double chart_ms(struct process *console)
{
    terminal_drain(console, 200);
    process_type(console, "+");
    terminal_drain(console, 400);

    const double start_ms = measure_now_ms();

    process_type(console, "-");
    terminal_await(console, "1 year");
    return measure_now_ms() - start_ms;
}

TEST(a_thousand_points_that_change_every_ten_seconds)
{
    static struct samples times;
    const int64_t until_ms = clock_wall_ms() - (int64_t)UNFILED_MINUTES * BATCH_MS;
    const int64_t since_ms = until_ms - SIMULATED_HOURS * HISTORY_HOUR_MS;
    const double without = live_percent(NO_HISTORY);
    const double with = live_percent("");

    sandbox_write(STATE_FOLDER "/made", "%s", "");

    const double before_ms = own_cpu_ms();
    const double before_bytes = own_written_bytes();

    simulate(since_ms, until_ms, true);

    const double filing = (own_cpu_ms() - before_ms) / (double)(until_ms - since_ms) * 100;
    const double bytes = (own_written_bytes() - before_bytes) * 24 / SIMULATED_HOURS;

    measure_report("History of 1,000 points at 10 s: CPU",
                   sandbox_text("%.2f%% of a core", with + filing),
                   sandbox_text("the engine without it %.2f%%", without), "2%", with + filing < 2);
    measure_report("The same: written to the disk in a day",
                   sandbox_text("%.0f MB", bytes / MEGABYTE), "8.6 million changes", "", true);

    add_year_before(tier_start(TIER_DAYS, since_ms));
    site_start(SITE_STATE NET_DEVICE, receiver_port(receiver_start()), 2);
    measure_ask("set net.dmx.1/7 50%%");
    measure_ask("why net.dmx.1/7");
    simulate(until_ms, until_ms + (int64_t)(UNFILED_MINUTES - 1) * BATCH_MS, false);

    struct process *console = terminal_open_console("net.dmx.1/7");

    process_type(console, "t--");
    terminal_await(console, "30 days");
    process_type(console, "-");
    for (int i = 0; i < LOOKS; i++) {
        samples_add(&times, chart_ms(console));
    }
    measure_report("The same: a chart of a year, median",
                   sandbox_text("%.0f ms", samples_median(&times)), "", "100 ms",
                   samples_median(&times) < 100);
}

static double start_ms_of(const char *settings, unsigned port)
{
    site_write("%s" LAMP_DEVICE, settings, port);

    const double before_ms = measure_now_ms();
    struct process *console = terminal_open_console(LAMP_POINT);
    const double time_ms = measure_now_ms() - before_ms;

    process_stop(console, SIGTERM);
    boardop_ok("stop --yes");
    return time_ms;
}

static double memory_mb_of(const char *settings, unsigned port)
{
    struct team team = {0};

    team_add(&team, site_start("%s" LAMP_DEVICE, settings, port)->pid);
    team_add(&team, family_find("driver highcross"));
    team_add(&team, terminal_open_console(LAMP_POINT)->pid);
    measure_pause_ms(FIRST_WRITE_MS);

    const double memory_mb = team_memory_mb(&team);

    family_end_all();
    return memory_mb;
}

TEST(a_plain_site_with_and_without_it)
{
    static struct samples with;
    static struct samples without;
    const unsigned port = actor_start(ACTOR_DIMMER)->port;

    for (int i = 0; i < STARTS; i++) {
        samples_add(&without, start_ms_of(NO_HISTORY, port));
        samples_add(&with, start_ms_of("", port));
    }
    measure_report("A plain site's start with a history, median",
                   sandbox_text("%.0f ms", samples_median(&with)),
                   sandbox_text("without %.0f ms", samples_median(&without)), "1.2 times",
                   samples_median(&with) <= 1.2 * samples_median(&without));

    const double without_mb = memory_mb_of(NO_HISTORY, port);
    const double with_mb = memory_mb_of("", port);

    measure_report("Its memory (PSS), once SQLite is loaded", sandbox_text("%.1f MB", with_mb),
                   sandbox_text("without %.1f MB", without_mb), "2 MB more",
                   with_mb <= without_mb + 2);
}

static double wall_fade_percent(const char *settings)
{
    struct team team = {0};

    team_add(&team,
             site_start("%s" NET_DEVICE, settings, receiver_port(receiver_start()), WALL_UNIVERSES)
                 ->pid);
    measure_ask("set net.dmx 0");
    measure_pause_ms(FIRST_WRITE_MS);

    const double before_ms = team_cpu_ms(&team);

    for (int i = 0; i < WALL_FADES; i++) {
        measure_ask("set net.dmx %s --fade 4", i % 2 == 0 ? "full" : "0");
        measure_pause_ms(WALL_FADE_MS);
    }

    const double percent = (team_cpu_ms(&team) - before_ms) / (WALL_FADES * WALL_FADE_MS) * 100;

    family_end_all();
    return percent;
}

TEST(a_wall_of_levels_fading_with_and_without_it)
{
    const double without = wall_fade_percent(NO_HISTORY);
    const double with = wall_fade_percent("");

    measure_report("512 universes fading, with a history: engine",
                   sandbox_text("%.1f%% of a core", with), sandbox_text("without %.1f%%", without),
                   "2% of a core more", with < without + 2);
}
