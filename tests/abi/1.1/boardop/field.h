/* Fields: the typed settings, action arguments and action results that a plugin declares.
 *
 * The host draws forms, help and completion from them, and parses and range-checks what people
 * type. A plugin never sees a value that breaks its own declaration.
 */
#ifndef BOARDOP_FIELD_H
#define BOARDOP_FIELD_H

#include <boardop/types.h>

enum bop_type {
    BOP_TYPE_BOOLEAN = 1, /* yes, no, on, off: `number` is 1 or 0 */
    BOP_TYPE_INTEGER = 2, /* decimal or 0x hexadecimal, in `number` */
    BOP_TYPE_REAL = 3,    /* in `number` */
    BOP_TYPE_SECONDS = 4, /* in `number`; may have a fraction */
    BOP_TYPE_CHOICE = 5,  /* `number` is the position in `choices`, from 0 */
    BOP_TYPE_LEVEL = 6,   /* 50%, full or 128: `number` is 0 to 255 */
    BOP_TYPE_LED = 7,     /* "blue 25% slow": `number` is a bop_led_value() */
    BOP_TYPE_TEXT = 8,    /* in `text`, free of control characters */
    BOP_TYPE_BYTES = 9,   /* hex or a file: `length` bytes at `bytes` */
    BOP_TYPE_NUMBERS = 10 /* "1-12, 20": `length` distinct rising `numbers` */
};

enum bop_field_flag {
    /* May be left out although it has no preset; `given` is then 0. */
    BOP_FIELD_OPTIONAL = 1 << 0,
    /* 1.1. The value is masked in the wire trace, the logs and all messages. A setting NAME can
     * also be given as NAME_file or NAME_env. A field whose name is or ends in the word "password"
     * is secret without this flag. */
    BOP_FIELD_SECRET = 1 << 1,
};

typedef struct bop_field {
    const char *name; /* lower case: with underscores in settings, hyphens elsewhere */
    const char *help; /* one short sentence */
    uint32_t type;    /* enum bop_type */
    uint32_t flags;   /* enum bop_field_flag */

    /* The range of a number or of each of `numbers`, or the length of text or bytes. Both 0: any.
     */
    double minimum;
    double maximum;

    const char *preset;  /* the default, as a person would type it; NULL for none */
    const char *choices; /* between bars: "auto|api|raw" */
    const char *unit;    /* shown after a number; may be NULL */
} bop_field;

typedef struct bop_fields {
    const bop_field *items;
    uint32_t count;
} bop_fields;

/* The value of one field. Its type says which members count; the others are zero. */
typedef struct bop_value {
    uint32_t given; /* 1 when typed or preset */
    uint32_t length;
    double number;
    const char *text;
    const uint8_t *bytes;
    const uint32_t *numbers;
} bop_value;

#endif
