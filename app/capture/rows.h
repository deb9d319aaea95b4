/* A capture on its way from a driver, through the engine, to a client: rows whose data is
 * {"lines": [TEXT...]}. */
#ifndef CAPTURE_ROWS_H
#define CAPTURE_ROWS_H

#include "base/buffer.h"
#include "base/error.h"

#include <jansson.h>

/* The data of the next row. It cuts those lines off the text, which must end in a line end. */
json_t *capture_rows_take(char **text);

/* Appends the lines of one row's data. It stops just past CAPTURE_MAX_FILE, which reading refuses.
 */
void capture_rows_append(struct buffer *text, const json_t *data);

/* Rewords how an engine from before captures refuses the request, and leaves any other error. */
void capture_rows_explain_refusal(struct error *error);

#endif
