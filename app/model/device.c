#include "model/device.h"

#include "base/memory.h"
#include "base/text.h"
#include "model/site.h"

#include <string.h>

struct device *device_new(const char *name, const char *plugin_name)
{
    struct device *device = memory_allocate(1, sizeof *device);

    device->name = text_required_copy(name);
    device->plugin_name = text_required_copy(plugin_name);
    return device;
}

static void free_group(struct group *group)
{
    group_clear(group);
    free(group);
}

void device_free(struct device *device)
{
    if (device == NULL) {
        return;
    }

    for (size_t i = 0; i < device->group_count; i++) {
        free_group(device->groups[i]);
    }

    free(device->groups);
    free(device->name);
    free(device->plugin_name);
    free(device->link);
    free(device->model);
    free(device->detail);
    free(device);
}

const char *device_state_name(enum device_state state)
{
    static const char *const names[DEVICE_STATE_COUNT] = {
        [DEVICE_CONNECTING] = "connecting",
        [DEVICE_ONLINE] = "online",
        [DEVICE_OFFLINE] = "offline",
    };

    return names[state];
}

enum device_state device_state_named(const char *name)
{
    for (enum device_state state = 0; state < DEVICE_STATE_COUNT; state++) {
        if (text_equal(device_state_name(state), name)) {
            return state;
        }
    }
    return DEVICE_OFFLINE;
}

struct group *device_find_group(const struct device *device, const char *name)
{
    for (size_t i = 0; i < device->group_count; i++) {
        if (text_equal_ignoring_case(device->groups[i]->shape.name, name)) {
            return device->groups[i];
        }
    }
    return NULL;
}

/* Where the group with this id is, or belongs. */
static size_t position_of(const struct device *device, uint32_t id)
{
    size_t position = 0;

    while (position < device->group_count && device->groups[position]->shape.id < id) {
        position++;
    }
    return position;
}

struct group *device_group_by_id(const struct device *device, uint32_t id)
{
    const size_t position = position_of(device, id);
    const bool found = position < device->group_count && device->groups[position]->shape.id == id;

    return found ? device->groups[position] : NULL;
}

bool device_check_shape(const struct device *device, const bop_group *shape, struct error *error)
{
    if (!group_check_shape(shape, error)) {
        return false;
    }

    const bool has_variables = text_equal(device->name, SITE_VARIABLES_DEVICE) &&
                               text_equal(device->plugin_name, SITE_NO_PLUGIN);
    const uint32_t id_limit = has_variables ? SITE_MAX_VARIABLES : BOP_MAX_GROUPS;

    if (shape->id >= id_limit) {
        return error_set(error, ERROR_WRONG, "the id of group %s must be below %u", shape->name,
                         id_limit);
    }

    const struct group *namesake = device_find_group(device, shape->name);
    size_t total = group_shape_count(shape);

    if (total > 0 && namesake != NULL && namesake->shape.id != shape->id) {
        return error_set(error, ERROR_WRONG, "two groups are named %s", shape->name);
    }

    for (size_t i = 0; i < device->group_count; i++) {
        total += device->groups[i]->shape.id != shape->id ? device->groups[i]->count : 0;
    }
    if (total > BOP_MAX_POINTS) {
        return error_set(error, ERROR_WRONG, "with group %s the device has more than %d points",
                         shape->name, BOP_MAX_POINTS);
    }
    return true;
}

static struct group *insert_group(struct device *device, size_t position)
{
    struct group *group = memory_allocate(1, sizeof *group);
    const size_t later = device->group_count - position;

    group->device = device;
    (void)ARRAY_APPEND(device->groups, device->group_count);
    memmove(&device->groups[position + 1], &device->groups[position], later * sizeof group);
    device->groups[position] = group;
    return group;
}

struct group *device_declare(struct device *device, const bop_group *shape)
{
    const size_t position = position_of(device, shape->id);
    struct group *group = device_group_by_id(device, shape->id);

    if (group_shape_count(shape) == 0) {
        if (group != NULL) {
            ARRAY_REMOVE(device->groups, device->group_count, position);
            free_group(group);
        }
        return NULL;
    }

    if (group == NULL) {
        group = insert_group(device, position);
    }
    if (!group_has_shape(group, shape)) {
        group_reshape(group, shape);
    }
    return group;
}
