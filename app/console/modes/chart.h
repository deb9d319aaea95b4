/* A point's history as a chart, with a choice of span and a cursor that reads it. */
#ifndef CONSOLE_MODES_CHART_H
#define CONSOLE_MODES_CHART_H

#include <jansson.h>
#include <stdbool.h>

struct console;

void chart_open(struct console *console, const char *address);

/* True when the message belongs to the answer that an open chart waits for. */
bool chart_take_message(struct console *console, const json_t *message);

#endif
