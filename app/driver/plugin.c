#include "driver/plugin.h"

#include "base/memory.h"
#include "driver/declarations.h"

#include <string.h>

/* The tables of a plugin start with at least the members that say how long they are. */
#define LEAST_SIZE offsetof(bop_plugin, name)

static void fit(void *out, size_t size, const void *table, size_t table_size)
{
    memset(out, 0, size);
    memcpy(out, table, table_size < size ? table_size : size);
}

void plugin_fit_table(void *out, size_t size, const void *table)
{
    uint32_t table_size = 0;

    memcpy(&table_size, table, sizeof table_size);
    fit(out, size, table, table_size);
}

/* A list that is too long or has no items stays without any, for the checks to name. */
static void *fit_list(const void *items, uint32_t count, size_t stride, size_t size)
{
    if (items == NULL || count == 0 || count > DECLARATIONS_MAX_LIST) {
        return NULL;
    }

    char *copy = memory_allocate(count, size);

    for (size_t i = 0; i < count; i++) {
        fit(copy + i * size, size, (const char *)items + i * stride, stride);
    }
    return copy;
}

static void fit_fields(bop_fields *fields, size_t stride)
{
    fields->items = fit_list(fields->items, fields->count, stride, sizeof(bop_field));
}

static void fit_lists(struct plugin *plugin)
{
    bop_plugin *table = &plugin->table;
    bop_action *actions =
        fit_list(table->actions.items, table->actions.count, table->action_size, sizeof *actions);

    for (uint32_t i = 0; actions != NULL && i < table->actions.count; i++) {
        fit_fields(&actions[i].arguments, table->field_size);
        fit_fields(&actions[i].results, table->field_size);
    }
    table->actions.items = actions;

    fit_fields(&table->settings, table->field_size);
    fit_fields(&plugin->simulator.settings, table->field_size);

    table->size = sizeof *table;
    table->field_size = sizeof(bop_field);
    table->action_size = sizeof(bop_action);
}

static void fit_extension(const bop_plugin *table, const char *name, void *out, size_t size)
{
    const void *extension = table->extension != NULL ? table->extension(name) : NULL;

    if (extension != NULL) {
        plugin_fit_table(out, size, extension);
    }
}

static bool check_version(const bop_plugin *descriptor, struct error *error)
{
    if (descriptor->size < LEAST_SIZE) {
        return error_set(error, ERROR_FAILED, "its descriptor does not start with BOP_PLUGIN_HEAD");
    }
    if (descriptor->major != BOP_ABI_MAJOR) {
        return error_set(error, ERROR_FAILED,
                         "it was built for plugin ABI version %u.%u, and this boardop has version "
                         "%d.%d; build it again with this boardop's headers",
                         descriptor->major, descriptor->minor, BOP_ABI_MAJOR, BOP_ABI_MINOR);
    }
    return true;
}

struct plugin *plugin_adopt(const bop_plugin *descriptor, struct error *error)
{
    if (!check_version(descriptor, error)) {
        return NULL;
    }

    struct plugin *plugin = memory_allocate(1, sizeof *plugin);
    bop_plugin *table = &plugin->table;

    plugin_fit_table(table, sizeof *table, descriptor);
    fit_extension(table, BOP_EXTENSION_TRANSPORT, &plugin->transport, sizeof plugin->transport);
    fit_extension(table, BOP_EXTENSION_SIMULATOR, &plugin->simulator, sizeof plugin->simulator);
    fit_extension(table, BOP_EXTENSION_LEVELS, &plugin->levels, sizeof plugin->levels);
    fit_lists(plugin);
    if (table->max_frame == 0) {
        table->max_frame = BOP_MAX_FRAME;
    }

    if (!declarations_check(plugin, error)) {
        plugin_free(plugin);
        return NULL;
    }

    plugin->info = catalog_copy(table);
    return plugin;
}

void plugin_free(struct plugin *plugin)
{
    if (plugin == NULL) {
        return;
    }

    const bop_actions actions = plugin->table.actions;

    for (uint32_t i = 0; actions.items != NULL && i < actions.count; i++) {
        free((void *)actions.items[i].arguments.items);
        free((void *)actions.items[i].results.items);
    }
    free((void *)actions.items);
    free((void *)plugin->table.settings.items);
    free((void *)plugin->simulator.settings.items);

    if (plugin->info != NULL) {
        catalog_free(plugin->info);
    }
    free(plugin);
}
