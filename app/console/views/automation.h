/* The Automation view: schedules, rules, follows and buttons, or a day's timeline. */
#ifndef CONSOLE_VIEWS_AUTOMATION_H
#define CONSOLE_VIEWS_AUTOMATION_H

#include "console/views/view.h"

struct view *automation_view_new(struct console *console);

#endif
