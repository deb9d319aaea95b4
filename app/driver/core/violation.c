#include "driver/core/conduct.h"

#include "driver/core/node.h"

#include <boardop/calls.h>

enum {
    MAX_BREACHES = 3,
    BREACH_WINDOW_MS = 10000,

    /* Updates that a device may make: a fixed number, and more for each of its points. The rate
     * leaves room for a plugin that follows a fade of every point on a timer. */
    BURST = 10000,
    BURST_PER_POINT = 8,
    RATE = 2000,
    RATE_PER_POINT = 50,
    EARNED = 64,
    EARNED_PER_POINT = 2,
};

static void give_up(struct node *node, const char *fault)
{
    struct error error;

    error_write(&error, ERROR_FAILED, "on device %s, %s", node->device->name, fault);
    node_tell(node, &(struct message){.type = MESSAGE_FAILED, .reason = error.message});
}

static void report(struct node *node, const char *fault, bool is_intolerable)
{
    if (is_intolerable || node->host->is_strict) {
        give_up(node, fault);
    } else {
        log_print(node, BOP_LOG_ERROR, "plugin %s has a fault: %s", node_plugin(node)->name, fault);
    }
}

void conduct_breach(struct node *node, const char *format, ...)
{
    struct conduct *conduct = &node->conduct;

    BOP_FORMATTED(fault, format);
    if (conduct->breaches == 0 || node_now_ms(node) - conduct->first_breach_ms > BREACH_WINDOW_MS) {
        conduct->breaches = 0;
        conduct->first_breach_ms = node_now_ms(node);
    }

    conduct->breaches++;
    report(node, fault, conduct->breaches >= MAX_BREACHES);
}

void conduct_slip(struct node *node, const char *format, ...)
{
    BOP_FORMATTED(fault, format);
    report(node, fault, false);
}

static void add_credit(struct node *node, int64_t amount)
{
    const int64_t most = BURST + (int64_t)node->point_count * BURST_PER_POINT;
    const int64_t credit = node->conduct.credit + amount;

    node->conduct.credit = credit < most ? credit : most;
}

void conduct_begin(struct node *node)
{
    node->conduct.credit = BURST;
    node->conduct.credited_ms = node_now_ms(node);
}

void conduct_earn(struct node *node)
{
    add_credit(node, EARNED + (int64_t)node->point_count * EARNED_PER_POINT);
}

void conduct_spend(struct node *node, uint32_t updates)
{
    struct conduct *conduct = &node->conduct;

    if (conduct->credit < updates) {
        const int64_t elapsed_ms = (int64_t)(node_now_ms(node) - conduct->credited_ms);

        add_credit(node, elapsed_ms * (RATE + (int64_t)node->point_count * RATE_PER_POINT) / 1000);
        conduct->credited_ms = node_now_ms(node);
    }

    conduct->updates += updates;
    conduct->credit -= updates;
    if (conduct->credit < 0) {
        give_up(node, "it floods the host with updates that no traffic accounts for");
        conduct_begin(node);
    }
}
