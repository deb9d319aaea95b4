/* A restore replaces what the engine has saved, but the loads stay as they are. */
#ifndef CLI_BACKUP_PRESENT_STATE_H
#define CLI_BACKUP_PRESENT_STATE_H

#include "base/error.h"

/* Adds to an unpacked state folder what the present one knows of loads that may be on: the offs
 * that are owed, the doubts about interlocked points, and the targets of follows and schedules. */
bool present_state_keep(const char *present, const char *unpacked, struct error *error);

#endif
