/* Writing to one card. The cage acknowledges nothing, so each write is read back.
 *
 * The job holds the link throughout. Otherwise a newer write could come between, and be taken for
 * a mismatch and undone by the next attempt.
 */
#include "cage.h"

enum {
    MAX_ATTEMPTS = 4,

    /* A read-back that took so long was sent twice, so the cage lost the first. */
    LOST_READ_MS = 300,
};

/* The pause after a write, which each mismatch lengthens. A card can read back some milliseconds
 * late. On TCP a cage can also take one command from each read of its socket and drop the rest,
 * which is why a public client waits 100 ms. */
static const uint32_t pauses_ms[MAX_ATTEMPTS] = {0, 10, 30, 100};

void kissbox_reset_pause(bop_device *device)
{
    struct kissbox_cage *cage = device->state;

    cage->pause_step = device->link == BOP_LINK_TCP ? 1 : 0;
}

static uint32_t pause_step_of(const bop_job *job, uint32_t further)
{
    const struct kissbox_cage *cage = job->device->state;
    const struct kissbox_work *work = job->memory;
    const uint32_t step = cage->pause_step + work->mismatches + further;

    return step < BOP_COUNT(pauses_ms) ? step : BOP_COUNT(pauses_ms) - 1;
}

/* TCP loses nothing, so what it took this time is what this cage needs. */
static void keep_pause(bop_job *job)
{
    struct kissbox_cage *cage = job->device->state;
    const struct kissbox_work *work = job->memory;
    const bool was_read_lost = bop_now_ms(job->device) - work->read_ms >= LOST_READ_MS;

    if (job->device->link == BOP_LINK_TCP) {
        cage->pause_step = pause_step_of(job, was_read_lost ? 1 : 0);
    }
}

void kissbox_plan(struct kissbox_work *work, uint32_t channel, uint8_t value)
{
    work->values[channel] = value;
    work->named |= 1U << channel;
    work->unsent = work->named;
}

static uint8_t lowest_channel(uint32_t mask)
{
    uint8_t channel = 0;

    while ((mask >> channel & 1) == 0) {
        channel++;
    }
    return channel;
}

static uint32_t wrong_channels(const struct kissbox_work *work, const struct kissbox_slot *slot)
{
    uint32_t mask = 0;

    for (uint32_t channel = 0; channel < KISSBOX_CHANNELS; channel++) {
        if (slot->values[channel] != work->values[channel]) {
            mask |= 1U << channel;
        }
    }
    return mask & work->named;
}

static void check(bop_job *job, bop_bytes frame)
{
    const struct kissbox_cage *cage = job->device->state;
    struct kissbox_work *work = job->memory;
    const struct kissbox_slot *slot = &cage->slots[work->slot];
    const uint32_t wrong = wrong_channels(work, slot);

    (void)frame;

    /* A late status may be from before the write, which may have been lost. So it is made twice. */
    if (wrong == 0 && !work->has_matched && bop_now_ms(job->device) < slot->doubted_until_ms) {
        work->has_matched = true;
        work->unsent = work->named;
        return;
    }

    if (wrong == 0) {
        keep_pause(job);
        bop_finish(job, BOP_CONFIRMED);
        return;
    }

    if (++work->mismatches < MAX_ATTEMPTS) {
        work->unsent = wrong;
        return;
    }

    const uint8_t channel = lowest_channel(wrong);

    bop_finish_uncertain(
        job,
        "slot %d channel %d still reads %u after %u was written %d times; check that the "
        "slot holds a %s card",
        work->slot + 1, channel + 1, slot->values[channel], work->values[channel], MAX_ATTEMPTS,
        slot->card->name);
}

/* The whole-card frame has no mask, so it serves only when every channel is to be written. */
static struct kissbox_message next_write(struct kissbox_work *work, const struct kissbox_card *card)
{
    struct kissbox_message message = {.slot = work->slot};

    if (work->unsent == (1U << card->channels) - 1) {
        message.command = KISSBOX_WRITE_CARD;
        memcpy(message.values, work->values, sizeof message.values);
        work->unsent = 0;
    } else {
        message.command = KISSBOX_WRITE_CHANNEL;
        message.channel = lowest_channel(work->unsent);
        message.values[0] = work->values[message.channel];
        work->unsent &= ~(1U << message.channel);
    }
    return message;
}

void kissbox_carry_out(bop_job *job)
{
    const struct kissbox_cage *cage = job->device->state;
    struct kissbox_work *work = job->memory;
    const uint32_t pause_ms = pauses_ms[pause_step_of(job, 0)];

    if (work->is_pause_due) {
        work->is_pause_due = false;
        bop_ask(job,
                (bop_request){.flags = BOP_REQUEST_MAY_BE_IGNORED | BOP_REQUEST_HOLD_LINK,
                              .timeout_ms = pause_ms},
                "pause");
        return;
    }

    if (work->unsent != 0) {
        kissbox_ask(job, next_write(work, cage->slots[work->slot].card),
                    BOP_REQUEST_NO_REPLY | BOP_REQUEST_HOLD_LINK, NULL);
        work->is_pause_due =
            pause_ms > 0 && (work->unsent == 0 || job->device->link == BOP_LINK_TCP);
        return;
    }

    work->read_ms = bop_now_ms(job->device);
    kissbox_ask(job, (struct kissbox_message){.command = KISSBOX_READ_CARD, .slot = work->slot},
                BOP_REQUEST_REPEATABLE | BOP_REQUEST_HOLD_LINK, check);
}

static void take_one_card(bop_job *job)
{
    const struct kissbox_cage *cage = job->device->state;
    struct kissbox_work *work = job->memory;
    uint32_t taken = 0;

    work->slot = kissbox_slot_of(cage, job->group, job->changes[0].index);

    const struct kissbox_slot *slot = &cage->slots[work->slot];
    const uint32_t end = slot->first + slot->card->channels;

    while (taken < job->change_count && job->changes[taken].index < end) {
        const bop_change *change = &job->changes[taken++];

        kissbox_plan(work, change->index - slot->first, (uint8_t)change->value);
    }
    bop_take(job, taken);
}

void kissbox_write(bop_job *job)
{
    if (job->turn == 0) {
        take_one_card(job);
    }
    kissbox_carry_out(job);
}
