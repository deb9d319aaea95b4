/* The keys of one section of the site file, read into a struct by a table. Private to this
 * folder. */
#ifndef CONFIG_SITE_KEYS_H
#define CONFIG_SITE_KEYS_H

#include "config/ini.h"

enum site_key_type {
    /* Into a struct site_text. */
    SITE_KEY_TEXT,
    SITE_KEY_WORDING, /* a "#" in it starts no comment */
    SITE_KEY_PATH,    /* made absolute */
    SITE_KEY_REASON,  /* free text, or yes or no */

    /* Into a struct site_texts. */
    SITE_KEY_LINES, /* an item each time that the key is given */
    SITE_KEY_NAMES, /* an item for each word */

    /* Into a struct site_codes. */
    SITE_KEY_CODES,

    /* Into a struct site_flag. */
    SITE_KEY_FLAG,

    /* Into a struct site_number. */
    SITE_KEY_REAL,
    SITE_KEY_COUNT,
    SITE_KEY_SECONDS,
    SITE_KEY_SIZE, /* in bytes, from "10 MiB" */
};

/* A table ends with a key that has no name. */
struct site_key {
    const char *name;
    enum site_key_type type;
    size_t offset;
    const char *needed_as; /* an example of a key that must be given; NULL when it is optional */
    const char *preset; /* the default of a flag or number, as it would be written; may be NULL */
    const char *help;   /* for the manual; `quotes` mark what is typed */
};

/* Gives each key that has a preset that value, with the line 0. site_keys_read does so too. */
void site_keys_set_presets(const struct site_key *keys, void *record);

/* Whatever it has read stays in `record`, also when it fails. */
bool site_keys_read(const struct site_key *keys, const struct ini_file *ini,
                    const struct ini_section *section, void *record, struct error *error);

void site_keys_free(const struct site_key *keys, void *record);

#endif
