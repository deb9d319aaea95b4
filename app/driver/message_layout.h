/* Which members each type of message carries, as a table for the writer and the reader. */
#ifndef DRIVER_MESSAGE_LAYOUT_H
#define DRIVER_MESSAGE_LAYOUT_H

#include "driver/message.h"

enum {
    MESSAGE_MAX_MEMBERS = 16,
    /* Messages and arrays start at multiples of this, so that arrays are used where they lie. */
    MESSAGE_ALIGNMENT = 8,
};

struct message_head {
    uint32_t size; /* of the whole message, with its padding */
    uint32_t type;
    uint32_t device;
    uint32_t command;
};

enum member_kind {
    MEMBER_END,
    MEMBER_NUMBER,
    MEMBER_BOOLEAN,
    MEMBER_TEXT,
    MEMBER_ARRAY,
    MEMBER_OPTIONAL_ARRAY,
    MEMBER_JSON,
    MEMBER_SETTINGS,
    MEMBER_WORDS,
    MEMBER_LEVELS, /* the bytes of a struct message_levels, whose runs are an earlier member */
};

struct member {
    uint8_t kind;         /* enum member_kind */
    uint8_t offset;       /* in struct message */
    uint8_t size;         /* of a number, or of an array's element */
    uint8_t count_offset; /* of an array's length, which is an earlier member */
};

/* The members of a valid type, up to one of MEMBER_END. */
const struct member *message_layout(enum message_type type);

#endif
