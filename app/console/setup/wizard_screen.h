/* The screen on which the wizard's steps appear, one after another. */
#ifndef CONSOLE_SETUP_WIZARD_SCREEN_H
#define CONSOLE_SETUP_WIZARD_SCREEN_H

#include "console/terminal/terminal.h"
#include "console/widgets/menu.h"

enum {
    WIZARD_SCREEN_NO_TIMEOUT = -1
};

struct wizard_screen {
    struct terminal *terminal;
    struct canvas *canvas;
    const char *site_path;
    bool is_over; /* after Ctrl-C, or when the terminal has gone: every step is cancelled */
};

bool wizard_screen_open(struct wizard_screen *screen, const char *site_path, const char *theme_name,
                        struct error *error);
void wizard_screen_close(struct wizard_screen *screen);

/* Starts a frame with a header and, unless NULL, some words, and gives the room that is left. */
struct area wizard_screen_begin(struct wizard_screen *screen, const char *words);

/* Shows the frame and waits for a key. Its code is KEYCODE_NONE after a time-out or a resize, and
 * KEYCODE_ESCAPE once `is_over` is set. */
struct key wizard_screen_wait(struct wizard_screen *screen, int timeout_ms);

/* Runs a menu. False when it is left without a choice. */
bool wizard_screen_choose(struct wizard_screen *screen, struct menu *menu, const char *title,
                          const char *words);

#endif
