/* The site's points, sorted for the dashboard in one pass. A survey lasts for one frame. */
#ifndef CONSOLE_OVERVIEW_SURVEY_H
#define CONSOLE_OVERVIEW_SURVEY_H

#include "console/views/layout.h"

enum point_class {
    CLASS_RELAYS,
    CLASS_INPUTS,
    CLASS_LEVELS,
    CLASS_STATIONS,
    CLASS_READINGS,
    CLASS_OTHER,
    CLASS_COUNT,
};

/* The first of some points. */
struct point_list {
    struct point_ref *items;
    size_t count;
    size_t total; /* with those that were not kept */
};

/* A group, or one station or universe of it. */
struct strip {
    struct span span;
    bool is_row;
    bool is_used;        /* one of its points has a label, or is on */
    uint32_t used_count; /* up to the last such point */
    bool has_assumed;
};

struct class_survey {
    struct strip *strips; /* those of one group are neighbours */
    size_t strip_count;
    struct point_list named; /* those with labels, or a few readings that have none */

    size_t total;
    size_t on;
    size_t stale;
    size_t unknown;
};

struct survey {
    struct class_survey classes[CLASS_COUNT];
    struct point_list held;  /* overridden, parked or locked */
    struct point_list timed; /* with a timer, or an override that ends */
    bool has_channels;
};

void survey_take(struct survey *survey, const struct site *site);
void survey_free(struct survey *survey);

/* From 0 for off to 1 for on or full. */
double survey_brightness(const struct group *group, uint32_t index);

#endif
