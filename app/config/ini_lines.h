/* An INI file whose lines can be changed one by one, while the others and their comments stay. */
#ifndef CONFIG_INI_LINES_H
#define CONFIG_INI_LINES_H

#include "base/strings.h"
#include "config/ini.h"

/* A zeroed one is empty. */
struct ini_lines {
    struct ini_file ini;  /* as it was read */
    struct strings lines; /* in UTF-8; line 1 comes first */

    /* Private. */
    struct buffer bytes;
    bool is_changed;
};

bool ini_lines_read(struct ini_lines *file, const char *path, struct error *error);
void ini_lines_free(struct ini_lines *file);

/* No line's number changes by these. */
void ini_lines_replace(struct ini_lines *file, unsigned line, const char *text);
void ini_lines_set(struct ini_lines *file, const struct ini_entry *entry, const char *value);

/* Adds an entry below a line. Do it after any other change to that line. */
void ini_lines_add(struct ini_lines *file, unsigned line, const char *key, const char *value);

/* Appends the bytes that were read, or UTF-8 once anything has changed. */
void ini_lines_render(const struct ini_lines *file, struct buffer *out);

/* Visits each entry:  for (struct ini_walk at = {0}; ini_next(&file.ini, &at);) { ... } */
struct ini_walk {
    const struct ini_section *section;
    const struct ini_entry *entry;

    /* Private. */
    size_t section_position;
    size_t next_entry;
};

bool ini_next(const struct ini_file *file, struct ini_walk *walk);

#endif
