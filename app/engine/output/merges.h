/* Merges: another desk's levels, heard on an input, as an overlay on our own outputs. */
#ifndef ENGINE_OUTPUT_MERGES_H
#define ENGINE_OUTPUT_MERGES_H

#include "config/site_file.h"
#include "engine/core/notices.h"

extern const struct listener merges_listener;

/* Fails, with the file and line, on a [merge] that does not fit the site. */
bool merges_check(const struct site_file *file, const struct site *site, struct error *error);

/* Adds what the desks that are heard now ask of their targets: of these, or of all when there are
 * none. */
void merges_capture(const struct engine *engine, const struct selection *points,
                    struct assignments *values);

#endif
