/* How the time of a reload and of a look at the log grows with their size. */
#include "bench/receiver.h"

#include <stdlib.h>
#include <time.h>

enum {
    RELOADS = 5,
    LOOKS = 9,
    RECENT_ENTRIES = 200,
    OLD_BYTES = 50 * 1000 * 1000,
    DAY_SECONDS = 24 * 60 * 60,
};

/* Each rule watches one channel and sets another, so the site grows with its rules. */
static void write_rules(unsigned port, int rules, bool by_label, int level)
{
    site_write(NET_DEVICE "[labels]\n", port, 2 * rules / CHANNELS + 1);

    FILE *site = fopen(SITE_FILE, "a");

    for (int i = 0; by_label && i < 2 * rules; i++) {
        fprintf(site, "%s = Lamp%d\n", receiver_point(i), i);
    }
    for (int i = 0; i < rules; i++) {
        fprintf(site, "[rule r%d]\nwhen = %s on\ndo = set %s %d\n", i,
                by_label ? sandbox_text("Lamp%d", i) : receiver_point(i),
                by_label ? sandbox_text("Lamp%d", rules + i) : receiver_point(rules + i), level);
    }
    fclose(site);
}

/* Every rule is changed each time. Gives the engine's processor time, which leaves out the wait for
 * the disk. */
static double reload_ms(int rules, bool by_label)
{
    struct samples *times = sandbox_keep(calloc(1, sizeof *times));
    const unsigned port = receiver_port(receiver_start());
    struct team team = {0};

    write_rules(port, rules, by_label, 0);
    team_add(&team, site_serve()->pid);
    await_device("net", "online");

    for (int i = 0; i < RELOADS; i++) {
        write_rules(port, rules, by_label, i + 1);

        const double before_ms = team_cpu_ms(&team);

        measure_ask("reload");
        samples_add(times, team_cpu_ms(&team) - before_ms);
    }

    family_end_all();
    return samples_median(times);
}

static void compare_reloads(const char *what, int rules, bool by_label)
{
    const double small_ms = reload_ms(rules / 10, by_label);
    const double large_ms = reload_ms(rules, by_label);

    measure_report(what, sandbox_text("%.0f ms, %.1f times", large_ms, large_ms / small_ms),
                   sandbox_text("a tenth of them %.1f ms", small_ms), "12 times",
                   large_ms <= 12 * small_ms);
}

TEST(reloading_ten_times_the_rules)
{
    compare_reloads("Reloading 2,000 rules that name labels", 2000, true);
    compare_reloads("Reloading 20,000 rules that name addresses", 20000, false);
}

static void write_entry(FILE *log, time_t when, const char *point)
{
    char stamp[sizeof "2020-03-01T21:00:05"];

    strftime(stamp, sizeof stamp, "%FT%T", gmtime(&when));
    fprintf(log,
            "{\"format\":1,\"time\":\"%s.000Z\",\"kind\":\"command\",\"severity\":\"info\","
            "\"user\":\"operator\",\"source\":\"console\",\"command\":\"toggle %s\","
            "\"points\":\"%s\",\"old\":false,\"new\":true,\"outcome\":\"confirmed\"}\n",
            stamp, point, point);
}

/* Old entries are a second apart, from ten days ago. */
static double look_at_log_ms(long old_bytes)
{
    struct samples *times = sandbox_keep(calloc(1, sizeof *times));
    FILE *log = fopen(sandbox_write(STATE_FOLDER "/audit.jsonl", "%s", ""), "w");
    const time_t now = time(NULL);

    for (time_t when = now - 10L * DAY_SECONDS; ftell(log) < old_bytes; when++) {
        write_entry(log, when, "old.relay.1");
    }
    for (int i = RECENT_ENTRIES; i > 0; i--) {
        write_entry(log, now - i, "recent.relay.1");
    }
    fclose(log);

    site_write(SITE_STATE "[audit]\nmax_size = 100M\n");
    site_serve();
    for (int i = 0; i < LOOKS; i++) {
        const double start = measure_now_ms();
        const char *rows = boardop_ok("log --since 1h");

        samples_add(times, measure_now_ms() - start);
        CHECK_NUMBER(output_count(rows, "toggle recent.relay.1"), RECENT_ENTRIES);
        CHECK_NUMBER(output_count(rows, "old.relay.1"), 0);
    }

    family_end_all();
    return samples_median(times);
}

TEST(the_last_hour_of_a_large_log)
{
    const double small_ms = look_at_log_ms(0);
    const double large_ms = look_at_log_ms(OLD_BYTES);

    measure_report("`log --since 1h` in a log of 50 MB",
                   sandbox_text("%.0f ms, %.1f times", large_ms, large_ms / small_ms),
                   sandbox_text("its 200 rows alone %.0f ms", small_ms), "the same (1.5 times)",
                   large_ms <= 1.5 * small_ms);
}
