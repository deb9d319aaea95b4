/* A backup's archive. Whatever it holds, only ordinary files of the layout may come of it, within
 * the folder and within the limit. */
#include "fuzz/support/fuzz.h"

#include "archive/tar.h"
#include "base/file.h"
#include "base/text.h"

#include <ftw.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#define INSIDE "/a/b/unpacked"

enum {
    LIMIT = 1024 * 1024
};

static size_t root_length;
static int64_t total;

static int check_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    const char *name = path + root_length;

    (void)walk;
    if (type == FTW_D) {
        CHECK(text_starts(INSIDE "/" BACKUP_FILES, name) ||
              text_equal(name, INSIDE "/" BACKUP_STATE));
    } else {
        CHECK(S_ISREG(status->st_mode) && status->st_nlink == 1);
        CHECK(text_starts(name, INSIDE "/") && (status->st_mode & 07177) == 0);
        total += status->st_size;
    }
    return 0;
}

void fuzz_target(bop_bytes input)
{
    char *root = text_format("%s/archive-XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
    const int descriptor = memfd_create("archive", 0);
    struct error error = {0};

    CHECK(mkdtemp(root) != NULL && file_write_all(descriptor, input.data, input.length));
    lseek(descriptor, 0, SEEK_SET);

    char *folder = text_format("%s" INSIDE, root);

    CHECK(file_make_folder(folder, S_IRWXU, NULL));
    if (!tar_unpack(descriptor, folder, LIMIT, &error)) {
        fuzz_check_refusal(&error);
    }

    root_length = strlen(root);
    total = 0;
    CHECK(nftw(root, check_entry, 8, FTW_PHYS) == 0 && total <= LIMIT);

    file_remove_folder(root);
    close(descriptor);
    free(folder);
    free(root);
}
