#include "cli/backup/backup.h"

#include "base/file.h"
#include "base/text.h"
#include "cli/backup/journal_files.h"
#include "cli/backup/state_files.h"
#include "cli/demo/cleanup.h"
#include "cli/programs.h"
#include "cli/session.h"
#include "cli/site_place.h"
#include "cli/site_plugins.h"
#include "cli/site_secrets.h"
#include "config/backup_layout.h"
#include "config/site_paths.h"
#include "engine/accepted.h"
#include "language/masked_line.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define GZIP_MARK "\x1F\x8B"

enum {
    FILE_MODE = 0600,
    FOLDER_MODE = 0700,
};

struct backup {
    const struct invocation *invocation;
    const char *path;
    const char *folder; /* in which it is laid out */
    struct site_place place;
    struct ini_lines site;
    struct site *plugins;
    struct strings secret_files; /* real paths */
    struct error error;
};

char *backup_name_of(const struct ini_entry *entry)
{
    return text_format(BACKUP_FILES "/%u-%s", entry->line, basename(entry->value));
}

static bool may_go_ahead(struct backup *backup)
{
    return invocation_has(backup->invocation, FLAG_YES) || session_ask(&backup->error);
}

/* An earlier backup is replaced without a word, as a nightly job needs. */
static bool may_write(struct backup *backup)
{
    char start[sizeof BACKUP_MANIFEST] = "";
    struct stat status;

    if (text_equal(backup->path, "-")) {
        return !isatty(STDOUT_FILENO) || error_set(&backup->error, ERROR_WRONG,
                                                   "a backup is not for a terminal; name a file");
    }
    if (stat(backup->path, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0) {
        return true;
    }

    const int descriptor = open(backup->path, O_RDONLY | O_CLOEXEC);
    const bool is_backup =
        descriptor >= 0 && read(descriptor, start, sizeof start - 1) > 0 &&
        (text_equal(start, BACKUP_MANIFEST) || memcmp(start, GZIP_MARK, strlen(GZIP_MARK)) == 0);

    if (descriptor >= 0) {
        close(descriptor);
    }
    error_write(&backup->error, ERROR_FAILED, "%s is no backup. Replace it?", backup->path);
    return is_backup || may_go_ahead(backup);
}

static bool load_plugins(struct backup *backup)
{
    struct strings missing = {0};

    backup->plugins = site_plugins_load(&backup->site.ini, &missing);
    if (missing.count == 0) {
        return true;
    }

    error_write(&backup->error, ERROR_FAILED,
                "The plugin %s will not load, so only their names can tell which of its settings "
                "are secret. Go ahead?",
                missing.items[0]);
    strings_free(&missing);
    return may_go_ahead(backup);
}

static bool add_named_file(struct backup *backup, const struct ini_walk *at)
{
    char *path = site_paths_resolve(backup->place.file, at->entry->value);
    char *real = realpath(path, NULL);
    char *name = backup_name_of(at->entry);
    char *target = text_format("%s/%s", backup->folder, name);
    bool added = true;

    if (site_secrets_is_file(backup->plugins, at->section, at->entry, path)) {
        fprintf(stderr, "Left out, as a secret: %s\n", path);
        strings_add(&backup->secret_files, real != NULL ? real : path);
    } else if (access(path, F_OK) != 0 && errno == ENOENT) {
        fprintf(stderr, "Left out, since it is missing: %s\n", path);
    } else {
        added = file_copy(path, target, FILE_MODE, &backup->error);
    }

    free(target);
    free(name);
    free(real);
    free(path);
    return added;
}

static bool add_named_files(struct backup *backup)
{
    char *folder = text_format("%s/" BACKUP_FILES, backup->folder);
    bool added = file_make_folder(folder, FOLDER_MODE, &backup->error);

    for (struct ini_walk at = {0}; added && ini_next(&backup->site.ini, &at);) {
        added = !site_paths_is_file(at.section, at.entry) || add_named_file(backup, &at);
    }
    free(folder);
    return added;
}

static bool add_site_file(struct backup *backup)
{
    char *path = text_format("%s/" BACKUP_SITE, backup->folder);
    struct buffer content = {0};

    for (struct ini_walk at = {0}; ini_next(&backup->site.ini, &at);) {
        char *masked = site_secrets_mask_value(backup->plugins, at.section, at.entry);

        if (!text_equal(masked, at.entry->value)) {
            fprintf(stderr, "Masked, as it may be a secret: %s:%u: %s = %s\n", backup->place.file,
                    at.entry->line, at.entry->key, masked);
        }
        free(masked);
    }

    site_secrets_mask_all(backup->plugins, &backup->site);
    ini_lines_render(&backup->site, &content);

    const bool added =
        file_replace(path, &content, FILE_MODE, FILE_FORGET_PREVIOUS, &backup->error);

    buffer_free(&content);
    free(path);
    return added;
}

/* A restored engine refuses a line with a mask in it, and raises an alarm. */
static void mask_waiting_lines(json_t *record, void *plugins)
{
    json_t *lines = json_object_get(record, "lines");

    for (size_t i = 0; i < json_array_size(lines); i++) {
        char *masked =
            masked_line(plugins, text_or_empty(json_string_value(json_array_get(lines, i))));

        json_array_set_new(lines, i, json_text(masked));
        free(masked);
    }
}

/* The engine's copy of the site file has its secrets, so an empty file stands for it. */
static bool note_acceptance(struct backup *backup, const char *state)
{
    char *path = text_format("%s/" BACKUP_STATE "/" ACCEPTED_FILE, backup->folder);
    const bool is_done =
        !accepted_matches(state, backup->place.file) ||
        file_replace(path, &(struct buffer){0}, FILE_MODE, FILE_FORGET_PREVIOUS, &backup->error);

    free(path);
    return is_done;
}

static bool add_state(struct backup *backup)
{
    char *state = site_place_state(&backup->place, site_paths_state(&backup->site.ini));
    char *target = text_format("%s/" BACKUP_STATE, backup->folder);
    const bool added =
        state_files_copy(state, target, &backup->secret_files, &backup->error) &&
        journal_files_edit(target, "owed", mask_waiting_lines, backup->plugins, &backup->error) &&
        note_acceptance(backup, state);

    if (added && !file_exists(state)) {
        fprintf(stderr, "The site has no state yet in %s\n", state);
    }
    free(target);
    free(state);
    return added;
}

static bool pack(struct backup *backup, int descriptor)
{
    const char *ending = text_or_empty(strrchr(backup->path, '.'));
    const bool is_compressed = text_equal(ending, ".gz") || text_equal(ending, ".tgz");
    const char *const arguments[] = {BACKUP_HELPER, is_compressed ? "pack-gzip" : "pack",
                                     backup->folder, NULL};

    return programs_run_helper(arguments, STDIN_FILENO, descriptor, &backup->error);
}

/* The last backup stays until the next is whole. A pipe or a device is written as it is. */
static bool write_archive(struct backup *backup)
{
    struct stat status;
    const bool is_stream = stat(backup->path, &status) == 0 && !S_ISREG(status.st_mode);
    char *draft = text_format("%s.XXXXXX", backup->path);
    const int descriptor =
        is_stream ? open(backup->path, O_WRONLY | O_CLOEXEC) : mkostemp(draft, O_CLOEXEC);
    bool written = descriptor >= 0 ? pack(backup, descriptor)
                                   : error_set(&backup->error, ERROR_FAILED, "cannot write it: %s",
                                               strerror(errno));

    if (written && !is_stream && (fsync(descriptor) != 0 || rename(draft, backup->path) != 0)) {
        written = error_set(&backup->error, ERROR_FAILED, "cannot write it: %s", strerror(errno));
    }
    if (descriptor >= 0) {
        close(descriptor);
        unlink(draft);
    }

    if (written) {
        file_sync_folder_of(backup->path);
        fprintf(is_stream ? stderr : stdout, "Saved %s and its state in %s\n", backup->place.file,
                backup->path);
    } else {
        error_prefix(&backup->error, "%s: ", backup->path);
    }
    free(draft);
    return written;
}

static bool make_backup(struct backup *backup)
{
    struct cleanup cleanup;

    if (!cleanup_start(&cleanup, &backup->error)) {
        return false;
    }
    backup->folder = cleanup.folder;

    const bool is_made =
        add_named_files(backup) && add_site_file(backup) && add_state(backup) &&
        (text_equal(backup->path, "-") ? pack(backup, STDOUT_FILENO) : write_archive(backup));

    cleanup_finish(&cleanup);
    return is_made;
}

int backup_command(const struct invocation *invocation)
{
    struct backup backup = {.invocation = invocation, .path = invocation_word(invocation, 0)};
    const bool is_made = site_place_find(&backup.place, invocation, &backup.error) &&
                         ini_lines_read(&backup.site, backup.place.file, &backup.error) &&
                         may_write(&backup) && load_plugins(&backup) && make_backup(&backup);

    strings_free(&backup.secret_files);
    site_free(backup.plugins);
    ini_lines_free(&backup.site);
    site_place_free(&backup.place);
    return is_made ? ERROR_NONE : invocation_fail(&backup.error);
}
