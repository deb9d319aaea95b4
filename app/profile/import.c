#include "profile/import.h"

#include "base/file.h"
#include "base/text.h"
#include "config/encoding.h"
#include "profile/draft.h"

#include <ctype.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>

#define ESCAPE '~'
#define USUAL_LIBRARY "/usr/share/qlcplus/fixtures"

char *import_name_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    const char *file = slash != NULL ? slash + 1 : path;
    const char *dot = strrchr(file, '.');
    struct buffer name = {0};

    for (const char *at = file; *at != '\0' && at != dot && name.length < TEXT_MAX_NAME; at++) {
        if (isalnum((unsigned char)*at) || *at == '+') {
            buffer_append_byte(&name, (char)tolower((unsigned char)*at));
        } else if (name.length > 0 && name.data[name.length - 1] != '-') {
            buffer_append_byte(&name, '-');
        }
    }

    if (name.length == 0) {
        buffer_append_text(&name, "fixture");
    }
    buffer_truncate(&name, name.length - (name.data[name.length - 1] == '-' ? 1 : 0));
    return buffer_release(&name);
}

static bool read_text(struct profile *profile, const char *path, struct buffer *text,
                      char **redirect, struct error *error)
{
    const size_t blanks = strspn(buffer_text(text), " \t\r\n");
    const char first = buffer_text(text)[blanks];

    if (first == '{') {
        return draft_read_ofl(profile, path, text, redirect, error);
    }
    if (first != '<') {
        return error_set(error, ERROR_WRONG,
                         "%s:1: it is neither the Open Fixture Library's JSON nor the XML of QLC+",
                         path);
    }

    /* XML allows nothing before its declaration. The blanks go behind it, so lines stay right. */
    const char *end = strstr(text->data + blanks, "?>");

    if (blanks > 0 && end != NULL && text->data[blanks + 1] == '?') {
        char *moved = text_copy_part(text->data, blanks);
        const size_t length = (size_t)(end + 2 - text->data) - blanks;

        memmove(text->data, text->data + blanks, length);
        memcpy(text->data + length, moved, blanks);
        free(moved);
    }
    return draft_read_qlc(profile, path, text, error);
}

static struct profile *convert(const char *path, const void *bytes, size_t length, char **redirect,
                               struct error *error)
{
    char *name = import_name_of(path);
    struct profile *profile = profile_new(name);
    struct buffer text = {0};
    bool is_read = encoding_decode(path, bytes, length, &text, NULL, error) &&
                   read_text(profile, path, &text, redirect, error);

    if (is_read && *redirect != NULL) {
        is_read = error_set(error, ERROR_WRONG, "%s only points at %.100s.json; import that file",
                            path, *redirect);
    } else if (is_read && profile->mode_count == 0) {
        is_read = error_set(error, ERROR_WRONG, "%s: it has no mode with 1 to %d slots", path,
                            PROFILE_MAX_SLOTS);
    }

    if (!is_read) {
        profile_release(profile);
    }
    buffer_free(&text);
    free(name);
    return is_read ? profile : NULL;
}

struct profile *import_bytes(const char *path, const void *bytes, size_t length,
                             struct error *error)
{
    char *redirect = NULL;
    struct profile *profile = convert(path, bytes, length, &redirect, error);

    free(redirect);
    return profile;
}

static struct profile *convert_file(const char *path, char **redirect, struct error *error)
{
    struct buffer bytes = {0};
    struct profile *profile =
        file_read(path, IMPORT_MAX_SIZE, &bytes, error)
            ? convert(path, buffer_text(&bytes), bytes.length, redirect, error)
            : NULL;

    buffer_free(&bytes);
    return profile;
}

struct profile *import_file(const char *path, struct error *error)
{
    char *redirect = NULL;
    struct profile *profile = convert_file(path, &redirect, error);

    if (redirect != NULL && strstr(redirect, "..") == NULL) {
        char *folder = file_folder_of(path);
        char *target = text_format("%s/../%s.json", folder, redirect);
        char *further = NULL;

        profile = file_exists(target) ? convert_file(target, &further, error) : NULL;
        if (profile != NULL) {
            free(profile->name);
            profile->name = import_name_of(path);
        }
        free(further);
        free(target);
        free(folder);
    }
    free(redirect);
    return profile;
}

bool import_encode(struct buffer *word, const char *path, struct error *error)
{
    struct profile *profile = import_file(path, error);
    struct buffer text = {0};

    if (profile == NULL) {
        return false;
    }

    profile_write(&text, profile);
    buffer_append_text(word, IMPORT_DATA_PREFIX);
    for (const char *at = buffer_text(&text); *at != '\0'; at++) {
        if (*at == '\n' || *at == ESCAPE) {
            buffer_append_byte(word, ESCAPE);
        }
        buffer_append(word, *at == '\n' ? "n" : at, 1);
    }
    buffer_free(&text);
    profile_release(profile);
    return true;
}

bool import_decode(struct profiles *profiles, const char *word, struct error *error)
{
    struct buffer text = {0};

    if (!text_starts(word, IMPORT_DATA_PREFIX)) {
        return error_set(error, ERROR_WRONG,
                         "the engine opens no file for a client; import \"%.100s\" from the shell "
                         "or the console",
                         word);
    }

    for (const char *at = word + strlen(IMPORT_DATA_PREFIX); *at != '\0'; at++) {
        const bool is_escaped = *at == ESCAPE && at[1] != '\0';

        at += is_escaped ? 1 : 0;
        buffer_append(&text, is_escaped && *at == 'n' ? "\n" : at, 1);
    }

    const bool is_read = profiles_parse(profiles, "the profile", buffer_text(&text), error);

    buffer_free(&text);
    return is_read;
}

void import_list_library(struct strings *paths)
{
    const char *own = getenv("BOARDOP_FIXTURES");
    char *pattern = text_format("%s/*/*.{qxf,json}", own != NULL ? own : USUAL_LIBRARY);
    glob_t found = {0};

    if (glob(pattern, GLOB_BRACE, NULL, &found) == 0) {
        for (size_t i = 0; i < found.gl_pathc; i++) {
            strings_add(paths, found.gl_pathv[i]);
        }
    }
    globfree(&found);
    free(pattern);
}
