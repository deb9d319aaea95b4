/* Points, commands and times in the few words that a narrow panel has room for. */
#ifndef CONSOLE_VIEWS_WORDING_H
#define CONSOLE_VIEWS_WORDING_H

#include "console/views/layout.h"

struct wording {
    char text[256];
};

/* Its label, or else a variable's name, or else its address. */
struct wording wording_of_point(struct point_ref place);

/* A command with labels for its addresses, and without its options: "set rack.relay.5 on --fade 2"
 * gives "Car park on". */
struct wording wording_of_line(const struct site *site, const char *line);

/* "22:00" today, "Mon 22:00" within a week, and otherwise "03 Jan". */
struct wording wording_of_time(int64_t time_ms);

#endif
