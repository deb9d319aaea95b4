/* The Log and Wire views: a journal's lines, filtered, with a cursor that follows the newest. */
#ifndef CONSOLE_VIEWS_JOURNAL_VIEW_H
#define CONSOLE_VIEWS_JOURNAL_VIEW_H

#include "console/site/journal.h"
#include "console/views/view.h"

struct view *journal_view_new_log(struct console *console);
struct view *journal_view_new_wire(struct console *console);

/* One entry of the log, as that view shows it. */
void journal_view_draw_entry(struct pen *pen, const struct journal_line *line);

#endif
