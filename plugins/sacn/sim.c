#include "sim.h"

#include "universes/gateway.h"

/* Where the fields of a data packet lie. */
enum {
    AT_ROOT_LENGTH = 16,
    AT_FRAMING_LENGTH = 38,
    AT_NAME = 44,
    AT_PRIORITY = 108,
    AT_SEQUENCE = 111,
    AT_OPTIONS = 112,
    AT_UNIVERSE = 113,
    AT_DMP_LENGTH = 115,
    AT_COUNT = 123,
    AT_START_CODE = 125,
    AT_SLOTS = 126,
    FULL_SIZE = AT_SLOTS + GATEWAY_CHANNELS,
};

enum {
    PDU_FLAGS = 0x7000,
    PREVIEW_OR_TERMINATED = 0xC0,
    CHANNEL_PRIORITIES = 0xDD,
};

enum setting {
    SETTING_UNIVERSES,
    SETTING_PRIORITY,
    SETTING_BACKUP,
    SETTING_CHANNELS,
};

static const bop_field settings[] = {
    [SETTING_UNIVERSES] = {.name = "universes",
                           .help = "The universes that it has ports for.",
                           .type = BOP_TYPE_NUMBERS,
                           .minimum = 1,
                           .maximum = 63999,
                           .preset = "1-4"},
    [SETTING_PRIORITY] = {.name = "priority",
                          .help = "The priority with which it sends its inputs.",
                          .type = BOP_TYPE_INTEGER,
                          .maximum = 200,
                          .preset = "100"},
    [SETTING_BACKUP] = {.name = "backup",
                        .help =
                            "A second source sends every channel at full, with half the priority.",
                        .type = BOP_TYPE_BOOLEAN,
                        .preset = "no"},
    [SETTING_CHANNELS] = {.name = "channels",
                          .help =
                              "Give its inputs priority in these channels only, by start code DD.",
                          .type = BOP_TYPE_NUMBERS,
                          .flags = BOP_FIELD_OPTIONAL,
                          .minimum = 1,
                          .maximum = GATEWAY_CHANNELS},
};

/* The bytes that are the same in every data packet. */
#define CONSTANT(at, text)                                                                         \
    {                                                                                              \
        at, sizeof(text) - 1, text                                                                 \
    }

static const struct {
    uint32_t at;
    uint32_t length;
    const char *bytes;
} constants[] = {
    CONSTANT(0, "\0\x10\0\0ASC-E1.17\0\0\0"),
    CONSTANT(18, "\0\0\0\x04"),
    CONSTANT(40, "\0\0\0\x02"),
    CONSTANT(117, "\x02\xA1\0\0\0\x01"),
};

static const uint32_t lengths_at[] = {AT_ROOT_LENGTH, AT_FRAMING_LENGTH, AT_DMP_LENGTH};

static uint32_t word_at(const uint8_t *packet, uint32_t at)
{
    return (uint32_t)packet[at] << 8 | packet[at + 1];
}

static void put_word(uint8_t *packet, uint32_t at, uint32_t word)
{
    packet[at] = (uint8_t)(word >> 8);
    packet[at + 1] = (uint8_t)word;
}

static void fill_header(uint8_t packet[FULL_SIZE], const struct gateway_port *port)
{
    static const char name[] = "Simulated gateway";
    static const uint8_t cid[] = {0x5E, 0x1D, 0x07, 0xA2, 0x33, 0x90, 0x4C, 0x6B,
                                  0x8F, 0x14, 0xC8, 0x72, 0x0B, 0xE5, 0x49, 0xD6};

    for (uint32_t i = 0; i < BOP_COUNT(constants); i++) {
        memcpy(packet + constants[i].at, constants[i].bytes, constants[i].length);
    }
    for (uint32_t i = 0; i < BOP_COUNT(lengths_at); i++) {
        put_word(packet, lengths_at[i], PDU_FLAGS | (FULL_SIZE - lengths_at[i]));
    }

    memcpy(packet + AT_FRAMING_LENGTH - sizeof cid, cid, sizeof cid);
    memcpy(packet + AT_NAME, name, sizeof name);
    packet[AT_SEQUENCE] = (uint8_t)port->packets_sent;
    put_word(packet, AT_UNIVERSE, port->universe);
    put_word(packet, AT_COUNT, FULL_SIZE - AT_START_CODE);
}

static void send_backup(bop_sim *sim, const struct gateway_port *port, uint8_t priority)
{
    uint8_t packet[FULL_SIZE] = {[AT_PRIORITY] = priority};

    fill_header(packet, port);
    packet[AT_FRAMING_LENGTH - 1]++; /* the last byte of the CID */
    memset(packet + AT_SLOTS, UINT8_MAX, GATEWAY_CHANNELS);
    sim->send(sim, bop_bytes_of(packet, sizeof packet));
}

static void send_priorities(bop_sim *sim, const struct gateway_port *port, uint8_t priority)
{
    const bop_value *channels = &sim->settings[SETTING_CHANNELS];
    uint8_t packet[FULL_SIZE] = {[AT_PRIORITY] = priority, [AT_START_CODE] = CHANNEL_PRIORITIES};

    fill_header(packet, port);
    for (uint32_t i = 0; i < channels->length; i++) {
        packet[AT_SLOTS + channels->numbers[i] - 1] = priority;
    }
    sim->send(sim, bop_bytes_of(packet, sizeof packet));
}

/* In the order that most misleads a receiver which acts on each packet. */
static void send_input(bop_sim *sim, const struct gateway_port *port)
{
    const uint8_t priority = (uint8_t)sim->settings[SETTING_PRIORITY].number;
    uint8_t packet[FULL_SIZE] = {[AT_PRIORITY] = priority};

    if (sim->settings[SETTING_BACKUP].number != 0) {
        send_backup(sim, port, priority / 2);
    }

    fill_header(packet, port);
    memcpy(packet + AT_SLOTS, port->input, GATEWAY_CHANNELS);
    sim->send(sim, bop_bytes_of(packet, sizeof packet));

    if (sim->settings[SETTING_CHANNELS].given) {
        send_priorities(sim, port, priority);
    }
}

static bool is_data_packet(bop_bytes bytes)
{
    if (bytes.length < AT_SLOTS || bytes.length > FULL_SIZE) {
        return false;
    }

    for (uint32_t i = 0; i < BOP_COUNT(constants); i++) {
        if (memcmp(bytes.data + constants[i].at, constants[i].bytes, constants[i].length) != 0) {
            return false;
        }
    }
    for (uint32_t i = 0; i < BOP_COUNT(lengths_at); i++) {
        if (word_at(bytes.data, lengths_at[i]) != (PDU_FLAGS | (bytes.length - lengths_at[i]))) {
            return false;
        }
    }
    return word_at(bytes.data, AT_COUNT) == bytes.length - AT_START_CODE;
}

/* It follows the latest packet of any source, and holds its levels when a stream ends. */
static uint32_t receive(bop_sim *sim, bop_bytes bytes, uint32_t ended)
{
    (void)ended;

    if (is_data_packet(bytes) && bytes.data[AT_START_CODE] == 0 &&
        (bytes.data[AT_OPTIONS] & PREVIEW_OR_TERMINATED) == 0) {
        gateway_output(sim, word_at(bytes.data, AT_UNIVERSE), bytes.data + AT_SLOTS,
                       bytes.length - AT_SLOTS);
    }
    return bytes.length;
}

static const char *create(bop_sim *sim)
{
    return gateway_create(sim, send_input);
}

const bop_simulator sacn_simulator = {
    GATEWAY_SIMULATOR,
    .settings = BOP_LIST(settings),
    .create = create,
    .receive = receive,
};
