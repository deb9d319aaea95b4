#include "sim/arguments.h"

#include "base/memory.h"
#include "base/text.h"
#include "model/field.h"
#include "sim/faults.h"

#include <string.h>
#include <unistd.h>

enum host_key {
    KEY_COUNT,
    KEY_BAUD,
    KEY_SEED,
    KEY_LIVELY,
    HOST_KEY_COUNT,
};

enum {
    MAX_DEVICES = 5000,
    MAX_BAUD = 10000000,
};

static const bop_field host_keys[HOST_KEY_COUNT] = {
    [KEY_COUNT] = {.name = "count",
                   .type = BOP_TYPE_INTEGER,
                   .minimum = 1,
                   .maximum = MAX_DEVICES,
                   .preset = "1"},
    [KEY_BAUD] = {.name = "baud", .type = BOP_TYPE_INTEGER, .maximum = MAX_BAUD, .preset = "0"},
    [KEY_SEED] = {.name = "seed", .type = BOP_TYPE_INTEGER, .maximum = UINT32_MAX, .preset = "1"},
    [KEY_LIVELY] = {.name = "lively", .type = BOP_TYPE_BOOLEAN, .preset = "no"},
};

static const bop_fields host_fields = BOP_LIST(host_keys);

static bool refuse_key(const struct plugin *plugin, const char *key, struct error *error)
{
    const bop_fields own = plugin->simulator.settings;
    struct suggestion suggestion = {.typed = key};
    struct buffer names = {0};

    sim_faults_suggest(&suggestion);
    for (size_t i = 0; i < own.count + host_fields.count; i++) {
        const char *name = i < own.count ? own.items[i].name : host_keys[i - own.count].name;

        suggest_consider(&suggestion, name);
        buffer_print(&names, "%s, ", name);
    }

    error_write(error, ERROR_WRONG, "the %s simulator has no setting \"%.40s\"", plugin->table.name,
                key);
    if (!suggest_tell(&suggestion, error)) {
        error_append(error, "; it takes %sand the names of faults", buffer_text(&names));
    }

    buffer_free(&names);
    return false;
}

/* Files a word as the simulator's setting, a general one or a fault, trying them in that order. */
static bool read_word(struct sim_arguments *arguments, const struct plugin *plugin,
                      const char *word, const char **host_texts, struct error *error)
{
    const char *equals = strchr(word, '=');

    if (equals == NULL) {
        return error_set(error, ERROR_WRONG, "\"%.40s\" has no value; write KEY=VALUE", word);
    }

    const size_t mark = word[0] == '?' ? 1 : 0; /* for a key that the simulator may lack */
    char *key = text_copy_part(word + mark, (size_t)(equals - word) - mark);
    const int host_key = field_find(host_fields, key);
    bool is_known = true;

    if (field_find(plugin->simulator.settings, key) >= 0) {
        settings_add(&arguments->settings, key, equals + 1, 0);
    } else if (mark > 0) {
        is_known = true;
    } else if (host_key >= 0) {
        host_texts[host_key] = equals + 1;
    } else if (sim_faults_exists(key)) {
        settings_add(&arguments->faults, key, equals + 1, 0);
    } else {
        is_known = refuse_key(plugin, key, error);
    }

    free(key);
    return is_known;
}

static bool read_words(struct sim_arguments *arguments, const struct plugin *plugin,
                       char *const *words, size_t count, struct error *error)
{
    const char *texts[HOST_KEY_COUNT] = {0};

    for (size_t i = 0; i < count; i++) {
        if (!read_word(arguments, plugin, words[i], texts, error)) {
            return false;
        }
    }

    bop_value *values = field_parse_all(host_fields, texts, NULL, error);

    if (values == NULL) {
        return false;
    }

    arguments->count = (uint32_t)values[KEY_COUNT].number;
    arguments->baud = (uint32_t)values[KEY_BAUD].number;
    arguments->seed = (uint64_t)values[KEY_SEED].number;
    arguments->lively = values[KEY_LIVELY].number != 0;
    field_free_all(values, HOST_KEY_COUNT);
    return true;
}

static bool complete_port(struct sim_arguments *arguments, const bop_plugin *plugin,
                          struct error *error)
{
    struct link_address *link = &arguments->link;

    if (!link->has_port) {
        link->port = link->kind == BOP_LINK_UDP ? plugin->udp_port : plugin->tcp_port;
    }
    if (link->port == 0 && link->kind == BOP_LINK_LISTEN) {
        return error_set(error, ERROR_WRONG,
                         "give the port to dial, as in listen://127.0.0.1:5000");
    }
    if (link->port > 0 && link->port + arguments->count - 1 > UINT16_MAX) {
        return error_set(error, ERROR_WRONG, "%u devices from port %u would pass port 65535",
                         arguments->count, link->port);
    }
    return true;
}

/* The `ready` line goes into site files, whose engine has another working folder. */
static bool complete_path(struct sim_arguments *arguments, struct error *error)
{
    struct link_address *link = &arguments->link;

    if (arguments->count > 1 && !text_equal(link->scheme, "pty")) {
        return error_set(error, ERROR_WRONG, "a serial port takes one device; remove count");
    }

    char *folder = link->path[0] != '/' ? getcwd(NULL, 0) : NULL;

    if (folder != NULL) {
        char *path = text_format("%s/%s", folder, link->path);

        text_store(link->path, sizeof link->path, path);
        free(path);
        free(folder);
    }
    return true;
}

static bool refuse_link(const struct sim_arguments *arguments, const struct plugin *plugin,
                        struct error *error)
{
    struct buffer links = {0};

    setup_print_links(&links, plugin->info);
    error_write(error, ERROR_WRONG, "%s devices have no %s link; they take %s", plugin->table.name,
                arguments->link.scheme, buffer_text(&links));
    buffer_free(&links);
    return false;
}

bool sim_arguments_read(struct sim_arguments *arguments, const struct plugin *plugin,
                        const char *link, char *const *words, size_t word_count,
                        struct error *error)
{
    if (plugin->simulator.size == 0) {
        return error_set(error, ERROR_WRONG, "the plugin %s has no simulator", plugin->table.name);
    }
    if (!link_parse(link, &arguments->link, error) ||
        !read_words(arguments, plugin, words, word_count, error)) {
        return false;
    }
    if ((plugin->table.links & arguments->link.kind) == 0) {
        return refuse_link(arguments, plugin, error);
    }

    return arguments->link.kind == BOP_LINK_SERIAL
               ? complete_path(arguments, error)
               : complete_port(arguments, &plugin->table, error);
}

void sim_arguments_free(struct sim_arguments *arguments)
{
    settings_free(&arguments->faults);
    settings_free(&arguments->settings);
}

struct link_address sim_arguments_link(const struct sim_arguments *arguments, uint32_t index)
{
    struct link_address link = arguments->link;

    if (link.kind == BOP_LINK_SERIAL && arguments->count > 1) {
        char *path = text_format("%s-%u", arguments->link.path, index + 1);

        text_store(link.path, sizeof link.path, path);
        free(path);
    } else if (link.port > 0) {
        link.port = (uint16_t)(link.port + index);
    }
    return link;
}
