#include "sim.h"

#include <boardop/bytes.h>

#include <strings.h>

enum {
    SLOTS = 8,
    CHANNELS = 8,

    READ_ALL = 0xA0,
    ALL_STATUS = 0xA1,
    READ_ONE = 0xA2,
    ONE_STATUS = 0xA3,
    WRITE_ALL = 0xA4,
    WRITE_ONE = 0xA5,

    /* Analogue inputs start spread out, so that their bars differ. */
    FIRST_READING = 60,
    READING_SPREAD = 20,
    DRIFT = 3,
    FLIP_ODDS = 4,
};

enum setting {
    SETTING_SLOTS,
    SETTING_REPLY_PORT,
    SETTING_NOTIFY,
    SETTING_OUTPUT_TIMEOUT,
    SETTING_READ_BACK_DELAY,
    SETTING_BUSY_TIME,
};

struct card_type {
    const char *name;
    const char *group;
    uint32_t channels;
    uint8_t full;
    bool input;
};

struct card {
    const struct card_type *type; /* NULL in an empty slot, which answers nothing */
    uint8_t values[CHANNELS];

    /* What reads tell until `settled_ms`. */
    uint8_t old_values[CHANNELS];
    uint64_t settled_ms;
};

struct rack {
    struct card cards[SLOTS];
    uint64_t busy_until_ms;
};

static const struct card_type card_types[] = {
    {"DI8DC", "input", 8, 0x01, true},  {"DO8SK", "relay", 8, 0x01, false},
    {"DO4PR", "relay", 4, 0x01, false}, {"AI8RA", "analog", 8, 0xFF, true},
    {"AO8DA", "level", 8, 0xFF, false},
};

static const bop_field settings[] = {
    [SETTING_SLOTS] = {.name = "slots",
                       .help = "The cards from the left, with - for an empty slot.",
                       .type = BOP_TYPE_TEXT,
                       .preset = "DO8SK, DI8DC, DO4PR, AI8RA, AO8DA"},
    [SETTING_REPLY_PORT] = {.name = "reply_port",
                            .help = "The UDP port to which it replies; 0 for the sender's.",
                            .type = BOP_TYPE_INTEGER,
                            .maximum = UINT16_MAX,
                            .preset = "0"},
    [SETTING_NOTIFY] = {.name = "notify",
                        .help = "Whether input cards report changes unasked.",
                        .type = BOP_TYPE_BOOLEAN,
                        .preset = "yes"},
    [SETTING_OUTPUT_TIMEOUT] = {.name = "output_timeout",
                                .help = "Outputs go off this long after the last write; 0: never.",
                                .type = BOP_TYPE_SECONDS,
                                .maximum = 86400,
                                .preset = "0"},
    [SETTING_READ_BACK_DELAY] = {.name = "read_back_delay",
                                 .help = "For so long after a write, a card reads as before it.",
                                 .type = BOP_TYPE_SECONDS,
                                 .maximum = 10,
                                 .preset = "0"},
    [SETTING_BUSY_TIME] = {.name = "busy_time",
                           .help = "Commands that come so soon after a write are lost.",
                           .type = BOP_TYPE_SECONDS,
                           .maximum = 10,
                           .preset = "0"},
};

static uint32_t milliseconds(const bop_sim *sim, enum setting which)
{
    return (uint32_t)(sim->settings[which].number * 1000 + 0.5);
}

static bool insert_card(struct card *card, const char *name, size_t length)
{
    for (uint32_t i = 0; i < BOP_COUNT(card_types); i++) {
        if (length == strlen(card_types[i].name) &&
            strncasecmp(name, card_types[i].name, length) == 0) {
            card->type = &card_types[i];
        }
    }

    if (card->type != NULL && card->type->input && card->type->full > 1) {
        for (uint32_t channel = 0; channel < CHANNELS; channel++) {
            card->values[channel] = (uint8_t)(FIRST_READING + READING_SPREAD * channel);
        }
    }
    return card->type != NULL || (length == 1 && name[0] == '-');
}

static const char *create(bop_sim *sim)
{
    struct rack *rack = sim->state;
    const char *rest = sim->settings[SETTING_SLOTS].text;
    const uint16_t reply_port = (uint16_t)sim->settings[SETTING_REPLY_PORT].number;

    for (uint32_t slot = 0; rest[strspn(rest, ", ")] != '\0'; slot++) {
        const char *name = rest + strspn(rest, ", ");
        const size_t length = strcspn(name, ", ");

        if (slot == SLOTS || !insert_card(&rack->cards[slot], name, length)) {
            return "slots takes up to eight of DI8DC, DO8SK, DO4PR, AI8RA, AO8DA and -";
        }
        rest = name + length;
    }

    if (sim->link == BOP_LINK_UDP && reply_port != 0) {
        sim->reply_to_port(sim, reply_port);
    }
    return NULL;
}

static struct card *find_card(bop_sim *sim, uint32_t slot, uint32_t channel)
{
    struct rack *rack = sim->state;

    if (slot >= SLOTS || rack->cards[slot].type == NULL ||
        channel >= rack->cards[slot].type->channels) {
        return NULL;
    }
    return &rack->cards[slot];
}

static void store(struct card *card, uint32_t channel, double value)
{
    const double floored = value < 0 ? 0 : value;

    card->values[channel] = (uint8_t)(floored > card->type->full ? card->type->full : floored);
}

static const uint8_t *reading_of(const bop_sim *sim, const struct card *card)
{
    return sim->now_ms < card->settled_ms ? card->old_values : card->values;
}

static void write_output(bop_sim *sim, uint32_t slot, uint32_t channel, uint8_t value)
{
    struct card *card = find_card(sim, slot, channel);

    if (card != NULL && !card->type->input) {
        memmove(card->old_values, reading_of(sim, card), CHANNELS);
        card->settled_ms = sim->now_ms + milliseconds(sim, SETTING_READ_BACK_DELAY);
        store(card, channel, value);
        sim->wake_after(sim, milliseconds(sim, SETTING_OUTPUT_TIMEOUT));
    }
}

static void send_one(bop_sim *sim, uint8_t slot, uint8_t channel)
{
    const struct card *card = find_card(sim, slot, channel);

    if (card != NULL) {
        const uint8_t frame[] = {ONE_STATUS, slot, channel, reading_of(sim, card)[channel]};

        sim->send(sim, bop_bytes_of(frame, sizeof frame));
    }
}

static void read_all(bop_sim *sim, const uint8_t *data)
{
    const struct card *card = find_card(sim, data[0], 0);
    uint8_t frame[2 + CHANNELS] = {ALL_STATUS, data[0]};

    if (card != NULL) {
        memcpy(frame + 2, reading_of(sim, card), CHANNELS);
        sim->send(sim, bop_bytes_of(frame, sizeof frame));
    }
}

static void read_one(bop_sim *sim, const uint8_t *data)
{
    send_one(sim, data[0], data[1]);
}

static void write_all(bop_sim *sim, const uint8_t *data)
{
    for (uint32_t channel = 0; channel < CHANNELS; channel++) {
        write_output(sim, data[0], channel, data[1 + channel]);
    }
}

static void write_one(bop_sim *sim, const uint8_t *data)
{
    write_output(sim, data[0], data[1], data[2]);
}

static const struct {
    uint8_t header;
    uint32_t data_length;
    void (*obey)(bop_sim *sim, const uint8_t *data);
} commands[] = {
    {READ_ALL, 1, read_all},
    {READ_ONE, 2, read_one},
    {WRITE_ALL, 1 + CHANNELS, write_all},
    {WRITE_ONE, 3, write_one},
};

static uint32_t receive(bop_sim *sim, bop_bytes bytes, uint32_t ended)
{
    struct rack *rack = sim->state;

    (void)ended;
    if (sim->now_ms < rack->busy_until_ms) {
        return bytes.length;
    }

    for (uint32_t i = 0; i < BOP_COUNT(commands); i++) {
        if (bytes.data[0] != commands[i].header) {
            continue;
        }
        if (bytes.length <= commands[i].data_length) {
            return 0;
        }

        commands[i].obey(sim, bytes.data + 1);
        if (commands[i].header >= WRITE_ALL) {
            rack->busy_until_ms = sim->now_ms + milliseconds(sim, SETTING_BUSY_TIME);
        }
        return 1 + commands[i].data_length;
    }
    return 1;
}

/* The outputs' time-out has run out. */
static void wake(bop_sim *sim)
{
    struct rack *rack = sim->state;

    for (struct card *card = rack->cards; card < rack->cards + SLOTS; card++) {
        if (card->type != NULL && !card->type->input) {
            memset(card->values, 0, sizeof card->values);
        }
    }
}

static struct card *card_of_point(bop_sim *sim, const bop_sim_point *point)
{
    struct card *card = find_card(sim, point->row - 1, point->number - 1);

    return card != NULL && strcmp(card->type->group, point->group) == 0 ? card : NULL;
}

static uint32_t inspect(bop_sim *sim, const bop_sim_point *point, double *value)
{
    const struct card *card = card_of_point(sim, point);

    if (card == NULL) {
        return 0;
    }

    *value = card->values[point->number - 1];
    return 1;
}

static uint32_t disturb(bop_sim *sim, const bop_sim_point *point, double value)
{
    struct card *card = card_of_point(sim, point);
    const uint8_t channel = (uint8_t)(point->number - 1);

    if (card == NULL) {
        return 0;
    }

    const uint8_t before = card->values[channel];

    store(card, channel, value);
    if (card->values[channel] != before && card->type->input &&
        sim->settings[SETTING_NOTIFY].number != 0) {
        send_one(sim, (uint8_t)(point->row - 1), channel);
    }
    return 1;
}

static void stir_card(bop_sim *sim, uint32_t slot, const struct card *card)
{
    const uint32_t channel = sim->random(sim, card->type->channels);
    const bop_sim_point point = {card->type->group, slot + 1, channel + 1};
    const double value = card->values[channel];

    if (card->type->full > 1) {
        disturb(sim, &point, value + sim->random(sim, 2 * DRIFT + 1) - DRIFT);
    } else if (sim->random(sim, FLIP_ODDS) == 0) {
        disturb(sim, &point, 1 - value);
    }
}

static void stir(bop_sim *sim)
{
    for (uint32_t slot = 0; slot < SLOTS; slot++) {
        const struct card *card = find_card(sim, slot, 0);

        if (card != NULL && card->type->input) {
            stir_card(sim, slot, card);
        }
    }
}

const bop_simulator kissbox_simulator = {
    .size = sizeof(bop_simulator),
    .state_size = sizeof(struct rack),
    .settings = BOP_LIST(settings),
    .create = create,
    .receive = receive,
    .wake = wake,
    .inspect = inspect,
    .disturb = disturb,
    .stir = stir,
};
