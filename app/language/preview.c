/* The part of command.h that says in words what a command would do. */
#include "language/command.h"

#include "base/number.h"
#include "model/value.h"

#include <string.h>

enum {
    MAX_ADDRESS_SHOWN = 60
};

static void print_points(struct buffer *out, const struct selection *points)
{
    const struct span *first = &points->spans[0];
    const size_t count = selection_count(points);
    const char *label = point_label(&first->group->points[first->first]);
    const size_t start = out->length;

    address_print(out, points);
    if (out->length - start > MAX_ADDRESS_SHOWN) {
        buffer_truncate(out, start + MAX_ADDRESS_SHOWN);
        buffer_print(out, "... (%zu points)", count);
    } else if (count == 1 && label != NULL) {
        buffer_print(out, " (%s)", label);
    }
}

static struct value_text describe(const struct assignment *assignment)
{
    const struct group *group = assignment->span.group;

    return value_describe(&group->shape, group_unit_of(group, assignment->span.first),
                          assignment->value);
}

static void print_values(struct buffer *out, const struct assignments *assignments)
{
    const struct value_text first = describe(&assignments->items[0]);
    const struct value_text last = describe(&assignments->items[assignments->count - 1]);
    bool alike = true;

    for (size_t i = 1; i < assignments->count && alike; i++) {
        alike = strcmp(describe(&assignments->items[i]).text, first.text) == 0;
    }

    buffer_print(out, " to %s", first.text);
    if (!alike) {
        buffer_print(out, " ... %s", last.text);
    }
}

/* A client's copy of the site does not say where a fade is going, which decides such a toggle. */
static bool toggles_a_level_out(const struct command *command)
{
    const struct assignment *first = &command->assignments.items[0];

    return command->verb == VERB_TOGGLE && first->span.group->shape.kind == BOP_KIND_LEVEL &&
           first->value == 0;
}

static void print_action(struct buffer *out, const struct command *command)
{
    if (command->device != NULL) {
        buffer_append_text(out, command->device->name);
    } else {
        print_points(out, &command->points);
    }

    if (command->action == NULL) {
        buffer_append_text(out, ": list the actions");
    } else {
        buffer_print(out, ": %s%s", command->action->help,
                     command_right(command) == RIGHT_ADMINISTER ? " Risky." : "");
    }
}

static bool has_level(const struct command *command)
{
    return command->given > 0 &&
           verb_by_id(command->verb)->parameters[command->given - 1] == PARAMETER_LEVEL;
}

static void print_level(struct buffer *out, const struct command *command)
{
    buffer_append_text(out, verb_by_id(command->verb)->name);
    if (command->name != NULL) {
        buffer_print(out, " %s", command->name);
    }
    if (command->points.span_count > 0) {
        buffer_append_byte(out, ' ');
        print_points(out, &command->points);
    }
    buffer_print(out, " at %.0f (%u%%)", command->number, value_percent_of_level(command->number));
}

void command_preview(struct buffer *out, const struct command *command)
{
    if (command->verb == VERB_DO) {
        print_action(out, command);
    } else if (command->assignments.count > 0) {
        buffer_append_text(out, command->verb == VERB_OVERRIDE ? "hold " : "");
        print_points(out, &command->points);
        print_values(out, &command->assignments);
        if (command->verb == VERB_CUE_SET) {
            buffer_print(out, " in cue %s, blind", number_format(command->number).text);
        }
    } else if (command->verb == VERB_KEYPAD ||
               (command->verb == VERB_CHAN && command->arguments.count == 0)) {
        buffer_append_text(out, "select ");
        print_points(out, &command->points);
    } else if (has_level(command)) {
        print_level(out, command);
    } else {
        buffer_append_text(out, verb_by_id(command->verb)->help);
        return;
    }

    if (command_has(command, OPTION_FADE)) {
        buffer_print(out, " in %s s", number_format(command->seconds[OPTION_FADE]).text);
    }
    if (command->assignments.count > 0 && toggles_a_level_out(command)) {
        buffer_append_text(out, ", or to full if it is fading out");
    }
}
