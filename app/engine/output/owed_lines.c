#include "engine/output/owed_lines.h"

#include "base/memory.h"
#include "engine/core/alarms.h"
#include "engine/core/audit.h"
#include "engine/core/run.h"
#include "engine/output/owed_offs.h"
#include "language/masked_line.h"
#include "loop/timer.h"
#include "model/address.h"

enum {
    LATE_MS = 60000,
    CONNECTING_CHECK_MS = 50,
};

static void go_on(void *subject);

/* The seconds of a `wait`, or -1 for any other line. */
static double wait_of(const char *line)
{
    struct command command;
    const bool waits = command_parse(NULL, line, NULL, &command, NULL) && command.verb == VERB_WAIT;
    const double seconds = waits ? command.number : -1;

    command_free(&command);
    return seconds;
}

/* Adds the points that its lines set off. False while a device has yet to say what it has. */
static bool select_offs(const struct owed *entry, struct selection *points)
{
    bool is_complete = true;

    for (size_t i = 0; entry->is_durable && i < entry->run.lines.count; i++) {
        struct command command;
        struct error error;
        const bool is_parsed =
            command_parse(entry->engine->site, entry->run.lines.items[i], NULL, &command, &error);

        is_complete &= is_parsed || command.verb != VERB_SET || error.code != ERROR_FAILED;
        if (is_parsed && command.verb == VERB_SET) {
            owed_select_offs(&command.assignments, command_has(&command, OPTION_YES), points);
        }
        command_free(&command);
    }
    return is_complete;
}

static void note_offs(struct owed *entry)
{
    struct selection points = {0};

    select_offs(entry, &points);
    free(entry->off.points);
    entry->off.points = points.span_count > 0 ? address_of_selection(&points) : NULL;
    selection_free(&points);
}

/* A label or group can come to mean other points during a wait. Those that it meant go off too. */
static void owe_lost_offs(const struct owed *entry)
{
    struct selection named = {0};
    struct selection lost = {0};

    if (entry->off.points != NULL && entry->off.points[0] != '\0' && select_offs(entry, &named)) {
        address_resolve_present(entry->engine->site, entry->off.points, &lost);
        selection_remove_all(&lost, &named);
    }

    if (lost.span_count > 0) {
        struct request *request = request_new_internal(entry->engine, NULL, entry->source, "off");
        struct assignments values = {0};

        request->yes = true;
        assignments_add_all(&values, &lost, 0);
        owed_add_offs(request, &values, 0);
        owed_offs_schedule_idle(entry->engine);
        assignments_free(&values);
        request_release(request);
    }
    selection_free(&lost);
    selection_free(&named);
}

/* The caller frees it. */
static char *take_line(struct owed *entry)
{
    struct strings *lines = &entry->run.lines;
    char *line = lines->items[0];

    owe_lost_offs(entry);
    ARRAY_REMOVE(lines->items, lines->count, 0);
    note_offs(entry);
    owed_touch(entry);
    return line;
}

static void report_dropped(struct owed *entry, const char *line, const char *reason)
{
    char *subject = text_format("owed:%s", entry->source);
    char *shown = masked_line(entry->engine->site, line);

    if (entry->run.only_switches_off && !entry->run.is_late) {
        audit_note(entry->engine, AUDIT_RULE, BOP_LOG_WARNING,
                   "%s was stopped before its line \"%s\"", entry->source, shown);
    } else {
        alarms_raise(entry->engine, subject, "%s did not carry out \"%s\": %s", entry->source,
                     shown, reason);
        alarms_clear(entry->engine, subject);
    }
    free(shown);
    free(subject);
}

/* A line under way. */
struct running_line {
    struct owed *entry;
    char *line;
    bool only_switches_off; /* so what it fails to do stays owed, with an alarm of its own */
};

/* A line that fails does not hold back the next, which may be the one that switches off. */
static void on_line_ended(void *subject, const struct verdict *verdict)
{
    struct running_line *running = subject;
    struct owed *entry = running->entry;

    if (verdict->status == ERROR_WRONG) {
        audit_note(entry->engine, AUDIT_RULE, BOP_LOG_WARNING, "%s: %s", entry->source,
                   text_or_empty(verdict->message));
    }
    if (verdict->status != ERROR_NONE && !verdict->superseded && entry->run.has_waited &&
        !running->only_switches_off) {
        report_dropped(entry, running->line, text_or_empty(verdict->message));
    }
    free(running->line);
    free(running);

    entry->is_busy = false;
    entry->due_ms = entry->run.is_late ? entry->due_ms : owed_now_ms();
    go_on(entry);
}

static void run_first_line(struct owed *entry, bool only_switches_off)
{
    struct engine *engine = entry->engine;
    struct running_line *running = memory_allocate(1, sizeof *running);

    *running = (struct running_line){entry, take_line(entry), only_switches_off};

    struct request *request = request_new(
        engine, &(struct origin){.source = entry->source, .right = RIGHT_OPERATE}, running->line);

    free(request->cause);
    request->cause = text_copy(entry->cause);
    request->is_owed = entry->run.has_waited;
    request->only_switches_off = entry->run.is_late || entry->run.only_switches_off;
    request->ended = on_line_ended;
    request->ended_subject = running;
    entry->is_busy = true;

    run_request(request);
    if (request->is_owed) {
        owed_offs_schedule_idle(engine);
    }
    request_release(request);
}

/* What an owed line would do now. */
struct outlook {
    bool is_ready;     /* it names points, and their devices are online */
    bool lacks_points; /* it gives values to points of a device that has not said what it has */
    bool can_switch_off;
    bool only_switches_off;
};

static struct outlook outlook_of(const struct engine *engine, const char *line, struct error *error)
{
    struct command command;
    const bool is_parsed = command_parse(engine->site, line, NULL, &command, error);
    const bool stops =
        is_parsed && command.action != NULL && text_equal(command.action->name, "stop");
    struct outlook outlook = {
        .is_ready = is_parsed && command.points.span_count > 0,
        .lacks_points =
            !is_parsed && error->code == ERROR_FAILED &&
            (command.verb == VERB_SET || command.verb == VERB_KEYPAD || command.verb == VERB_CHAN),
        .can_switch_off = stops ||
                          (command.assignments.count > 0 && command.verb != VERB_OVERRIDE) ||
                          command.verb == VERB_SCENE_RECALL || command.verb == VERB_AUTO ||
                          command.verb == VERB_RULE_ENABLE,
        .only_switches_off = is_parsed && command.assignments.count > 0,
    };

    for (size_t i = 0; i < command.points.span_count; i++) {
        outlook.is_ready &= command.points.spans[i].group->device->state == DEVICE_ONLINE;
    }
    for (size_t i = 0; i < command.assignments.count; i++) {
        outlook.only_switches_off &= owed_is_off(&command.assignments.items[i]);
    }
    command_free(&command);
    return outlook;
}

/* The line becomes an entry of its own, so that those behind it need not wait for its device. */
static void set_line_aside(struct owed *entry, const char *reason)
{
    struct owed *aside = owed_add(entry->engine, OWED_LINES, entry->source, NULL);

    aside->run =
        (struct owed_lines){.has_waited = true, .only_switches_off = true, .awaits_device = true};
    *ARRAY_APPEND(aside->run.lines.items, aside->run.lines.count) = take_line(entry);
    owed_touch(aside);

    char *shown = masked_line(aside->engine->site, aside->run.lines.items[0]);

    owed_raise_alarm(aside, "%s cannot carry out \"%s\": %s", aside->source, shown, reason);
    free(shown);
}

/* Sees to a line that is owed and due. True when the next can follow at once. */
static bool deliver_first_line(struct owed *entry)
{
    struct error error;
    const struct outlook outlook = outlook_of(entry->engine, entry->run.lines.items[0], &error);

    entry->run.is_late = owed_now_ms() - entry->due_ms > LATE_MS;
    if (entry->run.is_resumed && !outlook.is_ready && owed_awaits_devices(entry->engine)) {
        owed_wake(entry, owed_now_ms() + CONNECTING_CHECK_MS, go_on);
        return false;
    }
    if (outlook.lacks_points) {
        if (!entry->run.awaits_device) {
            set_line_aside(entry, error.message);
        }
        return !entry->run.awaits_device;
    }
    if ((entry->run.is_late || entry->run.only_switches_off) && !outlook.can_switch_off) {
        char *line = take_line(entry);

        report_dropped(entry, line, "it is over a minute late");
        free(line);
        return true;
    }

    run_first_line(entry, outlook.only_switches_off);
    return false;
}

static void go_on(void *subject)
{
    struct owed *entry = subject;

    while (entry->run.lines.count > 0) {
        const double seconds = wait_of(entry->run.lines.items[0]);

        if (seconds >= 0) {
            free(take_line(entry));
            entry->run.has_waited = true;
            entry->due_ms += (int64_t)timer_ms_of_seconds(seconds);
        }
        if (seconds >= 0 || owed_now_ms() < entry->due_ms || entry->engine->stopping) {
            owed_wake(entry, entry->due_ms, go_on);
            return;
        }
        if (!entry->run.has_waited) {
            run_first_line(entry, false);
            return;
        }
        if (!deliver_first_line(entry)) {
            return;
        }
    }
    owed_end(entry);
}

void owed_lines_start(struct engine *engine, const char *source, const struct strings *lines)
{
    struct owed *entry = owed_add(engine, OWED_LINES, source, NULL);

    entry->is_durable = false;
    for (size_t i = 0; i < lines->count; i++) {
        strings_add(&entry->run.lines, lines->items[i]);
        entry->is_durable |= i + 1 < lines->count && wait_of(lines->items[i]) >= 0;
    }
    go_on(entry);
}

void owed_lines_later(struct engine *engine, const char *source, const char *line, double seconds)
{
    struct owed *entry = owed_add(engine, OWED_LINES, source, NULL);

    strings_add(&entry->run.lines, line);
    note_offs(entry);
    entry->run.has_waited = true;
    entry->due_ms += (int64_t)timer_ms_of_seconds(seconds);
    owed_touch(entry);
    owed_wake(entry, entry->due_ms, go_on);
}

void owed_lines_forget(struct engine *engine, const char *source)
{
    OWED_EACH (entry, engine, OWED_LINES) {
        if (text_equal_ignoring_case(entry->source, source) && !entry->is_busy) {
            owed_end(entry);
        }
    }
}

size_t owed_lines_drop_waiting(struct engine *engine, const char *source)
{
    size_t count = 0;

    OWED_EACH (entry, engine, OWED_LINES) {
        const bool is_its_own = text_equal(entry->source, source);

        /* The rule as it is now may no longer switch off what an earlier form of it switched on. */
        if (is_its_own && entry->is_busy) {
            count++;
        } else if (is_its_own && !entry->run.only_switches_off) {
            owe_lost_offs(entry);
            owed_end(entry);
        }
    }
    return count;
}

static void warn_of_next_line(const struct owed *entry, const char *fate)
{
    if (entry->run.lines.count > 0) {
        char *shown = masked_line(entry->engine->site, entry->run.lines.items[0]);

        audit_note(entry->engine, AUDIT_RULE, BOP_LOG_WARNING,
                   "%s was stopped before its line \"%s\"%s", entry->source, shown, fate);
        free(shown);
    }
}

void owed_lines_cancel(struct engine *engine, const char *source)
{
    OWED_EACH (entry, engine, OWED_LINES) {
        if (!text_equal(entry->source, source)) {
            continue;
        }

        warn_of_next_line(entry, "");
        entry->run.only_switches_off = false;
        while (entry->run.lines.count > 0) {
            char *line = take_line(entry);
            struct error error;

            if (entry->is_durable && outlook_of(engine, line, &error).only_switches_off) {
                report_dropped(entry, line, "it was disabled, so the load MAY STILL BE ON");
            }
            free(line);
        }
        if (!entry->is_busy) {
            owed_end(entry);
        }
    }
}

static bool ends_with(const struct strings *lines, const struct strings *rest)
{
    bool does = lines != NULL && lines->count >= rest->count;

    for (size_t i = 0; does && i < rest->count; i++) {
        does = text_equal(lines->items[lines->count - rest->count + i], rest->items[i]);
    }
    return does;
}

void owed_lines_review(struct engine *engine,
                       const struct strings *(*lines_of)(struct engine *engine, const char *source))
{
    OWED_EACH (entry, engine, OWED_LINES) {
        if (!ends_with(lines_of(engine, entry->source), &entry->run.lines)) {
            entry->run.only_switches_off = true;
            entry->run.has_waited = true;
            owed_touch(entry);
        }
        if (!entry->is_busy) {
            owed_wake(entry, entry->due_ms, go_on);
        }
    }
}

bool owed_lines_are_catching_up(const struct engine *engine)
{
    OWED_EACH (entry, engine, OWED_LINES) {
        if ((entry->run.is_resumed && entry->due_ms <= owed_now_ms()) ||
            (entry->run.awaits_device && (entry->is_busy || owed_is_waiting(entry)))) {
            return true;
        }
    }
    return false;
}

static void on_device_state(struct engine *engine, struct device *device)
{
    OWED_EACH (entry, engine, OWED_LINES) {
        if (entry->run.awaits_device && !entry->is_busy && device->state == DEVICE_ONLINE) {
            owed_wake(entry, entry->due_ms, go_on);
        }
    }
}

static void on_stopped(struct engine *engine)
{
    OWED_EACH (entry, engine, OWED_LINES) {
        warn_of_next_line(entry, entry->is_durable ? ", and goes on at the next start" : "");
    }
}

const struct listener owed_lines_listener = {.stopped = on_stopped,
                                             .device_state = on_device_state};