/* A terminal with no window: a program on a pseudo-terminal, whose screen is read by libvterm.
 * It needs no test framework. */
#ifndef TESTS_SCREEN_EMULATOR_EMULATOR_H
#define TESTS_SCREEN_EMULATOR_EMULATOR_H

#include "base/buffer.h"

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

enum {
    EMULATOR_DEFAULT_COLOUR = -1
};

struct emulator_cell {
    char text[32];  /* " " when empty, and "" in the second column of a wide character */
    int foreground; /* a number of xterm's palette, or the default */
    int background;
    bool bold;
    bool underline;
    bool reverse;
};

struct emulator {
    pid_t pid;
    int descriptor; /* the terminal's side; -1 once hung up */
    int columns;
    int lines;
    struct buffer output; /* all that the program has sent */
    bool alternate_screen;
    bool cursor_visible;

    bool ended;
    int status; /* a signal gives 128 plus its number */

    /* The line. It starts as a fast one on which the terminal answers no query, so that the program
     * never waits for a test that is busy with something else. */
    bool answers;
    size_t rate;  /* bytes a second, behind buffers without end; 0 for no limit */
    size_t shown; /* how much of the output has come through */
    uint64_t shown_us;

    struct VTerm *vterm;
};

/* Runs one program by sh, with TERM=xterm-256color and a UTF-8 locale unless the command sets
 * others with env. NULL when there is no pseudo-terminal to be had. */
struct emulator *emulator_start(const char *command, int columns, int lines);

/* Hangs up, and waits for the program; it kills one that will not end. */
void emulator_free(struct emulator *emulator);

void emulator_type(struct emulator *emulator, const char *keys);

/* First waits until the program has read what was typed, so that the keys meet the old size. */
void emulator_resize(struct emulator *emulator, int columns, int lines);
void emulator_hang_up(struct emulator *emulator);

/* Takes in what the program sends, waiting this long at most for the first of it. False when
 * nothing came. It also notices the program's end. */
bool emulator_pump(struct emulator *emulator, int timeout_ms);

/* Reads until the program has stopped drawing: it is silent, and asleep rather than waiting for a
 * processor. */
void emulator_await_quiet(struct emulator *emulator);

/* Pumps until the text is on the screen, or if not `present`, until it has gone. */
bool emulator_await(struct emulator *emulator, const char *text, bool present, int timeout_ms);

struct emulator_cell emulator_cell(const struct emulator *emulator, int x, int y);

/* Appends the screen's lines, each without the spaces at its end. */
void emulator_print(struct buffer *out, const struct emulator *emulator);

/* Where the text first starts on one line. False when it is on none. */
bool emulator_find(const struct emulator *emulator, const char *text, int *x, int *y);

#endif
