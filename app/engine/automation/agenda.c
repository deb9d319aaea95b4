#include "engine/automation/agenda.h"

#include "base/memory.h"
#include "base/number.h"
#include "engine/automation/schedule.h"
#include "language/condition.h"
#include "language/line.h"
#include "language/truth.h"
#include "language/words.h"
#include "model/json.h"

#include <math.h>
#include <string.h>

/* A schedule's changes are worked out for this long at a time. */
#define STRETCH_MS (INT64_C(32000) * CLOCK_DAY_SECONDS)

/* A schedule, or one line of a timed rule. */
struct lane {
    struct agenda_action *actions; /* one for each value of the timetable, or the line's */
    size_t action_count;

    struct timetable timetable;
    struct timetable_steps steps;
    size_t position;
    int64_t known_until_ms;

    struct trigger when;
    struct condition *conditions;
    size_t condition_count;
    int64_t wait_ms; /* before the line */
};

struct agenda {
    struct interval window; /* after its start, and up to its end */
    struct lane *lanes;
    size_t count;
    int64_t *due_ms; /* of each lane's next step; apart, since each step looks at them all */
};

bool agenda_parse_days(const struct command *command, struct interval *days, struct error *error)
{
    int32_t first = clock_local_day(clock_wall_ms());
    int64_t count = AGENDA_USUAL_DAYS;

    if (command->from != NULL && !dates_parse_day(command->from, first, &first, error)) {
        return false;
    }
    if (command->days != NULL &&
        (!number_parse_integer(command->days, &count) || count < 1 || count > AGENDA_MAX_DAYS)) {
        return error_set(error, ERROR_WRONG, "--days takes 1 to %d, not \"%.40s\"", AGENDA_MAX_DAYS,
                         command->days);
    }

    *days = (struct interval){first, first + count};
    return true;
}

struct clock_text agenda_format_time(int64_t time_ms)
{
    struct clock_text time = clock_format_local(time_ms, "%Y-%m-%dT%H:%M:%S%z");
    char *minutes = time.text + strlen(time.text) - 2;

    memmove(minutes + 1, minutes, 3);
    *minutes = ':';
    return time;
}

/* --- From the site file --- */

static json_t *json_of_value(const char *text)
{
    const int position = choices_find("off|on", text);
    double number = 0;

    if (position >= 0) {
        return json_boolean(position);
    }
    return number_parse_real(text, &number) ? json_quantity(number) : json_text(text);
}

/* Takes the data and the text over. */
static void add_action(struct lane *lane, json_t *data, char *text)
{
    struct buffer json = {0};

    json_print(&json, data);
    buffer_consume(&json, 1);
    *ARRAY_APPEND(lane->actions, lane->action_count) = (struct agenda_action){
        text_copy(json_get_text(data, "source")), text, data, buffer_release(&json)};
}

/* `points` and `value` may be NULL. */
static json_t *new_data(const char *source, const char *points, const char *value)
{
    return json_pack("{s:s, s:o?, s:o?}", "source", source, "points", json_text(points), "value",
                     value != NULL ? json_of_value(value) : NULL);
}

static bool add_schedule(struct agenda *agenda, struct section_reader *reader,
                         const struct site_schedule *section, const char *source)
{
    struct lane *lane = ARRAY_APPEND(agenda->lanes, agenda->count);
    const bool is_sound = schedule_read_timetable(reader, section, &lane->timetable);

    for (size_t i = 0; i < lane->timetable.values.count; i++) {
        const char *value = lane->timetable.values.items[i];

        add_action(lane, new_data(source, section->target.text, value),
                   text_format("set %s %s", section->target.text, value));
    }
    return is_sound;
}

/* With no site, the points of a `set` are taken to be all its words but the last. */
static void add_line_action(struct lane *lane, const struct site_rule *section, const char *source,
                            const char *line, const struct strings *set_words)
{
    const bool is_set = set_words->count >= 2;
    char *points =
        is_set ? words_join(&(struct strings){set_words->items, set_words->count - 1}, 0) : NULL;
    json_t *data = new_data(source, points, is_set ? set_words->items[set_words->count - 1] : NULL);
    struct buffer text = {0};

    json_put(data, "do", json_text(line));
    buffer_append_text(&text, line);
    for (size_t i = 0; i < section->conditions.count; i++) {
        if (i == 0) {
            json_put(data, "if", json_array());
        }
        json_array_append_new(json_object_get(data, "if"),
                              json_text(section->conditions.items[i].text));
        buffer_print(&text, ", if %s", section->conditions.items[i].text);
    }

    add_action(lane, data, buffer_release(&text));
    free(points);
}

static bool read_timing(struct lane *lane, struct section_reader *reader,
                        const struct site_rule *section)
{
    bool is_sound = trigger_parse(section->when.text, TRIGGER_AS_WHEN, reader->almanac, &lane->when,
                                  reader->error);

    for (size_t i = 0; is_sound && i < section->conditions.count; i++) {
        const struct site_text *line = &section->conditions.items[i];
        struct condition *condition = ARRAY_APPEND(lane->conditions, lane->condition_count);

        is_sound = automation_take_key(
            reader, condition_parse(line->text, reader->almanac, condition, reader->error), line);
    }
    return is_sound;
}

static bool add_line(struct agenda *agenda, struct section_reader *reader,
                     const struct site_rule *section, const char *source,
                     const struct site_text *line, int64_t *wait_ms)
{
    struct command command;
    struct strings words = {0};
    double seconds = 0;
    bool is_sound =
        automation_take_key(reader, line_read(line->text, &command, &words, reader->error), line);

    if (is_sound && command.verb == VERB_WAIT) {
        const char *duration = words.count == 1 ? words.items[0] : "";

        is_sound = automation_take_key(
            reader, line_parse_seconds("wait", duration, &seconds, reader->error), line);
        *wait_ms += is_sound ? llround(seconds * 1000) : 0;
    } else if (is_sound) {
        struct lane *lane = ARRAY_APPEND(agenda->lanes, agenda->count);

        lane->wait_ms = *wait_ms;
        add_line_action(lane, section, source, line->text,
                        command.verb == VERB_SET ? &words : &(struct strings){0});
        is_sound = read_timing(lane, reader, section);
    }

    strings_free(&words);
    command_free(&command);
    return is_sound;
}

static bool add_rule(struct agenda *agenda, struct section_reader *reader,
                     const struct site_rule *section, const char *source)
{
    struct trigger when;
    int64_t wait_ms = 0;
    bool is_sound = automation_take_key(
        reader,
        trigger_parse(section->when.text, TRIGGER_AS_WHEN, reader->almanac, &when, reader->error),
        &section->when);

    for (size_t i = 0; is_sound && when.kind == TRIGGER_TIME && i < section->commands.count; i++) {
        is_sound = add_line(agenda, reader, section, source, &section->commands.items[i], &wait_ms);
    }
    trigger_free(&when);
    return is_sound;
}

static bool add_sections(struct agenda *agenda, struct section_reader *reader,
                         agenda_filter *filter, void *subject)
{
    const struct site_file *file = reader->file;
    bool is_sound = true;

    for (size_t i = 0; is_sound && i < file->rule_count; i++) {
        const struct site_rule *section = &file->rules[i];
        char *source = text_format("%s %s", rule_kind.name, section->heading.name);

        if (filter != NULL ? filter(subject, source) : section->enabled.value) {
            is_sound = add_rule(agenda, reader, section, source);
        }
        free(source);
    }
    for (size_t i = 0; is_sound && i < file->schedule_count; i++) {
        const struct site_schedule *section = &file->schedules[i];
        char *source = text_format("%s %s", schedule_kind.name, section->heading.name);

        if (filter != NULL ? filter(subject, source) : section->enabled.value) {
            is_sound = add_schedule(agenda, reader, section, source);
        }
        free(source);
    }
    return is_sound;
}

static bool is_rule(const struct lane *lane)
{
    return lane->when.kind == TRIGGER_TIME;
}

struct agenda *agenda_new(const struct site_file *file, const struct almanac *almanac,
                          struct interval days, agenda_filter *filter, void *subject,
                          struct error *error)
{
    struct agenda *agenda = memory_allocate(1, sizeof *agenda);
    struct section_reader reader = {.file = file, .almanac = almanac, .error = error};
    const bool is_sound = add_sections(agenda, &reader, filter, subject);

    buffer_free(&reader.wording);
    if (!is_sound) {
        agenda_free(agenda);
        return NULL;
    }

    agenda->window = (struct interval){clock_wall_ms_at((int32_t)days.start, 0) - 1,
                                       clock_wall_ms_at((int32_t)days.end, 0) - 1};
    agenda->due_ms = memory_allocate(agenda->count, sizeof *agenda->due_ms);
    for (size_t i = 0; i < agenda->count; i++) {
        agenda->due_ms[i] = agenda->window.start;
    }
    return agenda;
}

static void free_lane(struct lane *lane)
{
    for (size_t i = 0; i < lane->action_count; i++) {
        free(lane->actions[i].source);
        free(lane->actions[i].text);
        free(lane->actions[i].json);
        json_decref(lane->actions[i].data);
    }
    for (size_t i = 0; i < lane->condition_count; i++) {
        condition_free(&lane->conditions[i]);
    }

    timetable_free(&lane->timetable);
    trigger_free(&lane->when);
    free(lane->conditions);
    free(lane->steps.items);
    free(lane->actions);
}

void agenda_free(struct agenda *agenda)
{
    for (size_t i = 0; i < agenda->count; i++) {
        free_lane(&agenda->lanes[i]);
    }
    free(agenda->lanes);
    free(agenda->due_ms);
    free(agenda);
}

size_t agenda_source_width(const struct agenda *agenda)
{
    size_t width = 0;

    for (size_t i = 0; i < agenda->count; i++) {
        const size_t own = strlen(agenda->lanes[i].actions[0].source);

        width = own > width ? own : width;
    }
    return width;
}

/* --- Steps. Each fills in the row's action, if it has one, and returns the time of the next. ---
 */

static int64_t step_schedule(struct lane *lane, const struct almanac *almanac, int64_t end_ms,
                             struct agenda_row *row)
{
    if (lane->position == lane->steps.count) {
        free(lane->steps.items);
        lane->known_until_ms =
            end_ms - row->time_ms > STRETCH_MS ? row->time_ms + STRETCH_MS : end_ms;
        lane->steps = timetable_steps_in(&lane->timetable, almanac,
                                         (struct interval){row->time_ms, lane->known_until_ms});
    } else {
        for (size_t i = 0; i < lane->action_count; i++) {
            if (lane->timetable.values.items[i] == lane->steps.items[lane->position].value) {
                row->action = &lane->actions[i];
            }
        }
    }

    lane->position = row->action != NULL ? lane->position + 1 : 1;
    if (lane->position < lane->steps.count) {
        return lane->steps.items[lane->position].time_ms;
    }
    return lane->known_until_ms < end_ms ? lane->known_until_ms : PERIOD_NEVER;
}

/* Only terms about times can be known in advance. */
static enum truth foresee(const struct condition *condition, const struct almanac *almanac,
                          int64_t time_ms)
{
    enum truth truths[CONDITION_MAX_PARTS + 1] = {0};

    for (size_t i = condition->first; i <= condition->last; i++) {
        const struct condition_part *part = &condition->parts[i];

        if (part->kind == CONDITION_TERM && part->term.kind == TRIGGER_PERIOD) {
            truths[i] = truth_of(period_holds(&part->term.period, almanac, time_ms));
        } else if (part->kind == CONDITION_NOT) {
            truths[i] = truth_not(truths[part->left]);
        } else if (part->kind == CONDITION_AND) {
            truths[i] = truth_and(truths[part->left], truths[part->right]);
        } else if (part->kind == CONDITION_OR) {
            truths[i] = truth_or(truths[part->left], truths[part->right]);
        } else {
            truths[i] = TRUTH_UNKNOWN;
        }
    }
    return truths[condition->last];
}

static bool may_fire(const struct lane *lane, const struct almanac *almanac, int64_t time_ms)
{
    for (size_t i = 0; i < lane->condition_count; i++) {
        if (foresee(&lane->conditions[i], almanac, time_ms) == TRUTH_FALSE) {
            return false;
        }
    }
    return true;
}

/* A rule that fires again while it waits starts afresh, so the line does not come. */
static int64_t step_rule(const struct lane *lane, const struct almanac *almanac,
                         struct interval window, struct agenda_row *row)
{
    const int64_t fired_ms = row->time_ms - lane->wait_ms;
    const int64_t next_ms =
        trigger_next_time(&lane->when, almanac, (struct interval){fired_ms, window.end});

    if (row->time_ms > window.start && may_fire(lane, almanac, fired_ms) &&
        (next_ms >= row->time_ms || !may_fire(lane, almanac, next_ms))) {
        row->action = lane->actions;
    }
    return next_ms <= window.end - lane->wait_ms ? next_ms + lane->wait_ms : PERIOD_NEVER;
}

bool agenda_next(struct agenda *agenda, const struct almanac *almanac, struct agenda_row *row)
{
    size_t first = 0;

    *row = (struct agenda_row){.time_ms = PERIOD_NEVER};
    for (size_t i = 0; i < agenda->count; i++) {
        if (agenda->due_ms[i] < row->time_ms) {
            row->time_ms = agenda->due_ms[i];
            first = i;
        }
    }
    if (row->time_ms == PERIOD_NEVER) {
        return false;
    }

    struct lane *lane = &agenda->lanes[first];

    agenda->due_ms[first] = is_rule(lane) ? step_rule(lane, almanac, agenda->window, row)
                                          : step_schedule(lane, almanac, agenda->window.end, row);
    return true;
}
