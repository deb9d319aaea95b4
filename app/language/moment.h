/* A moment in the past, as people type one. */
#ifndef LANGUAGE_MOMENT_H
#define LANGUAGE_MOMENT_H

#include "base/error.h"

#include <stdbool.h>
#include <stdint.h>

/* Takes an age ("90s", "15m", "2h", "3d"), a time of day ("21:30": the latest such), "today",
 * "yesterday", a local date with an optional time ("2026-03-01 21:30:05"), or the log's own form
 * ("2026-03-01T21:30:05.120Z"). Times are milliseconds since 1970. */
bool moment_parse(const char *text, int64_t now_ms, int64_t *wall_ms);

/* The same at the present time, for the value of an option such as --since, which the error names.
 */
bool moment_parse_option(const char *option, const char *text, int64_t *wall_ms,
                         struct error *error);

#endif
