/* Whether a condition holds. In this order, `and` is the least of its parts and `or` the greatest.
 */
#ifndef LANGUAGE_TRUTH_H
#define LANGUAGE_TRUTH_H

#include <stdbool.h>

enum truth {
    TRUTH_FALSE,
    TRUTH_UNKNOWN, /* it rests on a point that is stale or was never heard */
    TRUTH_TRUE,
};

static inline enum truth truth_of(bool holds)
{
    return holds ? TRUTH_TRUE : TRUTH_FALSE;
}

static inline enum truth truth_and(enum truth left, enum truth right)
{
    return left < right ? left : right;
}

static inline enum truth truth_not(enum truth truth)
{
    return truth == TRUTH_UNKNOWN ? TRUTH_UNKNOWN : truth_of(truth == TRUTH_FALSE);
}

static inline enum truth truth_or(enum truth left, enum truth right)
{
    return left > right ? left : right;
}

#endif
