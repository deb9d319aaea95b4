/* The language of `if` and `while`. Each line binds more tightly than the one before:
 *
 *     A or B
 *     A and B
 *     not A
 *     A for DURATION      A within DURATION
 *     (A)                 a term: any form of trigger.h that describes a state
 *
 * A term ends at the first of these words after which it is complete, so a label may hold them:
 * "Hall and stairs on" is one term. */
#ifndef LANGUAGE_CONDITION_H
#define LANGUAGE_CONDITION_H

#include "language/trigger.h"

enum {
    CONDITION_MAX_DEPTH = 8, /* of brackets and `not` */
    CONDITION_MAX_PARTS = 64,
    CONDITION_MAX_LENGTH = 2000, /* in bytes; a single term may be longer */
    CONDITION_MAX_DAYS = 366,    /* of a duration */
};

enum condition_kind {
    CONDITION_TERM,
    CONDITION_NOT,
    CONDITION_FOR,
    CONDITION_WITHIN,
    CONDITION_AND,
    CONDITION_OR,
};

struct condition_part {
    enum condition_kind kind;
    char *text; /* as it was written */

    struct trigger term;
    struct selection points; /* of the term, after condition_resolve */
    bool has_all_points;

    size_t left; /* the positions of its operands; one that has a single operand has `left` */
    size_t right;
    int64_t duration_ms;
};

/* A part stands after its operands, so one pass from `first` to `last` evaluates it all. */
struct condition {
    struct condition_part *parts;
    size_t count;
    size_t first;
    size_t last; /* the whole condition */

    /* Private. */
    bool has_two_readings; /* the last of `parts` is the same text as one term: "Not in use on" */
    char *fault;           /* why it can only be one term, or NULL */
};

/* Reads the form alone. Release the condition whether or not that succeeds. */
bool condition_parse(const char *text, const struct almanac *almanac, struct condition *condition,
                     struct error *error);
void condition_free(struct condition *condition);

/* Finds the points of every term, and fails as address_resolve does. Text that can be read as one
 * term about a label of this site is read so. */
bool condition_resolve(struct condition *condition, const struct site *site, struct error *error);
void condition_unresolve(struct condition *condition);

#endif
