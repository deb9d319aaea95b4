/* Writing text as one cell of a CSV file. */
#ifndef CONFIG_CSV_CELL_H
#define CONFIG_CSV_CELL_H

#include "base/buffer.h"

/* Each of these separates cells in some spreadsheet. */
#define CSV_DELIMITERS ",;\t|"

/* Appends it without outer spaces, quoted where need be, and so that no spreadsheet takes it for a
 * formula. Write numbers without this, or a minus would make them text. */
void csv_cell_write(struct buffer *out, const char *text);

#endif
