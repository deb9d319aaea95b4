/* The stage with the real engine. The simulators run in the test's own process, on real ports, and
 * the test is a client with a copy of the site, as a console is. */
#ifndef TESTS_FAULTS_ENGINE_STAGE_H
#define TESTS_FAULTS_ENGINE_STAGE_H

#include "harness/harness.h"
#include "model/site.h"
#include "sim/port.h"
#include "stage.h"

struct engine_stage_options {
    uint32_t traits;      /* that a subject needs to take part; none that shares its line does */
    const char *host;     /* where the simulators listen; NULL for loopback */
    const char *launcher; /* what comes before "boardop serve"; may be NULL */
    const char *sections; /* more of the site file; may be NULL */
    uint64_t seed;
};

/* Starts the simulators. The stage is closed when the test ends, which fails if the stage has. */
struct stage *engine_stage_open(struct engine_stage_options options);

/* Starts the engine, with a device for each specimen and a rule on its input. */
void engine_stage_serve(struct stage *stage);

/* Serves, and waits until each device is calm and its reports are news. */
void engine_stage_come_up(struct stage *stage);

/* Ends the engine with this signal, and lets it be served again. */
void engine_stage_stop(struct stage *stage, int signal_number);

/* Ends it so, and serves again. */
void engine_stage_restart(struct stage *stage, int signal_number);

const struct site *engine_stage_site(struct stage *stage);
pid_t engine_stage_process(struct stage *stage);
struct sim_port *engine_stage_port(const struct specimen *specimen);

#endif
