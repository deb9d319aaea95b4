#include "language/almanac.h"

#include "base/text.h"

#include <stdlib.h>

void events_free(struct events *events)
{
    intervals_free(&events->days);
    intervals_free(&events->times);
}

void almanac_free(struct almanac *almanac)
{
    for (size_t i = 0; i < almanac->calendar_count; i++) {
        free(almanac->calendars[i].name);
        dates_free(&almanac->calendars[i].dates);
        events_free(&almanac->calendars[i].events);
    }
    free(almanac->calendars);
    *almanac = (struct almanac){0};
}

struct calendar *almanac_find(const struct almanac *almanac, const char *name)
{
    for (size_t i = 0; i < almanac->calendar_count; i++) {
        if (text_equal_ignoring_case(almanac->calendars[i].name, name)) {
            return &almanac->calendars[i];
        }
    }
    return NULL;
}
