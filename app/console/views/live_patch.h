/* What Live shows of the patch: its fixtures, and the lamps that are up and belong to none. */
#ifndef CONSOLE_VIEWS_LIVE_PATCH_H
#define CONSOLE_VIEWS_LIVE_PATCH_H

#include "console/site/query.h"
#include "console/terminal/canvas.h"
#include "console/views/layout.h"

struct console;

/* A zeroed one is empty. */
struct live_patch {
    struct query query;
    json_t *rows;               /* of `patch`; NULL until the engine has answered */
    uint64_t shape_version;     /* for which `unpatched` was found */
    struct selection unpatched; /* the devices' levels that no fixture takes */
};

void live_patch_free(struct live_patch *patch);

/* Call it for each frame, before the others. */
void live_patch_refresh(struct live_patch *patch, struct console *console);

/* One line or more. They come and go with their levels, so the cursor cannot go to them. */
void live_patch_draw_unpatched(const struct live_patch *patch, const struct console *console,
                               struct area area);

/* Whether any channel has a label. Something must be patched. */
bool live_patch_has_labels(const struct site *site);

/* A table in a frame, which keeps the channel at `cursor` in view. */
void live_patch_draw_fixtures(const struct live_patch *patch, const struct console *console,
                              struct area area, struct point_ref cursor);

#endif
