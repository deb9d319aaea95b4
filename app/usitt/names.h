/* The names that an import gives to a file's records. Private to this folder. */
#ifndef USITT_NAMES_H
#define USITT_NAMES_H

#include "base/map.h"
#include "usitt/convert.h"

struct names {
    const struct usitt_conversion *conversion;
    struct map given; /* each behind its kind of section; the owner frees it */
};

/* A name that no other section of this kind has been given: the record's text as far as a name can
 * hold it, or else `stem` and its number. The caller frees it. */
char *names_choose(struct names *names, const struct usitt_record *record, const char *kind,
                   const char *stem);

#endif
