#include "engine/show/text_pool.h"

#include "base/map.h"
#include "base/memory.h"

#include <string.h>

#define PLAIN_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_./,%"

struct text_pool {
    unsigned references;
    struct map by_text;
    struct pooled_text **texts;
    size_t count;
    uint64_t last_mark;
};

struct text_pool *text_pool_new(void)
{
    return text_pool_share(memory_allocate(1, sizeof(struct text_pool)));
}

struct text_pool *text_pool_share(struct text_pool *pool)
{
    pool->references++;
    return pool;
}

void text_pool_release(struct text_pool *pool)
{
    if (pool == NULL || --pool->references > 0) {
        return;
    }

    for (size_t i = 0; i < pool->count; i++) {
        free(pool->texts[i]);
    }
    map_free(&pool->by_text);
    free(pool->texts);
    free(pool);
}

struct pooled_text *text_pool_add(struct text_pool *pool, const char *text)
{
    struct pooled_text *pooled = map_get(&pool->by_text, text);

    if (pooled == NULL) {
        const size_t length = strlen(text);

        pooled = memory_allocate(1, sizeof *pooled + length + 1);
        pooled->is_plain = length > 0 && strspn(text, PLAIN_CHARACTERS) == length;
        memcpy(pooled->text, text, length + 1);
        map_put(&pool->by_text, text, pooled);
        *ARRAY_APPEND(pool->texts, pool->count) = pooled;
    }
    return pooled;
}

uint64_t text_pool_new_mark(struct text_pool *pool)
{
    return ++pool->last_mark;
}