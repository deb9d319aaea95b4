/* What some cues or scenes hold, side by side: a column for each, and a row for each point. */
#ifndef CONSOLE_VIEWS_CUE_SHEET_H
#define CONSOLE_VIEWS_CUE_SHEET_H

#include "console/keys/cue_keys.h"
#include "console/site/query.h"
#include "console/terminal/canvas.h"
#include "console/views/stored_look.h"

enum {
    CUE_SHEET_COLUMNS = 12,    /* at most */
    CUE_SHEET_LEAST_LINES = 6, /* with its frame and its heads */
};

/* A zeroed sheet is empty. */
struct cue_sheet {
    struct query queries[CUE_SHEET_COLUMNS];
    struct stored_look looks[CUE_SHEET_COLUMNS]; /* of their rows */
};

void cue_sheet_free(struct cue_sheet *sheet);

/* Shows the target, which is a cue or a scene, among its neighbours. */
void cue_sheet_draw(struct cue_sheet *sheet, struct console *console, struct area area,
                    struct cue_target target);

#endif
