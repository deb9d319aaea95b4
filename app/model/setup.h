/* How one device is set up: its section of the site file, checked against its plugin. */
#ifndef MODEL_SETUP_H
#define MODEL_SETUP_H

#include "model/catalog.h"
#include "model/link.h"

/* One `key = value`, as text. */
struct setting {
    char *key;
    char *value;
    unsigned line; /* in its file; 0 when it has none */
};

/* A list that owns its text. A zeroed list is empty. */
struct settings {
    struct setting *items;
    size_t count;
};

void settings_add(struct settings *settings, const char *key, const char *value, unsigned line);
void settings_free(struct settings *settings);

/* Ignores letter case. NULL when absent. */
const struct setting *settings_find(const struct settings *settings, const char *key);

/* The same keys with the same values, in any order and on any lines. */
bool settings_equal(const struct settings *left, const struct settings *right);

struct setup {
    struct link_address link; /* with the plugin's port where none was typed */
    struct link_format format;
    uint32_t baud;
    uint32_t timeout_ms;
    uint32_t poll_ms;
    uint32_t pace_ms;
    bool restore;

    bop_value *values; /* one for each of the plugin's own settings */
    size_t value_count;
};

/* The keys that every device takes, besides `plugin` and `link`. */
bop_fields setup_host_fields(void);

/* Where a secret setting's value comes from. */
enum secret_source {
    SECRET_IN_SITE_FILE, /* or nowhere */
    SECRET_IN_FILE,      /* NAME_file */
    SECRET_IN_VARIABLE,  /* NAME_env */
};

/* The NAME_file or NAME_env that is given for one of the plugin's settings, or NULL. A key that
 * the plugin itself declares is never one of these. */
const struct setting *setup_find_secret_source(const bop_plugin *plugin, const bop_field *field,
                                               const struct settings *settings,
                                               enum secret_source *source);

/* Whether the value of this key is a secret. */
bool setup_key_is_secret(const bop_plugin *plugin, const char *key);

/* Reads a device's settings; a `plugin` key is ignored. It reads no file or variable: a secret that
 * is kept in one, or given as FIELD_MASK, has that mask as its text. On failure `*culprit` is the
 * setting at fault, or NULL when one is missing. `device_name` is for messages. */
bool setup_read(struct setup *setup, const struct plugin_info *plugin, const char *device_name,
                const struct settings *settings, const struct setting **culprit,
                struct error *error);
void setup_free(struct setup *setup);

/* Appends the forms of link that a plugin takes: "tcp://HOST[:PORT] or serial:PATH". */
struct buffer;
void setup_print_links(struct buffer *out, const struct plugin_info *plugin);

#endif
