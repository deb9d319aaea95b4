/* Where the site that a command line means keeps its things, with or without an engine. */
#ifndef CLI_SITE_PLACE_H
#define CLI_SITE_PLACE_H

#include "cli/invocation.h"
#include "config/ini.h"

struct site_place {
    char *file;
    char *state; /* NULL unless its engine has said; see site_place_state */
    bool has_engine;
    bool is_rehearsal;
};

/* A running engine has the last word. It fails only when -S alone names one that is not there. */
bool site_place_find(struct site_place *place, const struct invocation *invocation,
                     struct error *error);
void site_place_free(struct site_place *place);

/* The state folder, given the entry `state` of the site file or NULL. The caller frees it. */
char *site_place_state(const struct site_place *place, const struct ini_entry *state);

#endif
