#include "bench.h"

#include "base/file.h"
#include "base/text.h"
#include "engine/clients/connection.h"
#include "engine/clients/server.h"
#include "engine/core/run.h"
#include "engine/desk/desk.h"
#include "engine/devices/reports.h"
#include "engine/loading.h"
#include "model/address.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

static const bop_action actions[] = {
    {"clear", "Takes every level out.", .changes = "dmx"},
};

static const bop_plugin plugin = {
    BOP_PLUGIN_HEAD,
    .name = "bench",
    .vendor = "Bench",
    .summary = "Listens",
    .version = "1",
    .links = BOP_LINK_TCP,
    .actions = BOP_LIST(actions),
};

static void close_engine(void *subject)
{
    struct engine *engine = subject;
    uv_loop_t *loop = engine->loop;

    engine_close(engine);
    uv_loop_close(loop);
}

/* Keeps the engine from taking the listener for hung, however slowly a test runs. */
static void give_sign_of_life(void)
{
    const int mouth = open("mouth", O_WRONLY | O_NONBLOCK | O_CLOEXEC);
    struct buffer pong = {0};

    if (mouth >= 0) {
        message_write(&pong, &(struct message){.type = MESSAGE_PONG});
        file_write_all(mouth, pong.data, pong.length);
        buffer_free(&pong);
        close(mouth);
    }
}

void bench_turn(struct engine *engine)
{
    enum {
        SIGN_GAP_MS = 1000
    };
    static uint64_t last_sign;
    const uint64_t sign = uv_now(engine->loop) / SIGN_GAP_MS;

    if (sign != last_sign) {
        last_sign = sign;
        give_sign_of_life();
    }
    uv_run(engine->loop, UV_RUN_NOWAIT);
}

static void declare(struct engine *engine, struct device_record *record, uint32_t group,
                    uint32_t count)
{
    static const bop_group shapes[] = {
        [BENCH_RELAY] = {.kind = BOP_KIND_SWITCH, .flags = BOP_GROUP_WRITABLE, .name = "relay"},
        [BENCH_DMX] = {.kind = BOP_KIND_LEVEL, .flags = BOP_GROUP_WRITABLE, .name = "dmx"},
        [BENCH_BUTTON] = {.kind = BOP_KIND_BUTTON, .name = "button"},
        [BENCH_INPUT] = {.kind = BOP_KIND_CONTACT, .name = "input"},
    };
    bop_group shape = shapes[group];

    shape.size = sizeof shape;
    shape.id = group;
    shape.count = count;
    CHECK(reports_take(engine, record, &(struct message){MESSAGE_GROUP, .group = {1, shape}}));
}

static void accept_offer(struct engine *engine, struct device_record *record)
{
    declare(engine, record, BENCH_RELAY, 8);
    declare(engine, record, BENCH_DMX, BENCH_CHANNELS);
    if (text_equal(record->device->name, "walls")) {
        declare(engine, record, BENCH_BUTTON, 2);
        declare(engine, record, BENCH_INPUT, 2);
    }
    reports_take(engine, record, &(struct message){.type = MESSAGE_ACCEPTED});
}

static void accept_offers(struct engine *engine)
{
    enum {
        MOST_DEVICES = 1000
    };

    for (uint32_t number = 1; number <= MOST_DEVICES; number++) {
        struct device_record *record = records_find(engine, number);

        if (record != NULL && record->admission == ADMISSION_WAITING) {
            accept_offer(engine, record);
        }
    }
}

static void bring_online(struct engine *engine, const struct device *device)
{
    static const double zeros[BENCH_CHANNELS];

    for (size_t i = 0; i < device->group_count; i++) {
        const struct message_values values = {.group = device->groups[i]->shape.id,
                                              .count = device->groups[i]->count,
                                              .known = POINT_CONFIRMED,
                                              .values = zeros};

        CHECK(
            bench_report(engine, device->name, (struct message){MESSAGE_VALUES, .values = values}));
    }
    bench_health(engine, device->name, DEVICE_ONLINE);
}

static void on_tried(void *subject, struct loading *loading, const struct error *error)
{
    if (loading != NULL) {
        loading_commit(loading);
    } else {
        *(struct error *)subject = *error;
    }
}

void bench_reload(struct engine *engine, const char *site)
{
    struct error error = {0};
    struct site_file *file = site_file_read(sandbox_write("site.ini", "%s", site), &error);

    CHECK_TEXT(error.message, "");
    loading_start(engine, file, LOADING_NEEDS_PLUGINS, on_tried, &error);
    accept_offers(engine);
    while (engine->loading != NULL) {
        bench_turn(engine);
    }
    CHECK_TEXT(error.message, "");

    for (size_t i = 0; i < engine->site->device_count; i++) {
        if (engine->site->devices[i]->state != DEVICE_ONLINE) {
            bring_online(engine, engine->site->devices[i]);
        }
    }
}

static struct engine *start_in(const char *folder, const char *site)
{
    uv_loop_t *loop = sandbox_keep(calloc(1, sizeof *loop));
    struct engine *engine = sandbox_keep(calloc(1, sizeof *engine));

    uv_loop_init(loop);
    engine_open(engine, loop, text_copy(sandbox_path("site.ini")));
    check_defer(close_engine, engine);

    text_replace(&engine->program,
                 sandbox_write("listener", "#!/bin/sh\ncat 0<>mouth >&3 &\ncat <&3\nkill $!\n"));
    shell_ok("chmod +x listener && mkfifo mouth");
    site_put_plugin(engine->site, catalog_copy(&plugin));

    engine->state_path = text_copy(folder);
    CHECK(engine_open_state(engine, NULL));
    engine->desk = desk_open(engine);
    engine->server = server_open(engine, "socket", NULL);
    CHECK(engine->server != NULL);

    bench_reload(engine, site);
    return engine;
}

struct engine *bench_start(const char *site)
{
    return start_in(sandbox_enter(), site);
}

struct engine *bench_start_with(const char *site, const char *file, const char *text)
{
    const char *folder = sandbox_enter();

    sandbox_write(file, "%s", text);
    return start_in(folder, site);
}

static struct device_record *member_named(const struct engine *engine, const char *name)
{
    return device_record_of(site_find_device(engine->site, name));
}

bool bench_report(struct engine *engine, const char *device, struct message message)
{
    return reports_take(engine, member_named(engine, device), &message);
}

void bench_declare(struct engine *engine, const char *device, uint32_t group, uint32_t count)
{
    declare(engine, member_named(engine, device), group, count);
}

static struct span span_of(const struct engine *engine, const char *address)
{
    struct span span;

    CHECK(address_resolve_one(engine->site, address, &span, NULL));
    return span;
}

void bench_value(struct engine *engine, const char *address, double value)
{
    const struct span span = span_of(engine, address);
    const struct message_values values = {.group = span.group->shape.id,
                                          .first = span.first,
                                          .count = 1,
                                          .known = POINT_CONFIRMED,
                                          .is_news = true,
                                          .values = &value};

    CHECK(bench_report(engine, span.group->device->name,
                       (struct message){MESSAGE_VALUES, .values = values}));
}

void bench_finish(struct engine *engine, const char *device, uint32_t command,
                  enum message_outcome outcome)
{
    CHECK(
        bench_report(engine, device,
                     (struct message){MESSAGE_DONE, .command = command, .done.outcome = outcome}));
}

void bench_obey(struct engine *engine, const char *address)
{
    const struct device *device = span_of(engine, address).group->device;
    const uint32_t command = device_record_of(device)->last_order;

    CHECK(bench_target(engine, address) >= 0);
    bench_value(engine, address, bench_target(engine, address));
    bench_finish(engine, device->name, command, MESSAGE_CONFIRMED);
}

double bench_target(const struct engine *engine, const char *address)
{
    const struct point *point = bench_point(engine, address);

    return point_has(point, POINT_COMMANDED) ? point->target : -1;
}

void bench_health(struct engine *engine, const char *device, enum device_state state)
{
    CHECK(bench_report(engine, device, (struct message){MESSAGE_HEALTH, .health.state = state}));
}

/* An ending must outlast the engine, which ends whatever is still running when it closes. */
struct kept_ending {
    struct bench_ending ending;
    char message[ERROR_MESSAGE_SIZE];
};

static void on_ended(void *subject, const struct verdict *verdict)
{
    struct kept_ending *kept = subject;

    text_store(kept->message, sizeof kept->message, text_or_empty(verdict->message));
    kept->ending.count++;
    kept->ending.verdict = *verdict;
    kept->ending.verdict.message = kept->message;
}

static struct kept_ending *new_ending(void)
{
    static struct kept_ending endings[64];
    static size_t next;
    struct kept_ending *kept = &endings[next++ % (sizeof endings / sizeof endings[0])];

    *kept = (struct kept_ending){0};
    return kept;
}

const struct bench_ending *bench_run(struct engine *engine, const char *line)
{
    const struct origin origin = {"alice", "shell", RIGHT_OPERATE, false};
    struct kept_ending *kept = new_ending();

    run_line(engine, &origin, line, on_ended, kept);
    return &kept->ending;
}

static void close_descriptor(void *descriptor)
{
    close(*(const int *)descriptor);
}

struct connection *bench_connect(struct engine *engine, uid_t user)
{
    int *ends = sandbox_keep(calloc(2, sizeof *ends));
    const struct credentials credentials = {.user = user};

    CHECK(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0);
    check_defer(close_descriptor, &ends[0]);
    connection_open(engine, ends[1], credentials, access_right(engine->access, &credentials));
    return engine->connections.last->item;
}

const struct bench_ending *bench_ask(struct connection *client, const char *line)
{
    const struct origin origin = {client->user, "console", connection_right(client), false};
    struct request *request = request_new(client->engine, &origin, line);
    struct kept_ending *kept = new_ending();

    request->connection = client;
    request->undoable = true;
    request->ended = on_ended;
    request->ended_subject = kept;
    list_add(&client->requests, &request->in_connection, request);

    run_request(request);
    request_release(request);
    return &kept->ending;
}

bool bench_file_holds(const char *name, const char *text)
{
    return access(sandbox_path(name), F_OK) == 0 && strstr(sandbox_read(name), text) != NULL;
}

struct point *bench_point(const struct engine *engine, const char *address)
{
    const struct span span = span_of(engine, address);

    return &span.group->points[span.first];
}
