/* From an OSC address to a line of the grammar. */
#ifndef BRIDGE_OSC_ROUTES_H
#define BRIDGE_OSC_ROUTES_H

#include "base/error.h"
#include "model/site.h"

#include <jansson.h>

/* The pattern (language/pattern.h) for an address, which the caller frees; or NULL. `mappings` is
 * the site file's object of addresses and patterns, which wins over the built-in ones. */
char *osc_routes_find(const struct site *site, const json_t *mappings, const char *address,
                      struct error *error);

/* The cue list that a bare `go` runs, or NULL. */
const struct cue_list_summary *osc_routes_usual_list(const struct site *site);

#endif
