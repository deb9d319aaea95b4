/* What rules, follows, schedules and buttons have in common: each is an automation, a part of the
 * site file that acts by itself.
 *
 * Each kind starts its own struct with a struct automation, and fills in one table of operations.
 * Private to this folder. */
#ifndef ENGINE_AUTOMATION_KIND_H
#define ENGINE_AUTOMATION_KIND_H

#include "config/site_file.h"
#include "engine/core/notices.h"
#include "language/almanac.h"

struct automation {
    const struct automation_kind *kind;
    struct engine *engine; /* NULL while it is only being checked */
    size_t position;       /* in the order of the file */
    unsigned line;         /* of its section; 0 for a binding that the engine stores */

    char *name;
    char *source;  /* of its commands: "rule porch", "follow porch-led" */
    char *wording; /* all that the file says of it, to tell whether a reload has changed it */
    char *summary; /* its `when`, or what it follows */

    struct conditions *conditions; /* NULL for none; see conditions.h */

    char *last_action; /* NULL until it has acted; see automation_note_action */
    int64_t last_action_ms;

    bool enabled;
    bool file_enables;
    bool is_lost; /* its points no longer exist, and the alarm is up */
    bool needs_ticks;
    unsigned depth;    /* how many rules in a row led to its last action */
    struct span cause; /* while a notice is being handed out: the point that has set it off */
};

/* The struct of `type` that starts with this automation, to be read. */
#define AUTOMATION_AS(type, automation) ((const type *)(const void *)(automation))

/* Where a section is being read. With no site, only its form is checked. */
struct section_reader {
    const struct site_file *file;
    const struct site *site;
    const struct almanac *almanac;
    struct error *error;
    struct buffer wording;
    struct fights *fights; /* NULL unless they are being looked for; see fights.h */
};

/* A point that an automation watches. */
struct watched {
    struct span point;
    size_t slot; /* the point's position in the selection that was given to watchers_add */
};

/* How one names a point. */
enum {
    AUTOMATION_WATCHES = 1 << 0,
    AUTOMATION_CHANGES = 1 << 1,
};

/* `event`, `fire`, `tick` and those after `names` may be NULL. */
struct automation_kind {
    const char *name;
    size_t size; /* of its own struct */

    size_t (*count)(const struct site_file *file);

    /* Fills in a zeroed one from the n-th section. It fails with the file and line. */
    bool (*read)(struct automation *self, struct section_reader *reader, size_t n);
    void (*clear)(struct automation *self);

    /* Finds its points and watches them, failing as address_resolve does; and lets go of them. */
    bool (*resolve)(struct automation *self, struct error *error);
    void (*unresolve)(struct automation *self);

    void (*started)(struct automation *self);
    void (*switched)(struct automation *self); /* it has been enabled or disabled */

    /* These only take note, and return true when the point sets it off. `fire` then follows, once
     * for each notice. */
    bool (*value)(struct automation *self, struct watched at, bool is_news);
    bool (*event)(struct automation *self, struct watched at, uint32_t event);
    void (*fire)(struct automation *self, struct span cause);

    void (*device_state)(struct automation *self, const struct device *device);

    /* With `needs_ticks`: called at least each minute, and by the wall time that it last returned.
     * `must_replan` says that the clock, the zone, a calendar or the site file has changed. */
    int64_t (*tick)(struct automation *self, int64_t now_ms, bool must_replan);

    /* Adds what it knows to its row, with the functions of row.h. */
    void (*describe)(const struct automation *self, json_t *row);

    /* The AUTOMATION_ bits for one point, those of its conditions included. */
    unsigned (*names)(const struct automation *self, struct span point);

    /* `rule run`: it is enabled, and is to act now. It may refuse the request. */
    void (*run)(struct automation *self, struct request *request);

    /* Its conditions may have changed, through this point or, for NULL, in another way. Like
     * `value`, it only takes note. */
    void (*conditions_changed)(struct automation *self, const struct span *cause);

    /* It has been disabled for a loop. Makes its loads safe, and appends what became of them. */
    void (*stopped_in_loop)(struct automation *self, struct buffer *outcome);

    /* Whether it will at once change one of these values back, and which. */
    bool (*undoes)(const struct automation *self, const struct assignments *values,
                   struct span *point);

    /* Whether it is keeping the point at this value. */
    bool (*holds)(const struct automation *self, struct span point, double value);

    /* The address of the outputs that rely on it to switch them off again, or NULL. */
    const char *(*targets)(const struct automation *self);
};

/* All that are in force. */
struct automations {
    struct automation **items;
    size_t count;
    struct map by_source;
    struct map by_button;    /* the one that each button sets off, by its address */
    struct settings choices; /* "enabled" or "disabled" by name; see enabling.h */

    bool is_in_force; /* from the first site file until the engine stops */
    struct watchers *watchers;
    struct memos *memos;
    struct left_on *left_on;
    struct timer *lost_timer; /* raises the alarms that were put off for lost points */
    struct timer *bindings_timer;
    struct list deferred_rules; /* see rule.c */

    struct timekeeper *timekeeper;
    struct almanac almanac;
    struct list calendar_files;   /* see calendars.c */
    struct timer *calendar_timer; /* NULL while there are none */
};

extern const struct automation_kind rule_kind;
extern const struct automation_kind follow_kind;
extern const struct automation_kind button_kind;
extern const struct automation_kind schedule_kind;

/* Names it, as the first step of `read`. */
void automation_name(struct automation *self, const struct site_heading *heading, bool enabled);

/* The one of this kind and name that is in force, or NULL. */
struct automation *automation_find(const struct automations *all,
                                   const struct automation_kind *kind, const char *name);

/* Keeps what it has just done, as the `last` of its row. */
__attribute__((format(printf, 2, 3))) void automation_note_action(struct automation *self,
                                                                  const char *format, ...);

/* Adds a key's text to the wording, and blames its line unless it `is_sound`. What fails only
 * because a device has not answered yet is no fault of the file. */
bool automation_take_key(struct section_reader *reader, bool is_sound,
                         const struct site_text *text);

/* Counts one more link in a chain of rules. False, with it disabled, when that is a loop. `cause`
 * is the point that changed, or NULL. */
bool automation_may_act(struct automation *self, const struct span *cause);

/* The same for a request to run it, which may be another rule's line. */
bool automation_may_run(struct automation *self, const struct request *request);

/* The AUTOMATION_ bits for a point, of one with these sources and targets. */
unsigned automation_names_in(const struct selection *sources, const struct selection *targets,
                             struct span point);

/* Brings the site's list of rules up to date. */
void automation_publish(struct engine *engine);

/* rule.c: fires the rules that were waiting for the command behind their cause to end. */
void rule_fire_deferred(struct engine *engine);

/* rule.c: the lines of the rule with this source, or NULL. */
const struct strings *rule_lines_of(struct engine *engine, const char *source);

#endif
