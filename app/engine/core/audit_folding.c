#include "engine/core/audit_folding.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "engine/core/alarms.h"
#include "loop/timer.h"
#include "model/json.h"

#include <string.h>

#define ALARM_PREFIX "chatter:"

enum {
    /* Entries that are alike may come at one a second for ever, and this many more in a burst. */
    ENTRY_COST_MS = 1000,
    BURST = 200,

    CHECK_MS = 10000,
    QUIET_ENTRIES = 5, /* between two checks, at which the folding ends */
    CHECKS_TO_A_SUMMARY = 6,
    MAX_SERIES = 4096,

    FADER_REST_MS = 1000,
};

/* Entries that are alike. */
struct series {
    struct audit_folding *folding;
    struct list_link in_folding; /* the one that was added to last is at the end */
    char *key;
    char *author;           /* "rule porch", a point, or an alarm's subject */
    uint64_t paid_until_ms; /* each entry moves it on by its cost */

    /* Takes its summaries. That of a fader's move is folded once more, with its bridge's others. */
    void (*pass_on)(struct audit_folding *folding, enum audit_kind kind, enum bop_severity severity,
                    json_t *members);

    /* While it is folded. */
    struct timer *timer;
    bool is_relayed;
    unsigned checks;
    unsigned recent; /* entries since the last check */
    json_int_t held; /* entries since the last summary */
    json_t *latest;
    enum audit_kind kind;
    enum bop_severity severity;
};

struct audit_folding {
    struct engine *engine;
    audit_writer *write;
    struct list series;
    struct map by_key;
};

struct audit_folding *audit_folding_new(struct engine *engine, audit_writer *write)
{
    struct audit_folding *folding = memory_allocate(1, sizeof *folding);

    folding->engine = engine;
    folding->write = write;
    return folding;
}

/* A note about a rule starts with its kind and name. */
static char *copy_first_two_words(const char *text)
{
    const size_t first = strcspn(text, " ");

    return text_copy_part(text,
                          text[first] == ' ' ? first + 1 + strcspn(text + first + 1, " :") : first);
}

static bool is_relayed(const json_t *members)
{
    return json_get_text(members, "sender") != NULL;
}

/* NULL for an entry that is never folded. The caller frees it. */
static char *author_of(enum audit_kind kind, const json_t *members)
{
    const char *subject = text_or_empty(json_get_text(members, "subject"));

    switch (kind) {
    case AUDIT_COMMAND:
        return json_get_text(members, "user") == NULL || is_relayed(members)
                   ? text_copy(json_get_text(members, "source"))
                   : NULL;
    case AUDIT_RULE:
        return copy_first_two_words(text_or_empty(json_get_text(members, "message")));
    case AUDIT_EVENT:
        return text_copy(json_get_text(members, "points"));
    case AUDIT_ALARM:
        return text_starts(subject, ALARM_PREFIX) ? NULL : text_copy(subject);
    default:
        return NULL;
    }
}

static void write_out(struct audit_folding *folding, enum audit_kind kind,
                      enum bop_severity severity, json_t *members)
{
    folding->write(folding->engine, kind, severity, members);
}

static void write_summary(struct series *series)
{
    json_t *latest = series->latest;

    series->latest = NULL;
    if (latest == NULL) {
        return;
    }

    json_put(latest, "folded", series->held > 1 ? json_integer(series->held - 1) : NULL);
    series->held = 0;
    series->pass_on(series->folding, series->kind, series->severity, latest);
}

static void forget(struct series *series)
{
    list_remove(&series->folding->series, &series->in_folding);
    map_remove(&series->folding->by_key, series->key);
    write_summary(series);

    timer_free(series->timer);
    free(series->author);
    free(series->key);
    free(series);
}

static void set_alarm(const struct series *series, bool is_raised)
{
    char *subject = text_format(ALARM_PREFIX "%s", series->author);

    if (is_raised) {
        alarms_raise(
            series->folding->engine, subject,
            "%s fills the log, which now keeps one such entry a minute; %s", series->author,
            series->is_relayed
                ? "the log names its sender"
                : "if an input chatters, check its wiring, or give it debounce = 0.1 in [points]");
    } else {
        alarms_clear(series->folding->engine, subject);
    }
    free(subject);
}

static void on_check(void *subject)
{
    struct series *series = subject;
    const bool is_quiet = series->recent <= QUIET_ENTRIES;

    series->recent = 0;
    if (is_quiet || ++series->checks % CHECKS_TO_A_SUMMARY == 0) {
        write_summary(series);
    }

    if (is_quiet) {
        timer_free(series->timer);
        series->timer = NULL;
    } else {
        timer_start(series->timer, CHECK_MS);
    }
    set_alarm(series, !is_quiet);
}

static void on_fader_check(void *subject)
{
    struct series *series = subject;

    if (series->recent == 0) {
        forget(series);
        return;
    }

    series->recent = 0;
    timer_start(series->timer, FADER_REST_MS);
    if (++series->checks % (CHECK_MS / FADER_REST_MS) == 0) {
        write_summary(series);
    }
}

static void forget_idle(struct audit_folding *folding)
{
    struct series *oldest = list_first(&folding->series);

    while (oldest != NULL && oldest->timer == NULL &&
           (oldest->paid_until_ms <= clock_steady_ms() || folding->series.count >= MAX_SERIES)) {
        forget(oldest);
        oldest = list_first(&folding->series);
    }
}

/* Each line of a rule is a series of its own, so that a long rule is not taken for a flood. A
 * sender chooses its lines, so a bridge has just two series: its faders, and the rest. */
static const char *topic_of(const json_t *members)
{
    if (is_relayed(members)) {
        return json_get_text(members, "fader") != NULL ? "faders" : "buttons";
    }
    return text_or_empty(json_get_text(members, "command"));
}

static struct series *series_of(struct audit_folding *folding, enum audit_kind kind,
                                const char *author, const char *topic)
{
    char *key = text_format("%d %s %.200s", kind, author, topic);
    struct series *series = map_get(&folding->by_key, key);

    if (series == NULL) {
        forget_idle(folding);
        series = memory_allocate(1, sizeof *series);
        series->folding = folding;
        series->key = text_copy(key);
        series->author = text_copy(author);
        series->kind = kind;
        series->pass_on = write_out;
        map_put(&folding->by_key, key, series);
    }

    list_remove(&folding->series, &series->in_folding);
    list_add(&folding->series, &series->in_folding, series);
    free(key);
    return series;
}

static bool admits(struct series *series)
{
    const uint64_t now_ms = clock_steady_ms();

    if (series->timer != NULL ||
        series->paid_until_ms >= now_ms + (uint64_t)BURST * ENTRY_COST_MS) {
        return false;
    }

    series->paid_until_ms =
        (series->paid_until_ms > now_ms ? series->paid_until_ms : now_ms) + ENTRY_COST_MS;
    return true;
}

static void hold(struct series *series, enum bop_severity severity, json_t *members)
{
    json_decref(series->latest);
    series->latest = members;
    series->severity = severity;
    series->held += 1 + json_get_integer(members, "folded");
    series->recent++;
}

static void fold(struct audit_folding *folding, enum audit_kind kind, enum bop_severity severity,
                 json_t *members)
{
    char *author = author_of(kind, members);
    struct series *series =
        author != NULL ? series_of(folding, kind, author, topic_of(members)) : NULL;

    free(author);
    if (series == NULL || admits(series)) {
        folding->write(folding->engine, kind, severity, members);
        return;
    }

    hold(series, severity, members);
    series->is_relayed = is_relayed(members);
    if (series->timer == NULL) {
        series->timer = timer_new(folding->engine->loop, on_check, series);
        timer_start(series->timer, CHECK_MS);
        set_alarm(series, true);
    }
}

void audit_folding_add(struct audit_folding *folding, enum audit_kind kind,
                       enum bop_severity severity, json_t *members)
{
    const char *fader = json_get_text(members, "fader");

    if (fader != NULL && is_relayed(members)) {
        struct series *move = series_of(folding, kind, json_get_text(members, "sender"), fader);

        if (move->timer != NULL) {
            hold(move, severity, members);
            return;
        }

        move->pass_on = fold;
        move->timer = timer_new(folding->engine->loop, on_fader_check, move);
        timer_start(move->timer, FADER_REST_MS);
    }
    fold(folding, kind, severity, members);
}

void audit_folding_close(struct audit_folding *folding)
{
    while (folding->series.count > 0) {
        forget(list_first(&folding->series));
    }
    map_free(&folding->by_key);
    free(folding);
}
