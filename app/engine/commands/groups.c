/* The verbs for named groups. */
#include "base/memory.h"
#include "engine/commands/handlers.h"
#include "engine/devices/policy.h"
#include "engine/show/show_store.h"

#include <string.h>

static bool is_free_name(struct request *request, const char *name)
{
    const struct site_sets *groups = &request->engine->policy->file->groups;

    for (size_t i = 0; i < groups->count; i++) {
        if (text_equal_ignoring_case(groups->items[i].heading.name, name)) {
            request_refuse(request, ERROR_WRONG,
                           "the group \"%s\" is the site file's; change it there", name);
            return false;
        }
    }
    return true;
}

void verb_group_save(struct request *request, const struct command *command)
{
    struct show *show = show_store_edit(request);
    struct buffer address = {0};

    if (show == NULL || !is_free_name(request, command->name)) {
        return;
    }
    if (strchr(command->name, ' ') != NULL ||
        site_find_device(request->engine->site, command->name) ||
        site_find_variable(request->engine->site, command->name)) {
        request_refuse(request, ERROR_WRONG,
                       "a group's name stands in addresses, so it cannot hold a space or be a "
                       "device's or a variable's; choose another than \"%s\"",
                       command->name);
        return;
    }

    address_print(&address, &command->points);
    named_list_put(&show->groups, command->name, buffer_text(&address));
    buffer_free(&address);
    show_store_save_groups(request);
}

void verb_group_delete(struct request *request, const struct command *command)
{
    struct show *show = show_store_edit(request);

    if (show == NULL || !is_free_name(request, command->name)) {
        return;
    }

    if (named_list_remove(&show->groups, command->name)) {
        show_store_save_groups(request);
    } else {
        request_refuse(request, ERROR_WRONG, "there is no group \"%s\"; \"group list\" shows them",
                       command->name);
    }
}

void verb_group_list(struct request *request, const struct command *command)
{
    const struct named_list *groups = &request->engine->site->groups;

    (void)command;
    for (size_t i = 0; i < groups->count; i++) {
        const char *const cells[] = {groups->items[i].name, groups->items[i].address};

        request_row(request, json_pack("{s:s, s:s}", "group", cells[0], "points", cells[1]), cells,
                    ARRAY_COUNT(cells));
    }
}
