/* What the files that read the Open Fixture Library's JSON share. Private to this folder. */
#ifndef PROFILE_OFL_H
#define PROFILE_OFL_H

#include "profile/draft.h"

#include <jansson.h>

enum {
    OFL_MAX_PIXELS = 4096
};

/* Adds the keys that `repeatFor` stands for, in their order. */
bool ofl_pixel_keys(const json_t *matrix, const json_t *repeat_for, struct strings *keys,
                    struct error *error);

/* Fills in the function from a channel's definition. `key` is the name of its wheel by default. */
bool ofl_read_function(struct profile *profile, const json_t *fixture, const json_t *channel,
                       const char *key, struct draft_function *function, struct error *error);

/* The capability that is in force at the channel's default value, or NULL. */
const json_t *ofl_usual_capability(const json_t *channel);

#endif
