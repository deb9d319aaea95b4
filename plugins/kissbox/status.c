/* Asking cards for their status and hearing it, so that one silent card holds up no other. */
#include "cage.h"

enum {
    MISSES_TO_LAPSE = 2,
    LAPSED_RETRY_MS = 5000,
    LATEST_REPLY_MS = 6000,
};

/* A status has no sequence number, so it is matched to its request by these three bytes. */
static uint32_t signature(enum kissbox_command status, const struct kissbox_message *message)
{
    return (uint32_t)status << 16 | (uint32_t)message->slot << 8 | message->channel;
}

static void await_status(bop_device *device, uint8_t number)
{
    struct kissbox_cage *cage = device->state;
    struct kissbox_slot *slot = &cage->slots[number];

    if (slot->is_awaited) {
        slot->doubted_until_ms = bop_now_ms(device) + LATEST_REPLY_MS;
    }
    slot->is_awaited = true;
}

void kissbox_ask(bop_job *job, struct kissbox_message message, uint32_t flags, bop_reply *on_reply)
{
    const enum kissbox_command status =
        message.command == KISSBOX_READ_CHANNEL ? KISSBOX_CHANNEL_STATUS : KISSBOX_CARD_STATUS;
    uint8_t bytes[KISSBOX_MAX_FRAME];
    uint8_t words[BOP_MAX_MESSAGE];
    bop_writer frame = bop_writer_of(bytes, sizeof bytes);
    bop_writer meaning = bop_writer_of(words, sizeof words);

    if (message.command == KISSBOX_READ_CARD) {
        await_status(job->device, message.slot);
    }

    kissbox_encode(&frame, &message);
    kissbox_put_in_words(&meaning, &message);

    const bop_request request = {
        .flags = flags,
        .bytes = bop_written(&frame),
        .on_reply = on_reply,
        .expect = signature(status, &message),
    };

    bop_ask(job, request, "%s", (const char *)words);
}

static void hear_status(bop_device *device, const struct kissbox_message *message)
{
    struct kissbox_cage *cage = device->state;
    struct kissbox_slot *slot = &cage->slots[message->slot];
    const struct kissbox_card *card = slot->card;

    if (card == NULL || message->channel >= card->channels) {
        return;
    }

    const bool whole = message->command == KISSBOX_CARD_STATUS;
    const uint32_t count = whole ? card->channels : 1;
    double values[KISSBOX_CHANNELS];

    for (uint32_t i = 0; i < count; i++) {
        const uint8_t value = card->digital && message->values[i] != 0 ? 1 : message->values[i];

        slot->values[message->channel + i] = value;
        values[i] = value;
    }

    /* What changed while a card was silent is old news by now. */
    bop_publish(device, card->group, slot->first + message->channel, values, count,
                whole && slot->lapsed ? BOP_RESTATED : BOP_REPORTED);

    if (whole) {
        if (slot->lapsed) {
            bop_log(device, BOP_LOG_INFO, "slot %d answers again", message->slot + 1);
        }
        slot->lapsed = false;
        slot->is_awaited = false;
        slot->missed_polls = 0;
        cage->responsive = message->slot;
    }
}

static bop_frame hear(bop_device *device, const struct kissbox_message *message, const bop_job *job)
{
    const uint32_t length = kissbox_length(message->command);
    uint8_t words[BOP_MAX_MESSAGE];
    bop_writer meaning = bop_writer_of(words, sizeof words);

    kissbox_put_in_words(&meaning, message);
    bop_explain(device, "%s", (const char *)words);

    /* The manual's examples of a card's status start with A4, but so would our own write coming
     * back, which proves nothing. */
    if (message->command != KISSBOX_CARD_STATUS && message->command != KISSBOX_CHANNEL_STATUS) {
        bop_log(device, BOP_LOG_WARNING,
                "ignored a frame that starts with %02X, which only a controller sends; check "
                "that the link names the cage and does not echo",
                message->command);
        return bop_frame_of(BOP_FRAME_JUNK, length);
    }

    hear_status(device, message);

    const bool awaited = job != NULL && job->expect == signature(message->command, message);

    return bop_frame_of(awaited ? BOP_FRAME_REPLY : BOP_FRAME_REPORT, length);
}

bop_frame kissbox_receive(bop_device *device, const bop_input *input)
{
    struct kissbox_message message;
    const enum kissbox_reading reading = kissbox_read(input->bytes, &message);

    if (reading == KISSBOX_WHOLE) {
        return hear(device, &message, input->job);
    }
    if (reading == KISSBOX_INVALID) {
        return bop_frame_of(BOP_FRAME_JUNK, 1);
    }

    /* The host is about to drop this stump, and whatever it would have reported. */
    if (input->ended) {
        bop_poll_now(device);
    }
    return bop_frame_of(BOP_FRAME_INCOMPLETE, 0);
}

static void read_card(bop_job *job, uint8_t slot, uint32_t flags, bop_reply *on_reply)
{
    kissbox_ask(job, (struct kissbox_message){.command = KISSBOX_READ_CARD, .slot = slot}, flags,
                on_reply);
}

/* The first fitted slot from this one on, or KISSBOX_SLOTS. */
static uint8_t next_fitted(const struct kissbox_cage *cage, uint8_t slot)
{
    while (slot < KISSBOX_SLOTS && cage->slots[slot].card == NULL) {
        slot++;
    }
    return slot;
}

/* Any card's answer shows that the cage is there, so only the last one's silence is a failure. */
void kissbox_greet(bop_job *job)
{
    struct kissbox_cage *cage = job->device->state;
    struct kissbox_work *work = job->memory;
    const uint8_t slot = next_fitted(cage, work->next_slot);

    for (uint32_t i = 0; i < KISSBOX_SLOTS; i++) {
        cage->slots[i].retry_ms = 0;
    }
    kissbox_reset_pause(job->device);

    work->next_slot = next_fitted(cage, (uint8_t)(slot + 1));
    read_card(job, slot,
              work->next_slot < KISSBOX_SLOTS ? BOP_REQUEST_MAY_BE_IGNORED : BOP_REQUEST_REPEATABLE,
              bop_confirm_on_reply);
}

void kissbox_probe(bop_job *job)
{
    const struct kissbox_cage *cage = job->device->state;

    read_card(job, cage->responsive, BOP_REQUEST_REPEATABLE, bop_confirm_on_reply);
}

static void count_miss(bop_device *device, uint8_t number)
{
    struct kissbox_cage *cage = device->state;
    struct kissbox_slot *slot = &cage->slots[number];

    if (!slot->lapsed && ++slot->missed_polls < MISSES_TO_LAPSE) {
        return;
    }

    if (!slot->lapsed) {
        bop_log(device, BOP_LOG_WARNING,
                "slot %d (%s) does not answer; check the card and \"slots\"", number + 1,
                slot->card->name);
    }

    slot->lapsed = true;
    slot->retry_ms = bop_now_ms(device) + LAPSED_RETRY_MS;
    bop_publish(device, slot->card->group, slot->first, NULL, slot->card->channels, BOP_LAPSED);
}

/* Outputs are read too: a card's own time-out can switch them off. */
void kissbox_poll(bop_job *job)
{
    struct kissbox_cage *cage = job->device->state;
    struct kissbox_work *work = job->memory;
    const uint64_t now_ms = bop_now_ms(job->device);

    if (job->unanswered) {
        count_miss(job->device, work->slot);
    }

    while (work->next_slot < KISSBOX_SLOTS) {
        struct kissbox_slot *slot = &cage->slots[work->next_slot];

        work->slot = work->next_slot++;
        if (slot->card != NULL && (!slot->lapsed || slot->retry_ms <= now_ms)) {
            slot->retry_ms = now_ms + LAPSED_RETRY_MS;
            read_card(job, work->slot, BOP_REQUEST_MAY_BE_IGNORED, NULL);
            return;
        }
    }
    bop_finish(job, BOP_CONFIRMED);
}
