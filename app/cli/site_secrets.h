/* The secrets in a site file. `plugins` is from site_plugins_load. */
#ifndef CLI_SITE_SECRETS_H
#define CLI_SITE_SECRETS_H

#include "config/ini_lines.h"
#include "model/site.h"

/* The entry's value with FIELD_MASK for each secret in it. The caller frees it. */
char *site_secrets_mask_value(const struct site *plugins, const struct ini_section *section,
                              const struct ini_entry *entry);

/* Whether the file that the entry names, at this path, holds a secret. */
bool site_secrets_is_file(const struct site *plugins, const struct ini_section *section,
                          const struct ini_entry *entry, const char *path);

/* Masks every entry, and every comment that looks like an entry with a secret. */
void site_secrets_mask_all(const struct site *plugins, struct ini_lines *file);

#endif
