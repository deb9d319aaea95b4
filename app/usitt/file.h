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

    USITT_PARAMETER_TYPE,
    USITT_PERSONALITY,
    USITT_FIXTURE, /* its number is its channel, and its list is its part */
    USITT_COLOUR_PALETTE,
    USITT_FOCUS_PALETTE,
    USITT_BEAM_PALETTE,
    USITT_INTENSITY_PALETTE,
    USITT_PROFILE, /* one of ours, whole */
};

/* One parameter of a personality. Slots count from 1. */
struct usitt_part {
    uint32_t parameter;
    uint32_t slot;
    uint32_t fine_slot; /* 0 when it has 8 bits */
    uint32_t home;
};

/* A $$PARAM value, of 8 or 16 bits as its part has. */
struct usitt_setting {
    uint32_t channel;
    uint32_t parameter;
    double value;
    bool is_reference; /* `value` is then the number of a record of the kind `source` */
    enum usitt_kind source;
    bool is_fine; /* from $$BOARDOPLEVEL: `value` is then our level, from 0 to 255 with decimals */
    size_t order;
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
    char *text; /* may be NULL */

    /* What follows $$BOARDOP in a record that we exported, which may be ""; NULL in any other. Its
     * text is then its exact name. */
    char *mark;
    struct buffer entries; /* its $$BOARDOPENTRY lines, as those of a show file */

    struct usitt_fade up;
    struct usitt_fade down;
    double follow_on;   /* from the cue's start; negative for none */
    double hang;        /* the same from its end */
    double link;        /* a cue */
    uint32_t link_list; /* 0 when it has no link */
    uint32_t loops;     /* 0 for ever */

    struct usitt_level *levels; /* a later one for the same channel wins */
    size_t level_count;
    struct usitt_level *moves; /* those that a cue of ours holds; the rest track into it */
    size_t move_count;
    struct usitt_setting *settings; /* by channel and parameter */
    size_t setting_count;

    uint32_t footprint; /* of a personality, with its parts */
    struct usitt_part *parts;
    size_t part_count;

    uint32_t personality; /* of a fixture, with its first dimmer */
    uint32_t dimmer;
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

/* The record of list 1 with this kind and number, or NULL. */
const struct usitt_record *usitt_file_find(const struct usitt_file *file, enum usitt_kind kind,
                                           double number);

/* The record's last $$PARAM value for that parameter, or NULL. */
const struct usitt_setting *usitt_record_find_setting(const struct usitt_record *record,
                                                      uint32_t channel, uint32_t parameter);

void usitt_file_free(struct usitt_file *file);

#endif
