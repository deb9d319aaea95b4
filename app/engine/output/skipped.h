/* What a command that applies as much as it can had to leave out, for its message.
 * A zeroed list is empty. */
#ifndef ENGINE_OUTPUT_SKIPPED_H
#define ENGINE_OUTPUT_SKIPPED_H

#include "engine/core/request.h"
#include "model/selection.h"

struct skipped {
    struct selection points;
    struct strings absent;  /* addresses that the site does not have */
    struct strings reasons; /* the first few, each once */
};

void skipped_add_absent(struct skipped *skipped, const char *address);

/* Adds what guard_allows to `allowed`, and skips the rest. */
void skipped_sift(struct skipped *skipped, const struct engine *engine, unsigned waivers,
                  const struct assignments *wanted, struct assignments *allowed);

/* Whether a guard, such as a lock or an interlock, kept back a point of a device that is online. No
 * notice need come when such a guard gives way, so whoever waits for that has to try again. */
bool skipped_has_guarded(const struct skipped *skipped);

/* Fails the request if anything was skipped, naming it, and frees the list. */
void skipped_tell(struct skipped *skipped, struct request *request);

void skipped_free(struct skipped *skipped);

#endif
