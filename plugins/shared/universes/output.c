#include "universes/output.h"

#define NEVER UINT64_MAX

enum {
    /* DMX512 carries 44 frames a second. In these ticks a frame is a whole number, so the limit
     * does not drift against a fade at that same rate. */
    TICKS_PER_MS = 44,
    FRAME_TICKS = 1000,

    /* How far a universe may run ahead of the steady rate. This lets each frame of a fade leave at
     * once, even just after a repeat, a key press or a frame that was late. */
    BURST_TICKS = 3 * FRAME_TICKS,

    /* Repeats make up for a lost packet. They wait over two frames, so a fade has none. */
    REPEATS = 3,
    REPEAT_MS = 50,

    /* Both standards ask for 800 to 1000 ms, and a timer can only be late. */
    KEEP_ALIVE_MS = 850,
};

static uint64_t later(uint64_t left, uint64_t right)
{
    return left > right ? left : right;
}

static uint64_t due_ms(const struct universe_output *output)
{
    if (!output->is_live) {
        return NEVER;
    }
    if (output->has_new_levels) {
        return (later(output->paced_until_ticks, BURST_TICKS) - BURST_TICKS + TICKS_PER_MS - 1) /
               TICKS_PER_MS;
    }

    /* Repeats and keep-alives keep to the steady rate, and leave the burst to new levels. */
    return later(output->sent_ms + (output->repeats_left > 0 ? REPEAT_MS : KEEP_ALIVE_MS),
                 output->paced_until_ticks / TICKS_PER_MS);
}

static void note_sending(struct universe_output *output, uint64_t now_ms)
{
    if (output->has_new_levels) {
        output->repeats_left = REPEATS;
    } else if (output->repeats_left > 0) {
        output->repeats_left--;
    }

    output->has_new_levels = false;
    output->sent_ms = now_ms;
    output->paced_until_ticks =
        later(output->paced_until_ticks, now_ms * TICKS_PER_MS) + FRAME_TICKS;
}

static bop_bytes next_packet(bop_device *device, struct universe *universe, uint8_t *storage)
{
    const struct universes *universes = device->state;
    struct universe_output *output = &universe->output;
    bop_writer packet = bop_writer_of(storage, UNIVERSE_MAX_PACKET);

    universes->protocol->encode(device, universe, &packet);
    note_sending(output, bop_now_ms(device));

    if (universes->listens) {
        output->echoes[output->next_echo++ % UNIVERSE_ECHOES] =
            universes_digest(UNIVERSES_DIGEST_START, bop_written(&packet));
    }
    return bop_written(&packet);
}

static void schedule(bop_device *device)
{
    const struct universes *universes = device->state;
    const uint64_t now_ms = bop_now_ms(device);
    uint64_t first_ms = NEVER;

    for (uint32_t i = 0; i < universes->count; i++) {
        const uint64_t own_ms = due_ms(&universes->items[i].output);

        first_ms = own_ms < first_ms ? own_ms : first_ms;
    }

    bop_set_timer(device, UNIVERSES_TIMER_OUTPUT,
                  first_ms == NEVER ? 0 : (uint32_t)(later(first_ms, now_ms + 1) - now_ms));
}

/* One universe a turn, so that the host can hold the rest back while the network is full. */
static void send_due(bop_job *job)
{
    const struct universes *universes = job->device->state;
    struct output_round *round = job->memory;
    const uint64_t now_ms = bop_now_ms(job->device);
    uint8_t storage[UNIVERSE_MAX_PACKET];

    while (round->next < universes->count) {
        struct universe *universe = &universes->items[round->next++];

        if (due_ms(&universe->output) <= now_ms) {
            const char *what = universe->output.has_new_levels ? "new levels" : "the same levels";
            const bop_request request = {.flags = BOP_REQUEST_NO_REPLY,
                                         .bytes = next_packet(job->device, universe, storage)};

            bop_ask(job, request, "universe %u: %s", universe->number, what);
            return;
        }
    }

    schedule(job->device);
    bop_finish(job, BOP_SENT);
}

/* A packet also carries the channels that nobody has set, so those are now known to be zero. */
static void publish_whole(bop_device *device, const struct universe *universe)
{
    double values[UNIVERSE_CHANNELS];

    for (uint32_t channel = 0; channel < UNIVERSE_CHANNELS; channel++) {
        values[channel] = universe->output.levels[channel];
    }
    bop_publish(device, UNIVERSES_GROUP_DMX, universe->first_point, values, UNIVERSE_CHANNELS,
                BOP_ASSUMED);
}

static void store(bop_device *device, uint32_t group, uint32_t first, const uint8_t *levels,
                  uint32_t count)
{
    const struct universes *universes = device->state;

    (void)group;
    while (count > 0) {
        struct universe_output *output = &universes->items[first / UNIVERSE_CHANNELS].output;
        const uint32_t channel = first % UNIVERSE_CHANNELS;
        const uint32_t room = UNIVERSE_CHANNELS - channel;
        const uint32_t part = count < room ? count : room;

        memcpy(output->levels + channel, levels, part);
        output->has_new_levels = true;

        first += part;
        levels += part;
        count -= part;
    }
}

const bop_levels OUTPUT_LEVELS = {.size = sizeof OUTPUT_LEVELS, .store = store};

static void store_changes(const bop_job *job)
{
    for (uint32_t i = 0; i < job->change_count; i++) {
        const uint8_t level = (uint8_t)job->changes[i].value;

        store(job->device, job->group, job->changes[i].index, &level, 1);
    }
}

static void start_new_universes(bop_device *device)
{
    const struct universes *universes = device->state;

    for (uint32_t i = 0; i < universes->count; i++) {
        struct universe *universe = &universes->items[i];

        if (universe->output.has_new_levels && !universe->output.is_live) {
            universe->output.is_live = true;
            publish_whole(device, universe);
        }
    }
}

/* A universe that is over its rate is sent later by the timer, so that it delays no other. */
void output_write(bop_job *job)
{
    if (job->turn == 0) {
        store_changes(job);
        start_new_universes(job->device);
    }
    send_due(job);
}

void output_wake(bop_device *device)
{
    bop_start_task(device, send_due, 0, BOP_TASK_URGENT);
}

void output_end(bop_device *device, struct universe *universe)
{
    const struct universes *universes = device->state;
    struct universe_output *output = &universe->output;
    uint8_t storage[UNIVERSE_MAX_PACKET];

    if (output->has_new_levels) {
        bop_send(device, next_packet(device, universe, storage), "the last levels");
    }
    if (output->is_live && universes->protocol->terminate != NULL) {
        universes->protocol->terminate(device, universe);
    }

    output->is_live = false;
    memset(output->levels, 0, sizeof output->levels);
}

static void release(bop_device *device, struct universe *universe)
{
    output_end(device, universe);
    bop_publish(device, UNIVERSES_GROUP_DMX, universe->first_point, NULL, UNIVERSE_CHANNELS,
                BOP_UNKNOWN);
}

void output_release(bop_job *job)
{
    const struct universes *universes = job->device->state;
    const bop_value *named = &job->arguments[0];

    for (uint32_t i = 0; i < named->length; i++) {
        if (universes_find(universes, named->numbers[i]) == NULL) {
            bop_refuse(job, "universe %u is not among this device's `universes`",
                       named->numbers[i]);
            return;
        }
    }

    for (uint32_t i = 0; i < named->length; i++) {
        release(job->device, universes_find(universes, named->numbers[i]));
    }
    bop_finish(job, BOP_SENT);
}

bool output_is_echo(const struct universe *universe, bop_bytes packet)
{
    if (universe->output.paced_until_ticks == 0) {
        return false;
    }

    const uint64_t digest = universes_digest(UNIVERSES_DIGEST_START, packet);

    for (uint32_t i = 0; i < UNIVERSE_ECHOES; i++) {
        if (universe->output.echoes[i] == digest) {
            return true;
        }
    }
    return false;
}
