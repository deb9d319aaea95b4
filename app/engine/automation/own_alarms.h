/* The alarms that a site raises and clears for itself, by name. They last through a restart. */
#ifndef ENGINE_AUTOMATION_OWN_ALARMS_H
#define ENGINE_AUTOMATION_OWN_ALARMS_H

#include "engine/core/notices.h"
#include "engine/core/request.h"

extern const struct listener own_alarms_listener;

void own_alarms_raise(struct request *request, const char *name, const char *text);
void own_alarms_clear(struct request *request, const char *name);

#endif
