/* A USITT ASCII file, as far as boardop has a use for it. A zeroed file is empty. */
#ifndef USITT_FILE_H
#define USITT_FILE_H

#include "base/error.h"
#include "usitt/omissions.h"

#include <stdint.h>

enum {
    USITT_UNIVERSE = 512,
    USITT_MAX_CHANNEL = 512 * USITT_UNIVERSE, /* and dimmer */
    USITT_MAX_RECORDS = 20000,
    USITT_MAX_LIST = 999,
};

enum usitt_kind {
    USITT_CUE_LIST,
    USITT_CUE,
    USITT_GROUP,
    USITT_CHANNEL_GROUP, /* $GROUP, which has numbers of its own */
    USITT_SUB,
};

struct usitt_level {
    uint32_t channel;
    uint8_t level;
};

/* In seconds; `time` is negative when the file gives none. */
struct usitt_fade {
    double time;
    double delay;
};

struct usitt_record {
    enum usitt_kind kind;
    uint32_t list; /* of a cue or cue list; a submaster's page */
    double number;
    unsigned line;
    char *text;    /* may be NULL */
    bool is_exact; /* it was exported from a scene, submaster or list that has this text as its name
                    */

    struct usitt_fade up;
    struct usitt_fade down;
    double follow_on;   /* from the cue's start; negative for none */
    double hang;        /* the same from its end */
    double link;        /* a cue */
    uint32_t link_list; /* 0 when it has no link */
    uint32_t loops;     /* 0 for ever */

    struct usitt_level *levels; /* a later one for the same channel wins */
    size_t level_count;
};

struct usitt_patch {
    uint32_t channel; /* 0 leaves the dimmer unpatched */
    uint32_t dimmer;
    uint8_t proportion;
};

struct usitt_file {
    struct usitt_record *records; /* by kind, list and number, and each once */
    size_t record_count;
    struct usitt_patch *patch; /* a later one for the same dimmer wins */
    size_t patch_count;
    bool starts_one_to_one; /* before `patch` is applied */
};

/* Fails with "NAME:LINE: cause". Free the file either way. */
bool usitt_file_parse(struct usitt_file *file, const char *name, const void *bytes, size_t length,
                      struct omissions *omissions, struct error *error);

void usitt_file_free(struct usitt_file *file);

#endif
