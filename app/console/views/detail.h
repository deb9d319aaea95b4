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

/* Its value, any value that it is on its way to, and its state. */
void detail_draw_value(struct pen *pen, struct point_ref place);

/* Whether the last key raised or lowered it, and nothing else has changed it since. */
bool detail_is_being_stepped(const struct console *console, const struct point *point);

/* Appends its lock, park and override; and those with all else that an operator should mind. */
void detail_print_holds(struct buffer *out, const struct console *console, struct point_ref place);
void detail_print_guards(struct buffer *out, const struct console *console, struct point_ref place);

/* Appends "22:05" for today, and the date too for an earlier day. */
void detail_print_time(struct buffer *out, const struct console *console, int64_t time_ms);

/* Appends "32 relay, 8 input". */
void detail_print_groups(struct buffer *out, const struct device *device);

#endif
