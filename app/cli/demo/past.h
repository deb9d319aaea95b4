/* The demo's made-up day of history. conf/demo/history.ini describes it. */
#ifndef CLI_DEMO_PAST_H
#define CLI_DEMO_PAST_H

#include "base/error.h"

/* Writes the last 24 hours into the state folder, before its engine starts. */
bool demo_past_write(const char *path, const char *state_folder, struct error *error);

#endif
