/* What the readers of other formats make of a file, and the rules that turn that into a profile.
 * Private to this folder. All levels have 16 bits. */
#ifndef PROFILE_DRAFT_H
#define PROFILE_DRAFT_H

#include "profile/profile.h"

enum draft_sense {
    DRAFT_PLAIN,
    DRAFT_REVERSED, /* it runs from most to least */
    DRAFT_OPEN,     /* a shutter */
    DRAFT_CLOSED,   /* a shutter, or a dimmer that is off */
    DRAFT_RISKY,    /* a reset, or a lamp's strike */
};

struct draft_range {
    uint16_t low;
    uint16_t high;
    enum attribute attribute;
    enum draft_sense sense;
    char name[PROFILE_MAX_TEXT]; /* may be "" */
    uint16_t number;             /* as in struct profile_choice */
    uint32_t tint;
    double least; /* as in struct profile_part */
    double most;
};

/* What one slot does, together with its fine ones. */
struct draft_function {
    char name[PROFILE_MAX_TEXT];
    struct draft_range *ranges;
    size_t range_count;
    uint16_t usual; /* its default */
    bool is_pixel;  /* it belongs to one pixel or head of several */
};

struct draft_slot {
    const struct draft_function *function; /* NULL when it is unused */
    unsigned byte;                         /* 0 for the coarse one */
};

/* Adds a mode. One with no slots, or with too many, is noted as omitted. */
void draft_add_mode(struct profile *profile, const char *name, const struct draft_slot *slots,
                    size_t count);

/* Notes, once, something that the import leaves out. */
__attribute__((format(printf, 2, 3))) void draft_omit(struct profile *profile, const char *format,
                                                      ...);

/* Stores foreign text, cleaned, trimmed and cut to fit. Accepts NULL. */
void draft_store_name(char name[PROFILE_MAX_TEXT], const char *text);

/* The emitter for a name such as "Warm White", or ATTRIBUTE_OTHER. */
enum attribute draft_emitter_named(const char *name);

/* 0 unless the text is "#RRGGBB". */
uint32_t draft_tint_of(const char *text);

/* The readers, which are given UTF-8. They fail with "PATH:PLACE: cause". For a file that only
 * points at another, `*redirect` is set to "maker/fixture"; the caller frees it. */
bool draft_read_ofl(struct profile *profile, const char *path, const struct buffer *text,
                    char **redirect, struct error *error);
bool draft_read_qlc(struct profile *profile, const char *path, const struct buffer *text,
                    struct error *error);

#endif
