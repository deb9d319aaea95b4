/* A plugin's violations of the ABI. The text reads like "it published outside its points". */
#ifndef DRIVER_CORE_VIOLATION_H
#define DRIVER_CORE_VIOLATION_H

#include <stdint.h>

struct hosted_device;

struct violations {
    uint32_t count; /* since `first_ms` */
    uint64_t first_ms;
};

/* The call was ignored. It is logged; a few in a row are MESSAGE_FAILED. */
__attribute__((format(printf, 2, 3))) void violation_report(struct hosted_device *device,
                                                            const char *format, ...);

/* The same for one that a device's odd reply could cause, so that it is only ever logged. */
__attribute__((format(printf, 2, 3))) void violation_log(struct hosted_device *device,
                                                         const char *format, ...);

/* MESSAGE_FAILED at once. */
void violation_fail(struct hosted_device *device, const char *fault);

#endif
