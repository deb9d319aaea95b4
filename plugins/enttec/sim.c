#include "sim.h"

#include <boardop/bytes.h>

enum {
    OPENING = 0x7E,
    CLOSING = 0xE7,
    HEADER_SIZE = 4,
    LONGEST_PAYLOAD = 600,

    SLOTS = 512,
    FEWEST_SLOTS = 24,
    INPUT_PERIOD_MS = 100,
    FADERS = 12, /* of the desk that feeds it in a demo */
};

enum label {
    LABEL_GET = 3,
    LABEL_SET = 4,
    LABEL_INPUT = 5,
    LABEL_OUTPUT = 6,
    LABEL_SERIAL_NUMBER = 10,
};

/* Where the fields lie in the reply to LABEL_GET, and the last three in LABEL_SET too. */
enum {
    AT_BREAK = 2,
    PARAMETERS_SIZE = 5,
};

struct simulated_widget {
    uint8_t parameters[PARAMETERS_SIZE];
    bool is_sending;
    uint8_t output[SLOTS];
    bool has_signal;
    uint8_t input[SLOTS];
};

static const char *create(bop_sim *sim)
{
    /* Firmware 1.44; the shortest break and mark; 40 packets a second. */
    static const uint8_t FACTORY[PARAMETERS_SIZE] = {44, 1, 9, 1, 40};
    struct simulated_widget *widget = sim->state;

    memcpy(widget->parameters, FACTORY, sizeof FACTORY);
    return NULL;
}

static void send_message(bop_sim *sim, enum label label, const uint8_t *payload, size_t size)
{
    uint8_t message[HEADER_SIZE + LONGEST_PAYLOAD + 1] = {OPENING, (uint8_t)label, (uint8_t)size,
                                                          (uint8_t)(size >> 8)};

    memcpy(message + HEADER_SIZE, payload, size);
    message[HEADER_SIZE + size] = CLOSING;
    sim->send(sim, bop_bytes_of(message, HEADER_SIZE + size + 1));
}

static void carry_out(bop_sim *sim, uint8_t label, const uint8_t *payload, uint32_t size)
{
    static const uint8_t SERIAL_NUMBER[] = {0x78, 0x56, 0x34, 0x12};
    struct simulated_widget *widget = sim->state;

    if (label != LABEL_GET && label != LABEL_OUTPUT) {
        widget->is_sending = false;
    }

    if (label == LABEL_GET) {
        send_message(sim, LABEL_GET, widget->parameters, PARAMETERS_SIZE);
    } else if (label == LABEL_SERIAL_NUMBER) {
        send_message(sim, LABEL_SERIAL_NUMBER, SERIAL_NUMBER, sizeof SERIAL_NUMBER);
    } else if (label == LABEL_SET && size >= PARAMETERS_SIZE) {
        memcpy(widget->parameters + AT_BREAK, payload + AT_BREAK, PARAMETERS_SIZE - AT_BREAK);
    } else if (label == LABEL_OUTPUT && size > FEWEST_SLOTS && size <= 1 + SLOTS &&
               payload[0] == 0) {
        memcpy(widget->output, payload + 1, size - 1);
        widget->is_sending = true;
    }
}

static uint32_t receive(bop_sim *sim, bop_bytes bytes, uint32_t ended)
{
    (void)ended;

    if (bytes.data[0] != OPENING) {
        return 1;
    }
    if (bytes.length < HEADER_SIZE) {
        return 0;
    }

    const uint32_t size = bytes.data[2] | (uint32_t)bytes.data[3] << 8;

    if (size > LONGEST_PAYLOAD) {
        return 1;
    }
    if (bytes.length <= HEADER_SIZE + size) {
        return 0;
    }

    if (bytes.data[HEADER_SIZE + size] == CLOSING) {
        carry_out(sim, bytes.data[1], bytes.data + HEADER_SIZE, size);
    }
    return HEADER_SIZE + size + 1;
}

/* It sends whole packets even when asked for changes only. */
static void wake(bop_sim *sim)
{
    const struct simulated_widget *widget = sim->state;
    uint8_t payload[2 + SLOTS] = {0}; /* no error, and start code 0 */

    if (widget->has_signal && !widget->is_sending) {
        memcpy(payload + 2, widget->input, SLOTS);
        send_message(sim, LABEL_INPUT, payload, sizeof payload);
    }
    sim->wake_after(sim, widget->has_signal ? INPUT_PERIOD_MS : 0);
}

static uint8_t *level_of(bop_sim *sim, const bop_sim_point *point)
{
    struct simulated_widget *widget = sim->state;

    if (point->row != 0 || point->number < 1 || point->number > SLOTS) {
        return NULL;
    }
    if (strcmp(point->group, "dmx") == 0) {
        return &widget->output[point->number - 1];
    }
    return strcmp(point->group, "dmxin") == 0 ? &widget->input[point->number - 1] : NULL;
}

static bool *flag_of(bop_sim *sim, const bop_sim_point *point)
{
    struct simulated_widget *widget = sim->state;

    if (point->row != 0 || point->number != 1) {
        return NULL;
    }
    if (strcmp(point->group, "sending") == 0) {
        return &widget->is_sending;
    }
    return strcmp(point->group, "signal") == 0 ? &widget->has_signal : NULL;
}

static uint32_t inspect(bop_sim *sim, const bop_sim_point *point, double *value)
{
    const uint8_t *level = level_of(sim, point);
    const bool *flag = flag_of(sim, point);

    if (level == NULL && flag == NULL) {
        return 0;
    }

    *value = level != NULL ? *level : *flag;
    return 1;
}

static uint32_t disturb(bop_sim *sim, const bop_sim_point *point, double value)
{
    struct simulated_widget *widget = sim->state;
    uint8_t *level = level_of(sim, point);
    bool *flag = flag_of(sim, point);

    if (level != NULL) {
        *level = (uint8_t)(value > UINT8_MAX ? UINT8_MAX : value > 0 ? value : 0);
        widget->has_signal |= strcmp(point->group, "dmxin") == 0;
    } else if (flag != NULL) {
        *flag = value != 0;
    } else {
        return 0;
    }

    wake(sim);
    return 1;
}

static void stir(bop_sim *sim)
{
    const bop_sim_point fader = {"dmxin", 0, 1 + sim->random(sim, FADERS)};

    disturb(sim, &fader, sim->random(sim, UINT8_MAX + 1));
}

const bop_simulator ENTTEC_SIMULATOR = {
    .size = sizeof ENTTEC_SIMULATOR,
    .state_size = sizeof(struct simulated_widget),
    .create = create,
    .receive = receive,
    .wake = wake,
    .inspect = inspect,
    .disturb = disturb,
    .stir = stir,
};
