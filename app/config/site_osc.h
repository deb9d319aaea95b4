/* The [osc] section. Private to this folder. */
#ifndef CONFIG_SITE_OSC_H
#define CONFIG_SITE_OSC_H

#include "config/site_sections.h"

bool site_osc_read(struct site_reading *reading);
void site_osc_free(struct site_osc *osc);

#endif
