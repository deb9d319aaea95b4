#include "server.h"

#include <stdlib.h>

enum exception {
    NO_EXCEPTION = 0,
    NO_SUCH_FUNCTION = 1,
    NO_SUCH_ADDRESS = 2,
    BAD_VALUE = 3,
    BUSY = 6,
    IGNORED = -1,
};

enum {
    ERROR_FLAG = 0x80,
    SWITCH_ON = 0xFF00,
    RELAY_ON = 0x0100,
    RELAY_OFF = 0x0200,
};

enum access {
    READS,
    WRITES_ONE,
    WRITES_MANY,
};

struct function {
    uint8_t code;
    enum access access;
    enum server_table_id table;
    uint32_t max_quantity;
};

static const struct function FUNCTIONS[] = {
    {0x01, READS, SERVER_COILS, 0x07D0},       {0x02, READS, SERVER_INPUTS, 0x07D0},
    {0x03, READS, SERVER_HOLDING, 0x007D},     {0x04, READS, SERVER_ANALOG, 0x007D},
    {0x05, WRITES_ONE, SERVER_COILS, 1},       {0x06, WRITES_ONE, SERVER_HOLDING, 1},
    {0x0F, WRITES_MANY, SERVER_COILS, 0x07B0}, {0x10, WRITES_MANY, SERVER_HOLDING, 0x007B},
};

/* A request, taken apart. */
struct request {
    const struct function *function;
    bool is_bits;
    uint16_t address;
    uint16_t operand; /* the field after the address */
    uint32_t quantity;
    bop_bytes values;
};

static const struct function *find_function(const struct server *server, uint8_t code)
{
    for (uint32_t i = 0; i < BOP_COUNT(FUNCTIONS); i++) {
        const enum access access = FUNCTIONS[i].access;
        const bool is_offered =
            access == READS ||
            (access == WRITES_ONE ? server->has_single_writes : server->has_multiple_writes);

        if (FUNCTIONS[i].code == code && is_offered) {
            return FUNCTIONS[i].table != SERVER_COILS || server->has_coils ? &FUNCTIONS[i] : NULL;
        }
    }
    return NULL;
}

static uint32_t packed_length(const struct request *request)
{
    return request->is_bits ? (request->quantity + 7) / 8 : request->quantity * 2;
}

static bool read_request(struct request *request, bop_reader *reader)
{
    const enum access access = request->function->access;

    request->is_bits = request->function->table <= SERVER_INPUTS;
    request->address = bop_read_u16_be(reader);
    request->operand = bop_read_u16_be(reader);
    request->quantity = access == WRITES_ONE ? 1 : request->operand;

    if (access == WRITES_MANY) {
        request->values = bop_read_bytes(reader, bop_read_u8(reader));
        if (request->values.length != packed_length(request)) {
            return false;
        }
    }
    if (access == WRITES_ONE && request->is_bits && request->operand != 0 &&
        request->operand != SWITCH_ON) {
        return false;
    }
    return !reader->overrun && request->quantity >= 1 &&
           request->quantity <= request->function->max_quantity;
}

static int compare_addresses(const void *address, const void *cell)
{
    return *(const uint16_t *)address - ((const struct server_cell *)cell)->address;
}

struct server_cell *server_find_cell(const struct server_table *table, uint16_t address)
{
    return bsearch(&address, table->cells, table->count, sizeof *table->cells, compare_addresses);
}

/* NULL unless every cell of the request exists. Like many meters, it refuses half of a pair too. */
static struct server_cell *find_cells(const struct server_table *table,
                                      const struct request *request)
{
    struct server_cell *first = server_find_cell(table, request->address);
    const size_t left = first != NULL ? (size_t)(table->cells + table->count - first) : 0;

    if (first == NULL || request->quantity > left ||
        first[request->quantity - 1].address != request->address + request->quantity - 1) {
        return NULL;
    }
    return first->ends_pair || (request->quantity < left && first[request->quantity].ends_pair)
               ? NULL
               : first;
}

static void read_cells(const struct request *request, const struct server_cell *cells,
                       bop_writer *response)
{
    uint32_t byte = 0;

    bop_write_u8(response, packed_length(request));
    for (uint32_t i = 0; i < request->quantity; i++) {
        if (!request->is_bits) {
            bop_write_u16_be(response, cells[i].value);
            continue;
        }

        byte |= (uint32_t)cells[i].value << (i % 8);
        if (i % 8 == 7 || i + 1 == request->quantity) {
            bop_write_u8(response, byte);
            byte = 0;
        }
    }
}

static void reverse(uint8_t *bytes, uint32_t length)
{
    for (uint32_t i = 0; i < length / 2; i++) {
        const uint8_t byte = bytes[i];

        bytes[i] = bytes[length - 1 - i];
        bytes[length - 1 - i] = byte;
    }
}

/* A relay's register takes any other value without acting on it. */
static void write_register(struct server_cell *cell, uint16_t value)
{
    if (!cell->is_relay) {
        cell->value = value;
    } else if (value == RELAY_ON || value == RELAY_OFF) {
        cell->value = value == RELAY_ON;
    }
}

static void write_cells(const struct request *request, struct server_cell *cells,
                        bop_writer *response)
{
    const bool is_single = request->function->access == WRITES_ONE;
    bop_reader words = bop_reader_of(request->values);

    for (uint32_t i = 0; i < request->quantity; i++) {
        if (request->is_bits) {
            cells[i].value = is_single ? request->operand == SWITCH_ON
                                       : request->values.data[i / 8] >> (i % 8) & 1;
        } else {
            write_register(&cells[i], is_single ? request->operand : bop_read_u16_be(&words));
        }
    }

    bop_write_u16_be(response, request->address);
    bop_write_u16_be(response, request->operand);
}

/* The checks come in the order of the specification's state diagrams. */
static enum exception carry_out(struct server *server, uint8_t code, bop_reader *reader,
                                bop_writer *response)
{
    struct request request = {.function = find_function(server, code)};

    if (request.function == NULL) {
        return NO_SUCH_FUNCTION;
    }
    if (!read_request(&request, reader) ||
        (!request.is_bits && request.quantity > server->max_registers)) {
        return BAD_VALUE;
    }

    const struct server_table *table = &server->tables[request.function->table];
    const bool is_read = request.function->access == READS;
    struct server_cell *cells = find_cells(table, &request);

    if (server->needs_whole_reads && is_read && request.is_bits &&
        request.quantity != table->count) {
        return IGNORED;
    }
    if (cells == NULL) {
        return NO_SUCH_ADDRESS;
    }

    bop_write_u8(response, code);
    if (is_read) {
        read_cells(&request, cells, response);
    } else {
        write_cells(&request, cells, response);
    }
    if (is_read && table->is_reversed) {
        reverse(response->data + response->length - packed_length(&request),
                packed_length(&request));
    }
    return NO_EXCEPTION;
}

void server_write_exception(bop_writer *response, uint8_t function, uint8_t code)
{
    bop_write_u8(response, function | ERROR_FLAG);
    bop_write_u8(response, code);
}

bool server_answer(struct server *server, bop_bytes bytes, bop_writer *response)
{
    bop_reader reader = bop_reader_of(bytes);
    const uint8_t code = bop_read_u8(&reader);
    const bool is_busy =
        server->busy_every > 0 && ++server->request_count % server->busy_every == 0;
    const enum exception exception = is_busy ? BUSY : carry_out(server, code, &reader, response);

    if (exception > NO_EXCEPTION) {
        server_write_exception(response, code, (uint8_t)exception);
    }
    return exception != IGNORED;
}
