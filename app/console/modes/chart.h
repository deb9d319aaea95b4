/* A point's history as a chart, with a choice of span and a cursor that reads it. */
#ifndef CONSOLE_MODES_CHART_H
#define CONSOLE_MODES_CHART_H

struct console;

void chart_open(struct console *console, const char *address);

#endif
