/* All that a running console holds. Each part belongs to the module that declares its type. */
#ifndef CONSOLE_CONTEXT_H
#define CONSOLE_CONTEXT_H

#include "console/console.h"
#include "console/keys/keyboard.h"
#include "console/keys/preferences.h"
#include "console/picks.h"
#include "console/redraw.h"
#include "console/site/activity.h"
#include "console/site/engine_link.h"
#include "console/site/journal.h"
#include "console/site/sent_lines.h"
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
    struct frames frames;

    struct uplink uplink;
    struct site *site;
    uint64_t layout;         /* counts the times that pointers into the site have gone stale */
    uint64_t labels;         /* counts the changes of labels and other details */
    int64_t clock_offset_ms; /* wall clock minus steady clock, as the site's times have it */
    struct errands errands;
    struct activity activity;
    struct journal log;
    struct journal wire;

    struct tabs tabs;
    struct mode *mode; /* what has the keyboard in place of the view, or NULL */
    struct picks picks;
    struct strings history; /* of the prompt */

    char *notice; /* shown until the next key */
    enum style notice_style;

    /* Wall time of the last key. Ages are told as of then, so that none ticks on an idle screen. */
    int64_t key_ms;
    bool stepping; /* that key raised or lowered a level */

    bool cramped;         /* the terminal is too small to show anything */
    bool leaving;         /* keys that were typed ahead no longer count */
    struct error failure; /* why it could not open or go on; its code is the exit status */
};

#endif
