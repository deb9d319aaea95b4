#include "driver/core/violation.h"

#include "driver/core/hosted_device.h"

#include <boardop/calls.h>

enum {
    MAX_VIOLATIONS = 3,
    VIOLATION_WINDOW_MS = 10000,
};

void violation_fail(struct hosted_device *device, const char *fault)
{
    struct error error;

    error_write(&error, ERROR_FAILED, "on device %s, %s", device->reported->name, fault);
    hosted_device_tell(device, &(struct message){.type = MESSAGE_FAILED, .reason = error.message});
}

static void report(struct hosted_device *device, const char *fault, bool is_intolerable)
{
    if (is_intolerable || device->host->is_strict) {
        violation_fail(device, fault);
    } else {
        log_print(device, BOP_LOG_ERROR, "plugin %s has a fault: %s",
                  hosted_device_plugin(device)->name, fault);
    }
}

void violation_report(struct hosted_device *device, const char *format, ...)
{
    struct violations *violations = &device->violations;

    BOP_FORMATTED(fault, format);
    if (violations->count == 0 ||
        hosted_device_now_ms(device) - violations->first_ms > VIOLATION_WINDOW_MS) {
        violations->count = 0;
        violations->first_ms = hosted_device_now_ms(device);
    }

    violations->count++;
    report(device, fault, violations->count >= MAX_VIOLATIONS);
}

void violation_log(struct hosted_device *device, const char *format, ...)
{
    BOP_FORMATTED(fault, format);
    report(device, fault, false);
}
