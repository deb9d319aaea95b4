/* A file's $$PARAM values and palettes, as the values of attributes. Private to this folder. */
#ifndef USITT_ATTRIBUTES_H
#define USITT_ATTRIBUTES_H

#include "usitt/fixtures.h"
#include "usitt/names.h"

struct attributes {
    struct usitt_conversion *conversion;
    const struct fixtures *fixtures;

    /* Private. */
    char **palette_names; /* by record; NULL for any but a palette that was kept */
    struct attribute_value *values;
    size_t value_count;
};

/* Writes the [palette] sections. */
void attributes_open(struct attributes *attributes, struct usitt_conversion *conversion,
                     const struct fixtures *fixtures, struct names *names);
void attributes_close(struct attributes *attributes);

/* For the next attributes_write. The channel must have been patched. */
void attributes_add_intensity(struct attributes *attributes, uint32_t channel, double level);

/* Writes those intensities and the record's own values, as entries of the open section. */
void attributes_write(struct attributes *attributes, const struct usitt_record *record);

#endif
