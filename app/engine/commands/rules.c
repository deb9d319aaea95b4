/* The verbs for rules and follows. */
#include "base/memory.h"
#include "engine/automation/automation.h"
#include "engine/automation/row.h"
#include "engine/commands/handlers.h"

void verb_rule_enable(struct request *request, const struct command *command)
{
    automation_switch(request, command->name, true);
}

void verb_rule_disable(struct request *request, const struct command *command)
{
    automation_switch(request, command->name, false);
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
