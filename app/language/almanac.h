/* All that a site's times rest on besides the clock: its place and its calendars. */
#ifndef LANGUAGE_ALMANAC_H
#define LANGUAGE_ALMANAC_H

#include "language/dates.h"
#include "language/intervals.h"
#include "language/sun.h"

/* The events of a calendar's file. */
struct events {
    struct intervals days;  /* of those that last whole days */
    struct intervals times; /* of the others, on the wall clock */
};

struct calendar {
    char *name;
    struct dates dates;
    struct events events;
    bool has_file;
    bool is_awaited; /* its file has yet to be read */
};

/* A zeroed one has no place and no calendars. */
struct almanac {
    struct place place;
    struct calendar *calendars;
    size_t calendar_count;
};

void events_free(struct events *events);
void almanac_free(struct almanac *almanac);

/* Ignores letter case. NULL when there is none. */
struct calendar *almanac_find(const struct almanac *almanac, const char *name);

#endif
