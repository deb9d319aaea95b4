#include "engine/serve.h"

#include "base/file.h"
#include "base/memory.h"
#include "config/encoding.h"
#include "config/site_paths.h"
#include "engine/automation/calendar_section.h"
#include "engine/bridge.h"
#include "engine/claim.h"
#include "engine/clients/server.h"
#include "engine/core/alarms.h"
#include "engine/core/audit.h"
#include "engine/core/run.h"
#include "engine/loading.h"
#include "engine/parts.h"
#include "engine/show/show_store.h"
#include "engine/state_folder.h"
#include "loop/loop.h"
#include "loop/systemd.h"
#include "loop/timer.h"
#include "model/channel.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    SPARE_DESCRIPTORS = 64, /* beside one for each device */
    MOST_DESCRIPTORS = 65536,
    IDLE_CHECK_MS = 250,
    MAX_IDLE_CHECKS = 12,
};

enum claim_kind {
    CLAIM_SITE,
    CLAIM_SOCKET,
    CLAIM_STATE,
    CLAIM_COUNT,
};

static const int handled_signals[] = {SIGHUP, SIGINT, SIGTERM};

struct service {
    const struct serve_options *options;
    uv_loop_t loop;
    struct engine engine;
    struct timer *watchdog_timer; /* NULL unless systemd watches the engine */
    int claims[CLAIM_COUNT];
    int ready_descriptor; /* -1 once it has been told */
    enum error_code status;
    struct timer *idle_timer; /* with `only_device` */
    unsigned idle_checks;
};

/* False when nobody is waiting to be told. */
static bool tell_starter(struct service *service, const char *text)
{
    if (service->ready_descriptor < 0) {
        return false;
    }

    dprintf(service->ready_descriptor, "%s\n", text);
    close(service->ready_descriptor);
    service->ready_descriptor = -1;
    return true;
}

static void fail(struct service *service, const struct error *error)
{
    service->status = error->code;
    if (!tell_starter(service, error->message)) {
        fprintf(stderr, "boardop: %s\n", error->message);
    }
}

static void warn(struct service *service, const char *text)
{
    fprintf(stderr, "boardop: warning: %s\n", text);
    audit_note(&service->engine, AUDIT_NOTICE, BOP_LOG_WARNING, "%s", text);
}

/* Drivers inherit the limit, and each of their links takes a descriptor. */
static void raise_descriptor_limit(struct service *service, size_t device_count)
{
    const rlim_t needed = device_count + SPARE_DESCRIPTORS;
    struct rlimit limit;

    getrlimit(RLIMIT_NOFILE, &limit);
    if (limit.rlim_cur < MOST_DESCRIPTORS) {
        limit.rlim_cur = limit.rlim_max < MOST_DESCRIPTORS ? limit.rlim_max : MOST_DESCRIPTORS;
        setrlimit(RLIMIT_NOFILE, &limit);
    }

    if (limit.rlim_cur < needed) {
        char *text = text_format("%zu devices may need %ju open files, but the limit cannot be "
                                 "raised above %ju; raise it with \"ulimit -Hn\", or with "
                                 "LimitNOFILE in a systemd unit",
                                 device_count, (uintmax_t)needed, (uintmax_t)limit.rlim_cur);

        warn(service, text);
        free(text);
    }
}

static const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

static void print_summary(const struct service *service, const struct site *site)
{
    const size_t devices = site->device_count - (site_variables(site) != NULL ? 1 : 0) -
                           (channel_device(site) != NULL ? 1 : 0);
    size_t points = 0;
    size_t silent = 0;

    for (size_t d = 0; d < site->device_count; d++) {
        silent += site->devices[d]->group_count == 0;
        for (size_t g = 0; g < site->devices[d]->group_count; g++) {
            points += site->devices[d]->groups[g]->count;
        }
    }

    printf("%s: ok: %zu device%s, %zu point%s\n", service->options->site_path, devices,
           plural(devices), points, plural(points));
    if (silent > 0) {
        printf("The points of %zu device%s are known only on connecting, and were not checked.\n",
               silent, plural(silent));
    }
}

/* The command that started it has been killed, and what it was trying has been put back. */
static void stop_when_idle(void *subject)
{
    struct service *service = subject;
    struct engine *engine = &service->engine;
    const bool is_idle = engine->connections.count == 0 && engine->requests.count == 0;

    service->idle_checks = is_idle ? service->idle_checks + 1 : 0;
    if (service->idle_checks < MAX_IDLE_CHECKS) {
        timer_start(service->idle_timer, IDLE_CHECK_MS);
    } else {
        engine_stop(engine);
    }
}

/* It runs on the loop, so systemd restarts an engine whose loop hangs. */
static void feed_watchdog(void *subject)
{
    const struct service *service = subject;

    systemd_notify("WATCHDOG=1");
    timer_start(service->watchdog_timer, systemd_watchdog_interval_ms());
}

static bool go_live(struct service *service, struct loading *loading, struct error *error)
{
    struct engine *engine = &service->engine;

    engine->server = server_open(engine, service->options->socket_path, error);
    if (engine->server == NULL) {
        return false;
    }

    audit_note(engine, AUDIT_NOTICE, BOP_LOG_INFO, "the engine started: boardop %s, %s%s",
               BOARDOP_VERSION, engine->site_path,
               engine->only_device != NULL ? ", for `boardop verify`" : "");
    if (engine->only_device == NULL && engine->rehearsed == NULL) {
        engine->bridge = bridge_open(engine, service->options->socket_path);
    } else if (engine->only_device != NULL) {
        service->idle_timer = timer_new(&service->loop, stop_when_idle, service);
        timer_start(service->idle_timer, IDLE_CHECK_MS);
    }
    loading_commit(loading);

    systemd_notify("READY=1");
    if (service->watchdog_timer != NULL) {
        feed_watchdog(service);
    }
    if (!tell_starter(service, SERVE_READY)) {
        fprintf(stderr, "boardop: serving %s on %s\n", engine->site_path,
                service->options->socket_path);
    }
    return true;
}

static bool check_calendars(struct service *service, const struct site_file *file,
                            struct error *error)
{
    struct strings warnings = {0};
    const bool is_sound = calendar_sections_check_files(file, &warnings, error);

    for (size_t i = 0; i < warnings.count; i++) {
        warn(service, warnings.items[i]);
    }
    strings_free(&warnings);
    return is_sound;
}

static void on_tried(void *subject, struct loading *loading, const struct error *fault)
{
    struct service *service = subject;
    struct error error;

    if (loading != NULL && service->options->check_only) {
        fault = show_store_fault(&service->engine);
        if (fault == NULL &&
            (!show_store_check_values(&service->engine, loading_trial(loading), &error) ||
             !check_calendars(service, loading_file(loading), &error))) {
            fault = &error;
        }
    }
    for (size_t i = 0; fault == NULL && i < loading_warnings(loading)->count; i++) {
        warn(service, loading_warnings(loading)->items[i]);
    }

    if (fault != NULL) {
        fail(service, fault);
    } else if (service->options->check_only) {
        print_summary(service, loading_trial(loading));
    } else if (go_live(service, loading, &error)) {
        return;
    } else {
        fail(service, &error);
    }
    engine_stop(&service->engine);
}

static void on_reloaded(void *subject, const struct verdict *verdict)
{
    (void)subject;
    fprintf(stderr, "boardop: %s\n", text_or_empty(verdict->message));
}

/* A signal cannot be asked anything, so it counts as a yes. */
static void on_signal(void *subject, int number)
{
    struct engine *engine = subject;
    const struct origin origin = {.source = "signal", .right = RIGHT_ADMINISTER, .yes = true};

    if (number == SIGHUP) {
        run_line(engine, &origin, "reload", on_reloaded, NULL);
    } else if (!engine->stopping) {
        run_line(engine, &origin, "stop", NULL, NULL);
    }
}

static void watch_signals(struct service *service)
{
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);

    for (size_t i = 0; i < ARRAY_COUNT(handled_signals); i++) {
        loop_on_signal(&service->loop, handled_signals[i], on_signal, &service->engine);
    }
}

static bool take_claims(struct service *service, const char *real_path, struct error *error)
{
    int *claims = service->claims;

    claims[CLAIM_SITE] = claim_site(real_path, error);
    if (claims[CLAIM_SITE] >= 0) {
        claims[CLAIM_SOCKET] = claim_socket(service->options->socket_path, error);
    }
    if (claims[CLAIM_SOCKET] >= 0) {
        claims[CLAIM_STATE] = claim_state(service->engine.state_path, error);
    }
    return claims[CLAIM_STATE] >= 0;
}

/* The first start also raises an alarm, since a console hides what the engine prints. */
static void warn_of_orphan(struct service *service, const char *real_path)
{
    struct engine *engine = &service->engine;
    char *orphan = state_folder_find_orphan(engine->state_path);

    if (orphan != NULL) {
        char *text = text_format(
            "this site has no locks or show, but those of a site file that has gone are "
            "in %s; if it was moved here, put \"state = %s\" in [site] and restart",
            orphan, orphan);

        warn(service, text);
        if (!service->options->check_only && !state_folder_is_marked(engine->state_path)) {
            alarms_raise_momentary(engine, "state:folder", "%s", text);
        }
        free(text);
    }

    if (!service->options->check_only) {
        state_folder_mark(engine->state_path, real_path);
    }
    free(orphan);
}

static bool open_site(struct service *service, const struct site_file *file, struct error *error)
{
    struct engine *engine = &service->engine;
    char *resolved = realpath(engine->site_path, NULL);
    const char *real_path = resolved != NULL ? resolved : engine->site_path;
    const char *state = file->state.text != NULL ? file->state.text : service->options->state_path;

    if (engine->rehearsed != NULL) {
        engine->state_path = site_paths_resolve(real_path, SERVE_REHEARSAL_STATE);
    } else {
        engine->state_path = state != NULL ? text_copy(state) : state_folder_usual(real_path);
    }

    const bool is_open = service->options->check_only || (take_claims(service, real_path, error) &&
                                                          engine_open_state(engine, error));

    if (service->options->check_only) {
        show_store_open(engine);
    }
    if (is_open) {
        raise_descriptor_limit(service, file->device_count);
    }
    if (is_open && state == NULL && engine->rehearsed == NULL) {
        warn_of_orphan(service, real_path);
    }
    free(resolved);
    return is_open;
}

static struct site_file *read_site_file(const struct serve_options *options, struct error *error)
{
    const char *path = options->draft_path != NULL ? options->draft_path : options->site_path;
    struct buffer bytes = {0};
    struct site_file *file =
        file_read(path, CONFIG_MAX_FILE, &bytes, error)
            ? site_file_parse(options->site_path, bytes.data, bytes.length, error)
            : NULL;

    buffer_free(&bytes);
    return file;
}

static void run(struct service *service)
{
    const struct serve_options *options = service->options;
    struct error error;
    struct site_file *file = read_site_file(options, &error);

    if (file == NULL || !open_site(service, file, &error)) {
        site_file_free(file);
        fail(service, &error);
        return;
    }

    loading_start(&service->engine, file,
                  options->check_only ? LOADING_NEEDS_PLUGINS : LOADING_WITHOUT_PLUGINS, on_tried,
                  service);
    uv_run(&service->loop, UV_RUN_DEFAULT);
}

/* Links are not followed, so that a reload finds what one has been pointed at since. */
static char *make_absolute(const char *path)
{
    char *folder = path[0] != '/' ? getcwd(NULL, 0) : NULL;
    char *absolute = folder != NULL ? text_format("%s/%s", folder, path) : text_copy(path);

    free(folder);
    return absolute;
}

static void release(struct service *service)
{
    loop_close(&service->loop);

    for (size_t i = 0; i < CLAIM_COUNT; i++) {
        if (service->claims[i] >= 0) {
            close(service->claims[i]);
        }
    }
}

int engine_serve(const struct serve_options *options)
{
    struct service service = {
        .options = options,
        .claims = {-1, -1, -1},
        .ready_descriptor =
            options->ready_descriptor > STDERR_FILENO ? options->ready_descriptor : -1,
    };

    if (service.ready_descriptor >= 0) {
        fcntl(service.ready_descriptor, F_SETFD, FD_CLOEXEC);
    }

    /* This first call takes systemd's variables out of the environment, before any child starts. */
    const bool has_watchdog = systemd_watchdog_interval_ms() > 0;

    uv_loop_init(&service.loop);
    service.watchdog_timer =
        has_watchdog ? timer_new(&service.loop, feed_watchdog, &service) : NULL;
    engine_open(&service.engine, &service.loop, make_absolute(options->site_path));
    service.engine.only_device = options->only_device;
    service.engine.rehearsed = options->rehearsed;
    watch_signals(&service);
    run(&service);

    systemd_notify("STOPPING=1");
    timer_free(service.watchdog_timer);
    timer_free(service.idle_timer);
    engine_close(&service.engine);
    release(&service);
    return (int)service.status;
}
