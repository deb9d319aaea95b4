/* The part of scenes.h that deals with named groups. */
#include "engine/commands/scenes.h"

#include "base/memory.h"
#include "engine/show/show_store.h"

#include <string.h>

static bool is_free_name(const struct desk *desk, struct request *request, const char *name)
{
    if (show_store_is_site_group(desk->show_store, name)) {
        request_refuse(request, ERROR_WRONG, "the group \"%s\" is the site file's; change it there",
                       name);
        return false;
    }
    return true;
}

void groups_save(struct desk *desk, struct request *request, const struct command *command)
{
    struct show *show = show_store_edit(desk->show_store, request);
    struct buffer address = {0};

    if (show == NULL || !is_free_name(desk, request, command->name)) {
        return;
    }
    if (strchr(command->name, ' ') != NULL || site_find_device(desk->engine->site, command->name)) {
        request_refuse(request, ERROR_WRONG,
                       "a group's name stands in addresses, so it cannot hold a space or be a "
                       "device's; choose another than \"%s\"",
                       command->name);
        return;
    }

    address_print(&address, &command->points);
    named_list_put(&show->groups, command->name, buffer_text(&address));
    buffer_free(&address);
    show_store_save(desk->show_store, request);
}

void groups_delete(struct desk *desk, struct request *request, const struct command *command)
{
    struct show *show = show_store_edit(desk->show_store, request);

    if (show == NULL || !is_free_name(desk, request, command->name)) {
        return;
    }

    if (named_list_remove(&show->groups, command->name)) {
        show_store_save(desk->show_store, request);
    } else {
        request_refuse(request, ERROR_WRONG, "there is no group \"%s\"; \"group list\" shows them",
                       command->name);
    }
}

void groups_list(struct desk *desk, struct request *request, const struct command *command)
{
    const struct named_list *groups = &desk->engine->site->groups;

    (void)command;
    for (size_t i = 0; i < groups->count; i++) {
        const char *const cells[] = {groups->items[i].name, groups->items[i].address};

        request_row(request, json_pack("{s:s, s:s}", "group", cells[0], "points", cells[1]), cells,
                    ARRAY_COUNT(cells));
    }
}
