/* The screen on which the wizard's steps appear, one after another. */
#ifndef CONSOLE_SETUP_WIZARD_SCREEN_H
#define CONSOLE_SETUP_WIZARD_SCREEN_H

#include "console/terminal/terminal.h"
#include "console/widgets/menu.h"

enum {
    STAGE_FOR_EVER = -1
};

struct stage {
    struct terminal *terminal;
    struct canvas *canvas;
    const char *site_path;
    bool is_over; /* after Ctrl-C, or when the terminal has gone: every step is cancelled */
};

bool stage_open(struct stage *stage, const char *site_path, const char *theme_name,
                struct error *error);
void stage_close(struct stage *stage);

/* Starts a frame with a header and, unless NULL, some words, and gives the room that is left. */
struct area stage_begin(struct stage *stage, const char *words);

/* Shows the frame and waits for a key. Its code is KEYCODE_NONE after a time-out or a resize, and
 * KEYCODE_ESCAPE once the stage is over. */
struct key stage_wait(struct stage *stage, int timeout_ms);

/* Runs a menu. False when it is left without a choice. */
bool stage_choose(struct stage *stage, struct menu *menu, const char *title, const char *words);

#endif
