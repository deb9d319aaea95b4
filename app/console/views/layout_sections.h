/* Which points each view has, and in which sections. */
#ifndef CONSOLE_VIEWS_LAYOUT_SECTIONS_H
#define CONSOLE_VIEWS_LAYOUT_SECTIONS_H

#include "console/views/layout.h"

/* Fills an empty layout with its sections, none of which has a size or a place yet. Groups with
 * labels come before those with none. */
void layout_add_sections(struct layout *layout, const struct site *site,
                         const struct layout_request *request);

/* Whether it would add any, for a view that is no page. */
bool layout_has_points(const struct site *site, enum layout_kind kind);

/* The buttons that share their cells with these LEDs, or NULL. */
struct group *layout_buttons_of(const struct group *leds);

/* The LEDs in whose cells these buttons are drawn, or NULL. */
struct group *layout_leds_of(const struct group *buttons);

#endif
