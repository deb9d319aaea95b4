/* What the points of a write were before it. Taking that is cheap, so that the audit log and undo
 * can be seen to after the values have left. */
#ifndef ENGINE_OUTPUT_OLD_VALUES_H
#define ENGINE_OUTPUT_OLD_VALUES_H

#include "engine/core/request.h"
#include "model/selection.h"

struct old_value {
    double value; /* as wanted_value gives it */
    bool is_known;
    bool is_timed; /* it was on, but only until a pulse or a timer ends */
};

/* One for each point, in the order of the assignments. The caller frees them. */
struct old_value *old_values_take(const struct engine *engine,
                                  const struct assignments *assignments);

/* Notes the points, with their old and new values, for the audit log. */
void old_values_describe(struct request *request, const struct assignments *assignments,
                         const struct old_value *old_values);

#endif
