#include "sim/core.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/suggest.h"
#include "base/text.h"
#include "model/field.h"
#include "sim/random.h"

#include <ctype.h>
#include <string.h>

struct sim_core {
    bop_sim sim;
    const bop_simulator *simulator;
    bop_value *values;
    struct sim_core_options options;

    bool created;
    bool connected;
    bool is_hanging_up;
    struct buffer input;
    uint64_t wake_ms;
    uint64_t pause_ms; /* when the waiting input counts as ended */
    uint64_t random_state;
    uint16_t reply_port;
};

static struct sim_core *core_of(bop_sim *sim)
{
    return CONTAINER_OF(sim, struct sim_core, sim);
}

static void host_send(bop_sim *sim, bop_bytes bytes)
{
    const struct sim_core *core = core_of(sim);

    if (core->connected && bytes.length > 0) {
        core->options.send(core->options.owner, bytes);
    }
}

static void host_wake_after(bop_sim *sim, uint32_t delay_ms)
{
    core_of(sim)->wake_ms = delay_ms > 0 ? sim->now_ms + delay_ms : SIM_NEVER;
}

static uint32_t host_random(bop_sim *sim, uint32_t limit)
{
    return sim_random(&core_of(sim)->random_state, limit);
}

static void host_reply_to_port(bop_sim *sim, uint16_t port)
{
    core_of(sim)->reply_port = port;
}

static void host_hang_up(bop_sim *sim)
{
    sim_core_hang_up(core_of(sim));
}

static bool refuse_key(const struct sim_core *core, const char *key, struct error *error)
{
    const bop_fields fields = core->simulator->settings;
    struct suggestion suggestion = {.typed = key};

    error_write(error, ERROR_WRONG, "the %s simulator has no setting \"%s\"",
                core->options.plugin->table.name, key);
    for (size_t i = 0; i < fields.count; i++) {
        suggest_consider(&suggestion, fields.items[i].name);
    }

    if (!suggest_tell(&suggestion, error)) {
        for (size_t i = 0; i < fields.count; i++) {
            error_append(error, "%s%s", i == 0 ? "; it takes " : ", ", fields.items[i].name);
        }
    }
    return false;
}

static bool read_settings(struct sim_core *core, const struct settings *given, struct error *error)
{
    const bop_fields fields = core->simulator->settings;
    const char **texts = memory_allocate(fields.count, sizeof *texts);

    for (size_t i = 0; given != NULL && i < given->count; i++) {
        const int position = field_find(fields, given->items[i].key);

        if (position < 0) {
            free(texts);
            return refuse_key(core, given->items[i].key, error);
        }
        texts[position] = given->items[i].value;
    }

    core->values = field_parse_all(fields, texts, NULL, error);
    free(texts);
    return core->values != NULL;
}

static bool power_on(struct sim_core *core, struct error *error)
{
    core->sim = (bop_sim){
        .size = sizeof core->sim,
        .link = core->options.link,
        .state = memory_allocate(1, core->simulator->state_size),
        .settings = core->values,
        .now_ms = core->options.now_ms,
        .send = host_send,
        .wake_after = host_wake_after,
        .random = host_random,
        .reply_to_port = host_reply_to_port,
        .hang_up = host_hang_up,
    };

    const char *reason = core->simulator->create(&core->sim);

    core->created = true;
    if (reason != NULL) {
        return error_set(error, ERROR_WRONG, "the %s simulator cannot start: %s",
                         core->options.plugin->table.name, reason);
    }
    return true;
}

struct sim_core *sim_core_new(const struct sim_core_options *options, struct error *error)
{
    if (options->plugin->simulator.size == 0) {
        error_write(error, ERROR_WRONG, "the plugin %s has no simulator",
                    options->plugin->table.name);
        return NULL;
    }

    struct sim_core *core = memory_allocate(1, sizeof *core);

    core->simulator = &options->plugin->simulator;
    core->options = *options;
    core->options.settings = NULL;
    core->wake_ms = SIM_NEVER;
    core->pause_ms = SIM_NEVER;
    core->random_state = options->seed;

    if (!read_settings(core, options->settings, error) || !power_on(core, error)) {
        sim_core_free(core);
        return NULL;
    }
    return core;
}

void sim_core_free(struct sim_core *core)
{
    if (core == NULL) {
        return;
    }

    core->connected = false;
    if (core->created && core->simulator->destroy != NULL) {
        core->simulator->destroy(&core->sim);
    }
    if (core->values != NULL) {
        field_free_all(core->values, core->simulator->settings.count);
    }

    buffer_free(&core->input);
    free(core->sim.state);
    free(core);
}

/* Offers the waiting input to the device, command by command. */
static void feed_input(struct sim_core *core, bool ended)
{
    const uint8_t *data = (const uint8_t *)buffer_text(&core->input);
    size_t used = 0;

    while (used < core->input.length && !core->is_hanging_up) {
        bop_bytes rest = {data + used, (uint32_t)(core->input.length - used)};
        const uint32_t length = core->simulator->receive(&core->sim, rest, ended);

        if (length == 0) {
            break;
        }

        rest.length = length < rest.length ? length : rest.length;
        if (core->options.on_command != NULL) {
            core->options.on_command(core->options.owner, rest);
        }
        used += rest.length;
    }

    buffer_consume(&core->input, ended ? core->input.length : used);
    core->pause_ms = core->input.length > 0 ? core->sim.now_ms + SIM_PAUSE_MS : SIM_NEVER;
}

uint64_t sim_core_due_ms(const struct sim_core *core)
{
    return core->wake_ms < core->pause_ms ? core->wake_ms : core->pause_ms;
}

void sim_core_advance(struct sim_core *core, uint64_t now_ms)
{
    while (sim_core_due_ms(core) <= now_ms) {
        core->sim.now_ms = sim_core_due_ms(core);

        if (core->sim.now_ms == core->pause_ms) {
            feed_input(core, true);
            continue;
        }

        core->wake_ms = SIM_NEVER;
        if (core->simulator->wake != NULL) {
            core->simulator->wake(&core->sim);
        }
    }

    if (now_ms > core->sim.now_ms) {
        core->sim.now_ms = now_ms;
    }
}

void sim_core_connect(struct sim_core *core)
{
    if (core->connected) {
        return;
    }

    core->connected = true;
    if (core->simulator->connect != NULL) {
        core->simulator->connect(&core->sim);
    }
}

void sim_core_disconnect(struct sim_core *core)
{
    if (!core->connected) {
        return;
    }

    core->connected = false;
    core->is_hanging_up = false;
    core->pause_ms = SIM_NEVER;
    buffer_free(&core->input);
    if (core->simulator->disconnect != NULL) {
        core->simulator->disconnect(&core->sim);
    }
}

void sim_core_hang_up(struct sim_core *core)
{
    core->is_hanging_up =
        core->connected && (core->options.link & (BOP_LINK_TCP | BOP_LINK_LISTEN)) != 0;
}

bool sim_core_is_hanging_up(const struct sim_core *core)
{
    return core->is_hanging_up;
}

void sim_core_receive(struct sim_core *core, bop_bytes bytes)
{
    const bool is_datagram = (core->options.link & (BOP_LINK_UDP | BOP_LINK_MULTICAST)) != 0;

    buffer_append(&core->input, bytes.data, bytes.length);
    feed_input(core, is_datagram);

    if (core->input.length >= core->options.plugin->table.max_frame) {
        feed_input(core, true);
    }
}

/* A point, and the room for its group's name. */
struct named_point {
    bop_sim_point point;
    char group[TEXT_MAX_NAME + 1];
};

static bool scan_point(const char *text, struct named_point *named)
{
    const size_t length = strcspn(text, ".");

    if (length == 0 || length > TEXT_MAX_NAME || text[length] != '.') {
        return false;
    }

    *named = (struct named_point){.point.group = named->group};
    for (size_t i = 0; i < length; i++) {
        named->group[i] = (char)tolower((unsigned char)text[i]);
    }

    const char *cursor = text + length + 1;

    if (!number_scan(&cursor, &named->point.number)) {
        return false;
    }
    if (*cursor != '/') {
        return *cursor == '\0';
    }

    cursor++;
    named->point.row = named->point.number;
    return number_scan(&cursor, &named->point.number) && *cursor == '\0';
}

static bool parse_point(const char *text, struct named_point *named, struct error *error)
{
    return scan_point(text, named) ||
           error_set(error, ERROR_WRONG, "\"%s\" is not a point; write relay.3 or led.12/3", text);
}

bool sim_core_inspect(struct sim_core *core, const char *point, double *value, struct error *error)
{
    struct named_point named;

    if (!parse_point(point, &named, error)) {
        return false;
    }
    return core->simulator->inspect(&core->sim, &named.point, value) != 0 ||
           error_set(error, ERROR_WRONG, "the simulated device has no point %s", point);
}

bool sim_core_disturb(struct sim_core *core, const char *point, double value, struct error *error)
{
    struct named_point named;

    if (!parse_point(point, &named, error)) {
        return false;
    }
    return core->simulator->disturb(&core->sim, &named.point, value) != 0 ||
           error_set(error, ERROR_WRONG, "the simulated device has no point %s to change", point);
}

void sim_core_stir(struct sim_core *core)
{
    if (core->simulator->stir != NULL) {
        core->simulator->stir(&core->sim);
    }
}

uint16_t sim_core_reply_port(const struct sim_core *core)
{
    return core->reply_port;
}
