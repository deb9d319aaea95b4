/* A plugin's tables, checked and brought to this version's layout, whatever it was built with. */
#ifndef DRIVER_PLUGIN_H
#define DRIVER_PLUGIN_H

#include "model/catalog.h"

#include <boardop/levels.h>
#include <boardop/simulator.h>
#include <boardop/transport.h>

struct plugin {
    bop_plugin table;         /* `max_frame` is never 0 */
    bop_transport transport;  /* `size` is 0 when it has none */
    bop_simulator simulator;  /* likewise */
    bop_levels levels;        /* likewise */
    struct plugin_info *info; /* for help, and for reading settings and arguments */
};

/* NULL when the version, a callback or a declaration is wrong. It borrows the descriptor's text. */
struct plugin *plugin_adopt(const bop_plugin *descriptor, struct error *error);
void plugin_free(struct plugin *plugin);

/* Copies a table that starts with its size into one of `size` bytes: what it lacks is zero, and
 * what it has beyond that is left out. */
void plugin_fit_table(void *out, size_t size, const void *table);

#endif
