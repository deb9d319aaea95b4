#include "engine/automation/calendars.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"
#include "config/encoding.h"
#include "engine/automation/calendar_file.h"
#include "engine/automation/calendar_section.h"
#include "engine/automation/timekeeper.h"
#include "engine/core/alarms.h"
#include "engine/core/audit.h"
#include "loop/timer.h"

#include <string.h>
#include <sys/stat.h>

enum {
    POLL_MS = 2000,
    COPY_MODE = 0640,
    MARGIN_DAYS = 10, /* for a lead or lag, and for the days since the last reading */
};

/* A calendar's file. While `is_busy`, only the worker touches the members below that flag. */
struct watched_file {
    struct engine *engine; /* NULL once it is out of force, and only waits for its worker */
    struct list_link in_all;
    struct calendar *calendar;
    char *alarm;
    unsigned failures; /* readings in a row */
    int64_t first_day; /* of the events in force */
    uv_work_t work;
    bool is_busy;

    struct calendar_query query;
    char *copy_path;
    struct stat seen;  /* zeroed while the file is missing */
    bool must_read;    /* even if it has not changed */
    bool needs_events; /* there are none yet for the query's days, so the copy will do */
    bool has_read;     /* the members below are new */
    bool has_events;
    struct events events;
    struct error error;
};

/* --- On the worker's thread --- */

static bool is_same_time(struct timespec left, struct timespec right)
{
    return left.tv_sec == right.tv_sec && left.tv_nsec == right.tv_nsec;
}

static bool has_changed(struct watched_file *file)
{
    const struct stat before = file->seen;

    if (stat(file->query.path, &file->seen) != 0) {
        file->seen = (struct stat){0};
    }
    return before.st_ino != file->seen.st_ino || before.st_size != file->seen.st_size ||
           !is_same_time(before.st_ctim, file->seen.st_ctim);
}

/* A calendar that is fetched every few minutes must not wear the disk out. */
static void keep_copy(struct watched_file *file, const struct buffer *content)
{
    struct buffer kept = {0};
    const bool is_kept = file_read(file->copy_path, CONFIG_MAX_FILE, &kept, NULL) &&
                         kept.length == content->length &&
                         memcmp(buffer_text(&kept), buffer_text(content), kept.length) == 0;

    if (!is_kept &&
        !file_replace(file->copy_path, content, COPY_MODE, FILE_FORGET_PREVIOUS, &file->error)) {
        error_prefix(&file->error, "its spare copy cannot be saved: ");
    }
    buffer_free(&kept);
}

static void read_if_changed(uv_work_t *work)
{
    struct watched_file *file = work->data;
    struct buffer content = {0};

    file->has_read = has_changed(file) || file->must_read || file->needs_events;
    if (!file->has_read) {
        return;
    }

    file->error = (struct error){0};
    file->has_events =
        calendar_file_read(&file->query, file->query.path, &content, &file->events, &file->error);
    if (file->has_events) {
        keep_copy(file, &content);
    } else {
        buffer_truncate(&content, 0);
        file->has_events = file->needs_events && calendar_file_read(&file->query, file->copy_path,
                                                                    &content, &file->events, NULL);
        error_prefix(&file->error, "%s: ",
                     file_exists(file->copy_path) ? "its last good version stays in force"
                                                  : "it counts as empty");
    }
    buffer_free(&content);
}

/* --- On the loop --- */

static void free_file(struct watched_file *file)
{
    calendar_query_free(&file->query);
    events_free(&file->events);
    free(file->copy_path);
    free(file->alarm);
    free(file);
}

/* A file that is being written looks broken for a moment, so it gets a second reading. */
static void report(struct watched_file *file)
{
    file->failures = file->error.code != ERROR_NONE ? file->failures + 1 : 0;
    file->must_read = file->failures == 1;

    if (file->failures == 0) {
        alarms_clear(file->engine, file->alarm);
    } else if (file->failures > 1 || file->calendar->is_awaited) {
        alarms_raise(file->engine, file->alarm, "%s: %s", file->alarm, file->error.message);
    }
}

static bool are_equal(const struct intervals *left, const struct intervals *right)
{
    return left->count == right->count &&
           (left->count == 0 ||
            memcmp(left->items, right->items, left->count * sizeof *left->items) == 0);
}

static void take_events(struct watched_file *file)
{
    struct events *events = &file->calendar->events;

    if (!file->needs_events && (!are_equal(&events->days, &file->events.days) ||
                                !are_equal(&events->times, &file->events.times))) {
        audit_note(file->engine, AUDIT_RULE, BOP_LOG_INFO, "%s has changed", file->alarm);
    }
    events_free(events);
    *events = file->events;
    file->events = (struct events){0};
}

static void on_read(uv_work_t *work, int status)
{
    struct watched_file *file = work->data;

    (void)status;
    file->is_busy = false;
    if (file->engine == NULL) {
        free_file(file);
    } else if (file->has_read) {
        report(file);
        if (file->has_events) {
            take_events(file);
        }
        file->needs_events = false;
        file->calendar->is_awaited = false;
        timekeeper_replan(file->engine);
    }
}

static void poll_file(struct watched_file *file, struct interval days)
{
    if (days.start != file->query.days.start) {
        const struct calendar_query later =
            calendar_query_new(file->query.path, file->query.match, days);

        calendar_query_free(&file->query);
        file->query = later;
        file->needs_events = true;

        /* After the clock is set far away, the events at hand say nothing of the present. */
        file->calendar->is_awaited |= llabs(days.start - file->first_day) > MARGIN_DAYS;
        file->first_day = days.start;
    }

    file->is_busy = true;
    uv_queue_work(file->engine->loop, &file->work, read_if_changed, on_read);
}

static void poll_files(void *subject)
{
    const struct automations *all = subject;

    for (struct watched_file *file = list_first(&all->calendar_files); file != NULL;
         file = list_next(&file->in_all)) {
        if (!file->is_busy) {
            poll_file(file, calendar_sections_present_days());
        }
    }
    timer_start(all->calendar_timer, POLL_MS);
}

void calendars_follow_clock(struct engine *engine)
{
    if (engine->automations->calendar_timer != NULL) {
        poll_files(engine->automations);
    }
}

/* --- Putting them in force --- */

/* After a reload, the events of before serve until the file has been read again. */
static void watch_file(struct engine *engine, const struct site_calendar *section,
                       struct calendar *calendar, struct calendar *before)
{
    struct watched_file *file = memory_allocate(1, sizeof *file);
    const struct interval days = calendar_sections_present_days();

    *file = (struct watched_file){
        .engine = engine,
        .calendar = calendar,
        .alarm = text_format("calendar %s", calendar->name),
        .first_day = days.start,
        .work.data = file,
        .query = calendar_query_new(section->file.text, section->match.text, days),
        .copy_path = text_format("%s/calendar.%s.ics", engine->state_path, calendar->name),
        .needs_events = true,
    };
    list_add(&engine->automations->calendar_files, &file->in_all, file);

    if (before != NULL && before->has_file) {
        calendar->is_awaited = before->is_awaited;
        calendar->events = before->events;
        before->events = (struct events){0};
    }
}

/* `fresh` is what takes their place, or NULL. */
static void drop_files(struct engine *engine, const struct almanac *fresh)
{
    struct list *files = &engine->automations->calendar_files;

    while (files->count > 0) {
        struct watched_file *file = list_first(files);
        const struct calendar *successor =
            fresh != NULL ? almanac_find(fresh, file->calendar->name) : NULL;

        if (fresh != NULL && (successor == NULL || !successor->has_file)) {
            alarms_clear(engine, file->alarm);
        }

        list_remove(files, &file->in_all);
        file->engine = NULL;
        if (!file->is_busy) {
            free_file(file);
        }
    }
}

void calendars_configure(struct engine *engine, const struct site_file *file)
{
    struct automations *all = engine->automations;
    struct almanac fresh = {0};
    struct error error;

    if (file != NULL) {
        calendar_sections_read(file, &fresh, &error);
    }

    drop_files(engine, file != NULL ? &fresh : NULL);
    for (size_t i = 0; file != NULL && i < fresh.calendar_count; i++) {
        if (file->calendars[i].file.text != NULL) {
            watch_file(engine, &file->calendars[i], &fresh.calendars[i],
                       almanac_find(&all->almanac, fresh.calendars[i].name));
        }
    }
    almanac_free(&all->almanac);
    all->almanac = fresh;

    timer_free(all->calendar_timer);
    all->calendar_timer =
        all->calendar_files.count > 0 ? timer_new(engine->loop, poll_files, all) : NULL;
    calendars_follow_clock(engine);
}

bool calendars_check_days(const struct engine *engine, struct interval days, struct error *error)
{
    const struct interval known = calendar_sections_present_days();

    return engine->automations->calendar_files.count == 0 ||
           (days.start >= known.start + MARGIN_DAYS && days.end <= known.end - MARGIN_DAYS) ||
           error_set(error, ERROR_WRONG,
                     "the engine has its calendars from a month ago to a year ahead; for other "
                     "dates use `boardop agenda` in a shell");
}
