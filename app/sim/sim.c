#include "sim/sim.h"

#include "base/clock.h"
#include "base/file.h"
#include "base/memory.h"
#include "driver/loader.h"
#include "loop/loop.h"
#include "sim/arguments.h"
#include "sim/control.h"
#include "sim/standard_input.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static const int stop_signals[] = {SIGTERM, SIGINT, SIGHUP};

struct host {
    uv_loop_t loop;
    struct precise_timer *precise_timer;
    struct sim_input input;

    struct plugin *plugin;
    struct sim_arguments arguments;
    struct sim_port **ports;
    size_t port_count;
};

/* Frees the line. Nobody need be reading: the devices run on regardless. */
static void print_line(struct buffer *line)
{
    buffer_append_byte(line, '\n');
    file_write_all(STDOUT_FILENO, line->data, line->length);
    buffer_free(line);
}

static void on_line(void *context, const char *line)
{
    const struct host *host = context;
    struct buffer answer = {0};

    if (line != NULL) {
        sim_control_run(host->ports, host->port_count, line, &answer);
    } else {
        buffer_append_text(&answer, "error the line is too long");
    }
    print_line(&answer);
}

static void on_timer(void *context)
{
    struct host *host = context;
    const uint64_t now_us = clock_steady_us();
    uint64_t next_us = SIM_NEVER;

    for (size_t i = 0; i < host->port_count; i++) {
        if (host->ports[i]->due_us <= now_us) {
            sim_port_serve(host->ports[i]);
        }
        next_us = sim_earlier(next_us, host->ports[i]->due_us);
    }

    precise_timer_set_if_sooner(host->precise_timer, next_us);
}

static bool open_precise_timer(struct host *host, struct error *error)
{
    host->precise_timer = precise_timer_new(&host->loop, on_timer, host);
    if (host->precise_timer == NULL) {
        return error_set(error, ERROR_FAILED, "cannot make a timer: %s", strerror(errno));
    }

    if (host->arguments.baud > 0) {
        precise_timer_make_exact(host->precise_timer);
    }
    return true;
}

static void on_signal(void *loop, int number)
{
    (void)number;
    uv_stop(loop);
}

static void prepare_process(struct host *host)
{
    struct rlimit descriptors;

    if (getrlimit(RLIMIT_NOFILE, &descriptors) == 0) {
        descriptors.rlim_cur = descriptors.rlim_max;
        setrlimit(RLIMIT_NOFILE, &descriptors);
    }

    /* In a shell's background, reading the terminal then fails instead of stopping us. */
    signal(SIGTTIN, SIG_IGN);
    signal(SIGPIPE, SIG_IGN);

    for (size_t i = 0; i < ARRAY_COUNT(stop_signals); i++) {
        loop_on_signal(&host->loop, stop_signals[i], on_signal, &host->loop);
    }
}

static bool set_faults(struct sim_unit *unit, const struct settings *faults, struct error *error)
{
    for (size_t i = 0; i < faults->count; i++) {
        if (!sim_unit_set_fault(unit, faults->items[i].key, faults->items[i].value, error)) {
            return false;
        }
    }
    return true;
}

static bool add_device(struct host *host, uint32_t index, struct error *error)
{
    const struct link_address link = sim_arguments_link(&host->arguments, index);
    const struct sim_unit_options options = {
        .plugin = host->plugin,
        .settings = &host->arguments.settings,
        .seed = host->arguments.seed + index,
        .baud = host->arguments.baud,
        .lively = host->arguments.lively,
    };
    struct sim_port *port = sim_port_new(&host->loop, host->precise_timer, &link, options, error);

    if (port == NULL) {
        return false;
    }

    *ARRAY_APPEND(host->ports, host->port_count) = port;
    return set_faults(port->unit, &host->arguments.faults, error) && sim_port_apply(port, error);
}

static bool add_devices(struct host *host, struct error *error)
{
    for (uint32_t i = 0; i < host->arguments.count; i++) {
        if (!add_device(host, i, error)) {
            return false;
        }
    }
    return true;
}

static void run(struct host *host)
{
    for (size_t i = 0; i < host->port_count; i++) {
        struct buffer line = {0};

        sim_port_serve(host->ports[i]);
        buffer_append_text(&line, "ready ");
        sim_port_print(&line, host->ports[i]);
        print_line(&line);
    }

    host->input = (struct sim_input){.on_line = on_line, .context = host};
    sim_input_open(&host->input, &host->loop);
    uv_run(&host->loop, UV_RUN_DEFAULT);
}

static void release(struct host *host)
{
    for (size_t i = 0; i < host->port_count; i++) {
        sim_port_free(host->ports[i]);
    }

    sim_input_close(&host->input);
    precise_timer_free(host->precise_timer);
    loop_close(&host->loop);

    free(host->ports);
    sim_arguments_free(&host->arguments);
    plugin_free(host->plugin);
}

static bool simulate(const char *plugin_name, const char *link, char *const *words,
                     size_t word_count, struct error *error)
{
    struct host host = {.plugin = loader_open(plugin_name, error)};

    if (host.plugin == NULL) {
        return false;
    }

    const int status = uv_loop_init(&host.loop);

    if (status != 0) {
        plugin_free(host.plugin);
        return error_set(error, ERROR_FAILED, "cannot start: %s", uv_strerror(status));
    }

    prepare_process(&host);

    const bool is_ready =
        sim_arguments_read(&host.arguments, host.plugin, link, words, word_count, error) &&
        open_precise_timer(&host, error) && add_devices(&host, error);

    if (is_ready) {
        run(&host);
    }

    release(&host);
    return is_ready;
}

int sim_main(const char *plugin_name, const char *link, char *const *words, size_t word_count)
{
    struct error error = {0};

    if (simulate(plugin_name, link, words, word_count, &error)) {
        return ERROR_NONE;
    }

    fprintf(stderr, "boardop: %s\n", error.message);
    return (int)error.code;
}
