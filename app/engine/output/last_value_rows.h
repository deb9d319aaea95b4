/* Where the last values are held, row by row, and their file outputs.json. Private to
 * last_values.c, which decides what they are. */
#ifndef ENGINE_OUTPUT_LAST_VALUE_ROWS_H
#define ENGINE_OUTPUT_LAST_VALUE_ROWS_H

#include "engine/core/engine.h"

/* A point's value before any scale, or NAN for none. The rest of its row follows it in memory. */
double *last_value_rows_place(struct engine *engine, const struct group *group, uint32_t index);

/* Call one after a change. The first spaces its writes, so as not to wear out a flash card. */
void last_value_rows_save_soon(struct engine *engine);
void last_value_rows_save_at_once(struct engine *engine);

/* For the notices of the same names. The second forgets the devices that have left the site. */
void last_value_rows_on_open(struct engine *engine);
void last_value_rows_on_configured(struct engine *engine);
void last_value_rows_on_stopped(struct engine *engine);
void last_value_rows_on_close(struct engine *engine);

#endif
