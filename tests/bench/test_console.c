/* The console and the shell beside OLA's, and beside the least that three processes can do. The
 * three take turns key by key, so that whatever else the machine does falls on them alike. */
#include "bench/terminal.h"
#include "peers/ola/network.h"
#include "peers/ola/ola.h"

#include <signal.h>

enum {
    KEYS = 300,
    RUNS = 100,
    STARTS = 20,
    IDLE_MS = 10000,
};

static struct stepper ours;
static struct stepper ola;
static struct stepper bare;

static void start_ours(struct team *team)
{
    ours = (struct stepper){.device = actor_start(ACTOR_DIMMER)};
    team_add(team, site_start(LAMP_DEVICE, ours.device->port)->pid);
    team_add(team, family_find("driver highcross"));

    ours.program = terminal_open_console(LAMP_POINT);
    team_add(team, ours.program->pid);
}

static void start_ola(struct team *team)
{
    ola = (struct stepper){.device = actor_start(ACTOR_SINK)};

    const char *target = sandbox_text("127.0.0.1:%u", ola.device->port);
    const char *settings = sandbox_text("target = %s\ntarget_%s_channel = 0\n", target, target);

    team_add(team, ola_start("openpixelcontrol", settings)->pid);
    ola_patch(OLA_SENDS, 1);
    actor_await_connection(ola.device);

    ola.program = process_start_on_terminal("ola_dmxconsole -u 1");
    team_add(team, ola.program->pid);
}

static void start_bare(void)
{
    bare = (struct stepper){.device = actor_start(ACTOR_SINK)};
    bare.program = process_start_on_terminal(BARE_RELAY " %u", bare.device->port);
    actor_await_connection(bare.device);
}

static void compare_keys(const char *what)
{
    terminal_drain(ours.program, 500);
    terminal_drain(ola.program, 500);
    for (int i = 0; i < KEYS; i++) {
        terminal_step(&ours);
        terminal_step(&ola);
        terminal_step(&bare);
    }

    const double latency = samples_median(&ours.latency_ms);
    const double ola_latency = samples_median(&ola.latency_ms);

    measure_report(what, sandbox_text("%.2f ms, %.2f of OLA", latency, latency / ola_latency),
                   sandbox_text("OLA %.2f ms; bare relay %.2f ms", ola_latency,
                                samples_median(&bare.latency_ms)),
                   "0.8 of OLA; aim 0.7", latency <= 0.8 * ola_latency);
}

static void compare_drawing(void)
{
    const double bytes = samples_median(&ours.drawn_bytes);

    measure_report("Terminal bytes for one level step", sandbox_text("%.0f", bytes),
                   sandbox_text("OLA %.0f", samples_median(&ola.drawn_bytes)), "100", bytes <= 100);
}

static void compare_commands(void)
{
    char program[] = HARNESS_BIN_DIR "/boardop";
    char *const our_words[] = {program, "set", "lamp.dimmer.2", "100", NULL};
    char *const ola_words[] = {"/usr/bin/ola_set_dmx", "-u", "1", "-d", "100", NULL};
    static struct samples our_times;
    static struct samples ola_times;

    for (int i = 0; i < RUNS; i++) {
        samples_add(&our_times, measure_run_ms(our_words));
        terminal_drain(ours.program, 5);
        samples_add(&ola_times, measure_run_ms(ola_words));
        terminal_drain(ola.program, 5);
    }

    const double time = samples_median(&our_times);
    const double ola_time = samples_median(&ola_times);

    measure_report("`boardop set` as a whole process, median",
                   sandbox_text("%.1f ms, %.2f of OLA", time, time / ola_time),
                   sandbox_text("`ola_set_dmx` %.1f ms", ola_time), "no slower", time <= ola_time);
}

TEST(keys_memory_and_commands_beside_ola)
{
    struct team our_team = {0};
    struct team ola_team = {0};

    network_enter();
    start_ours(&our_team);
    start_ola(&ola_team);
    start_bare();
    compare_keys("Key to bytes at a Highcross dimmer, median");
    compare_drawing();

    const double memory = team_memory_mb(&our_team);
    const double ola_memory = team_memory_mb(&ola_team);

    measure_report("Memory (PSS) of console, engine and driver",
                   sandbox_text("%.1f MB, %.2f of OLA", memory, memory / ola_memory),
                   sandbox_text("OLA %.1f MB", ola_memory), "a third of OLA",
                   memory <= ola_memory / 3);
    compare_commands();
}

TEST(keys_on_a_dmxface_beside_ola)
{
    network_enter();
    ours = (struct stepper){.device = actor_start(ACTOR_DMXFACE)};
    site_start("[device stage]\nplugin = dmxface\nlink = tcp://127.0.0.1:%u\n", ours.device->port);
    measure_ask("set stage.dmx.1 50%%");
    ours.program = terminal_open_console("stage.dmx.1");

    start_ola(&(struct team){0});
    start_bare();
    compare_keys("Key to bytes at a DMXface level, median");
}

TEST(an_idle_console_on_one_polled_device)
{
    const struct simulator *rack = simulator_start("proxr tcp://127.0.0.1:0 relays=32");
    struct team team = {0};

    team_add(
        &team,
        site_start("[device rack]\nplugin = proxr\nlink = %s\nrelays = 32\n", rack->link)->pid);
    team_add(&team, family_find("driver proxr"));

    struct process *console = process_start_on_terminal("boardop console rack.relay.1");

    team_add(&team, console->pid);
    CHECK(terminal_drain(console, 3000) > 0);

    const double before_ms = team_cpu_ms(&team);
    const size_t bytes = terminal_drain(console, IDLE_MS);
    const double percent = (team_cpu_ms(&team) - before_ms) / IDLE_MS * 100;

    measure_report("Terminal bytes of an idle screen in 10 s", sandbox_text("%zu", bytes), "", "0",
                   bytes == 0);
    measure_report("Idle CPU with one polled device", sandbox_text("%.2f%% of a core", percent), "",
                   "0.5%", percent < 0.5);
}

TEST(from_nothing_to_the_first_full_screen)
{
    static struct samples times;

    site_write(LAMP_DEVICE, actor_start(ACTOR_DIMMER)->port);
    for (int i = 0; i < STARTS; i++) {
        const double start = measure_now_ms();
        struct process *console = terminal_open_console(LAMP_POINT);

        samples_add(&times, measure_now_ms() - start);
        process_stop(console, SIGTERM);
        boardop_ok("stop --yes");
    }

    measure_report("Start, engine and all, to live values, median",
                   sandbox_text("%.0f ms", samples_median(&times)), "", "100 ms",
                   samples_median(&times) < 100);
}
