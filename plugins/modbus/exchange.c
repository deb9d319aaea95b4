#include "exchange.h"

enum {
    BUSY_PAUSE_MS = 100
};

static uint32_t entries_in(struct modbus_span span)
{
    return span.count * modbus_group_width(span.group);
}

static const struct modbus_table *table_of(struct modbus_span span)
{
    return MODBUS_GROUPS[span.group].table;
}

uint32_t modbus_span_end(struct modbus_span span)
{
    return span.first + entries_in(span);
}

struct modbus_text modbus_span_text(struct modbus_span span)
{
    const char *noun = table_of(span)->noun;
    struct modbus_text words;

    if (entries_in(span) == 1) {
        (void)snprintf(words.text, sizeof words.text, "%s %u", noun, span.first);
    } else {
        (void)snprintf(words.text, sizeof words.text, "%ss %u-%u", noun, span.first,
                       modbus_span_end(span) - 1);
    }
    return words;
}

/* Notes the request in the job, for `receive` to compare replies with. */
static bop_bytes compose(bop_job *job, bop_writer *frame, struct modbus_span span, uint8_t function,
                         uint32_t operand, bop_bytes values)
{
    struct modbus_unit *unit = job->device->state;
    struct modbus_job *memory = job->memory;

    if (!unit->is_rtu) {
        unit->transaction++;
    }

    unit->functions_asked |= 1U << function;
    memory->span = span;
    memory->request = (struct modbus_request){.transaction = unit->transaction,
                                              .unit = unit->id,
                                              .function = function,
                                              .address = (uint16_t)(span.first - 1),
                                              .operand = (uint16_t)operand};
    modbus_encode(frame, unit->is_rtu, &memory->request, values);
    return bop_written(frame);
}

void modbus_ask_read(bop_job *job, struct modbus_span span, bop_reply *on_reply)
{
    uint8_t storage[MODBUS_MAX_FRAME];
    bop_writer frame = bop_writer_of(storage, sizeof storage);
    const bop_bytes bytes =
        compose(job, &frame, span, table_of(span)->read, entries_in(span), (bop_bytes){0});

    bop_ask(job,
            (bop_request){.bytes = bytes, .flags = BOP_REQUEST_REPEATABLE, .on_reply = on_reply},
            "read %s", modbus_span_text(span).text);
}

static void pack_bits(bop_writer *packed, const bop_change *values, uint32_t count)
{
    for (uint32_t start = 0; start < count; start += 8) {
        uint32_t byte = 0;

        for (uint32_t bit = 0; bit < 8 && start + bit < count; bit++) {
            byte |= (uint32_t)(values[start + bit].value != 0) << bit;
        }
        bop_write_u8(packed, byte);
    }
}

static bop_bytes compose_write(bop_job *job, bop_writer *frame, struct modbus_span span,
                               const bop_change *values)
{
    const struct modbus_unit *unit = job->device->state;
    const struct modbus_format format = modbus_format_of(job->device, span.group);
    uint8_t storage[MODBUS_MAX_DATA];
    bop_writer packed = bop_writer_of(storage, sizeof storage);

    if (format.type == MODBUS_BIT) {
        pack_bits(&packed, values, span.count);
    } else {
        for (uint32_t i = 0; i < span.count; i++) {
            modbus_write_value(&packed, format, values[i].value);
        }
    }

    if (entries_in(span) > 1 || unit->writes == MODBUS_WRITES_MULTIPLE) {
        return compose(job, frame, span, table_of(span)->write_many, entries_in(span),
                       bop_written(&packed));
    }

    bop_reader word = bop_reader_of(bop_written(&packed));
    const uint32_t coil = values[0].value != 0 ? MODBUS_COIL_ON : 0;

    return compose(job, frame, span, table_of(span)->write_one,
                   format.type == MODBUS_BIT ? coil : bop_read_u16_be(&word), (bop_bytes){0});
}

void modbus_ask_write(bop_job *job, struct modbus_span span, const bop_change *values,
                      uint32_t flags, bop_reply *on_reply)
{
    const struct modbus_text what = modbus_span_text(span);
    uint8_t storage[MODBUS_MAX_FRAME];
    bop_writer frame = bop_writer_of(storage, sizeof storage);
    const bop_request request = {
        .bytes = compose_write(job, &frame, span, values), .flags = flags, .on_reply = on_reply};

    if (span.count > 1) {
        bop_ask(job, request, "write %s", what.text);
    } else if (MODBUS_GROUPS[span.group].kind == BOP_KIND_SWITCH) {
        bop_ask(job, request, "%s %s", what.text, values[0].value != 0 ? "on" : "off");
    } else {
        bop_ask(job, request, "%s to %.10g", what.text, values[0].value);
    }
}

bool modbus_retry_when_free(bop_job *job, uint32_t patience_ms)
{
    struct modbus_job *memory = job->memory;

    memory->must_pause = memory->busy_pauses++ < patience_ms / BUSY_PAUSE_MS;
    return memory->must_pause;
}

bool modbus_pause(bop_job *job)
{
    struct modbus_job *memory = job->memory;

    if (!memory->must_pause) {
        return false;
    }

    memory->must_pause = false;
    bop_sleep(job, BUSY_PAUSE_MS);
    return true;
}

struct modbus_reply modbus_reply_of(const bop_job *job, bop_bytes frame)
{
    const struct modbus_unit *unit = job->device->state;
    struct modbus_reply reply;

    modbus_decode(frame, unit->is_rtu, &reply);
    return reply;
}

static const char *remedy_for(const struct modbus_job *memory, uint8_t exception)
{
    const struct modbus_table *table = table_of(memory->span);
    const uint8_t function = memory->request.function;

    switch (exception) {
    case MODBUS_ILLEGAL_FUNCTION:
        if (function == MODBUS_READ_COILS) {
            return "if it switches relays through registers, set relay_registers";
        }
        if (function == table->read) {
            return "it has no such table";
        }
        if (modbus_group_width(memory->span.group) > 1) {
            return "a pair of registers can be written only with function 16";
        }
        return function == table->write_many ? "try writes = single" : "try writes = multiple";
    case MODBUS_ILLEGAL_ADDRESS:
        return "check the numbers, which count from 1";
    case MODBUS_ILLEGAL_VALUE:
        if (function == MODBUS_READ_COILS || function == MODBUS_READ_INPUTS) {
            return "some units answer only a read of all their coils or inputs";
        }
        if (memory->span.count > 1 && function != MODBUS_WRITE_COILS) {
            return "if it takes only so many registers at once, set max_registers";
        }
        return "see its manual";
    case MODBUS_ACKNOWLEDGE:
    case MODBUS_BUSY:
        return "try again later";
    case MODBUS_GATEWAY_NO_PATH:
    case MODBUS_GATEWAY_NO_REPLY:
        return "check `unit`, and the gateway's serial line";
    default:
        return "see its manual";
    }
}

struct modbus_text modbus_exception_text(const bop_job *job, uint8_t exception)
{
    const struct modbus_job *memory = job->memory;
    const bool is_read = memory->request.function == table_of(memory->span)->read;
    struct modbus_text words;

    (void)snprintf(words.text, sizeof words.text, "cannot %s %.64s: %s (exception %u); %s",
                   is_read ? "read" : "write", modbus_span_text(memory->span).text,
                   modbus_exception_name(exception), exception, remedy_for(memory, exception));
    return words;
}
