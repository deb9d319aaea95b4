/* The verbs that give points values. */
#include "base/clock.h"
#include "engine/automation/automation.h"
#include "engine/commands/handlers.h"
#include "engine/output/overrides.h"
#include "engine/output/write.h"
#include "language/period.h"

#include <stdlib.h>
#include <string.h>

void verb_set(struct request *request, const struct command *command)
{
    const double seconds = command->seconds[OPTION_FADE];

    if (output_write(request, &(struct write){.values = &command->assignments,
                                              .fade = {.up = seconds, .down = seconds}})) {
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

/* A time of day, with a date or days if it is not the next one: 18:00, "mon 8:00",
 * 2027-01-04T08:00. */
static bool parse_end(const char *text, const struct almanac *almanac, int64_t *until_ms,
                      struct error *error)
{
    const int64_t now_ms = clock_wall_ms();
    const size_t date_length = strspn(text, "0123456789-");
    char *words = text_copy(text);
    struct period period;

    if (date_length > 0 && words[date_length] == 'T') {
        words[date_length] = ' ';
    }

    const bool is_sound = period_parse(words, almanac, &period, error);
    const int64_t end_ms =
        is_sound && period.form != PERIOD_HOURS
            ? period_next_edge(&period, almanac, PERIOD_START,
                               (struct interval){now_ms, now_ms + PERIOD_HORIZON_MS})
            : PERIOD_NEVER;

    period_free(&period);
    free(words);
    *until_ms = end_ms;
    return is_sound &&
           (end_ms != PERIOD_NEVER ||
            error_set(error, ERROR_WRONG,
                      "--until needs a time in the coming year, such as 18:00 or sunset"));
}

void verb_override(struct request *request, const struct command *command)
{
    struct override_end end = {.seconds = command->seconds[OPTION_FOR]};
    struct error error;

    if (command_has(command, OPTION_FOR) && command->until != NULL) {
        request_refuse(request, ERROR_WRONG, "--for and --until both give the end; leave one out");
    } else if (command_has(command, OPTION_FOR) && end.seconds <= 0) {
        request_refuse(request, ERROR_WRONG, "--for needs a time above 0; leave it out for no end");
    } else if (command->until != NULL &&
               !parse_end(command->until, &request->engine->automations->almanac, &end.until_ms,
                          &error)) {
        request_fail(request, &error);
    } else {
        overrides_start(request, &command->assignments, end);
    }
}

void verb_auto(struct request *request, const struct command *command)
{
    overrides_end(request, &command->points);
}
