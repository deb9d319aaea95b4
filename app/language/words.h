/* A line as words. Spaces separate them; single or double quotes keep a word together, and in
 * double quotes a backslash protects a quote or a backslash. */
#ifndef LANGUAGE_WORDS_H
#define LANGUAGE_WORDS_H

#include "base/buffer.h"
#include "base/error.h"
#include "base/strings.h"

/* Before a word that looks like an option, this makes it and all that follow plain words. */
#define WORDS_END_OF_OPTIONS "--"

/* Adds the words. It fails on too many, and on a quote that is not closed, but has then added that
 * last word too. */
bool words_split(const char *line, struct strings *words, struct error *error);

/* Just past the word at which the text starts. */
const char *words_end_of_first(const char *text);

/* Where the last word of the line starts: at its end when a new word would start there. */
size_t words_last_start(const char *line);

/* Appends a word so that words_split gives it back, after a space unless `line` is empty. */
void words_append(struct buffer *line, const char *word);

/* The words from `first` on with a space between them, unquoted. The caller frees it. */
char *words_join(const struct strings *words, size_t first);

#endif
