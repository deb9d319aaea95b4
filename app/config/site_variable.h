/* A [variable] section. Private to this folder. */
#ifndef CONFIG_SITE_VARIABLE_H
#define CONFIG_SITE_VARIABLE_H

#include "config/site_sections.h"

/* Checks the keys that have been read, and works out its kind and first value. */
bool site_variable_complete(const struct site_reading *reading, struct site_variable *variable);

#endif
