/* The state folder of a site file that names none. It follows from the file's path, so moving the
 * file leaves its locks and its show behind. */
#ifndef ENGINE_STATE_FOLDER_H
#define ENGINE_STATE_FOLDER_H

#include <stdbool.h>

/* The caller frees it. */
char *state_folder_usual(const char *real_site_path);

/* The same, as a path within the user's state: "sites/NAME-HASH". */
char *state_folder_name(const char *real_site_path);

/* Notes in the folder which site file it belongs to. */
void state_folder_mark(const char *folder, const char *real_site_path);
bool state_folder_is_marked(const char *folder);

/* For a folder with no locks or show in it: another beside it that has some, and whose site file
 * is gone. The caller frees it. NULL when there is none. */
char *state_folder_find_orphan(const char *folder);

#endif
