/* Relays, dimmers and thermostats. The protocol sets one point with each line. */
#include "steps.h"

static const double ROUNDING_SLACK = 1e-6;

static double nearest_tenth(double value)
{
    const double size = highcross_tenths(value < 0 ? -value : value) / 10.0;

    return value < 0 ? 0 - size : size;
}

static void end_write(bop_job *job)
{
    const struct highcross_module *module = job->device->state;
    struct highcross_work *work = job->memory;
    const struct highcross_points *points = &module->points[job->group];
    const uint32_t index = highcross_point(job);
    const bool faulty = (points->faulty >> index & 1) != 0;

    if (!faulty && points->values[index] == nearest_tenth(job->changes[0].value)) {
        if (job->group == HIGHCROSS_GROUP_RELAY) {
            bop_countdown(job->device, job->group, index, 0);
        }
        bop_finish(job, BOP_CONFIRMED);
        return;
    }

    /* That may have been a report which crossed our command, with the answer still to come. */
    if (work->wait != HIGHCROSS_WAIT_FENCE) {
        work->fence_due = true;
        return;
    }

    uint8_t words[HIGHCROSS_MAX_LINE];
    bop_writer kept = bop_writer_of(words, sizeof words);

    highcross_name_value(&kept, job->group, points->values[index]);
    bop_finish_uncertain(job, "the module answered with %s instead; check its limits and set-up",
                         faulty ? "a fault" : (const char *)words);
}

static void send_change(bop_job *job, const bop_change *change)
{
    struct highcross_command command = {.number = change->index + 1};
    char number[HIGHCROSS_MAX_TEXT];

    switch (job->group) {
    case HIGHCROSS_GROUP_DIMMER:
        (void)snprintf(number, sizeof number, "%u", (unsigned)change->value);
        command.verb = HIGHCROSS_SET_LEVEL;
        command.value = number;
        break;
    case HIGHCROSS_GROUP_SETPOINT:
        (void)snprintf(number, sizeof number, "%g", nearest_tenth(change->value));
        command.verb = HIGHCROSS_SET_SETPOINT;
        command.value = number;
        break;
    case HIGHCROSS_GROUP_MODE:
        command.verb = HIGHCROSS_SET_MODE;
        command.value = highcross_choice_word(HIGHCROSS_GROUP_MODE, (uint32_t)change->value);
        break;
    default:
        command.verb = change->value != 0 ? HIGHCROSS_ON : HIGHCROSS_OFF;
        break;
    }

    highcross_send_value(job, command, nearest_tenth(change->value), end_write);
}

/* Only a switch that changes moves its input. */
static void expect_echo_of_change(bop_job *job, const bop_change *change)
{
    const struct highcross_module *module = job->device->state;

    if (job->group == HIGHCROSS_GROUP_RELAY &&
        module->points[job->group].values[change->index] != change->value) {
        highcross_expect_echo(job->device, change->index);
    }
}

void highcross_write(bop_job *job)
{
    struct highcross_work *work = job->memory;

    if (job->turn == 0) {
        bop_take(job, 1);
    }
    if (highcross_fence(job)) {
        return;
    }

    if (job->group == HIGHCROSS_GROUP_SHUTTER) {
        highcross_write_shutter(job);
    } else if (job->group == HIGHCROSS_GROUP_RELAY && highcross_drives_motors(job->device->state)) {
        highcross_write_motor_relay(job);
    } else {
        work->holds_link = true;
        expect_echo_of_change(job, &job->changes[0]);
        send_change(job, &job->changes[0]);
    }
}

static void end_pulse(bop_job *job)
{
    const struct highcross_work *work = job->memory;

    bop_countdown(job->device, job->group, highcross_point(job), work->command.tenths * 100);
    highcross_advance(job);
}

static bool refuse_on_thermostat(bop_job *job)
{
    if (!highcross_is_thermostat(job->device->state)) {
        return false;
    }

    bop_refuse(job, "a thermostat switches its own relay; set its mode to forced-on or forced-off");
    return true;
}

void highcross_pulse(bop_job *job)
{
    const struct highcross_module *module = job->device->state;
    const double seconds = job->arguments[0].number;
    const double excess = seconds - nearest_tenth(seconds);
    const uint32_t index = highcross_point(job);

    if (refuse_on_thermostat(job)) {
        return;
    }

    /* The host's own pulse is two writes, which pass the guard on motor relays. And no command is
     * known to cancel the module's timer, which might then undo a later ON. */
    if (!module->times_pulses || highcross_drives_motors(module) || excess > ROUNDING_SLACK ||
        excess < -ROUNDING_SLACK) {
        bop_finish(job, BOP_DECLINED);
        return;
    }

    const struct highcross_command command = {
        .verb = HIGHCROSS_PULSE,
        .number = index + 1,
        .tenths = highcross_tenths(seconds),
    };

    highcross_expect_echo(job->device, index);
    highcross_send(job, command, end_pulse);
}

void highcross_invert(bop_job *job)
{
    const uint32_t index = highcross_point(job);

    if (refuse_on_thermostat(job)) {
        return;
    }
    if (highcross_drives_motors(job->device->state)) {
        bop_refuse(job, "a motor relay cannot be inverted; use the shutter's open, close and stop");
        return;
    }

    highcross_expect_echo(job->device, index);
    highcross_send(job, (struct highcross_command){.verb = HIGHCROSS_INVERT, .number = index + 1},
                   highcross_advance);
}

void highcross_switch_dimmer(bop_job *job)
{
    const struct highcross_command command = {.verb = job->tag, .number = highcross_point(job) + 1};

    highcross_send(job, command, highcross_advance);
}
