/* Picking a value for some points, in the way that suits their kind. */
#ifndef CONSOLE_MODES_VALUE_PICKER_H
#define CONSOLE_MODES_VALUE_PICKER_H

#include <stdint.h>

struct console;

void value_picker_open(struct console *console, const char *address);

/* Offers the usual overrides for points of this kind, or starts the line at the prompt. */
void value_picker_open_override(struct console *console, const char *address, uint32_t kind);

#endif
