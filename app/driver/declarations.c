#include "driver/declarations.h"

#include "base/choices.h"
#include "base/memory.h"
#include "model/field.h"
#include "model/setup.h"

#include <math.h>
#include <string.h>

enum {
    MAX_STATE_SIZE = 64 * 1024 * 1024,
    MAX_JOB_SIZE = 1024 * 1024,
};

#define fault(error, ...) error_set(error, ERROR_FAILED, __VA_ARGS__)

static bool is_present(const char *text)
{
    return text != NULL && text[0] != '\0';
}

static bool check_name(const char *name, struct error *error)
{
    if (name == NULL || !text_is_name(name) ||
        name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789-_")] != '\0') {
        return fault(error, "a name is a lower-case letter, then such letters, digits, - and _");
    }
    return true;
}

static bool check_list(const void *items, uint32_t count, const char *what, struct error *error)
{
    if (count > DECLARATIONS_MAX_LIST) {
        return fault(error, "its list of %ss is longer than %d", what, DECLARATIONS_MAX_LIST);
    }
    if (count > 0 && items == NULL) {
        return fault(error, "its list of %ss has a count but no items; use BOP_LIST", what);
    }
    return true;
}

static bool check_preset(const bop_field *field, struct error *error)
{
    bop_value value;

    if (field->preset == NULL) {
        return true;
    }
    if (!field_parse(field, field->preset, &value, error)) {
        error_prefix(error, "its preset is wrong: ");
        return false;
    }

    field_free_value(&value);
    return true;
}

static bool check_field(bop_fields fields, uint32_t position, struct error *error)
{
    const bop_field *field = &fields.items[position];

    if (!check_name(field->name, error)) {
        return false;
    }
    if (field_find((bop_fields){fields.items, position}, field->name) >= 0) {
        return fault(error, "it is declared twice");
    }
    if (field->type < BOP_TYPE_BOOLEAN || field->type > BOP_TYPE_NUMBERS) {
        return fault(error, "its type is not one of enum bop_type");
    }
    if (field->type == BOP_TYPE_CHOICE && !is_present(field->choices)) {
        return fault(error, "it is a choice with no `choices`");
    }
    if (!isfinite(field->minimum) || !isfinite(field->maximum) || field->minimum > field->maximum) {
        return fault(error, "its range must be finite, with the minimum not above the maximum");
    }
    return check_preset(field, error);
}

static bool check_fields(bop_fields fields, const char *what, struct error *error)
{
    if (!check_list(fields.items, fields.count, what, error)) {
        return false;
    }

    for (uint32_t i = 0; i < fields.count; i++) {
        if (!check_field(fields, i, error)) {
            error_prefix(error, "%s \"%s\": ", what, text_or_empty(fields.items[i].name));
            return false;
        }
    }
    return true;
}

static bool check_settings(bop_fields settings, struct error *error)
{
    if (!check_fields(settings, "setting", error)) {
        return false;
    }

    for (uint32_t i = 0; i < settings.count; i++) {
        const char *name = settings.items[i].name;

        if (field_find(setup_host_fields(), name) >= 0 || choices_find("plugin|link", name) >= 0) {
            return fault(error, "setting \"%s\": the host has a setting of that name", name);
        }
    }
    return true;
}

static bool share_target(const bop_action *left, const bop_action *right)
{
    for (size_t i = 0; i < choices_count(left->target); i++) {
        if (choices_find(right->target, choices_at(left->target, i).text) >= 0) {
            return true;
        }
    }
    return left->target == NULL && right->target == NULL;
}

static bool check_action(bop_actions actions, uint32_t position, struct error *error)
{
    const bop_action *action = &actions.items[position];

    if (!check_name(action->name, error)) {
        return false;
    }
    for (uint32_t i = 0; i < position; i++) {
        if (text_equal(actions.items[i].name, action->name) &&
            share_target(&actions.items[i], action)) {
            return fault(error, "it is declared twice for one target");
        }
    }
    if (action->target == NULL && text_equal(action->name, "raw")) {
        return fault(error, "the host has an action of that name");
    }
    if (action->step == NULL) {
        return fault(error, "it has no `step`");
    }
    return check_fields(action->arguments, "argument", error) &&
           check_fields(action->results, "result", error);
}

static bool check_actions(bop_actions actions, struct error *error)
{
    if (!check_list(actions.items, actions.count, "action", error)) {
        return false;
    }

    for (uint32_t i = 0; i < actions.count; i++) {
        if (!check_action(actions, i, error)) {
            error_prefix(error, "action \"%s\": ", text_or_empty(actions.items[i].name));
            return false;
        }
    }
    return true;
}

static bool check_required(const struct plugin *plugin, struct error *error)
{
    const bop_plugin *table = &plugin->table;
    const bop_transport *transport = &plugin->transport;
    const bop_simulator *simulator = &plugin->simulator;
    const bool uses_host_links = (table->links & BOP_LINK_OWN) == 0;
    const bool has_no_simulator = simulator->size == 0;
    const struct {
        bool is_met;
        const char *what;
    } requirements[] = {
        {is_present(table->name), "`name`"},
        {is_present(table->vendor), "`vendor`"},
        {table->links != 0, "`links`"},
        {table->create != NULL, "callback `create`"},
        {table->receive != NULL, "callback `receive`"},
        {uses_host_links || is_present(transport->schemes), "transport with its `schemes`"},
        {uses_host_links || transport->open != NULL, "transport callback `open`"},
        {uses_host_links || transport->close != NULL, "transport callback `close`"},
        {uses_host_links || transport->ready != NULL, "transport callback `ready`"},
        {uses_host_links || transport->transmit != NULL, "transport callback `transmit`"},
        {has_no_simulator || simulator->create != NULL, "simulator callback `create`"},
        {has_no_simulator || simulator->receive != NULL, "simulator callback `receive`"},
        {has_no_simulator || simulator->inspect != NULL, "simulator callback `inspect`"},
        {has_no_simulator || simulator->disturb != NULL, "simulator callback `disturb`"},
    };

    for (size_t i = 0; i < ARRAY_COUNT(requirements); i++) {
        if (!requirements[i].is_met) {
            return fault(error, "it lacks the required %s", requirements[i].what);
        }
    }
    return true;
}

static bool check_sizes(const struct plugin *plugin, struct error *error)
{
    if (plugin->table.state_size > MAX_STATE_SIZE ||
        plugin->simulator.state_size > MAX_STATE_SIZE) {
        return fault(error, "its `state_size` is above %d bytes", MAX_STATE_SIZE);
    }
    if (plugin->table.job_size > MAX_JOB_SIZE) {
        return fault(error, "its `job_size` is above %d bytes", MAX_JOB_SIZE);
    }
    if (plugin->table.max_frame < BOP_MAX_FRAME || plugin->table.max_frame > BOP_MAX_LARGE_FRAME) {
        return fault(error, "its `max_frame` must be 0, or from %d to %d", BOP_MAX_FRAME,
                     BOP_MAX_LARGE_FRAME);
    }
    return true;
}

bool declarations_check(const struct plugin *plugin, struct error *error)
{
    return check_required(plugin, error) && check_name(plugin->table.name, error) &&
           check_sizes(plugin, error) && check_settings(plugin->table.settings, error) &&
           check_actions(plugin->table.actions, error) &&
           check_fields(plugin->simulator.settings, "simulator setting", error);
}
