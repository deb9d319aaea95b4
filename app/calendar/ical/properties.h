/* The properties of an event. Private to this folder. */
#ifndef ICAL_PROPERTIES_H
#define ICAL_PROPERTIES_H

#include "ical/file.h"

struct property_reading {
    struct ical_file *file;
    struct ical_event *event;
    const char *match;
    unsigned line;
    struct error *error;
};

/* Takes one unfolded line into the event, unless it has no bearing on times. */
bool properties_read(const struct property_reading *reading, const char *text);

/* False when it is no possible date or time. `zone` and `line` are left as they are. */
bool properties_convert_time(struct icaltimetype given, struct ical_time *time);

#endif
