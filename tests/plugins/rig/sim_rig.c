#include "sim_rig.h"

#include "sim/core.h"
#include "support/check.h"

#include <boardop/bytes.h>

#include <stdlib.h>

enum {
    SENT_SIZE = 65536,
    LINE_SIZE = 2048
};

struct sim_rig {
    struct plugin *plugin;
    struct sim_core *core;
    struct settings settings;
    bool is_text;
    uint64_t now_ms;

    bop_writer writer;
    uint8_t sent[SENT_SIZE];
};

static void record(void *owner, bop_bytes frame)
{
    struct sim_rig *rig = owner;

    if (rig->is_text) {
        bop_write_text(&rig->writer, "%.*s", (int)frame.length, (const char *)frame.data);
        return;
    }

    for (uint32_t i = 0; i < frame.length; i++) {
        bop_write_text(&rig->writer, "%s%02X", rig->writer.length > 0 ? " " : "", frame.data[i]);
    }
}

/* Forgets what was sent, and returns where the next of it will be. */
static const char *clear_sent(struct sim_rig *rig)
{
    rig->writer = bop_writer_of(rig->sent, sizeof rig->sent);
    rig->sent[0] = '\0';
    return (const char *)rig->sent;
}

static void release(void *subject)
{
    struct sim_rig *rig = subject;

    sim_core_free(rig->core);
    plugin_free(rig->plugin);
    settings_free(&rig->settings);
    free(rig);
}

static void read_settings(struct settings *settings, const char *text)
{
    char copy[LINE_SIZE];
    char *rest = NULL;

    (void)snprintf(copy, sizeof copy, "%s", text);
    for (char *key = strtok_r(copy, "=", &rest); key != NULL; key = strtok_r(NULL, "=", &rest)) {
        settings_add(settings, key, strtok_r(NULL, ";", &rest), 0);
    }
}

struct sim_rig *sim_rig_new(const bop_plugin *plugin, const char *settings)
{
    struct sim_rig *rig = calloc(1, sizeof *rig);
    struct error error;

    CHECK(rig != NULL);
    check_defer(release, rig);
    rig->is_text = (plugin->flags & BOP_PLUGIN_TEXT) != 0;
    read_settings(&rig->settings, settings);
    clear_sent(rig);

    rig->plugin = plugin_adopt(plugin, &error);
    if (rig->plugin == NULL) {
        FAIL("%s", error.message);
    }

    const struct sim_core_options options = {
        .plugin = rig->plugin,
        .settings = &rig->settings,
        .link = BOP_LINK_TCP,
        .seed = 1,
        .owner = rig,
        .send = record,
    };

    rig->core = sim_core_new(&options, &error);
    if (rig->core == NULL) {
        FAIL("%s", error.message);
    }
    return rig;
}

const char *sim_rig_connect(struct sim_rig *rig)
{
    const char *sent = clear_sent(rig);

    sim_core_connect(rig->core);
    return sent;
}

const char *sim_rig_ask(struct sim_rig *rig, const char *wire)
{
    const char *sent = clear_sent(rig);
    uint8_t bytes[LINE_SIZE];
    bop_writer frame = bop_writer_of(bytes, sizeof bytes);

    if (rig->is_text) {
        bop_write_text(&frame, "%s", wire);
    }

    while (!rig->is_text && *wire != '\0') {
        char *end = NULL;

        bop_write_u8(&frame, (uint32_t)strtoul(wire, &end, 16));
        CHECK(end != wire);
        wire = end;
    }

    sim_core_receive(rig->core, bop_written(&frame));
    return sent;
}

const char *sim_rig_advance(struct sim_rig *rig, uint32_t milliseconds)
{
    const char *sent = clear_sent(rig);

    rig->now_ms += milliseconds;
    sim_core_advance(rig->core, rig->now_ms);
    return sent;
}

const char *sim_rig_disturb(struct sim_rig *rig, const char *point, double value)
{
    const char *sent = clear_sent(rig);
    struct error error;

    if (!sim_core_disturb(rig->core, point, value, &error)) {
        FAIL("%s", error.message);
    }
    return sent;
}

const char *sim_rig_stir(struct sim_rig *rig, uint32_t seconds)
{
    const char *sent = clear_sent(rig);

    for (uint32_t second = 0; second < seconds; second++) {
        sim_core_stir(rig->core);
        rig->now_ms += 1000;
        sim_core_advance(rig->core, rig->now_ms);
    }
    return sent;
}

void sim_rig_disconnect(struct sim_rig *rig)
{
    sim_core_disconnect(rig->core);
}

double sim_rig_inspect(struct sim_rig *rig, const char *point)
{
    struct error error;
    double value = 0;

    if (!sim_core_inspect(rig->core, point, &value, &error)) {
        FAIL("%s", error.message);
    }
    return value;
}
