#include "model/catalog.h"

#include "base/choices.h"
#include "base/memory.h"
#include "model/field.h"
#include "model/group.h"
#include "model/json.h"

#include <boardop/simulator.h>
#include <boardop/transport.h>

#define PLUGIN_FLAGS "text|drops-loads|tagged-replies|second-hand|hangs-up"
#define LINK_KINDS "tcp|udp|listen|serial|multicast|own"
#define ACTION_FLAGS "risky|changes-points|one-point|cleans-up"

static const bop_field raw_bytes[] = {{
    .name = "bytes",
    .help = "What to send, exactly as it goes on the wire.",
    .type = BOP_TYPE_BYTES,
    .minimum = 1,
    .maximum = BOP_MAX_FRAME,
}};

static const bop_field raw_text[] = {{
    .name = "text",
    .help = "What to send. Write \\r, \\n and \\xNN for other bytes.",
    .type = BOP_TYPE_TEXT,
    .minimum = 1,
    .maximum = BOP_MAX_FRAME,
}};

static const bop_field pulse_time[] = {{
    .name = "seconds",
    .help = "How long it stays on.",
    .type = BOP_TYPE_SECONDS,
    .minimum = 0.01,
    .maximum = 864000,
}};

static bop_action host_action(enum host_action which, uint32_t plugin_flags)
{
    if (which == HOST_ACTION_PULSE) {
        return (bop_action){
            .name = "pulse",
            .help = "Switch on, and off again after a time.",
            .flags = BOP_ACTION_CHANGES_POINTS,
            .arguments = BOP_LIST(pulse_time),
        };
    }

    return (bop_action){
        .name = "raw",
        .help = "Send by hand, past every guard. The answer shows in the Wire view.",
        .flags = BOP_ACTION_RISKY,
        .arguments = {(plugin_flags & BOP_PLUGIN_TEXT) != 0 ? raw_text : raw_bytes, 1},
    };
}

static bop_action copy_action(bop_action action)
{
    action.name = text_required_copy(action.name);
    action.help = text_required_copy(action.help);
    action.target = text_clean_copy(action.target);
    action.changes = text_clean_copy(action.changes);
    action.arguments = field_copy_list(action.arguments);
    action.results = field_copy_list(action.results);
    action.step = NULL;
    return action;
}

/* All but the settings and actions. */
static struct plugin_info *copy_facts(const bop_plugin *plugin)
{
    struct plugin_info *info = memory_allocate(1, sizeof *info);

    info->declared = (bop_plugin){
        .size = sizeof(bop_plugin),
        .major = plugin->major,
        .minor = plugin->minor,
        .field_size = sizeof(bop_field),
        .action_size = sizeof(bop_action),
        .name = text_required_copy(plugin->name),
        .vendor = text_required_copy(plugin->vendor),
        .summary = text_required_copy(plugin->summary),
        .version = text_required_copy(plugin->version),
        .hint = text_clean_copy(plugin->hint),
        .flags = plugin->flags,
        .links = plugin->links,
        .tcp_port = plugin->tcp_port,
        .udp_port = plugin->udp_port,
        .baud = plugin->baud,
        .timeout_ms = plugin->timeout_ms,
        .poll_ms = plugin->poll_ms,
        .pace_ms = plugin->pace_ms,
        .reconnect_ms = plugin->reconnect_ms,
    };
    return info;
}

static void copy_extensions(struct plugin_info *info, const bop_plugin *plugin)
{
    const bop_transport *transport = plugin->extension(BOP_EXTENSION_TRANSPORT);

    info->simulated = plugin->extension(BOP_EXTENSION_SIMULATOR) != NULL;
    if (transport != NULL) {
        info->schemes = text_clean_copy(transport->schemes);
        info->link_form = text_clean_copy(transport->form);
        info->own_port = transport->port;
        info->is_local = transport->size > offsetof(bop_transport, flags) &&
                         (transport->flags & BOP_TRANSPORT_LOCAL) != 0;
    }
}

struct plugin_info *catalog_copy(const bop_plugin *plugin)
{
    struct plugin_info *info = copy_facts(plugin);
    const uint32_t own = plugin->actions.count;
    bop_action *actions = memory_allocate(own + HOST_ACTION_COUNT, sizeof *actions);

    for (uint32_t i = 0; i < own; i++) {
        actions[i] = copy_action(plugin->actions.items[i]);
    }
    for (enum host_action which = 0; which < HOST_ACTION_COUNT; which++) {
        actions[own + which] = copy_action(host_action(which, plugin->flags));
    }

    info->declared.actions = (bop_actions){actions, own + HOST_ACTION_COUNT};
    info->declared.settings = field_copy_list(plugin->settings);
    if (plugin->extension != NULL) {
        copy_extensions(info, plugin);
    }
    return info;
}

static void free_action(bop_action action)
{
    free((void *)action.name);
    free((void *)action.help);
    free((void *)action.target);
    free((void *)action.changes);
    field_free_list(&action.arguments);
    field_free_list(&action.results);
}

void catalog_free(struct plugin_info *info)
{
    if (info == NULL) {
        return;
    }

    bop_plugin *plugin = &info->declared;

    for (uint32_t i = 0; i < plugin->actions.count; i++) {
        free_action(plugin->actions.items[i]);
    }

    free((void *)plugin->actions.items);
    field_free_list(&plugin->settings);
    free((void *)plugin->name);
    free((void *)plugin->vendor);
    free((void *)plugin->summary);
    free((void *)plugin->version);
    free((void *)plugin->hint);
    free(info->schemes);
    free(info->link_form);
    free(info);
}

static json_t *action_to_json(const bop_action *action)
{
    json_t *object = json_object();

    json_put(object, "name", json_text(action->name));
    json_put(object, "help", json_text(action->help));
    json_put(object, "groups", json_of_choices(action->target));
    json_put(object, "changes", json_of_choices(action->changes));
    json_put(object, "block", action->block != 0 ? json_integer(action->block) : NULL);
    json_put(object, "flags", json_of_flags(action->flags, ACTION_FLAGS));
    json_put(object, "arguments", field_list_to_json(action->arguments));
    json_put(object, "results", field_list_to_json(action->results));
    return object;
}

static bop_action action_from_json(const json_t *object)
{
    return (bop_action){
        .name = text_required_copy(json_get_text(object, "name")),
        .help = text_required_copy(json_get_text(object, "help")),
        .target = json_copy_choices(object, "groups"),
        .changes = json_copy_choices(object, "changes"),
        .block = json_get_u32(object, "block"),
        .flags = json_get_flags(object, "flags", ACTION_FLAGS),
        .arguments = field_list_from_json(json_object_get(object, "arguments")),
        .results = field_list_from_json(json_object_get(object, "results")),
    };
}

json_t *catalog_to_json(const struct plugin_info *info)
{
    const bop_plugin *plugin = &info->declared;
    json_t *object = json_object();
    json_t *actions = json_array();

    for (uint32_t i = 0; i < plugin->actions.count; i++) {
        json_array_append_new(actions, action_to_json(&plugin->actions.items[i]));
    }

    json_put(object, "plugin", json_text(plugin->name));
    json_put(object, "vendor", json_text(plugin->vendor));
    json_put(object, "summary", json_text(plugin->summary));
    json_put(object, "version", json_text(plugin->version));
    json_put(object, "abi_major", json_integer(plugin->major));
    json_put(object, "abi_minor", json_integer(plugin->minor));
    json_put(object, "hint", json_text(plugin->hint));
    json_put(object, "flags", json_of_flags(plugin->flags, PLUGIN_FLAGS));
    json_put(object, "links", json_of_flags(plugin->links, LINK_KINDS));
    json_put(object, "tcp_port", json_integer(plugin->tcp_port));
    json_put(object, "udp_port", json_integer(plugin->udp_port));
    json_put(object, "baud", json_integer(plugin->baud));
    json_put(object, "timeout_ms", json_integer(plugin->timeout_ms));
    json_put(object, "poll_ms", json_integer(plugin->poll_ms));
    json_put(object, "pace_ms", json_integer(plugin->pace_ms));
    json_put(object, "reconnect_ms", json_integer(plugin->reconnect_ms));
    json_put(object, "schemes", json_of_choices(info->schemes));
    json_put(object, "link_form", json_text(info->link_form));
    json_put(object, "own_port", info->schemes != NULL ? json_integer(info->own_port) : NULL);
    json_put(object, "own_local", json_mark(info->is_local));
    json_put(object, "simulator", json_boolean(info->simulated));
    json_put(object, "settings", field_list_to_json(plugin->settings));
    json_put(object, "actions", actions);
    return object;
}

static struct plugin_info *facts_from_json(const json_t *object)
{
    return copy_facts(&(bop_plugin){
        .major = (uint16_t)json_get_u32(object, "abi_major"),
        .minor = (uint16_t)json_get_u32(object, "abi_minor"),
        .name = json_get_text(object, "plugin"),
        .vendor = json_get_text(object, "vendor"),
        .summary = json_get_text(object, "summary"),
        .version = json_get_text(object, "version"),
        .hint = json_get_text(object, "hint"),
        .flags = json_get_flags(object, "flags", PLUGIN_FLAGS),
        .links = json_get_flags(object, "links", LINK_KINDS),
        .tcp_port = (uint16_t)json_get_u32(object, "tcp_port"),
        .udp_port = (uint16_t)json_get_u32(object, "udp_port"),
        .baud = json_get_u32(object, "baud"),
        .timeout_ms = json_get_u32(object, "timeout_ms"),
        .poll_ms = json_get_u32(object, "poll_ms"),
        .pace_ms = json_get_u32(object, "pace_ms"),
        .reconnect_ms = json_get_u32(object, "reconnect_ms"),
    });
}

struct plugin_info *catalog_from_json(const json_t *object)
{
    const json_t *listed = json_object_get(object, "actions");
    const uint32_t count = (uint32_t)json_array_size(listed);

    if (json_get_text(object, "plugin") == NULL || count < HOST_ACTION_COUNT) {
        return NULL;
    }

    struct plugin_info *info = facts_from_json(object);
    bop_action *actions = memory_allocate(count, sizeof *actions);

    for (uint32_t i = 0; i < count; i++) {
        actions[i] = action_from_json(json_array_get(listed, i));
    }

    info->declared.actions = (bop_actions){actions, count};
    info->declared.settings = field_list_from_json(json_object_get(object, "settings"));
    info->schemes = json_copy_choices(object, "schemes");
    info->link_form = text_clean_copy(json_get_text(object, "link_form"));
    info->own_port = (uint16_t)json_get_u32(object, "own_port");
    info->is_local = json_get_boolean(object, "own_local");
    info->simulated = json_get_boolean(object, "simulator");
    return info;
}

const bop_action *catalog_host_action(const struct plugin_info *info, enum host_action which)
{
    const bop_actions *actions = &info->declared.actions;

    return &actions->items[actions->count - HOST_ACTION_COUNT + which];
}

static bool targets(const bop_action *action, const struct group *group)
{
    if (group == NULL) {
        return action->target == NULL;
    }
    return choices_find(action->target, group->shape.name) >= 0;
}

bool catalog_offers(const struct plugin_info *info, const bop_action *action,
                    const struct group *group)
{
    const bop_action *pulse = catalog_host_action(info, HOST_ACTION_PULSE);
    const bool is_switch = group != NULL && group->shape.kind == BOP_KIND_SWITCH &&
                           group_has(group, BOP_GROUP_WRITABLE);

    if (action == pulse) {
        return is_switch;
    }
    return targets(action, group) && !(is_switch && text_equal(action->name, pulse->name));
}

const bop_action *catalog_find_action(const struct plugin_info *info, const struct group *group,
                                      const char *name)
{
    for (uint32_t i = 0; i < info->declared.actions.count; i++) {
        const bop_action *action = &info->declared.actions.items[i];

        if (choices_find(action->name, name) == 0 && catalog_offers(info, action, group)) {
            return action;
        }
    }
    return NULL;
}

const bop_action *catalog_device_pulse(const struct plugin_info *info, const struct group *group)
{
    const bop_action *end = catalog_host_action(info, 0);

    for (const bop_action *action = info->declared.actions.items; action < end; action++) {
        if (text_equal(action->name, "pulse") && targets(action, group)) {
            return action;
        }
    }
    return NULL;
}
