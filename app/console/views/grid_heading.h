/* The top line of a section: its name, its device's health, and a count of what is on. */
#ifndef CONSOLE_VIEWS_GRID_HEADING_H
#define CONSOLE_VIEWS_GRID_HEADING_H

#include "console/views/layout.h"
#include "model/address.h"

/* "rack.relay", "net.dmx.2", "walls Station 12" or "Levels". */
struct address_text grid_heading_name(const struct grid_section *section);

/* Writes over a line that has been drawn already. `in_full` adds the device's vendor and model. */
void grid_heading_draw(struct pen pen, const struct grid_section *section, bool in_full);

#endif
