/* Expands @FILE arguments. A file's bytes are sent as hex, so the engine never opens a file for a
 * client, and the client's own permissions apply. */
#ifndef CONSOLE_SITE_FILE_ARGUMENTS_H
#define CONSOLE_SITE_FILE_ARGUMENTS_H

#include "base/buffer.h"
#include "base/error.h"
#include "base/strings.h"

/* Appends the words of a `do` line, with the hex of the file for each @FILE or NAME=@FILE. */
bool file_arguments_expand(struct buffer *line, const struct strings *words, struct error *error);

/* Whether the words are `fixture import`, whose files the above converts. */
bool file_arguments_are_profiles(const struct strings *words);

/* There is no shell here to expand "~/". The caller frees it. */
char *file_arguments_path(const char *typed);

/* Adds the folders, and the files with one of `extensions`, that start as `typed` does. Those are
 * given between bars: "json|qxf". */
void file_arguments_complete(const char *typed, const char *extensions, struct strings *candidates);

#endif
