#include "universes/input.h"

#include "universes/merge.h"
#include "universes/output.h"

#define NEVER UINT64_MAX

enum {
    /* A packet that is further behind than this comes from a source that has started afresh. */
    LATE_PACKETS = 20,

    /* Every source sends its levels, and any priorities, at least once a second. */
    SAMPLING_MS = 1500,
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

static uint64_t earlier(uint64_t left, uint64_t right)
{
    return left < right ? left : right;
}

static uint32_t loss_ms(const bop_device *device)
{
    const struct universes *universes = device->state;

    return universes->protocol->loss_ms;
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

/* Sources that are sampled together start to count together. One that joins a live universe is
 * sampled only where priorities may follow its levels. */
static uint64_t sampling_end_ms(bop_device *device, const struct universe_input *input)
{
    const struct universes *universes = device->state;
    const bool must_wait = universes->protocol->has_priorities || !merge_has_levels(input);

    for (uint32_t i = 0; i < input->source_count; i++) {
        if (input->sources[i].state == INPUT_SAMPLED) {
            return input->sources[i].state_ends_ms;
        }
    }
    return bop_now_ms(device) + (must_wait ? SAMPLING_MS : 0);
}

static struct input_source *admit(bop_device *device, const struct universe *universe,
                                  const struct input_frame *frame)
{
    const struct universes *universes = device->state;
    struct universe_input *input = universe->input;
    const uint64_t now_ms = bop_now_ms(device);
    const uint64_t sampled_ms = sampling_end_ms(device, input);
    struct input_source *source = input->source_count < universes->protocol->max_sources
                                      ? &input->sources[input->source_count++]
                                      : find_weaker(input, frame->priority);

    if (source != NULL) {
        *source = (struct input_source){.state = INPUT_SAMPLED,
                                        .state_ends_ms = sampled_ms,
                                        .steady_ms = now_ms,
                                        .levels.heard_ms = now_ms};
        memcpy(source->identity, frame->identity, INPUT_IDENTITY_SIZE);
    } else if (!input->has_warned) {
        input->has_warned = true;
        bop_log(device, BOP_LOG_WARNING, "universe %u has more than %u sources; %s is ignored",
                universe->number, input->source_count, universes->udp->sender(device));
    }
    return source;
}

/* Some sources count their levels and their priorities apart. One that is lost may have restarted.
 */
static bool is_late(const struct input_source *source, const struct input_frame *frame)
{
    const struct input_slots *last =
        frame->content == INPUT_PRIORITIES ? &source->priorities : &source->levels;

    return frame->has_sequence && last->count > 0 && source->state != INPUT_LOST &&
           (uint8_t)(last->sequence - frame->sequence) < LATE_PACKETS;
}

/* This and the next two return true when the merge may have changed. */
static bool store_slots(struct input_slots *slots, const struct input_frame *frame, uint64_t now_ms)
{
    const bool differs = slots->count != frame->slots.length ||
                         memcmp(slots->values, frame->slots.data, frame->slots.length) != 0;

    slots->count = frame->slots.length;
    slots->sequence = frame->sequence;
    slots->heard_ms = now_ms;
    memcpy(slots->values, frame->slots.data, frame->slots.length);
    return differs;
}

/* Priorities expire only while levels go on arriving, and not because the network was down. */
static bool store_levels(bop_device *device, struct input_source *source,
                         const struct input_frame *frame)
{
    const uint64_t now_ms = bop_now_ms(device);

    if (now_ms - source->levels.heard_ms > loss_ms(device) / 2) {
        source->steady_ms = now_ms;
    }
    if (source->state == INPUT_LOST) {
        source->state = INPUT_LIVE;
    }

    const uint64_t without_priorities_ms =
        earlier(now_ms - source->priorities.heard_ms, now_ms - source->steady_ms);
    const bool have_expired =
        source->priorities.count > 0 && without_priorities_ms >= loss_ms(device);

    if (have_expired) {
        source->priorities.count = 0;
    }
    return store_slots(&source->levels, frame, now_ms) || have_expired;
}

static bool store(bop_device *device, struct input_source *source, const struct input_frame *frame)
{
    const struct universes *universes = device->state;
    const bool has_new_priority = source->priority != frame->priority;
    const bool has_new_slots = frame->content == INPUT_LEVELS
                                   ? store_levels(device, source, frame)
                                   : store_slots(&source->priorities, frame, bop_now_ms(device));

    source->priority = frame->priority;
    memcpy(source->name, frame->name, sizeof source->name);
    (void)snprintf(source->address, sizeof source->address, "%s", universes->udp->sender(device));
    return has_new_priority || has_new_slots;
}

/* One that never counted is forgotten at once. Within the time for which any other is kept, every
 * source is either heard again or lost too. */
static void lose(bop_device *device, struct universe_input *input, struct input_source *source)
{
    if (source->state == INPUT_SAMPLED) {
        remove_source(input, source);
        return;
    }

    source->state = INPUT_LOST;
    source->state_ends_ms = bop_now_ms(device) + loss_ms(device);
}

/* Whether every source that is not lost has been heard since this one was, and for so long that a
 * cable which has just come back would have brought this one back too. */
static bool is_loss_certain(bop_device *device, const struct universe_input *input,
                            const struct input_source *lost)
{
    const uint64_t now_ms = bop_now_ms(device);
    const uint64_t lost_ms = lost->state_ends_ms - loss_ms(device);

    for (uint32_t i = 0; i < input->source_count && now_ms < lost->state_ends_ms; i++) {
        const struct input_source *other = &input->sources[i];
        const bool is_verified = other->state == INPUT_LIVE && other->levels.heard_ms > lost_ms &&
                                 now_ms - other->steady_ms >= SAMPLING_MS;

        if (other->state != INPUT_LOST && !is_verified) {
            return false;
        }
    }
    return true;
}

static uint64_t due_ms(const bop_device *device, const struct input_source *source)
{
    return source->state == INPUT_LIVE ? source->levels.heard_ms + loss_ms(device)
                                       : source->state_ends_ms;
}

/* Ends samplings and notices silence. True when the merge may have changed. */
static bool advance_states(bop_device *device, const struct universe *universe)
{
    struct universe_input *input = universe->input;
    bool has_changed = false;

    for (uint32_t i = 0; i < input->source_count; i++) {
        struct input_source *source = &input->sources[i];

        if (source->state == INPUT_LOST || due_ms(device, source) > bop_now_ms(device)) {
            continue;
        }
        if (source->state == INPUT_SAMPLED) {
            source->state = INPUT_LIVE;
            has_changed = true;
            continue;
        }

        bop_log(device, BOP_LOG_WARNING, "universe %u: %s is no longer heard", universe->number,
                title_of(source));
        lose(device, input, source);
    }
    return has_changed;
}

/* Lost sources go all at once, or the levels of the last to go would show. True when they have. */
static bool remove_lost_sources(bop_device *device, struct universe_input *input)
{
    const uint32_t count_before = input->source_count;

    for (uint32_t i = 0; i < input->source_count; i++) {
        if (input->sources[i].state == INPUT_LOST &&
            !is_loss_certain(device, input, &input->sources[i])) {
            return false;
        }
    }

    for (uint32_t i = input->source_count; i-- > 0;) {
        if (input->sources[i].state == INPUT_LOST) {
            remove_source(input, &input->sources[i]);
        }
    }
    return input->source_count < count_before;
}

static void publish_outranked(bop_device *device, const struct universe *universe,
                              enum bop_evidence evidence)
{
    const struct universes *universes = device->state;
    const double value = universe->input->is_outranked;

    if (universes->shows_outranked) {
        bop_publish(device, UNIVERSES_GROUP_OUTRANKED, (uint32_t)(universe - universes->items),
                    &value, 1, evidence);
    }
}

static void note_outranking(bop_device *device, const struct universe *universe)
{
    const int priority = (int)device->settings[UNIVERSES_SETTING_PRIORITY].number;
    const struct input_source *source = merge_find_above(universe->input, priority);

    if ((source != NULL) == universe->input->is_outranked) {
        return;
    }

    universe->input->is_outranked = source != NULL;
    if (source != NULL) {
        bop_log(device, BOP_LOG_WARNING, "universe %u: %s outranks our priority of %d",
                universe->number, title_of(source), priority);
    } else {
        bop_log(device, BOP_LOG_INFO, "universe %u: no source outranks ours any more",
                universe->number);
    }
    publish_outranked(device, universe, BOP_REPORTED);
}

/* What a universe holds when it is first heard is state, and no event. */
static void update(bop_device *device, const struct universe *universe, bool has_changed)
{
    const struct universes *universes = device->state;
    const bool had_levels = merge_has_levels(universe->input);

    has_changed |= advance_states(device, universe);
    has_changed |= remove_lost_sources(device, universe->input);
    if (has_changed) {
        merge_publish(device, universe, had_levels ? BOP_REPORTED : BOP_RESTATED);
    }
    if (has_changed && universes->protocol->has_priorities) {
        note_outranking(device, universe);
    }
}

/* The timer may run out early, since packets put losses off without moving it. */
static void schedule(bop_device *device)
{
    const struct universes *universes = device->state;
    const uint64_t now_ms = bop_now_ms(device);
    uint64_t first_ms = NEVER;

    for (uint32_t i = 0; i < universes->count; i++) {
        const struct universe_input *input = universes->items[i].input;

        for (uint32_t source = 0; source < input->source_count; source++) {
            const uint64_t own_ms = due_ms(device, &input->sources[source]);

            /* One that is overdue waits for another that was lost later. */
            if (own_ms > now_ms || input->sources[source].state != INPUT_LOST) {
                first_ms = earlier(first_ms, own_ms);
            }
        }
    }

    if (first_ms != NEVER) {
        bop_set_timer(device, UNIVERSES_TIMER_INPUT,
                      first_ms > now_ms ? (uint32_t)(first_ms - now_ms) : 1);
    }
}

enum bop_frame_kind input_sort(bop_device *device, uint32_t number, bop_bytes packet,
                               struct universe **universe)
{
    const struct universes *universes = device->state;

    /* It may be sending from a port at which it hears every broadcast, its own too. */
    if (!universes->listens) {
        return BOP_FRAME_FILLER;
    }

    *universe = universes_find(universes, number);
    if (*universe == NULL) {
        bop_explain(device, "universe %u: not listened to", number);
        return BOP_FRAME_FOREIGN;
    }
    return output_is_echo(*universe, packet) ? BOP_FRAME_FILLER : BOP_FRAME_REPORT;
}

static void take_end(bop_device *device, const struct universe *universe,
                     struct input_source *source)
{
    bop_explain(device, "universe %u: end of stream", universe->number);
    if (source == NULL || source->state == INPUT_LOST) {
        return;
    }

    bop_log(device, BOP_LOG_INFO, "universe %u: %s has ended its stream", universe->number,
            title_of(source));
    lose(device, universe->input, source);
    update(device, universe, false);
}

void input_take(bop_device *device, struct universe *universe, const struct input_frame *frame)
{
    struct input_source *source = find_source(universe->input, frame->identity);
    const bool is_new = source == NULL;

    if (!is_new && is_late(source, frame)) {
        bop_explain(device, "universe %u: out of sequence, ignored", universe->number);
        return;
    }
    if (frame->content == INPUT_END) {
        take_end(device, universe, source);
        return;
    }

    source = is_new ? admit(device, universe, frame) : source;
    if (source == NULL) {
        bop_explain(device, "universe %u: one source too many, ignored", universe->number);
        return;
    }

    const bool has_changed = store(device, source, frame);

    bop_explain(device, "universe %u: %u %s from %s", universe->number, frame->slots.length,
                frame->content == INPUT_LEVELS ? "levels" : "priorities", title_of(source));
    update(device, universe, has_changed);
    if (is_new) {
        schedule(device);
    }
}

void input_listen_on(bop_device *device, const char *setting)
{
    const struct universes *universes = device->state;

    if (universes->listens && strcmp(setting, "any") != 0) {
        universes->udp->listen_on(device, strcmp(setting, "link") == 0 ? "" : setting);
    }
}

void input_show_outranked(bop_device *device)
{
    struct universes *universes = device->state;
    bop_row rows[UNIVERSES_MAX];

    if (!universes->listens || universes->count == UNIVERSES_MAX / 2) {
        bop_reject(device, "show_outranked", "it needs `listen = yes`, and %d universes at most",
                   UNIVERSES_MAX / 2 - 1);
        return;
    }

    for (uint32_t i = 0; i < universes->count; i++) {
        rows[i] = (bop_row){universes->items[i].number, 1};
    }
    universes->shows_outranked = true;
    bop_declare(device, (bop_group){.id = UNIVERSES_GROUP_OUTRANKED,
                                    .kind = BOP_KIND_CONTACT,
                                    .name = "outranked",
                                    .row_count = universes->count,
                                    .rows = rows});
}

void input_publish_outranked(bop_device *device)
{
    const struct universes *universes = device->state;

    for (uint32_t i = 0; universes->shows_outranked && i < universes->count; i++) {
        publish_outranked(device, &universes->items[i], BOP_RESTATED);
    }
}

void input_wake(bop_device *device)
{
    const struct universes *universes = device->state;

    for (uint32_t i = 0; i < universes->count; i++) {
        update(device, &universes->items[i], false);
    }
    schedule(device);
}

static void list_source(bop_job *job, uint16_t number, const struct input_source *source)
{
    const struct universes *universes = job->device->state;

    bop_result_number(job, "universe", number);
    bop_result_text(job, "address", "%s", source->address);
    bop_result_number(job, "channels", source->levels.count);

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
            if (universe->input->sources[source].state != INPUT_LOST) {
                list_source(job, universe->number, &universe->input->sources[source]);
            }
        }
    }
    bop_finish(job, BOP_CONFIRMED);
}
