/* What is owed: the one durable list of things that the engine has yet to do.
 *
 * An entry is in owed.jsonl before the load that it concerns is switched. owed_offs.h,
 * owed_lines.h and overrides.h each deliver one kind. Due times are on clock_steady_ms. */
#ifndef ENGINE_OUTPUT_OWED_H
#define ENGINE_OUTPUT_OWED_H

#include "base/strings.h"
#include "engine/core/notices.h"
#include "engine/core/request.h"

/* Of the commands that hold an override or end it. */
#define OWED_OVERRIDE_SOURCE "override"

enum owed_kind {
    OWED_OFF,   /* switch points off, however late, until that is confirmed or a command replaces it
                 */
    OWED_LINES, /* run the rest of a rule's lines */
    OWED_OVERRIDE, /* hold one point, and end that when it is due; see overrides.h */
    OWED_KIND_COUNT,
};

struct owed_off {
    char *points; /* of one group, as an address; "" once later commands have taken them all */
    double value; /* 0, except for what a point takes at the end of its override */
    bool is_pulse;
    bool by_device; /* the device times the pulse, and the engine only sees that it ends */

    /* Not saved. */
    uint64_t first_order; /* the serial from which a command that succeeds replaces it */
    bool must_send;       /* even to a point that reads off: the on may have acted all the same */
    bool was_refused;     /* the on was, so only a point that reads on is worth an alarm */
    bool is_acknowledged; /* by the device that times it */
    uint64_t retry_ms;
    struct selection found; /* see owed_points */
    uint64_t found_edition;
    bool has_all;
};

/* `off.points` has the points that its lines were going to switch off when they were last read. */
struct owed_lines {
    struct strings lines;
    bool has_waited;        /* from then on its switching off is owed */
    bool only_switches_off; /* its rule has changed, so its other lines are dropped */

    /* Not saved. */
    bool is_resumed;    /* it comes from an earlier engine */
    bool is_late;       /* the line under way is */
    bool awaits_device; /* its one line names points that are not known yet */
};

/* Its point is in `off.points`. */
struct owed_override {
    double value;
    double wanted;   /* what the point takes afterwards */
    char *wanted_by; /* may be NULL */
    bool has_end;
    int64_t until_ms; /* an end on the wall clock, which the due time follows; or 0 */

    /* Not saved. */
    int64_t next_try_ms; /* at bringing the point back to its value */
};

struct owed {
    struct engine *engine;
    enum owed_kind kind;
    char *source; /* of its commands: "pulse", "rule stairs" */
    char *user;   /* may be NULL */
    char *cause;  /* of its commands; may be NULL */
    int64_t due_ms;

    struct owed_off off;
    struct owed_lines run;
    struct owed_override override;

    bool is_durable; /* false for a rule with no wait, which is over too soon to be worth saving */
    bool is_busy;    /* a callback is going to be given it, so it must not be ended */

    /* Private. */
    struct list_link in_list;
    struct list_link in_unsaved;
    int64_t id;
    char *alarm; /* the subject, while it has one */
    struct timer *timer;
};

extern const struct listener owed_listener;

/* Durable, and due now. */
struct owed *owed_add(struct engine *engine, enum owed_kind kind, const char *source,
                      const char *user);

/* Clears its alarm, and frees it. */
void owed_end(struct owed *entry);

/* The entry of this kind after another, or the first for NULL. */
struct owed *owed_next(const struct engine *engine, enum owed_kind kind, const struct owed *entry);

/* Visits each entry of a kind. The body may end the one that it is given, but no other. */
// NOLINTBEGIN(bugprone-macro-parentheses): it declares its argument
#define OWED_EACH(entry, engine, kind)                                                             \
    for (struct owed *entry = owed_next(engine, kind, NULL), *entry##_next = NULL;                 \
         (entry) != NULL && (entry##_next = owed_next(engine, kind, entry), true);                 \
         (entry) = entry##_next)
// NOLINTEND(bugprone-macro-parentheses)

/* The same for work that may end any entry, as sending a command can. */
void owed_visit(struct engine *engine, enum owed_kind kind,
                void (*visit)(struct owed *entry, const void *subject), const void *subject);

/* Has a changed entry saved by the end of this turn of the loop; owed_commit does it now. */
void owed_touch(struct owed *entry);
void owed_commit(struct engine *engine);

/* Calls `ring` with the entry at this time, in place of any earlier wish. An entry is always given
 * the same function. Nothing rings once the engine is stopping. */
void owed_wake(struct owed *entry, int64_t time_ms, void (*ring)(void *entry));
bool owed_is_waiting(const struct owed *entry);

/* Raises the entry's alarm, "pulse:POINTS" or "owed:WHAT". It clears when the entry ends. */
__attribute__((format(printf, 2, 3))) void owed_raise_alarm(struct owed *entry, const char *format,
                                                            ...);
bool owed_has_alarm(const struct owed *entry);

/* Whether the engine has only just started, and some device has yet to answer or to fail. */
bool owed_awaits_devices(const struct engine *engine);

int64_t owed_now_ms(void);

/* --- The points of OWED_OFF --- */

struct owed *owed_add_off(const struct request *request, const char *source,
                          const struct selection *points);

/* Whether the value switches something off or stops it. */
bool owed_is_off(const struct assignment *value);

/* Adds the points that the values switch off. Without --yes, that is none which asks. */
void owed_select_offs(const struct assignments *values, bool has_yes, struct selection *points);

/* Adds entries for the offs among these values, due when a fade of so many seconds is over. */
void owed_add_offs(const struct request *request, const struct assignments *values, double seconds);

/* Those of its points that exist now. It sets `off.has_all`. */
const struct selection *owed_points(struct owed *entry);

/* Takes points out of it, and ends it when none is left and it is not busy. */
void owed_remove_points(struct owed *entry, const struct selection *points);

/* A command is about to be sent to these points, or has started to fade them. */
void owed_take_over(struct engine *engine, struct span span);

/* Notes what is now wanted of the overridden points among these, for the end of their overrides. */
void owed_note_wanted(struct engine *engine, const struct selection *points);

/* Automation wants these values, whether or not it can have them now. An off among them replaces
 * the value that an override, which has ended, has yet to give back. */
void owed_note_offs(struct engine *engine, const struct assignments *values);

/* What the point is wanted at once all that is owed to it has been delivered. False when that is
 * not known. */
bool owed_final_value(const struct engine *engine, const struct group *group, uint32_t index,
                      double *value);

/* Whether an off other than a pulse's is owed to the point. */
bool owed_has_off(const struct engine *engine, const struct group *group, uint32_t index);

/* Whether a pulse on the point may not be over. */
bool owed_is_pulsed(const struct engine *engine, const struct group *group, uint32_t index);

/* Whether the point is a switch that a pulse, a timer in its device or an overdue off is going to
 * switch off. What keeps a value for later counts it as off, since nothing would end it the next
 * time. */
bool owed_is_timed(const struct engine *engine, const struct group *group, uint32_t index);

#endif
