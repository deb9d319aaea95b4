/* What a driver says about a device: checked against what was declared, and then acted on. */
#ifndef ENGINE_DEVICES_REPORTS_H
#define ENGINE_DEVICES_REPORTS_H

#include "driver/message.h"
#include "engine/devices/records.h"

/* False, with nothing changed, for a message that no sound driver would send. */
bool reports_take(struct engine *engine, struct device_record *record,
                  const struct message *message);

#endif
