/* The view from which a show is run: a cue list, the channels, and the submasters. */
#ifndef CONSOLE_VIEWS_LIVE_H
#define CONSOLE_VIEWS_LIVE_H

#include "console/views/view.h"

struct view *live_view_new(struct console *console);

/* Gives the submaster keys to this one. False when there is none such. */
bool live_view_choose_submaster(struct view *view, const char *name);

#endif
