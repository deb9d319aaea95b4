#include "model/site.h"

#include "base/memory.h"
#include "base/text.h"
#include "model/label_finder.h"

#include <string.h>

/* Authors are users and rules, so real sites stay far below this. */
enum {
    MAX_AUTHORS = 8192
};

struct site *site_new(void)
{
    struct site *site = memory_allocate(1, sizeof *site);

    desk_summary_clear(&site->desk);
    return site;
}

void site_free(struct site *site)
{
    if (site == NULL) {
        return;
    }

    for (size_t i = 0; i < site->device_count; i++) {
        device_free(site->devices[i]);
    }
    for (size_t i = 0; i < site->plugin_count; i++) {
        catalog_free(site->plugins[i]);
    }

    free(site->name);
    free(site->time_zone);
    free(site->devices);
    map_free(&site->devices_by_name);
    free(site->plugins);
    named_list_free(&site->groups);
    named_list_free(&site->pages);
    site_clear_alarms(site);
    strings_free(&site->operators);
    strings_free(&site->authors);
    desk_summary_clear(&site->desk);
    if (site->label_finder != NULL) {
        label_finder_free(site->label_finder);
    }
    free(site->label_finder);
    free(site);
}

void site_add_device(struct site *site, struct device *device)
{
    device->plugin = site_find_plugin(site, device->plugin_name);
    *ARRAY_APPEND(site->devices, site->device_count) = device;
    map_put(&site->devices_by_name, device->name, device);
}

void site_detach_device(struct site *site, struct device *device)
{
    for (size_t i = site->device_count; i-- > 0;) {
        if (site->devices[i] == device) {
            ARRAY_REMOVE(site->devices, site->device_count, i);
            map_remove(&site->devices_by_name, device->name);
            return;
        }
    }
}

struct device *site_find_device(const struct site *site, const char *name)
{
    return name != NULL ? map_get(&site->devices_by_name, name) : NULL;
}

static struct plugin_info **place_of_plugin(const struct site *site, const char *name)
{
    for (size_t i = 0; i < site->plugin_count; i++) {
        if (text_equal_ignoring_case(site->plugins[i]->declared.name, name)) {
            return &site->plugins[i];
        }
    }
    return NULL;
}

bool device_is_built_in(const struct device *device)
{
    return text_equal(device->plugin_name, SITE_NO_PLUGIN);
}

struct device *site_variables(const struct site *site)
{
    struct device *device = site_find_device(site, SITE_VARIABLES_DEVICE);

    return device != NULL && device_is_built_in(device) ? device : NULL;
}

struct group *site_find_variable(const struct site *site, const char *name)
{
    const struct device *device = site_variables(site);

    return device != NULL ? device_find_group(device, name) : NULL;
}

void site_put_plugin(struct site *site, struct plugin_info *plugin)
{
    struct plugin_info **place = place_of_plugin(site, plugin->declared.name);

    if (place == NULL) {
        place = ARRAY_APPEND(site->plugins, site->plugin_count);
    }
    catalog_free(*place);
    *place = plugin;

    for (size_t i = 0; i < site->device_count; i++) {
        if (text_equal_ignoring_case(site->devices[i]->plugin_name, plugin->declared.name)) {
            site->devices[i]->plugin = plugin;
        }
    }
}

const struct plugin_info *site_find_plugin(const struct site *site, const char *name)
{
    struct plugin_info *const *place = place_of_plugin(site, name);

    return place != NULL ? *place : NULL;
}

static bool next_label_in(struct group *group, struct label_walk *walk)
{
    for (uint32_t i = walk->next_index; i < group->count; i++) {
        const struct point_details *details = group->points[i].details;

        if (details != NULL && details->label != NULL) {
            walk->label = details->label;
            walk->group = group;
            walk->index = i;
            walk->next_index = i + 1;
            return true;
        }
    }

    walk->next_index = 0;
    return false;
}

bool site_next_label(const struct site *site, struct label_walk *walk)
{
    for (; walk->device_position < site->device_count; walk->device_position++) {
        const struct device *device = site->devices[walk->device_position];

        for (; walk->group_position < device->group_count; walk->group_position++) {
            if (next_label_in(device->groups[walk->group_position], walk)) {
                return true;
            }
        }
        walk->group_position = 0;
    }
    return false;
}

uint16_t site_author_number(struct site *site, const char *author)
{
    if (author == NULL) {
        return 0;
    }

    for (size_t i = 0; i < site->authors.count; i++) {
        if (strcmp(site->authors.items[i], author) == 0) {
            return (uint16_t)(i + 1);
        }
    }
    if (site->authors.count == MAX_AUTHORS) {
        return 0;
    }

    strings_add(&site->authors, author);
    text_clean(site->authors.items[site->authors.count - 1]);
    return (uint16_t)site->authors.count;
}

const char *site_author(const struct site *site, uint16_t number)
{
    return number > 0 && number <= site->authors.count ? site->authors.items[number - 1] : NULL;
}

void site_clear_alarms(struct site *site)
{
    for (size_t i = 0; i < site->alarm_count; i++) {
        free(site->alarms[i].subject);
        free(site->alarms[i].text);
    }

    free(site->alarms);
    site->alarms = NULL;
    site->alarm_count = 0;
}

static struct named_points *find_named(const struct named_list *list, const char *name)
{
    for (size_t i = 0; i < list->count; i++) {
        if (text_equal_ignoring_case(list->items[i].name, name)) {
            return &list->items[i];
        }
    }
    return NULL;
}

void named_list_put(struct named_list *list, const char *name, const char *address)
{
    struct named_points *item = find_named(list, name);
    char *copy = text_required_copy(address);

    if (item == NULL) {
        item = ARRAY_APPEND(list->items, list->count);
        item->name = text_required_copy(name);
    }

    free(item->address);
    item->address = copy;
}

void named_list_put_all(struct named_list *list, const struct named_list *more)
{
    for (size_t i = 0; i < more->count; i++) {
        named_list_put(list, more->items[i].name, more->items[i].address);
    }
}

const struct named_points *named_list_find(const struct named_list *list, const char *name)
{
    return find_named(list, name);
}

bool named_list_remove(struct named_list *list, const char *name)
{
    struct named_points *item = find_named(list, name);

    if (item != NULL) {
        free(item->name);
        free(item->address);
        ARRAY_REMOVE(list->items, list->count, (size_t)(item - list->items));
    }
    return item != NULL;
}

void named_list_free(struct named_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        free(list->items[i].name);
        free(list->items[i].address);
    }

    free(list->items);
    *list = (struct named_list){0};
}

void site_index_labels(struct site *site)
{
    if (site->label_finder == NULL) {
        site->label_finder = memory_allocate(1, sizeof *site->label_finder);
    }

    label_finder_free(site->label_finder);
    *site->label_finder = (struct label_finder){.site = site};
}
