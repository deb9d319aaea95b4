/* What is heard of a universe: its sources, their order and loss, and the merge of their levels.
 *
 * The sources with the highest priority count, and among them the highest level of each channel.
 */
#ifndef UNIVERSES_INPUT_H
#define UNIVERSES_INPUT_H

#include "universes/universes.h"

enum {
    INPUT_MAX_SOURCES = 6,
    INPUT_IDENTITY_SIZE = 48,
    INPUT_NAME_SIZE = 64,
    INPUT_ADDRESS_SIZE = 46,
};

/* One packet's worth, decoded. */
struct input_frame {
    uint8_t identity[INPUT_IDENTITY_SIZE]; /* tells sources apart; padded with zeros */
    char name[INPUT_NAME_SIZE];            /* may be empty */
    uint8_t priority;
    bool has_sequence;
    uint8_t sequence;
    bool is_last;     /* the source has ended its stream, and the levels mean nothing */
    bop_bytes levels; /* of the first channels; UNIVERSE_CHANNELS at most */
};

struct input_source {
    uint8_t identity[INPUT_IDENTITY_SIZE];
    char name[INPUT_NAME_SIZE];
    char address[INPUT_ADDRESS_SIZE];
    uint8_t priority;
    uint8_t sequence;
    uint64_t heard_ms;
    uint32_t level_count;
    uint8_t levels[UNIVERSE_CHANNELS];
};

struct universe_input {
    uint32_t source_count;
    bool has_warned; /* of too many sources */
    struct input_source sources[INPUT_MAX_SOURCES];
};

/* In `receive`: what a packet with levels for this universe is to the device. For
 * BOP_FRAME_REPORT, the caller gives its levels to `universe` with input_take. */
enum bop_frame_kind input_sort(bop_device *device, uint32_t number, bop_bytes packet,
                               struct universe **universe);

/* In `receive`, for a universe that has an input. Publishes, and explains the frame. */
void input_take(bop_device *device, struct universe *universe, const struct input_frame *frame);

void input_wake(bop_device *device);

/* The step of the action `sources`, and its results. Without priorities, declare only the first
 * INPUT_PLAIN_RESULTS. */
enum {
    INPUT_PLAIN_RESULTS = 3,
    INPUT_RESULTS = 5,
};

void input_list_sources(bop_job *job);
extern const bop_field input_results[INPUT_RESULTS];

#endif
