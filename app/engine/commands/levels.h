/* The verbs that act on levels as they stand: ramps, masters and parks. */
#ifndef ENGINE_COMMANDS_LEVELS_H
#define ENGINE_COMMANDS_LEVELS_H

#include "engine/desk/parts.h"

desk_verb levels_ramp;
desk_verb levels_master;
desk_verb levels_blackout;
desk_verb levels_park;
desk_verb levels_unpark;

#endif
