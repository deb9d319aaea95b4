/* A copy, in the state folder, of the last site file with rules that was put in force.
 *
 * Rules may name groups and labels of the show. When such a file no longer passes its check, the
 * copy tells whether the show has changed under it, which must not keep the site from starting. */
#ifndef ENGINE_ACCEPTED_H
#define ENGINE_ACCEPTED_H

#include "engine/core/notices.h"

#define ACCEPTED_FILE "accepted.ini"

extern const struct listener accepted_listener;

/* Whether the site file is still the one that was noted. */
bool accepted_is_unchanged(const struct engine *engine);
bool accepted_matches(const char *state_path, const char *site_path);

#endif
