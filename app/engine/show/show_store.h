/* Keeps the show and its file in step. A change is on the disk before its command answers, or it
 * is taken back. A file that cannot be read is never written. */
#ifndef ENGINE_SHOW_SHOW_STORE_H
#define ENGINE_SHOW_SHOW_STORE_H

#include "config/site_file.h"
#include "engine/core/notices.h"
#include "engine/core/request.h"
#include "engine/show/show.h"

extern const struct listener show_store_listener;

/* Reads the show, and writes nothing. Checking a site file needs it too, so it is opened before the
 * other parts. Close it after the loop has run dry; that accepts an engine without it. */
void show_store_open(struct engine *engine);
void show_store_close(struct engine *engine);

const struct show *show_of(const struct engine *engine);

/* Why the file could not be read, or NULL. The engine runs without it; `check` fails. */
const struct error *show_store_fault(const struct engine *engine);

/* Fails, with its line, on a value that its point in this site cannot take. Once a file has passed
 * it is not gone through again. */
bool show_store_check_values(struct engine *engine, const struct site *site, struct error *error);

/* Reads the file again if someone else has changed it, and raises or clears the show's alarm. */
void show_store_refresh(struct engine *engine);

/* The show, to be changed; or NULL, with the request refused. */
struct show *show_store_edit(struct request *request);

/* After a change to scenes or cues, and after one to named groups. */
void show_store_save(struct request *request);
void show_store_save_groups(struct request *request);

/* Takes back the latest edit, or makes the last one that was taken back again. Each call of a
 * `save` function is one edit. */
void show_store_undo(struct request *request, bool redoes);

/* Stores labels by addresses as address_of spells them, where "" removes one. */
void show_store_save_labels(struct request *request, const struct label_list *labels);

/* The same for the bindings of buttons. */
void show_store_save_bindings(struct request *request, const struct label_list *bindings);

/* Sets a site's named groups: those of the show, and over them those of the file. */
void show_store_name_groups(const struct engine *engine, const struct site_file *file,
                            struct site *site);

#endif
