/* What differs between two site files, section by section and with no secret shown. */
#ifndef CLI_EDIT_CHANGES_H
#define CLI_EDIT_CHANGES_H

#include "config/ini.h"

void changes_print(const struct ini_file *before, const struct ini_file *after);

#endif
