/* Stored values, as in a scene or a cue. They are kept as text, an address and a value to an entry,
 * so that they outlive the devices that they name. Later entries win.
 *
 * A list never changes once it is made. So a copy of the show shares it, and costs next to nothing.
 */
#ifndef ENGINE_SHOW_STORED_VALUES_H
#define ENGINE_SHOW_STORED_VALUES_H

#include "base/strings.h"
#include "config/ini.h"
#include "engine/core/engine.h"
#include "engine/show/text_pool.h"
#include "engine/show/value_map.h"

struct stored_value {
    struct pooled_text *address;
    struct pooled_text *value;
};

struct stored_values {
    struct stored_value *items;
    size_t count;
    size_t point_count; /* counting one for a name, and for a range across rows */
    unsigned references;
};

/* The entries of a section whose keys are addresses. */
struct stored_values *stored_read(struct text_pool *pool, const struct ini_section *section);

/* A new list: `before`, which may be NULL, with these values. */
struct stored_values *stored_merge(struct text_pool *pool, const struct stored_values *before,
                                   const struct site *site, const struct assignments *values);

/* A new list: `before`, which may be NULL, with what is wanted of these points now. Points with no
 * present value are left as they are, and do not count in `*captured`. */
struct stored_values *stored_capture(struct text_pool *pool, const struct stored_values *before,
                                     const struct engine *engine, const struct selection *points,
                                     size_t *captured);

/* Both accept NULL. */
struct stored_values *stored_share(struct stored_values *stored);
void stored_release(struct stored_values *stored);

/* The entries that do not fit the site as a whole. Start it zeroed, and free `absent`. */
struct stored_unfit {
    struct strings absent;    /* addresses of outputs that the site does not have */
    struct error wrong_value; /* of the last entry whose points cannot take its value */
};

/* Puts the values of the points that exist into the map. `unfit` may be NULL. */
void stored_to_map(const struct stored_values *stored, const struct site *site,
                   struct value_map *map, struct stored_unfit *unfit);

/* The same, for points that the map has no value for yet; with `takes_out`, 0 for the intensities
 * among them, and on a site with a patch for the switches that are stored as on. Addresses that
 * were filled under the same mark are passed over, so that going through a long cue list costs
 * little more than its points. */
void stored_fill_map(const struct stored_values *stored, const struct site *site,
                     struct value_map *map, uint64_t mark, bool takes_out);

/* The first entry whose points cannot take its value, or NULL. Give all of one show the same mark.
 */
const struct stored_value *stored_find_wrong(const struct stored_values *stored,
                                             const struct site *site, uint64_t mark,
                                             struct error *error);

/* Adds those of its points that exist. */
void stored_select(const struct stored_values *stored, const struct site *site,
                   struct selection *points);

/* In a file, an entry whose key holds a dot is a stored value. */
bool stored_is_entry(const struct ini_entry *entry);

void stored_write(struct buffer *out, const struct stored_values *stored);

#endif
