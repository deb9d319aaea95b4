/* One simulated unit: four tables of cells, and the eight functions on them. It is written from the
 * specification, and shares no code with the plugin. */
#ifndef MODBUS_SIM_SERVER_H
#define MODBUS_SIM_SERVER_H

#include <boardop/bytes.h>

enum server_table_id {
    SERVER_COILS,
    SERVER_INPUTS,
    SERVER_HOLDING,
    SERVER_ANALOG,
    SERVER_TABLE_COUNT,
};

struct server_cell {
    uint16_t address;
    uint16_t value;
    bool ends_pair; /* it makes one value with the cell before it */
    bool is_relay;  /* a register that reads 0 or 1, and is written with commands */
};

struct server_table {
    struct server_cell *cells; /* in rising order of address */
    uint32_t count;
    bool is_reversed; /* its bits are read last byte first */
};

struct server {
    uint32_t id;
    bool has_single_writes;
    bool has_multiple_writes;
    bool has_coils;
    bool needs_whole_reads; /* of bits */
    uint32_t max_registers;
    uint32_t busy_every; /* 0 for never */
    uint32_t request_count;
    struct server_table tables[SERVER_TABLE_COUNT];
};

/* NULL when the table has no cell at this address. */
struct server_cell *server_find_cell(const struct server_table *table, uint16_t address);

/* Carries out a request, from its function code on, and writes the response or exception.
 * False when it ignores the request. */
bool server_answer(struct server *server, bop_bytes request, bop_writer *response);

void server_write_exception(bop_writer *response, uint8_t function, uint8_t code);

#endif
