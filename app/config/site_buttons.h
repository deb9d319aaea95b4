/* The [buttons] sections of the site file. Private to this folder. */
#ifndef CONFIG_SITE_BUTTONS_H
#define CONFIG_SITE_BUTTONS_H

#include "config/site_sections.h"

void site_buttons_set_defaults(struct site_buttons *buttons);
bool site_buttons_read(struct site_reading *reading);

#endif
