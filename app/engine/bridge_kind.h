/* What sets one bridge apart from another. bridge.c supervises them all alike.
 *
 * A bridge is an ordinary client on the engine's socket. Its descriptor 3 carries JSON objects, one
 * to a line. Every bridge gets `settings` and `ping`, and says `pong` and `warning`. The rest is
 * its kind's: MQTT gets `withdraw`, and says `connected`, `trouble` and `filter`; OSC says
 * `listening` and `trouble`. */
#ifndef ENGINE_BRIDGE_KIND_H
#define ENGINE_BRIDGE_KIND_H

#include "config/site_file.h"
#include "engine/core/engine.h"

struct bridge_kind {
    const char *section; /* in the site file; also the subject of its alarm */
    const char *title;
    const char *program;
    const char *packages;       /* that it is built with */
    const char *second_subject; /* an alarm that only the running process upholds; may be NULL */

    /* The `settings` message for a checked file, or NULL when that lacks the section. */
    json_t *(*settings_of)(const struct site_file *file, const char *socket_path);

    /* A message of its own kind. */
    void (*hear)(struct engine *engine, const json_t *settings, const json_t *message);

    /* Whether to send `withdraw` before the settings change to `next`, which is NULL when the
     * section has gone. May be NULL. */
    bool (*must_withdraw)(const json_t *settings, const json_t *next);
};

extern const struct bridge_kind mqtt_bridge_kind;
extern const struct bridge_kind osc_bridge_kind;

/* Fails when the installation lacks its program. */
bool bridge_find_program(const struct bridge_kind *kind, struct error *error);

#endif
