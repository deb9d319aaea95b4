/* A fixture for schedules: devices that obey, on London's clock. */
#ifndef TESTS_APP_ENGINE_ESTATE_H
#define TESTS_APP_ENGINE_ESTATE_H

#include "app/engine/plant.h"

#define ESTATE_HOURS(count) PLANT_MINUTES((count)*60)

enum {
    ESTATE_BUTTON = 3 /* the id of that group */
};

/* Each device has relay.1-8, dimmer.1-2, setpoint.1 (0 to 30), button.1 and shutter.1. No engine
 * runs yet. */
struct fixture *estate_new(const char *utc, const char *site);

struct fixture *estate_start(const char *utc, const char *site);

/* Milliseconds since 1970 of "2027-03-28 01:00:00". */
int64_t estate_time(const char *utc);

/* Lets time pass until then, and gives what the device holds. */
double estate_held_at(struct fixture *fixture, const char *utc, const char *address);

/* The engine is killed, and started again then. */
void estate_restart_at(struct fixture *fixture, const char *utc);

#endif
