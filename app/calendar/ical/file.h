/* An iCalendar file: its time zones, and what its events say about when they happen.
 *
 * libical is handed one property at a time, since it would pass over a wrong one in a whole file,
 * and could not say on which line. */
#ifndef ICAL_FILE_H
#define ICAL_FILE_H

#include "base/buffer.h"
#include "base/error.h"
#include "base/map.h"

#include <libical/ical.h>
#include <stdint.h>

/* A date, or a date and a time. */
struct ical_time {
    unsigned line; /* 0 when the event has none */
    int32_t day;
    int32_t seconds;
    bool is_date;
    bool is_utc;
    struct ical_zone *zone; /* NULL for UTC and for the site's own time */
};

struct ical_zone {
    char *name;
    unsigned line;       /* that first used it; 0 while none has */
    icaltimezone *rules; /* set once the file is read */
    bool is_own;         /* the file defines it, rather than the system */
};

/* A start, with an end or a duration or neither. */
struct ical_span {
    struct ical_time start;
    struct ical_time end;
    bool has_duration;
    int32_t duration_days;
    int64_t duration_seconds;
};

struct ical_rule {
    char *text;
    unsigned line;
};

struct ical_event {
    unsigned line;
    char *uid; /* may be NULL */
    int sequence;
    bool is_cancelled;
    bool has_words; /* a title or a place */
    bool matches;

    struct ical_span span;
    struct ical_rule *rules;
    size_t rule_count;
    struct ical_span *additions; /* RDATE */
    size_t addition_count;
    struct ical_time *removals; /* EXDATE */
    size_t removal_count;

    struct ical_time replaces; /* RECURRENCE-ID */
    bool replaces_later_ones;
};

struct ical_file {
    const char *name;
    struct ical_event *events;
    size_t event_count;
    struct ical_zone **zones;
    size_t zone_count;
    struct map zones_by_name;
};

/* Fills in a zeroed file, which is to be released either way. An event `matches` if its title or
 * place contains `match`. It fails with "NAME:LINE: cause; remedy". */
bool ical_file_read(struct ical_file *file, const char *name, const struct buffer *content,
                    const char *match, struct error *error);
void ical_file_free(struct ical_file *file);

/* The zone of this name, which is added if it is new. */
struct ical_zone *ical_file_zone(struct ical_file *file, const char *name);

/* Puts "NAME:LINE: " in front of the error, and returns false. */
bool ical_file_blame(const struct ical_file *file, unsigned line, struct error *error);

#endif
