/* Buttons that are bound to loads, as the rest of the engine sees them. */
#ifndef ENGINE_AUTOMATION_BUTTONS_H
#define ENGINE_AUTOMATION_BUTTONS_H

#include "engine/automation/kind.h"

/* Fails, with the line, when two lines of the file bind one button. */
bool buttons_check(const struct site_file *file, const struct site *site, struct error *error);

/* As `read` in struct automation_kind, for a binding that the show holds. One that is wrong is
 * still read, and counts as having lost its points. */
void buttons_read_stored(struct automation *self, struct section_reader *reader,
                         const struct label_entry *entry);

/* The one that a press of this point sets off, or NULL. */
const struct automation *buttons_find(const struct engine *engine, const char *address);

/* What the button does, as binding_format gives it; or NULL. The caller frees it. */
char *buttons_binding_of(const struct engine *engine, const struct group *group, uint32_t index);

/* Visits each button of a line in which every button has a load of its own:
 *     for (struct button_pair pair = {0}; buttons_next_pair(automation, &pair);)
 * Any other automation has none. */
struct button_pair {
    struct span button;
    struct span load;
    size_t next; /* private */
};

bool buttons_next_pair(const struct automation *automation, struct button_pair *pair);

/* An LED whose button has been unbound must not go on showing a load. The first adds the LEDs that
 * buttons keep now, and the second puts out those of them that none keeps any longer. */
void buttons_select_leds(const struct engine *engine, struct selection *leds);
void buttons_darken_unused(struct engine *engine, const struct selection *leds);

/* Flashes the LEDs of the buttons that work these points, while the points are on and for so long
 * at most. False when no button with an LED works any of them. */
bool buttons_flash(struct engine *engine, const struct selection *points, uint64_t duration_ms);

#endif
