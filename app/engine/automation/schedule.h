/* A schedule gives its targets a value each time that value changes.
 *
 * schedule.c works out what is due, and schedule_delivery.c sees that each target gets it once.
 * Private to those and schedule_section.c. */
#ifndef ENGINE_AUTOMATION_SCHEDULE_H
#define ENGINE_AUTOMATION_SCHEDULE_H

#include "engine/automation/kind.h"
#include "engine/automation/schedule_marks.h"
#include "language/timetable.h"

struct schedule {
    struct automation base;
    char *target_address;
    struct timetable timetable;
    int64_t warn_ms;
    struct selection targets;

    /* These three are kept through a restart. Times are on the wall clock. */
    struct memo *memo;
    char *value;      /* NULL until it has had one */
    int64_t until_ms; /* when that changes next, or PERIOD_NEVER */
    struct marks marks;

    bool is_planned; /* those are up to date, and it may act */
    const char *next_value;
    int64_t began_ms;  /* when it took up the value */
    int64_t replan_ms; /* when to work it all out again */
    int64_t warned_ms; /* the `until_ms` that it last warned of */

    /* Times are on the steady clock. */
    struct timer *delivery_timer;
    bool is_review_due;      /* that timer rings in this turn of the loop */
    struct request *request; /* the write that is on its way, or NULL */
    uint64_t pause_until_ms;
    uint64_t retry_ms;      /* the pause after its last write, if that failed; or else 0 */
    uint64_t owed_since_ms; /* 0 while nothing is owed */
    char *obstacle;         /* why something is still owed, or NULL */
};

/* --- schedule_section.c --- */

bool schedule_read_section(struct automation *self, struct section_reader *reader, size_t n);

/* Fills in a zeroed timetable, to be released either way. It fails with the file and line. */
bool schedule_read_timetable(struct section_reader *reader, const struct site_schedule *section,
                             struct timetable *timetable);

/* One of the timetable's values, for one point. */
bool schedule_parse_value(const struct group *group, uint32_t index, const char *text,
                          double *value, struct error *error);

/* --- schedule_delivery.c --- */

/* Takes up what was kept of it; and lets go. */
void schedule_start_delivery(struct schedule *schedule);
void schedule_end_delivery(struct schedule *schedule);

/* Looks at its targets once the news of this turn of the loop is all in, and saves their marks. */
void schedule_review_soon(struct schedule *schedule);

/* Every target is to get the value, whatever has happened to it. */
void schedule_owe_all(struct schedule *schedule);

/* Warns of each target that the next value will switch off: on its buttons' LEDs, or by a blink. */
void schedule_warn(struct schedule *schedule);

void schedule_take_value(struct schedule *schedule, struct span point, bool is_news);
void schedule_take_device_state(struct schedule *schedule, const struct device *device);

#endif
