#include "base/file.h"

#include "base/memory.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MAX_OPEN_FOLDERS = 8,
    READ_STEP = 16384,
    KIB = 1024,
    PERMISSION_BITS = 0777,
};

bool file_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

static bool refuse_size(const char *path, size_t limit, struct error *error)
{
    const bool in_mib = limit >= (size_t)KIB * KIB;

    return error_set(error, ERROR_WRONG, "%s: the file is larger than the limit of %zu %s", path,
                     in_mib ? limit / KIB / KIB : limit / KIB, in_mib ? "MiB" : "KiB");
}

static bool read_all(int descriptor, const char *path, size_t limit, struct buffer *content,
                     struct error *error)
{
    struct stat status;

    if (fstat(descriptor, &status) == 0 && status.st_size > 0 && (size_t)status.st_size > limit) {
        return refuse_size(path, limit, error);
    }

    for (size_t total = 0; total <= limit;) {
        const ssize_t length = read(descriptor, buffer_reserve(content, READ_STEP), READ_STEP);

        if (length == 0) {
            return true;
        }
        if (length < 0 && errno != EINTR) {
            return error_set(error, ERROR_WRONG, "%s: cannot read it: %s", path, strerror(errno));
        }
        if (length > 0) {
            buffer_extend(content, (size_t)length);
            total += (size_t)length;
        }
    }
    return refuse_size(path, limit, error);
}

bool file_read(const char *path, size_t limit, struct buffer *content, struct error *error)
{
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);

    if (descriptor < 0) {
        return error_set(error, ERROR_WRONG, "%s: cannot open it: %s", path, strerror(errno));
    }

    const bool complete = read_all(descriptor, path, limit, content, error);

    close(descriptor);
    return complete;
}

bool file_write_all(int descriptor, const void *data, size_t length)
{
    const char *rest = data;

    while (length > 0) {
        const ssize_t written = write(descriptor, rest, length);

        if (written < 0 && errno != EINTR) {
            return false;
        }
        if (written > 0) {
            rest += written;
            length -= (size_t)written;
        }
    }
    return true;
}

/* Writes a new file that will take the place of `original`. False leaves the cause in errno. */
static bool write_temporary(const char *draft, const char *original, const struct buffer *content,
                            mode_t mode)
{
    /* A crash may have left one behind. */
    unlink(draft);

    const int descriptor = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
    struct stat status;

    if (descriptor < 0) {
        return false;
    }

    if (stat(original, &status) == 0) {
        const bool same_owner = fchown(descriptor, status.st_uid, status.st_gid) == 0;
        const bool same_group = same_owner || fchown(descriptor, (uid_t)-1, status.st_gid) == 0;

        /* If the file's group could not be kept, its permissions must not go to a different
         * group. */
        mode = status.st_mode & (same_group ? PERMISSION_BITS : PERMISSION_BITS & ~S_IRWXG);
    }

    const bool written = fchmod(descriptor, mode) == 0 &&
                         file_write_all(descriptor, content->data, content->length) &&
                         fsync(descriptor) == 0;
    const int cause = errno;

    close(descriptor);
    errno = cause;
    return written;
}

/* Keeps the old file by a hard link, which needs no space and leaves the original name in place. */
static void keep_previous(const char *path)
{
    char *previous = text_format("%s.previous", path);
    char *draft = text_format("%s.previous.new", path);

    unlink(draft);
    if (link(path, draft) == 0) {
        rename(draft, previous);
    }

    free(draft);
    free(previous);
}

void file_sync_folder_of(const char *path)
{
    char *folder = file_folder_of(path);
    const int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

    if (descriptor >= 0) {
        fsync(descriptor);
        close(descriptor);
    }
    free(folder);
}

bool file_replace(const char *path, const struct buffer *content, mode_t mode,
                  enum file_history history, struct error *error)
{
    struct stat status;

    /* Renaming would put a plain file in the place of a device or a pipe. */
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        return error_set(error, ERROR_FAILED, "%s: cannot write it: it is no ordinary file", path);
    }

    char *resolved = realpath(path, NULL);
    const char *target = resolved != NULL ? resolved : path;
    char *draft = text_format("%s.new", target);
    bool replaced = write_temporary(draft, target, content, mode);

    if (replaced && history == FILE_KEEP_PREVIOUS) {
        keep_previous(target);
    }
    replaced = replaced && rename(draft, target) == 0;

    if (replaced) {
        file_sync_folder_of(target);
    } else {
        error_write(error, ERROR_FAILED, "%s: cannot write it: %s", path, strerror(errno));
        unlink(draft);
    }

    free(draft);
    free(resolved);
    return replaced;
}

bool file_make_folder(const char *path, mode_t mode, struct error *error)
{
    char *partial = text_format("%s/", path);
    int cause = ENOTDIR;
    struct stat status;

    for (char *slash = strchr(partial + 1, '/'); slash != NULL; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(partial, mode) != 0 && errno != EEXIST && cause == ENOTDIR) {
            cause = errno;
        }
        *slash = '/';
    }
    free(partial);

    if (stat(path, &status) != 0 || !S_ISDIR(status.st_mode)) {
        return error_set(error, ERROR_FAILED, "%s: cannot make this folder: %s", path,
                         strerror(cause));
    }
    return true;
}

char *file_folder_of(const char *path)
{
    const char *slash = strrchr(path, '/');

    if (slash == NULL) {
        return text_copy(".");
    }
    return text_copy_part(path, slash == path ? 1 : (size_t)(slash - path));
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status;
    (void)type;
    (void)walk;
    remove(path);
    return 0;
}

void file_remove_folder(const char *path)
{
    nftw(path, remove_entry, MAX_OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}
