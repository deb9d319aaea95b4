/* The audit log: what happened, for the file in the state folder and for every subscriber. */
#ifndef ENGINE_CORE_AUDIT_H
#define ENGINE_CORE_AUDIT_H

#include "base/buffer.h"
#include "engine/core/engine.h"

enum audit_kind {
    AUDIT_COMMAND,
    AUDIT_LINK,
    AUDIT_ALARM,
    AUDIT_RULE,
    AUDIT_EVENT,
    AUDIT_NOTICE,
};

#define AUDIT_KIND_NAMES "command|link|alarm|rule|event|notice"

/* Adds an entry with a message. */
__attribute__((format(printf, 4, 5))) void audit_note(struct engine *engine, enum audit_kind kind,
                                                      enum bop_severity severity,
                                                      const char *format, ...);

/* Adds an entry with the members of this object, which it releases. A flood of like entries is
 * folded; see audit_folding.h. */
void audit_add(struct engine *engine, enum audit_kind kind, enum bop_severity severity,
               json_t *members);

/* Whether to log one more refusal of someone who lacks a right or breaks a limit. There is a quota,
 * so that such a user cannot rotate the rest of the log away. */
bool audit_admits_refusal(struct engine *engine);

/* Appends the latest entries as `log` messages, for a new subscriber. */
void audit_write_latest(const struct audit *audit, struct buffer *out);

/* Entries wait in memory until the log is given its folder. */
struct audit *audit_new(struct engine *engine);
void audit_attach(struct audit *audit, const char *folder);

/* The time of the last entry that an earlier engine left, or 0. */
int64_t audit_inherited_time_ms(const struct audit *audit);

struct audit_file *audit_file_of(const struct audit *audit);

/* Logs what has been folded. Call it once, when the engine starts to stop. */
void audit_stop_folding(struct audit *audit);

/* Writes what is left. No work may be under way on the loop. */
void audit_close(struct audit *audit);

#endif
