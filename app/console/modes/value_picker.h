/* Picking a value for some points, in the way that suits their kind. */
#ifndef CONSOLE_MODES_VALUE_PICKER_H
#define CONSOLE_MODES_VALUE_PICKER_H

struct console;

void value_picker_open(struct console *console, const char *address);

#endif
