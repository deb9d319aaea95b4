/* Written from the manual alone. If it shared code with the plugin, a misreading would pass. */
#include "sim.h"

#include <boardop/bytes.h>
#include <stdlib.h>

enum {
    MAX_RELAYS = 32,
    MAX_LINE = 80,
};

struct box {
    char relays[MAX_RELAYS + 1]; /* '0' or '1' for each */
};

static const bop_field SETTINGS[] = {
    {.name = "relays",
     .help = "How many relays the box has.",
     .type = BOP_TYPE_INTEGER,
     .minimum = 1,
     .maximum = MAX_RELAYS,
     .preset = "8"},
};

static const char *create(bop_sim *sim)
{
    struct box *box = sim->state;

    memset(box->relays, '0', (size_t)sim->settings[0].number);
    return NULL;
}

static char *find_relay(bop_sim *sim, unsigned long number)
{
    struct box *box = sim->state;

    return number >= 1 && number <= strlen(box->relays) ? &box->relays[number - 1] : NULL;
}

static void obey(bop_sim *sim, const char *command, bop_writer *answer)
{
    const struct box *box = sim->state;
    char *rest = NULL;
    char *relay = find_relay(sim, strtoul(command + strcspn(command, " "), &rest, 10));

    if (strcmp(command, "GET") == 0) {
        bop_write_text(answer, "STATE %s\r\n", box->relays);
    } else if (relay == NULL) {
        bop_write_text(answer, "ERR no such relay\r\n");
    } else if (strstr(command, "FLIP ") == command) {
        *relay = *relay == '0' ? '1' : '0';
        bop_write_text(answer, "STATE %s\r\n", box->relays);
    } else if (strstr(command, "SET ") == command) {
        *relay = strcmp(rest, " 1") == 0 ? '1' : '0';
        bop_write_text(answer, "OK\r\n");
    } else {
        bop_write_text(answer, "ERR no such command\r\n");
    }
}

static uint32_t receive(bop_sim *sim, bop_bytes bytes, uint32_t ended)
{
    const uint8_t *end = memchr(bytes.data, '\n', bytes.length);
    char command[MAX_LINE];
    uint8_t storage[MAX_LINE];
    bop_writer answer = bop_writer_of(storage, sizeof storage);

    (void)ended;
    if (end == NULL) {
        return 0;
    }

    (void)snprintf(command, sizeof command, "%.*s", (int)(end - bytes.data),
                   (const char *)bytes.data);
    command[strcspn(command, "\r")] = '\0';
    obey(sim, command, &answer);
    sim->send(sim, bop_written(&answer));
    return (uint32_t)(end - bytes.data) + 1;
}

static char *find_point(bop_sim *sim, const bop_sim_point *point)
{
    return strcmp(point->group, "relay") == 0 && point->row == 0 ? find_relay(sim, point->number)
                                                                 : NULL;
}

static uint32_t inspect(bop_sim *sim, const bop_sim_point *point, double *value)
{
    const char *relay = find_point(sim, point);

    *value = relay != NULL && *relay == '1';
    return relay != NULL;
}

static uint32_t disturb(bop_sim *sim, const bop_sim_point *point, double value)
{
    char *relay = find_point(sim, point);

    if (relay != NULL) {
        *relay = value != 0 ? '1' : '0';
    }
    return relay != NULL;
}

const bop_simulator SIMULATOR = {
    .size = sizeof SIMULATOR,
    .state_size = sizeof(struct box),
    .settings = BOP_LIST(SETTINGS),
    .create = create,
    .receive = receive,
    .inspect = inspect,
    .disturb = disturb,
};
