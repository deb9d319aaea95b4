/* All that a running console holds. Each part belongs to the module that declares its type. */
#ifndef CONSOLE_CONTEXT_H
#define CONSOLE_CONTEXT_H

#include "console/chrome/side_pane.h"
#include "console/console.h"
#include "console/keys/keyboard.h"
#include "console/keys/preferences.h"
#include "console/keys/undo_keys.h"
#include "console/picks.h"
#include "console/redraw.h"
#include "console/site/activity.h"
#include "console/site/engine_link.h"
#include "console/site/journal.h"
#include "console/site/query.h"
#include "console/site/sent_lines.h"
#include "console/site/wire_capture.h"
#include "console/terminal/canvas.h"
#include "console/terminal/terminal.h"
#include "console/views/tabs.h"

#include <uv.h>

struct console {
    const struct console_options *options;
    uv_loop_t loop;
    struct terminal *terminal;
    struct canvas *canvas;
    struct preferences preferences;
    struct keyboard keyboard;
    struct redraw redraw;

    struct engine_link engine_link;
    struct site *site;
    uint64_t shape_version;  /* goes up whenever pointers into the site become invalid */
    uint64_t labels_version; /* goes up whenever labels or other details change */
    int64_t clock_offset_ms; /* wall clock minus steady clock, as the site's times have it */
    struct sent_lines sent_lines;
    struct activity activity;
    struct journal log;
    struct journal wire;
    uint64_t news_count; /* of messages from the engine, after which a query may be out of date */
    struct query_list awaited_queries;
    struct query rule_list;
    struct query agenda;
    struct query why;
    struct query day_history;
    struct capture_fetches captures;

    struct tabs tabs;
    struct area tab_row; /* where it was last drawn */
    struct side_pane side_pane;
    struct mode *mode; /* the open prompt, menu or form, or NULL */
    struct picks picks;
    struct undo_keys undo_keys;
    struct strings history; /* of the prompt */

    char *notice; /* shown until the next key */
    enum style notice_style;

    /* Wall time of the last key. Ages are shown as of that time, so that an idle screen does not
     * change. */
    int64_t key_ms;
    bool stepping; /* that key raised or lowered a level */

    bool is_too_small;    /* the terminal is too small to show anything */
    bool leaving;         /* keys that were typed ahead no longer count */
    struct error failure; /* why it could not open or go on; its code is the exit status */
};

#endif
