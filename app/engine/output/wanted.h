/* The wanted value of each output: the base of the mix, in `point->wanted`, with its author.
 *
 * It is what the latest command asked for, or what someone set at the device. So it follows the
 * device's reports, except while a fade is on its way there or a layer shapes the output. */
#ifndef ENGINE_OUTPUT_WANTED_H
#define ENGINE_OUTPUT_WANTED_H

#include "model/selection.h"

/* What is wanted at this moment, which in a fade is the level that it has come to. False when the
 * point was never set or heard. */
bool wanted_value(const struct group *group, uint32_t index, double *value);

/* The same for a level, in the 16 bits of mix.h; 0 when there is none. */
uint16_t wanted_level(const struct group *group, uint32_t index);

bool wanted_is_known(const struct point *point);

/* Call it when reports or commands have come or gone. A command that failed is thereby forgotten,
 * and a change at the device becomes what is wanted. */
void wanted_follow_device(struct span span);

#endif
