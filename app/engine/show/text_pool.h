/* A pool that keeps each text once. A large show has a million values, but few different addresses.
 * Letter case is ignored. A text never moves or changes, so another thread may read it. */
#ifndef ENGINE_SHOW_TEXT_POOL_H
#define ENGINE_SHOW_TEXT_POOL_H

#include <stdbool.h>
#include <stdint.h>

struct pooled_text {
    uint64_t mark; /* free for one pass over the texts; see text_pool_new_mark */
    bool is_plain; /* it needs no quotes in an INI file */
    char text[];
};

/* It is freed with its last reference. Releasing accepts NULL. */
struct text_pool *text_pool_new(void);
struct text_pool *text_pool_share(struct text_pool *pool);
void text_pool_release(struct text_pool *pool);

struct pooled_text *text_pool_add(struct text_pool *pool, const char *text);

/* A mark that no text has yet. */
uint64_t text_pool_new_mark(struct text_pool *pool);

#endif
