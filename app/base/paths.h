/* Where the program's own files and the user's files are. The caller frees each result. */
#ifndef BASE_PATHS_H
#define BASE_PATHS_H

/* The running executable. */
char *paths_executable(void);

/* Relative to the executable, so that an installation can be moved and a build tree works too. */
char *paths_plugins(void);
char *paths_data(const char *name);   /* "themes" */
char *paths_helper(const char *name); /* a program that only boardop runs */

/* boardop/NAME under XDG_CONFIG_HOME and XDG_STATE_HOME, or under their defaults. */
char *paths_user_config(const char *name);
char *paths_user_state(const char *name);

/* ~/.local/lib/boardop/plugins. */
char *paths_user_plugins(void);

#endif
