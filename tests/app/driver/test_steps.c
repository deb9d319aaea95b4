/* Fade steps that reach the plugin as runs of bytes. */
#include "driver/core/host.h"
#include "driver/core/level_set.h"
#include "stage.h"

#include <boardop/levels.h>
#include <stdlib.h>

enum {
    LEVELS = 6,
    OTHER_DIMMER = 3,
};

/* The puppet as a streamer: it sends its whole buffer, and the test's "OK" lets that leave. */
static uint8_t buffer[LEVELS];
static bop_device *streamer_device;

static void declare_levels(uint32_t id, const char *name, uint32_t count)
{
    bop_declare(streamer_device, (bop_group){.id = id,
                                             .kind = BOP_KIND_LEVEL,
                                             .name = name,
                                             .flags = BOP_GROUP_WRITABLE | BOP_GROUP_WRITE_ONLY,
                                             .count = count});
}

static void create(bop_device *device)
{
    bop_entry.create(device);
    streamer_device = device;
    memset(buffer, 0, sizeof buffer);
    declare_levels(DIMMER, "dimmer", LEVELS);
    declare_levels(OTHER_DIMMER, "other", LEVELS);
}

static void store(bop_device *device, uint32_t group, uint32_t first, const uint8_t *levels,
                  uint32_t count)
{
    (void)device;
    if (group == DIMMER) {
        memcpy(buffer + first, levels, count);
    }
}

static void finish_as_sent(bop_job *job, bop_bytes frame)
{
    (void)frame;
    bop_finish(job, BOP_SENT);
}

static void write_buffer(bop_job *job)
{
    for (uint32_t i = 0; i < job->change_count; i++) {
        buffer[job->changes[i].index] = (uint8_t)job->changes[i].value;
    }

    if (job->group == OTHER_DIMMER) {
        puppet_ask(job, 0, finish_as_sent, "OTHER");
    } else {
        puppet_ask(job, 0, finish_as_sent, "%s %d %d %d %d %d %d",
                   job->change_count > 0 ? "CHANGES" : "STORED", buffer[0], buffer[1], buffer[2],
                   buffer[3], buffer[4], buffer[5]);
    }
}

static const void *extension(const char *name)
{
    static const bop_levels TABLE = {.size = sizeof TABLE, .store = store};

    return strcmp(name, BOP_EXTENSION_LEVELS) == 0 ? &TABLE : bop_entry.extension(name);
}

static bop_fake *streamer(void)
{
    static bop_plugin plugin;

    plugin = bop_entry;
    plugin.create = create;
    plugin.write = write_buffer;
    plugin.extension = extension;
    return stage_online(&plugin, "poll = 3600");
}

TEST(a_step_is_stored_and_its_levels_are_assumed_only_once_it_has_left)
{
    bop_fake *fake = streamer();

    bop_fake_step(fake, "dimmer.2-3", 9);
    CHECK_SENT(fake, "STORED 0 9 9 0 0 0");
    CHECK_CONTAINS(bop_fake_get(fake, "dimmer.2"), "unknown");

    bop_fake_receive(fake, "OK\n");
    CHECK_TEXT(bop_fake_get(fake, "dimmer.3"), "9 assumed");
    CHECK_CONTAINS(bop_fake_get(fake, "dimmer.4"), "unknown");
}

TEST(waiting_steps_merge_within_each_group_and_the_newest_level_wins)
{
    bop_fake *fake = streamer();

    bop_fake_step(fake, "dimmer.1", 1);
    bop_fake_step(fake, "dimmer.2-5", 2);
    bop_fake_step(fake, "other.1", 7);
    bop_fake_step(fake, "dimmer.3", 3);
    bop_fake_step(fake, "other.1", 8);

    CHECK_EXCHANGE(fake, "STORED 1 0 0 0 0 0", "OK");
    CHECK_EXCHANGE(fake, "STORED 1 2 3 2 2 0", "OK");
    CHECK_EXCHANGE(fake, "OTHER", "OK");
    CHECK_QUIET(fake);
    CHECK_TEXT(bop_fake_get(fake, "other.1"), "8 assumed");
}

TEST(steps_and_commands_keep_their_order)
{
    bop_fake *fake = streamer();

    bop_fake_step(fake, "dimmer.6", 1);
    bop_fake_set(fake, "dimmer.1", "10");
    bop_fake_step(fake, "dimmer.1", 20);
    bop_fake_set(fake, "dimmer.1", "30");
    bop_fake_step(fake, "dimmer.1", 40);

    CHECK_EXCHANGE(fake, "STORED 0 0 0 0 0 1", "OK");
    CHECK_EXCHANGE(fake, "CHANGES 10 0 0 0 0 1", "OK");
    CHECK_EXCHANGE(fake, "STORED 20 0 0 0 0 1", "OK");
    CHECK_EXCHANGE(fake, "CHANGES 30 0 0 0 0 1", "OK");
    CHECK_EXCHANGE(fake, "STORED 40 0 0 0 0 1", "OK");
    CHECK_TEXT(bop_fake_get(fake, "dimmer.1"), "40 assumed");
}

TEST(a_step_on_points_that_are_no_levels_is_dropped)
{
    bop_fake *fake = streamer();

    bop_fake_step(fake, "relay.1", 1);
    CHECK_QUIET(fake);
}

TEST(a_waiting_step_is_dropped_when_its_points_go)
{
    bop_fake *fake = streamer();

    bop_fake_step(fake, "dimmer.1", 1);
    bop_fake_step(fake, "dimmer.5-6", 2);
    bop_fake_step(fake, "other.1", 3);
    declare_levels(DIMMER, "dimmer", 5);
    declare_levels(OTHER_DIMMER, "other", 0);

    CHECK_EXCHANGE(fake, "STORED 1 0 0 0 0 0", "OK");
    CHECK_QUIET(fake);
}

TEST(the_points_of_a_step_that_times_out_go_stale)
{
    bop_fake *fake = streamer();

    bop_fake_step(fake, "dimmer.1-2", 1);
    CHECK_EXCHANGE(fake, "STORED 1 1 0 0 0 0", "OK");
    bop_fake_step(fake, "dimmer.1", 2);
    bop_fake_advance(fake, 1100);

    CHECK_TEXT(bop_fake_get(fake, "dimmer.1"), "1 stale");
    CHECK_TEXT(bop_fake_get(fake, "dimmer.2"), "1 assumed");
}

/* --- Runs, beside a plain array in which 0 means that a point has no level --- */

enum {
    POINTS = 100000
};

static uint8_t seen[POINTS];

static void note_runs(const struct level_run *runs, uint32_t run_count, const uint8_t *levels)
{
    for (uint32_t i = 0; i < run_count; i++) {
        CHECK(runs[i].count > 0 && (i == 0 || runs[i].first >= level_run_end(runs[i - 1])));
        memcpy(seen + runs[i].first, levels, runs[i].count);
        levels += runs[i].count;
    }
}

TEST(merged_sets_hold_the_newest_level_of_every_point)
{
    unsigned seed = 1;

    for (int round = 0; round < 200; round++) {
        struct level_set set = {0};
        uint8_t expected[64] = {0};

        for (int merge = 0; merge < 3; merge++) {
            struct level_run runs[4];
            uint8_t levels[sizeof expected];
            uint32_t end = 0;
            uint32_t count = 0;

            for (size_t i = 0; i < BOP_COUNT(runs); i++) {
                runs[i].first = end + rand_r(&seed) % 8;
                runs[i].count = 1 + rand_r(&seed) % 8;
                for (end = runs[i].first; end < level_run_end(runs[i]); end++) {
                    expected[end] = levels[count++] = 1 + rand_r(&seed) % 255;
                }
            }
            level_set_merge(&set, &(struct message_levels){0, 0, BOP_COUNT(runs), runs, levels});
        }

        memset(seen, 0, sizeof expected);
        note_runs(set.runs, set.run_count, set.levels);
        level_set_free(&set);
        CHECK(memcmp(seen, expected, sizeof expected) == 0);
    }
}

static void note_report(struct host *host, const struct message *message)
{
    (void)host;
    CHECK(message->type == MESSAGE_LEVELS);
    note_runs(message->levels.runs, message->levels.run_count, message->levels.levels);
}

TEST(a_report_too_large_for_one_message_arrives_whole_in_several)
{
    static struct host host = {.tell = note_report};
    static uint8_t levels[POINTS];
    const struct message_levels report = {.known = POINT_ASSUMED};
    const uint32_t scattered = 4 * HOST_MAX_LEVEL_RUNS;

    memset(seen, 0, sizeof seen);
    for (uint32_t i = 0; i < POINTS; i++) {
        levels[i] = i < scattered && i % 2 == 1 ? 0 : 1 + i % 251;
    }

    host_tell_levels(&host, 1, &report, (struct level_run){scattered, POINTS - scattered},
                     levels + scattered);
    for (uint32_t i = 0; i < scattered; i += 2) {
        host_tell_levels(&host, 1, &report, (struct level_run){i, 1}, levels + i);
    }
    host_flush(&host);
    CHECK(memcmp(seen, levels, sizeof levels) == 0);
}
