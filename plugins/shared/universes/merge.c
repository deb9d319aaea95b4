#include "universes/merge.h"

enum {
    NO_PRIORITY = -1,
    NO_LEVEL = -1,
};

static bool counts(const struct input_source *source)
{
    return source->state != INPUT_SAMPLED && source->levels.count > 0;
}

bool merge_has_levels(const struct universe_input *input)
{
    for (uint32_t i = 0; i < input->source_count; i++) {
        if (counts(&input->sources[i])) {
            return true;
        }
    }
    return false;
}

static int priority_in(const struct input_source *source, uint32_t channel)
{
    const struct input_slots *priorities = &source->priorities;

    if (priorities->count == 0) {
        return source->priority;
    }
    return channel < priorities->count && priorities->values[channel] > 0
               ? priorities->values[channel]
               : NO_PRIORITY;
}

const struct input_source *merge_find_above(const struct universe_input *input, int priority)
{
    for (uint32_t i = 0; i < input->source_count; i++) {
        const struct input_source *source = &input->sources[i];
        const uint32_t channels = source->priorities.count > 0 ? source->priorities.count : 1;

        for (uint32_t channel = 0; counts(source) && channel < channels; channel++) {
            if (priority_in(source, channel) > priority) {
                return source;
            }
        }
    }
    return NULL;
}

/* A source outranks others in the channels beyond its short packet too. */
static double merged_level(const struct universe_input *input, uint32_t channel)
{
    int top_priority = 0;
    int top_level = NO_LEVEL;

    for (uint32_t i = 0; i < input->source_count; i++) {
        const struct input_source *source = &input->sources[i];
        const int priority = counts(source) ? priority_in(source, channel) : NO_PRIORITY;
        const int level =
            channel < source->levels.count ? source->levels.values[channel] : NO_LEVEL;

        if (priority > top_priority || (priority == top_priority && level > top_level)) {
            top_priority = priority;
            top_level = level;
        }
    }
    return top_level;
}

void merge_publish(bop_device *device, const struct universe *universe, enum bop_evidence evidence)
{
    double levels[UNIVERSE_CHANNELS];

    if (!merge_has_levels(universe->input)) {
        bop_publish(device, UNIVERSES_GROUP_DMXIN, universe->first_point, NULL, UNIVERSE_CHANNELS,
                    BOP_LAPSED);
        return;
    }

    for (uint32_t channel = 0; channel < UNIVERSE_CHANNELS; channel++) {
        levels[channel] = merged_level(universe->input, channel);
    }

    for (uint32_t first = 0, end = 0; first < UNIVERSE_CHANNELS; first = end) {
        const bool is_known = levels[first] != NO_LEVEL;

        while (end < UNIVERSE_CHANNELS && (levels[end] != NO_LEVEL) == is_known) {
            end++;
        }
        bop_publish(device, UNIVERSES_GROUP_DMXIN, universe->first_point + first,
                    is_known ? &levels[first] : NULL, end - first,
                    is_known ? evidence : BOP_UNKNOWN);
    }
}
