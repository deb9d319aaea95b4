/* The options of verbs, such as --fade. A new one needs an id here and a row in options.c. */
#ifndef LANGUAGE_OPTIONS_H
#define LANGUAGE_OPTIONS_H

#include "base/buffer.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* In the order of usage lines and completion. */
enum option {
    OPTION_FADE,
    OPTION_UP,
    OPTION_DOWN,
    OPTION_DELAY,
    OPTION_FOLLOW,
    OPTION_LABEL,
    OPTION_LINK,
    OPTION_LOOP,
    OPTION_CUE_ONLY,
    OPTION_PERIOD,
    OPTION_FROM_INPUT,
    OPTION_TOGETHER,
    OPTION_FOR,
    OPTION_SINCE,
    OPTION_UNTIL,
    OPTION_TOTALS,
    OPTION_PARTS,
    OPTION_CSV,
    OPTION_FROM,
    OPTION_DAYS,
    OPTION_MODE,
    OPTION_AT,
    OPTION_AS,
    OPTION_YES,
    OPTION_JSON, /* for the client that prints the rows */
    OPTION_COUNT,
};

typedef uint64_t option_set;

#define OPTION_BIT(id) ((option_set)1 << (id))

/* What follows an option, and the member of struct command that gets it. */
enum option_value {
    OPTION_TAKES_NOTHING,
    OPTION_TAKES_SECONDS,         /* seconds[id] */
    OPTION_TAKES_SECONDS_OR_NONE, /* seconds[id], with -1 for "none" */
    OPTION_TAKES_DURATION,        /* seconds[id], up to COMMAND_MAX_DAYS */
    OPTION_TAKES_TIME,            /* as text: the handler knows the place and the zone */
    OPTION_TAKES_COUNT,           /* as text: the handler knows the limit */
    OPTION_TAKES_TEXT,            /* the text at `text_offset` */
};

struct verb_option {
    const char *name;        /* "--fade" */
    const char *placeholder; /* for its text in a usage line, if not "TEXT" */
    size_t text_offset;      /* for text or a time: of a `char *` in struct command */
    enum option_value value;
    bool is_universal; /* every verb takes it, and no usage line shows it */
};

const struct verb_option *option_by_id(enum option id);

/* The option with this name, or OPTION_COUNT. */
enum option option_find(const char *name);

/* Appends "[--fade SECONDS]". */
void option_print_usage(struct buffer *out, const struct verb_option *option);

#endif
