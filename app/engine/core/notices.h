/* Notices: how a part of the engine tells the others what has happened, without naming them.
 *
 * A part that wants some fills in one struct listener. engine/parts.c lists them all, and each
 * notice goes to them in that order. A listener may send commands from any notice about devices. */
#ifndef ENGINE_CORE_NOTICES_H
#define ENGINE_CORE_NOTICES_H

#include "base/buffer.h"
#include "engine/core/engine.h"
#include "model/selection.h"

#include <jansson.h>

struct order;
struct session;

/* What a device has said of some points. */
struct value_report {
    enum point_state known;
    bool is_news; /* false for state that was read on connecting, or that the device repeats */
};

enum alarm_change {
    ALARM_RAISED,
    ALARM_ACKNOWLEDGED,
    ALARM_CLEARED,
    ALARM_FORGOTTEN, /* its device is being removed or replaced, so its cause may still be there */
};

/* Any member may be NULL. */
struct listener {
    /* --- The engine's life --- */

    /* Make the part, and read what it keeps in the state folder. The site has no devices yet. */
    void (*open)(struct engine *engine);

    /* A site file has been put in force, at the start or by a reload. */
    void (*configured)(struct engine *engine);

    /* End timers and running work. The drivers still take commands. */
    void (*stopping)(struct engine *engine);

    /* The drivers have gone. This is the last chance to start saving a file. */
    void (*stopped)(struct engine *engine);

    /* Every file is written and every request has ended: free the part. */
    void (*close)(struct engine *engine);

    /* The wall clock has been set by this much. The times in the site have been moved with it. */
    void (*clock_set)(struct engine *engine, int64_t shift_ms);

    /* Append the part's sections of desk.ini. */
    void (*saving_desk)(struct engine *engine, struct buffer *content);

    /* --- Devices --- */

    /* The values or states of these points have changed. */
    void (*values)(struct engine *engine, struct span span, const struct value_report *report);

    /* A command for these points has been sent, or has ended. */
    void (*pending)(struct engine *engine, struct span span);

    /* The device acknowledged this value for the point, and has now read back another. */
    void (*contradicted)(struct engine *engine, struct span point, double acknowledged);

    /* An override of this point has begun or ended. Listeners only take note. */
    void (*overridden)(struct engine *engine, struct span point);

    /* A device has started a timer of its own on this point. */
    void (*countdown)(struct engine *engine, struct span point);

    /* An enum bop_event. An old one is shown, but fires no rule. */
    void (*event)(struct engine *engine, struct span point, uint32_t event, bool is_old);

    /* The device has gone online or offline, or is connecting. */
    void (*device_state)(struct engine *engine, struct device *device);

    /* An order has its outcome, and its points are still pending; and then they no longer are. A
     * read-back gives only the second. */
    void (*order_ending)(struct engine *engine, const struct order *order);
    void (*order_ended)(struct engine *engine);

    /* A device's groups are about to be declared anew or removed: let go of every pointer into
     * them. `layout_changed` follows, or `configured` when a reload removed the device. */
    void (*layout_changing)(struct engine *engine, const struct device *device);
    void (*layout_changed)(struct engine *engine, const struct device *device);

    /* The locks, flags and scales of a device's points have been applied anew. */
    void (*policy_applied)(struct engine *engine, const struct device *device);

    /* A driver has accepted or rejected a device, or has ended. */
    void (*admission)(struct engine *engine);

    /* The `wire` message for one frame. */
    void (*wire)(struct engine *engine, json_t *message);

    /* --- People --- */

    /* This can come before `open`. A listener must not raise or clear an alarm from it. */
    void (*alarm)(struct engine *engine, struct alarm *alarm, enum alarm_change change);

    /* A stored label or named group has changed, so an address may mean other points. */
    void (*names_changed)(struct engine *engine);

    /* A scene or a cue has. */
    void (*show_changed)(struct engine *engine);

    /* The stored bindings of buttons may have: by an operator's command, or else because the file
     * was read again, which can happen in the middle of any command. */
    void (*bindings_changed)(struct engine *engine, bool is_by_operator);

    /* A command has passed its checks, and its handler is next. */
    void (*command)(struct engine *engine, struct request *request, const struct command *command);

    /* The session has ended, or has lost the right to operate. */
    void (*operator_left)(struct engine *engine, struct session *session);

    /* A new entry of the audit log, and its line in the file. */
    void (*logged)(struct engine *engine, json_t *entry, const struct buffer *line);
};

/* NOTIFY(values, engine, span, true) */
#define NOTIFY(notice, engine, ...)                                                                \
    for (const struct listener *const *each = (engine)->listeners; *each != NULL; each++) {        \
        if ((*each)->notice != NULL) {                                                             \
            (*each)->notice((engine), ##__VA_ARGS__);                                              \
        }                                                                                          \
    }

#endif
