/* All that is known of one point or device: on the detail line, and in full. */
#ifndef CONSOLE_VIEWS_DETAIL_H
#define CONSOLE_VIEWS_DETAIL_H

#include "console/views/layout.h"
#include "console/widgets/table.h"

struct console;

/* `label` is the one that its cell shows, or NULL. */
void detail_draw_point(const struct console *console, struct pen *pen, struct point_ref place,
                       const char *label);

void detail_list_point(const struct console *console, struct table *table, const char *address);
void detail_list_device(const struct console *console, struct table *table, const char *name);

/* Appends "22:05" for today, and the date too for an earlier day. */
void detail_print_time(struct buffer *out, const struct console *console, int64_t time_ms);

/* Appends "32 relay, 8 input". */
void detail_print_groups(struct buffer *out, const struct device *device);

#endif
