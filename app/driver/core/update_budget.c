#include "driver/core/update_budget.h"

#include "driver/core/hosted_device.h"

enum {
    /* Updates that a device may make: a fixed number, and more for each of its points. The rate
     * leaves room for a plugin that follows a fade of every point on a timer. */
    BURST = 10000,
    BURST_PER_POINT = 8,
    RATE = 2000,
    RATE_PER_POINT = 50,
    EARNED = 64,
    EARNED_PER_POINT = 2,
};

static void add_credit(struct hosted_device *device, int64_t amount)
{
    const int64_t most = BURST + (int64_t)device->point_count * BURST_PER_POINT;
    const int64_t credit = device->update_budget.credit + amount;

    device->update_budget.credit = credit < most ? credit : most;
}

void update_budget_reset(struct hosted_device *device)
{
    device->update_budget.credit = BURST;
    device->update_budget.credited_ms = hosted_device_now_ms(device);
}

void update_budget_earn(struct hosted_device *device)
{
    add_credit(device, EARNED + (int64_t)device->point_count * EARNED_PER_POINT);
}

void update_budget_spend(struct hosted_device *device, uint32_t updates)
{
    struct update_budget *budget = &device->update_budget;

    if (budget->credit < updates) {
        const int64_t elapsed_ms = (int64_t)(hosted_device_now_ms(device) - budget->credited_ms);

        add_credit(device,
                   elapsed_ms * (RATE + (int64_t)device->point_count * RATE_PER_POINT) / 1000);
        budget->credited_ms = hosted_device_now_ms(device);
    }

    budget->updates += updates;
    budget->credit -= updates;
    if (budget->credit < 0) {
        violation_fail(device, "it floods the host with updates that no traffic accounts for");
        update_budget_reset(device);
    }
}
