/* Where each file of an unpacked backup goes.
 *
 * The site file in a backup could name any path. So a file goes only below the folder of the site
 * file that is being written, or into the state folder that this machine gives that site. */
#ifndef CLI_BACKUP_RESTORE_PLAN_H
#define CLI_BACKUP_RESTORE_PLAN_H

#include "cli/site_place.h"
#include "config/ini_lines.h"

/* A zeroed plan is empty. */
struct restore_plan {
    struct ini_lines site; /* with its paths fitted to this machine */
    char *state;           /* the folder */

    struct strings sources; /* the files other than the site file, */
    struct strings targets; /* and the place of each */
    struct strings remarks; /* what is left for the person to do or to know */
};

/* Writes nothing. */
bool restore_plan_make(struct restore_plan *plan, const char *unpacked,
                       const struct site_place *place, struct error *error);
void restore_plan_free(struct restore_plan *plan);

#endif
