#include "model/label_finder.h"

#include "base/memory.h"
#include "base/text.h"

/* An index costs about as much as this many passes over the site, and most lines need one pass. */
enum {
    SEARCHES_BEFORE_INDEX = 16
};

static void add_namesake(struct namesakes *namesakes, const struct label_walk *at)
{
    if (namesakes->count < NAMESAKES_KEPT) {
        namesakes->first[namesakes->count] = (struct span){at->group, at->index, 1};
    }
    namesakes->count++;
}

static struct namesakes search(const struct site *site, const char *label)
{
    struct namesakes namesakes = {0};

    for (struct label_walk at = {0}; site_next_label(site, &at);) {
        if (text_equal_ignoring_case(at.label, label)) {
            add_namesake(&namesakes, &at);
        }
    }
    return namesakes;
}

static void build_index(struct label_finder *finder)
{
    size_t count = 0;

    for (struct label_walk at = {0}; site_next_label(finder->site, &at);) {
        count++;
    }
    finder->index = memory_allocate(count, sizeof *finder->index);

    for (struct label_walk at = {0}; site_next_label(finder->site, &at);) {
        struct namesakes *namesakes = map_get(&finder->positions, at.label);

        if (namesakes == NULL) {
            namesakes = &finder->index[finder->positions.count];
            map_put(&finder->positions, at.label, namesakes);
        }
        add_namesake(namesakes, &at);
    }
}

struct namesakes label_finder_find(struct label_finder *finder, const char *label)
{
    if (finder->searches++ < SEARCHES_BEFORE_INDEX) {
        return search(finder->site, label);
    }
    if (finder->index == NULL) {
        build_index(finder);
    }

    const struct namesakes *namesakes = map_get(&finder->positions, label);

    return namesakes != NULL ? *namesakes : (struct namesakes){0};
}

void label_finder_free(struct label_finder *finder)
{
    map_free(&finder->positions);
    free(finder->index);
}
