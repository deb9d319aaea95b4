/* Operators' choices with `rule enable` and `rule disable`. A choice overrules the site file, and
 * is kept in desk.ini until the file says the same. Private to this folder. */
#ifndef ENGINE_AUTOMATION_ENABLING_H
#define ENGINE_AUTOMATION_ENABLING_H

#include "engine/automation/kind.h"
#include "engine/core/request.h"

/* Whether it starts enabled: by a choice, or else by the file. */
bool enabling_allows(const struct engine *engine, const struct automation *automation);

/* Replaces any choice for this name. The request is held until that is saved. */
void enabling_choose(struct request *request, const char *name, bool enabled);

/* For the notices of the same names. */
void enabling_on_open(struct engine *engine);
void enabling_on_configured(struct engine *engine);
void enabling_on_saving_desk(struct engine *engine, struct buffer *content);
void enabling_on_close(struct engine *engine);

#endif
