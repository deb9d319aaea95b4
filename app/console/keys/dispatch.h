/* Hands a key to the open mode, or else as an action to the view and then to the console. */
#ifndef CONSOLE_KEYS_DISPATCH_H
#define CONSOLE_KEYS_DISPATCH_H

#include "console/keys/keymap.h"

struct console;

void dispatch_key(struct console *console, const struct key *key);
void dispatch_action(struct console *console, enum action action);

/* Whether this key, pressed now, would do something that holding it must not repeat. */
bool dispatch_acts_once(const struct console *console, uint32_t code);

/* Switches to a theme for this console, and says how that went. */
void dispatch_theme(struct console *console, const char *name);

#endif
