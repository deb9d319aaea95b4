/* INI files to sections and entries, and back.
 *
 *     ; a comment, as is a line that starts with #
 *     [device rack]
 *     relays = 8     # a comment
 *     "a key" = " quotes keep spaces, ; and #, with \" and \\ inside "
 *
 * Any encoding of config/encoding.h is read, and indentation means nothing. Repeated sections and
 * keys are all delivered, in order. All text is clean in the sense of text_clean. */
#ifndef CONFIG_INI_H
#define CONFIG_INI_H

#include "base/buffer.h"
#include "base/error.h"
#include "config/encoding.h"

/* A ';' after a space always starts a comment. A '#' after a space does so in `value`, unless a
 * digit follows it ("Fan #2"), and never in `wording`. Quotes protect both. */
struct ini_entry {
    char *key;     /* as typed: compare it with ini_is_key */
    char *value;   /* for settings; may be "" */
    char *wording; /* for labels and other free text */
    unsigned line;
};

struct ini_section {
    char *kind; /* the first word of the heading, in lower case: "device" */
    char *name; /* the rest as typed, or "" */
    unsigned line;
    struct ini_entry *entries;
    size_t entry_count;
};

/* A zeroed file is empty. */
struct ini_file {
    char *name;                   /* its path, for messages */
    struct ini_section *sections; /* empty ones too; an entry above the first is an error */
    size_t section_count;
};

/* These fail with ERROR_WRONG and "NAME:LINE: cause", and then leave the file empty. */
bool ini_file_read(struct ini_file *file, const char *path, struct error *error);
bool ini_file_parse(struct ini_file *file, const char *name, const void *bytes, size_t length,
                    struct error *error);

/* The same, for a file that may have more than the usual million sections and entries. */
bool ini_file_parse_up_to(struct ini_file *file, const char *name, const void *bytes, size_t length,
                          size_t max_items, struct error *error);

void ini_file_free(struct ini_file *file);

/* Ignores letter case, and takes '-', '_' and ' ' for one another. */
bool ini_is_key(const struct ini_entry *entry, const char *key);

/* The first such section or entry, or NULL. */
const struct ini_section *ini_find_section(const struct ini_file *file, const char *kind);
const struct ini_entry *ini_find_entry(const struct ini_section *section, const char *key);

/* Puts "NAME:LINE: " in front of the error and returns false, for `return ini_blame(...)`. */
bool ini_blame(const struct ini_file *file, unsigned line, struct error *error);

struct ini_title {
    char text[128];
};

/* "[device rack]", for messages. */
struct ini_title ini_title_of(const struct ini_section *section);

/* Fails on the first key that repeats an earlier one, and names both lines. `repeatable` lists
 * the keys that may, between bars, or is NULL. */
bool ini_check_unique(const struct ini_file *file, const struct ini_section *section,
                      const char *repeatable, struct error *error);

/* The same, and fails with a suggestion on a key that is not among `known`, between bars. */
bool ini_check_keys(const struct ini_file *file, const struct ini_section *section,
                    const char *known, const char *repeatable, struct error *error);

/* --- Writing. Clean text reads back exactly, as both `value` and `wording`. --- */

/* One line; a blank one goes before it unless `out` is empty or ends in a comment. `name` may be
 * NULL. These two return false, and add nothing, when the line would exceed CONFIG_MAX_LINE. */
bool ini_write_section(struct buffer *out, const char *kind, const char *name);
bool ini_write_entry(struct buffer *out, const char *key, const char *value);

void ini_write_comment(struct buffer *out, const char *text);

#endif
