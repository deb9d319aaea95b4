/* `boardop show import` and `boardop show export`: the show as USITT ASCII. */
#ifndef CLI_SHOW_FILES_H
#define CLI_SHOW_FILES_H

#include "cli/invocation.h"

int show_files_import(const struct invocation *invocation);
int show_files_export(const struct invocation *invocation);

#endif
