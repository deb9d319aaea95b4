/* The fields of one line of a USITT ASCII file. Private to this folder. */
#ifndef USITT_FIELDS_H
#define USITT_FIELDS_H

#include "base/error.h"

#include <stdint.h>

struct fields {
    char *rest; /* the line is cut up in place */
    struct error *error;
};

bool fields_are_left(struct fields *fields);

/* "" at the end of the line, or at its comment. */
const char *fields_next(struct fields *fields);

/* These take the next field. `what` is for the message: "a channel". */
bool fields_whole(struct fields *fields, const char *what, uint32_t least, uint32_t most,
                  uint32_t *value);
bool fields_number(struct fields *fields, const char *what, double *value);
bool fields_seconds(struct fields *fields, double *seconds);
bool fields_level(struct fields *fields, uint8_t *level);

#endif
