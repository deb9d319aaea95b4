/* Labels as CSV, with the columns Point and Label; and bindings, with Button and Load.
 *
 * Reading takes what spreadsheets save: any encoding of config/encoding.h; commas, semicolons or
 * tabs; the columns in any order and among others; a title above the header; and blank rows. */
#ifndef CONFIG_LABELS_CSV_H
#define CONFIG_LABELS_CSV_H

#include "base/buffer.h"
#include "base/error.h"
#include "config/labels.h"

/* These fill an empty list with every row, or else fail with ERROR_WRONG and "NAME:LINE: cause"
 * and leave it empty. No point is there twice. A row with an empty Label gives the label "". */
bool labels_csv_read(struct label_list *labels, const struct label_columns *columns,
                     const char *path, struct error *error);
bool labels_csv_parse(struct label_list *labels, const struct label_columns *columns,
                      const char *name, const void *bytes, size_t length, struct error *error);

/* Appends a whole file, in which no cell is a formula and from which the same labels are read. */
void labels_csv_write(struct buffer *out, const struct label_columns *columns,
                      const struct label_list *labels);

#endif
