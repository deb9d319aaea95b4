/* What the desk takes up again after a restart: the master, the blackout, parks, the levels behind
 * them, where each cue list stands, and which rules were switched by hand. */
#ifndef ENGINE_OUTPUT_SAVED_LEVELS_H
#define ENGINE_OUTPUT_SAVED_LEVELS_H

#include "engine/desk/parts.h"

/* Reads the file into the other parts of the desk. Points get their share once they exist. */
struct resume *resume_new(struct desk *desk);

/* See state_file_halt. */
void resume_halt(struct resume *resume);
void resume_free(struct resume *resume);

/* Raises an alarm, once, if the file could not be read. A newer one is never written. */
void resume_report(struct resume *resume);

/* Writes the file, holding the request if there is one. A failure raises an alarm, but does not
 * fail the request: control goes on. */
void resume_save(struct resume *resume, struct request *request);

/* Puts a device's parks and levels aside while its points change. */
void resume_put_aside(struct resume *resume, const struct device *device);

/* Hands back all that fit a device now, or any for NULL, and forgets those of devices that are not
 * in the site. True when a park was among them. */
bool resume_hand_back(struct resume *resume, const struct device *device);

/* Forgets the parks of points that the site does not have now. */
void resume_forget_parks(struct resume *resume);

#endif
