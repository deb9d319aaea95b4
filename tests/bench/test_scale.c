/* 100 devices against 1,000, of 100 polled relays each, with ten consoles open. */
#include "bench/terminal.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    CONSOLES = 10,
    KEYS = 200,
    STEADY_MS = 10000,
};

struct figures {
    double cpu_percent;
    double memory_mb;
    double latency_ms;
};

static void write_site(int devices, const struct simulator *boards, const struct actor *lamp)
{
    const char *link = boards->link;

    site_write(LAMP_DEVICE, lamp->port);

    FILE *site = fopen(SITE_FILE, "a");

    for (int i = 1; i <= devices; i++) {
        fprintf(site, "[device rack%d]\nplugin = proxr\nlink = %s\nrelays = 100\n", i, link);
        link = i < devices ? process_next_line(boards->process) + strlen("ready ") : NULL;
    }
    fclose(site);
}

static struct figures measure_site(int devices)
{
    struct stepper *stepper = sandbox_keep(calloc(1, sizeof *stepper));
    const struct simulator *boards =
        simulator_start("proxr tcp://127.0.0.1:0 relays=100 count=%d", devices);
    struct process *consoles[CONSOLES];
    struct team team = {0};

    stepper->device = actor_start(ACTOR_DIMMER);
    write_site(devices, boards, stepper->device);
    team_add(&team, site_serve()->pid);
    AWAIT(output_count(boardop_ok("status --json"), "\"online\"") == (size_t)devices + 1);
    team_add(&team, family_find("driver proxr"));
    team_add(&team, family_find("driver highcross"));

    for (int i = 0; i < CONSOLES; i++) {
        consoles[i] = terminal_open_console(LAMP_POINT);
        team_add(&team, consoles[i]->pid);
    }

    stepper->program = consoles[0];
    for (int key = 0; key < KEYS; key++) {
        terminal_step(stepper);
        for (int i = 1; i < CONSOLES; i++) {
            terminal_drain(consoles[i], 0.001);
        }
    }

    const double before_ms = team_cpu_ms(&team);

    measure_pause_ms(STEADY_MS);

    const struct figures figures = {(team_cpu_ms(&team) - before_ms) / STEADY_MS * 100,
                                    team_memory_mb(&team), samples_median(&stepper->latency_ms)};

    family_end_all();
    return figures;
}

TEST(ten_times_the_devices)
{
    const struct figures small = measure_site(100);
    const struct figures large = measure_site(1000);
    const double cpu = large.cpu_percent / small.cpu_percent;
    const double memory = large.memory_mb / small.memory_mb;
    const double latency = large.latency_ms / small.latency_ms;

    measure_report("1,000 devices, 10 consoles: CPU",
                   sandbox_text("%.1f%%, %.1f times", large.cpu_percent, cpu),
                   sandbox_text("100 devices %.1f%%", small.cpu_percent), "12 times", cpu <= 12);
    measure_report("1,000 devices, 10 consoles: memory (PSS)",
                   sandbox_text("%.0f MB, %.1f times", large.memory_mb, memory),
                   sandbox_text("100 devices %.0f MB", small.memory_mb), "12 times, and 100 MB",
                   memory <= 12 && large.memory_mb < 100);
    measure_report("1,000 devices, 10 consoles: key, median",
                   sandbox_text("%.2f ms, %.1f times", large.latency_ms, latency),
                   sandbox_text("100 devices %.2f ms", small.latency_ms), "2 times", latency <= 2);
}
