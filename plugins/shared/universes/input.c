#include "universes/input.h"

#include "universes/output.h"

enum {
    /* A packet that is further behind than this comes from a source that has started afresh. */
    LATE_PACKETS = 20
};

const bop_field input_results[INPUT_RESULTS] = {
    {.name = "universe", .help = "The universe that it sends.", .type = BOP_TYPE_INTEGER},
    {.name = "address", .help = "Where its packets come from.", .type = BOP_TYPE_TEXT},
    {.name = "channels", .help = "How many levels a packet holds.", .type = BOP_TYPE_INTEGER},
    {.name = "priority", .help = "The highest in a universe wins.", .type = BOP_TYPE_INTEGER},
    {.name = "name", .help = "What it calls itself.", .type = BOP_TYPE_TEXT},
};

static const char *title_of(const struct input_source *source)
{
    return source->name[0] != '\0' ? source->name : source->address;
}

static uint8_t top_priority(const struct universe_input *input)
{
    uint8_t top = 0;

    for (uint32_t i = 0; i < input->source_count; i++) {
        top = input->sources[i].priority > top ? input->sources[i].priority : top;
    }
    return top;
}

/* Returns how many channels have a level. */
static uint32_t merge(const struct universe_input *input, double *values)
{
    const uint8_t top = top_priority(input);
    uint32_t count = 0;

    for (uint32_t i = 0; i < input->source_count; i++) {
        const struct input_source *source = &input->sources[i];

        if (source->priority < top) {
            continue;
        }
        for (uint32_t channel = 0; channel < source->level_count; channel++) {
            if (source->levels[channel] > values[channel]) {
                values[channel] = source->levels[channel];
            }
        }
        count = source->level_count > count ? source->level_count : count;
    }
    return count;
}

static void publish(bop_device *device, const struct universe *universe, enum bop_evidence evidence)
{
    double values[UNIVERSE_CHANNELS] = {0};
    const uint32_t count = merge(universe->input, values);

    bop_publish(device, UNIVERSES_GROUP_DMXIN, universe->first_point, values, count, evidence);
    bop_publish(device, UNIVERSES_GROUP_DMXIN, universe->first_point + count, NULL,
                UNIVERSE_CHANNELS - count,
                universe->input->source_count > 0 ? BOP_UNKNOWN : BOP_LAPSED);
}

static struct input_source *find_source(struct universe_input *input, const uint8_t *identity)
{
    for (uint32_t i = 0; i < input->source_count; i++) {
        if (memcmp(input->sources[i].identity, identity, INPUT_IDENTITY_SIZE) == 0) {
            return &input->sources[i];
        }
    }
    return NULL;
}

static void remove_source(struct universe_input *input, struct input_source *source)
{
    *source = input->sources[--input->source_count];
    input->has_warned = false;
}

/* The place of a source that the newcomer outranks, or NULL. */
static struct input_source *find_weaker(struct universe_input *input, uint8_t priority)
{
    struct input_source *weakest = NULL;

    for (uint32_t i = 0; i < input->source_count; i++) {
        if (input->sources[i].priority < priority) {
            weakest = &input->sources[i];
            priority = weakest->priority;
        }
    }
    return weakest;
}

static struct input_source *admit(bop_device *device, const struct universe *universe,
                                  const struct input_frame *frame)
{
    const struct universes *universes = device->state;
    struct universe_input *input = universe->input;
    struct input_source *source = input->source_count < universes->protocol->max_sources
                                      ? &input->sources[input->source_count++]
                                      : find_weaker(input, frame->priority);

    if (source != NULL) {
        *source = (struct input_source){0};
        memcpy(source->identity, frame->identity, INPUT_IDENTITY_SIZE);
    } else if (!input->has_warned) {
        input->has_warned = true;
        bop_log(device, BOP_LOG_WARNING, "universe %u has more than %u sources; %s is ignored",
                universe->number, input->source_count, universes->udp->sender(device));
    }
    return source;
}

static bool is_late(const struct input_source *source, const struct input_frame *frame)
{
    return frame->has_sequence && (uint8_t)(source->sequence - frame->sequence) < LATE_PACKETS;
}

/* True when the merge may have changed. */
static bool update(bop_device *device, struct input_source *source, const struct input_frame *frame)
{
    const struct universes *universes = device->state;
    const bool differs = source->priority != frame->priority ||
                         source->level_count != frame->levels.length ||
                         memcmp(source->levels, frame->levels.data, frame->levels.length) != 0;

    source->priority = frame->priority;
    source->sequence = frame->sequence;
    source->heard_ms = bop_now_ms(device);
    source->level_count = frame->levels.length;
    memcpy(source->levels, frame->levels.data, frame->levels.length);
    memcpy(source->name, frame->name, sizeof source->name);
    (void)snprintf(source->address, sizeof source->address, "%s", universes->udp->sender(device));
    return differs;
}

static void take_levels(bop_device *device, const struct universe *universe,
                        struct input_source *source, const struct input_frame *frame)
{
    struct universes *universes = device->state;
    const bool is_first = universe->input->source_count == 0;

    source = source != NULL ? source : admit(device, universe, frame);
    if (source == NULL) {
        bop_explain(device, "universe %u: one source too many, ignored", universe->number);
        return;
    }

    /* What a universe holds when it is first heard is state, and no event. */
    if (update(device, source, frame)) {
        publish(device, universe, is_first ? BOP_RESTATED : BOP_REPORTED);
    }
    bop_explain(device, "universe %u: %u levels from %s", universe->number, source->level_count,
                title_of(source));

    if (!universes->is_watching_sources) {
        universes->is_watching_sources = true;
        bop_set_timer(device, UNIVERSES_TIMER_INPUT, universes->protocol->loss_ms);
    }
}

enum bop_frame_kind input_sort(bop_device *device, uint32_t number, bop_bytes packet,
                               struct universe **universe)
{
    *universe = universes_find(device->state, number);

    if (*universe == NULL || (*universe)->input == NULL) {
        bop_explain(device, "universe %u: not listened to", number);
        return BOP_FRAME_FOREIGN;
    }
    return output_is_echo(*universe, packet) ? BOP_FRAME_FILLER : BOP_FRAME_REPORT;
}

void input_take(bop_device *device, struct universe *universe, const struct input_frame *frame)
{
    struct input_source *source = find_source(universe->input, frame->identity);

    if (source != NULL && is_late(source, frame)) {
        bop_explain(device, "universe %u: out of sequence, ignored", universe->number);
        return;
    }
    if (!frame->is_last) {
        take_levels(device, universe, source, frame);
        return;
    }

    bop_explain(device, "universe %u: end of stream", universe->number);
    if (source != NULL) {
        bop_log(device, BOP_LOG_INFO, "universe %u: %s has ended its stream", universe->number,
                title_of(source));
        remove_source(universe->input, source);
        publish(device, universe, BOP_REPORTED);
    }
}

/* Returns the longest silence among the sources that remain. */
static uint64_t drop_lost_sources(bop_device *device, const struct universe *universe)
{
    const struct universes *universes = device->state;
    struct universe_input *input = universe->input;
    const uint32_t count_before = input->source_count;
    uint64_t longest_ms = 0;

    for (uint32_t i = input->source_count; i-- > 0;) {
        const uint64_t silent_ms = bop_now_ms(device) - input->sources[i].heard_ms;

        if (silent_ms >= universes->protocol->loss_ms) {
            bop_log(device, BOP_LOG_WARNING, "universe %u: %s is no longer heard", universe->number,
                    title_of(&input->sources[i]));
            remove_source(input, &input->sources[i]);
        } else if (silent_ms > longest_ms) {
            longest_ms = silent_ms;
        }
    }

    if (input->source_count < count_before) {
        publish(device, universe, BOP_REPORTED);
    }
    return longest_ms;
}

void input_wake(bop_device *device)
{
    struct universes *universes = device->state;
    uint64_t longest_ms = 0;

    universes->is_watching_sources = false;
    for (uint32_t i = 0; i < universes->count; i++) {
        const uint64_t silent_ms = drop_lost_sources(device, &universes->items[i]);

        longest_ms = silent_ms > longest_ms ? silent_ms : longest_ms;
        universes->is_watching_sources |= universes->items[i].input->source_count > 0;
    }

    if (universes->is_watching_sources) {
        bop_set_timer(device, UNIVERSES_TIMER_INPUT,
                      universes->protocol->loss_ms - (uint32_t)longest_ms);
    }
}

static void list_source(bop_job *job, uint16_t number, const struct input_source *source)
{
    const struct universes *universes = job->device->state;

    bop_result_number(job, "universe", number);
    bop_result_text(job, "address", "%s", source->address);
    bop_result_number(job, "channels", source->level_count);

    if (universes->protocol->has_priorities) {
        bop_result_number(job, "priority", source->priority);
        bop_result_text(job, "name", "%s", source->name);
    }
}

void input_list_sources(bop_job *job)
{
    const struct universes *universes = job->device->state;

    if (!universes->listens) {
        bop_refuse(job, "this device does not listen; give it `listen = yes`");
        return;
    }

    for (uint32_t i = 0; i < universes->count; i++) {
        const struct universe *universe = &universes->items[i];

        for (uint32_t source = 0; source < universe->input->source_count; source++) {
            list_source(job, universe->number, &universe->input->sources[source]);
        }
    }
    bop_finish(job, BOP_CONFIRMED);
}
