/* A file's own fixtures, as profiles and a patch. Private to this folder. */
#ifndef USITT_FIXTURES_H
#define USITT_FIXTURES_H

#include "profile/profile.h"
#include "usitt/convert.h"

/* What has become of one of the file's records. */
struct fixture_record {
    struct profile *profile;         /* of a profile or personality; holds a reference */
    const struct profile_mode *mode; /* of a usable personality, or a patched fixture */
    bool is_tried;                   /* of a personality */
};

struct fixtures {
    const struct usitt_file *file;
    struct fixture_record *records; /* in the file's order */
    uint32_t *channels;             /* those that were patched, in rising order */
    size_t count;
};

/* Writes the [profile] sections, the [patch] and the channels' [labels]. With a conversion to
 * channels, whose patch stays, it writes nothing. */
void fixtures_open(struct fixtures *fixtures, struct usitt_conversion *conversion,
                   const struct usitt_file *file);
void fixtures_close(struct fixtures *fixtures);

/* One attribute of a patched channel. */
struct fixture_part {
    const struct profile_part *profile;
    uint32_t place;  /* among the channel's parts of that attribute, from 1 */
    uint32_t places; /* how many those are */
};

/* False when the channel was not patched, or has no such parameter. */
bool fixtures_find_part(const struct fixtures *fixtures, uint32_t channel, uint32_t parameter,
                        struct fixture_part *found);

#endif
