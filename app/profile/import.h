/* Profiles from the files of the Open Fixture Library and of QLC+. Each of these gives a new
 * profile, or NULL with an error that names the file, the place and the cause. */
#ifndef PROFILE_IMPORT_H
#define PROFILE_IMPORT_H

#include "profile/profile.h"

/* In `fixture import`, a word that starts so carries a converted profile's text, with ~n for each
 * line end and ~~ for ~. A client converts each file, so the engine never opens one on a client's
 * behalf. */
#define IMPORT_DATA_PREFIX "data:"

enum {
    IMPORT_MAX_SIZE = 2 * 1024 * 1024
};

/* The content tells the format. The profile is named after the file, in lower case. A file that
 * only points at another is followed, if that lies in the same copy of the library. */
struct profile *import_file(const char *path, struct error *error);

/* The same for bytes in hand. It follows nothing. */
struct profile *import_bytes(const char *path, const void *bytes, size_t length,
                             struct error *error);

/* Appends the word that stands for the file in `fixture import`. */
bool import_encode(struct buffer *word, const char *path, struct error *error);
bool import_decode(struct profiles *profiles, const char *word, struct error *error);

/* The name that a file's profile gets. The caller frees it. */
char *import_name_of(const char *path);

/* Adds, in order, the path of each profile of QLC+ that is installed. BOARDOP_FIXTURES names
 * another folder of makers' folders, whose files may be in either format. */
void import_list_library(struct strings *paths);

#endif
