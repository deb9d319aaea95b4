/* MESSAGE_READ_BACK: commands that wait for a poll to read their points. */
#ifndef DRIVER_CORE_READ_BACK_H
#define DRIVER_CORE_READ_BACK_H

#include "driver/core/job.h"

struct read_back {
    uint32_t command;
    uint32_t group;
    uint32_t layout;
    struct batch points;
    bool *was_read; /* for each point; NULL until a poll has begun for it */
};

struct read_backs {
    struct read_back *items;
    size_t count;
};

/* The message's points have been checked, and the device is online. */
void read_back_start(struct hosted_device *device, const struct message *message);

/* The job is about to have a turn. A poll's first serves all that wait; a command that may change
 * their points makes them wait for the next poll. */
void read_back_before_turn(struct job *job);

/* The device has reported these points, other than in answer to a command. */
void read_back_note_reading(struct hosted_device *device, uint32_t group, uint32_t first,
                            uint32_t count);

void read_back_poll_ended(struct hosted_device *device, struct message_done poll);

/* Refuses all that wait, because the device has gone for the reason given. */
void read_back_abort(struct hosted_device *device, const char *reason);

#endif
