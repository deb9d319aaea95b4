/* One rule or follow of the site file, as it is in force. Private to the files of rules.h. */
#ifndef ENGINE_AUTOMATION_RULE_H
#define ENGINE_AUTOMATION_RULE_H

#include "engine/desk/parts.h"
#include "engine/devices/records.h"
#include "language/trigger.h"

/* What a follow's source can be. */
enum source_state {
    SOURCE_OFF,
    SOURCE_ON,
    SOURCE_STALE,
    SOURCE_STATE_COUNT
};

struct rule {
    struct rulebook *book;
    char *name;
    char *source;  /* of its commands: "rule porch", "follow porch-led" */
    char *wording; /* all that the file says of it, to tell whether a reload has changed it */
    char *summary; /* its `when`, or what it follows */
    bool enabled;
    bool file_enables;
    unsigned depth; /* how many rules in a row led to its last firing */

    /* The points that it watches, and for each whether it meets the trigger or is being held. */
    struct trigger when;
    struct selection points;
    char *resolved; /* their address, to tell whether they are still the same */
    bool *met;
    size_t met_count;
    bool lost;                    /* they no longer exist, and the alarm is up */
    enum device_state last_state; /* of the device that it watches */

    /* A rule's. */
    struct trigger *conditions;
    size_t condition_count;
    struct strings commands;
    struct list runs;
    struct stable_span due; /* the cause of a firing that waits for its command to end; or none */

    /* A follow's; `when` then only names its source. */
    char *target;
    struct selection targets;
    char *values[SOURCE_STATE_COUNT];
    bool unsettled;      /* it must be looked at again */
    bool held_back;      /* a guard keeps a target out of step */
    uint64_t retry_ms;   /* the delay after its last write, if that failed; or else 0 */
    struct timer *retry; /* NULL until a write has failed */
};

struct rulebook {
    struct desk *desk;
    struct rule **rules;
    size_t count;
    struct settings switches; /* rules that an operator has enabled or disabled, by name */

    struct timer *clock; /* NULL without a rule on the time of day */
    int64_t last_minute;
    struct timer *settler; /* for follows */
    struct timer *retrier; /* for those that are held back */
};

/* --- rule.c: from the site file --- */

/* These give NULL, with the file and line, when it is wrong for this site. */
struct rule *rule_from_rule(const struct site_file *file, const struct site_rule *section,
                            const struct site *site, struct error *error);
struct rule *rule_from_follow(const struct site_file *file, const struct site_follow *section,
                              const struct site *site, struct error *error);
void rule_free(struct rule *rule);

/* --- watching.c --- */

/* Starts or stops the clock, as the rules need it. */
void rules_wind_clock(struct rulebook *book);

/* Has a follow looked at again, once the news of this turn of the loop is all in. */
void rules_unsettle(struct rule *rule);

/* --- firing.c --- */

/* Fires a rule if its conditions hold. `cause` is the point that changed, or NULL. */
void rule_fire(struct rule *rule, const struct span *cause);

/* Counts one more link in a chain of rules. False, with the rule stopped, when that is a loop. */
bool rule_may_act(struct rule *rule, const struct span *cause);

/* Runs no more of its lines. */
void rule_cancel_runs(struct rule *rule);

/* --- follow.c --- */

/* Brings a follow's targets into step. */
void follow_settle(struct rule *follow);

#endif
