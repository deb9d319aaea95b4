/* A line with a place for the value of a fader or toggle: "master {level}", "set Hazer {switch}".
 */
#ifndef LANGUAGE_PATTERN_H
#define LANGUAGE_PATTERN_H

#define PATTERN_LEVEL "{level}"   /* a percentage: "50%" */
#define PATTERN_SWITCH "{switch}" /* "on" from a half upwards, and otherwise "off" */

enum pattern_kind {
    PATTERN_KIND_BUTTON, /* it has neither place */
    PATTERN_KIND_FADER,
    PATTERN_KIND_TOGGLE,
};

enum pattern_kind pattern_kind_of(const char *pattern);

/* The line for a value from 0 to 1. The caller frees it. */
char *pattern_fill(const char *pattern, double value);

#endif
