/* Switching off while a link rests.
 *
 * After a request has gone unanswered, the link rests for seconds so that a late reply meets no
 * other request. A load must not stay on for that long. So a waiting write that only switches off
 * or stops is sent at once, by a copy of its job that is shown no reply. The write itself keeps its
 * place in line, and is sent again after the rest: only the reply to that can confirm it. */
#ifndef DRIVER_CORE_EARLY_OFF_H
#define DRIVER_CORE_EARLY_OFF_H

#include "driver/core/job.h"

struct bus;

/* Whether such a write waits for another device on the bus of this one. */
bool early_off_waits_beside(const struct hosted_device *device);

/* A copy that should have one turn now, or NULL. The link is resting. */
struct job *early_off_begin(struct bus *bus);

/* The copy has had its turn. Frees it. */
void early_off_end(struct job *copy);

#endif
