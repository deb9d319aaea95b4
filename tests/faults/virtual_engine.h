/* Takes the engine's place on the virtual stage: gives orders, and keeps what the driver tells. */
#ifndef TESTS_FAULTS_VIRTUAL_ENGINE_H
#define TESTS_FAULTS_VIRTUAL_ENGINE_H

#include "driver/core/bus.h"
#include "stage.h"

/* What it keeps for one specimen. */
struct virtual_device {
    struct specimen *specimen;
    struct settings settings;
    struct hosted_device *hosted;
    struct device *device;

    size_t commands_sent;
    bool owes_restore;
};

/* Start it zeroed. */
struct virtual_engine {
    struct host host;
    struct virtual_device devices[SUBJECT_SHARERS];
    size_t count;
    int64_t commands_taken;
};

void virtual_engine_add(struct virtual_engine *engine, struct specimen *specimen);
void virtual_engine_clear(struct virtual_engine *engine);

/* Puts every device on the bus, and takes them all off as a killed driver would. */
void virtual_engine_start_driver(struct virtual_engine *engine, struct bus *bus);
void virtual_engine_end_driver(struct virtual_engine *engine, struct bus *bus);

/* The number of a specimen's newest command, which waits for virtual_engine_send_next. */
int64_t virtual_engine_take(struct virtual_engine *engine);

/* Gives the driver one order. False when none is waiting. */
bool virtual_engine_send_next(struct virtual_engine *engine);

#endif
