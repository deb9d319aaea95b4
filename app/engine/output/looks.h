/* Looks: highlight, channel check and remainder dim. Each belongs to the session that asked for it,
 * and ends with that. The wanted levels are never touched, so ending a look brings them back. */
#ifndef ENGINE_OUTPUT_LOOKS_H
#define ENGINE_OUTPUT_LOOKS_H

#include "engine/output/mixer.h"

extern const struct listener looks_listener;

/* Starts a look on the intensities among the points, in place of the session's last of that kind.
 */
void looks_start(struct request *request, const struct selection *named, enum look_kind kind,
                 uint8_t level);

/* Ends the looks of the request's session. */
void looks_release(struct request *request);

#endif
