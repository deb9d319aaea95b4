/* Keeps the show and its file in step. A change is on the disk before its command answers, or it
 * is taken back. A file that cannot be read is never written. */
#ifndef ENGINE_SHOW_SHOW_STORE_H
#define ENGINE_SHOW_SHOW_STORE_H

#include "engine/desk/parts.h"
#include "engine/show/show.h"

struct show_store *show_store_new(struct desk *desk);
void show_store_free(struct show_store *show_store);

const struct show *show_store_show(const struct show_store *show_store);

/* Why the file could not be read, or NULL. */
const struct error *show_store_fault(const struct show_store *show_store);

/* Reads the file again if someone else has changed it, and raises or clears the show's alarm. */
void show_store_refresh(struct show_store *show_store);

/* The show, to be changed; or NULL, with the request refused. Follow a change with show_store_save.
 */
struct show *show_store_edit(struct show_store *show_store, struct request *request);
void show_store_save(struct show_store *show_store, struct request *request);

/* See desk_store_labels. */
void show_store_store_labels(struct show_store *show_store, struct request *request,
                             const struct label_list *labels);

/* The site file's named groups, which the show's are added to. */
void show_store_set_site_groups(struct show_store *show_store, const struct site_sets *groups);
bool show_store_is_site_group(const struct show_store *show_store, const char *name);

#endif
