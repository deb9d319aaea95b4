#include "driver/core/violation.h"

#include "driver/core/node.h"

#include <boardop/calls.h>

enum {
    MAX_VIOLATIONS = 3,
    VIOLATION_WINDOW_MS = 10000,
};

void violation_fail(struct node *node, const char *fault)
{
    struct error error;

    error_write(&error, ERROR_FAILED, "on device %s, %s", node->device->name, fault);
    node_tell(node, &(struct message){.type = MESSAGE_FAILED, .reason = error.message});
}

static void report(struct node *node, const char *fault, bool is_intolerable)
{
    if (is_intolerable || node->host->is_strict) {
        violation_fail(node, fault);
    } else {
        log_print(node, BOP_LOG_ERROR, "plugin %s has a fault: %s", node_plugin(node)->name, fault);
    }
}

void violation_report(struct node *node, const char *format, ...)
{
    struct violations *violations = &node->violations;

    BOP_FORMATTED(fault, format);
    if (violations->count == 0 || node_now_ms(node) - violations->first_ms > VIOLATION_WINDOW_MS) {
        violations->count = 0;
        violations->first_ms = node_now_ms(node);
    }

    violations->count++;
    report(node, fault, violations->count >= MAX_VIOLATIONS);
}

void violation_log(struct node *node, const char *format, ...)
{
    BOP_FORMATTED(fault, format);
    report(node, fault, false);
}
