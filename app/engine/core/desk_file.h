/* desk.ini: the small state that several parts take up again after a restart. Each writes its own
 * sections on the notice `saving_desk`, and reads them when it is opened. */
#ifndef ENGINE_CORE_DESK_FILE_H
#define ENGINE_CORE_DESK_FILE_H

#include "config/ini.h"
#include "engine/core/notices.h"
#include "engine/core/request.h"
#include "model/setup.h"

extern const struct listener desk_file_listener;

/* While the parts are being opened: the section of the file as it was found. It is empty when there
 * is none. */
const struct ini_section *desk_file_section(const struct engine *engine, const char *kind);

/* The same, for a section that is kept as it stands: adds its entries. */
void desk_file_read_entries(const struct engine *engine, const char *kind,
                            struct settings *entries);

/* For `saving_desk`: appends them to the section that was started last. */
void desk_file_write_entries(struct buffer *content, const struct settings *entries);

/* While the parts are being opened: a section makes no sense, so none is to be believed. */
void desk_file_reject(struct engine *engine);

/* Writes the file. A client's request, if given, is answered once it is on the disk; a rule's goes
 * on at once. A failure raises an alarm, but does not fail the request. */
void desk_file_save(struct engine *engine, struct request *request);

#endif
