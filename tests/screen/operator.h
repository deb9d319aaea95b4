/* A person at the real console, for tests. Like the harness, each helper fails the test when it
 * cannot do what it says, and all is released when the test ends. */
#ifndef TESTS_SCREEN_OPERATOR_H
#define TESTS_SCREEN_OPERATOR_H

#include "harness/harness.h"
#include "screen/emulator/emulator.h"

#define ENTER "\r"
#define TAB "\t"
#define UP "\033[A"
#define DOWN "\033[B"
#define RIGHT "\033[C"
#define LEFT "\033[D"
#define CTRL_O "\017"
#define CTRL_Y "\031"
#define F5 "\033[15~"
#define F6 "\033[17~"
#define F7 "\033[18~"
#define BACKSPACE "\177"
#define CLEAR_LINE "\025"
#define OTHER_KEY "\033[24~" /* F12 does nothing, but makes the next key no repeat of the last */
#define PASTE(text) "\033[200~" text "\033[201~"

/* Runs a command, such as "boardop console rack.relay.1", on an 80x24 terminal. */
HARNESS_FORMAT(1) struct emulator *operator_start(const char *format, ...);

/* Starts the console with these arguments, and waits until it shows the site. */
struct emulator *operator_console(const char *arguments);

/* The first key is a new press, however soon it follows the same key. */
void press(struct emulator *screen, const char *keys);

/* Esc, and the wait that tells it from the start of a sequence: until `gone` has gone. */
void press_escape(struct emulator *screen, const char *gone);

/* Wait until the text is on one line of the screen, or on none. */
void see(struct emulator *screen, const char *text);
void see_no(struct emulator *screen, const char *text);

/* Waits for the text, and gives the cell at which it starts. */
struct emulator_cell cell_of(struct emulator *screen, const char *text);

/* Waits until that cell has this background. */
void see_on(struct emulator *screen, const char *text, int background);

const char *screen_text(struct emulator *screen);

/* Returns when the console has handled all keys so far, and drawn the result. */
void settle(struct emulator *screen);

/* Waits for the program's end, and gives its status. */
int await_end(struct emulator *screen);

/* Each starts a simulator and serves a site with it, followed by `more` of the site file. */
struct simulator *start_rack(const char *more);  /* rack: 16 relays, 8 contacts, 8 sensors */
struct simulator *start_stage(const char *more); /* stage: DMX channels */
struct simulator *start_walls(const char *more); /* walls: two stations */

/* Backgrounds in the dark theme. */
enum {
    CURSOR_COLOUR = 6,
    SELECTED_COLOUR = 60,
    PREVIEW_COLOUR = 221,
    NOTICE_COLOUR = 214,
    ALARM_COLOUR = 160,
};

#endif
