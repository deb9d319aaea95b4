/* The part of file.h that lists and copies files of any size. */
#include "base/file.h"

#include "base/text.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    BLOCK_SIZE = 65536
};

bool file_list(const char *folder, struct strings *names, struct error *error)
{
    DIR *listing = opendir(folder);
    struct stat status;

    if (listing == NULL) {
        return errno == ENOENT ||
               error_set(error, ERROR_FAILED, "%s: cannot open it: %s", folder, strerror(errno));
    }

    for (const struct dirent *entry = NULL; (entry = readdir(listing)) != NULL;) {
        if (entry->d_name[0] != '.' && fstatat(dirfd(listing), entry->d_name, &status, 0) == 0 &&
            S_ISREG(status.st_mode)) {
            strings_add(names, entry->d_name);
        }
    }

    closedir(listing);
    strings_sort(names);
    return true;
}

static bool copy_bytes(int source, int target)
{
    char block[BLOCK_SIZE];
    ssize_t length = 0;

    do {
        length = read(source, block, sizeof block);
    } while (length > 0 && file_write_all(target, block, (size_t)length));
    return length == 0;
}

static bool write_copy(int source, const char *path, mode_t mode, struct error *error)
{
    char *draft = text_format("%s.new", path);

    unlink(draft);

    const int target = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    const bool copied = target >= 0 && fchmod(target, mode) == 0 && copy_bytes(source, target) &&
                        fsync(target) == 0 && rename(draft, path) == 0;

    if (!copied) {
        error_write(error, ERROR_FAILED, "%s: cannot write it: %s", path, strerror(errno));
        unlink(draft);
    }
    if (target >= 0) {
        close(target);
    }
    free(draft);
    return copied;
}

bool file_copy(const char *from, const char *to, mode_t mode, struct error *error)
{
    const int source = open(from, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    struct stat status;

    if (source < 0) {
        return error_set(error, ERROR_FAILED, "%s: cannot open it: %s", from, strerror(errno));
    }

    const bool copied = fstat(source, &status) == 0 && S_ISREG(status.st_mode)
                            ? write_copy(source, to, mode, error)
                            : error_set(error, ERROR_FAILED, "%s is no ordinary file", from);

    close(source);
    return copied;
}
