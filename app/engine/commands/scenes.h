/* The verbs for scenes. */
#ifndef ENGINE_COMMANDS_SCENES_H
#define ENGINE_COMMANDS_SCENES_H

#include "base/strings.h"
#include "config/site_file.h"
#include "engine/core/request.h"
#include "engine/show/show.h"

/* Adds a warning for each line of a rule that recalls a scene which the show does not have yet. */
void scenes_warn_of_missing(const struct show *show, const struct site_file *file,
                            struct strings *warnings);

/* Fails, with a suggestion, when the show has no such scene. */
bool scenes_check_name(const struct show *show, const char *name, struct error *error);

/* Sends a row for each entry. */
void scenes_list_values(struct request *request, const struct stored_values *values);

#endif
