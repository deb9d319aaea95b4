/* The dashboard: panels of points, health and what happens next, fitted to the screen. */
#ifndef CONSOLE_OVERVIEW_OVERVIEW_H
#define CONSOLE_OVERVIEW_OVERVIEW_H

#include "console/views/view.h"

struct view *overview_new(struct console *console);

#endif
