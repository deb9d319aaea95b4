/* Each kind of section in the site file, and how it is read. Private to this folder. */
#ifndef CONFIG_SITE_SECTIONS_H
#define CONFIG_SITE_SECTIONS_H

#include "base/map.h"
#include "config/ini.h"
#include "config/site_file.h"
#include "config/site_keys.h"

struct site_reading {
    struct site_file *file;
    const struct ini_file *ini;
    const struct ini_section *section; /* the one being read */
    struct map labelled;               /* from each address in [labels] to its entry */
    struct error *error;
};

enum site_naming {
    SITE_NAMING_NONE,       /* it stands once */
    SITE_NAMING_NONE_AGAIN, /* it may stand many times */
    SITE_NAMING_NAME,
    SITE_NAMING_TEXT,
};

struct site_section_kind {
    const char *kind;
    enum site_naming naming;
    const char *example_name;
    bool (*read)(struct site_reading *reading);
    const struct site_key *keys; /* NULL where the user or a plugin chooses them */
};

/* Ends with one whose `kind` is NULL. */
extern const struct site_section_kind site_section_kinds[];

void site_sections_set_defaults(struct site_file *file);

/* Frees all that sections have put in the file. */
void site_sections_free(struct site_file *file);

#endif
