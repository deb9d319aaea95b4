/* The verbs of the grammar. Parsing, completion, help and the manual all read the one table,
 * whose rows are in verbs.inc. */
#ifndef LANGUAGE_VERBS_H
#define LANGUAGE_VERBS_H

#include "base/choices.h"
#include "language/options.h"

#include <stdbool.h>
#include <stdint.h>

enum verb_id {
#define VERB(id, handler, ...) VERB_##id,
#include "language/verbs.inc"
#undef VERB
    VERB_COUNT,
};

/* Each includes the ones before it. */
enum right {
    RIGHT_NONE,
    RIGHT_VIEW,
    RIGHT_OPERATE,
    RIGHT_ADMINISTER,
};

#define RIGHT_NAMES "none|view|operate|administer"

enum direction {
    DIRECTION_UP,
    DIRECTION_DOWN,
    DIRECTION_TURN, /* the other way from last time */
    DIRECTION_STOP,
};

#define DIRECTION_NAMES "up|down|turn|stop"

enum pattern {
    PATTERN_CHASE,
    PATTERN_WAVE,
    PATTERN_FLICKER,
    PATTERN_RAINBOW,
};

#define PATTERN_NAMES "chase|wave|flicker|rainbow"

/* What a word of a command stands for, and the member of struct command that gets it. */
enum parameter {
    PARAMETER_END,
    PARAMETER_POINTS,      /* points */
    PARAMETER_POINT,       /* points: exactly one */
    PARAMETER_MANY_POINTS, /* points: all the words that remain */
    PARAMETER_VALUE,       /* assignments: the words that remain, for the points before them */
    PARAMETER_AMOUNT,      /* assignments: +5, -10%; from each point's present value */
    PARAMETER_KEYPAD,      /* see keypad.h */
    PARAMETER_CHANNELS,    /* see chan.h */
    PARAMETER_NUMBERS,     /* arguments: the words that remain; so too the next four */
    PARAMETER_PATCH,
    PARAMETER_PALETTE,
    PARAMETER_FILES,
    PARAMETER_SEARCH,
    PARAMETER_TARGET,       /* device, or points */
    PARAMETER_ACTION,       /* action, arguments and values: the words that remain */
    PARAMETER_LEVEL,        /* number */
    PARAMETER_SWITCH,       /* number: on is 1, off 0, toggle -1 */
    PARAMETER_DIRECTION,    /* number: enum direction */
    PARAMETER_SECONDS,      /* number */
    PARAMETER_TEXT,         /* text: the words that remain */
    PARAMETER_NEW_NAME,     /* name, or text when there already is one */
    PARAMETER_SCENE,        /* name */
    PARAMETER_GROUP,        /* name */
    PARAMETER_RULE,         /* name */
    PARAMETER_CUE_LIST,     /* name */
    PARAMETER_CUE,          /* name, which is NULL for the usual list, and number */
    PARAMETER_CUE_OR_0,     /* the same, where 0 is the place before the first cue */
    PARAMETER_NEW_CUE,      /* text, which is NULL for the same list, and new_number */
    PARAMETER_SUBMASTER,    /* name */
    PARAMETER_PALETTE_NAME, /* name, which may be new */
    PARAMETER_EFFECT,       /* name */
    PARAMETER_PATTERN,      /* number: enum pattern */
    PARAMETER_VERB,         /* text: the words that remain */
    PARAMETER_COUNT,
};

/* The heading under which `boardop help` and the manual list a verb. */
enum verb_section {
    VERBS_FOR_POINTS,
    VERBS_FOR_LIGHTING,
    VERBS_UNLISTED, /* the program has a subcommand of the same name */
};

enum {
    VERB_MAX_PARAMETERS = 3
};

struct verb {
    const char *name; /* one word, or two: "scene save" */
    const char *help;
    const char *more_help;    /* added by `boardop help VERB`; may be NULL */
    const char *empty_answer; /* of a verb that lists things: what a person is told for no rows */
    option_set options;       /* besides the universal ones */
    enum verb_section section;
    enum right right; /* see command_right for the exceptions */

    enum parameter parameters[VERB_MAX_PARAMETERS];
    uint8_t required; /* how many of the parameters, from the first */

    bool is_query_when_bare; /* with no parameters it only shows something */
    bool may_follow_cue;     /* "cue go" is another way to write "go" */
    bool needs_operator;     /* it belongs to a person's session, so a rule cannot run it */
    bool bars_undo;          /* it changes outputs in a way that `undo` cannot reverse */
    bool always_fades;       /* even without --fade, so the outcome "sent" means "started" */
    bool lasts_for_session;  /* its effect ends when the client disconnects */
    bool is_endless;         /* it sends rows until it is cancelled */
    bool stops_engine;       /* the connection closes after it */
    bool takes_files;        /* clients expand @FILE in it, and can save its data with --output */
};

const struct verb *verb_by_id(enum verb_id id);

/* The first or second word of its name; "" when it has no second. */
struct choice verb_word(const struct verb *verb, size_t position);

/* "POINTS", "VALUE" and so on. */
const char *verb_placeholder(enum parameter parameter);

/* Whether a line of the grammar can start with this word. */
bool verb_is_first_word(const char *word);

/* The verb that these words start with, and in `*used` how many of them name it; or VERB_COUNT. */
enum verb_id verb_find(char *const *words, size_t count, size_t *used);

bool verb_takes(const struct verb *verb, enum option option);

/* Appends "set POINTS VALUE [--fade SECONDS]". */
void verb_print_usage(struct buffer *out, const struct verb *verb);

#endif
