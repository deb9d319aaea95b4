/* The rules, follows, schedules and buttons that are in force, and the notices that set them off.
 */
#ifndef ENGINE_AUTOMATION_AUTOMATION_H
#define ENGINE_AUTOMATION_AUTOMATION_H

#include "engine/automation/kind.h"
#include "engine/core/request.h"

/* The key in memos.jsonl of the points that follows and schedules control. */
#define AUTOMATION_TARGETS_MEMO "targets"

extern const struct listener automation_listener;

/* Whether the file has any. */
bool automation_is_used(const struct site_file *file);

/* Checks the file's sections against the site that it would make. Those that fight over a point are
 * added to `warnings`, unless that is NULL. */
bool automation_check(const struct site_file *file, const struct site *site,
                      struct strings *warnings, struct error *error);

/* Enables or disables those of this name, and has that saved. It refuses a name that none has. */
void automation_switch(struct request *request, const char *name, bool enabled);

/* `rule show` and `rule run`, which refuse such a name too. */
void automation_show(struct request *request, const char *name);
void automation_run(struct request *request, const char *name);

/* Tells the request if a follow is about to undo one of these values. */
void automation_remark_on_undoing(struct request *request, const struct assignments *values);

#endif
