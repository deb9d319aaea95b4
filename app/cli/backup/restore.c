#include "base/clock.h"
#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"
#include "cli/backup/backup.h"
#include "cli/backup/present_state.h"
#include "cli/backup/restore_plan.h"
#include "cli/backup/stale_state.h"
#include "cli/backup/state_files.h"
#include "cli/demo/cleanup.h"
#include "cli/programs.h"
#include "cli/session.h"
#include "config/backup_layout.h"
#include "engine/accepted.h"
#include "engine/claim.h"
#include "engine/history/database.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    FOLDER_MODE = 0755,
    STATE_FOLDER_MODE = 0750,
    FILE_MODE = 0644,
    STATE_FILE_MODE = 0640,
    PRIVATE_MODE = 0600,
};

struct restoring {
    const struct invocation *invocation;
    const char *unpacked;
    struct site_place place;
    struct restore_plan plan;
    struct strings old_state; /* the names of the files that are in the state folder */
    struct strings dropped;
    struct error error;
};

static bool unpack(struct restoring *restoring)
{
    const char *path = invocation_word(restoring->invocation, 0);
    const char *const arguments[] = {BACKUP_HELPER, "unpack", restoring->unpacked, NULL};
    const int input = open(text_equal(path, "-") ? "/dev/stdin" : path, O_RDONLY | O_CLOEXEC);
    const bool unpacked =
        input >= 0
            ? programs_run_helper(arguments, input, STDOUT_FILENO, &restoring->error)
            : error_set(&restoring->error, ERROR_WRONG, "cannot open it: %s", strerror(errno));

    if (input >= 0) {
        close(input);
    }
    if (!unpacked) {
        error_prefix(&restoring->error, "%s: ", path);
    }
    return unpacked;
}

static bool drop_stale_state(struct restoring *restoring)
{
    char *folder = text_format("%s/" BACKUP_STATE, restoring->unpacked);
    const bool is_done = invocation_has(restoring->invocation, FLAG_RESUME) ||
                         stale_state_drop(folder, &restoring->dropped, &restoring->error);

    free(folder);
    return is_done;
}

static bool may_overwrite(struct restoring *restoring)
{
    const struct restore_plan *plan = &restoring->plan;
    const char *example = file_exists(restoring->place.file) ? restoring->place.file : NULL;

    for (size_t i = 0; example == NULL && i < plan->targets.count; i++) {
        example = file_exists(plan->targets.items[i]) ? plan->targets.items[i] : NULL;
    }
    if (example == NULL && restoring->old_state.count > 0) {
        example = plan->state;
    }
    if (example == NULL || invocation_has(restoring->invocation, FLAG_YES)) {
        return true;
    }

    error_write(&restoring->error, ERROR_FAILED,
                "%s exists already. Replace this site, its files and its state?", example);
    return session_ask(&restoring->error);
}

/* The service must be able to write what root restores for it. */
static void give_to_folder_owner(const char *path)
{
    char *folder = file_folder_of(path);
    struct stat status;

    if (geteuid() == 0 && stat(folder, &status) == 0 &&
        lchown(path, status.st_uid, status.st_gid) != 0) {
        fprintf(stderr, "boardop: warning: %s stays root's: %s\n", path, strerror(errno));
    }
    free(folder);
}

static bool make_folder(const char *path, mode_t mode, struct error *error)
{
    if (file_exists(path)) {
        return true;
    }

    char *parent = file_folder_of(path);
    const bool is_made = !text_equal(parent, path) && make_folder(parent, mode, error) &&
                         file_make_folder(path, mode, error);

    if (is_made) {
        give_to_folder_owner(path);
    }
    free(parent);
    return is_made;
}

static bool make_folder_of(const char *path, struct error *error)
{
    char *folder = file_folder_of(path);
    const bool is_made = make_folder(folder, FOLDER_MODE, error);

    free(folder);
    return is_made;
}

/* SQLite's side files move with their database, since they would corrupt any other that took its
 * place. */
static bool move_state_file(const char *from, const char *to, const char *name, struct error *error)
{
    static const char *const endings[] = {"", "-wal", "-shm", "-journal"};
    bool moved = true;

    for (size_t i = 0; moved && i < ARRAY_COUNT(endings); i++) {
        char *source = text_format("%s/%s%s", from, name, endings[i]);
        char *target = text_format("%s/%s%s", to, name, endings[i]);

        moved = rename(source, target) == 0 || errno == ENOENT ||
                error_set(error, ERROR_FAILED, "cannot move %s: %s", source, strerror(errno));
        free(target);
        free(source);
    }
    return moved;
}

/* No file of the old state may stay beside the restored ones, and none is lost. */
static bool set_old_state_aside(struct restoring *restoring)
{
    if (!strings_has(&restoring->old_state, HISTORY_FILE)) {
        history_database_remove(restoring->plan.state);
    }
    if (restoring->old_state.count == 0) {
        return true;
    }

    char *aside = text_format("%s/before-restore-%s-XXXXXX", restoring->plan.state,
                              clock_format_local(clock_wall_ms(), "%Y-%m-%d").text);
    bool moved = mkdtemp(aside) != NULL || error_set(&restoring->error, ERROR_FAILED,
                                                     "cannot make %s: %s", aside, strerror(errno));

    for (size_t i = 0; moved && i < restoring->old_state.count; i++) {
        moved = move_state_file(restoring->plan.state, aside, restoring->old_state.items[i],
                                &restoring->error);
    }
    if (moved) {
        printf("The state that was here is now in %s\n", aside);
    }
    free(aside);
    return moved;
}

/* A site file that was in force where the backup was made counts as accepted here too. */
static bool write_accepted(struct restoring *restoring, const struct buffer *site)
{
    char *mark = text_format("%s/" BACKUP_STATE "/" ACCEPTED_FILE, restoring->unpacked);
    char *path = text_format("%s/" ACCEPTED_FILE, restoring->plan.state);
    bool written = true;

    if (file_exists(mark)) {
        written = file_replace(path, site, PRIVATE_MODE, FILE_FORGET_PREVIOUS, &restoring->error);
        give_to_folder_owner(path);
    }
    free(path);
    free(mark);
    return written;
}

/* The site file comes last, so a new site that is not whole cannot be started. */
static bool write_files(struct restoring *restoring)
{
    const struct restore_plan *plan = &restoring->plan;
    const bool is_new = !file_exists(restoring->place.file);
    struct buffer content = {0};
    bool written = true;

    for (size_t i = 0; written && i < plan->targets.count; i++) {
        const char *target = plan->targets.items[i];
        const mode_t mode = text_starts(target, plan->state) ? STATE_FILE_MODE : FILE_MODE;

        written = make_folder_of(target, &restoring->error) &&
                  file_copy(plan->sources.items[i], target, mode, &restoring->error);
        if (written) {
            give_to_folder_owner(target);
            file_sync_folder_of(target);
        }
    }

    ini_lines_render(&plan->site, &content);
    written = written && write_accepted(restoring, &content) &&
              make_folder_of(restoring->place.file, &restoring->error) &&
              file_replace(restoring->place.file, &content, FILE_MODE, FILE_KEEP_PREVIOUS,
                           &restoring->error);
    if (written && is_new) {
        give_to_folder_owner(restoring->place.file);
    }
    buffer_free(&content);
    return written;
}

/* That may add files, so the plan is made again. */
static bool keep_present_state(struct restoring *restoring)
{
    char *folder = text_format("%s/" BACKUP_STATE, restoring->unpacked);
    const bool is_kept = file_make_folder(folder, STATE_FOLDER_MODE, &restoring->error) &&
                         present_state_keep(restoring->plan.state, folder, &restoring->error);

    free(folder);
    restore_plan_free(&restoring->plan);
    restoring->plan = (struct restore_plan){0};
    return is_kept && restore_plan_make(&restoring->plan, restoring->unpacked, &restoring->place,
                                        &restoring->error);
}

/* The claim keeps an engine from starting meanwhile, and finds one that runs under another name. */
static bool put_in_place(struct restoring *restoring)
{
    const int claim =
        make_folder_of(restoring->place.file, &restoring->error) &&
                make_folder(restoring->plan.state, STATE_FOLDER_MODE, &restoring->error)
            ? claim_state(restoring->plan.state, &restoring->error)
            : -1;
    const bool is_done = claim >= 0 && keep_present_state(restoring) &&
                         set_old_state_aside(restoring) && write_files(restoring);

    if (claim >= 0) {
        close(claim);
    }
    return is_done;
}

static void print_outcome(const struct restoring *restoring)
{
    printf("Restored %s, with its state in %s\n", restoring->place.file, restoring->plan.state);
    for (size_t i = 0; i < restoring->dropped.count; i++) {
        printf("Left out, since there was no --resume: %s\n", restoring->dropped.items[i]);
    }
    for (size_t i = 0; i < restoring->plan.remarks.count; i++) {
        puts(restoring->plan.remarks.items[i]);
    }
    puts("Stop any other engine that serves these devices before you start this one.");
}

static bool restore(struct restoring *restoring)
{
    struct cleanup cleanup;

    if (restoring->place.has_engine) {
        return error_set(&restoring->error, ERROR_FAILED,
                         "an engine is running for %s; stop it first, or restore elsewhere with -c",
                         restoring->place.file);
    }
    if (!cleanup_start(&cleanup, &restoring->error)) {
        return false;
    }
    restoring->unpacked = cleanup.folder;

    const bool is_done =
        unpack(restoring) && drop_stale_state(restoring) &&
        restore_plan_make(&restoring->plan, cleanup.folder, &restoring->place, &restoring->error) &&
        state_files_list(restoring->plan.state, &restoring->old_state, &restoring->error) &&
        may_overwrite(restoring) && put_in_place(restoring);

    cleanup_finish(&cleanup);
    return is_done;
}

int backup_restore_command(const struct invocation *invocation)
{
    struct restoring restoring = {.invocation = invocation};
    const bool is_done =
        site_place_find(&restoring.place, invocation, &restoring.error) && restore(&restoring);

    if (is_done) {
        print_outcome(&restoring);
    }

    strings_free(&restoring.dropped);
    strings_free(&restoring.old_state);
    restore_plan_free(&restoring.plan);
    site_place_free(&restoring.place);
    return is_done ? ERROR_NONE : invocation_fail(&restoring.error);
}
