/* What devices' reports do to the mix. A level stops being shaped when its base is back or someone
 * changes it at the device, and is released when its plugin stops sending it. Private to mixer.c.
 */
#ifndef ENGINE_OUTPUT_MIXER_REPORTS_H
#define ENGINE_OUTPUT_MIXER_REPORTS_H

#include "engine/core/notices.h"

/* For the notices of the same names. */
void mixer_reports_on_values(struct engine *engine, struct span span,
                             const struct value_report *report);
void mixer_reports_on_pending(struct engine *engine, struct span span);
void mixer_reports_on_policy_applied(struct engine *engine, const struct device *device);

#endif
