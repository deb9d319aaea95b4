/* Words for an operator on why a device does not answer, and what to check. */
#ifndef DRIVER_CORE_HINTS_H
#define DRIVER_CORE_HINTS_H

#include "base/error.h"

struct hosted_device;

/* Tells a device that is silent from one that is garbled, and from one that is refused. */
void hints_explain_silence(const struct hosted_device *device, struct error *reason);

#endif
