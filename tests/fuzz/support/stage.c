#include "fuzz/support/stage.h"

#include "base/memory.h"
#include "base/text.h"
#include "engine/clients/connection.h"
#include "engine/clients/server.h"
#include "engine/core/child.h"
#include "engine/desk/desk.h"
#include "engine/devices/reports.h"
#include "engine/loading.h"
#include "fuzz/support/fuzz.h"

#include <ftw.h>
#include <signal.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    TURNS = 2,
    ROW_LENGTH = 32,
    READ_SIZE = 65536,
    OPEN_FOLDERS = 4,
};

struct stage {
    struct engine engine;
    uv_loop_t loop;
    char *folder;
    int client;
    struct buffer heard;
    bool is_loaded;
};

static const char SAMPLE[] = "[device rack]\nplugin = box\nlink = tcp://127.0.0.1:1\n"
                             "[device net]\nplugin = box\nlink = tcp://127.0.0.1:2\n"
                             "[labels]\nrack.relay.1 = Porch\n"
                             "[interlock screen]\npoints = rack.relay.5-6\n"
                             "[points rack.relay.7]\nconfirm = yes\n"
                             "[points rack.temp.1]\nscale = 0.5\nalarm_above = 30\n"
                             "[rule porch]\nwhen = rack.button.1/1 pressed\ndo = toggle Porch\n"
                             "[follow led]\nsource = Porch\ntarget = rack.led.1/1\n"
                             "on = green\noff = off\n";

static const bop_field BANK[] = {
    {"bank", "Which.", BOP_TYPE_INTEGER, .minimum = 1, .maximum = 255},
    {"data", "What.", BOP_TYPE_BYTES, BOP_FIELD_OPTIONAL},
};

static const bop_action ACTIONS[] = {
    {"invert", "Switch over.", "relay", .flags = BOP_ACTION_CHANGES_POINTS},
    {"store", "Write flash.", .changes = "relay", .block = 8, .flags = BOP_ACTION_RISKY,
     .arguments = BOP_LIST(BANK), .results = BOP_LIST(BANK)},
};

const bop_plugin stage_plugin = {
    BOP_PLUGIN_HEAD,
    .name = "box",
    .vendor = "Box",
    .links = BOP_LINK_TCP,
    .settings = BOP_LIST(BANK),
    .actions = BOP_LIST(ACTIONS),
};

static const bop_row ROWS[] = {{1, ROW_LENGTH}, {2, ROW_LENGTH}};

static const bop_tie TIES[] = {{15, 1, 0, 4, 1}, {14, 1, 2, 0, ROW_LENGTH}};

static const bop_group SHAPES[] = {
    {.kind = BOP_KIND_SWITCH, BOP_GROUP_WRITABLE, "relay", .count = 16, .tie_count = 2, TIES},
    {.kind = BOP_KIND_CONTACT, 0, "input", .count = 8},
    {.kind = BOP_KIND_LEVEL, BOP_GROUP_WRITABLE | BOP_GROUP_INTENSITY, "dmx", 0, 2, ROWS},
    {.kind = BOP_KIND_BUTTON, 0, "button", 0, 2, ROWS},
    {.kind = BOP_KIND_INDICATOR, BOP_GROUP_WRITABLE | BOP_GROUP_WRITE_ONLY, "led", 0, 2, ROWS},
    {.kind = BOP_KIND_SENSOR, 0, "temp", .count = 2},
};

/* The linker's --wrap puts these in place of the real ones. So no process starts, nothing waits for
 * the disk, and no user or file that an input names is looked for. */

void __wrap_child_start(struct child *child)
{
    (void)child;
}

int __wrap_fsync(int descriptor)
{
    (void)descriptor;
    return 0;
}

int __wrap_fdatasync(int descriptor)
{
    return __wrap_fsync(descriptor);
}

bool __wrap_accounts_find_user(const char *name, id_t *id)
{
    *id = (id_t)strlen(name);
    return name[0] < 'n';
}

bool __wrap_accounts_find_group(const char *name, id_t *id)
{
    return __wrap_accounts_find_user(name, id);
}

bool __wrap_bridge_settings_check_machine(const struct site_file *file, struct error *error)
{
    (void)file;
    (void)error;
    return true;
}

static struct stage *stage_of(struct engine *engine)
{
    return CONTAINER_OF(engine, struct stage, engine);
}

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *place)
{
    (void)facts;
    (void)kind;
    (void)place;
    return remove(path);
}

static void close_stage(void *subject)
{
    struct stage *stage = subject;

    engine_close(&stage->engine);
    CHECK(uv_loop_close(&stage->loop) == 0);
    CHECK(nftw(stage->folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS) == 0);

    if (stage->client >= 0) {
        close(stage->client);
    }
    buffer_free(&stage->heard);
    free(stage->folder);
    free(stage);
}

static struct stage *new_stage(void)
{
    const char *temporary = getenv("TMPDIR");
    struct stage *stage = memory_allocate(1, sizeof *stage);
    struct engine *engine = &stage->engine;

    signal(SIGPIPE, SIG_IGN);
    stage->client = -1;
    stage->folder = text_format("%s/boardop-fuzz-XXXXXX", temporary != NULL ? temporary : "/tmp");
    CHECK(mkdtemp(stage->folder) != NULL);

    uv_loop_init(&stage->loop);
    engine_open(engine, &stage->loop, text_format("%s/site.ini", stage->folder));
    check_defer(close_stage, stage);
    site_put_plugin(engine->site, catalog_copy(&stage_plugin));

    char *socket_path = text_format("%s/socket", stage->folder);

    engine->state_path = text_copy(stage->folder);
    CHECK(engine_open_state(engine, NULL));
    engine->desk = desk_open(engine);
    engine->server = server_open(engine, socket_path, NULL);
    CHECK(engine->server != NULL);

    free(socket_path);
    return stage;
}

static void accept_device(struct engine *engine, struct device_record *record)
{
    for (uint32_t id = 0; id < ARRAY_COUNT(SHAPES); id++) {
        struct message message = {MESSAGE_GROUP, .group = {1, SHAPES[id]}};

        message.group.shape.size = sizeof message.group.shape;
        message.group.shape.id = id;
        CHECK(reports_take(engine, record, &message));
    }
    reports_take(engine, record, &(struct message){.type = MESSAGE_ACCEPTED});
}

static void bring_online(struct engine *engine, const struct device *device)
{
    static const double zeros[ARRAY_COUNT(ROWS) * ROW_LENGTH];
    struct device_record *record = device_record_of(device);

    for (size_t i = 0; i < device->group_count; i++) {
        const struct message_values values = {.group = device->groups[i]->shape.id,
                                              .count = device->groups[i]->count,
                                              .known = POINT_CONFIRMED,
                                              .values = zeros};

        CHECK(reports_take(engine, record, &(struct message){MESSAGE_VALUES, .values = values}));
    }
    reports_take(engine, record, &(struct message){MESSAGE_HEALTH, .health.state = DEVICE_ONLINE});
}

static void on_tried(void *subject, struct loading *loading, const struct error *error)
{
    if (loading == NULL) {
        fuzz_check_refusal(error);
        return;
    }

    loading_commit(loading);
    ((struct stage *)subject)->is_loaded = true;
}

static void connect_client(struct stage *stage)
{
    const struct credentials credentials = {.process = getpid(), .user = getuid()};
    int ends[2];

    CHECK(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends) == 0);
    stage->client = ends[0];
    connection_open(&stage->engine, ends[1], credentials, RIGHT_ADMINISTER);
}

struct engine *stage_open(struct site_file *file)
{
    struct stage *stage = new_stage();
    struct engine *engine = &stage->engine;

    loading_start(engine, file, LOADING_NEEDS_PLUGINS, on_tried, stage);
    for (uint32_t number = 1; records_find(engine, number) != NULL; number++) {
        accept_device(engine, records_find(engine, number));
    }
    while (engine->loading != NULL) {
        uv_run(&stage->loop, UV_RUN_NOWAIT);
    }
    if (!stage->is_loaded) {
        return NULL;
    }

    for (size_t i = 0; i < engine->site->device_count; i++) {
        bring_online(engine, engine->site->devices[i]);
    }
    connect_client(stage);
    return engine;
}

struct engine *stage_open_sample(void)
{
    struct engine *engine = stage_open(site_file_parse("site.ini", SAMPLE, strlen(SAMPLE), NULL));

    CHECK(engine != NULL);
    return engine;
}

/* The engine may have said goodbye, so a failure is no fault. */
void stage_say(struct engine *engine, const void *line, size_t length)
{
    const int client = stage_of(engine)->client;

    if (send(client, line, length, MSG_NOSIGNAL) >= 0) {
        send(client, "\n", 1, MSG_NOSIGNAL);
    }
    stage_turn(engine);
}

static void check_lines(struct buffer *heard)
{
    const char *start = buffer_text(heard);
    const char *end = NULL;

    for (; (end = strchr(start, '\n')) != NULL; start = end + 1) {
        json_t *message = json_loadb(start, (size_t)(end - start), 0, NULL);

        if (!json_is_string(json_object_get(message, "type"))) {
            FAIL("the engine sent %.*s", (int)(end - start), start);
        }
        json_decref(message);
    }
    buffer_consume(heard, (size_t)(start - buffer_text(heard)));
}

void stage_turn(struct engine *engine)
{
    struct stage *stage = stage_of(engine);

    for (int turn = 0; turn < TURNS; turn++) {
        uv_run(&stage->loop, UV_RUN_NOWAIT);

        const ssize_t length =
            recv(stage->client, buffer_reserve(&stage->heard, READ_SIZE), READ_SIZE, 0);

        buffer_extend(&stage->heard, length > 0 ? (size_t)length : 0);
        check_lines(&stage->heard);
    }
}

void stage_confirm(struct engine *engine)
{
    for (size_t i = 0; i < engine->site->device_count; i++) {
        struct device_record *record = device_record_of(engine->site->devices[i]);
        const uint32_t last = record->last_order;

        for (uint32_t command = last; command > 0 && record->orders.count > 0; command--) {
            reports_take(engine, record, &(struct message){MESSAGE_DONE, .command = command});
        }
    }
}
