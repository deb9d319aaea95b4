/* A rule: when its trigger fires and its conditions hold, its lines run. Private to the
 * rule's files. */
#ifndef ENGINE_AUTOMATION_RULE_H
#define ENGINE_AUTOMATION_RULE_H

#include "engine/automation/kind.h"
#include "engine/devices/records.h"
#include "language/trigger.h"

/* What to do about a `when` that came true while its point could not be seen. */
enum catching_up {
    CATCH_UP_ALARM,
    CATCH_UP_FIRE,
    CATCH_UP_NEVER,
};

struct rule {
    struct automation base;
    struct trigger when;
    struct strings lines;
    enum catching_up catching_up;

    struct selection points; /* of `when` */
    char *resolved;          /* their address, to tell whether they are still the same */
    struct sighting *sightings;
    size_t sighting_count;
    struct memo *memo; /* of the sightings; NULL for a rule that forgets them at a restart */
    struct timer *missed_timer;
    enum device_state last_state; /* of the device that it watches */

    /* Of a `when` with a time, on the wall clock. */
    int64_t passed_ms;  /* it has fired for every time up to this */
    uint64_t ticked_ms; /* on the steady clock */
    int64_t due_ms;

    struct list_link in_deferred;
    struct stable_span deferred_cause;
};

struct rule *rule_of(struct automation *self);

/* rule.c: runs its lines, if it is enabled and its conditions hold. `cause` may be NULL. */
void rule_fire(struct automation *self, const struct span *cause);

/* rule_points.c: follows the points of `when`. These are the kind's operations of like names. */
bool rule_points_resolve(struct automation *self, struct error *error);
bool rule_points_value(struct automation *self, struct watched at, bool is_news);
bool rule_points_event(struct automation *self, struct watched at, uint32_t event);
void rule_points_device_state(struct rule *rule, const struct device *device);
void rule_points_clear(struct rule *rule);

/* rule_times.c: follows the times of `when`. */
int64_t rule_times_tick(struct automation *self, int64_t now_ms, bool must_replan);
void rule_times_describe(const struct rule *rule, json_t *row);

#endif
