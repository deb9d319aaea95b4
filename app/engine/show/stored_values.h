/* Stored values, as in a scene. They are kept as text, an address and a value to an entry, so that
 * they outlive the devices that they name. A zeroed list is empty. */
#ifndef ENGINE_SHOW_STORED_VALUES_H
#define ENGINE_SHOW_STORED_VALUES_H

#include "config/ini.h"
#include "engine/engine.h"
#include "engine/show/value_map.h"
#include "model/site.h"

struct stored_value {
    char *address;
    char *value;
};

struct stored_values {
    struct stored_value *items;
    size_t count;
};

void stored_add_assignments(struct stored_values *stored, const struct assignments *assignments);
void stored_free(struct stored_values *stored);

/* Puts the values of the points that exist into the plan. Entries that do not fit the site as a
 * whole are copied to `unfit`, which may be NULL. */
void stored_to_plan(const struct stored_values *stored, const struct site *site,
                    struct value_map *plan, struct stored_values *unfit);

/* Stores what was last asked of these points, in place of what it held for them. Points with no
 * present value are left as they are. Returns how many it stored. */
size_t stored_capture(struct stored_values *stored, const struct engine *engine,
                      const struct selection *points);

/* Adds those of its points that exist. */
void stored_select(const struct stored_values *stored, const struct site *site,
                   struct selection *points);

/* How many points its addresses name, counting one for a name and for a range across rows. */
size_t stored_count_points(const struct stored_values *stored);

/* In a file, an entry whose key holds a dot is a stored value. */
bool stored_is_entry(const struct ini_entry *entry);
void stored_read(struct stored_values *stored, const struct ini_section *section);
void stored_write(struct buffer *out, const struct stored_values *stored);

#endif
