/* A device that streams DMX universes over UDP, whatever the protocol.
 *
 * Its state starts with a `struct universes`. <universes/output.h> decides when a universe is sent,
 * <universes/input.h> merges what is heard, and the plugin turns both into bytes and back.
 */
#ifndef UNIVERSES_UNIVERSES_H
#define UNIVERSES_UNIVERSES_H

#include <boardop/bytes.h>
#include <boardop/calls.h>
#include <boardop/udp.h>

enum {
    UNIVERSE_CHANNELS = 512,
    UNIVERSE_MAX_PACKET = 638,
    UNIVERSE_ECHOES = 8,
    UNIVERSES_MAX = BOP_MAX_POINTS / UNIVERSE_CHANNELS,
};

enum universes_group {
    UNIVERSES_GROUP_DMX,
    UNIVERSES_GROUP_DMXIN,
    UNIVERSES_GROUP_OUTRANKED,
};

enum universes_timer {
    UNIVERSES_TIMER_OUTPUT,
    UNIVERSES_TIMER_INPUT,
    UNIVERSES_TIMER_FREE, /* the first that a plugin may use */
};

/* A plugin's settings start with these. */
enum universes_setting {
    UNIVERSES_SETTING_UNIVERSES,
    UNIVERSES_SETTING_PRIORITY,
    UNIVERSES_SETTING_LISTEN,
    UNIVERSES_SETTING_LISTEN_PORT,
    UNIVERSES_SETTING_FREE,
};

struct universe_output {
    bool is_live; /* a level has been set, so it is being sent */
    bool has_new_levels;
    uint8_t repeats_left;
    uint8_t sequence; /* the protocol's */
    uint64_t sent_ms;
    uint64_t paced_until_ticks; /* when all that was sent would have left at the steady rate */
    uint8_t levels[UNIVERSE_CHANNELS];

    uint64_t echoes[UNIVERSE_ECHOES]; /* digests of the latest packets */
    uint8_t next_echo;
};

struct universe {
    uint16_t number;
    uint32_t first_point;
    struct universe_output output;
    struct universe_input *input; /* NULL unless the device listens */
};

struct universes_protocol {
    /* Writes the universe's next packet, and aims the link at whoever should get it. */
    void (*encode)(bop_device *device, struct universe *universe, bop_writer *packet);

    /* Tells receivers that a live universe will no longer be sent. May be NULL. */
    void (*terminate)(bop_device *device, struct universe *universe);

    uint32_t max_sources; /* of one input universe */
    uint32_t loss_ms;     /* of silence, after which a source is lost */
    bool has_priorities;
};

struct universes {
    const struct universes_protocol *protocol;
    const bop_udp *udp;
    struct universe *items; /* in rising order of number */
    uint32_t count;
    bool listens;
    bool shows_outranked; /* see input_show_outranked */
};

/* For `create`: declares the points, and binds the port when listening. False after rejecting. */
bool universes_create(bop_device *device, const struct universes_protocol *protocol);

/* The plugin's `destroy` and `drop`, and its `timer` for the ids below UNIVERSES_TIMER_FREE. */
void universes_destroy(bop_device *device);
void universes_drop(bop_device *device);
void universes_timer(bop_device *device, uint32_t id);

/* NULL when the device has no such universe. */
struct universe *universes_find(const struct universes *universes, uint32_t number);

/* 64-bit FNV-1a. Start with UNIVERSES_DIGEST_START, or go on from an earlier digest. */
#define UNIVERSES_DIGEST_START UINT64_C(0xCBF29CE484222325)
uint64_t universes_digest(uint64_t digest, bop_bytes bytes);

/* Both protocols keep text in fields of a fixed size, padded with at least one zero. Reading gives
 * `size` bytes at most, the NUL included, with control characters as spaces. */
void universes_write_text(bop_writer *writer, const char *text, uint32_t size);
void universes_read_text(bop_reader *reader, char *text, uint32_t size);

void universes_write_zeros(bop_writer *writer, uint32_t count);

#endif
