#include "language/action.h"

#include "base/suggest.h"
#include "base/text.h"
#include "language/masked_line.h"
#include "model/field.h"

#include <string.h>

/* If the device has this action on some other target, the error says how to reach it. */
static bool suggest_other_target(const struct device *device, const struct group *tried,
                                 const char *name, struct error *error)
{
    if (tried != NULL && catalog_find_action(device->plugin, NULL, name) != NULL) {
        error_append(error, "; it is the device's: do %s %s", device->name, name);
        return true;
    }

    for (size_t i = 0; i < device->group_count; i++) {
        if (catalog_find_action(device->plugin, device->groups[i], name) != NULL) {
            error_append(error, "; it is done on points: do %s %s",
                         address_of(device->groups[i], 0).text, name);
            return true;
        }
    }
    return false;
}

static bool refuse_action(const struct device *device, const struct group *group, const char *name,
                          struct error *error)
{
    const bop_actions *actions = &device->plugin->declared.actions;
    const char *dot = group != NULL ? "." : "";
    const char *group_name = group != NULL ? group->shape.name : "";
    struct suggestion suggestion = {.typed = name};

    for (uint32_t i = 0; i < actions->count; i++) {
        if (catalog_offers(device->plugin, &actions->items[i], group)) {
            suggest_consider(&suggestion, actions->items[i].name);
        }
    }

    error_write(error, ERROR_WRONG, "%s%s%s has no action \"%s\"", device->name, dot, group_name,
                name);
    if (!suggest_other_target(device, group, name, error) && !suggest_tell(&suggestion, error)) {
        error_append(error, "; \"do %s%s%s\" lists them", device->name, dot, group_name);
    }
    return false;
}

/* A line that is copied from the log must not set a password to its mask. */
static bool has_mask(const struct strings *words)
{
    for (size_t i = 0; i < words->count; i++) {
        const char *equals = strchr(words->items[i], '=');

        if (text_equal(equals != NULL ? equals + 1 : words->items[i], FIELD_MASK)) {
            return true;
        }
    }
    return false;
}

/* Checks the action and its arguments for one target, and keeps them if it is the first. */
static bool check_target(struct command *command, const struct device *device,
                         const struct group *group, const char *name, struct error *error)
{
    if (device->plugin == NULL) {
        return error_set(error, ERROR_FAILED, "the plugin of %s has not loaded: %s", device->name,
                         text_or_empty(device->detail));
    }

    const bop_action *action = catalog_find_action(device->plugin, group, name);

    if (action == NULL) {
        return refuse_action(device, group, name, error);
    }
    if ((action->flags & BOP_ACTION_ONE_POINT) != 0 && selection_count(&command->points) > 1) {
        return error_set(error, ERROR_WRONG, "%s takes one point at a time", action->name);
    }
    if (action == command->action) {
        return true;
    }

    if ((field_list_has_secret(action->arguments) || masked_line_hides_raw(device, action->name)) &&
        has_mask(&command->arguments)) {
        return error_set(error, ERROR_WRONG, "%s: " FIELD_MASK " only hides a secret; type that",
                         action->name);
    }

    bop_value *values = field_parse_words(action->arguments, command->arguments.items,
                                          command->arguments.count, error);

    if (values == NULL) {
        error_prefix(error, "%s: ", action->name);
        return false;
    }

    if (command->action == NULL) {
        command->action = action;
        command->values = values;
        command->value_count = action->arguments.count;
    } else {
        field_free_all(values, action->arguments.count);
    }
    return true;
}

bool action_parse(struct command *command, char *const *words, size_t count, struct error *error)
{
    for (size_t i = 1; i < count; i++) {
        strings_add(&command->arguments, words[i]);
    }

    if (command->device != NULL) {
        return check_target(command, command->device, NULL, words[0], error);
    }

    for (size_t i = 0; i < command->points.span_count; i++) {
        const struct group *group = command->points.spans[i].group;
        const bool is_new = i == 0 || group != command->points.spans[i - 1].group;

        if (is_new && !check_target(command, group->device, group, words[0], error)) {
            return false;
        }
    }
    return true;
}
