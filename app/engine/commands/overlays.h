/* The verbs for submasters and effects. */
#ifndef ENGINE_COMMANDS_OVERLAYS_H
#define ENGINE_COMMANDS_OVERLAYS_H

#include "engine/core/request.h"

/* Sends a row for each stored effect. */
void overlays_list_effects(struct request *request, const struct strings *definitions);

#endif
