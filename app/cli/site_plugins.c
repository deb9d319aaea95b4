#include "cli/site_plugins.h"

#include "base/text.h"
#include "cli/describe.h"

#include <ctype.h>
#include <stdlib.h>

/* In lower case, as the engine takes it. The caller frees it. NULL when there is none. */
static char *plugin_name_of(const struct ini_section *section)
{
    const struct ini_entry *entry =
        text_equal(section->kind, "device") ? ini_find_entry(section, "plugin") : NULL;
    char *name = entry != NULL ? text_copy(entry->value) : NULL;

    for (char *at = name; at != NULL && *at != '\0'; at++) {
        *at = (char)tolower((unsigned char)*at);
    }
    return name;
}

struct site *site_plugins_load(const struct ini_file *ini, struct strings *missing)
{
    struct site *plugins = site_new();

    for (size_t i = 0; i < ini->section_count; i++) {
        char *name = plugin_name_of(&ini->sections[i]);
        const char *device = ini->sections[i].name;

        if (name != NULL && site_find_plugin(plugins, name) == NULL &&
            !strings_has(missing, name)) {
            struct plugin_info *plugin = describe_plugin(name, NULL);

            if (plugin != NULL) {
                site_put_plugin(plugins, plugin);
            } else {
                strings_add(missing, name);
            }
        }
        if (name != NULL && device != NULL && site_find_device(plugins, device) == NULL) {
            site_add_device(plugins, device_new(device, name));
        }
        free(name);
    }
    return plugins;
}

const struct plugin_info *site_plugins_of(const struct site *plugins,
                                          const struct ini_section *section)
{
    char *name = plugin_name_of(section);
    const struct plugin_info *plugin = name != NULL ? site_find_plugin(plugins, name) : NULL;

    free(name);
    return plugin;
}
