/* libarchive only parses here. It is never asked to write to the disk, so no name, link, owner or
 * mode in an archive has any effect there. */
#include "archive/tar.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"
#include "model/json.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

enum {
    BLOCK_SIZE = 65536,
    MAX_MANIFEST = 65536,
    FILE_MODE = 0600,
    FOLDER_MODE = 0700,
    MEBIBYTE = 1024 * 1024,
};

struct unpacking {
    struct archive *archive;
    const char *folder;
    int64_t max_bytes;
    int64_t bytes;
    int64_t entry_count;
    int64_t file_count;
    int64_t promised_count; /* by the manifest; 0 until that has come */
    bool has_site;
    struct error *error;
};

static bool fail(const struct unpacking *unpacking)
{
    return error_set(unpacking->error, ERROR_WRONG, "it is damaged, or no backup: %s",
                     text_or_empty(archive_error_string(unpacking->archive)));
}

static bool is_in_layout(const char *name)
{
    static const char *const folders[] = {BACKUP_FILES "/", BACKUP_STATE "/"};

    for (size_t i = 0; i < ARRAY_COUNT(folders); i++) {
        if (strncmp(name, folders[i], strlen(folders[i])) == 0) {
            const char *rest = name + strlen(folders[i]);

            return rest[0] != '\0' && rest[0] != '.' && strchr(rest, '/') == NULL &&
                   text_is_clean(rest);
        }
    }
    return text_equal(name, BACKUP_MANIFEST) || text_equal(name, BACKUP_SITE);
}

static bool copy_data(struct unpacking *unpacking, int descriptor, const char *path)
{
    char block[BLOCK_SIZE];
    la_ssize_t length = 0;

    while ((length = archive_read_data(unpacking->archive, block, sizeof block)) > 0) {
        unpacking->bytes += length;
        if (unpacking->bytes > unpacking->max_bytes) {
            return error_set(unpacking->error, ERROR_WRONG,
                             "it unpacks to more than the limit of %" PRId64 " MiB",
                             unpacking->max_bytes / MEBIBYTE);
        }
        if (!file_write_all(descriptor, block, (size_t)length)) {
            return error_set(unpacking->error, ERROR_FAILED,
                             "cannot write %s: %s; TMPDIR can name a folder with more room", path,
                             strerror(errno));
        }
    }
    return length == 0 || fail(unpacking);
}

static bool read_manifest(struct unpacking *unpacking, const char *path)
{
    struct buffer content = {0};

    file_read(path, MAX_MANIFEST, &content, NULL);

    json_t *manifest = json_loadb(buffer_text(&content), content.length, 0, NULL);
    const int64_t format = json_get_integer(manifest, "format");

    unpacking->promised_count = json_get_integer(manifest, "files");
    if (format > BACKUP_FORMAT) {
        error_write(unpacking->error, ERROR_WRONG, "it is from a newer boardop (%.20s)",
                    text_or_empty(json_get_text(manifest, "version")));
    } else if (format != BACKUP_FORMAT) {
        error_write(unpacking->error, ERROR_WRONG, "its " BACKUP_MANIFEST " is damaged");
    }

    json_decref(manifest);
    buffer_free(&content);
    return format == BACKUP_FORMAT;
}

static bool unpack_file(struct unpacking *unpacking, const char *name)
{
    char *path = text_format("%s/%s", unpacking->folder, name);
    char *folder = file_folder_of(path);

    file_make_folder(folder, FOLDER_MODE, NULL);

    const int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, FILE_MODE);
    const bool unpacked =
        descriptor >= 0 ? copy_data(unpacking, descriptor, path) &&
                              (!text_equal(name, BACKUP_MANIFEST) || read_manifest(unpacking, path))
                        : error_set(unpacking->error, ERROR_WRONG, "cannot unpack \"%.100s\": %s",
                                    name, strerror(errno));

    if (descriptor >= 0) {
        close(descriptor);
    }
    unpacking->file_count++;
    unpacking->has_site |= text_equal(name, BACKUP_SITE);
    free(folder);
    free(path);
    return unpacked;
}

/* Folders and a leading "./" come from packing a backup again with tar. */
static bool unpack_entry(struct unpacking *unpacking, struct archive_entry *entry)
{
    const char *name = text_or_empty(archive_entry_pathname(entry));

    name += text_starts(name, "./") ? strlen("./") : 0;
    if (++unpacking->entry_count > BACKUP_MAX_FILES) {
        return error_set(unpacking->error, ERROR_WRONG, "it has more than the limit of %d files",
                         BACKUP_MAX_FILES);
    }
    if (archive_entry_filetype(entry) == AE_IFDIR && archive_entry_size(entry) == 0) {
        return true;
    }
    if (archive_entry_filetype(entry) != AE_IFREG || archive_entry_hardlink(entry) != NULL ||
        !is_in_layout(name)) {
        return error_set(unpacking->error, ERROR_WRONG,
                         "\"%.100s\" has no place in a backup; nothing was restored", name);
    }
    return unpack_file(unpacking, name);
}

static bool unpack_all(struct unpacking *unpacking)
{
    struct archive_entry *entry = NULL;
    int result = ARCHIVE_OK;

    while ((result = archive_read_next_header(unpacking->archive, &entry)) != ARCHIVE_EOF) {
        if (result != ARCHIVE_OK && result != ARCHIVE_WARN) {
            return fail(unpacking);
        }
        if (!unpack_entry(unpacking, entry)) {
            return false;
        }
    }

    if (!unpacking->has_site || unpacking->file_count != unpacking->promised_count) {
        return error_set(unpacking->error, ERROR_WRONG, "it is incomplete, or no backup");
    }
    return true;
}

bool tar_unpack(int descriptor, const char *folder, int64_t max_bytes, struct error *error)
{
    struct unpacking unpacking = {
        .archive = archive_read_new(), .folder = folder, .max_bytes = max_bytes, .error = error};

    archive_read_support_format_tar(unpacking.archive);
    archive_read_support_filter_gzip(unpacking.archive);

    const bool unpacked =
        archive_read_open_fd(unpacking.archive, descriptor, BLOCK_SIZE) == ARCHIVE_OK
            ? unpack_all(&unpacking)
            : fail(&unpacking);

    archive_read_free(unpacking.archive);
    return unpacked;
}
