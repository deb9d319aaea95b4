/* Shutters, and the relays that drive their motors.
 *
 * The manual promises no interlock and no pause on reversing, and does not say which relays make a
 * pair. So nothing here relies on the pairing: a motor starts only once every motor that stopped
 * has rested, and a relay is switched on by hand only while all the others are off.
 */
#include "steps.h"

static const enum highcross_verb motion_verbs[] = {
    [BOP_SHUTTER_STOPPED] = HIGHCROSS_STOP,
    [BOP_SHUTTER_OPENING] = HIGHCROSS_OPEN,
    [BOP_SHUTTER_CLOSING] = HIGHCROSS_CLOSE,
};

/* What a job wants of its first `count` points. */
struct move {
    enum bop_shutter motion;
    uint32_t tenths;
    uint32_t count;
};

static uint32_t count_active(const struct highcross_points *points)
{
    uint32_t count = 0;

    for (uint32_t index = 0; index < points->count; index++) {
        count += points->values[index] != 0 ? 1 : 0;
    }
    return count;
}

static bool sleep_until_rested(bop_job *job)
{
    const struct highcross_module *module = job->device->state;
    const uint64_t now_ms = bop_now_ms(job->device);

    if (now_ms >= module->rest_ends_ms) {
        return false;
    }

    bop_sleep(job, (uint32_t)(module->rest_ends_ms - now_ms));
    return true;
}

static void refuse_as_overtaken(bop_job *job)
{
    highcross_fail(job, "a later command took over while the motor was resting");
}

static void carry_on(bop_job *job)
{
    (void)job;
}

static bool is_ours(const bop_job *job, uint32_t index)
{
    const struct highcross_module *module = job->device->state;
    const struct highcross_work *work = job->memory;

    return module->shutter_tickets[index] == work->ticket;
}

/* Stops the next of the job's shutters that runs the other way. False when there is none. */
static bool halt_opposed(bop_job *job, struct move move)
{
    const struct highcross_module *module = job->device->state;
    struct highcross_work *work = job->memory;

    for (uint32_t position = work->next; position < move.count; position++) {
        const uint32_t index = job->changes[position].index;
        const double motion = module->points[HIGHCROSS_GROUP_SHUTTER].values[index];

        if (motion == BOP_SHUTTER_STOPPED || motion == (double)move.motion ||
            !is_ours(job, index)) {
            continue;
        }

        if ((work->halted >> index & 1) != 0) {
            highcross_fail(job, "shutter %u was started again at the module; try again", index + 1);
            return true;
        }

        work->halted |= 1U << index;
        highcross_send(job, (struct highcross_command){.verb = HIGHCROSS_STOP, .number = index + 1},
                       carry_on);
        return true;
    }
    return false;
}

/* Whether the shutter in hand may start now. If not, this has used the turn. */
static bool clear_to_start(bop_job *job, struct move move)
{
    const struct highcross_module *module = job->device->state;
    struct highcross_work *work = job->memory;

    if (halt_opposed(job, move) || sleep_until_rested(job)) {
        return false;
    }

    if (count_active(&module->points[HIGHCROSS_GROUP_RELAY]) <=
        count_active(&module->points[HIGHCROSS_GROUP_SHUTTER])) {
        return true;
    }

    /* The answer to a STOP need not mention its relay, so what we know may be out of date. */
    if (work->surveyed) {
        highcross_fail(job, "a motor relay has been switched on by hand; switch it off first");
    } else {
        work->surveyed = true;
        highcross_send(job, (struct highcross_command){.verb = HIGHCROSS_QUERY_OUT}, carry_on);
    }
    return false;
}

static void end_move(bop_job *job)
{
    struct highcross_work *work = job->memory;

    bop_countdown(job->device, job->group, highcross_point(job), work->command.tenths * 100);
    work->next++;

    if (work->next == work->move_count && !work->overtaken) {
        bop_finish(job, BOP_CONFIRMED);
    }
}

static void claim_shutters(bop_job *job, uint32_t count)
{
    struct highcross_module *module = job->device->state;
    struct highcross_work *work = job->memory;

    work->move_count = count;
    work->ticket = ++module->last_ticket;

    for (uint32_t position = 0; position < count; position++) {
        module->shutter_tickets[job->changes[position].index] = work->ticket;
    }
}

static void step_move(bop_job *job, struct move move)
{
    struct highcross_work *work = job->memory;

    if (job->turn == 0) {
        claim_shutters(job, move.count);
    }

    while (work->next < move.count && !is_ours(job, highcross_point(job))) {
        work->overtaken = true;
        work->next++;
    }
    if (work->next == move.count) {
        refuse_as_overtaken(job);
        return;
    }

    const struct highcross_command command = {
        .verb = motion_verbs[move.motion],
        .number = highcross_point(job) + 1,
        .tenths = move.tenths,
    };

    if (move.motion == BOP_SHUTTER_STOPPED) {
        highcross_send_value(job, command, BOP_SHUTTER_STOPPED, end_move);
    } else if (clear_to_start(job, move)) {
        highcross_send(job, command, end_move);
    }
}

void highcross_move_shutters(bop_job *job)
{
    const double seconds = job->tag != BOP_SHUTTER_STOPPED ? job->arguments[0].number : 0;

    if (!highcross_fence(job)) {
        step_move(job, (struct move){job->tag, highcross_tenths(seconds), job->change_count});
    }
}

void highcross_write_shutter(bop_job *job)
{
    step_move(job, (struct move){(enum bop_shutter)job->changes[0].value, 0, 1});
}

static void end_survey(bop_job *job)
{
    const struct highcross_module *module = job->device->state;
    const struct highcross_points *relays = &module->points[HIGHCROSS_GROUP_RELAY];
    struct highcross_work *work = job->memory;

    for (uint32_t other = 0; other < relays->count; other++) {
        if ((relays->heard >> other & 1) == 0) {
            highcross_fail(job, "the module did not say whether motor relay %u is off; try again",
                           other + 1);
            return;
        }
        if (other != highcross_point(job) && relays->values[other] != 0) {
            highcross_fail(job,
                           "motor relay %u is on, and both directions must never be; switch it off "
                           "first, or use the shutter's open and close",
                           other + 1);
            return;
        }
    }
    work->surveyed = true;
}

static void switch_motor_on(bop_job *job)
{
    const struct highcross_module *module = job->device->state;
    struct highcross_work *work = job->memory;
    const struct highcross_command command = {
        .verb = HIGHCROSS_MOTOR_ON,
        .number = highcross_point(job) + 1,
    };

    work->holds_link = true;

    if (work->ticket != module->last_ticket) {
        refuse_as_overtaken(job);
    } else if (sleep_until_rested(job)) {
        work->surveyed = false;
    } else if (!work->surveyed) {
        highcross_send(job, (struct highcross_command){.verb = HIGHCROSS_QUERY_OUT}, end_survey);
    } else {
        highcross_send(job, command, highcross_confirm);
    }
}

void highcross_write_motor_relay(bop_job *job)
{
    struct highcross_module *module = job->device->state;
    struct highcross_work *work = job->memory;
    const struct highcross_command off = {.verb = HIGHCROSS_OFF,
                                          .number = highcross_point(job) + 1};

    if (job->turn == 0) {
        work->ticket = ++module->last_ticket;
    }

    if (job->changes[0].value != 0) {
        switch_motor_on(job);
    } else {
        highcross_send_value(job, off, 0, highcross_confirm);
    }
}
