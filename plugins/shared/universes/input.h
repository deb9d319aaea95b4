/* What is heard of a universe: its sources, their order and loss, and the merge of their levels.
 *
 * In each channel the sources with the highest priority count, and among them the highest level.
 * Sources come and go together when a cable does, but their packets do not. So a new source is
 * sampled before it counts, and a lost one counts until the others have shown that they are there.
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

enum input_content {
    INPUT_LEVELS,
    INPUT_PRIORITIES,
    INPUT_END, /* of the source's stream; the slots mean nothing */
};

/* One packet's worth, decoded. */
struct input_frame {
    uint8_t identity[INPUT_IDENTITY_SIZE]; /* tells sources apart; padded with zeros */
    char name[INPUT_NAME_SIZE];            /* may be empty */
    uint8_t priority;
    bool has_sequence;
    uint8_t sequence;
    enum input_content content;
    bop_bytes slots; /* of the first channels; UNIVERSE_CHANNELS at most */
};

/* The latest packet of one kind from a source. */
struct input_slots {
    uint32_t count; /* 0 when there is none */
    uint8_t sequence;
    uint64_t heard_ms;
    uint8_t values[UNIVERSE_CHANNELS];
};

enum input_state {
    INPUT_SAMPLED, /* it does not count yet */
    INPUT_LIVE,
    INPUT_LOST, /* it still counts */
};

struct input_source {
    uint8_t identity[INPUT_IDENTITY_SIZE];
    char name[INPUT_NAME_SIZE];
    char address[INPUT_ADDRESS_SIZE];
    uint8_t priority;
    enum input_state state;
    uint64_t state_ends_ms; /* while it is sampled; or at the latest, while it is lost */
    uint64_t steady_ms;     /* since when it has been heard with no gap */
    struct input_slots levels;
    struct input_slots priorities; /* in place of `priority`; 0 leaves a channel to others */
};

struct universe_input {
    uint32_t source_count;
    bool has_warned; /* of too many sources */
    bool is_outranked;
    struct input_source sources[INPUT_MAX_SOURCES];
};

/* In `receive`: what a packet with levels for this universe is to the device. For
 * BOP_FRAME_REPORT, the caller gives its contents to `universe` with input_take. */
enum bop_frame_kind input_sort(bop_device *device, uint32_t number, bop_bytes packet,
                               struct universe **universe);

/* In `receive`, for a universe that has an input. Publishes, and explains the frame. */
void input_take(bop_device *device, struct universe *universe, const struct input_frame *frame);

/* The setting `listen_on`, and for `create` the call that applies it to a device which listens. */
#define INPUT_LISTEN_ON                                                                            \
    .name = "listen_on", .help = "The interface to listen on: link, any, or its name or address.", \
    .type = BOP_TYPE_TEXT, .minimum = 1, .maximum = INPUT_ADDRESS_SIZE - 1, .preset = "link"

void input_listen_on(bop_device *device, const char *setting);

/* For `create`: declares a contact for each universe, which is on while a source with a higher
 * priority than the device's own is heard there. */
void input_show_outranked(bop_device *device);

/* Publishes those contacts, if there are any. Call it when the link is up. */
void input_publish_outranked(bop_device *device);

/* The timer UNIVERSES_TIMER_INPUT has run out. */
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
