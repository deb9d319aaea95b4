/* Writes to a group's first, last and scattered points, and compares what the plugin says with what
 * its simulator has. */
#ifndef AUTHOR_WRITE_CHECK_H
#define AUTHOR_WRITE_CHECK_H

#include "author/simulation.h"

/* Does nothing where the device has no such group, or cannot write it. */
void write_check_group(struct simulation *simulation, uint32_t group_id);

#endif
