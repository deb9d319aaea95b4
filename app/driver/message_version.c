#include "driver/message.h"

#include "base/number.h"

#include <stdlib.h>

enum {
    /* Raise it only if a release can no longer serve the engines before it. */
    OLDEST_SERVED_VERSION = 1
};

bool message_check_engine_version(struct error *error)
{
    const char *setting = getenv(DRIVER_MESSAGE_VERSION_VARIABLE);
    int64_t engine = 0;
    int64_t own = 0;

    if (number_parse_integer(setting != NULL ? setting : "1", &engine) &&
        number_parse_integer(DRIVER_MESSAGE_VERSION, &own) && engine >= OLDEST_SERVED_VERSION &&
        engine <= own) {
        return true;
    }
    return error_set(error, ERROR_FAILED,
                     "another version of boardop was installed after the engine started, and the "
                     "two cannot work together; restart the engine");
}

struct message message_for_version_1(const struct message *message)
{
    struct message old = *message;

    if (message->type == MESSAGE_GROUP && message->group.shape.kind == BOP_KIND_TEXT) {
        old.group.shape.kind = BOP_KIND_SENSOR;
    }
    if (message->type == MESSAGE_TEXT) {
        old.type = MESSAGE_NOTE;
        old.remark =
            (struct message_remark){message->text.group, message->text.index, message->text.text};
    }
    return old;
}
