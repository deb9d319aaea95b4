/* The terminal of standard input and output: taking it over, reading keys, and giving it back,
 * also after a crash. It needs no engine. Draw on it through canvas.h. */
#ifndef CONSOLE_TERMINAL_TERMINAL_H
#define CONSOLE_TERMINAL_TERMINAL_H

#include "base/error.h"
#include "console/terminal/key.h"
#include "loop/watch.h"

struct terminal;

/* Only one can be open at a time. Fails with ERROR_WRONG when there is no terminal. */
struct terminal *terminal_open(struct error *error);
void terminal_close(struct terminal *terminal);

/* Whether the size has changed since it was last taken, as it can before the SIGWINCH handler is
 * set. */
bool terminal_has_new_size(const struct terminal *terminal);

/* Takes the present size, and makes the next frame send everything. Call after SIGWINCH. */
void terminal_resize(struct terminal *terminal);

/* Gives the terminal to another program for a while, and makes the next frame send everything. */
void terminal_lend(struct terminal *terminal);
void terminal_take_back(struct terminal *terminal);

void terminal_set_mouse(struct terminal *terminal, bool on);

/* --- For a caller with a loop of its own --- */

/* The speed that the line is set to, in bytes a second; that of 64 kbit/s where it tells none. */
size_t terminal_nominal_rate(void);

/* Asks for the terminal's status, if it may understand that. Its answer is no key. Answers that are
 * still due are read before the terminal is lent or closed, so that no other program gets them. */
void terminal_query(struct terminal *terminal);

/* True once for each answer among the input that has been gone through. */
bool terminal_take_answer(struct terminal *terminal);

/* Has the loop call back when there is input, and when the terminal has gone. */
void terminal_watch(uv_loop_t *loop, struct watch *keyboard, watch_callback *on_input);

bool terminal_has_input(void);

/* Takes in what is waiting, without blocking. False when the terminal has gone. */
bool terminal_read(struct terminal *terminal);

/* The next key of what was taken in; false when there is none. */
bool terminal_next_key(struct terminal *terminal, struct key *key);

/* As in decoder.h: a lone Esc is known only once nothing has followed it. */
int terminal_timeout_ms(const struct terminal *terminal);
bool terminal_expire(struct terminal *terminal, struct key *key);

/* --- For a caller without one --- */

/* Waits for a key, for ever when `timeout_ms` is negative. The code is KEYCODE_NONE after a
 * time-out and KEYCODE_RESIZE after a resize. False when the terminal has gone. */
bool terminal_wait_key(struct terminal *terminal, int timeout_ms, struct key *key);

#endif
