#include "engine_stage.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "engine_client.h"
#include "referee.h"

#include <CUnit/CUnit.h>
#include <poll.h>
#include <signal.h>

enum {
    LONGEST_WAIT_MS = 50,
    LAG_MS = 2000,
    OLD_BYTES_MS = 500,
};

struct engine_stage {
    struct stage stage;
    struct engine_stage_options options;

    uv_loop_t loop;
    struct precise_timer *precise_timer;
    struct sim_port **ports; /* one for each specimen */

    struct process *engine;
    struct engine_client client;
};

static struct engine_stage *of_stage(struct stage *stage)
{
    return CONTAINER_OF(stage, struct engine_stage, stage);
}

struct sim_port *engine_stage_port(const struct specimen *specimen)
{
    return of_stage(specimen->stage)->ports[specimen->position];
}

pid_t engine_stage_process(struct stage *stage)
{
    return of_stage(stage)->engine->pid;
}

static void serve_ports(void *context)
{
    struct engine_stage *self = context;

    for (size_t i = 0; i < self->stage.specimen_count; i++) {
        sim_port_serve(self->ports[i]);
    }
}

/* Lets the simulators take all that has been sent to them. */
static void run_simulators(struct engine_stage *self)
{
    struct pollfd loop = {uv_backend_fd(&self->loop), POLLIN, 0};

    do {
        uv_run(&self->loop, UV_RUN_NOWAIT);
        self->stage.now_ms = clock_steady_ms();
        EACH_SPECIMEN (specimen, &self->stage) {
            referee_see_truth(specimen);
        }
    } while (poll(&loop, 1, 0) > 0);
}

/* Messages are read first and judged last, so that the truth is never behind them. */
static void run(struct stage *stage, uint64_t until_ms)
{
    struct engine_stage *self = of_stage(stage);
    struct pollfd sources[] = {
        {uv_backend_fd(&self->loop), POLLIN, 0},
        {engine_client_descriptor(&self->client), POLLIN, 0},
    };

    run_simulators(self);
    if (stage->now_ms < until_ms) {
        poll(sources, ARRAY_COUNT(sources),
             (int)sim_earlier(until_ms - stage->now_ms, LONGEST_WAIT_MS));
    }

    engine_client_read(&self->client);
    run_simulators(self);
    engine_client_judge(&self->client);
}

static int64_t submit(const struct command *command)
{
    return engine_client_submit(&of_stage(command->specimen->stage)->client, command);
}

static void kill_driver(const struct specimen *specimen)
{
    const pid_t driver = family_find(sandbox_text("driver %s", specimen->subject->plugin));

    if (driver != 0) {
        kill(driver, SIGKILL);
    }
}

static void befall(struct specimen *specimen, enum mishap mishap)
{
    struct sim_port *port = engine_stage_port(specimen);
    struct error error;

    if (mishap == MISHAP_HANG_UP) {
        sim_port_hang_up(port);
    } else if (mishap == MISHAP_HALF_OPEN) {
        sim_port_abandon(port);
    } else if (mishap == MISHAP_KILL_DRIVER) {
        kill_driver(specimen);
    }

    port->unplugged = specimen->is_unplugged;
    if (!sim_port_apply(port, &error)) {
        specimen_fail(specimen, "%s", error.message);
    }
    sim_port_serve(port);
    referee_see_truth(specimen);
}

static void release(struct stage *stage)
{
    struct engine_stage *self = of_stage(stage);

    engine_client_close(&self->client);
    for (size_t i = 0; i < stage->specimen_count; i++) {
        sim_port_free(self->ports[i]);
    }
    precise_timer_free(self->precise_timer);
    uv_run(&self->loop, UV_RUN_DEFAULT);
    uv_loop_close(&self->loop);
    free(self->ports);
    free(self);
}

static void close_stage(void *stage)
{
    CU_ASSERT(stage_close(stage));
}

static const char *link_to_offer(const struct engine_stage *self, const struct specimen *specimen)
{
    if (specimen_has(specimen, TRAIT_SERIAL)) {
        return sandbox_text("pty:%s", sandbox_path(specimen->subject->name));
    }
    return sandbox_text("%s://%s:0", specimen_has(specimen, TRAIT_TCP) ? "tcp" : "udp",
                        self->options.host != NULL ? self->options.host : "127.0.0.1");
}

static void add_specimen(struct engine_stage *self, const struct subject *subject)
{
    size_t count = self->stage.specimen_count;
    struct sim_port **port = ARRAY_APPEND(self->ports, count);
    struct specimen *specimen = specimen_new(&self->stage, subject);
    struct link_address link;
    struct error error;

    if (link_parse(link_to_offer(self, specimen), &link, &error)) {
        *port = sim_port_new(&self->loop, self->precise_timer, &link,
                             specimen_unit_options(specimen), &error);
    }
    if (*port == NULL || !sim_port_apply(*port, &error)) {
        FAIL("%s: %s", subject->name, error.message);
    }

    specimen->unit = (*port)->unit;
    referee_accept_truth(specimen);
}

struct stage *engine_stage_open(struct engine_stage_options options)
{
    static const struct stage_kind kind = {run, submit, befall, release, AWAIT_LIMIT_MS, LAG_MS};
    struct engine_stage *self = memory_allocate(1, sizeof *self);
    const uint64_t now_ms = clock_steady_ms();

    self->stage = (struct stage){&kind, now_ms, now_ms, .random_state = options.seed};
    self->options = options;
    self->client.stage = &self->stage;

    sandbox_enter();
    CHECK(uv_loop_init(&self->loop) == 0);
    self->precise_timer = precise_timer_new(&self->loop, serve_ports, self);
    CHECK(self->precise_timer != NULL);
    check_defer(close_stage, &self->stage);

    for (const struct subject *subject = NULL;
         (subject = subjects_next(subject, options.traits));) {
        if ((subject->traits & TRAIT_SHARES) == 0) {
            add_specimen(self, subject);
        }
    }
    serve_ports(self);
    return &self->stage;
}

static void describe_device(struct buffer *site, const struct specimen *specimen)
{
    const struct subject *subject = specimen->subject;
    struct settings settings = {0};

    buffer_print(site, "[device %s]\nplugin = %s\nlink = ", subject->name, subject->plugin);
    sim_port_print(site, engine_stage_port(specimen));

    specimen_read_settings(specimen, &settings, subject->settings);
    for (size_t i = 0; i < settings.count; i++) {
        buffer_print(site, "\n%s = %s", settings.items[i].key, settings.items[i].value);
    }
    settings_free(&settings);

    if (specimen_has(specimen, TRAIT_INPUT)) {
        buffer_print(site, "\n[rule %s]\nwhen = %s.%s %s\ndo = wait 0.001", subject->name,
                     subject->name, specimen->input.name,
                     text_equal(specimen->input.group, "button") ? "pressed" : "on");
    }
    buffer_append_byte(site, '\n');
}

void engine_stage_serve(struct stage *stage)
{
    struct engine_stage *self = of_stage(stage);
    struct buffer site = {0};

    EACH_SPECIMEN (specimen, stage) {
        describe_device(&site, specimen);
    }
    buffer_append_text(&site, text_or_empty(self->options.sections));
    site_write("%s", (const char *)sandbox_keep(buffer_release(&site)));

    self->engine = process_start("%s boardop serve", text_or_empty(self->options.launcher));
    EXPECT_SOON(stage->specimens[0], engine_client_connect(&self->client));
    CHECK(!stage->has_failed);
}

void engine_stage_come_up(struct stage *stage)
{
    engine_stage_serve(stage);
    EACH_SPECIMEN (specimen, stage) {
        EXPECT_SOON(specimen, specimen_is_calm(specimen));
    }
    stage_pass(stage, OLD_BYTES_MS);
    CHECK(!stage->has_failed);
}

void engine_stage_stop(struct stage *stage, int signal_number)
{
    struct engine_stage *self = of_stage(stage);

    engine_client_close(&self->client);
    kill(self->engine->pid, signal_number);
    EXPECT_SOON(stage->specimens[0], process_has_ended(self->engine));
}

void engine_stage_restart(struct stage *stage, int signal_number)
{
    engine_stage_stop(stage, signal_number);
    engine_stage_serve(stage);
    EXPECT_SOON(stage->specimens[0], of_stage(stage)->client.is_subscribed);
    referee_see_restart(stage);
}

const struct site *engine_stage_site(struct stage *stage)
{
    return of_stage(stage)->client.site;
}
