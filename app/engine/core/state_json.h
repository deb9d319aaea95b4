/* The engine's own small files in the state folder: one JSON object with a format number. */
#ifndef ENGINE_CORE_STATE_JSON_H
#define ENGINE_CORE_STATE_JSON_H

#include "base/buffer.h"
#include "base/error.h"

#include <jansson.h>

enum {
    STATE_JSON_FORMAT = 1
};

/* The array `key` of the file, or an empty one when there is no file. The caller releases it. NULL
 * for a file that is damaged or newer; `*is_newer` says which, unless it is NULL. */
json_t *state_json_read(const char *path, const char *key, bool *is_newer, struct error *error);

/* Appends the file's text, and releases the array. Safe to call from any thread. */
void state_json_render(struct buffer *content, const char *key, json_t *array);

#endif
