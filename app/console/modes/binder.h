/* Binding buttons one after another: waits for a real button to be pressed, and offers the loads.
 */
#ifndef CONSOLE_MODES_BINDER_H
#define CONSOLE_MODES_BINDER_H

#include "model/selection.h"

struct console;

void binder_open(struct console *console);

/* These do nothing unless it is waiting: a button has been pressed, or points have new values. */
void binder_take_press(struct console *console, const char *address);
void binder_take_values(struct console *console, struct span span);

#endif
