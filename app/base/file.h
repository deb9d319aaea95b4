/* Whole files, read with a limit and written so that a crash leaves the old one or the new. */
#ifndef BASE_FILE_H
#define BASE_FILE_H

#include "base/buffer.h"
#include "base/error.h"
#include "base/strings.h"

#include <sys/types.h>

bool file_exists(const char *path);

/* Appends the file's bytes. Fails with ERROR_WRONG for a folder, or beyond `limit` bytes. */
bool file_read(const char *path, size_t limit, struct buffer *content, struct error *error);

enum file_history {
    FILE_FORGET_PREVIOUS,
    FILE_KEEP_PREVIOUS, /* as PATH.previous */
};

/* Replaces the file in one step, and returns only when that is on the disk. An existing file keeps
 * its mode and, where allowed, its owner; a new one gets `mode`. Follows a symbolic link. Refuses
 * anything but a regular file. Safe to call from any thread. */
bool file_replace(const char *path, const struct buffer *content, mode_t mode,
                  enum file_history history, struct error *error);

/* Copies an ordinary file, and replaces whatever has the new name in one step, even a link. */
bool file_copy(const char *from, const char *to, mode_t mode, struct error *error);

/* Adds the sorted names of a folder's ordinary files, but for hidden ones. A missing folder is
 * empty. */
bool file_list(const char *folder, struct strings *names, struct error *error);

/* Writes everything to a blocking descriptor. False leaves the cause in errno. */
bool file_write_all(int descriptor, const void *data, size_t length);

/* Puts a new or renamed file's name on the disk. Safe to call from any thread. */
void file_sync_folder_of(const char *path);

/* Like mkdir -p. */
bool file_make_folder(const char *path, mode_t mode, struct error *error);

/* Like rm -rf: it follows no link, and leaves what it cannot remove. */
void file_remove_folder(const char *path);

/* The folder that holds `path`. The caller frees it. */
char *file_folder_of(const char *path);

#endif
