/* A backup may be months old, so what was wanted of the outputs then must switch nothing on now. */
#ifndef CLI_BACKUP_STALE_STATE_H
#define CLI_BACKUP_STALE_STATE_H

#include "base/error.h"
#include "base/strings.h"

/* Takes that out of an unpacked state folder, along with what was known of alarms. Whatever
 * switches off or holds off stays. It adds a few words to `dropped` for each loss worth telling. */
bool stale_state_drop(const char *folder, struct strings *dropped, struct error *error);

#endif
