#include "language/phrase.h"

#include "base/memory.h"
#include "base/text.h"
#include "language/words.h"

#include <string.h>

enum {
    MAX_PHRASE_WORDS = 16
};

/* The first word, the first two, and so on. */
struct phrase_search {
    struct strings phrases;
    size_t longest; /* in words, of those that were found */
};

static char *join_first(const struct strings *words, size_t count)
{
    return words_join(&(struct strings){words->items, count}, 0);
}

static void consider(struct phrase_search *search, const char *name)
{
    if (!text_starts(name, search->phrases.items[0])) {
        return;
    }

    for (size_t i = search->longest; i < search->phrases.count; i++) {
        if (text_equal_ignoring_case(search->phrases.items[i], name)) {
            search->longest = i + 1;
        }
    }
}

static size_t find_longest(const struct site *site, enum parameter parameter,
                           const struct strings *words, size_t most)
{
    struct phrase_search search = {0};

    for (size_t count = 1; count <= most && count <= MAX_PHRASE_WORDS; count++) {
        *ARRAY_APPEND(search.phrases.items, search.phrases.count) = join_first(words, count);
    }

    if (parameter == PARAMETER_SCENE) {
        for (size_t i = 0; i < site->desk.scenes.count; i++) {
            consider(&search, site->desk.scenes.items[i]);
        }
    } else {
        for (struct label_walk at = {0}; site_next_label(site, &at);) {
            consider(&search, at.label);
        }
    }

    strings_free(&search.phrases);
    return search.longest;
}

/* Whether the word is a device, or one of its addresses. */
static bool starts_with_device(const struct site *site, const char *word)
{
    char *name = text_copy_part(word, strcspn(word, "."));
    const bool is_device = site != NULL && site_find_device(site, name) != NULL;

    free(name);
    return is_device;
}

/* How many leading words could be one name. "do stage reset" and "label Porch light" keep their
 * last word, whatever labels there are. */
static size_t count_candidates(const struct site *site, enum verb_id id, size_t position,
                               const struct strings *words)
{
    const struct verb *verb = verb_by_id(id);
    const enum parameter first = verb->parameters[position];
    const size_t required = verb->required - position;
    const bool takes_phrase = first == PARAMETER_POINTS || first == PARAMETER_POINT ||
                              first == PARAMETER_TARGET || first == PARAMETER_SCENE;

    if (!takes_phrase || verb->parameters[position + 1] == PARAMETER_END ||
        words->count <= required) {
        return 0;
    }

    const bool is_device = starts_with_device(site, words->items[0]);
    const bool keeps_last = id == VERB_LABEL || (id == VERB_DO && is_device);

    if (is_device && strchr(words->items[0], '.') != NULL) {
        return 0;
    }
    return words->count - required + (keeps_last ? 0 : 1);
}

bool phrase_join(const struct site *site, enum verb_id verb, struct strings *words)
{
    const size_t position = verb == VERB_CUE_SET && words->count > 0 ? 1 : 0; /* after the cue */
    const struct strings rest = {position > 0 ? words->items + position : words->items,
                                 words->count - position};
    size_t count = count_candidates(site, verb, position, &rest);

    if (count > 1 && site != NULL) {
        count = find_longest(site, verb_by_id(verb)->parameters[position], &rest, count);
    }
    if (count <= 1) {
        return false;
    }

    struct strings joined = {0};

    if (position > 0) {
        strings_add(&joined, words->items[0]);
    }
    *ARRAY_APPEND(joined.items, joined.count) = join_first(&rest, count);
    for (size_t i = position + count; i < words->count; i++) {
        strings_add(&joined, words->items[i]);
    }

    strings_free(words);
    *words = joined;
    return true;
}
