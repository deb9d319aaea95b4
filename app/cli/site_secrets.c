#include "cli/site_secrets.h"

#include "base/choices.h"
#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"
#include "cli/site_plugins.h"
#include "language/masked_line.h"
#include "language/words.h"
#include "model/field.h"
#include "model/setup.h"

#include <string.h>

#define SECRET_NAMES "password|passwd|passphrase|secret|token|key|pin"

static bool ends_in_secret_name(const char *key)
{
    const char *last = key + strlen(key);

    while (last > key && strchr("-_ ", last[-1]) == NULL) {
        last--;
    }
    return choices_find(SECRET_NAMES, last) >= 0;
}

/* A plugin says which of its settings are secret. Elsewhere only the name can tell. */
static bool is_secret_key(const struct site *plugins, const struct ini_section *section,
                          const char *key)
{
    const struct plugin_info *plugin = site_plugins_of(plugins, section);

    return plugin != NULL && field_find(plugin->declared.settings, key) >= 0
               ? setup_key_is_secret(&plugin->declared, key)
               : ends_in_secret_name(key);
}

/* Nothing tells a program's password from its other arguments, and the address of a webhook is
 * often the secret itself. So only the program, bare options and paths are kept. */
static bool is_harmless_argument(const char *word)
{
    const bool is_long_option = text_starts(word, "--") && strchr(word, '=') == NULL;
    const bool is_short_option = word[0] == '-' && strlen(word) <= strlen("-fsS");

    return is_long_option || is_short_option || text_equal(word, "@-") ||
           (word[0] == '/' && file_exists(word));
}

static char *mask_program(const struct ini_section *section, const char *line)
{
    struct strings words = {0};
    struct buffer masked = {0};
    bool has_secret = false;

    words_split(line, &words, NULL);
    for (size_t i = 0; i < words.count; i++) {
        const bool is_kept = i == 0 || is_harmless_argument(words.items[i]) ||
                             text_equal(words.items[i], section->name);

        words_append(&masked, is_kept ? words.items[i] : FIELD_MASK);
        has_secret |= !is_kept;
    }

    strings_free(&words);
    if (!has_secret) {
        buffer_free(&masked);
        return text_copy(line);
    }
    return buffer_release(&masked);
}

/* As in tcp://user:password@host. */
static char *mask_login(const char *value)
{
    const char *host = strstr(value, "://");
    const char *at_sign = host != NULL ? strrchr(host, '@') : NULL;

    if (at_sign == NULL) {
        return text_copy(value);
    }
    return text_format("%.*s://" FIELD_MASK "%s", (int)(host - value), value, at_sign);
}

char *site_secrets_mask_value(const struct site *plugins, const struct ini_section *section,
                              const struct ini_entry *entry)
{
    if (text_equal(section->kind, "notify") && ini_is_key(entry, "run")) {
        return mask_program(section, entry->value);
    }
    if (text_equal(section->kind, "device")) {
        return entry->value[0] != '\0' && is_secret_key(plugins, section, entry->key)
                   ? text_copy(FIELD_MASK)
                   : mask_login(entry->value);
    }
    return text_equal(section->kind, "labels") ? text_copy(entry->value)
                                               : masked_line(plugins, entry->value);
}

bool site_secrets_is_file(const struct site *plugins, const struct ini_section *section,
                          const struct ini_entry *entry, const char *path)
{
    const size_t length = strlen(entry->key);
    char *stem =
        text_copy_part(entry->key, length > strlen("_file") ? length - strlen("_file") : 0);
    struct buffer content = {0};
    const bool is_secret = is_secret_key(plugins, section, stem) ||
                           (file_read(path, CONFIG_MAX_FILE, &content, NULL) &&
                            strstr(buffer_text(&content), "PRIVATE KEY-----") != NULL);

    buffer_free(&content);
    free(stem);
    return is_secret;
}

/* A device that has been commented out no longer has a plugin to ask. */
static bool is_secret_anywhere(const struct site *plugins, const char *key)
{
    bool is_secret = ends_in_secret_name(key) || text_equal_ignoring_case(key, "run");

    for (size_t i = 0; i < plugins->plugin_count; i++) {
        is_secret |= setup_key_is_secret(&plugins->plugins[i]->declared, key);
    }
    return is_secret;
}

/* The line, cut off behind the first "password =" or the like in a comment. NULL for none. */
static char *mask_comment(const struct site *plugins, const char *line)
{
    const char *comment = strpbrk(line, ";#");

    for (const char *sign = comment; sign != NULL && (sign = strpbrk(sign + 1, "=:")) != NULL;) {
        char *words = text_copy_part(comment, (size_t)(sign - comment));
        const char *key = text_trim(words);

        for (const char *gap = NULL; (gap = strpbrk(key, ";# \t")) != NULL;) {
            key = gap + 1;
        }

        const bool is_secret = is_secret_anywhere(plugins, key);

        free(words);
        if (is_secret) {
            return text_format("%.*s " FIELD_MASK, (int)(sign + 1 - line), line);
        }
    }
    return NULL;
}

void site_secrets_mask_all(const struct site *plugins, struct ini_lines *file)
{
    const char **values = memory_allocate(file->lines.count + 1, sizeof *values);

    for (struct ini_walk at = {0}; ini_next(&file->ini, &at);) {
        char *masked = site_secrets_mask_value(plugins, at.section, at.entry);

        values[at.entry->line] = at.entry->wording;
        if (!text_equal(masked, at.entry->value)) {
            ini_lines_set(file, at.entry, masked);
        }
        free(masked);
    }

    /* Text within a value is no comment, even where it looks like one. */
    for (unsigned line = 1; line <= file->lines.count; line++) {
        const bool is_value = values[line] != NULL && strpbrk(values[line], ";#") != NULL;
        char *masked = is_value ? NULL : mask_comment(plugins, file->lines.items[line - 1]);

        if (masked != NULL) {
            ini_lines_replace(file, line, masked);
        }
        free(masked);
    }
    free(values);
}
