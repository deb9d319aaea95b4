/* Keeps the controls of TouchOSC and its like in step with the site: each value is sent to its
 * control's own address, whoever has changed it. A zeroed feedback is empty. */
#ifndef BRIDGE_OSC_FEEDBACK_H
#define BRIDGE_OSC_FEEDBACK_H

#include "model/site.h"
#include "osc/io.h"

enum {
    OSC_MAX_LISTENERS = 16,
    OSC_MAX_CONTROLS = 1024,
    OSC_FINGER_MS = 250, /* a control is not moved under the finger that has just moved it */
};

struct osc_listener {
    struct ip_endpoint endpoint;
    uint64_t heard_ms;
};

struct osc_feedback {
    struct osc_listener listeners[OSC_MAX_LISTENERS];
    size_t listener_count;
    struct osc_control *controls;
    size_t control_count;
    char *cue_texts[2]; /* of the current and the next cue, as last sent */
    uint32_t cue_texts_owed;
};

/* Returns the sender's number as a listener. A new one, which may take the place of the one that
 * has been silent longest, is owed every value; so is any with `wants_all`. */
size_t osc_feedback_listen(struct osc_feedback *feedback, const struct ip_endpoint *to,
                           bool wants_all, uint64_t now_ms);

/* Follows a control from now on. At the limit it replaces the one that has rested longest. */
struct osc_control *osc_feedback_follow(struct osc_feedback *feedback, const char *address,
                                        const char *pattern);

/* The listener is owed the control's value, even an unchanged one, no sooner than `due_ms`. */
void osc_feedback_owe(struct osc_control *control, size_t listener, uint64_t due_ms);

/* Sends what has changed or is owed. True when it must be called again though nothing changes. */
bool osc_feedback_send(struct osc_feedback *feedback, const struct site *site,
                       const struct osc_io *io, uint64_t now_ms);

void osc_feedback_free(struct osc_feedback *feedback);

#endif
