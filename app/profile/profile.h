/* A profile: what each slot of a kind of fixture does, in each of its modes. All levels have 16
 * bits. A profile never changes once it is made, so copies of the show share it. */
#ifndef PROFILE_PROFILE_H
#define PROFILE_PROFILE_H

#include "base/strings.h"
#include "config/ini.h"
#include "model/channel.h"

enum {
    PROFILE_MAX_SLOTS = 512, /* of a mode */
    PROFILE_MAX_BYTES = 3,   /* of one part */
    PROFILE_MAX_MODES = 256,
    PROFILE_MAX_TEXT = 80, /* bytes in a name */
};

/* A named setting, such as a gobo. */
struct profile_choice {
    char *name;
    uint16_t level;
    uint16_t number; /* its place on the wheel, or 0 */
    uint32_t tint;   /* 0xRRGGBB, or 0 */
};

/* One attribute, or one pixel's share of it. */
struct profile_part {
    enum attribute attribute;
    char *name;
    uint16_t slots[PROFILE_MAX_BYTES]; /* from 1, coarsest first; 0 for a byte that it lacks */

    /* What goes out at level 0, just above 0, and at full. The stretch between `low` and `high` has
     * no other function, so a fade never passes through a strobe or a reset. */
    uint16_t off;
    uint16_t low;
    uint16_t high;

    uint16_t home;
    bool is_dimmed; /* by a virtual intensity; one that snaps is `off` while that is 0 */
    double least;   /* in degrees or kelvin, at level 0; equal to `most` when unknown */
    double most;

    struct profile_choice *choices;
    size_t choice_count;
};

struct profile_mode {
    char *name;
    uint16_t slot_count;
    struct profile_part *parts; /* the first is the one intensity, with no slot if it is virtual */
    size_t part_count;
};

struct profile {
    char *name;
    char *title;            /* may be NULL */
    struct strings omitted; /* what its import left out */
    struct profile_mode *modes;
    size_t mode_count;
    unsigned references;
};

struct profiles {
    struct profile **items;
    size_t count;
};

/* With no modes yet, and one reference. */
struct profile *profile_new(const char *name);
struct profile *profile_share(struct profile *profile);

/* Accepts NULL. */
void profile_release(struct profile *profile);

/* By name in any letter case, or by a slot count that only one mode has. NULL when there is none.
 */
const struct profile_mode *profile_find_mode(const struct profile *profile, const char *name);

/* What goes out for a part at a level, under an intensity. */
static inline uint16_t profile_output(const struct profile_part *part, uint16_t level,
                                      uint16_t intensity)
{
    uint32_t share = level;

    if (part->is_dimmed && attribute_info(part->attribute)->snaps) {
        return intensity == 0 ? part->off : level;
    }
    if (part->is_dimmed) {
        share = (share * intensity + UINT16_MAX / 2) / UINT16_MAX;
    }
    if (share == 0) {
        return part->off;
    }
    return (uint16_t)((part->low * (UINT16_MAX - share) + part->high * share) / UINT16_MAX);
}

/* The level at which a part gives this output, under a full intensity. False when none does, to the
 * nearest coarse step; `level` is then the nearer end of its range. */
bool profile_level(const struct profile_part *part, uint16_t output, uint16_t *level);

/* NULL when there is none. */
struct profile *profiles_find(const struct profiles *profiles, const char *name);

/* Takes the reference over, and replaces any profile of that name. */
void profiles_put(struct profiles *profiles, struct profile *profile);
void profiles_free(struct profiles *profiles);

/* --- As text: a [profile NAME] section, as docs/patch.md describes it --- */

/* Fail with "NAME:LINE: cause". */
struct profile *profile_read(const struct ini_file *file, const struct ini_section *section,
                             struct error *error);
bool profiles_parse(struct profiles *profiles, const char *name, const char *text,
                    struct error *error);

void profile_write(struct buffer *out, const struct profile *profile);

/* Adds `dimmer`, `rgb` and the other generic profiles. */
void profiles_add_built_in(struct profiles *profiles);

/* Adds those of their names that are missing, which is much cheaper. */
void profiles_name_built_in(struct strings *names);

#endif
