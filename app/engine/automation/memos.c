#include "engine/automation/memos.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "engine/core/desk_file.h"
#include "loop/timer.h"

#include <inttypes.h>

#define SECTION "memos"

enum {
    SAVE_INTERVAL_MS = 10000, /* on average */
    SAVES_IN_A_BURST = 12,
};

struct memo {
    struct memos *all;
    struct list_link in_all;
    char *key;
    char *text;
    unsigned users;
};

struct memos {
    struct engine *engine;
    struct list items;
    struct map by_key;

    struct timer *save_timer; /* NULL once the engine is stopping */
    uint64_t paid_until_ms;   /* each save moves it on by the interval */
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

struct memo *memo_open(const struct automation *owner, const char *topic)
{
    char *key = text_format("%s.%s.%016" PRIx64, owner->kind->name, owner->name, hash_of(topic));
    struct memo *memo = find_or_add(owner->engine->automations->memos, key);

    free(key);
    memo->users++;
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

static void save(void *subject)
{
    struct memos *all = subject;
    const uint64_t now_ms = clock_steady_ms();

    all->paid_until_ms =
        (all->paid_until_ms > now_ms ? all->paid_until_ms : now_ms) + SAVE_INTERVAL_MS;
    desk_file_save(all->engine, NULL);
}

void memo_write(struct memo *memo, const char *text)
{
    struct memos *all = memo->all;
    const uint64_t allowed_ms = clock_steady_ms() + (uint64_t)SAVES_IN_A_BURST * SAVE_INTERVAL_MS;

    if (text_replace(&memo->text, text) && all->save_timer != NULL &&
        !timer_is_running(all->save_timer)) {
        timer_start(all->save_timer,
                    all->paid_until_ms > allowed_ms ? all->paid_until_ms - allowed_ms : 0);
    }
}

void memos_on_open(struct engine *engine)
{
    const struct ini_section *section = desk_file_section(engine, SECTION);
    struct memos *all = memory_allocate(1, sizeof *all);

    engine->automations->memos = all;
    all->engine = engine;
    all->save_timer = timer_new(engine->loop, save, all);
    for (size_t i = 0; i < section->entry_count; i++) {
        text_replace(&find_or_add(all, section->entries[i].key)->text, section->entries[i].value);
    }
}

static void forget_unused(struct memos *all)
{
    struct memo *next = NULL;

    for (struct memo *memo = list_first(&all->items); memo != NULL; memo = next) {
        next = list_next(&memo->in_all);
        if (memo->users == 0) {
            memo_write(memo, "");
            list_remove(&all->items, &memo->in_all);
            map_remove(&all->by_key, memo->key);
            free(memo->key);
            free(memo);
        }
    }
}

void memos_on_configured(struct engine *engine)
{
    forget_unused(engine->automations->memos);
}

void memos_on_saving_desk(struct engine *engine, struct buffer *content)
{
    const struct list *items = &engine->automations->memos->items;

    if (items->count > 0) {
        ini_write_section(content, SECTION, NULL);
    }
    for (const struct memo *memo = list_first(items); memo != NULL;
         memo = list_next(&memo->in_all)) {
        if (memo->text != NULL) {
            ini_write_entry(content, memo->key, memo->text);
        }
    }
}

void memos_on_stopping(struct engine *engine)
{
    struct memos *all = engine->automations->memos;

    if (timer_is_running(all->save_timer)) {
        save(all);
    }
    timer_free(all->save_timer);
    all->save_timer = NULL;
}

void memos_on_close(struct engine *engine)
{
    struct memos *all = engine->automations->memos;

    forget_unused(all);
    map_free(&all->by_key);
    free(all);
}
