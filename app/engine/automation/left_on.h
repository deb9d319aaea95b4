/* Raises an alarm for loads that are on when they lose their follow or schedule: by a reload, an
 * edit while no engine runs, or a label or group that comes to mean other points. They are not
 * switched off, since nobody has asked for that. Private to this folder. */
#ifndef ENGINE_AUTOMATION_LEFT_ON_H
#define ENGINE_AUTOMATION_LEFT_ON_H

#include "engine/automation/kind.h"

/* Call it when targets have been resolved anew, or a device has changed its state. */
void left_on_review_soon(struct engine *engine);

/* For the notices of the same names. */
void left_on_on_open(struct engine *engine);
void left_on_on_values(struct engine *engine, struct span span);
void left_on_on_stopping(struct engine *engine);
void left_on_on_close(struct engine *engine);

#endif
