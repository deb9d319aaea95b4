/* One entry of the audit log, as a JSON object. docs/safety.md gives the format. */
#ifndef ENGINE_CORE_AUDIT_ENTRY_H
#define ENGINE_CORE_AUDIT_ENTRY_H

#include "engine/core/audit.h"

/* An entry of the present time with the members of this object, which it releases. */
json_t *audit_entry_new(enum audit_kind kind, enum bop_severity severity, json_t *members);

/* Milliseconds since 1970; 0 when it has no time. */
int64_t audit_entry_time_ms(const json_t *entry);

/* One line for people, without the time. The caller frees it. */
char *audit_entry_describe(const json_t *entry);

/* The `log` message for it. */
json_t *audit_entry_message(json_t *entry);

#endif
