#include "engine/notify/notifier.h"

#include "base/backoff.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "engine/core/alarms.h"
#include "engine/core/audit.h"
#include "engine/notify/message.h"
#include "engine/notify/program.h"
#include "loop/timer.h"
#include "model/json.h"

#include <math.h>

enum {
    /* A message waits for a lull, so that one fault's many alarms share it. */
    LULL_MS = 2000,
    LONGEST_GATHERING_MS = 10000,

    /* After a burst, messages keep this far apart. */
    BURST = 5,
    SPACING_MS = 60000,

    FIRST_RETRY_MS = 5000,
    LONGEST_RETRY_MS = 300000,
    REVIEW_MS = 1000,
    MAX_SUBJECTS = 16384,
};

#define NEVER INT64_MAX

enum cause {
    CAUSE_PRESENT,
    CAUSE_UNKNOWN, /* since a restart or a reload; see alarms_may_return */
    CAUSE_GONE,
};

struct subject {
    char *name;
    char *text;
    enum cause cause;
    int64_t raised_wall_ms;
    int64_t cleared_wall_ms;
    bool is_acknowledged;

    bool is_due;      /* "raised" must be sent, even if the cause has gone by then */
    bool is_told;     /* the last that was sent of it is "raised" */
    bool is_sending;  /* it is in the message that is on its way */
    int64_t since_ms; /* on the steady clock: when it was raised, or last told */
    struct list_link in_list;
};

struct notifier {
    struct engine *engine;
    char *name;
    char *run;
    double timeout_seconds;
    int64_t delay_ms;
    int64_t repeat_ms; /* 0 for never */

    char *alarm;
    void (*changed)(struct engine *engine);
    bool is_unsaved;

    struct list subjects;
    struct map subjects_by_name;
    struct timer *timer;

    struct program *program; /* NULL unless a message is on its way */
    bool is_sending_cleared;

    /* On the steady clock. */
    int64_t first_news_ms; /* NEVER while there is nothing to send */
    int64_t last_news_ms;
    int64_t spaced_ms; /* when the next message would go, had there been no burst */
    int64_t retry_ms;

    uint64_t retry_delay_ms; /* 0 unless the last try failed */
};

static int64_t now_ms(void)
{
    return (int64_t)clock_steady_ms();
}

static int64_t earlier(int64_t left, int64_t right)
{
    return left < right ? left : right;
}

static int64_t later(int64_t left, int64_t right)
{
    return left > right ? left : right;
}

static struct subject *add_subject(struct notifier *notifier, const char *name)
{
    struct subject *subject = memory_allocate(1, sizeof *subject);

    subject->name = text_copy(name);
    subject->cause = CAUSE_GONE;
    list_add(&notifier->subjects, &subject->in_list, subject);
    map_put(&notifier->subjects_by_name, name, subject);
    return subject;
}

static void remove_subject(struct notifier *notifier, struct subject *subject)
{
    map_remove(&notifier->subjects_by_name, subject->name);
    list_remove(&notifier->subjects, &subject->in_list);
    free(subject->name);
    free(subject->text);
    free(subject);
}

static void note_news(struct notifier *notifier)
{
    notifier->last_news_ms = now_ms();
    notifier->first_news_ms = earlier(notifier->first_news_ms, notifier->last_news_ms);
}

static void note_gone(struct notifier *notifier, struct subject *subject)
{
    subject->cause = CAUSE_GONE;
    subject->cleared_wall_ms = clock_wall_ms();
    if (subject->is_told) {
        note_news(notifier);
    }
}

/* When its delay is over, or it is to be repeated. */
static int64_t due_time(const struct notifier *notifier, const struct subject *subject)
{
    if (subject->cause != CAUSE_PRESENT || subject->is_due) {
        return NEVER;
    }
    if (!subject->is_told) {
        return subject->since_ms + notifier->delay_ms;
    }
    return notifier->repeat_ms > 0 && !subject->is_acknowledged
               ? subject->since_ms + notifier->repeat_ms
               : NEVER;
}

static void mark_if_due(struct notifier *notifier, struct subject *subject)
{
    if (due_time(notifier, subject) <= now_ms()) {
        subject->is_due = true;
        notifier->is_unsaved = true;
        note_news(notifier);
    }
}

static bool has_to_tell(const struct subject *subject, bool cleared)
{
    return cleared ? subject->is_told && subject->cause == CAUSE_GONE : subject->is_due;
}

static bool has_any_to_tell(const struct notifier *notifier, bool cleared)
{
    const struct subject *subject = list_first(&notifier->subjects);

    while (subject != NULL && !has_to_tell(subject, cleared)) {
        subject = list_next(&subject->in_list);
    }
    return subject != NULL;
}

/* Brings each subject up to date, and returns when that is next needed. */
static int64_t review_subjects(struct notifier *notifier)
{
    int64_t wake_ms = NEVER;

    for (struct subject *next = list_first(&notifier->subjects); next != NULL;) {
        struct subject *subject = next;

        next = list_next(&subject->in_list);
        if (subject->cause == CAUSE_UNKNOWN && alarms_may_return(notifier->engine, subject->name)) {
            wake_ms = earlier(wake_ms, now_ms() + REVIEW_MS);
        } else if (subject->cause == CAUSE_UNKNOWN) {
            note_gone(notifier, subject);
        }

        mark_if_due(notifier, subject);
        wake_ms = earlier(wake_ms, due_time(notifier, subject));
        if (subject->cause == CAUSE_GONE && !subject->is_due && !subject->is_told &&
            !subject->is_sending) {
            remove_subject(notifier, subject);
        }
    }
    return wake_ms;
}

static void note_delivery(struct notifier *notifier, const char *failure)
{
    size_t count = 0;

    for (struct subject *subject = list_first(&notifier->subjects); subject != NULL;
         subject = list_next(&subject->in_list)) {
        if (subject->is_sending && failure == NULL) {
            subject->is_told = !notifier->is_sending_cleared;
            subject->is_due = false;
            subject->since_ms = now_ms();
            count++;
        }
        subject->is_sending = false;
    }

    if (failure == NULL) {
        audit_note(notifier->engine, AUDIT_NOTICE, BOP_LOG_INFO, "notify %s: %s %zu alarm%s %s",
                   notifier->name,
                   notifier->engine->rehearsed != NULL ? "would have told of" : "told of", count,
                   count == 1 ? "" : "s", notifier->is_sending_cleared ? "cleared" : "raised");
        notifier->changed(notifier->engine);
    }
}

static void on_sent(void *context, const char *failure)
{
    struct notifier *notifier = context;

    notifier->program = NULL;
    note_delivery(notifier, failure);
    if (notifier->engine->stopping) {
        return;
    }

    if (failure == NULL) {
        notifier->retry_delay_ms = 0;
        notifier->spaced_ms = later(notifier->spaced_ms, now_ms()) + SPACING_MS;
        alarms_clear(notifier->engine, notifier->alarm);
    } else {
        notifier->retry_delay_ms =
            backoff_next_ms(notifier->retry_delay_ms, FIRST_RETRY_MS, LONGEST_RETRY_MS);
        alarms_raise(notifier->engine, notifier->alarm,
                     "alarms are not reaching \"%s\": its program %s", notifier->name, failure);
    }
    notifier->retry_ms = now_ms() + (int64_t)notifier->retry_delay_ms;
    timer_start(notifier->timer, 0);
}

static void send_message(struct notifier *notifier, bool cleared)
{
    struct notify_message message = {.is_cleared = cleared};
    struct buffer input = {0};

    for (struct subject *subject = list_first(&notifier->subjects); subject != NULL;
         subject = list_next(&subject->in_list)) {
        subject->is_sending = has_to_tell(subject, cleared);
        if (subject->is_sending) {
            notify_message_add(&message, subject->name, text_or_empty(subject->text),
                               cleared ? subject->cleared_wall_ms : subject->raised_wall_ms);
        }
    }
    notify_message_finish(&message, notifier->engine, &input);

    notifier->is_sending_cleared = cleared;
    notifier->first_news_ms = NEVER;
    if (notifier->engine->rehearsed != NULL) {
        on_sent(notifier, NULL);
    } else {
        notifier->program = program_start(notifier->engine, notifier->run,
                                          notifier->timeout_seconds, &input, on_sent, notifier);
    }

    buffer_free(&input);
}

static int64_t sending_time(const struct notifier *notifier)
{
    const int64_t gathered_ms = notifier->first_news_ms == NEVER
                                    ? 0
                                    : earlier(notifier->last_news_ms + LULL_MS,
                                              notifier->first_news_ms + LONGEST_GATHERING_MS);

    return later(later(gathered_ms, notifier->retry_ms),
                 notifier->spaced_ms - (int64_t)(BURST - 1) * SPACING_MS);
}

static void on_timer(void *context)
{
    struct notifier *notifier = context;
    const int64_t review_ms = review_subjects(notifier);
    const bool has_raised = has_any_to_tell(notifier, false);
    const bool has_news = has_raised || has_any_to_tell(notifier, true);
    const int64_t send_ms = has_news && notifier->program == NULL ? sending_time(notifier) : NEVER;

    /* With nothing left to tell, a failure is over too: no further try would clear its alarm. */
    if (!has_news && notifier->program == NULL) {
        notifier->first_news_ms = NEVER;
        alarms_clear(notifier->engine, notifier->alarm);
    }
    if (notifier->is_unsaved) {
        notifier->is_unsaved = false;
        notifier->changed(notifier->engine);
    }

    if (send_ms <= now_ms()) {
        send_message(notifier, !has_raised);
        timer_start(notifier->timer, 0);
    } else if (earlier(review_ms, send_ms) != NEVER) {
        timer_start(notifier->timer, (uint64_t)later(earlier(review_ms, send_ms) - now_ms(), 1));
    }
}

static void note_raised(struct notifier *notifier, struct subject *subject,
                        const struct alarm *alarm)
{
    if (subject->cause == CAUSE_GONE) {
        subject->raised_wall_ms = alarm->since_ms;
    }
    if (subject->cause == CAUSE_GONE && !subject->is_told) {
        subject->since_ms = now_ms();
    }

    text_replace(&subject->text, alarm->text);
    subject->cause = CAUSE_PRESENT;
    subject->is_acknowledged = alarm->acknowledged;
    mark_if_due(notifier, subject);
}

void notifier_take(struct notifier *notifier, const struct alarm *alarm, enum alarm_change change)
{
    struct subject *subject = map_get(&notifier->subjects_by_name, alarm->subject);

    if (subject == NULL && change == ALARM_RAISED && notifier->subjects.count < MAX_SUBJECTS &&
        !text_equal_ignoring_case(alarm->subject, notifier->alarm)) {
        subject = add_subject(notifier, alarm->subject);
    }
    if (subject == NULL) {
        return;
    }

    if (change == ALARM_RAISED) {
        note_raised(notifier, subject, alarm);
    } else if (change == ALARM_ACKNOWLEDGED) {
        subject->is_acknowledged = true;
        subject->is_due = subject->is_due && !subject->is_told;
    } else if (change == ALARM_CLEARED) {
        note_gone(notifier, subject);
    } else if (subject->cause == CAUSE_PRESENT) {
        subject->cause = CAUSE_UNKNOWN;
    }
    timer_start(notifier->timer, 0);
}

void notifier_save(const struct notifier *notifier, json_t *records)
{
    for (const struct subject *subject = list_first(&notifier->subjects); subject != NULL;
         subject = list_next(&subject->in_list)) {
        const int64_t told_ms = clock_wall_ms() - (now_ms() - subject->since_ms);

        if (subject->is_due || subject->is_told) {
            json_array_append_new(
                records,
                json_pack("{s:s, s:o, s:o*, s:I, s:o*, s:o*}", "notify", notifier->name, "subject",
                          json_text(subject->name), "text", json_text(subject->text), "raised",
                          (json_int_t)subject->raised_wall_ms, "due", json_mark(subject->is_due),
                          "told", subject->is_told ? json_integer(told_ms) : NULL));
        }
    }
}

void notifier_load(struct notifier *notifier, const json_t *record)
{
    const char *name = json_get_text(record, "subject");

    if (name == NULL ||
        !text_equal_ignoring_case(text_or_empty(json_get_text(record, "notify")), notifier->name) ||
        map_get(&notifier->subjects_by_name, name) != NULL) {
        return;
    }

    struct subject *subject = add_subject(notifier, name);
    const double age_ms = (double)clock_wall_ms() - json_get_number(record, "told");

    text_replace(&subject->text, json_get_text(record, "text"));
    subject->cause = CAUSE_UNKNOWN;
    subject->raised_wall_ms = json_get_integer(record, "raised");
    subject->is_due = json_get_boolean(record, "due");
    subject->is_told = json_object_get(record, "told") != NULL;
    subject->since_ms = now_ms() - (int64_t)fmin(fmax(age_ms, 0), UINT32_MAX);
    if (subject->is_due) {
        note_news(notifier);
    }
}

struct notifier *notifier_new(struct engine *engine, const char *name,
                              void (*changed)(struct engine *engine))
{
    struct notifier *notifier = memory_allocate(1, sizeof *notifier);

    notifier->engine = engine;
    notifier->name = text_copy(name);
    notifier->alarm = text_format("notify:%s", name);
    notifier->changed = changed;
    notifier->timer = timer_new(engine->loop, on_timer, notifier);
    notifier->first_news_ms = NEVER;
    return notifier;
}

/* The reload may have mended its program, so a failed message is tried at once. */
void notifier_configure(struct notifier *notifier, const struct site_notify *section)
{
    text_replace(&notifier->run, section->run.text);
    notifier->timeout_seconds = section->timeout.value;
    notifier->delay_ms = (int64_t)timer_ms_of_seconds(section->delay.value);
    notifier->repeat_ms = (int64_t)timer_ms_of_seconds(section->repeat.value);
    notifier->retry_ms = 0;
    timer_start(notifier->timer, 0);
}

const char *notifier_name(const struct notifier *notifier)
{
    return notifier->name;
}

const char *notifier_alarm(const struct notifier *notifier)
{
    return notifier->alarm;
}

void notifier_halt(struct notifier *notifier)
{
    timer_stop(notifier->timer);
    if (notifier->is_unsaved) {
        notifier->changed(notifier->engine);
    }
    if (notifier->program != NULL) {
        program_hurry(notifier->program);
    }
}

void notifier_free(struct notifier *notifier)
{
    if (notifier->program != NULL) {
        program_abandon(notifier->program);
    }
    while (notifier->subjects.count > 0) {
        remove_subject(notifier, list_first(&notifier->subjects));
    }

    map_free(&notifier->subjects_by_name);
    timer_free(notifier->timer);
    free(notifier->alarm);
    free(notifier->run);
    free(notifier->name);
    free(notifier);
}
