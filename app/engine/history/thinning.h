/* Keeping the database within its limits on age and size. Private to this folder. */
#ifndef ENGINE_HISTORY_THINNING_H
#define ENGINE_HISTORY_THINNING_H

#include "engine/history/database.h"
#include "engine/history/tiers.h"

/* Call it just after filing. */
void thinning_apply(struct sql *sql, struct history_limits limits, int64_t now_ms);

#endif
