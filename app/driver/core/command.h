/* A write or action that the engine waits for. It ends exactly once, when all its parts have.
 * An action is one part. A write has one for each point, and they may travel in several jobs. */
#ifndef DRIVER_CORE_COMMAND_H
#define DRIVER_CORE_COMMAND_H

#include "driver/message.h"

struct hosted_device;

struct command {
    struct hosted_device *device;
    uint32_t number;
    uint32_t open_parts;
    uint32_t superseded_parts;
    uint32_t parts;
    enum message_outcome outcome; /* the worst so far */
    char *text;
    bool has_acted; /* some part was confirmed or sent */
};

/* NULL for MESSAGE_NO_COMMAND. The calls below accept that, and free the command as it ends. */
struct command *command_new(struct hosted_device *device, uint32_t number, uint32_t parts);

/* The command ends with the worst outcome of its parts. */
void command_end_part(struct command *command, struct message_done done);

/* A newer value has taken the place of one part. */
void command_supersede(struct command *command);

/* Ends a command that has no parts. */
void command_end_at_once(struct hosted_device *device, uint32_t number, struct message_done done);

#endif
