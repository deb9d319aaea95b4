/* The cost and the timing of fades on sACN. */
#include "bench/receiver.h"

#include <arpa/inet.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum {
    FADES = 4,
    FADE_MS = FADE_SECONDS * 1000,
    EDGE_MS = 250, /* at each end of a fade, where frames are not counted */

    SCATTERED_UNIVERSES = 2,
    RULES = 2000,
};

/* What a sender did in several fades. */
struct cost {
    double cpu_ms;
    double listened_ms;
    struct frames frames;
};

static struct cost *cost_new(void)
{
    return sandbox_keep(calloc(1, sizeof(struct cost)));
}

static double percent_of(const struct cost *cost)
{
    return cost->cpu_ms / (FADES * FADE_MS) * 100;
}

static double rate_of(const struct cost *cost, int universes)
{
    return (double)cost->frames.count / universes / cost->listened_ms * 1000;
}

/* Waits until a fade that has just begun is over. */
static void listen_to_fade(struct receiver *receiver, struct cost *cost)
{
    measure_pause_ms(EDGE_MS);
    receiver_record(receiver, &cost->frames);

    const double start = measure_now_ms();

    measure_pause_ms(FADE_MS - 2 * EDGE_MS);
    receiver_record(receiver, NULL);
    cost->listened_ms += measure_now_ms() - start;
    measure_pause_ms(2 * EDGE_MS);
}

/* The time to take the command, and that of its final values, are counted too. */
static void fade(struct receiver *receiver, const struct team *team, const char *line,
                 struct cost *cost)
{
    const double before_ms = team_cpu_ms(team);

    measure_ask("%s --fade %d", line, FADE_SECONDS);
    listen_to_fade(receiver, cost);
    cost->cpu_ms += team_cpu_ms(team) - before_ms;
}

/* The least that a program can do for a fade in which each channel has its own two ends. */
struct bare_loop {
    unsigned port;
    int universes;
    uint8_t from[MAX_UNIVERSES][CHANNELS];
    uint8_t to[MAX_UNIVERSES][CHANNELS];
    double cpu_ms;
};

static void compute_levels(uint8_t *restrict levels, const uint8_t *from, const uint8_t *to,
                           int share)
{
    for (int i = 0; i < CHANNELS; i++) {
        levels[i] = (uint8_t)(from[i] + ((to[i] - from[i]) * share >> 16));
    }
}

static void *run_bare_loop(void *subject)
{
    struct bare_loop *loop = subject;
    const struct sockaddr_in address = {AF_INET, htons(loop->port), {htonl(INADDR_LOOPBACK)}};
    const int descriptor = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    const double start = measure_now_ms();
    uint8_t packet[PACKET_SIZE] = {0};
    struct timespec used;

    for (int frame = 1; frame * FRAME_MS < FADE_MS; frame++) {
        const double due_ms = start + frame * FRAME_MS;
        const struct timespec due = {(time_t)(due_ms / 1000), (long)(fmod(due_ms, 1000) * 1e6)};
        const int share = (int)(frame * FRAME_MS / FADE_MS * (1 << 16));

        clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
        for (int i = 0; i < loop->universes; i++) {
            packet[UNIVERSE_OFFSET] = (uint8_t)((i + 1) >> 8);
            packet[UNIVERSE_OFFSET + 1] = (uint8_t)(i + 1);
            compute_levels(packet + LEVELS_OFFSET, loop->from[i], loop->to[i], share);
            sendto(descriptor, packet, sizeof packet, 0, (const struct sockaddr *)&address,
                   sizeof address);
        }
    }

    close(descriptor);
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    loop->cpu_ms = (double)used.tv_sec * 1e3 + (double)used.tv_nsec / 1e6;
    return NULL;
}

static void fade_bare(struct receiver *receiver, int universes, struct cost *cost)
{
    struct bare_loop *loop = sandbox_keep(calloc(1, sizeof *loop));
    pthread_t thread;

    loop->port = receiver_port(receiver);
    loop->universes = universes;
    memset(loop->from, 0, sizeof loop->from);
    memset(loop->to, UINT8_MAX, sizeof loop->to);

    CHECK(pthread_create(&thread, NULL, run_bare_loop, loop) == 0);
    listen_to_fade(receiver, cost);
    pthread_join(thread, NULL);
    cost->cpu_ms += loop->cpu_ms;
}

/* boardop and the bare loop take turns. Gives the most memory that was seen in a further fade. */
static double fade_all(int universes, struct cost *ours, struct cost *bare)
{
    struct receiver *receiver = receiver_start();
    struct receiver *reference = receiver_start();
    struct team team = {0};
    double memory_mb = 0;

    team_add(&team, site_start(NET_DEVICE, receiver_port(receiver), universes)->pid);
    team_add(&team, family_find("driver sacn"));
    measure_ask("set net.dmx 0");

    for (int i = 0; i < FADES; i++) {
        fade(receiver, &team, i % 2 == 0 ? "set net.dmx full" : "set net.dmx 0", ours);
        fade_bare(reference, universes, bare);
    }

    measure_ask("set net.dmx full --fade %d", FADE_SECONDS);
    for (int second = 0; second <= FADE_SECONDS; second++) {
        measure_pause_ms(1000);
        memory_mb = fmax(memory_mb, team_memory_mb(&team));
    }
    return memory_mb;
}

TEST(sixty_four_universes)
{
    struct cost *ours = cost_new();
    struct cost *bare = cost_new();

    fade_all(64, ours, bare);

    const double jitter = samples_rank(&ours->frames.jitter_ms, 0.9);
    const double bare_jitter = samples_rank(&bare->frames.jitter_ms, 0.9);

    measure_report("64 universes fading: engine and driver",
                   sandbox_text("%.1f%% of a core", percent_of(ours)),
                   sandbox_text("%.1f frames a second each", rate_of(ours, 64)), "25%",
                   percent_of(ours) < 25 && rate_of(ours, 64) > 43);
    measure_report("Their frame jitter, 90th percentile",
                   sandbox_text("%.2f ms, %.1f times", jitter, jitter / bare_jitter),
                   sandbox_text("bare loop %.2f ms", bare_jitter), "2 times",
                   jitter <= 2 * bare_jitter);
}

TEST(five_hundred_and_twelve_universes)
{
    struct cost *ours = cost_new();
    struct cost *bare = cost_new();
    const double memory_mb = fade_all(512, ours, bare);
    const double times = ours->cpu_ms / bare->cpu_ms;

    measure_report("512 universes fading: engine and driver",
                   sandbox_text("%.1f%%, %.1f times", percent_of(ours), times),
                   sandbox_text("bare loop %.1f%% of a core", percent_of(bare)), "3 times; aim 2",
                   times <= 3);
    measure_report("Their frames a second", sandbox_text("%.1f", rate_of(ours, 512)),
                   sandbox_text("bare loop %.1f", rate_of(bare, 512)), "44",
                   rate_of(ours, 512) >= 43.5);
    measure_report("Their memory (PSS)", sandbox_text("%.0f MB", memory_mb), "", "50 MB",
                   memory_mb <= 50);
}

/* The scenes `up` and `down`, of every second channel. */
static void write_scattered_scenes(void)
{
    FILE *show = measure_open_show();

    for (int scene = 0; scene < 2; scene++) {
        fprintf(show, "[scene %s]\n", scene == 0 ? "up" : "down");
        for (int i = 0; i < SCATTERED_UNIVERSES * CHANNELS; i += 2) {
            fprintf(show, "%s = %d\n", receiver_point(i), scene == 0 ? 255 : 0);
        }
    }
    measure_close_show(show);
}

/* The rules watch and set other channels of the same device. */
static double fade_scattered(int rules)
{
    const int first_free = SCATTERED_UNIVERSES * CHANNELS;
    struct receiver *receiver = receiver_start();
    struct cost *cost = cost_new();
    struct team team = {0};

    site_write(SITE_STATE NET_DEVICE, receiver_port(receiver),
               SCATTERED_UNIVERSES + 2 * RULES / CHANNELS + 1);

    FILE *site = fopen(SITE_FILE, "a");

    for (int i = 0; i < rules; i++) {
        fprintf(site, "[rule r%d]\nwhen = %s on\ndo = set %s 10\n", i,
                receiver_point(first_free + i), receiver_point(first_free + RULES + i));
    }
    fclose(site);

    team_add(&team, site_serve()->pid);
    await_device("net", "online");
    team_add(&team, family_find("driver sacn"));
    measure_ask("set net.dmx 0");

    for (int i = 0; i < FADES; i++) {
        fade(receiver, &team, i % 2 == 0 ? "scene recall up" : "scene recall down", cost);
    }
    CHECK(cost->frames.count > 0);
    family_end_all();
    return percent_of(cost);
}

TEST(scattered_channels_beside_unrelated_rules)
{
    write_scattered_scenes();

    const double alone = fade_scattered(0);
    const double with_rules = fade_scattered(RULES);

    measure_report("512 scattered channels fading, 2,000 rules",
                   sandbox_text("%.2f%%, %.1f times", with_rules, with_rules / alone),
                   sandbox_text("no rules %.2f%% of a core", alone), "the same (1.2 times)",
                   with_rules <= 1.2 * alone);
}
