/* Bytes that a plugin could make nothing of. They are counted and traced, and any words in them are
 * shown, since a serial server says in plain text why it will not serve. */
#ifndef DRIVER_CORE_JUNK_H
#define DRIVER_CORE_JUNK_H

#include "base/buffer.h"

#include <boardop/types.h>

struct hosted_device;

/* A zeroed one is empty. */
struct junk {
    struct buffer run;  /* not yet traced */
    struct buffer line; /* printable characters since the last that was not */
    char *words;        /* the last such line that reads like text */
};

/* A plugin may skip junk a byte at a time, so it is gathered until junk_flush. */
void junk_add(struct junk *junk, struct hosted_device *device, bop_bytes bytes);
void junk_flush(struct junk *junk, struct hosted_device *device);

/* No more of the present line will come. */
void junk_end_line(struct junk *junk, struct hosted_device *device);

/* "" when there were none. */
const char *junk_words(const struct junk *junk);

void junk_clear(struct junk *junk);

#endif
