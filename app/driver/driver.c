#include "driver/driver.h"

#include "base/clock.h"
#include "base/memory.h"
#include "driver/channel.h"
#include "driver/core/late_orders.h"
#include "driver/core/orders.h"
#include "driver/links/kinds.h"
#include "driver/loader.h"
#include "driver/recording/recorder.h"
#include "loop/precise_timer.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

struct driver {
    uv_loop_t loop;
    struct channel channel;
    struct host host;
    struct links links;

    struct hosted_device **devices; /* in order of number */
    size_t device_count;

    struct precise_timer *precise_timer; /* NULL until a fade step is first held */
    uint64_t sent_ms; /* of the orders being read; HOST_NEVER if the engine does not say */
};

static uint64_t read_clock(struct host *host)
{
    (void)host;
    return clock_steady_ms();
}

static void observe(struct hosted_device *device, const struct observation *observation)
{
    recorder_observe(device, observation,
                     CONTAINER_OF(device->host, struct driver, host)->device_count);
}

static void tell(struct host *host, const struct message *message)
{
    struct driver *driver = CONTAINER_OF(host, struct driver, host);

    if (host->engine_has_version_2) {
        channel_send(&driver->channel, message);
    } else {
        const struct message old = message_for_version_1(message);

        channel_send(&driver->channel, &old);
    }

    /* This is inside a call from the plugin, which must not run again, not even to clean up. */
    if (message->type == MESSAGE_FAILED) {
        channel_drain(&driver->channel);
        _exit(ERROR_FAILED);
    }
}

/* Where the device with this number is, or would be. */
static size_t position_of(const struct driver *driver, uint32_t number)
{
    size_t low = 0;
    size_t high = driver->device_count;

    while (low < high) {
        const size_t middle = low + (high - low) / 2;

        if (driver->devices[middle]->number < number) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static struct hosted_device *find_device(const struct driver *driver, uint32_t number)
{
    const size_t position = position_of(driver, number);

    return position < driver->device_count && driver->devices[position]->number == number
               ? driver->devices[position]
               : NULL;
}

static void remove_device(struct driver *driver, struct hosted_device *device,
                          enum bus_parting parting)
{
    const size_t position = position_of(driver, device->number);

    ARRAY_REMOVE(driver->devices, driver->device_count, position);
    links_disconnect(&driver->links, device, parting);
    recorder_detach(device);
    hosted_device_free(device);
}

static void add_device(struct driver *driver, const struct message *message)
{
    struct hosted_device *device = hosted_device_new(&driver->host, message);
    const size_t position = position_of(driver, message->device);

    if (device == NULL) {
        return;
    }

    recorder_attach(device, &driver->loop);
    (void)ARRAY_APPEND(driver->devices, driver->device_count);
    memmove(&driver->devices[position + 1], &driver->devices[position],
            (driver->device_count - 1 - position) * sizeof *driver->devices);
    driver->devices[position] = device;
}

static void stop(struct driver *driver, enum bus_parting parting)
{
    /* Taking one device off a shared link must not give the others' waiting commands a turn. */
    for (size_t i = 0; i < driver->links.count; i++) {
        bus_block(&driver->links.items[i]->bus, true);
    }
    while (driver->device_count > 0) {
        remove_device(driver, driver->devices[driver->device_count - 1], parting);
    }

    precise_timer_free(driver->precise_timer);
    channel_close(&driver->channel);
    uv_stop(&driver->loop);
}

static void refuse_for_unknown_device(struct driver *driver, const struct message *message)
{
    const struct message done = {
        .type = MESSAGE_DONE,
        .device = message->device,
        .command = message->command,
        .done = {MESSAGE_REFUSED, "the device has been removed"},
    };

    if (message->type != MESSAGE_CANCEL && message->command != MESSAGE_NO_COMMAND) {
        host_tell(&driver->host, &done);
    }
}

static void release_held_links(void *subject)
{
    const struct driver *driver = subject;

    for (size_t i = 0; i < driver->links.count; i++) {
        struct bus *bus = &driver->links.items[i]->bus;

        if (bus->is_held) {
            bus->is_held = false;
            bus_run(bus);
        }
    }
}

static uint64_t due_us_of(const struct message *message)
{
    if (message->type == MESSAGE_STEP) {
        return message->levels.due_us;
    }
    return message->type == MESSAGE_WRITE ? message->points.due_us : 0;
}

/* A fade step comes a little early, and waits with all its work done but the sending. So the time
 * that it took to get here, which varies, is not in the stream. Any command ends the wait. */
static void take_order(struct driver *driver, struct hosted_device *device,
                       const struct message *message)
{
    const uint64_t due_us = due_us_of(message);
    const bool is_early = due_us != 0 && due_us > clock_steady_us();

    if (is_early && driver->precise_timer == NULL) {
        driver->precise_timer = precise_timer_new(&driver->loop, release_held_links, driver);
    }

    if (device->bus != NULL) {
        device->bus->is_held = is_early && driver->precise_timer != NULL;
    }
    if (device->bus != NULL && device->bus->is_held) {
        precise_timer_set(driver->precise_timer, due_us);
    }
    orders_take(device, message);
}

static void on_device_message(struct driver *driver, const struct message *message)
{
    struct hosted_device *device = find_device(driver, message->device);

    if (device == NULL && message->type == MESSAGE_ADD) {
        add_device(driver, message);
    } else if (device == NULL) {
        refuse_for_unknown_device(driver, message);
    } else if (message->type == MESSAGE_CONNECT && device->bus == NULL) {
        links_connect(&driver->links, device);
    } else if (message->type == MESSAGE_CONNECT && hosted_device_is_refused(device)) {
        links_disconnect(&driver->links, device, BUS_ON_PURPOSE);
        hosted_device_renew(device);
        links_connect(&driver->links, device);
    } else if (message->type == MESSAGE_REMOVE) {
        remove_device(driver, device, BUS_ON_PURPOSE);
    } else if (message->type == MESSAGE_CAPTURE) {
        recorder_tell_capture(device, message->command);
    } else if (message->type == MESSAGE_VERIFY) {
        recorder_verify(device, message->command);
    } else if (orders_include(message->type) &&
               !late_orders_refuse(device, message, driver->sent_ms)) {
        take_order(driver, device, message);
    }
}

static void on_message(struct channel *channel, const struct message *message)
{
    struct driver *driver = CONTAINER_OF(channel, struct driver, channel);

    switch (message->type) {
    case MESSAGE_TRACE:
        driver->host.is_tracing = message->tracing;
        break;
    case MESSAGE_TIME:
        driver->sent_ms = message->sent_ms;
        break;
    case MESSAGE_PING:
        host_tell(&driver->host, &(struct message){.type = MESSAGE_PONG});
        break;
    case MESSAGE_QUIT:
        stop(driver, BUS_ON_PURPOSE);
        break;
    default:
        on_device_message(driver, message);
        break;
    }
}

static void on_engine_gone(struct channel *channel)
{
    stop(CONTAINER_OF(channel, struct driver, channel), BUS_ABRUPTLY);
}

static void prepare_process(void)
{
    struct rlimit files;

    /* A plugin that is stuck in a loop would never see the socket close. */
    (void)prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getenv(DRIVER_DEBUG_VARIABLE) != NULL) {
        (void)prctl(PR_SET_PTRACER, PR_SET_PTRACER_ANY);
    }
    (void)fcntl(DRIVER_DESCRIPTOR, F_SETFD, FD_CLOEXEC);
    (void)signal(SIGPIPE, SIG_IGN);

    /* These reach a whole process group, and an engine that stops still needs its drivers. */
    (void)signal(SIGHUP, SIG_IGN);
    (void)signal(SIGINT, SIG_IGN);
    (void)signal(SIGTERM, SIG_IGN);

    if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
        files.rlim_cur = files.rlim_max;
        (void)setrlimit(RLIMIT_NOFILE, &files);
    }
}

static void serve(struct driver *driver, const struct plugin *plugin)
{
    json_t *catalog = catalog_to_json(plugin->info);

    driver->host.plugin = plugin;
    driver->host.read_clock = read_clock;
    driver->host.tell = tell;
    driver->host.observe = observe;
    driver->host.transport = &OWN_LINK_HOST;
    driver->host.random = (uint32_t)clock_steady_us();
    driver->host.engine_has_version_2 = getenv(DRIVER_MESSAGE_VERSION_VARIABLE) != NULL;
    driver->links.loop = &driver->loop;
    driver->links.host = &driver->host;

    host_tell(&driver->host, &(struct message){.type = MESSAGE_PLUGIN, .catalog = catalog});
    json_decref(catalog);
    uv_run(&driver->loop, UV_RUN_DEFAULT);
}

static void release(struct driver *driver)
{
    /* The links' timers and watches are freed by the loop. */
    uv_run(&driver->loop, UV_RUN_NOWAIT);

    /* A thread is still looking a name up, and must not see the process taken apart. */
    if (uv_loop_close(&driver->loop) != 0) {
        _exit(ERROR_NONE);
    }

    links_free(&driver->links);
    channel_free(&driver->channel);
    free(driver->devices);
}

static int load_and_serve(struct driver *driver, const char *plugin_name)
{
    struct error error;
    struct plugin *plugin =
        message_check_engine_version(&error) ? loader_open(plugin_name, &error) : NULL;

    if (plugin == NULL) {
        channel_send(&driver->channel,
                     &(struct message){.type = MESSAGE_FAILED, .reason = error.message});
        channel_close(&driver->channel);
        return (int)error.code;
    }

    serve(driver, plugin);
    plugin_free(plugin);
    return ERROR_NONE;
}

int driver_main(const char *plugin_name)
{
    struct driver driver = {.channel = {.on_message = on_message, .on_end = on_engine_gone},
                            .sent_ms = HOST_NEVER};
    const bool has_channel = fcntl(DRIVER_DESCRIPTOR, F_GETFD) >= 0;
    int status = ERROR_WRONG;

    prepare_process();
    if (uv_loop_init(&driver.loop) != 0) {
        return ERROR_FAILED;
    }

    if (has_channel && channel_open(&driver.channel, &driver.loop, DRIVER_DESCRIPTOR)) {
        status = load_and_serve(&driver, plugin_name);
    } else {
        fputs("boardop: a driver is started by the engine; run `boardop serve`\n", stderr);
    }

    release(&driver);
    return status;
}
