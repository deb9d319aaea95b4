/* The Automation view: schedules, rules, follows and buttons, or a day's timeline. */
#ifndef CONSOLE_VIEWS_AUTOMATION_H
#define CONSOLE_VIEWS_AUTOMATION_H

#include "console/views/view.h"

struct view *automation_view_new(struct console *console);

/* Puts the cursor on a rule or the like, once the list has come. False when there is none such. */
bool automation_view_go_to(struct view *view, const char *name);

#endif
