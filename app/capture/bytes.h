/* Bytes as a capture spells them: hex pairs, or text in quotes with \r, \n, \t, \\, \" and \xNN. */
#ifndef CAPTURE_BYTES_H
#define CAPTURE_BYTES_H

#include "base/buffer.h"
#include "base/error.h"

#include <boardop/types.h>

void capture_print_bytes(struct buffer *out, bop_bytes bytes, bool as_text);

/* Appends the bytes at `*cursor`, in either form, and steps past them and any spaces. Hex pairs end
 * at a '#' or with the text. */
bool capture_scan_bytes(const char **cursor, struct buffer *bytes, struct error *error);

#endif
