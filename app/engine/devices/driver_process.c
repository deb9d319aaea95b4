#include "engine/devices/driver_process.h"

#include "base/clock.h"
#include "base/memory.h"
#include "driver/driver.h"
#include "driver/loader.h"
#include "engine/core/audit.h"
#include "engine/core/child.h"
#include "engine/core/notices.h"
#include "engine/core/stamps.h"
#include "engine/devices/health.h"
#include "engine/devices/orders.h"
#include "engine/devices/reports.h"
#include "language/words.h"

_Static_assert((int)CHILD_DESCRIPTOR == (int)DRIVER_DESCRIPTOR, "a driver is a supervised child");

/* A driver stops its own plugin's floods. These catch a driver that no longer does. */
enum {
    FLOOD_WINDOW_MS = 1000,
    FLOOD_WINDOWS = 5,
    FLOOD_MESSAGES = 100000,
};

struct driver_process {
    struct engine *engine;
    struct list_link in_engine;
    char *name;
    struct child *child;
    struct message_reader reader;
    struct list devices;
    bool tracing;
    bool has_new_command; /* sent in this turn of the loop */

    char *failure;
    bool has_loaded;    /* the present process has loaded its plugin */
    char *file_version; /* as it was when that process started */
    bool is_debugged;

    bool is_being_replaced;
    bool is_on_trial;
    struct plugin_info *trial_plugin; /* which the site gets if the trial succeeds */

    uint64_t window_start_ms;
    size_t window_messages;
    unsigned flooded_windows;
};

static void send_message(const struct driver_process *driver, const struct message *message)
{
    struct buffered_socket *socket = child_socket(driver->child);

    if (socket != NULL) {
        message_write(&socket->out, message);
        buffered_socket_flush(socket);
    }
}

/* Lets the driver tell how long the next message has waited. The two leave in one write. */
static void add_time(const struct driver_process *driver)
{
    struct buffered_socket *socket = child_socket(driver->child);

    if (socket != NULL) {
        message_write(&socket->out,
                      &(struct message){.type = MESSAGE_TIME, .sent_ms = clock_steady_ms()});
    }
}

void driver_process_send(const struct device_record *record, struct message *message)
{
    message->device = record->number;
    if (record->driver != NULL) {
        add_time(record->driver);
        send_message(record->driver, message);
        record->driver->has_new_command |= message->command != MESSAGE_NO_COMMAND;
    }
}

bool driver_processes_take_commanded(struct engine *engine)
{
    bool commanded = false;

    for (struct driver_process *driver = list_first(&engine->drivers); driver != NULL;
         driver = list_next(&driver->in_engine)) {
        commanded = commanded || driver->has_new_command;
        driver->has_new_command = false;
    }
    return commanded;
}

static void add_record(struct device_record *record)
{
    struct message add = {
        .type = MESSAGE_ADD,
        .add = {.name = record->device->name, .settings = record->settings},
    };

    record->admission = ADMISSION_WAITING;
    driver_process_send(record, &add);
}

static void follow_tracing(struct driver_process *driver)
{
    const bool wanted = driver->engine->is_tracing;

    if (wanted != driver->tracing) {
        driver->tracing = wanted;
        send_message(driver, &(struct message){.type = MESSAGE_TRACE, .tracing = wanted});
    }
}

static void on_started(void *subject)
{
    struct driver_process *driver = subject;

    message_reader_free(&driver->reader);
    driver->reader = (struct message_reader){0};
    driver->tracing = false;
    driver->has_loaded = false;
    driver->flooded_windows = 0;
    free(driver->file_version);
    driver->file_version = loader_file_version(driver->name);

    follow_tracing(driver);
    for (struct device_record *record = list_first(&driver->devices); record != NULL;
         record = list_next(&record->in_driver)) {
        add_record(record);
    }
}

static void on_ended(void *subject, const char *reason)
{
    struct driver_process *driver = subject;
    struct engine *engine = driver->engine;
    char *failure = text_format("plugin %s %s%s", driver->name, reason,
                                driver->is_debugged ? "; `plugin reload` starts it again" : "");

    /* A plugin that will not load fails in the same way at every try. */
    if (text_replace(&driver->failure, failure) || driver->has_loaded) {
        audit_note(engine, AUDIT_NOTICE, BOP_LOG_ERROR, "%s", failure);
    }
    free(failure);

    for (struct device_record *record = list_first(&driver->devices); record != NULL;
         record = list_next(&record->in_driver)) {
        record->admission = ADMISSION_NO_DRIVER;
        if (record->in_site) {
            health_lose(engine, record->device, driver->failure);
        }
        orders_abandon(engine, record, driver->failure);
    }
    NOTIFY(admission, engine);
}

static void on_ping(void *subject)
{
    send_message(subject, &(struct message){.type = MESSAGE_PING});
}

static void publish_plugin(struct driver_process *driver, struct plugin_info *plugin)
{
    site_put_plugin(driver->engine->site, plugin);
    stamp_part(driver->engine, STAMP_PLUGINS);
}

static bool take_catalog(struct driver_process *driver, const json_t *catalog)
{
    struct plugin_info *plugin = catalog_from_json(catalog);

    if (plugin == NULL) {
        return false;
    }
    if (!text_equal(plugin->declared.name, driver->name)) {
        catalog_free(plugin);
        return false;
    }

    driver->has_loaded = true;
    if (driver->is_on_trial) {
        catalog_free(driver->trial_plugin);
        driver->trial_plugin = plugin;
    } else {
        publish_plugin(driver, plugin);
    }
    return true;
}

static void take_failure(struct driver_process *driver, const char *cause)
{
    char *reason = text_format("%s: %s", driver->has_loaded ? "failed" : "will not load", cause);

    child_fail(driver->child, reason);
    free(reason);
}

/* False for a message that no sound driver would send. */
static bool take_message(struct driver_process *driver, const struct message *message)
{
    switch (message->type) {
    case MESSAGE_PLUGIN:
        return take_catalog(driver, message->catalog);
    case MESSAGE_FAILED:
        take_failure(driver, message->reason);
        return true;
    case MESSAGE_PONG:
        child_answered(driver->child);
        return true;
    default:
        break;
    }

    struct device_record *record = records_find(driver->engine, message->device);

    if (record == NULL) {
        return true; /* it has been removed since */
    }
    if (record->driver != driver || !driver->has_loaded) {
        return false;
    }

    record->is_heard_late = child_is_read_late(driver->child);
    return reports_take(driver->engine, record, message);
}

static bool is_flooding(struct driver_process *driver)
{
    const uint64_t now_ms = clock_steady_ms();

    if (now_ms - driver->window_start_ms >= FLOOD_WINDOW_MS) {
        driver->flooded_windows =
            driver->window_messages > FLOOD_MESSAGES ? driver->flooded_windows + 1 : 0;
        driver->window_start_ms = now_ms;
        driver->window_messages = 0;
    }

    driver->window_messages++;
    return driver->flooded_windows >= FLOOD_WINDOWS;
}

static bool on_read(void *subject, struct buffered_socket *socket)
{
    struct driver_process *driver = subject;

    if (!buffered_socket_read(socket, &driver->reader.input)) {
        return false;
    }

    while (child_socket(driver->child) != NULL) {
        struct message message;
        const enum message_status status = message_read(&driver->reader, &message);

        if (status == MESSAGE_INCOMPLETE) {
            break;
        }
        if (status == MESSAGE_MALFORMED || !take_message(driver, &message)) {
            child_fail(driver->child, "sent the engine a message that makes no sense");
        } else if (is_flooding(driver)) {
            child_fail(driver->child, "flooded the engine with updates");
        }
    }
    return true;
}

static struct driver_process *find(const struct engine *engine, const char *name,
                                   bool is_being_replaced)
{
    struct driver_process *driver = list_first(&engine->drivers);

    while (driver != NULL &&
           (!text_equal(driver->name, name) || driver->is_being_replaced != is_being_replaced)) {
        driver = list_next(&driver->in_engine);
    }
    return driver;
}

static void make_child(struct driver_process *driver)
{
    static const struct child_events events = {
        .started = on_started,
        .read = on_read,
        .ping = on_ping,
        .ended = on_ended,
    };
    struct strings words = {0};

    words_split(text_or_empty(getenv(DRIVER_DEBUG_VARIABLE)), &words, NULL);
    driver->is_debugged = words.count > 0 && text_equal(words.items[0], driver->name);

    const size_t first = driver->is_debugged ? 1 : words.count;

    strings_add(&words, driver->engine->program);
    strings_add(&words, "driver");
    strings_add(&words, driver->name);
    *ARRAY_APPEND(words.items, words.count) = NULL;

    driver->child =
        child_new(driver->engine, (const char *const *)words.items + first, &events, driver);
    if (driver->is_debugged) {
        child_leave_to_debugger(driver->child);
    }
    strings_free(&words);
}

static struct driver_process *find_or_add(struct engine *engine, const char *name)
{
    struct driver_process *driver = find(engine, name, false);

    if (driver != NULL) {
        return driver;
    }

    driver = memory_allocate(1, sizeof *driver);
    driver->engine = engine;
    driver->name = text_copy(name);
    driver->is_on_trial = find(engine, name, true) != NULL;
    make_child(driver);
    list_add(&engine->drivers, &driver->in_engine, driver);
    return driver;
}

void driver_process_join(struct engine *engine, struct device_record *record)
{
    struct driver_process *driver = find_or_add(engine, record->device->plugin_name);

    record->driver = driver;
    list_add(&driver->devices, &record->in_driver, record);

    if (child_socket(driver->child) != NULL) {
        add_record(record);
    } else {
        child_start(driver->child);
    }
}

static void quit(struct driver_process *driver)
{
    while (driver->devices.count > 0) {
        struct device_record *record = list_first(&driver->devices);

        list_remove(&driver->devices, &record->in_driver);
        record->driver = NULL;
    }

    send_message(driver, &(struct message){.type = MESSAGE_QUIT});
    child_free(driver->child);

    list_remove(&driver->engine->drivers, &driver->in_engine);
    message_reader_free(&driver->reader);
    catalog_free(driver->trial_plugin);
    free(driver->file_version);
    free(driver->failure);
    free(driver->name);
    free(driver);
}

void driver_process_leave(struct device_record *record)
{
    struct driver_process *driver = record->driver;

    if (record->admission != ADMISSION_REJECTED) {
        driver_process_send(record, &(struct message){.type = MESSAGE_REMOVE});
    }
    list_remove(&driver->devices, &record->in_driver);
    record->driver = NULL;

    if (driver->devices.count == 0) {
        quit(driver);
    }
}

size_t driver_process_backlog(const struct device_record *record)
{
    const struct buffered_socket *socket =
        record->driver != NULL ? child_socket(record->driver->child) : NULL;

    return socket != NULL ? socket->out.length : 0;
}

const char *driver_process_failure(const struct device_record *record)
{
    return record->driver->failure;
}

const struct plugin_info *driver_process_plugin(const struct device_record *record)
{
    const struct driver_process *driver = record->driver;

    return driver->is_on_trial ? driver->trial_plugin
                               : site_find_plugin(driver->engine->site, driver->name);
}

bool driver_processes_begin_trial(struct engine *engine, const char *plugin)
{
    struct driver_process *driver = find(engine, plugin, false);

    if (driver != NULL) {
        driver->is_being_replaced = true;
    }
    return driver != NULL;
}

bool driver_process_is_being_replaced(const struct device_record *record)
{
    return record->driver != NULL && record->driver->is_being_replaced;
}

void driver_processes_end_trial(struct engine *engine)
{
    for (struct driver_process *driver = list_first(&engine->drivers); driver != NULL;
         driver = list_next(&driver->in_engine)) {
        if (driver->trial_plugin != NULL) {
            publish_plugin(driver, driver->trial_plugin);
        }
        driver->trial_plugin = NULL;
        driver->is_on_trial = false;
        driver->is_being_replaced = false;
    }
}

void driver_processes_find_outdated(const struct engine *engine, struct strings *plugins)
{
    for (const struct driver_process *driver = list_first(&engine->drivers); driver != NULL;
         driver = list_next(&driver->in_engine)) {
        char *version = loader_file_version(driver->name);

        if (version != NULL && !text_equal(version, driver->file_version)) {
            strings_add(plugins, driver->name);
        }
        free(version);
    }
}

void driver_processes_set_tracing(struct engine *engine, bool is_tracing)
{
    engine->is_tracing = is_tracing;
    for (struct driver_process *driver = list_first(&engine->drivers); driver != NULL;
         driver = list_next(&driver->in_engine)) {
        follow_tracing(driver);
    }
}

void driver_processes_quit(struct engine *engine)
{
    while (engine->drivers.count > 0) {
        quit(list_first(&engine->drivers));
    }
}
