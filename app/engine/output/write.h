/* The one way from a wish to a device. Every source of values comes through output_write, which
 * guards them, makes them the wanted values, sends what the mix makes of those, and records it all
 * for the audit log and for undo. */
#ifndef ENGINE_OUTPUT_WRITE_H
#define ENGINE_OUTPUT_WRITE_H

#include "base/strings.h"
#include "engine/output/fader.h"
#include "engine/output/guard.h"

/* Only `values` is required. */
struct write {
    const struct assignments *values;
    struct fade_times fade;
    unsigned waivers; /* enum guard_waiver */

    /* As for a scene: what the guards refuse is skipped, and the request fails naming it, together
     * with these addresses that the site lacks. Otherwise one refusal stops the whole write. */
    bool is_partial;
    struct strings absent;

    bool keeps_authors; /* it only finishes what the points' last authors began */
    bool is_repeat;     /* it sends again what was sent before, so a channel keeps its addresses */

    /* Places the orders in place of the flush, for switches that are to be pulsed. */
    void (*send)(struct request *request, const struct write *write);
    double pulse_seconds;
};

/* The request is held until the devices have answered. False when the guards have refused it, or
 * asked a question, and nothing was changed. */
bool output_write(struct request *request, const struct write *write);

/* Notes the points with their old and new values for the audit log, for a change to a layer. */
void output_describe(struct request *request, const struct assignments *values);

#endif
