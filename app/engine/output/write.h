/* The way from a command to a device: guard, record, send. */
#ifndef ENGINE_OUTPUT_WRITE_H
#define ENGINE_OUTPUT_WRITE_H

#include "engine/core/request.h"
#include "model/selection.h"

/* guard_write, write_record and desk_write, with all that can wait done after the sending. False
 * when the guard has refused the request. */
bool write_points(struct request *request, const struct assignments *assignments,
                  double fade_seconds);

/* Notes the old and new values for the audit log and for undo, makes the request's author the
 * points', and ends their pulses. Call it once for a request, before anything is sent. */
void write_record(struct request *request, const struct assignments *assignments);

/* The part of write_record that is for the audit log. */
void write_describe(struct request *request, const struct assignments *assignments);

/* Sends values to points of one group, each once and in rising order. The points are pending, and
 * the request is held, until the command ends. An offline device refuses the request.
 *
 * With no request it is a step of a fade: nothing is pending, nobody hears how it ends, and it is
 * dropped when the device is offline. */
void write_send(struct engine *engine, struct group *group, const bop_change *changes, size_t count,
                struct request *request);

/* False while the device's driver has yet to read what it was sent. A fade then skips a step. */
bool write_has_room(const struct device *device);

/* Calls write_send once for each group in the assignments. */
void write_send_all(struct engine *engine, const struct assignments *assignments,
                    struct request *request);

#endif
