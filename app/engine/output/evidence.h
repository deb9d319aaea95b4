/* Evidence: what is known of each interlocked point, beyond its value.
 *
 * Every write to one is followed by a read-back, and the point stays pending until that has ended.
 *
 * A point is in doubt after a reading has contradicted an acknowledgement, and after an on until it
 * reads on. That closes its interlocks, through restarts, until the point has been both
 * acknowledged and read as off. */
#ifndef ENGINE_OUTPUT_EVIDENCE_H
#define ENGINE_OUTPUT_EVIDENCE_H

#include "engine/core/notices.h"
#include "engine/devices/orders.h"

extern const struct listener evidence_listener;

/* Saves the doubt about each interlocked point that the order is about to switch on. */
void evidence_before_sending(struct engine *engine, const struct order_plan *plan);

/* Whether it may be on even if it reads off. A contradicted point may not be switched on either. */
bool evidence_is_in_doubt(const struct engine *engine, const struct group *group, uint32_t index);
bool evidence_is_contradicted(const struct engine *engine, const struct group *group,
                              uint32_t index);

/* Whether a write may have changed it since it was last read. */
bool evidence_is_unread(const struct engine *engine, const struct group *group, uint32_t index);

/* For how long it has been known to be off; 0 while it may be on. */
uint64_t evidence_off_for_ms(const struct engine *engine, const struct group *group,
                             uint32_t index);

#endif
