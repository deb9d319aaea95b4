/* Keeps acknowledgements in acknowledged.json. An alarm that returns after a restart or a reload,
 * because its cause never went, is then still acknowledged and as old as it was. */
#ifndef ENGINE_CORE_ACKNOWLEDGEMENTS_H
#define ENGINE_CORE_ACKNOWLEDGEMENTS_H

#include "engine/core/notices.h"

/* It must come before any other listener to alarms. */
extern const struct listener acknowledgements_listener;

#endif
