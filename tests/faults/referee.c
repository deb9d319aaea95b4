#include "referee.h"

#include "base/choices.h"
#include "base/memory.h"
#include "base/text.h"
#include "harness/harness.h"
#include "stage.h"

#include <string.h>

enum {
    /* How long bytes that left before a command's end may take to have their effect. It is less
     * than the shortest wait before a link is opened again. */
    IN_TRANSIT_MS = 150
};

static bool is_recent(const struct command *command)
{
    return !command->has_ended ||
           command->specimen->stage->now_ms <= command->ended_ms + IN_TRANSIT_MS;
}

static bool asks_for(const struct command *command, const struct watched *point, double value)
{
    return command->count > 0 && point >= command->points &&
           point < command->points + command->count && command->value == value;
}

static bool was_asked_for(const struct specimen *specimen, const struct watched *point,
                          double value)
{
    if (value == 0 && point->was_pulsed) {
        return true;
    }

    for (size_t i = specimen->first_recent; i < specimen->command_count; i++) {
        const struct command *command = specimen->commands[i];
        const bool was_refused =
            command->has_ended && command->outcome == OUTCOME_REFUSED && command->count == 1;

        if (is_recent(command) && !was_refused && asks_for(command, point, value)) {
            return true;
        }
    }

    /* A write-only point gets its last value again. */
    const struct point shown = specimen_shown(specimen, point);

    return !specimen_has(specimen, TRAIT_ANSWERS) &&
           ((shown.known != POINT_UNKNOWN && shown.value == value) ||
            (point->was_written && point->written == value));
}

static void note_reached(struct specimen *specimen, const struct watched *point, double value)
{
    for (size_t i = specimen->first_recent; i < specimen->command_count; i++) {
        struct command *command = specimen->commands[i];

        if (asks_for(command, point, value)) {
            command->reached |= 1U << (point - command->points);
        }
    }
}

static void record_outputs(struct specimen *specimen, bool is_our_doing)
{
    for (size_t i = 0; i < specimen->output_count; i++) {
        struct watched *point = &specimen->outputs[i];
        const double value = specimen_truth(specimen, point);

        if (point->history_count > 0 && point->history[point->history_count - 1] == value) {
            continue;
        }
        if (!is_our_doing && !was_asked_for(specimen, point, value)) {
            specimen_fail(specimen, "rules 2 to 4: %s became %g, which no open command asks for",
                          point->name, value);
        }

        *ARRAY_APPEND(point->history, point->history_count) = value;
        note_reached(specimen, point, value);
    }
}

static void count_unrepeatable(struct specimen *specimen)
{
    struct buffer *received = &specimen->unit->received;
    const char *frame = specimen->subject->unrepeatable.frame;

    if (frame != NULL) {
        specimen->unrepeatable_taken += output_count(buffer_text(received), frame);
    }
    buffer_truncate(received, 0);

    if (specimen->unrepeatable_taken > specimen->unrepeatable_asked) {
        specimen_fail(specimen, "rule 5: \"%s\" was sent again", frame);
    }
}

void referee_see_truth(struct specimen *specimen)
{
    if (specimen->unit->counts.bytes_out != specimen->bytes_out) {
        specimen->bytes_out = specimen->unit->counts.bytes_out;
        specimen->spoke_ms = specimen->stage->now_ms;
    }

    record_outputs(specimen, false);
    count_unrepeatable(specimen);

    while (specimen->first_recent < specimen->command_count &&
           !is_recent(specimen->commands[specimen->first_recent])) {
        specimen->first_recent++;
    }
}

void referee_accept_truth(struct specimen *specimen)
{
    record_outputs(specimen, true);
}

/* What is confirmed may be behind the truth, but it neither invents a value nor goes back. */
static void judge_point(struct specimen *specimen, struct watched *point)
{
    const struct point shown = specimen_shown(specimen, point);

    if (shown.known != POINT_CONFIRMED) {
        return;
    }
    if (!specimen_has(specimen, TRAIT_ANSWERS)) {
        specimen_fail(specimen, "rule 1: %s is confirmed, yet cannot be read", point->name);
    }

    while (point->history_count > 1 && point->history[0] != shown.value) {
        ARRAY_REMOVE(point->history, point->history_count, 0);
    }
    if (point->history[0] != shown.value) {
        specimen_fail(specimen, "rule 1: %s is confirmed as %g, which it has not been since",
                      point->name, shown.value);
    }
}

static void judge_arrival(struct specimen *specimen)
{
    const bool has_spoken = specimen->bytes_out > 0 &&
                            specimen->spoke_ms + specimen->stage->kind->lag_ms >= specimen->left_ms;
    uint32_t index = 0;

    if (specimen_has(specimen, TRAIT_ANSWERS) && !has_spoken) {
        specimen_fail(specimen, "rule 7: it is online, and has said nothing");
    }
    if (specimen_group(specimen, specimen->outputs, &index) == NULL) {
        specimen_fail(specimen, "rule 7: it is online, and its points are not declared");
    }

    for (size_t i = specimen->first_recent; i < specimen->command_count; i++) {
        specimen->commands[i]->met_no_device = false;
    }
    specimen->arrivals++;
}

static void judge_text(struct specimen *specimen, const char *text)
{
    if (!text_is_clean(text_or_empty(text))) {
        specimen_fail(specimen, "rule 8: a control character is shown");
    }
}

void referee_see_shown(struct specimen *specimen)
{
    const bool is_online = specimen_is_online(specimen);

    for (size_t i = 0; i < specimen->output_count; i++) {
        judge_point(specimen, &specimen->outputs[i]);
    }
    judge_text(specimen, specimen->shown->detail);

    if (is_online == specimen->was_online) {
        return;
    }

    specimen->was_online = is_online;
    specimen_tell(specimen, "  %s %s", device_state_name(specimen->shown->state),
                  text_or_empty(specimen->shown->detail));
    if (is_online) {
        judge_arrival(specimen);
    } else {
        specimen->left_ms = specimen->stage->now_ms;
    }
}

static bool may_be_set_on(const struct specimen *specimen, const struct watched *point)
{
    for (size_t i = specimen->first_recent; i < specimen->command_count; i++) {
        const struct command *command = specimen->commands[i];

        if (command->pulse_seconds == 0 && is_recent(command) && asks_for(command, point, 1)) {
            return true;
        }
    }
    return false;
}

static void note_timing(const struct command *command, struct watched *point)
{
    const struct specimen *specimen = command->specimen;

    point->was_pulsed |= command->pulse_seconds > 0;
    point->is_timed |= command->pulse_seconds > 0 && specimen_truth(specimen, point) == 0;
    point->is_timed &= !may_be_set_on(specimen, point);
}

void referee_see_command(struct command *command)
{
    struct specimen *specimen = command->specimen;

    command->met_no_device = specimen->is_unplugged && specimen_is_offline(specimen);

    /* A simulator also lists what it hears for others on its line. */
    EACH_SPECIMEN (hearer, specimen->stage) {
        hearer->unrepeatable_asked += command->count == 0 && hearer->subject == specimen->subject;
    }

    for (uint32_t i = 0; i < command->count; i++) {
        struct watched *point = &command->points[i];

        note_timing(command, point);
        note_reached(specimen, point, specimen_truth(specimen, point));
    }
}

static struct command *find_open_command(const struct stage *stage, int64_t number)
{
    EACH_SPECIMEN (specimen, stage) {
        for (size_t i = specimen->first_recent; i < specimen->command_count; i++) {
            if (specimen->commands[i]->number == number && !specimen->commands[i]->has_ended) {
                return specimen->commands[i];
            }
        }
    }
    return NULL;
}

static void judge_outcome(const struct command *command, const char *text)
{
    struct specimen *specimen = command->specimen;
    const bool was_overtaken = strstr(text, "newer value") != NULL;

    if (command->outcome == OUTCOME_CONFIRMED && !was_overtaken &&
        command->reached != (1U << command->count) - 1) {
        specimen_fail(specimen, "rule 1: command %d is confirmed, and was not carried out",
                      (int)command->number);
    }
    if (command->met_no_device && command->outcome != OUTCOME_REFUSED) {
        specimen_fail(specimen, "rule 4: command %d was not refused", (int)command->number);
    }
    judge_text(specimen, text);
}

void referee_see_end(struct stage *stage, int64_t number, enum outcome outcome, const char *text)
{
    struct command *command = find_open_command(stage, number);

    if (command == NULL) {
        specimen_fail(stage->specimens[0], "rule 3: command %d has ended twice", (int)number);
        return;
    }

    command->has_ended = true;
    command->ended_ms = stage->now_ms;
    command->outcome = outcome;
    specimen_tell(command->specimen, "  command %d: %s %s", (int)number,
                  choices_at(OUTCOME_NAMES, outcome).text, text_or_empty(text));
    judge_outcome(command, text_or_empty(text));

    for (uint32_t i = 0; i < command->count && outcome != OUTCOME_REFUSED; i++) {
        command->points[i].was_written = true;
        command->points[i].written = command->value;
    }
}

void referee_see_restart(struct stage *stage)
{
    EACH_SPECIMEN (specimen, stage) {
        specimen_tell(specimen, "the engine was replaced");
        for (size_t i = specimen->first_recent; i < specimen->command_count; i++) {
            struct command *command = specimen->commands[i];

            if (!command->has_ended) {
                command->met_no_device = false;
                referee_see_end(stage, command->number, OUTCOME_TIMED_OUT, NULL);
            }
        }
    }
}

static bool is_named(const struct site *site, const struct specimen *specimen,
                     const struct watched *point)
{
    char *subject = text_format("pulse:%s.%s", specimen->subject->name, point->name);
    bool is_found = false;

    for (size_t i = 0; site != NULL && i < site->alarm_count; i++) {
        is_found |= site->alarms[i].active && text_equal(site->alarms[i].subject, subject);
    }
    free(subject);
    return is_found;
}

bool referee_finds_pulses_ended(const struct specimen *specimen, const struct site *site)
{
    for (size_t i = 0; i < specimen->output_count; i++) {
        const struct watched *point = &specimen->outputs[i];

        if (point->is_timed && specimen_truth(specimen, point) != 0 &&
            !is_named(site, specimen, point)) {
            return false;
        }
    }
    return true;
}

void referee_see_log(struct specimen *specimen, const char *line)
{
    judge_text(specimen, line);
    buffer_print(&specimen->log, "%s\n", line);
    specimen_tell(specimen, "  log: %s", line);
}
