#include "universes/universes.h"

#include "universes/input.h"
#include "universes/output.h"

#include <stdlib.h>

#define FNV_PRIME UINT64_C(0x100000001B3)

static void declare_points(bop_device *device)
{
    const struct universes *universes = device->state;
    bop_row rows[UNIVERSES_MAX];
    bop_group group = {
        .id = UNIVERSES_GROUP_DMX,
        .kind = BOP_KIND_LEVEL,
        .flags = BOP_GROUP_WRITABLE | BOP_GROUP_WRITE_ONLY | BOP_GROUP_INTENSITY,
        .name = "dmx",
        .row_count = universes->count,
        .rows = rows,
    };

    for (uint32_t i = 0; i < universes->count; i++) {
        rows[i] = (bop_row){universes->items[i].number, UNIVERSE_CHANNELS};
    }
    bop_declare(device, group);

    if (universes->listens) {
        group.id = UNIVERSES_GROUP_DMXIN;
        group.flags = 0;
        group.name = "dmxin";
        bop_declare(device, group);
    }
}

static bool allocate(struct universes *universes, const bop_value *numbers)
{
    universes->items = calloc(numbers->length, sizeof *universes->items);
    if (universes->items == NULL) {
        return false;
    }

    universes->count = numbers->length;
    for (uint32_t i = 0; i < universes->count; i++) {
        struct universe *universe = &universes->items[i];

        universe->number = (uint16_t)numbers->numbers[i];
        universe->first_point = i * UNIVERSE_CHANNELS;
        universe->input = universes->listens ? calloc(1, sizeof *universe->input) : NULL;
        if (universes->listens && universe->input == NULL) {
            return false;
        }
    }
    return true;
}

bool universes_create(bop_device *device, const struct universes_protocol *protocol)
{
    struct universes *universes = device->state;
    const bop_value *numbers = &device->settings[UNIVERSES_SETTING_UNIVERSES];

    universes->protocol = protocol;
    universes->udp = device->host->extension(device, BOP_EXTENSION_UDP);
    universes->listens = device->settings[UNIVERSES_SETTING_LISTEN].number != 0;

    if (numbers->length > UNIVERSES_MAX / (universes->listens ? 2 : 1)) {
        bop_reject(device, "universes",
                   "one device takes %d universes, or %d when it listens; add a second device",
                   UNIVERSES_MAX, UNIVERSES_MAX / 2);
        return false;
    }
    if (!allocate(universes, numbers)) {
        bop_reject(device, "universes", "there is not enough memory for so many");
        return false;
    }

    if (universes->listens) {
        universes->udp->bind(device,
                             (uint16_t)device->settings[UNIVERSES_SETTING_LISTEN_PORT].number,
                             BOP_UDP_ANY_SOURCE | BOP_UDP_SHARE_PORT);
    }
    declare_points(device);
    return true;
}

void universes_destroy(bop_device *device)
{
    struct universes *universes = device->state;

    for (uint32_t i = 0; i < universes->count; i++) {
        free(universes->items[i].input);
    }
    free(universes->items);
}

/* The host writes the last commanded levels again on the next link. */
void universes_drop(bop_device *device)
{
    struct universes *universes = device->state;

    for (uint32_t i = 0; i < universes->count; i++) {
        struct universe *universe = &universes->items[i];

        output_end(device, universe);
        if (universe->input != NULL) {
            universe->input->source_count = 0;
            universe->input->is_outranked = false;
        }
    }
}

void universes_timer(bop_device *device, uint32_t id)
{
    if (id == UNIVERSES_TIMER_OUTPUT) {
        output_wake(device);
    } else {
        input_wake(device);
    }
}

static int compare_number(const void *number, const void *universe)
{
    const uint32_t wanted = *(const uint32_t *)number;
    const uint32_t found = ((const struct universe *)universe)->number;

    return (wanted > found) - (wanted < found);
}

struct universe *universes_find(const struct universes *universes, uint32_t number)
{
    return bsearch(&number, universes->items, universes->count, sizeof *universes->items,
                   compare_number);
}

uint64_t universes_digest(uint64_t digest, bop_bytes bytes)
{
    for (uint32_t i = 0; i < bytes.length; i++) {
        digest = (digest ^ bytes.data[i]) * FNV_PRIME;
    }
    return digest;
}

static bool continues_character(char byte)
{
    return ((uint8_t)byte & 0xC0) == 0x80;
}

void universes_write_text(bop_writer *writer, const char *text, uint32_t size)
{
    uint32_t length = (uint32_t)strnlen(text, size - 1);

    while (length > 0 && continues_character(text[length])) {
        length--;
    }

    bop_write_bytes(writer, text, length);
    universes_write_zeros(writer, size - length);
}

void universes_read_text(bop_reader *reader, char *text, uint32_t size)
{
    const bop_bytes field = bop_read_bytes(reader, size);
    uint32_t length = 0;

    for (; length + 1 < field.length && field.data[length] != 0; length++) {
        const uint8_t byte = field.data[length];

        text[length] = (char)(byte < ' ' || byte == 0x7F ? ' ' : byte);
    }
    text[length] = '\0';
}

void universes_write_zeros(bop_writer *writer, uint32_t count)
{
    static const uint8_t ZEROS[64];

    for (; count > sizeof ZEROS; count -= (uint32_t)sizeof ZEROS) {
        bop_write_bytes(writer, ZEROS, sizeof ZEROS);
    }
    bop_write_bytes(writer, ZEROS, count);
}
