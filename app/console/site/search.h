/* Finds points by a part of their label or address, quickly enough to do so at every key. */
#ifndef CONSOLE_SITE_SEARCH_H
#define CONSOLE_SITE_SEARCH_H

#include "console/views/layout.h"

enum {
    SEARCH_MAX_HITS = 100
};

enum search_rank {
    SEARCH_WHOLE,
    SEARCH_START,
    SEARCH_INSIDE,
    SEARCH_ELSEWHERE, /* in part of a point's address, or in what is said about a name */
    SEARCH_NO_MATCH,
};

/* The best first: whole labels and addresses, then labels that start so, then the rest. The hits
 * point into the site, and are invalid once its devices or groups change. */
struct search {
    struct point_ref hits[SEARCH_MAX_HITS];
    enum search_rank ranks[SEARCH_MAX_HITS];
    size_t count;
    bool more; /* there are further matches */
};

void search_run(struct search *search, const struct site *site, const char *text);

/* For all else that has a name. Each word of the text must start a word of `name` or `about`. */
enum search_rank search_rank_name(const char *name, const char *about, const char *text);

#endif
