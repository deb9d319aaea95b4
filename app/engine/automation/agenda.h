/* The changes that the schedules and timed rules of a site file will make, in order of time.
 *
 * It rests on the file alone, so it needs no engine and no device, and keeps no pointer to it. */
#ifndef ENGINE_AUTOMATION_AGENDA_H
#define ENGINE_AUTOMATION_AGENDA_H

#include "base/clock.h"
#include "config/site_file.h"
#include "language/almanac.h"
#include "language/command.h"

#include <jansson.h>

enum {
    AGENDA_USUAL_DAYS = 7,
    AGENDA_MAX_DAYS = 3660,
};

#define AGENDA_TIME_FOR_PEOPLE "%a %d %b %H:%M:%S"

/* One thing that can happen. It lasts as long as the agenda. */
struct agenda_action {
    char *source;
    char *text;   /* for people */
    json_t *data; /* the members of its row, but for the time */
    char *json;   /* those as text, from after the opening brace */
};

struct agenda_row {
    int64_t time_ms;
    const struct agenda_action *action; /* NULL for a step that found nothing to list */
};

/* Says whether a section is enabled, in place of the file. */
typedef bool agenda_filter(void *subject, const char *source);

/* The days that the command's --from and --days mean. */
bool agenda_parse_days(const struct command *command, struct interval *days, struct error *error);

/* `filter` may be NULL. It returns NULL with the file and line. */
struct agenda *agenda_new(const struct site_file *file, const struct almanac *almanac,
                          struct interval days, agenda_filter *filter, void *subject,
                          struct error *error);
void agenda_free(struct agenda *agenda);

/* Takes one short step. False at the end. */
bool agenda_next(struct agenda *agenda, const struct almanac *almanac, struct agenda_row *row);

/* The width of its longest source. */
size_t agenda_source_width(const struct agenda *agenda);

/* "2027-03-27T18:09:00+00:00" */
struct clock_text agenda_format_time(int64_t time_ms);

#endif
