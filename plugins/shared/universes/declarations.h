/* The settings and actions that every plugin for DMX universes declares. Each macro fills in all
 * of one but what differs by protocol, such as its range. */
#ifndef UNIVERSES_DECLARATIONS_H
#define UNIVERSES_DECLARATIONS_H

#include "universes/input.h"
#include "universes/output.h"

#define UNIVERSES_LIST .name = "universes", .type = BOP_TYPE_NUMBERS

#define UNIVERSES_PRIORITY                                                                         \
    .name = "priority", .type = BOP_TYPE_INTEGER, .maximum = 200, .preset = "100"

#define UNIVERSES_LISTEN .name = "listen", .type = BOP_TYPE_BOOLEAN, .preset = "no"

#define UNIVERSES_LISTEN_PORT                                                                      \
    .name = "listen_port", .help = "The UDP port to listen on; 0 for any free one.",               \
    .type = BOP_TYPE_INTEGER, .maximum = UINT16_MAX

#define UNIVERSES_RELEASE                                                                          \
    .name = "release", .help = "Stop sending these universes, so that another source takes over.", \
    .changes = "dmx", .step = output_release

#define UNIVERSES_SOURCES                                                                          \
    .name = "sources", .help = "List the other sources that are heard.", .step = input_list_sources

/* A receiver may go dark when its stream ends. */
#define UNIVERSES_PLUGIN BOP_PLUGIN_HEAD, .flags = BOP_PLUGIN_DROPS_LOADS, .write = output_write

#endif
