/* How many updates a plugin may make, so that one that floods the host is stopped. */
#ifndef DRIVER_CORE_UPDATE_BUDGET_H
#define DRIVER_CORE_UPDATE_BUDGET_H

#include <stdint.h>

struct hosted_device;

struct update_budget {
    int64_t credit; /* how many more updates the plugin may make */
    uint64_t credited_ms;
    uint64_t updates; /* made so far */
};

void update_budget_reset(struct hosted_device *device);

/* A frame or a command has given the plugin a reason for updates. */
void update_budget_earn(struct hosted_device *device);

/* The plugin has made updates. Far more than time and traffic explain are MESSAGE_FAILED. */
void update_budget_spend(struct hosted_device *device, uint32_t updates);

#endif
