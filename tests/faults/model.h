/* Seeded random steps: commands, outside changes, faults, reconnections and driver kills. The
 * referee judges them. A seed fixes the whole run on the virtual stage, and on the engine's the
 * kind and order of the steps. */
#ifndef TESTS_FAULTS_MODEL_H
#define TESTS_FAULTS_MODEL_H

#include "stage.h"

struct model {
    struct stage *stage;
    uint32_t longest_pause_ms; /* between two steps */
    bool kills_drivers;
    bool
        times_loads; /* on the engine's stage: it gives pulses, and kills and restarts the engine */
};

/* Takes so many steps. Then it ends all faults, and expects each device to come right by itself. */
void model_play_round(const struct model *model, unsigned step_count);

/* A number from the environment, or else the usual one. */
unsigned model_setting(const char *name, unsigned usual);

#endif
