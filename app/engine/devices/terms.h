/* An address from the site file, taken apart into terms that each name one device.
 *
 * The file's own labels and groups are replaced by the points that they stand for. So renaming a
 * point later cannot lift its lock or take it out of an interlock. */
#ifndef ENGINE_DEVICES_TERMS_H
#define ENGINE_DEVICES_TERMS_H

#include "base/strings.h"
#include "model/selection.h"
#include "model/site.h"

struct terms_source {
    const struct site *site;    /* with the file's devices, labels and groups */
    struct map points_by_label; /* the text of each label's address */
    struct map shared_labels;   /* those that several points have */
};

/* The source borrows the point's address. */
void terms_add_label(struct terms_source *source, const char *label, char *point);
void terms_free_source(struct terms_source *source);

/* Adds the terms. It fails when they name a point that is known not to exist. */
bool terms_read(const struct terms_source *source, const char *address, struct strings *terms,
                struct error *error);

/* One point's address as address_of would spell it, which the caller frees; or NULL. It passes a
 * point that may exist on a device not yet heard, and then `point->group` is NULL. */
char *terms_spell_point(const struct site *site, const char *address, struct span *point,
                        struct error *error);

/* The device that a term names, or NULL. */
struct device *terms_device(const struct site *site, const char *term);

/* One address for them all, which the caller frees. */
char *terms_join(const struct strings *terms);

#endif
