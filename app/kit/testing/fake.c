/* Making and freeing fakes. */
#include "fake.h"

#include "base/memory.h"
#include "base/text.h"
#include "driver/sample.h"

#include <stdio.h>
#include <string.h>

enum {
    START_MS = 1000000, /* not 0, which a plugin may take for "never" */
};

void fake_fail(const char *format, ...)
{
    va_list arguments;

    fputs("boardop fake host: ", stderr);
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    abort();
}

struct buffer *fake_begin_answer(bop_fake *fake)
{
    buffer_truncate(&fake->answer, 0);
    return &fake->answer;
}

struct hosted_device *fake_device(const bop_fake *fake)
{
    if (fake->device == NULL) {
        fake_fail("the device's settings were refused: %s", fake->rejection);
    }
    return fake->device;
}

void fake_read_settings(const char *text, struct settings *settings)
{
    char *copy = text_copy(text_or_empty(text));
    char *rest = NULL;

    for (char *line = strtok_r(copy, "\n", &rest); line != NULL;
         line = strtok_r(NULL, "\n", &rest)) {
        char *equals = strchr(line, '=');

        if (equals == NULL) {
            fake_fail("\"%s\" is no setting; write KEY = VALUE", line);
        }
        *equals = '\0';
        settings_add(settings, text_trim(line), text_trim(equals + 1), 0);
    }
    free(copy);
}

static uint64_t read_clock(struct host *host)
{
    return CONTAINER_OF(host, struct fake_host, host)->now_ms;
}

static const char *link_text(bop_device *device)
{
    return hosted_device_of(device)->link;
}

/* The test stands in for the whole transport, so the plugin's own is never opened. */
static const bop_transport_host TRANSPORT = {.size = sizeof TRANSPORT, .link = link_text};

static bop_fake *add_device(struct fake_host *shared, const char *text)
{
    bop_fake *fake = memory_allocate(1, sizeof *fake);
    char *name = shared->fake_count == 0 ? text_copy("device")
                                         : text_format("device%zu", shared->fake_count + 1);
    struct message add = {
        .type = MESSAGE_ADD, .device = (uint32_t)shared->fake_count, .add = {.name = name}};

    fake->shared = shared;
    *ARRAY_APPEND(shared->fakes, shared->fake_count) = fake;

    fake_read_settings(text, &add.add.settings);
    if (settings_find(&add.add.settings, "link") == NULL && add.device > 0) {
        settings_add(&add.add.settings, "link", fake_device(shared->fakes[0])->link, 0);
    }
    sample_complete_link(&add.add.settings, shared->plugin, shared->plugin->table.links);
    fake->device = hosted_device_new(&shared->host, &add);

    settings_free(&add.add.settings);
    free(name);
    return fake;
}

bop_fake *bop_fake_new(const bop_plugin *plugin, const char *settings)
{
    struct fake_host *shared = memory_allocate(1, sizeof *shared);
    struct error error;

    shared->plugin = plugin_adopt(plugin, &error);
    if (shared->plugin == NULL) {
        fake_fail("the plugin is unsound: %s", error.message);
    }

    shared->now_ms = START_MS;
    shared->wake_ms = HOST_NEVER;
    shared->host.plugin = shared->plugin;
    shared->host.read_clock = read_clock;
    shared->host.tell = fake_hear;
    shared->host.transport = &TRANSPORT;
    shared->host.is_strict = true;
    shared->host.omits_units = true;
    shared->host.is_tracing = true;
    shared->host.engine_has_version_2 = true;
    shared->bus.host = &shared->host;
    shared->bus.carrier = fake_carrier();

    return add_device(shared, settings);
}

bop_fake *bop_fake_add(bop_fake *first, const char *settings)
{
    if (first->shared->is_joined) {
        fake_fail("add every device before connecting");
    }
    return add_device(first->shared, settings);
}

const char *bop_fake_rejection(bop_fake *fake)
{
    return text_or_empty(fake->rejection);
}

static void free_device(bop_fake *fake)
{
    if (fake->device != NULL) {
        hosted_device_free(fake->device);
    }

    free(fake->rejection);
    free(fake->status);
    buffer_free(&fake->events);
    buffer_free(&fake->contradictions);
    buffer_free(&fake->log);
    buffer_free(&fake->trace);
    buffer_free(&fake->wire);
    buffer_free(&fake->answer);
    free(fake);
}

static void free_fake_host(struct fake_host *shared)
{
    while (shared->bus.device_count > 0) {
        bus_leave(&shared->bus, shared->bus.devices[0], BUS_ABRUPTLY);
    }
    bus_clear(&shared->bus);

    for (size_t i = 0; i < shared->fake_count; i++) {
        free_device(shared->fakes[i]);
    }
    for (size_t i = 0; i < shared->command_count; i++) {
        free(shared->commands[i].outcome);
        free(shared->commands[i].progress);
        buffer_free(&shared->commands[i].results);
    }

    sim_core_free(shared->simulator);
    buffer_free(&shared->serial);
    fake_frames_free(&shared->sent);
    fake_frames_free(&shared->answers);
    plugin_free(shared->plugin);
    free(shared->commands);
    free(shared->fakes);
    free(shared);
}

void bop_fake_free(bop_fake *fake)
{
    if (fake != NULL && fake == fake->shared->fakes[0]) {
        free_fake_host(fake->shared);
    }
}
