/* What a fader or toggle should show: the present value of what its line sets. */
#ifndef BRIDGE_OSC_READINGS_H
#define BRIDGE_OSC_READINGS_H

#include "base/strings.h"
#include "model/site.h"

/* From 0 to 1, for the words of a pattern. False while the value is unknown, stale or pending, and
 * for a line that sets no one value. */
bool osc_reading_of(const struct site *site, const struct strings *words, double *value);

#endif
