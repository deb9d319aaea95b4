/* The verbs that write and list cues. */
#ifndef ENGINE_COMMANDS_CUES_H
#define ENGINE_COMMANDS_CUES_H

#include "engine/desk/parts.h"
#include "engine/show/show.h"

desk_verb cues_save;
desk_verb cues_edit;
desk_verb cues_delete;
desk_verb cues_list;

/* These give NULL, with the request refused, for what is not there. A NULL name means the only
 * list, or else the usual one. */
struct cue_list *cues_require_list(const struct show *show, struct request *request,
                                   const char *name);
struct cue *cues_require_cue(const struct cue_list *list, struct request *request, double number);

#endif
