/* The show's profiles, patch, palettes and attributes, in the records of an Eos. Private to this
 * folder. */
#ifndef USITT_EXPORT_RIG_H
#define USITT_EXPORT_RIG_H

#include "base/map.h"
#include "profile/profile.h"
#include "usitt/convert.h"

struct rig_channel {
    uint32_t number;
    const struct profile *profile;
    const struct profile_mode *mode;
    char *address;
    struct span slots; /* with no group if the site lacks that address */
};

struct rig {
    struct usitt_conversion *conversion;
    struct rig_channel *channels; /* in rising order */
    size_t count;

    /* Private. */
    struct profiles profiles;
    struct map palettes; /* from each name to its section */
    const struct ini_section *first_palette;
    struct rig_value *values;
    size_t value_count;
};

void rig_open(struct rig *rig, struct usitt_conversion *conversion);
void rig_close(struct rig *rig);

/* The channel's first dimmer in the conversion's group, or 0 if it is elsewhere. */
uint32_t rig_dimmer_of(const struct rig *rig, const struct rig_channel *channel);

/* Writes the parameters, profiles, personalities and the patch. */
void rig_write_patch(const struct rig *rig, struct buffer *out);

/* Keeps an attribute's stored value for the next rig_write_values. False when the file has no way
 * to say it. */
bool rig_put_value(struct rig *rig, const struct group *group, uint32_t index, const char *value);

/* The families of attributes among those values, as bits. */
unsigned rig_families(const struct rig *rig);

/* Writes the values of these families as $$PARAM lines, and forgets them. CHAN has the intensities,
 * so only their decimals are written. */
void rig_write_values(struct rig *rig, struct buffer *out, unsigned families);

/* The number that a palette has in the file. */
size_t rig_palette_number(const struct rig *rig, const struct ini_section *palette);

#endif
