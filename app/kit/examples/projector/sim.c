/* Written from the protocol alone. It hangs up after each answer, as some projectors do. */
#include "sim.h"

#include <boardop/bytes.h>
#include <openssl/evp.h>

enum {
    PART_COUNT = 6,
    MAX_LINE = 256,
};

struct projector {
    bool is_on;
    char errors[PART_COUNT + 1]; /* '0', '1' or '2' for each part */
    char challenge[sizeof "01234567"];
};

static const bop_field SETTINGS[] = {
    {.name = "password",
     .help = "The password that it asks for.",
     .type = BOP_TYPE_TEXT,
     .flags = BOP_FIELD_OPTIONAL,
     .minimum = 1,
     .maximum = 32},
};

static const char *create(bop_sim *sim)
{
    struct projector *projector = sim->state;

    memset(projector->errors, '0', PART_COUNT);
    return NULL;
}

static void say(bop_sim *sim, const char *start, const char *end)
{
    uint8_t storage[MAX_LINE];
    bop_writer line = bop_writer_of(storage, sizeof storage);

    bop_write_text(&line, "%s%s\r", start, end);
    sim->send(sim, bop_written(&line));
}

static void greet(bop_sim *sim)
{
    struct projector *projector = sim->state;

    if (!sim->settings[0].given) {
        say(sim, "PJLINK 0", "");
        return;
    }

    (void)snprintf(projector->challenge, sizeof projector->challenge, "%08x",
                   sim->random(sim, UINT32_MAX));
    say(sim, "PJLINK 1 ", projector->challenge);
}

/* The command behind the digest, or NULL when that is wrong. */
static const char *authenticate(bop_sim *sim, const char *line)
{
    const struct projector *projector = sim->state;
    char text[MAX_LINE];
    unsigned char sum[EVP_MAX_MD_SIZE];
    unsigned size = 0;

    if (!sim->settings[0].given) {
        return line;
    }

    (void)snprintf(text, sizeof text, "%s%s", projector->challenge, sim->settings[0].text);
    (void)EVP_Digest(text, strlen(text), sum, &size, EVP_md5(), NULL);
    for (unsigned i = 0; i < size; i++, line += 2) {
        (void)snprintf(text, sizeof text, "%02x", sum[i]);
        if (strncmp(line, text, 2) != 0) {
            return NULL;
        }
    }
    return line;
}

static void obey(bop_sim *sim, const char *command)
{
    struct projector *projector = sim->state;
    char start[sizeof "%1POWR="];

    if (command == NULL) {
        say(sim, "PJLINK ERRA", "");
    } else if (strcmp(command, "%1POWR ?") == 0) {
        say(sim, "%1POWR=", projector->is_on ? "1" : "0");
    } else if (strcmp(command, "%1POWR 0") == 0 || strcmp(command, "%1POWR 1") == 0) {
        projector->is_on = strcmp(command, "%1POWR 1") == 0;
        say(sim, "%1POWR=", "OK");
    } else if (strcmp(command, "%1ERST ?") == 0) {
        say(sim, "%1ERST=", projector->errors);
    } else if (strcmp(command, "%1NAME ?") == 0) {
        say(sim, "%1NAME=", "Main hall");
    } else {
        (void)snprintf(start, sizeof start, "%.6s=", command);
        say(sim, start, "ERR1");
    }
}

static uint32_t receive(bop_sim *sim, bop_bytes bytes, uint32_t ended)
{
    const uint8_t *end = memchr(bytes.data, '\r', bytes.length);
    char line[MAX_LINE];

    (void)ended;
    if (end == NULL) {
        return 0;
    }

    (void)snprintf(line, sizeof line, "%.*s", (int)(end - bytes.data), (const char *)bytes.data);
    obey(sim, authenticate(sim, line));
    sim->hang_up(sim);
    return (uint32_t)(end - bytes.data) + 1;
}

static bool is_point(const bop_sim_point *point, const char *group, uint32_t count)
{
    return strcmp(point->group, group) == 0 && point->row == 0 && point->number >= 1 &&
           point->number <= count;
}

static uint32_t inspect(bop_sim *sim, const bop_sim_point *point, double *value)
{
    const struct projector *projector = sim->state;

    if (is_point(point, "health", PART_COUNT)) {
        *value = projector->errors[point->number - 1] - '0';
        return 1;
    }

    *value = projector->is_on;
    return is_point(point, "power", 1);
}

static uint32_t disturb(bop_sim *sim, const bop_sim_point *point, double value)
{
    struct projector *projector = sim->state;

    if (is_point(point, "health", PART_COUNT) && value >= 0 && value <= 2) {
        projector->errors[point->number - 1] = (char)('0' + (int)value);
    } else if (is_point(point, "power", 1)) {
        projector->is_on = value != 0;
    } else {
        return 0;
    }
    return 1;
}

const bop_simulator SIMULATOR = {
    .size = sizeof SIMULATOR,
    .state_size = sizeof(struct projector),
    .settings = BOP_LIST(SETTINGS),
    .create = create,
    .connect = greet,
    .receive = receive,
    .inspect = inspect,
    .disturb = disturb,
};
