#include "archive/tar.h"

#include "base/clock.h"
#include "base/file.h"
#include "base/strings.h"
#include "base/text.h"
#include "model/json.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    BLOCK_SIZE = 65536,
    FILE_MODE = 0600,
};

struct packing {
    struct archive *archive;
    const char *folder;
    int64_t bytes;
    struct error *error;
};

static bool fail(const struct packing *packing)
{
    const int cause = archive_errno(packing->archive);

    return error_set(packing->error, ERROR_FAILED, "cannot write it: %s",
                     cause > 0 ? strerror(cause)
                               : text_or_empty(archive_error_string(packing->archive)));
}

static void add_names(struct strings *names, const char *folder, const char *part)
{
    char *path = text_format("%s/%s", folder, part);
    struct strings files = {0};

    file_list(path, &files, NULL);
    for (size_t i = 0; i < files.count; i++) {
        char *name = text_format("%s/%s", part, files.items[i]);

        strings_add(names, name);
        free(name);
    }
    strings_free(&files);
    free(path);
}

/* A tar archive that is cut between two files looks whole, so the manifest counts them. */
static bool write_manifest(const char *folder, size_t count, struct error *error)
{
    json_t *manifest =
        json_pack("{s:i, s:s, s:s, s:I}", "format", BACKUP_FORMAT, "version", BOARDOP_VERSION,
                  "time", clock_format_iso(clock_wall_ms()).text, "files", (json_int_t)count);
    char *path = text_format("%s/" BACKUP_MANIFEST, folder);
    struct buffer content = {0};

    json_print(&content, manifest);
    buffer_append_byte(&content, '\n');

    const bool written = file_replace(path, &content, FILE_MODE, FILE_FORGET_PREVIOUS, error);

    buffer_free(&content);
    free(path);
    json_decref(manifest);
    return written;
}

static bool write_header(struct packing *packing, const char *name, const struct stat *status)
{
    struct archive_entry *entry = archive_entry_new();

    archive_entry_set_pathname(entry, name);
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_perm(entry, FILE_MODE);
    archive_entry_set_size(entry, status->st_size);
    archive_entry_set_mtime(entry, status->st_mtime, 0);

    const int result = archive_write_header(packing->archive, entry);

    archive_entry_free(entry);
    packing->bytes += status->st_size;
    if (packing->bytes > BACKUP_MAX_BYTES) {
        return error_set(packing->error, ERROR_FAILED,
                         "a backup holds 8 GiB at most; keep less history or audit log");
    }
    return result >= ARCHIVE_WARN || fail(packing);
}

static bool write_data(struct packing *packing, int descriptor, const char *name)
{
    char block[BLOCK_SIZE];
    ssize_t length = 0;

    while ((length = read(descriptor, block, sizeof block)) > 0) {
        if (archive_write_data(packing->archive, block, (size_t)length) != length) {
            return fail(packing);
        }
    }
    return length == 0 ||
           error_set(packing->error, ERROR_FAILED, "cannot read %s: %s", name, strerror(errno));
}

static bool pack_file(struct packing *packing, const char *name)
{
    char *path = text_format("%s/%s", packing->folder, name);
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    struct stat status;
    const bool packed =
        descriptor >= 0 && fstat(descriptor, &status) == 0
            ? write_header(packing, name, &status) && write_data(packing, descriptor, name)
            : error_set(packing->error, ERROR_FAILED, "cannot read %s: %s", name, strerror(errno));

    if (descriptor >= 0) {
        close(descriptor);
    }
    free(path);
    return packed;
}

static bool pack_all(struct packing *packing, const struct strings *names, int descriptor)
{
    bool packed =
        archive_write_open_fd(packing->archive, descriptor) == ARCHIVE_OK || fail(packing);

    for (size_t i = 0; packed && i < names->count; i++) {
        packed = pack_file(packing, names->items[i]);
    }
    return packed && (archive_write_close(packing->archive) == ARCHIVE_OK || fail(packing));
}

bool tar_pack(const char *folder, int descriptor, bool is_compressed, struct error *error)
{
    struct packing packing = {archive_write_new(), folder, 0, error};
    struct strings names = {0};

    strings_add(&names, BACKUP_MANIFEST);
    strings_add(&names, BACKUP_SITE);
    add_names(&names, folder, BACKUP_FILES);
    add_names(&names, folder, BACKUP_STATE);

    /* GNU's format keeps a name's bytes as they are, in any locale. */
    archive_write_set_format_gnutar(packing.archive);
    if (is_compressed) {
        archive_write_add_filter_gzip(packing.archive);
    }

    const bool packed =
        (names.count <= BACKUP_MAX_FILES ||
         error_set(error, ERROR_FAILED, "a backup holds %d files at most", BACKUP_MAX_FILES)) &&
        write_manifest(folder, names.count, error) && pack_all(&packing, &names, descriptor);

    archive_write_free(packing.archive);
    strings_free(&names);
    return packed;
}
