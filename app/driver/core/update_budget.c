#include "driver/core/update_budget.h"

#include "driver/core/node.h"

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

static void add_credit(struct node *node, int64_t amount)
{
    const int64_t most = BURST + (int64_t)node->point_count * BURST_PER_POINT;
    const int64_t credit = node->update_budget.credit + amount;

    node->update_budget.credit = credit < most ? credit : most;
}

void update_budget_reset(struct node *node)
{
    node->update_budget.credit = BURST;
    node->update_budget.credited_ms = node_now_ms(node);
}

void update_budget_earn(struct node *node)
{
    add_credit(node, EARNED + (int64_t)node->point_count * EARNED_PER_POINT);
}

void update_budget_spend(struct node *node, uint32_t updates)
{
    struct update_budget *budget = &node->update_budget;

    if (budget->credit < updates) {
        const int64_t elapsed_ms = (int64_t)(node_now_ms(node) - budget->credited_ms);

        add_credit(node, elapsed_ms * (RATE + (int64_t)node->point_count * RATE_PER_POINT) / 1000);
        budget->credited_ms = node_now_ms(node);
    }

    budget->updates += updates;
    budget->credit -= updates;
    if (budget->credit < 0) {
        violation_fail(node, "it floods the host with updates that no traffic accounts for");
        update_budget_reset(node);
    }
}
