/* Drives a plugin through its writes and actions on one kind of line. */
#ifndef AUTHOR_TRIAL_H
#define AUTHOR_TRIAL_H

#include "author/bench.h"

/* On success, appends to `remark` what was done. */
bool trial_run(const struct plugin *plugin, const struct settings *given, enum bench_line line,
               struct buffer *remark, struct error *error);

#endif
