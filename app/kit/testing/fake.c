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

struct node *fake_node(const bop_fake *fake)
{
    if (fake->node == NULL) {
        fake_fail("the device's settings were refused: %s", fake->rejection);
    }
    return fake->node;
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
    return CONTAINER_OF(host, struct bench, host)->now_ms;
}

static const char *link_text(bop_device *device)
{
    return node_of(device)->link;
}

/* The test stands in for the whole transport, so the plugin's own is never opened. */
static const bop_transport_host TRANSPORT = {.size = sizeof TRANSPORT, .link = link_text};

static bop_fake *add_device(struct bench *bench, const char *text)
{
    bop_fake *fake = memory_allocate(1, sizeof *fake);
    char *name = bench->fake_count == 0 ? text_copy("device")
                                        : text_format("device%zu", bench->fake_count + 1);
    struct message add = {
        .type = MESSAGE_ADD, .device = (uint32_t)bench->fake_count, .add = {.name = name}};

    fake->bench = bench;
    *ARRAY_APPEND(bench->fakes, bench->fake_count) = fake;

    fake_read_settings(text, &add.add.settings);
    if (settings_find(&add.add.settings, "link") == NULL && add.device > 0) {
        settings_add(&add.add.settings, "link", fake_node(bench->fakes[0])->link, 0);
    }
    sample_complete_link(&add.add.settings, bench->plugin, bench->plugin->table.links);
    fake->node = node_new(&bench->host, &add);

    settings_free(&add.add.settings);
    free(name);
    return fake;
}

bop_fake *bop_fake_new(const bop_plugin *plugin, const char *settings)
{
    struct bench *bench = memory_allocate(1, sizeof *bench);
    struct error error;

    bench->plugin = plugin_adopt(plugin, &error);
    if (bench->plugin == NULL) {
        fake_fail("the plugin is unsound: %s", error.message);
    }

    bench->now_ms = START_MS;
    bench->wake_ms = HOST_NEVER;
    bench->host.plugin = bench->plugin;
    bench->host.read_clock = read_clock;
    bench->host.tell = fake_hear;
    bench->host.transport = &TRANSPORT;
    bench->host.is_strict = true;
    bench->host.omits_units = true;
    bench->host.is_tracing = true;
    bench->host.engine_has_version_2 = true;
    bench->bus.host = &bench->host;
    bench->bus.carrier = fake_carrier();

    return add_device(bench, settings);
}

bop_fake *bop_fake_add(bop_fake *first, const char *settings)
{
    if (first->bench->is_joined) {
        fake_fail("add every device before connecting");
    }
    return add_device(first->bench, settings);
}

const char *bop_fake_rejection(bop_fake *fake)
{
    return text_or_empty(fake->rejection);
}

static void free_device(bop_fake *fake)
{
    if (fake->node != NULL) {
        node_free(fake->node);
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

static void free_bench(struct bench *bench)
{
    while (bench->bus.node_count > 0) {
        bus_leave(&bench->bus, bench->bus.nodes[0], BUS_ABRUPTLY);
    }
    bus_clear(&bench->bus);

    for (size_t i = 0; i < bench->fake_count; i++) {
        free_device(bench->fakes[i]);
    }
    for (size_t i = 0; i < bench->command_count; i++) {
        free(bench->commands[i].outcome);
        free(bench->commands[i].progress);
        buffer_free(&bench->commands[i].results);
    }

    sim_core_free(bench->simulator);
    buffer_free(&bench->serial);
    fake_frames_free(&bench->sent);
    fake_frames_free(&bench->answers);
    plugin_free(bench->plugin);
    free(bench->commands);
    free(bench->fakes);
    free(bench);
}

void bop_fake_free(bop_fake *fake)
{
    if (fake != NULL && fake == fake->bench->fakes[0]) {
        free_bench(fake->bench);
    }
}
