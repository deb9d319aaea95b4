/* Causes: why a point has its value, as a chain of steps with the nearest first.
 *
 *     rule porch: toggle rack.relay.1
 *     walls.button.1/1 (Porch button) pressed
 *
 * A chain is one text, with a step on each line. The first step is a request, and the others are
 * that request's `cause`. */
#ifndef ENGINE_DEVICES_CAUSES_H
#define ENGINE_DEVICES_CAUSES_H

#include "engine/core/request.h"

#define CAUSE_AT_DEVICE "at the device"

/* A request's own chain. The caller frees it. */
char *causes_of_request(const struct request *request);

/* Between these two, each new request and all that becomes owed has this chain as its cause.
 * causes_enter takes the chain over; give causes_leave what it returned. */
char *causes_enter(struct engine *engine, char *chain);
void causes_leave(struct engine *engine, char *outer);

/* The request is changing these points, and is or will be their author. */
void causes_note(const struct request *request, const struct selection *points);

/* The point has changed because another has, so it takes that one's author and chain. */
void causes_pass_on(struct span from, struct span to);

/* The device is going to switch the point off by itself, at this time on the wall clock. */
void causes_note_timer(struct span point, int64_t ends_ms);

/* The chain behind the point's last change. NULL when only its author is known, or it was changed
 * at the device. */
const char *causes_of(const struct group *group, uint32_t index);

/* Whether the point's last change comes from a request that was made at that time or later. */
bool causes_is_since(const struct group *group, uint32_t index, int64_t wall_ms);

/* The chain for something that a point has just set off, by an enum bop_event or, for 0, by its
 * value. The caller frees it. */
char *causes_describe(const struct engine *engine, struct span point, uint32_t event);

/* A chain as an array of its steps, and back. NULL and an empty array stand for each other. */
json_t *causes_to_json(const char *chain);
char *causes_from_json(const json_t *steps);

/* For a group that is declared anew or removed. */
void causes_forget(struct group *group);

#endif
