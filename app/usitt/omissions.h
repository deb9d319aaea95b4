/* What an import or export has left out or changed. Like cases are counted together. A zeroed list
 * is empty. */
#ifndef USITT_OMISSIONS_H
#define USITT_OMISSIONS_H

#include "base/buffer.h"

struct omission {
    char *text;
    unsigned line; /* of the first case; 0 for none */
    size_t count;
};

struct omissions {
    struct omission *items;
    size_t count;
};

__attribute__((format(printf, 3, 4))) void omissions_add(struct omissions *omissions, unsigned line,
                                                         const char *format, ...);

/* Appends a line for each, in the order of the file: "FILE:12: TEXT (3 times)". */
void omissions_print(struct buffer *out, struct omissions *omissions, const char *file);

void omissions_free(struct omissions *omissions);

#endif
