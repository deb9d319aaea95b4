/* The alarms as a menu, in which Enter acknowledges one. */
#ifndef CONSOLE_MODES_ALARM_LIST_H
#define CONSOLE_MODES_ALARM_LIST_H

struct console;

void alarm_list_open(struct console *console);

#endif
