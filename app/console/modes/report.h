/* The results and progress of a command, as they come. */
#ifndef CONSOLE_MODES_REPORT_H
#define CONSOLE_MODES_REPORT_H

struct console;
struct sent_line;

void report_open(struct console *console, struct sent_line *sent_line);

#endif
