/* A file's parameters and their DMX values, as our attributes and levels. Private to this folder.
 */
#ifndef USITT_PARAMETERS_H
#define USITT_PARAMETERS_H

#include "profile/profile.h"
#include "usitt/file.h"

enum {
    PARAMETER_INTENSITY = 1
};

/* One row of $PARAMTYPE. */
struct parameter_type {
    uint32_t id;
    uint32_t category;
    char name[32];
};

/* The parameter that a part is written as. `place` counts the mode's parts of that attribute, from
 * 1. */
struct parameter_type parameter_of_part(const struct profile_part *part, uint32_t place);

/* What the file's parameter is, going by its name. ATTRIBUTE_OTHER for any that is not known. */
enum attribute parameter_attribute(const struct usitt_file *file, uint32_t id);

/* Between a level from 0 to 255, with fractions, and what its part sends for it at full intensity:
 * 8 bits, or 16 if the part has a fine slot. */
uint32_t parameter_dmx(const struct profile_part *part, double level);
double parameter_level(const struct profile_part *part, uint32_t dmx);

/* The record that holds a family's palettes, and how a $$PARAM value refers to one. */
struct palette_kind {
    enum usitt_kind kind;
    const char *keyword;
    const char *mark;
    const char *name;
};

const struct palette_kind *parameter_palette_kind(enum attribute_family family);

#endif
