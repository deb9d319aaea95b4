/* Reaching the coils and registers that are not points, as when setting a unit up. */
#include "exchange.h"
#include "jobs.h"

#include <math.h>

enum {
    READ_GROUP,
    READ_FIRST,
    READ_COUNT,
};

enum {
    WRITE_NUMBER,
    WRITE_VALUE,
};

static const bop_field READ_ARGUMENTS[] = {
    [READ_GROUP] = {.name = "table",
                    .help = "What to read, named like the setting for such points.",
                    .type = BOP_TYPE_CHOICE,
                    .choices = MODBUS_GROUP_CHOICES},
    [READ_FIRST] = {.name = "first",
                    .help = "The first one's number, counted from 1.",
                    .type = BOP_TYPE_INTEGER,
                    .minimum = 1,
                    .maximum = MODBUS_MAX_NUMBER},
    [READ_COUNT] = {.name = "count",
                    .help = "How many values to read.",
                    .type = BOP_TYPE_INTEGER,
                    .minimum = 1,
                    .maximum = MODBUS_MAX_REGISTERS,
                    .preset = "1"},
};

static const bop_field READ_RESULTS[] = {
    {.name = "number", .help = "The coil or first register.", .type = BOP_TYPE_INTEGER},
    {.name = "value",
     .help = "What it holds, if that is a number.",
     .type = BOP_TYPE_REAL,
     .flags = BOP_FIELD_OPTIONAL},
};

static const bop_field WRITE_ARGUMENTS[] = {
    [WRITE_NUMBER] = {.name = "number",
                      .help = "The holding register, counted from 1.",
                      .type = BOP_TYPE_INTEGER,
                      .minimum = 1,
                      .maximum = MODBUS_MAX_NUMBER},
    [WRITE_VALUE] = {.name = "value",
                     .help = "What it is to hold.",
                     .type = BOP_TYPE_INTEGER,
                     .minimum = INT16_MIN,
                     .maximum = UINT16_MAX},
};

static void list_values(bop_job *job, bop_bytes frame)
{
    const struct modbus_job *memory = job->memory;
    const struct modbus_reply reply = modbus_reply_of(job, frame);
    const struct modbus_format format = modbus_format_of(job->device, memory->span.group);

    if (reply.is_exception) {
        bop_refuse(job, "%s", modbus_exception_text(job, reply.exception).text);
        return;
    }

    for (uint32_t i = 0; i < memory->span.count; i++) {
        const double value = modbus_value_at(format, reply.data, i);

        bop_result_number(job, "number", memory->span.first + i * modbus_width_of(format.type));
        if (isfinite(value)) {
            bop_result_number(job, "value", value);
        }
    }
    bop_finish(job, BOP_CONFIRMED);
}

static void read_entries(bop_job *job)
{
    const struct modbus_span span = {.group = (uint32_t)job->arguments[READ_GROUP].number,
                                     .first = (uint32_t)job->arguments[READ_FIRST].number,
                                     .count = (uint32_t)job->arguments[READ_COUNT].number};

    if (modbus_span_end(span) - span.first > MODBUS_MAX_REGISTERS) {
        bop_refuse(job, "one request reads %d pairs at most", MODBUS_MAX_REGISTERS / 2);
        return;
    }
    if (modbus_span_end(span) - 1 > MODBUS_MAX_NUMBER) {
        bop_refuse(job, "%u from %u would pass the last, %d", span.count, span.first,
                   MODBUS_MAX_NUMBER);
        return;
    }
    modbus_ask_read(job, span, list_values);
}

static void end_register_write(bop_job *job, bop_bytes frame)
{
    bop_poll_now(job->device);
    modbus_end_write(job, frame);
}

/* The register may be a command, such as a restart, so the request is never repeated. */
static void write_register(bop_job *job)
{
    const struct modbus_span span = {MODBUS_HOLDING, (uint32_t)job->arguments[WRITE_NUMBER].number,
                                     1};
    const bop_change value = {.value = job->arguments[WRITE_VALUE].number};

    modbus_ask_write(job, span, &value, 0, end_register_write);
}

const bop_action MODBUS_ACTIONS[MODBUS_ACTION_COUNT] = {
    {.name = "read",
     .help = "Read any coils or registers, whether or not they are points.",
     .arguments = BOP_LIST(READ_ARGUMENTS),
     .results = BOP_LIST(READ_RESULTS),
     .step = read_entries},
    {.name = "write-register",
     .help = "Write any holding register, such as the one for the unit's address or speed.",
     .changes = "relay|holding|holding-uint32|holding-int32|holding-float",
     .flags = BOP_ACTION_RISKY,
     .arguments = BOP_LIST(WRITE_ARGUMENTS),
     .step = write_register},
};
