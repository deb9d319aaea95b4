/* The handler of each verb in language/verbs.inc: verb_set, verb_scene_save and so on.
 *
 * A handler is given a command that has been parsed against the site, and whose right has been
 * checked. It holds the request for any work that outlasts the call. */
#ifndef ENGINE_COMMANDS_HANDLERS_H
#define ENGINE_COMMANDS_HANDLERS_H

#include "engine/core/request.h"
#include "language/command.h"

#define VERB(id, handler, ...) verb_handler verb_##handler;
#include "language/verbs.inc"
#undef VERB

/* The seconds of an option such as --fade, or `otherwise`. */
static inline double handler_seconds(const struct command *command, enum option option,
                                     double otherwise)
{
    return command_has(command, option) ? command->seconds[option] : otherwise;
}

#endif
