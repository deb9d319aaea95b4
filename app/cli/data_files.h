/* Saves an action's data for --output. The data arrives as hex, so the engine never opens a file
 * for a client, and the client's own permissions apply. */
#ifndef CLI_DATA_FILES_H
#define CLI_DATA_FILES_H

#include "cli/session.h"

/* To a file, a pipe or a device. NULL and "-" are standard output, whose errors main reports. */
bool data_files_write(const char *path, const struct buffer *bytes, struct error *error);

/* The result that --output saves. Start it zeroed, but for `path`. */
struct data_output {
    const char *path;
    char *result; /* its name */
    struct buffer bytes;
};

/* Fails unless the line is an action that gives data, and the file's folder can be written. */
bool data_output_prepare(struct data_output *output, struct session *session, const char *line,
                         struct error *error);

/* Keeps the data of a `row` message. */
void data_output_take(struct data_output *output, const json_t *message);

void data_output_free(struct data_output *output);

#endif
