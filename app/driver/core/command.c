#include "driver/core/command.h"

#include "base/memory.h"
#include "base/text.h"
#include "driver/core/hosted_device.h"

void command_end_at_once(struct hosted_device *device, uint32_t number, struct message_done done)
{
    if (number != MESSAGE_NO_COMMAND) {
        hosted_device_tell(
            device, &(struct message){.type = MESSAGE_DONE, .command = number, .done = done});
    }
}

struct command *command_new(struct hosted_device *device, uint32_t number, uint32_t parts)
{
    const struct command command = {
        .device = device, .number = number, .open_parts = parts, .parts = parts};

    return number != MESSAGE_NO_COMMAND ? memory_copy(&command, sizeof command) : NULL;
}

static void close_part(struct command *command)
{
    struct message_done done = {command->outcome, command->text};
    struct error text;

    if (--command->open_parts > 0) {
        return;
    }

    if (command->superseded_parts == command->parts) {
        done = (struct message_done){MESSAGE_SUPERSEDED, "a newer value took its place"};
    } else if (command->has_acted && done.outcome == MESSAGE_REFUSED) {
        error_write(&text, ERROR_FAILED, "only part of it was carried out: %s", done.text);
        done = (struct message_done){MESSAGE_TIMED_OUT, text.message};
    } else if (command->superseded_parts > 0 && done.text == NULL) {
        done.text = "newer values took the place of some of its own";
    }

    command_end_at_once(command->device, command->number, done);
    free(command->text);
    free(command);
}

void command_end_part(struct command *command, struct message_done done)
{
    if (command == NULL) {
        return;
    }

    command->has_acted |= done.outcome == MESSAGE_CONFIRMED || done.outcome == MESSAGE_SENT;

    /* Of the outcomes that a part can have, a higher number is a worse one. */
    if (done.outcome > command->outcome ||
        (done.outcome == command->outcome && command->text == NULL && done.text != NULL)) {
        command->outcome = done.outcome;
        text_replace(&command->text, done.text);
    }
    close_part(command);
}

void command_supersede(struct command *command)
{
    if (command != NULL) {
        command->superseded_parts++;
        close_part(command);
    }
}
