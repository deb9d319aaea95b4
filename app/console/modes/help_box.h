/* The help: the live key table, the symbols, keypad lines, and the prompt's own commands. */
#ifndef CONSOLE_MODES_HELP_BOX_H
#define CONSOLE_MODES_HELP_BOX_H

struct console;

void help_box_open(struct console *console);

#endif
