#include "console/site/search.h"

#include "base/text.h"
#include "model/address.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum rank {
    RANK_WHOLE,
    RANK_START,
    RANK_INSIDE,
    RANK_ADDRESS,
    RANK_COUNT,
};

/* The name and the number of an address are matched separately, to avoid formatting every point's
 * address. */
struct search_query {
    const char *text;
    char *name;         /* "rack.relay", or any part of it */
    const char *number; /* the digits and slash at the end, or "" */
    struct search ranks[RANK_COUNT];
};

static void add_hit(struct search *search, struct point_ref place)
{
    if (search->count < SEARCH_MAX_HITS) {
        search->hits[search->count++] = place;
    } else {
        search->more = true;
    }
}

/* A space can stand for a dot. */
static void split(struct search_query *query)
{
    char *name = text_copy(query->text);
    size_t length = strlen(name);

    for (char *space = strchr(name, ' '); space != NULL; space = strchr(space, ' ')) {
        *space = '.';
    }
    while (length > 0 && strchr("0123456789/", name[length - 1]) != NULL) {
        length--;
    }

    const bool has_number = length == 0 || name[length - 1] == '.';
    query->number = has_number ? query->text + length : "";
    name[has_number ? length - (length > 0) : strlen(name)] = '\0';
    query->name = name;
}

static enum rank rank_label(const char *label, const char *text)
{
    if (label == NULL || !text_contains(label, text)) {
        return RANK_COUNT;
    }
    return text_equal_ignoring_case(label, text) ? RANK_WHOLE
           : text_starts(label, text)            ? RANK_START
                                                 : RANK_INSIDE;
}

static enum rank rank_number(const struct search_query *query, struct point_ref place)
{
    if (query->number[0] == '\0') {
        return RANK_ADDRESS;
    }

    const struct address_text number = address_number_of(place.group, place.index);
    if (!text_starts(number.text, query->number)) {
        return RANK_COUNT;
    }
    return text_equal(number.text, query->number) && query->name[0] != '\0' ? RANK_WHOLE
                                                                            : RANK_ADDRESS;
}

static void search_group(struct search_query *query, struct group *group)
{
    struct address_text name;

    snprintf(name.text, sizeof name.text, "%s.%s", group->device->name, group->shape.name);
    const bool named = text_contains(name.text, query->name);

    for (struct point_ref place = {group, 0}; place.index < group->count; place.index++) {
        enum rank rank = rank_label(point_label(&group->points[place.index]), query->text);
        const bool exact_wanted = query->name[0] != '\0' && !query->ranks[RANK_WHOLE].more;

        if (rank == RANK_COUNT && named && (exact_wanted || !query->ranks[RANK_ADDRESS].more)) {
            rank = rank_number(query, place);
        }
        if (rank != RANK_COUNT) {
            add_hit(&query->ranks[rank], place);
        }
    }
}

void search_run(struct search *search, const struct site *site, const char *text)
{
    struct search_query query = {.text = text + strspn(text, " ")};

    *search = (struct search){0};
    split(&query);
    for (size_t i = 0; query.text[0] != '\0' && i < site->device_count; i++) {
        for (size_t group = 0; group < site->devices[i]->group_count; group++) {
            search_group(&query, site->devices[i]->groups[group]);
        }
    }

    for (enum rank rank = 0; rank < RANK_COUNT; rank++) {
        search->more |= query.ranks[rank].more;
        for (size_t i = 0; i < query.ranks[rank].count; i++) {
            add_hit(search, query.ranks[rank].hits[i]);
        }
    }
    free(query.name);
}
