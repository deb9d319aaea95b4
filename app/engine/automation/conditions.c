#include "engine/automation/conditions.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "engine/automation/condition_state.h"
#include "engine/automation/row.h"
#include "engine/automation/watchers.h"
#include "loop/timer.h"

enum {
    START_MS = 10000 /* for which devices may take to answer */
};

struct line {
    char *text;
    struct condition condition;
    struct part_state *states; /* one for each part; NULL until it is in force */
};

struct conditions {
    struct automation *owner;
    struct line *lines;
    size_t count;

    bool has_past; /* a term depends on earlier values, so every change counts */
    bool was_known;
    bool has_new_device; /* one of their devices has never been online */
    int64_t started_ms;  /* when they came into force, or were given such a device */
    struct timer *timer; /* NULL unless they are watched */
    int64_t due_ms;      /* when that rings, or CONDITION_NEVER */
};

/* --- From the site file --- */

bool conditions_read(struct automation *self, struct section_reader *reader,
                     const struct site_texts *lines)
{
    bool is_sound = true;

    if (lines->count > 0) {
        self->conditions = memory_allocate(1, sizeof *self->conditions);
        self->conditions->owner = self;
    }

    for (size_t i = 0; is_sound && i < lines->count; i++) {
        struct line *line = ARRAY_APPEND(self->conditions->lines, self->conditions->count);

        line->text = text_copy(lines->items[i].text);
        is_sound = condition_parse(line->text, reader->almanac, &line->condition, reader->error) &&
                   (reader->site == NULL ||
                    condition_resolve(&line->condition, reader->site, reader->error));
        is_sound = automation_take_key(reader, is_sound, &lines->items[i]);
    }
    return is_sound;
}

static size_t count_of(const struct conditions *conditions)
{
    return conditions != NULL ? conditions->count : 0;
}

static void save(struct conditions *conditions)
{
    for (size_t n = 0; n < count_of(conditions); n++) {
        struct line *line = &conditions->lines[n];

        for (size_t i = 0; line->states != NULL && i < line->condition.count; i++) {
            part_state_save(&line->states[i], &line->condition.parts[i]);
        }
    }
}

void conditions_free(struct conditions *conditions)
{
    if (conditions == NULL) {
        return;
    }

    save(conditions);
    for (struct line *line = conditions->lines; line < conditions->lines + conditions->count;
         line++) {
        for (size_t i = 0; line->states != NULL && i < line->condition.count; i++) {
            part_state_close(&line->states[i]);
        }
        condition_free(&line->condition);
        free(line->states);
        free(line->text);
    }
    timer_free(conditions->timer);
    free(conditions->lines);
    free(conditions);
}

/* --- Evaluating --- */

static enum truth truth_of_line(const struct line *line)
{
    return line->states[line->condition.last].truth;
}

static int64_t earlier(int64_t left_ms, int64_t right_ms)
{
    return left_ms < right_ms ? left_ms : right_ms;
}

/* Returns when it must be evaluated again. */
static int64_t evaluate_line(struct line *line, const struct evaluation *evaluation)
{
    int64_t due_ms = CONDITION_NEVER;

    for (size_t i = line->condition.first; i <= line->condition.last; i++) {
        part_state_evaluate(line->states, &line->condition, i, evaluation);
        due_ms = earlier(due_ms, earlier(line->states[i].turns_ms, line->states[i].recheck_ms));
    }
    return due_ms;
}

static bool is_starting(const struct conditions *conditions, int64_t now_ms)
{
    return conditions->timer != NULL && now_ms < conditions->started_ms + START_MS;
}

enum truth conditions_truth(struct conditions *conditions)
{
    if (conditions == NULL) {
        return TRUTH_TRUE;
    }

    const int64_t now_ms = (int64_t)clock_steady_ms();
    const struct evaluation evaluation = {conditions->owner->engine, now_ms,
                                          is_starting(conditions, now_ms)};
    int64_t due_ms = evaluation.is_starting ? conditions->started_ms + START_MS : CONDITION_NEVER;
    enum truth truth = TRUTH_TRUE;

    for (size_t i = 0; i < conditions->count; i++) {
        due_ms = earlier(due_ms, evaluate_line(&conditions->lines[i], &evaluation));
        truth = truth_and(truth, truth_of_line(&conditions->lines[i]));
    }
    conditions->was_known |= truth != TRUTH_UNKNOWN;
    conditions->has_new_device &= truth == TRUTH_UNKNOWN;

    /* The timer is only ever brought forward. If it is due now, the owner has yet to be told. */
    if (conditions->timer != NULL && due_ms < conditions->due_ms) {
        conditions->due_ms = due_ms;
        timer_start(conditions->timer, due_ms > now_ms ? (uint64_t)(due_ms - now_ms) : 1);
    }
    return truth;
}

const char *conditions_obstacle(const struct conditions *conditions)
{
    for (size_t i = 0; i < count_of(conditions); i++) {
        if (truth_of_line(&conditions->lines[i]) != TRUTH_TRUE) {
            return conditions->lines[i].text;
        }
    }
    return NULL;
}

void conditions_select(const struct conditions *conditions, struct selection *points)
{
    for (size_t i = 0; i < count_of(conditions); i++) {
        const struct condition *condition = &conditions->lines[i].condition;

        for (size_t part = condition->first; part <= condition->last; part++) {
            selection_add_all(points, &condition->parts[part].points);
        }
    }
}

bool conditions_are_awaited(const struct conditions *conditions)
{
    struct selection points = {0};
    bool are_awaited = conditions != NULL && !conditions->was_known &&
                       is_starting(conditions, (int64_t)clock_steady_ms());

    if (are_awaited) {
        conditions_select(conditions, &points);
    }
    for (size_t i = 0; i < points.span_count; i++) {
        are_awaited &= points.spans[i].group->device->state != DEVICE_OFFLINE;
    }

    selection_free(&points);
    return are_awaited;
}

/* --- Watching --- */

void conditions_take_change(struct conditions *conditions, const struct span *point)
{
    if (conditions == NULL || conditions->timer == NULL) {
        return;
    }

    if (conditions->has_past) {
        conditions_truth(conditions);
    }
    if (conditions->owner->kind->conditions_changed != NULL) {
        conditions->owner->kind->conditions_changed(conditions->owner, point);
    }
}

void conditions_take_clock(struct conditions *conditions)
{
    save(conditions);
    conditions_take_change(conditions, NULL);
}

static void on_due(void *subject)
{
    struct conditions *conditions = subject;

    conditions->due_ms = CONDITION_NEVER;
    conditions_truth(conditions);
    conditions_take_change(conditions, NULL);
}

static void start(struct conditions *conditions)
{
    const struct automation *owner = conditions->owner;

    for (struct line *line = conditions->lines; line < conditions->lines + conditions->count;
         line++) {
        line->states = memory_allocate(line->condition.count, sizeof *line->states);
        for (size_t i = 0; i < line->condition.count; i++) {
            part_state_open(&line->states[i], &line->condition.parts[i], owner);
            conditions->has_past |= part_has_past(&line->condition.parts[i]);
        }
    }

    conditions->started_ms = (int64_t)clock_steady_ms();
    conditions->due_ms = CONDITION_NEVER;
    if (conditions->has_past || owner->kind->conditions_changed != NULL) {
        conditions->timer = timer_new(owner->engine->loop, on_due, conditions);
    }
}

/* A device that a reload has changed is given time to connect, as at the start. */
static void note_new_device(struct conditions *conditions, const struct selection *points,
                            bool lacks_points)
{
    bool has_new_device = lacks_points;

    for (size_t i = 0; i < points->span_count; i++) {
        has_new_device |= !points->spans[i].group->device->declared;
    }

    if (has_new_device && !conditions->has_new_device) {
        conditions->was_known = false;
        conditions->started_ms = (int64_t)clock_steady_ms();
    }
    conditions->has_new_device = has_new_device;
}

bool conditions_resolve(struct conditions *conditions, struct error *error)
{
    struct selection points = {0};
    struct error worst = {0};

    if (conditions == NULL) {
        return true;
    }
    if (conditions->lines[0].states == NULL) {
        start(conditions);
    }

    for (size_t i = 0; i < conditions->count; i++) {
        struct error fault;

        if (!condition_resolve(&conditions->lines[i].condition, conditions->owner->engine->site,
                               &fault) &&
            fault.code > worst.code) {
            worst = fault;
        }
    }

    if (conditions->timer != NULL) {
        conditions_select(conditions, &points);
        note_new_device(conditions, &points, worst.code == ERROR_FAILED);
        watchers_add_for_conditions(conditions->owner, &points);
        conditions_take_change(conditions, NULL);
    }
    selection_free(&points);
    return worst.code == ERROR_NONE || error_set(error, worst.code, "%s", worst.message);
}

void conditions_unresolve(struct conditions *conditions)
{
    for (size_t i = 0; i < count_of(conditions); i++) {
        condition_unresolve(&conditions->lines[i].condition);
    }
}

/* --- Explaining --- */

static void describe_part(const struct line *line, size_t position, json_t *row)
{
    const struct condition_part *part = &line->condition.parts[position];
    const struct part_state *state = &line->states[position];

    if (part->kind == CONDITION_TERM && line->condition.first < line->condition.last) {
        row_add_term(row, part->text, state->truth);
    }
    if (state->turns_ms != CONDITION_NEVER) {
        char *text =
            text_format("%s %s", part->text, part->kind == CONDITION_FOR ? "holds" : "runs out");

        row_offer_next(row, clock_wall_ms() + state->turns_ms - (int64_t)clock_steady_ms(), text);
        free(text);
    }
}

void conditions_describe(struct conditions *conditions, json_t *row)
{
    conditions_truth(conditions);
    for (size_t i = 0; i < count_of(conditions); i++) {
        const struct line *line = &conditions->lines[i];

        row_add_condition(row, line->text, truth_of_line(line));
        for (size_t part = line->condition.first; part <= line->condition.last; part++) {
            describe_part(line, part, row);
        }
    }
}
