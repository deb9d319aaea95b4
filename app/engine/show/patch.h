/* The show's profiles, patch and palettes. A zeroed patch is empty. */
#ifndef ENGINE_SHOW_PATCH_H
#define ENGINE_SHOW_PATCH_H

#include "engine/output/channels.h"
#include "engine/show/stored_values.h"

struct palette {
    char *name;
    struct stored_values *values;
};

struct patch {
    struct profiles profiles;   /* those that were imported, or have been patched */
    struct channel_plans plans; /* each owns its address, and borrows one of those profiles */
    struct palette *palettes;
    size_t palette_count;
};

void patch_free(struct patch *patch);
struct patch patch_copy(const struct patch *patch);
bool patch_is_empty(const struct patch *patch);

/* The finders give NULL for what is not there. The `put` functions add or replace. */

const struct channel_plan *patch_find(const struct patch *patch, uint32_t number);
void patch_put(struct patch *patch, uint32_t number, struct profile *profile,
               const struct profile_mode *mode, const char *address);
void patch_remove(struct patch *patch, const struct channel_plan *plan);

/* Takes the reference over. Fails, with the patch fit only to be freed, when a channel uses a mode
 * that the new profile of that name lacks. */
bool patch_put_profile(struct patch *patch, struct profile *profile, struct error *error);

struct palette *patch_find_palette(const struct patch *patch, const char *name);
void patch_put_palette(struct patch *patch, const char *name, struct stored_values *values);
void patch_remove_palette(struct patch *patch, struct palette *palette);

/* Adds the names of its palettes, and of its profiles and those that are built in. */
void patch_add_names(const struct patch *patch, struct strings *palettes, struct strings *profiles);

/* Fails on an overlap, naming both channels, and on a fixture that its address has no room for.
 * Addresses that the site lacks are passed over. */
bool patch_check(const struct patch *patch, const struct site *site, struct error *error);

/* --- In the show's file --- */

/* A [profile], [patch] or [palette] section. */
bool patch_read(struct patch *patch, struct text_pool *pool, const struct ini_file *file,
                const struct ini_section *section, struct error *error);
void patch_write(struct buffer *out, const struct patch *patch);

/* --- In the engine --- */

/* Puts the show's patch in force, on behalf of a request or of none. See channels_install. */
void patch_install(struct engine *engine, struct request *request);

/* Keeps the channels in step with the show. */
extern const struct listener patch_listener;

#endif
