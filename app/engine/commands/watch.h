/* `watch`: a row for each change and event, until it is cancelled.
 *
 * It starts with the present state of the points that it names. A client that falls behind is given
 * their present state again in place of what it missed, and is told how many events that was. */
#ifndef ENGINE_COMMANDS_WATCH_H
#define ENGINE_COMMANDS_WATCH_H

#include "engine/core/notices.h"

extern const struct listener watch_listener;

#endif
