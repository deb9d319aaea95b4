#include "console/site/search.h"

#include "base/text.h"
#include "model/address.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The name and the number of an address are matched separately, to avoid formatting every point's
 * address. */
struct search_query {
    const char *text;
    char *name;         /* "rack.relay", or any part of it */
    const char *number; /* the digits and slash at the end, or "" */
    struct search ranks[SEARCH_NO_MATCH];
};

static void add_hit(struct search *search, struct point_ref place, enum search_rank rank)
{
    if (search->count < SEARCH_MAX_HITS) {
        search->ranks[search->count] = rank;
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

static enum search_rank rank_label(const char *label, const char *text)
{
    if (label == NULL || !text_contains(label, text)) {
        return SEARCH_NO_MATCH;
    }
    return text_equal_ignoring_case(label, text) ? SEARCH_WHOLE
           : text_starts(label, text)            ? SEARCH_START
                                                 : SEARCH_INSIDE;
}

static enum search_rank rank_number(const struct search_query *query, struct point_ref place)
{
    if (query->number[0] == '\0') {
        return SEARCH_ELSEWHERE;
    }

    const struct address_text number = address_number_of(place.group, place.index);
    if (!text_starts(number.text, query->number)) {
        return SEARCH_NO_MATCH;
    }
    return text_equal(number.text, query->number) && query->name[0] != '\0' ? SEARCH_WHOLE
                                                                            : SEARCH_ELSEWHERE;
}

static void search_group(struct search_query *query, struct group *group)
{
    struct address_text name;

    snprintf(name.text, sizeof name.text, "%s.%s", group->device->name, group->shape.name);
    const bool named = text_contains(name.text, query->name);

    for (struct point_ref place = {group, 0}; place.index < group->count; place.index++) {
        enum search_rank rank = rank_label(point_label(&group->points[place.index]), query->text);
        const bool exact_wanted = query->name[0] != '\0' && !query->ranks[SEARCH_WHOLE].more;

        if (rank == SEARCH_NO_MATCH && named &&
            (exact_wanted || !query->ranks[SEARCH_ELSEWHERE].more)) {
            rank = rank_number(query, place);
        }
        if (rank != SEARCH_NO_MATCH) {
            add_hit(&query->ranks[rank], place, rank);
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

    for (enum search_rank rank = 0; rank < SEARCH_NO_MATCH; rank++) {
        search->more |= query.ranks[rank].more;
        for (size_t i = 0; i < query.ranks[rank].count; i++) {
            add_hit(search, query.ranks[rank].hits[i], rank);
        }
    }
    free(query.name);
}

static bool starts_a_word(const char *text, const char *start)
{
    static const char *const gaps = " -_./";

    while (*text != '\0' && !text_starts(text, start)) {
        text += strcspn(text, gaps);
        text += strspn(text, gaps);
    }
    return *text != '\0';
}

enum search_rank search_rank_name(const char *name, const char *about, const char *text)
{
    enum search_rank rank = SEARCH_INSIDE;

    if (text[0] == '\0' || text_equal_ignoring_case(name, text)) {
        return SEARCH_WHOLE;
    }
    if (text_starts(name, text)) {
        return SEARCH_START;
    }

    for (; rank != SEARCH_NO_MATCH && *text != '\0'; text += strspn(text, " ")) {
        char *word = text_copy_part(text, strcspn(text, " "));

        if (!starts_a_word(name, word)) {
            rank = starts_a_word(about, word) ? SEARCH_ELSEWHERE : SEARCH_NO_MATCH;
        }
        text += strlen(word);
        free(word);
    }
    return rank;
}
