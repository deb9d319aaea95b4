#include "cli/rehearse/rehearsal.h"

#include "base/choices.h"
#include "base/file.h"
#include "base/text.h"
#include "cli/backup/state_files.h"
#include "cli/site_check.h"
#include "cli/site_plugins.h"
#include "config/ini_lines.h"
#include "config/site_paths.h"
#include "engine/serve.h"
#include "model/link.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_SIMULATORS = 500,
    FILE_MODE = 0600,
};

/* The same kind of link as the device's own, since some protocols differ by it. NULL for none. */
static const char *simulator_link(const struct plugin_info *plugin,
                                  const struct ini_section *section)
{
    const struct ini_entry *link = ini_find_entry(section, "link");
    struct link_address address;

    if (plugin == NULL || !plugin->simulated || link == NULL) {
        return NULL;
    }

    const uint32_t links = plugin->declared.links;
    const bool is_parsed = link_parse(link->value, &address, NULL);
    const uint32_t own = is_parsed ? address.kind : BOP_LINK_OWN;

    if ((links & BOP_LINK_UDP) != 0 && (own & (BOP_LINK_UDP | BOP_LINK_MULTICAST)) != 0) {
        return "udp://127.0.0.1:0";
    }
    if ((links & BOP_LINK_TCP) != 0 && own != BOP_LINK_SERIAL) {
        return "tcp://127.0.0.1:0";
    }
    if ((links & BOP_LINK_SERIAL) != 0) {
        return "pty";
    }
    return (links & BOP_LINK_UDP) != 0 ? "udp://127.0.0.1:0" : NULL;
}

static bool is_port(const char *key)
{
    const size_t length = strlen(key);

    return length > strlen("port") && strchr("-_ ", key[length - strlen("_port")]) != NULL &&
           text_equal_ignoring_case(key + length - strlen("port"), "port");
}

/* Each of the device's settings is offered to its simulator, which takes those that it has. */
static void print_simulator(struct buffer *out, const struct ini_section *section,
                            const struct plugin_info *plugin, const char *link)
{
    ini_write_section(out, "simulator", section->name);
    ini_write_entry(out, "plugin", plugin->declared.name);
    ini_write_entry(out, "link", link);

    for (size_t i = 0; i < section->entry_count; i++) {
        char *key = text_format("?%s", section->entries[i].key);

        if (!is_port(section->entries[i].key)) {
            ini_write_entry(out, key, section->entries[i].value);
        }
        free(key);
    }
}

/* A file that leaves `model` out has the plugin ask the device, so its simulator must give the same
 * answer as the real one. */
static void print_model(struct buffer *out, const struct ini_section *section,
                        const struct plugin_info *plugin, const struct settings *models)
{
    const bop_fields fields = plugin->declared.settings;
    const struct setting *model = settings_find(models, section->name);

    if (model == NULL || ini_find_entry(section, "model") != NULL) {
        return;
    }
    for (const bop_field *field = fields.items; field < fields.items + fields.count; field++) {
        if (text_equal(field->name, "model") && choices_find(field->choices, model->value) >= 0) {
            ini_write_entry(out, "?model", model->value);
        }
    }
}

/* The site's real engine may be running, and its ports and interfaces must stay its own. */
static void point_at_simulator(struct ini_lines *site, const struct ini_section *section,
                               const struct plugin_info *plugin, const char *link)
{
    const bop_fields fields = plugin->declared.settings;

    for (const struct ini_entry *entry = section->entries;
         entry < section->entries + section->entry_count; entry++) {
        if (ini_is_key(entry, "link")) {
            ini_lines_set(site, entry, link);
        } else if (ini_is_key(entry, "listen_on")) {
            ini_lines_replace(site, entry->line, "");
        }
    }

    for (const bop_field *field = fields.items; field < fields.items + fields.count; field++) {
        const struct ini_entry *given = ini_find_entry(section, field->name);

        if (!is_port(field->name) || field->type != BOP_TYPE_INTEGER || field->minimum != 0) {
            continue;
        }
        if (given != NULL) {
            ini_lines_set(site, given, "0");
        } else {
            ini_lines_add(site, section->line, field->name, "0");
        }
    }
}

static bool write_file(const struct rehearsal *rehearsal, const char *name,
                       const struct buffer *content, char **path, struct error *error)
{
    *path = text_format("%s/%s", rehearsal->cleanup.folder, name);
    return file_replace(*path, content, FILE_MODE, FILE_FORGET_PREVIOUS, error);
}

static bool start_simulators(struct rehearsal *rehearsal, const struct ini_file *site,
                             const struct site *plugins, struct error *error)
{
    struct buffer content = {0};
    char *path = NULL;
    size_t count = 0;

    for (size_t i = 0; i < site->section_count; i++) {
        const struct ini_section *section = &site->sections[i];
        const struct plugin_info *plugin = site_plugins_of(plugins, section);
        const char *link = simulator_link(plugin, section);

        if (link != NULL) {
            print_simulator(&content, section, plugin, link);
            print_model(&content, section, plugin, &rehearsal->models);
            count++;
        } else if (text_equal(section->kind, "device")) {
            strings_add(&rehearsal->unsimulated, section->name);
        }
    }

    const bool started =
        (count <= MAX_SIMULATORS ||
         error_set(error, ERROR_WRONG, "a rehearsal takes %d devices at most", MAX_SIMULATORS)) &&
        write_file(rehearsal, "simulators.ini", &content, &path, error) &&
        demo_simulators_start(&rehearsal->simulators, path, &rehearsal->cleanup, error);

    buffer_free(&content);
    free(path);
    return started;
}

/* Appends the name of each simulated device to `names`. */
static bool simulate(struct rehearsal *rehearsal, struct ini_lines *site, struct buffer *names,
                     struct error *error)
{
    struct strings missing = {0};
    struct site *plugins = site_plugins_load(&site->ini, &missing);
    const bool started = start_simulators(rehearsal, &site->ini, plugins, error);
    size_t next = 0;

    for (size_t i = 0; started && i < site->ini.section_count; i++) {
        const struct ini_section *section = &site->ini.sections[i];
        const struct plugin_info *plugin = site_plugins_of(plugins, section);

        if (simulator_link(plugin, section) != NULL) {
            point_at_simulator(site, section, plugin, rehearsal->simulators.items[next++].link);
            buffer_print(names, "%s,", section->name);
        }
    }

    site_free(plugins);
    strings_free(&missing);
    return started;
}

/* The copy is in another folder, from which relative paths would lead nowhere. */
static void fit_paths(struct ini_lines *site, const char *site_path)
{
    for (struct ini_walk at = {0}; ini_next(&site->ini, &at);) {
        if (site_paths_is_file(at.section, at.entry)) {
            char *path = site_paths_resolve(site_path, at.entry->value);

            ini_lines_set(site, at.entry, path);
            free(path);
        }
    }
}

static bool start_engine(struct rehearsal *rehearsal, const struct ini_lines *site,
                         const char *names, struct error *error)
{
    struct launch launch = rehearsal->cleanup.launch;
    struct buffer content = {0};
    char *path = NULL;

    ini_lines_render(site, &content);
    launch.rehearsed = names;

    const bool started = write_file(rehearsal, "site.ini", &content, &path, error) &&
                         launch_engine(launch, path, rehearsal->socket, error);

    buffer_free(&content);
    free(path);
    return started;
}

static bool build(struct rehearsal *rehearsal, const char *site_path, const char *state,
                  struct error *error)
{
    char *state_copy = text_format("%s/" SERVE_REHEARSAL_STATE, rehearsal->cleanup.folder);
    struct ini_lines site = {0};
    struct buffer names = {0};
    bool is_built = ini_lines_read(&site, site_path, error) &&
                    state_files_copy(state, state_copy, &(struct strings){0}, error);

    buffer_append_text(&names, ",");
    if (is_built) {
        fit_paths(&site, site_path);
        is_built = (!rehearsal->has_simulators || simulate(rehearsal, &site, &names, error)) &&
                   start_engine(rehearsal, &site, buffer_text(&names), error);
    }

    buffer_free(&names);
    ini_lines_free(&site);
    free(state_copy);
    return is_built;
}

/* The file itself is checked first, so that an error names it and not the copy. */
bool rehearsal_start(struct rehearsal *rehearsal, const char *site_path, const char *state,
                     struct error *error)
{
    rehearsal->has_cleanup =
        site_check(site_path, NULL, state, error) && cleanup_start(&rehearsal->cleanup, error);
    return rehearsal->has_cleanup && build(rehearsal, site_path, state, error);
}

void rehearsal_finish(struct rehearsal *rehearsal)
{
    if (rehearsal->has_cleanup) {
        cleanup_finish(&rehearsal->cleanup);
    }
    demo_simulators_free(&rehearsal->simulators);
    strings_free(&rehearsal->unsimulated);
    settings_free(&rehearsal->models);
}

char *rehearsal_find_state(const struct site_place *place)
{
    struct ini_file ini = {0};

    ini_file_read(&ini, place->file, NULL);

    char *state = site_place_state(place, site_paths_state(&ini));

    ini_file_free(&ini);
    return state;
}
