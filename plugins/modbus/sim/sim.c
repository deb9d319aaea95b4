/* The simulator's life, and its points as tests and demos see them. */
#include "sim.h"

#include "layout.h"
#include "line.h"

#include <float.h>
#include <stdlib.h>

/* Positions among the choices of settings. */
enum {
    FRAMING_AUTO = 0,
    FRAMING_RTU = 2,
    WRITES_SINGLE = 1,
    WRITES_MULTIPLE = 2,
    HIGH_FIRST = 0,
    REVERSED_COILS = 1,
    REVERSED_INPUTS = 2,
    REVERSED_BOTH = 3,
};

enum {
    STIR_ODDS = 8,
    RESTING_READING = 200,
};

/* A point's cells. For a bit or a single register, both are the same. */
struct place {
    enum layout_content content;
    struct server_cell *high;
    struct server_cell *low;
};

union pair {
    uint32_t bits;
    int32_t integer;
    float real;
};

static void set_quirks(const bop_sim *sim, struct server *server)
{
    const uint32_t reversed = layout_setting(sim, LAYOUT_REVERSED_BYTES);

    server->has_single_writes = layout_setting(sim, LAYOUT_WRITES) != WRITES_MULTIPLE;
    server->has_multiple_writes = layout_setting(sim, LAYOUT_WRITES) != WRITES_SINGLE;
    server->has_coils = sim->settings[LAYOUT_RELAY_REGISTERS].given == 0;
    server->needs_whole_reads = layout_setting(sim, LAYOUT_WHOLE_READS) != 0;
    server->max_registers = layout_setting(sim, LAYOUT_MAX_REGISTERS);
    server->busy_every = layout_setting(sim, LAYOUT_BUSY_EVERY);
    server->tables[SERVER_COILS].is_reversed =
        reversed == REVERSED_COILS || reversed == REVERSED_BOTH;
    server->tables[SERVER_INPUTS].is_reversed =
        reversed == REVERSED_INPUTS || reversed == REVERSED_BOTH;
}

static const char *create(bop_sim *sim)
{
    struct server_line *line = sim->state;
    const bop_value *ids = &sim->settings[LAYOUT_UNIT];
    const uint32_t framing = layout_setting(sim, LAYOUT_FRAMING);
    const char *problem = NULL;

    line->is_rtu = framing == FRAMING_AUTO ? sim->link == BOP_LINK_SERIAL : framing == FRAMING_RTU;
    line->servers = calloc(ids->length, sizeof *line->servers);
    if (line->servers == NULL) {
        return "there is not enough memory";
    }

    for (; line->count < ids->length; line->count++) {
        struct server *server = &line->servers[line->count];

        server->id = ids->numbers[line->count];
        set_quirks(sim, server);
        for (uint32_t id = 0; id < SERVER_TABLE_COUNT && problem == NULL; id++) {
            problem = layout_fill_table(sim, id, &server->tables[id]);
        }
    }
    return problem;
}

static void destroy(bop_sim *sim)
{
    const struct server_line *line = sim->state;

    for (uint32_t i = 0; i < line->count; i++) {
        for (uint32_t id = 0; id < SERVER_TABLE_COUNT; id++) {
            free(line->servers[i].tables[id].cells);
        }
    }
    free(line->servers);
}

static struct place place_of(const bop_sim *sim, const struct server *server,
                             const struct layout_walk *at)
{
    const struct layout_group *group = &LAYOUT_GROUPS[at->group];
    struct server_cell *first =
        server_find_cell(&server->tables[group->table], (uint16_t)at->address);
    struct server_cell *last = group->content > LAYOUT_REGISTER ? first + 1 : first;

    if (layout_setting(sim, LAYOUT_WORD_ORDER) == HIGH_FIRST) {
        return (struct place){group->content, first, last};
    }
    return (struct place){group->content, last, first};
}

/* The row is a unit's address. Without one, the first unit is meant. */
static bool find_place(const bop_sim *sim, const bop_sim_point *point, struct place *place)
{
    const struct server_line *line = sim->state;
    const struct server *server =
        point->row == 0 ? line->servers : server_line_find(line, point->row);
    struct layout_walk at = {0};

    while (at.group < LAYOUT_GROUP_COUNT &&
           strcmp(point->group, LAYOUT_GROUPS[at.group].name) != 0) {
        at.group++;
    }
    if (server != NULL && !server->has_coils && at.group == LAYOUT_COILS) {
        at.group = LAYOUT_RELAY_REGISTERS;
    }

    while (server != NULL && at.group < LAYOUT_GROUP_COUNT && layout_next(sim, &at)) {
        if (at.number == point->number) {
            *place = place_of(sim, server, &at);
            return true;
        }
    }
    return false;
}

static double value_in(const bop_sim *sim, struct place place)
{
    const union pair pair = {.bits = (uint32_t)place.high->value << 16 | place.low->value};

    switch (place.content) {
    case LAYOUT_UNSIGNED_PAIR:
        return pair.bits;
    case LAYOUT_SIGNED_PAIR:
        return pair.integer;
    case LAYOUT_FLOAT_PAIR:
        return pair.real;
    default:
        return layout_setting(sim, LAYOUT_SIGNED) != 0 ? (int16_t)place.low->value
                                                       : place.low->value;
    }
}

static bool fits(enum layout_content content, double value)
{
    if (content == LAYOUT_FLOAT_PAIR) {
        return value >= -FLT_MAX && value <= FLT_MAX;
    }
    if (content > LAYOUT_REGISTER) {
        return value >= INT32_MIN && value <= UINT32_MAX;
    }
    return value >= INT16_MIN && value <= UINT16_MAX;
}

static bool put_value(struct place place, double value)
{
    union pair pair;

    if (!fits(place.content, value)) {
        return false;
    }

    if (place.content == LAYOUT_FLOAT_PAIR) {
        pair.real = (float)value;
    } else {
        pair.bits = place.content < LAYOUT_REGISTER ? value != 0 : (uint32_t)(int64_t)value;
    }

    place.high->value = (uint16_t)(pair.bits >> 16);
    place.low->value = (uint16_t)pair.bits;
    return true;
}

static uint32_t inspect(bop_sim *sim, const bop_sim_point *point, double *value)
{
    struct place place;

    if (!find_place(sim, point, &place)) {
        return 0;
    }

    *value = value_in(sim, place);
    return 1;
}

static uint32_t disturb(bop_sim *sim, const bop_sim_point *point, double value)
{
    struct place place;

    return find_place(sim, point, &place) && put_value(place, value);
}

static void drift(bop_sim *sim, const struct server *server, uint32_t group)
{
    const bool has_pairs = LAYOUT_GROUPS[group].content > LAYOUT_REGISTER;

    for (struct layout_walk at = {.group = group}; layout_next(sim, &at);) {
        const struct place place = place_of(sim, server, &at);
        const double reading = value_in(sim, place);

        /* A register that is there by default may be half of a pair. Each table has a spare cell.
         */
        if (has_pairs || !(place.low[0].ends_pair || place.low[1].ends_pair)) {
            put_value(place, reading == 0 ? RESTING_READING : reading + sim->random(sim, 3) - 1);
        }
    }
}

static void stir(bop_sim *sim)
{
    const struct server_line *line = sim->state;
    const struct server *server = &line->servers[sim->random(sim, line->count)];
    const struct server_table *inputs = &server->tables[SERVER_INPUTS];

    if (inputs->count > 0 && sim->random(sim, STIR_ODDS) == 0) {
        inputs->cells[sim->random(sim, inputs->count)].value ^= 1;
    }

    for (uint32_t group = 0; group < LAYOUT_GROUP_COUNT; group++) {
        if (LAYOUT_GROUPS[group].table == SERVER_ANALOG) {
            drift(sim, server, group);
        }
    }
}

const bop_simulator MODBUS_SIMULATOR = {
    .size = sizeof MODBUS_SIMULATOR,
    .state_size = sizeof(struct server_line),
    .settings = BOP_LIST(LAYOUT_SETTINGS),
    .create = create,
    .destroy = destroy,
    .receive = server_line_receive,
    .inspect = inspect,
    .disturb = disturb,
    .stir = stir,
};
