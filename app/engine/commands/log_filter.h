/* Which entries of the audit log a `log` request wants. */
#ifndef ENGINE_COMMANDS_LOG_FILTER_H
#define ENGINE_COMMANDS_LOG_FILTER_H

#include "model/site.h"

/* Fails for a kind, or an address, that there is not. */
bool log_filter_check(const struct site *site, const json_t *request, struct error *error);

bool log_filter_passes(const struct site *site, const json_t *request, const json_t *entry);

#endif
