/* What has lately passed between a plugin and one device, kept so that a capture can be made of it.
 *
 * Records lie in three lanes, so that polls and fades cannot push out the greeting, nor polls a
 * command. Each lane has a budget, and forgets its oldest records. Keeping a frame costs one copy.
 */
#ifndef DRIVER_RECORDING_RECORDING_H
#define DRIVER_RECORDING_RECORDING_H

#include "capture/capture.h"
#include "driver/core/observer.h"

enum lane {
    LANE_GREETING, /* the latest attempt to bring the device online */
    LANE_ROUTINE,  /* polls, probes and keep-alives */
    LANE_OTHER,
    LANE_COUNT,
};

/* In a lane, each is followed by its bytes and then its text. */
struct record {
    uint64_t number; /* counts through all lanes, so a missing number is a gap */
    uint64_t time_ms;
    uint32_t byte_count;
    uint32_t sender; /* a hash of a datagram's address; 0 for none */
    uint16_t text_length;
    uint8_t kind;    /* enum capture_kind */
    uint8_t role;    /* enum capture_role */
    uint8_t effects; /* records that this incoming frame caused, which were made before its own */
};

/* A zeroed recording is empty. */
struct recording {
    struct buffer lanes[LANE_COUNT];
    uint64_t record_count;
    uint64_t generous_until_ms; /* the budget is large until then */

    /* The rest is private. */
    uint64_t count_at_receive;
    uint64_t next_fade_ms;
    bool is_greeting;
    enum lane frame_lane;
    enum device_state state;
    char *detail;
};

void recording_free(struct recording *recording);

/* For the host's `observe`. The `device_count` devices of a driver share one budget. */
void recording_observe(struct recording *recording, const struct hosted_device *device,
                       const struct observation *observation, size_t device_count);

/* Notes that `boardop verify` begins, and keeps far more for the next few minutes. */
void recording_begin_verify(struct recording *recording, const struct hosted_device *device);

/* The role of a job's requests, and of an OBSERVED_FRAME. */
enum capture_role recording_role_of_job(const struct job *job);
enum capture_role recording_role_of(const struct hosted_device *device,
                                    const struct observation *frame);

#endif
