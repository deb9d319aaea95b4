/* The part of rule.h that runs a rule's lines, and stops loops. */
#include "engine/automation/rule.h"

#include "base/clock.h"
#include "base/memory.h"
#include "engine/core/alarms.h"
#include "engine/core/audit.h"
#include "engine/core/run.h"
#include "loop/timer.h"

enum {
    MAX_DEPTH = 16, /* rules firing one another */
    MAX_RUNS = 32,  /* of one rule at once */
    ECHO_MS = 100,
};

/* One firing on its way through the lines. It frees itself. */
struct run {
    struct rule *rule; /* NULL once it has been cancelled */
    struct list_link in_rule;
    size_t next;
    struct timer *timer; /* only while it waits */
};

static void go_on(void *subject);

static void end_run(struct run *run)
{
    if (run->rule != NULL) {
        list_remove(&run->rule->runs, &run->in_rule);
    }

    timer_free(run->timer);
    free(run);
}

/* A line that fails does not hold back the next, which may be the one that switches off. */
static void on_line_ended(void *subject, const struct verdict *verdict)
{
    struct run *run = subject;
    const struct rule *rule = run->rule;

    if (rule != NULL && verdict->status == ERROR_WRONG) {
        audit_note(rule->book->desk->engine, AUDIT_RULE, BOP_LOG_WARNING, "%s: %s", rule->source,
                   text_or_empty(verdict->message));
    }
    go_on(run);
}

/* The seconds of a `wait`, or -1 for any other line. */
static double wait_of(const char *line)
{
    struct command command;
    const bool waits = command_parse(NULL, line, NULL, &command, NULL) && command.verb == VERB_WAIT;
    const double seconds = waits ? command.number : -1;

    command_free(&command);
    return seconds;
}

static void go_on(void *subject)
{
    struct run *run = subject;
    const struct rule *rule = run->rule;

    if (rule == NULL || run->next == rule->commands.count) {
        end_run(run);
        return;
    }

    struct engine *engine = rule->book->desk->engine;
    const char *line = rule->commands.items[run->next++];
    const double seconds = wait_of(line);

    timer_free(run->timer);
    run->timer = NULL;

    if (seconds >= 0) {
        run->timer = timer_new(engine->loop, go_on, run);
        timer_start(run->timer, timer_ms_of_seconds(seconds));
    } else {
        run_line(engine, &(struct origin){.source = rule->source, .right = RIGHT_OPERATE}, line,
                 on_line_ended, run);
    }
}

static void cancel_waiting_runs(struct rule *rule)
{
    struct run *next = NULL;

    for (struct run *run = list_first(&rule->runs); run != NULL; run = next) {
        next = list_next(&run->in_rule);
        if (run->timer != NULL) {
            end_run(run);
        }
    }
}

/* What is left of a run may be the line that switches off. */
static void warn_of_unrun_lines(const struct rule *rule)
{
    for (const struct run *run = list_first(&rule->runs); run != NULL;
         run = list_next(&run->in_rule)) {
        if (run->next < rule->commands.count) {
            audit_note(rule->book->desk->engine, AUDIT_RULE, BOP_LOG_WARNING,
                       "%s was stopped before its line \"%s\"", rule->source,
                       rule->commands.items[run->next]);
        }
    }
}

void rule_cancel_runs(struct rule *rule)
{
    warn_of_unrun_lines(rule);
    cancel_waiting_runs(rule);

    /* The others are in a command, whose end will free them. */
    for (struct run *run = NULL; (run = list_first(&rule->runs)) != NULL;) {
        list_remove(&rule->runs, &run->in_rule);
        run->rule = NULL;
    }
}

/* On some devices an input and an output share a pin, so that switching one presses the other. */
static const struct point *echoed_switch(struct span cause)
{
    const struct device *device = cause.group->device;

    for (size_t i = 0; cause.group->shape.kind == BOP_KIND_CONTACT && i < device->group_count;
         i++) {
        const struct group *group = device->groups[i];
        const struct point *twin = cause.first < group->count ? &group->points[cause.first] : NULL;

        if (twin != NULL && group->shape.kind == BOP_KIND_SWITCH &&
            (point_has(twin, POINT_COMMANDED) ||
             llabs(clock_wall_ms() - twin->since_ms) < ECHO_MS)) {
            return twin;
        }
    }
    return NULL;
}

/* The rule whose command changed the point, or NULL. */
static const struct rule *rule_behind(const struct rulebook *book, struct span cause)
{
    const struct point *twin = echoed_switch(cause);
    const struct point *point = twin != NULL ? twin : &cause.group->points[cause.first];
    const char *author = site_author(book->desk->engine->site, point->author);

    for (size_t i = 0; author != NULL && i < book->count; i++) {
        if (text_equal(book->rules[i]->source, author)) {
            return book->rules[i];
        }
    }
    return NULL;
}

bool rule_may_act(struct rule *rule, const struct span *cause)
{
    struct desk *desk = rule->book->desk;
    const struct rule *before = cause != NULL ? rule_behind(rule->book, *cause) : NULL;

    rule->depth = before != NULL ? before->depth + 1 : 0;
    if (before == NULL || rule->depth < MAX_DEPTH) {
        return true;
    }

    rule->enabled = false;
    rule->depth = 0;
    alarms_raise(desk->engine, rule->source,
                 "stopped in a loop: %d rules fired one another, last %s through %s; mend them, "
                 "then \"rule enable %s\"",
                 MAX_DEPTH, before->source, address_of(cause->group, cause->first).text,
                 rule->name);
    desk_publish(desk);
    return false;
}

static bool conditions_hold(const struct rule *rule)
{
    const struct site *site = rule->book->desk->engine->site;

    for (size_t i = 0; i < rule->condition_count; i++) {
        if (!trigger_holds(&rule->conditions[i], site, clock_local_minute(clock_wall_ms()))) {
            return false;
        }
    }
    return true;
}

void rule_fire(struct rule *rule, const struct span *cause)
{
    struct engine *engine = rule->book->desk->engine;

    if (!rule->enabled || !conditions_hold(rule) || !rule_may_act(rule, cause)) {
        return;
    }

    /* Firing again starts a wait afresh, as a staircase light should. */
    cancel_waiting_runs(rule);
    if (rule->runs.count == MAX_RUNS) {
        audit_note(engine, AUDIT_RULE, BOP_LOG_WARNING,
                   "%s was not run: %d of its firings still wait for devices", rule->source,
                   MAX_RUNS);
        return;
    }

    struct run *run = memory_allocate(1, sizeof *run);

    audit_note(engine, AUDIT_RULE, BOP_LOG_INFO, "%s fired: %s", rule->source, rule->summary);
    run->rule = rule;
    list_add(&rule->runs, &run->in_rule, run);
    go_on(run);
}
