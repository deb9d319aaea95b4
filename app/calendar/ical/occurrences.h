/* When the events of an iCalendar file happen, with those that repeat, move or are cancelled. */
#ifndef ICAL_OCCURRENCES_H
#define ICAL_OCCURRENCES_H

#include "ical/file.h"
#include "language/almanac.h"

enum {
    OCCURRENCES_MAX_REPEATS =
        500000, /* of all events, from their starts to the last day asked for */
};

/* Adds those that match and touch these days, and may add some beside them. It sorts the file's
 * events, and fails with the file and line. */
bool occurrences_find(struct ical_file *file, struct interval days, struct events *events,
                      struct error *error);

#endif
