#include "cli/edit/edit.h"

#include "base/file.h"
#include "base/number.h"
#include "base/text.h"
#include "cli/edit/changes.h"
#include "cli/locate.h"
#include "cli/programs.h"
#include "cli/session.h"
#include "cli/site_check.h"
#include "cli/site_place.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define DRAFT_ENDING ".ini"

enum {
    FILE_MODE = 0644
};

struct edit {
    const struct invocation *invocation;
    struct site_place place;
    char *draft; /* its path; NULL until it exists */
    unsigned line;
    struct buffer original;
    struct buffer edited;
    struct error error;
};

static bool is_interactive(void)
{
    return isatty(STDIN_FILENO) && isatty(STDERR_FILENO);
}

static bool is_same(const struct buffer *left, const struct buffer *right)
{
    return left->length == right->length &&
           memcmp(buffer_text(left), buffer_text(right), left->length) == 0;
}

static bool read_line_flag(struct edit *edit)
{
    const char *text = edit->invocation->flags[FLAG_LINE];
    int64_t line = 0;

    if (text != NULL && (!number_parse_integer(text, &line) || line < 1 || line > UINT32_MAX)) {
        return error_set(&edit->error, ERROR_WRONG, "--line takes a line's number, from 1");
    }
    edit->line = (unsigned)line;
    return true;
}

/* It is better to say so before the work is done than after. */
static bool check_writable(struct edit *edit)
{
    char *real = realpath(edit->place.file, NULL);
    char *folder = file_folder_of(real != NULL ? real : edit->place.file);
    const bool is_writable = access(edit->place.file, W_OK) == 0 && access(folder, W_OK) == 0;

    if (!is_writable) {
        error_write(&edit->error, ERROR_FAILED, "%s cannot be replaced: %s; try sudo",
                    edit->place.file, strerror(errno));
    }
    free(folder);
    free(real);
    return is_writable &&
           (!edit->place.is_rehearsal ||
            error_set(&edit->error, ERROR_FAILED,
                      "a rehearsal runs on a copy; leave it, edit the file, and rehearse again"));
}

static bool make_draft(struct edit *edit)
{
    char *path = locate_private("draft-XXXXXX" DRAFT_ENDING, &edit->error);
    const int descriptor = path != NULL ? mkostemps(path, strlen(DRAFT_ENDING), O_CLOEXEC) : -1;
    const bool is_made =
        descriptor >= 0 && file_write_all(descriptor, edit->original.data, edit->original.length);

    if (path != NULL && !is_made) {
        error_write(&edit->error, ERROR_FAILED, "cannot write %s: %s", path, strerror(errno));
    }
    if (descriptor >= 0) {
        close(descriptor);
    }
    edit->draft = path;
    return is_made;
}

/* The line that an error starts with, as in "FILE:12: ", or 0. */
static unsigned line_of_error(const struct edit *edit)
{
    const char *cursor = edit->error.message;
    uint32_t line = 0;

    if (text_starts(cursor, edit->place.file) && cursor[strlen(edit->place.file)] == ':') {
        cursor += strlen(edit->place.file) + 1;
        number_scan(&cursor, &line);
    }
    return line;
}

static bool wants_another_try(struct edit *edit)
{
    struct error question = {0};

    if (!is_interactive()) {
        return false;
    }

    edit->line = line_of_error(edit);
    fprintf(stderr, "boardop: %s\n", edit->error.message);
    error_write(&edit->error, edit->error.code, "the file was wrong");
    error_write(&question, ERROR_FAILED, "Edit it again?");
    return session_ask(&question);
}

static bool edit_until_sound(struct edit *edit)
{
    char *state = edit->place.state != NULL ? text_copy(edit->place.state)
                                            : locate_usual_state(edit->place.file);
    bool is_read = false;
    bool is_sound = false;

    do {
        const bool has_run = programs_run_editor(edit->draft, edit->line, &edit->error);

        buffer_truncate(&edit->edited, 0);
        is_read =
            file_read(edit->draft, CONFIG_MAX_FILE, &edit->edited, has_run ? &edit->error : NULL) &&
            has_run;
        is_sound = is_read && (is_same(&edit->edited, &edit->original) ||
                               site_check(edit->place.file, edit->draft, state, &edit->error));
    } while (is_read && !is_sound && wants_another_try(edit));

    free(state);
    return is_sound;
}

/* With no terminal, the editor was a script whose author meant it. */
static bool confirm_changes(struct edit *edit)
{
    struct ini_file before = {0};
    struct ini_file after = {0};

    ini_file_parse(&before, edit->place.file, edit->original.data, edit->original.length, NULL);
    ini_file_parse(&after, edit->place.file, edit->edited.data, edit->edited.length, NULL);
    changes_print(&before, &after);
    ini_file_free(&before);
    ini_file_free(&after);

    error_write(&edit->error, ERROR_FAILED, "%s", edit->place.has_engine ? "Reload?" : "Save?");
    return invocation_has(edit->invocation, FLAG_YES) || !is_interactive() ||
           session_ask(&edit->error);
}

static bool save(struct edit *edit)
{
    struct buffer present = {0};
    const bool is_untouched = file_read(edit->place.file, CONFIG_MAX_FILE, &present, NULL) &&
                              is_same(&present, &edit->original);

    buffer_free(&present);
    if (!is_untouched) {
        return error_set(&edit->error, ERROR_FAILED, "someone else has changed %s meanwhile",
                         edit->place.file);
    }
    return file_replace(edit->place.file, &edit->edited, FILE_MODE, FILE_KEEP_PREVIOUS,
                        &edit->error);
}

/* The file is put back before any question, so that Ctrl-C there leaves it as it was. */
static struct session_result save_and_reload(struct edit *edit, struct session *session, bool yes)
{
    if (!save(edit)) {
        return (struct session_result){.error = edit->error};
    }

    struct session_result result =
        session_run(session, "reload", yes, &(struct session_callbacks){0});
    struct error failure = {0};

    if (result.error.code != ERROR_NONE &&
        !file_replace(edit->place.file, &edit->original, FILE_MODE, FILE_FORGET_PREVIOUS,
                      &failure)) {
        return (struct session_result){.error = failure};
    }
    return result;
}

static bool put_in_force(struct edit *edit)
{
    struct session session;

    if (!session_open(&session, locate_engine(edit->invocation, NULL, &edit->error),
                      &edit->error)) {
        const bool is_saved = edit->error.code == ERROR_NO_ENGINE && save(edit);

        if (is_saved) {
            printf("Saved %s. No engine answers, so it counts from the next start.\n",
                   edit->place.file);
        }
        return is_saved;
    }

    struct session_result result =
        save_and_reload(edit, &session, invocation_has(edit->invocation, FLAG_YES));

    if (result.asks && session_ask(&result.error)) {
        result = save_and_reload(edit, &session, true);
    }
    session_close(&session);

    edit->error = result.error;
    if (result.error.code == ERROR_NONE) {
        puts(result.error.message);
    }
    return result.error.code == ERROR_NONE;
}

static bool run_edit(struct edit *edit)
{
    if (!read_line_flag(edit) || !site_place_find(&edit->place, edit->invocation, &edit->error) ||
        !file_read(edit->place.file, CONFIG_MAX_FILE, &edit->original, &edit->error) ||
        !check_writable(edit) || !make_draft(edit) || !edit_until_sound(edit)) {
        return false;
    }
    if (is_same(&edit->edited, &edit->original)) {
        puts("Nothing was changed.");
        return true;
    }
    return confirm_changes(edit) && put_in_force(edit);
}

int edit_command(const struct invocation *invocation)
{
    struct edit edit = {.invocation = invocation};
    const bool is_done = run_edit(&edit);

    fflush(stdout);

    const int status = is_done ? ERROR_NONE : invocation_fail(&edit.error);

    if (!is_done && edit.edited.length > 0 && !is_same(&edit.edited, &edit.original)) {
        fprintf(stderr, "Your edit is not in force. It is kept in %s\n", edit.draft);
    } else if (edit.draft != NULL) {
        unlink(edit.draft);
    }

    buffer_free(&edit.original);
    buffer_free(&edit.edited);
    free(edit.draft);
    site_place_free(&edit.place);
    return status;
}
