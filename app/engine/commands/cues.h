/* Finding the list and the cue that a command names. */
#ifndef ENGINE_COMMANDS_CUES_H
#define ENGINE_COMMANDS_CUES_H

#include "engine/core/request.h"
#include "engine/show/show.h"

/* Each gives NULL, with the request refused, for what is not there. Given NULL for the show or the
 * list it only gives NULL, so that calls can be chained. A NULL name means the only list, or else
 * the usual one. */
struct cue_list *cues_require_list(const struct show *show, struct request *request,
                                   const char *name);
struct cue *cues_require_cue(const struct cue_list *list, struct request *request, double number);

#endif
