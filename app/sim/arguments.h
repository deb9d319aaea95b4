/* The arguments of `boardop sim`: its link and its KEY=VALUE words, parsed and checked. */
#ifndef SIM_ARGUMENTS_H
#define SIM_ARGUMENTS_H

#include "driver/plugin.h"
#include "model/setup.h"

struct sim_arguments {
    struct link_address link; /* with the plugin's port where none was typed */
    uint32_t count;
    uint32_t baud;
    uint64_t seed;
    bool lively;
    struct settings faults;
    struct settings settings; /* the simulator's own */
};

/* Start with a zeroed struct, and free it even after a failure. */
bool sim_arguments_read(struct sim_arguments *arguments, const struct plugin *plugin,
                        const char *link, char *const *words, size_t word_count,
                        struct error *error);
void sim_arguments_free(struct sim_arguments *arguments);

/* The link of one of the devices, counted from 0: the next port, or PATH-1, PATH-2 and so on. */
struct link_address sim_arguments_link(const struct sim_arguments *arguments, uint32_t index);

#endif
