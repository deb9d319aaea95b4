#include "engine/core/state_json.h"

#include "base/file.h"
#include "model/json.h"

enum {

    MAX_SIZE = 64 * 1024 * 1024,
};

static bool has_newer_format(const json_t *root)
{
    return json_get_integer(root, "format") > STATE_JSON_FORMAT;
}

static json_t *take_array(const char *path, const json_t *root, const char *key,
                          struct error *error)
{
    json_t *array = json_object_get(root, key);

    if (has_newer_format(root)) {
        error_write(error, ERROR_WRONG, "%s is from a newer boardop", path);
        return NULL;
    }
    if (json_get_integer(root, "format") != STATE_JSON_FORMAT || !json_is_array(array)) {
        error_write(error, ERROR_WRONG, "%s is damaged", path);
        return NULL;
    }
    return json_incref(array);
}

json_t *state_json_read(const char *path, const char *key, bool *is_newer, struct error *error)
{
    struct buffer content = {0};
    json_t *array = NULL;

    if (!file_exists(path)) {
        return json_array();
    }

    if (file_read(path, MAX_SIZE, &content, error)) {
        json_t *root = json_loadb(buffer_text(&content), content.length, 0, NULL);

        array = take_array(path, root, key, error);
        if (is_newer != NULL) {
            *is_newer = has_newer_format(root);
        }
        json_decref(root);
    }

    buffer_free(&content);
    return array;
}

void state_json_render(struct buffer *content, const char *key, json_t *array)
{
    json_t *root = json_pack("{s:i, s:o}", "format", STATE_JSON_FORMAT, key, array);

    json_print(content, root);
    buffer_append_byte(content, '\n');
    json_decref(root);
}
