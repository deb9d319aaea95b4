#include "cli/data_files.h"

#include "base/file.h"
#include "base/number.h"
#include "base/text.h"
#include "language/command.h"
#include "model/json.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define STANDARD_OUTPUT "-"

enum {
    FILE_MODE = 0644
};

static bool choose_result(struct data_output *output, const bop_action *action, struct error *error)
{
    for (uint32_t i = 0; action != NULL && i < action->results.count; i++) {
        if (action->results.items[i].type == BOP_TYPE_BYTES) {
            output->result = text_copy(action->results.items[i].name);
            return true;
        }
    }
    return error_set(error, ERROR_WRONG,
                     "--output is for an action that gives a data block, and this gives none");
}

/* A missing file counts as a plain one. */
static mode_t mode_of(const char *path)
{
    struct stat status;

    return stat(path, &status) == 0 ? status.st_mode : S_IFREG;
}

/* A pipe or a device is written to, and never replaced. */
static bool is_stream(const char *path)
{
    const mode_t mode = mode_of(path);

    return !S_ISREG(mode) && !S_ISDIR(mode);
}

static bool check_path(const char *path, struct error *error)
{
    if (text_equal(path, STANDARD_OUTPUT) || is_stream(path)) {
        return true;
    }

    char *folder = file_folder_of(path);
    const int cause = S_ISDIR(mode_of(path)) ? EISDIR : access(folder, W_OK) == 0 ? 0 : errno;

    free(folder);
    return cause == 0 ||
           error_set(error, ERROR_WRONG, "cannot write %s: %s", path, strerror(cause));
}

bool data_output_prepare(struct data_output *output, struct session *session, const char *line,
                         struct error *error)
{
    struct site *site = site_new();
    struct command command = {0};
    const bool prepared = check_path(output->path, error) &&
                          session_copy_site(session, site, error) &&
                          command_parse(site, line, NULL, &command, error) &&
                          choose_result(output, command.action, error);

    command_free(&command);
    site_free(site);
    return prepared;
}

void data_output_take(struct data_output *output, const json_t *message)
{
    const char *hex = json_get_text(json_object_get(message, "data"), output->result);

    number_parse_hex(text_or_empty(hex), &output->bytes);
}

static bool write_stream(const char *path, const struct buffer *bytes, struct error *error)
{
    const int descriptor = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
    const bool written =
        (descriptor >= 0 && file_write_all(descriptor, bytes->data, bytes->length)) ||
        error_set(error, ERROR_FAILED, "cannot write %s: %s", path, strerror(errno));

    if (descriptor >= 0) {
        close(descriptor);
    }
    return written;
}

bool data_files_write(const char *path, const struct buffer *bytes, struct error *error)
{
    if (path == NULL || text_equal(path, STANDARD_OUTPUT)) {
        fwrite(buffer_text(bytes), 1, bytes->length, stdout);
        return true;
    }

    return is_stream(path) ? write_stream(path, bytes, error)
                           : file_replace(path, bytes, FILE_MODE, FILE_FORGET_PREVIOUS, error);
}

void data_output_free(struct data_output *output)
{
    free(output->result);
    buffer_free(&output->bytes);
}
