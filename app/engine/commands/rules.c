/* The verbs for rules and follows, and for the alarms that they raise. */
#include "base/memory.h"
#include "engine/automation/automation.h"
#include "engine/automation/own_alarms.h"
#include "engine/automation/row.h"
#include "engine/commands/handlers.h"
#include "engine/output/owed_lines.h"

/* The end of a `rule disable --for` is owed, like the line after a rule's wait. A later choice for
 * the same rule replaces it. */
static void switch_rule(struct request *request, const struct command *command, bool enabled)
{
    char *source = text_format("the end of disabling %s", command->name);

    automation_switch(request, command->name, enabled);
    if (!request_has_failed(request) && !text_equal_ignoring_case(request->source, source)) {
        owed_lines_forget(request->engine, source);
    }

    if (!request_has_failed(request) && command_has(command, OPTION_FOR)) {
        char *line = text_format("rule enable %s", command->name);

        owed_lines_later(request->engine, source, line, command->seconds[OPTION_FOR]);
        free(line);
    }
    free(source);
}

void verb_rule_enable(struct request *request, const struct command *command)
{
    switch_rule(request, command, true);
}

void verb_rule_disable(struct request *request, const struct command *command)
{
    switch_rule(request, command, false);
}

void verb_rule_list(struct request *request, const struct command *command)
{
    (void)command;
    for (size_t i = 0; i < request->engine->automations->count; i++) {
        const struct automation *rule = request->engine->automations->items[i];
        const char *const cells[] = {rule->name, rule->enabled ? "enabled" : "disabled",
                                     rule->summary};

        request_row(request, automation_row(rule), cells, ARRAY_COUNT(cells));
    }
}

void verb_rule_show(struct request *request, const struct command *command)
{
    automation_show(request, command->name);
}

void verb_rule_run(struct request *request, const struct command *command)
{
    automation_run(request, command->name);
}

void verb_alarm_raise(struct request *request, const struct command *command)
{
    own_alarms_raise(request, command->name, command->text);
}

void verb_alarm_clear(struct request *request, const struct command *command)
{
    own_alarms_clear(request, command->name);
}
