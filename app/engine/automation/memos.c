#include "engine/automation/memos.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "engine/core/journal.h"
#include "loop/timer.h"
#include "model/json.h"

#include <inttypes.h>

/* A memo can be saved so many times in a row, and earns another save in each interval. Beyond that
 * its changes are late, and share one write with those of all other such memos. */
enum {
    SAVES_IN_A_BURST = 12,
    SAVE_INTERVAL_MS = 60000,
    LATE_SAVE_MS = 10000,
};

struct memo {
    struct memos *all;
    struct list_link in_all;
    struct list_link in_unsaved;
    char *key;
    char *text;
    unsigned users;
    uint64_t paid_until_ms; /* each save moves it on by the interval */
};

struct memos {
    struct journal *journal;
    struct list items;
    struct map by_key;

    struct list unsaved;
    struct timer *save_timer;
    bool is_save_urgent; /* that timer rings in this turn of the loop */
};

static struct memo *find_or_add(struct memos *all, const char *key)
{
    struct memo *memo = map_get(&all->by_key, key);

    if (memo == NULL) {
        memo = memory_allocate(1, sizeof *memo);
        memo->all = all;
        memo->key = text_copy(key);
        list_add(&all->items, &memo->in_all, memo);
        map_put(&all->by_key, key, memo);
    }
    return memo;
}

/* FNV-1a, since a condition can be too long for a key. */
static uint64_t hash_of(const char *text)
{
    uint64_t hash = UINT64_C(0xcbf29ce484222325);

    for (; *text != '\0'; text++) {
        hash = (hash ^ (unsigned char)*text) * UINT64_C(0x100000001b3);
    }
    return hash;
}

struct memo *memo_open_key(struct engine *engine, const char *key)
{
    struct memo *memo = find_or_add(engine->automations->memos, key);

    memo->users++;
    return memo;
}

struct memo *memo_open(const struct automation *owner, const char *topic)
{
    char *key = text_format("%s.%s.%016" PRIx64, owner->kind->name, owner->name, hash_of(topic));
    struct memo *memo = memo_open_key(owner->engine, key);

    free(key);
    return memo;
}

void memo_close(struct memo *memo)
{
    if (memo != NULL) {
        memo->users--;
    }
}

const char *memo_read(const struct memo *memo)
{
    return text_or_empty(memo->text);
}

/* --- The file. A line has the changed memos in "set", with null for one that is forgotten, or
 * else every memo in "all". --- */

static void save(void *subject)
{
    struct memos *all = subject;
    struct buffer records = {0};

    timer_stop(all->save_timer);
    all->is_save_urgent = false;
    if (all->unsaved.count == 0) {
        return;
    }

    json_t *texts = json_object();

    for (struct memo *memo = NULL; (memo = list_first(&all->unsaved)) != NULL;) {
        list_remove(&all->unsaved, &memo->in_unsaved);
        json_put(texts, memo->key, memo->text != NULL ? json_text(memo->text) : json_null());
    }

    journal_add(&records, json_pack("{s:o}", "set", texts));
    journal_append(all->journal, &records);
    buffer_free(&records);
}

static void write_all(void *subject, struct buffer *records)
{
    const struct memos *all = subject;
    json_t *texts = json_object();

    for (const struct memo *memo = list_first(&all->items); memo != NULL;
         memo = list_next(&memo->in_all)) {
        json_put(texts, memo->key, json_text(memo->text));
    }
    journal_add(records, json_pack("{s:o}", "all", texts));
}

static void read_record(void *subject, json_t *record, bool may_be_behind)
{
    (void)may_be_behind;

    struct memos *all = subject;
    json_t *every = json_object_get(record, "all");
    json_t *texts = every != NULL ? every : json_object_get(record, "set");
    const char *key = NULL;
    json_t *text = NULL;

    for (struct memo *memo = list_first(&all->items); every != NULL && memo != NULL;
         memo = list_next(&memo->in_all)) {
        text_replace(&memo->text, NULL);
    }
    json_object_foreach (texts, key, text) {
        text_replace(&find_or_add(all, key)->text, json_string_value(text));
    }
}

/* --- Changes --- */

static void save_soon(struct memo *memo, bool is_urgent)
{
    struct memos *all = memo->all;

    list_add(&all->unsaved, &memo->in_unsaved, memo);
    if (!all->is_save_urgent && (is_urgent || !timer_is_running(all->save_timer))) {
        all->is_save_urgent = is_urgent;
        timer_start(all->save_timer, is_urgent ? 0 : LATE_SAVE_MS);
    }
}

static bool pay_for_save(struct memo *memo)
{
    const uint64_t now_ms = clock_steady_ms();

    if (memo->paid_until_ms >= now_ms + (uint64_t)SAVES_IN_A_BURST * SAVE_INTERVAL_MS) {
        return false;
    }
    memo->paid_until_ms =
        (memo->paid_until_ms > now_ms ? memo->paid_until_ms : now_ms) + SAVE_INTERVAL_MS;
    return true;
}

void memo_write(struct memo *memo, const char *text)
{
    if (text_replace(&memo->text, text)) {
        save_soon(memo, pay_for_save(memo));
    }
}

void memo_write_now(struct memo *memo, const char *text)
{
    if (text_replace(&memo->text, text)) {
        save_soon(memo, true);
    }
}

/* --- Notices --- */

void memos_on_open(struct engine *engine)
{
    struct memos *all = memory_allocate(1, sizeof *all);
    const struct journal_owner owner = {
        .subject = all,
        .read = read_record,
        .write_all = write_all,
        .alarm = "memos:file",
        .content = "what schedules, conditions and buttons remember",
    };

    engine->automations->memos = all;
    all->save_timer = timer_new(engine->loop, save, all);
    all->journal = journal_open(engine, "memos", &owner);
}

static void free_unused(struct memos *all)
{
    struct memo *next = NULL;

    for (struct memo *memo = list_first(&all->items); memo != NULL; memo = next) {
        next = list_next(&memo->in_all);
        if (memo->users == 0) {
            list_remove(&all->items, &memo->in_all);
            map_remove(&all->by_key, memo->key);
            free(memo->text);
            free(memo->key);
            free(memo);
        }
    }
}

void memos_on_configured(struct engine *engine)
{
    struct memos *all = engine->automations->memos;

    for (struct memo *memo = list_first(&all->items); memo != NULL;
         memo = list_next(&memo->in_all)) {
        if (memo->users == 0) {
            memo_write_now(memo, NULL);
        }
    }
    save(all);
    free_unused(all);
}

void memos_on_stopping(struct engine *engine)
{
    save(engine->automations->memos);
    journal_halt(engine->automations->memos->journal);
}

void memos_on_close(struct engine *engine)
{
    struct memos *all = engine->automations->memos;
    bool has_text = false;

    for (const struct memo *memo = list_first(&all->items); memo != NULL;
         memo = list_next(&memo->in_all)) {
        has_text |= memo->text != NULL;
    }

    journal_close(all->journal, !has_text);
    timer_free(all->save_timer);
    free_unused(all);
    map_free(&all->by_key);
    free(all);
}
