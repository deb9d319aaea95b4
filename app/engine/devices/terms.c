#include "engine/devices/terms.h"

#include "base/text.h"
#include "model/address.h"

#include <stdlib.h>
#include <string.h>

#define NUMBER_CHARACTERS "0123456789/- "

enum {
    MAX_DEPTH = 8,
    MAX_TERMS = 100000,
};

struct device *terms_device(const struct site *site, const char *term)
{
    char *name = text_copy_part(term, strcspn(term, "."));
    struct device *device = site_find_device(site, name);

    free(name);
    return device;
}

/* What a named group or label stands for, or NULL. */
static const char *meaning_of(const struct terms_source *source, const char *text)
{
    const struct named_points *named = named_list_find(&source->site->groups, text);

    if (terms_device(source->site, text) != NULL ||
        site_find_variable(source->site, text) != NULL) {
        return NULL;
    }
    return named != NULL ? named->address : map_get(&source->points_by_label, text);
}

static bool is_shared_label(const struct terms_source *source, const char *text)
{
    return map_get(&source->shared_labels, text) != NULL &&
           terms_device(source->site, text) == NULL;
}

/* Where the text parts: at a comma, or else at a space that does not lie among numbers. */
static size_t find_parting(const char *text)
{
    const size_t comma = strcspn(text, ",");

    for (size_t i = 0; text[comma] == '\0' && i < comma; i++) {
        if (text[i] == ' ' && strchr(NUMBER_CHARACTERS, text[i + 1]) == NULL) {
            return i;
        }
    }
    return comma;
}

static void add_term(const struct site *site, struct strings *terms, const char *text)
{
    const struct group *variable = site_find_variable(site, text);

    if (variable != NULL) {
        strings_add(terms, address_of(variable, 0).text);
        return;
    }
    if (terms->count == 0 || text[strspn(text, NUMBER_CHARACTERS)] != '\0') {
        strings_add(terms, text);
        return;
    }

    char **last = &terms->items[terms->count - 1];
    char *longer = text_format("%s,%s", *last, text);

    free(*last);
    *last = longer;
}

static void expand(const struct terms_source *source, const char *address, unsigned depth,
                   struct strings *terms)
{
    char *copy = text_copy(address);
    char *rest = text_trim(copy);

    while (*rest != '\0' && terms->count < MAX_TERMS) {
        const char *meaning = depth < MAX_DEPTH ? meaning_of(source, rest) : NULL;
        const size_t parting = find_parting(rest);

        if (meaning != NULL) {
            expand(source, meaning, depth + 1, terms);
            break;
        }
        if (rest[parting] == '\0' || is_shared_label(source, rest)) {
            add_term(source->site, terms, rest);
            break;
        }

        rest[parting] = '\0';
        expand(source, rest, depth, terms);
        rest = text_trim(rest + parting + 1);
    }
    free(copy);
}

/* Points of a device that has not yet said what it has get the benefit of the doubt. */
static bool may_exist(const struct site *site, const char *address, struct error *error)
{
    struct selection points = {0};
    const bool resolved = address_resolve(site, address, &points, error);

    selection_free(&points);
    return resolved || error->code == ERROR_FAILED;
}

bool terms_read(const struct terms_source *source, const char *address, struct strings *terms,
                struct error *error)
{
    expand(source, address, 0, terms);

    for (size_t i = 0; i < terms->count; i++) {
        const char *term = terms->items[i];

        if (is_shared_label(source, term)) {
            return error_set(error, ERROR_WRONG,
                             "several points have the label \"%s\"; name one by its address", term);
        }
        if (!may_exist(source->site, term, error)) {
            return false;
        }
        if (terms_device(source->site, term) == NULL) {
            return error_set(error, ERROR_WRONG, "group %s holds itself, or too many other groups",
                             term);
        }
    }
    return terms->count > 0 || error_set(error, ERROR_WRONG, "no points are named");
}

char *terms_spell_point(const struct site *site, const char *address, struct span *point,
                        struct error *error)
{
    struct address_parts parts;

    *point = (struct span){0};
    if (!address_split(address, &parts)) {
        error_write(error, ERROR_WRONG,
                    "a label needs the address of one point, such as rack.relay.3, and not \"%s\"",
                    address);
        return NULL;
    }
    if (address_resolve_one(site, address, point, error)) {
        return text_copy(address_of(point->group, point->first).text);
    }
    if (error->code != ERROR_FAILED) {
        return NULL;
    }

    const char *device = site_find_device(site, parts.device)->name;

    if (strchr(address, '/') == NULL) {
        return text_format("%s.%s.%u", device, parts.group, parts.number.number);
    }
    return text_format("%s.%s.%u/%u", device, parts.group, parts.number.row, parts.number.number);
}

char *terms_join(const struct strings *terms)
{
    struct buffer address = {0};

    for (size_t i = 0; i < terms->count; i++) {
        buffer_separate(&address, ",");
        buffer_append_text(&address, terms->items[i]);
    }
    return buffer_release(&address);
}

void terms_add_label(struct terms_source *source, const char *label, char *point)
{
    if (map_get(&source->points_by_label, label) != NULL ||
        map_get(&source->shared_labels, label) != NULL) {
        map_remove(&source->points_by_label, label);
        map_put(&source->shared_labels, label, point);
    } else {
        map_put(&source->points_by_label, label, point);
    }
}

void terms_free_source(struct terms_source *source)
{
    map_free(&source->points_by_label);
    map_free(&source->shared_labels);
}
