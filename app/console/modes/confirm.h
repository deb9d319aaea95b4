/* The "Are you sure?" box, for a line that the engine runs only after confirmation. */
#ifndef CONSOLE_MODES_CONFIRM_H
#define CONSOLE_MODES_CONFIRM_H

struct console;
struct sent_line;

void confirm_open(struct console *console, struct sent_line *sent_line);

#endif
