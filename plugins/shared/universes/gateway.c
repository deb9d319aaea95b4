#include "universes/gateway.h"

#include <stdlib.h>

enum {
    REFRESH_MS = 900,
    FADERS = 12, /* of the desk that feeds the first input in a demo */
};

const char *gateway_create(bop_sim *sim, gateway_sender *send_input)
{
    struct gateway *gateway = sim->state;
    const bop_value *universes = &sim->settings[0];

    gateway->send_input = send_input;
    gateway->ports = calloc(universes->length, sizeof *gateway->ports);
    if (gateway->ports == NULL) {
        return "there is not enough memory for so many universes";
    }

    gateway->port_count = universes->length;
    for (uint32_t i = 0; i < gateway->port_count; i++) {
        gateway->ports[i].universe = universes->numbers[i];
    }
    return NULL;
}

void gateway_destroy(bop_sim *sim)
{
    const struct gateway *gateway = sim->state;

    free(gateway->ports);
}

/* NULL when it has no such universe. */
static struct gateway_port *port_of(bop_sim *sim, uint32_t universe)
{
    const struct gateway *gateway = sim->state;

    for (uint32_t i = 0; i < gateway->port_count; i++) {
        if (gateway->ports[i].universe == universe) {
            return &gateway->ports[i];
        }
    }
    return NULL;
}

void gateway_output(bop_sim *sim, uint32_t universe, const uint8_t *levels, uint32_t count)
{
    struct gateway_port *port = port_of(sim, universe);

    if (port != NULL) {
        memcpy(port->output, levels, count);
        port->packets++;
    }
}

void gateway_wake(bop_sim *sim)
{
    const struct gateway *gateway = sim->state;

    for (uint32_t i = 0; i < gateway->port_count; i++) {
        if (gateway->ports[i].is_fed) {
            gateway->send_input(sim, &gateway->ports[i]);
            gateway->ports[i].packets_sent++;
        }
    }
    sim->wake_after(sim, REFRESH_MS);
}

static uint8_t *level_of(bop_sim *sim, const bop_sim_point *point)
{
    struct gateway_port *port = port_of(sim, point->row);

    if (port == NULL || point->number < 1 || point->number > GATEWAY_CHANNELS) {
        return NULL;
    }
    if (strcmp(point->group, "dmx") == 0) {
        return &port->output[point->number - 1];
    }
    return strcmp(point->group, "dmxin") == 0 ? &port->input[point->number - 1] : NULL;
}

uint32_t gateway_inspect(bop_sim *sim, const bop_sim_point *point, double *value)
{
    const uint8_t *level = level_of(sim, point);
    const struct gateway_port *counted =
        strcmp(point->group, "packets") == 0 ? port_of(sim, point->number) : NULL;

    if (level == NULL && counted == NULL) {
        return 0;
    }

    *value = level != NULL ? *level : counted->packets;
    return 1;
}

uint32_t gateway_disturb(bop_sim *sim, const bop_sim_point *point, double value)
{
    uint8_t *level = level_of(sim, point);

    if (level == NULL) {
        return 0;
    }

    *level = (uint8_t)(value > UINT8_MAX ? UINT8_MAX : value > 0 ? value : 0);
    if (strcmp(point->group, "dmxin") == 0) {
        port_of(sim, point->row)->is_fed = true;
        gateway_wake(sim);
    }
    return 1;
}

void gateway_stir(bop_sim *sim)
{
    const struct gateway *gateway = sim->state;
    const bop_sim_point fader = {"dmxin", gateway->ports[0].universe, 1 + sim->random(sim, FADERS)};

    gateway_disturb(sim, &fader, sim->random(sim, UINT8_MAX + 1));
}
