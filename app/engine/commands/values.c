/* The verbs that give points values. */
#include "engine/automation/automation.h"
#include "engine/commands/handlers.h"
#include "engine/output/overrides.h"
#include "engine/output/write.h"

void verb_set(struct request *request, const struct command *command)
{
    const double seconds = command->seconds[OPTION_FADE];

    if (output_write(request, &(struct write){.values = &command->assignments,
                                              .fade = {seconds, seconds}})) {
        automation_remark_on_undoing(request, &command->assignments);
    }
}

void verb_toggle(struct request *request, const struct command *command)
{
    verb_set(request, command);
}

void verb_step(struct request *request, const struct command *command)
{
    verb_set(request, command);
}

void verb_keypad(struct request *request, const struct command *command)
{
    request->selected = address_of_selection(&command->points);
    if (request->session != NULL) {
        text_replace(&request->session->selected, request->selected);
    }
    request->audited = command->assignments.count > 0;
    verb_set(request, command);
}

void verb_override(struct request *request, const struct command *command)
{
    if (command_has(command, OPTION_FOR) && command->seconds[OPTION_FOR] <= 0) {
        request_refuse(request, ERROR_WRONG, "--for needs a time above 0; leave it out for no end");
    } else {
        overrides_start(request, &command->assignments, command->seconds[OPTION_FOR]);
    }
}

void verb_auto(struct request *request, const struct command *command)
{
    overrides_end(request, &command->points);
}
