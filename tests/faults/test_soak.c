/* The model test for a long time, with no driver killed, so that a leak has time to show. It runs
 * for `./dev soak`, which gives FAULTS_SOAK_SECONDS, and FAULTS_SOAK_BIN for the release build. */
#include "base/memory.h"
#include "engine_stage.h"
#include "model.h"

#include <glob.h>
#include <stdio.h>
#include <string.h>

enum {
    STEPS_IN_ROUND = 3000,
    PAUSE_MS = 20,
    MAX_PROCESSES = 16,

    /* Buffers reach their working size in the first part of the run, which is not judged. */
    WARM_UP_SHARE = 4,
    MEMORY_SLACK_KIB = 256,
};

struct usage {
    unsigned long memory_kib; /* its own: the heap and stacks, and no shared code */
    size_t descriptors;
};

struct tracked {
    const char *name;
    pid_t pid;
    struct usage settled;
    struct usage latest;
    struct usage peak;
};

struct soak {
    struct tracked processes[MAX_PROCESSES];
    size_t count;
};

static void track(struct soak *soak, const char *name, pid_t pid)
{
    for (size_t i = 0; i < soak->count; i++) {
        if (soak->processes[i].pid == pid) {
            return;
        }
    }

    CHECK(pid != 0 && soak->count < MAX_PROCESSES);
    soak->processes[soak->count++] = (struct tracked){.name = name, .pid = pid};
}

/* With no process of its own: the simulators stand still meanwhile. */
static size_t count_descriptors(pid_t pid)
{
    glob_t found = {0};

    glob(sandbox_text("/proc/%d/fd/*", pid), GLOB_NOSORT, NULL, &found);

    const size_t count = found.gl_pathc;

    globfree(&found);
    return count;
}

static struct usage measure(const struct tracked *process)
{
    static const char field[] = "RssAnon:";
    const char *line = strstr(sandbox_read(sandbox_text("/proc/%d/status", process->pid)), field);

    if (line == NULL) {
        FAIL("the process of %s has ended", process->name);
    }
    return (struct usage){strtoul(line + strlen(field), NULL, 10), count_descriptors(process->pid)};
}

static void sample(struct soak *soak, unsigned long seconds, bool is_warming_up)
{
    printf("%5lu s ", seconds);
    for (struct tracked *process = soak->processes; process < soak->processes + soak->count;
         process++) {
        const struct usage now = measure(process);

        process->latest = now;
        if (is_warming_up) {
            process->settled = now;
        }
        process->peak.memory_kib = sim_later(process->peak.memory_kib, now.memory_kib);
        process->peak.descriptors = sim_later(process->peak.descriptors, now.descriptors);
        printf(" %s %lu/%zu", process->name, now.memory_kib, now.descriptors);
    }
    putchar('\n');
    fflush(stdout);
}

static void report(const struct soak *soak, const struct stage *stage)
{
    size_t commands = 0;
    unsigned returns = 0;

    EACH_SPECIMEN (device, stage) {
        commands += device->command_count;
        returns += device->arrivals - 1;
    }
    printf("\n%zu devices, %zu commands, %u returns from offline\n\n", stage->specimen_count,
           commands, returns);

    puts("Process      KiB settled, at the end, most    Descriptors likewise");
    for (const struct tracked *process = soak->processes; process < soak->processes + soak->count;
         process++) {
        printf("%-12s %11lu %11lu %5lu    %3zu %3zu %3zu\n", process->name,
               process->settled.memory_kib, process->latest.memory_kib, process->peak.memory_kib,
               process->settled.descriptors, process->latest.descriptors,
               process->peak.descriptors);
    }
}

static void begin(struct soak *soak, struct stage *stage)
{
    const char *release = getenv("FAULTS_SOAK_BIN");

    if (release != NULL) {
        setenv("PATH", sandbox_text("%s:%s", release, getenv("PATH")), 1);
    }
    engine_stage_come_up(stage);

    track(soak, "engine", engine_stage_process(stage));
    EACH_SPECIMEN (device, stage) {
        const char *plugin = device->subject->plugin;

        track(soak, plugin, family_find(sandbox_text("driver %s", plugin)));
    }
    puts("\nAfter each round, with every device online: own memory in KiB / descriptors");
}

TEST(memory_and_descriptors_stay_flat)
{
    const uint64_t duration_ms = model_setting("FAULTS_SOAK_SECONDS", 0) * UINT64_C(1000);
    struct soak soak = {0};

    if (duration_ms == 0) {
        SKIP("./dev soak runs it");
    }

    /* A small history is filed and thinned every few minutes, so a leak there shows too. With the
     * usual size, the first filing would take its working memory after the warm-up. */
    struct stage *stage = engine_stage_open((struct engine_stage_options){
        .sections = "[history]\nmax_size = 4 MiB\n", .seed = model_setting("FAULTS_SEED", 1)});

    begin(&soak, stage);
    for (uint64_t round = 0, spent_ms = 0; spent_ms < duration_ms; round++) {
        model_play_round(&(struct model){stage, PAUSE_MS, false}, STEPS_IN_ROUND);
        CHECK(!stage->has_failed);

        spent_ms = stage->now_ms - stage->began_ms;
        sample(&soak, spent_ms / 1000, round == 0 || spent_ms <= duration_ms / WARM_UP_SHARE);
    }

    report(&soak, stage);
    for (const struct tracked *process = soak.processes; process < soak.processes + soak.count;
         process++) {
        CHECK(process->latest.memory_kib <= process->settled.memory_kib + MEMORY_SLACK_KIB);
        CHECK(process->latest.descriptors <= process->settled.descriptors);
    }
}
