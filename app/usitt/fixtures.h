/* A file's own fixtures, as profiles, a patch and the values of attributes. Private to this folder.
 */
#ifndef USITT_FIXTURES_H
#define USITT_FIXTURES_H

#include "usitt/convert.h"

/* Writes the [profile] sections and the [patch], and adds each patched channel to `channels`, which
 * the caller frees. Writes nothing when no fixture can be patched. */
void fixtures_write_patch(struct usitt_conversion *conversion, const struct usitt_file *file,
                          uint32_t **channels, size_t *count);

/* Writes the record's $$PARAM values. `is_patched` is indexed by channel, or NULL with no patch. */
void fixtures_write_values(struct usitt_conversion *conversion, const struct usitt_file *file,
                           const struct usitt_record *record, const bool *is_patched);

#endif
