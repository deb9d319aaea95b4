#include "engine/state_folder.h"

#include "base/file.h"
#include "base/paths.h"
#include "base/text.h"
#include "engine/claim.h"

#include <dirent.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define MARK "site"

enum {
    MAX_STEM = 40
};

char *state_folder_name(const char *real_site_path)
{
    const char *name = basename(real_site_path);
    const size_t stem = strcspn(name, ".");

    return text_format("sites/%.*s-%08" PRIx32, (int)(stem < MAX_STEM ? stem : MAX_STEM), name,
                       (uint32_t)claim_hash(real_site_path));
}

char *state_folder_usual(const char *real_site_path)
{
    char *relative = state_folder_name(real_site_path);
    char *folder = paths_user_state(relative);

    free(relative);
    return folder;
}

static bool has_file(const char *folder, const char *name)
{
    char *path = text_format("%s/%s", folder, name);
    const bool has = file_exists(path);

    free(path);
    return has;
}

/* A symbolic link is made in one step, and shows at a glance where it leads. */
void state_folder_mark(const char *folder, const char *real_site_path)
{
    char *mark = text_format("%s/" MARK, folder);

    if (!file_exists(mark)) {
        unlink(mark);
        if (symlink(real_site_path, mark) != 0) {
            unlink(mark);
        }
    }
    free(mark);
}

bool state_folder_is_marked(const char *folder)
{
    return has_file(folder, MARK);
}

static bool has_work(const char *folder)
{
    return has_file(folder, "show.ini") || has_file(folder, "locks.json");
}

/* Release 1.0 left no mark, so there only the site file's name can tell. */
static bool is_orphan(const char *other, const char *folder)
{
    char *mark = text_format("%s/" MARK, other);
    const size_t stem = (size_t)(strrchr(folder, '-') - folder);
    struct stat status;
    const bool is_marked = lstat(mark, &status) == 0;
    const bool is_lost = is_marked
                             ? !file_exists(mark)
                             : strlen(other) == strlen(folder) && strncmp(other, folder, stem) == 0;

    free(mark);
    return is_lost && has_work(other);
}

char *state_folder_find_orphan(const char *folder)
{
    char *parent = file_folder_of(folder);
    DIR *listing = has_work(folder) ? NULL : opendir(parent);
    char *orphan = NULL;

    for (const struct dirent *entry = NULL;
         listing != NULL && orphan == NULL && (entry = readdir(listing)) != NULL;) {
        orphan = text_format("%s/%s", parent, entry->d_name);
        if (entry->d_name[0] == '.' || !is_orphan(orphan, folder)) {
            free(orphan);
            orphan = NULL;
        }
    }

    if (listing != NULL) {
        closedir(listing);
    }
    free(parent);
    return orphan;
}