/* Live's panel of cues: the chosen list around its running cue, and where the other lists are. */
#ifndef CONSOLE_VIEWS_LIVE_CUES_H
#define CONSOLE_VIEWS_LIVE_CUES_H

#include "console/terminal/canvas.h"
#include "model/desk.h"

struct console;

enum {
    LIVE_CUES_LEAST_LINES = 3 /* the running cue, its progress and the next */
};

/* The lines that it could fill, without its frame. `chosen` is NULL when the show has no cues. */
int live_cues_count_lines(const struct desk_summary *desk, const struct cue_list_summary *chosen);

void live_cues_draw(const struct console *console, struct area area,
                    const struct cue_list_summary *chosen);

#endif
