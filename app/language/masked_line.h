/* A line of the grammar as it may be shown, logged or kept. */
#ifndef LANGUAGE_MASKED_LINE_H
#define LANGUAGE_MASKED_LINE_H

#include "model/site.h"

/* A copy, which the caller frees, with FIELD_MASK for each secret argument of an action. The line
 * need not be valid. One with no secret in it is copied exactly. */
char *masked_line(const struct site *site, const char *line);

/* Whether this is `raw` on a device that takes a password. All its bytes count as a secret then,
 * since they may be a login, and only the driver knows the password. `device` may be NULL. */
bool masked_line_hides_raw(const struct device *device, const char *action_name);

#endif
