/* Reading the points, and learning whether the unit is there. */
#include "exchange.h"
#include "jobs.h"

#include <math.h>

enum {
    BUSY_PATIENCE_MS = 3000,
    POLLS_BETWEEN_TRIALS = 32, /* of shorter reads, where even one value was refused */

    /* A read that a live unit leaves unanswered so often is tried after ever longer pauses. */
    MAX_TIMEOUTS = 2,
    FIRST_PAUSE_MS = 1000,
    MAX_DOUBLINGS = 5,
};

/* Moves a job's place on to the next point that exists. False after the last. */
static bool find_point(const bop_job *job)
{
    const struct modbus_unit *unit = job->device->state;
    struct modbus_job *memory = job->memory;

    while (memory->group < MODBUS_GROUP_COUNT &&
           memory->index >= unit->points[memory->group].count) {
        memory->group++;
        memory->index = 0;
    }
    return memory->group < MODBUS_GROUP_COUNT;
}

/* A gap is never read across: a unit may refuse it, and reading some registers clears them. */
static struct modbus_span next_span(const bop_job *job, uint32_t limit)
{
    const struct modbus_unit *unit = job->device->state;
    const struct modbus_job *memory = job->memory;
    const uint32_t group = memory->group;
    const uint32_t left = unit->points[group].count - memory->index;
    struct modbus_span span = {group, modbus_number_of(job->device, group, memory->index), 1};

    while (span.count < limit && span.count < left &&
           modbus_number_of(job->device, group, memory->index + span.count) ==
               modbus_span_end(span)) {
        span.count++;
    }
    return span;
}

static struct modbus_read *next_read(const bop_job *job)
{
    const struct modbus_unit *unit = job->device->state;
    const struct modbus_job *memory = job->memory;

    return &unit->points[memory->group].reads[memory->index];
}

/* Below `count`. Units' limits are mostly powers of two. */
static uint32_t lower_power_of_two(uint32_t count)
{
    uint32_t power = 1;

    while (power * 2 < count) {
        power *= 2;
    }
    return power;
}

/* The longest read from the job's place that the unit is not known to refuse. */
static struct modbus_span usual_span(const bop_job *job)
{
    const struct modbus_job *memory = job->memory;
    const struct modbus_table *table = MODBUS_GROUPS[memory->group].table;
    const uint32_t learnt = next_read(job)->limit;
    struct modbus_span span = next_span(
        job, learnt > 0 ? learnt
                        : modbus_values_in_frame(job->device, memory->group, table->read_limit));

    if (modbus_read_resembles_reply(table->read, (uint16_t)(span.first - 1), span.count)) {
        span.count = lower_power_of_two(span.count);
    }
    return span;
}

/* Modbus has no query that every unit knows, and some units answer only a read of all their coils.
 * So this is the poll's first request. Even an exception shows that the unit is there. */
void modbus_probe(bop_job *job)
{
    find_point(job);
    modbus_ask_read(job, usual_span(job), bop_confirm_on_reply);
}

/* Another unit may have taken this one's place, so what was learnt of its reads is forgotten. */
void modbus_greet(bop_job *job)
{
    struct modbus_unit *unit = job->device->state;
    struct modbus_job *memory = job->memory;

    for (uint32_t group = 0; group < MODBUS_GROUP_COUNT; group++) {
        const struct modbus_points *points = &unit->points[group];

        memset(points->reads, 0, points->count * sizeof *points->reads);
    }
    coil_order_forget_readings(&unit->coil_order);
    unit->awaited_read = NULL;
    unit->functions_asked = 0;

    memory->is_greeting = true;
    modbus_probe(job);
}

/* The first fault of a poll is the device's detail. */
static void report_fault(bop_job *job, const char *text)
{
    struct modbus_job *memory = job->memory;

    bop_log(job->device, BOP_LOG_WARNING, "%s", text);
    if (!memory->has_fault) {
        bop_describe(job->device, NULL, text);
    }
    memory->has_fault = true;
}

/* Whether the job is to ask again for the same points, or for fewer of them. */
static bool plan_retry(bop_job *job, uint8_t exception)
{
    struct modbus_job *memory = job->memory;
    const uint16_t refusals = next_read(job)->refusals;

    /* Meanwhile the points keep their state, so that the next reading can fire a rule. */
    if (exception == MODBUS_BUSY || exception == MODBUS_ACKNOWLEDGE) {
        return refusals == 0 && modbus_retry_when_free(job, BUSY_PATIENCE_MS);
    }

    /* Units give either of these for a read that is too long, or runs into a missing register. */
    if ((exception == MODBUS_ILLEGAL_VALUE || exception == MODBUS_ILLEGAL_ADDRESS) &&
        memory->span.count > 1 && refusals % POLLS_BETWEEN_TRIALS == 0) {
        memory->trial_limit = lower_power_of_two(memory->span.count);
        return true;
    }
    return false;
}

/* The other spans are still read, so one wrong number does not blind the rest. */
static void give_up_span(bop_job *job, uint8_t exception)
{
    struct modbus_job *memory = job->memory;

    memory->span = usual_span(job);
    next_read(job)->refusals++;
    bop_publish(job->device, memory->group, memory->index, NULL, memory->span.count, BOP_LAPSED);
    report_fault(job, modbus_exception_text(job, exception).text);
}

/* A sensor with no reading gives a float that is no number. */
static void publish_value(bop_device *device, uint32_t group, uint32_t index, double value)
{
    const enum modbus_type type = MODBUS_GROUPS[group].type;

    if (type == MODBUS_FLOAT) {
        bop_note(device, group, index, isfinite(value) ? "" : "not a number");
    } else if (type == MODBUS_RELAY_WORD) {
        bop_note(device, group, index, isfinite(value) ? "" : "its register is neither 0 nor 1");
    }
    bop_publish(device, group, index, &value, 1, isfinite(value) ? BOP_REPORTED : BOP_UNKNOWN);
}

static void publish_values(bop_job *job, bop_bytes data)
{
    const struct modbus_job *memory = job->memory;
    const struct modbus_format format = modbus_format_of(job->device, memory->group);

    for (uint32_t i = 0; i < memory->span.count; i++) {
        publish_value(job->device, memory->group, memory->index + i,
                      modbus_value_at(format, data, i));
    }
}

/* The reading that shows the bytes to be in the wrong order is published as old news. The engine
 * thus sees that it contradicts a write, and no rule fires. Later ones tell nothing. */
static void publish_coils(bop_job *job, bop_bytes data)
{
    struct modbus_unit *unit = job->device->state;
    const struct modbus_job *memory = job->memory;
    const struct modbus_format format = modbus_format_of(job->device, MODBUS_COILS);
    const bool was_wrong = coil_order_is_wrong(&unit->coil_order);

    coil_order_note_read(&unit->coil_order, format, data, memory->index, memory->span.count);
    if (!coil_order_is_wrong(&unit->coil_order)) {
        publish_values(job, data);
        return;
    }

    for (uint32_t i = 0; i < memory->span.count; i++) {
        const double value = modbus_value_at(format, data, i);

        bop_publish(job->device, MODBUS_COILS, memory->index + i, &value, 1,
                    was_wrong ? BOP_UNKNOWN : BOP_RESTATED);
    }
    report_fault(
        job, format.is_reversed
                 ? "it sends its coil bytes in the usual order; take coils out of reversed_bytes"
                 : "it sends its coil bytes in reverse order; set reversed_bytes = coils");
}

static void take_values(bop_job *job, bop_bytes data)
{
    const struct modbus_job *memory = job->memory;
    struct modbus_read *read = next_read(job);

    read->refusals = 0;
    if (memory->trial_limit > 0) {
        read->limit = (uint16_t)memory->trial_limit;
    }

    if (memory->group == MODBUS_COILS) {
        publish_coils(job, data);
    } else {
        publish_values(job, data);
    }
}

/* Some units ignore a function that they lack, where they should refuse it. */
static void report_ignored_writes(bop_job *job)
{
    const struct modbus_unit *unit = job->device->state;
    const uint32_t ignored = unit->functions_asked & ~unit->functions_answered;

    if ((ignored & (1U << MODBUS_WRITE_COILS | 1U << MODBUS_WRITE_REGISTERS)) != 0) {
        report_fault(job, "it has never answered a write to a range; try writes = single");
    } else if ((ignored & (1U << MODBUS_WRITE_COIL | 1U << MODBUS_WRITE_REGISTER)) != 0) {
        report_fault(job, "it has never answered a single write; try writes = multiple");
    }
}

static void finish_poll(bop_job *job)
{
    const struct modbus_job *memory = job->memory;

    report_ignored_writes(job);
    if (!memory->has_fault) {
        bop_describe(job->device, NULL, "");
    }
    bop_finish(job, BOP_CONFIRMED);
}

static void take_reply(bop_job *job, bop_bytes frame)
{
    struct modbus_unit *unit = job->device->state;
    struct modbus_job *memory = job->memory;
    const struct modbus_reply reply = modbus_reply_of(job, frame);

    unit->awaited_read = NULL;
    next_read(job)->timeouts = 0;

    if (!reply.is_exception) {
        take_values(job, reply.data);
    } else if (plan_retry(job, reply.exception)) {
        return;
    } else {
        give_up_span(job, reply.exception);
    }

    memory->index += memory->span.count;
    memory->trial_limit = 0;
    if (!find_point(job)) {
        finish_poll(job);
    }
}

/* The host ends a poll at its time-out, so it is the next poll that learns of it. */
static void count_timeout(bop_device *device)
{
    struct modbus_unit *unit = device->state;
    struct modbus_read *read = unit->awaited_read;

    unit->awaited_read = NULL;
    if (read != NULL && ++read->timeouts >= MAX_TIMEOUTS) {
        const uint32_t doublings = read->timeouts - MAX_TIMEOUTS;

        read->retry_ms =
            bop_now_ms(device) +
            ((uint64_t)FIRST_PAUSE_MS << (doublings < MAX_DOUBLINGS ? doublings : MAX_DOUBLINGS));
    }
}

/* While the unit answers probes, the host would leave these points confirmed for ever, and every
 * poll would end here. */
static void skip_span(bop_job *job)
{
    struct modbus_job *memory = job->memory;
    const struct modbus_span span = usual_span(job);
    const struct modbus_group *group = &MODBUS_GROUPS[memory->group];
    const bool may_be_too_long = group->type != MODBUS_BIT && span.count > 1;
    char text[BOP_MAX_MESSAGE];

    (void)snprintf(text, sizeof text, "it does not answer a read of %.64s; check `%s`%s",
                   modbus_span_text(span).text, MODBUS_SETTINGS[group->setting].name,
                   may_be_too_long ? ", or set max_registers" : "");
    bop_publish(job->device, memory->group, memory->index, NULL, span.count, BOP_LAPSED);
    report_fault(job, text);
    memory->index += span.count;
}

void modbus_poll(bop_job *job)
{
    struct modbus_unit *unit = job->device->state;
    const struct modbus_job *memory = job->memory;

    if (modbus_pause(job)) {
        return;
    }

    count_timeout(job->device);
    while (find_point(job) && next_read(job)->retry_ms > bop_now_ms(job->device)) {
        skip_span(job);
    }
    if (!find_point(job)) {
        finish_poll(job);
        return;
    }

    /* The first read is also the probe, so the host sees to its silence. */
    unit->awaited_read = job->turn > 0 ? next_read(job) : NULL;
    modbus_ask_read(job,
                    memory->trial_limit > 0 ? next_span(job, memory->trial_limit) : usual_span(job),
                    take_reply);
}
