/* The steps of `show import` and `show export` that the shell and the console share. */
#ifndef USITT_TRANSFER_H
#define USITT_TRANSFER_H

#include "usitt/convert.h"

#include <jansson.h>

/* Sets the conversion's group from what was typed after --to or --from. */
bool usitt_find_group(struct usitt_conversion *conversion, const char *address,
                      struct error *error);

/* Reads the rows that answer the request {"op": "show"}, given as an array of their data. */
bool usitt_read_show(struct ini_file *show, const json_t *rows, struct error *error);

/* Parses and converts a file's bytes. Fails with a message that starts with `name`. */
bool usitt_import_bytes(struct usitt_conversion *conversion, const char *name, const void *bytes,
                        size_t length, struct error *error);

/* A new array of the requests that add an import to the show. */
json_t *usitt_import_requests(const struct usitt_conversion *conversion);

/* Appends "3 cues, 1 group, 0 scenes and 1 submaster to net.dmx", with this preposition. */
void usitt_print_counts(struct buffer *out, const struct usitt_conversion *conversion,
                        const char *preposition);

#endif
