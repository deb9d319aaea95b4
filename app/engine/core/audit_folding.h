/* Keeps an input that chatters from rotating the audit log away. When like entries of the engine's
 * own come too fast, there is an alarm, and only the latest of each minute is logged, with the
 * number of those left out. What a person did is never folded, unless a bridge relays it for a
 * sender that has no login. Of a fader's move there, the first step and the last are logged.
 * Private to audit.c. */
#ifndef ENGINE_CORE_AUDIT_FOLDING_H
#define ENGINE_CORE_AUDIT_FOLDING_H

#include "engine/core/audit.h"

/* Logs an entry without folding it, and releases its members. */
typedef void audit_writer(struct engine *engine, enum audit_kind kind, enum bop_severity severity,
                          json_t *members);

struct audit_folding *audit_folding_new(struct engine *engine, audit_writer *write);

/* Writes or folds an entry, and releases its members. */
void audit_folding_add(struct audit_folding *folding, enum audit_kind kind,
                       enum bop_severity severity, json_t *members);

/* Writes what is being held back. */
void audit_folding_close(struct audit_folding *folding);

#endif
