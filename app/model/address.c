#include "model/address.h"

#include "base/memory.h"
#include "base/suggest.h"
#include "base/text.h"
#include "model/label_finder.h"

#include <ctype.h>
#include <string.h>

#define SEPARATORS ", \t"

enum {
    MAX_GROUP_DEPTH = 4, /* of named groups inside named groups */
    MAX_PHRASE = 256,    /* bytes of a label with spaces that stands among other terms */
    MAX_TYPED_TERMS = 16384,
};

/* Every step adds what exists and goes on after a fault. The first mistake is told, and only where
 * there is none, a device that has not answered. */
struct resolver {
    const struct site *site;
    struct selection *selection;
    struct error *error; /* NULL once it holds a mistake */
    bool failed;
    bool is_typed; /* so it gives up instead, once there is nothing more to tell */
    size_t terms;  /* that were typed */
    unsigned depth;
    struct map added_groups; /* named groups, each of which is worked through only once */
    struct label_finder labels;
};

static void resolve_text(struct resolver *resolver, const char *text);

static void fail(struct resolver *resolver)
{
    resolver->failed = true;
    if (resolver->error != NULL && resolver->error->code == ERROR_WRONG) {
        resolver->error = NULL;
    }
}

static bool has_given_up(const struct resolver *resolver)
{
    return resolver->is_typed && resolver->failed && resolver->error == NULL;
}

/* A device that has never answered may still turn out to have the points. */
static void fail_on_device(struct resolver *resolver, const struct device *device, bool may_appear)
{
    if (may_appear && !device->declared) {
        error_write(resolver->error, ERROR_FAILED, "%s is %s%s%s, and its points are not known yet",
                    device->name, device_state_name(device->state), device->detail ? ": " : "",
                    text_or_empty(device->detail));
    }
    fail(resolver);
}

static void add_group(struct resolver *resolver, struct group *group)
{
    selection_add(resolver->selection, (struct span){group, 0, group->count});
}

static void add_device(struct resolver *resolver, const struct device *device)
{
    for (size_t i = 0; i < device->group_count; i++) {
        add_group(resolver, device->groups[i]);
    }

    if (device->group_count == 0) {
        error_write(resolver->error, ERROR_WRONG, "%s has no points", device->name);
        fail_on_device(resolver, device, true);
    }
}

static void refuse_group(struct resolver *resolver, const struct device *device, const char *name)
{
    struct suggestion suggestion = {.typed = name};
    struct buffer names = {0};

    for (size_t i = 0; i < device->group_count; i++) {
        suggest_consider(&suggestion, device->groups[i]->shape.name);
        buffer_separate(&names, ", ");
        buffer_append_text(&names, device->groups[i]->shape.name);
    }

    error_write(resolver->error, ERROR_WRONG, "%s has no group \"%s\"", device->name, name);
    if (!suggest_tell(&suggestion, resolver->error) && names.length > 0) {
        error_append(resolver->error, "; it has %s", buffer_text(&names));
    }

    buffer_free(&names);
    fail_on_device(resolver, device, device->group_count == 0);
}

/* `rest` is what follows "device.". */
static void add_from_device(struct resolver *resolver, const struct device *device,
                            const char *rest)
{
    const size_t length = strcspn(rest, ".");
    char *name = text_copy_part(rest, length);
    struct group *group = device_find_group(device, name);

    if (group == NULL) {
        refuse_group(resolver, device, name);
    } else if (rest[length] == '\0') {
        add_group(resolver, group);
    } else if (!address_resolve_numbers(group, rest + length + 1, resolver->selection,
                                        resolver->error)) {
        fail(resolver);
    }
    free(name);
}

static void add_named_group(struct resolver *resolver, const struct named_points *named)
{
    if (map_get(&resolver->added_groups, named->name) != NULL) {
        return;
    }
    if (resolver->depth == MAX_GROUP_DEPTH) {
        error_write(resolver->error, ERROR_WRONG,
                    "group %s holds itself, or lies within more than %d others", named->name,
                    MAX_GROUP_DEPTH - 1);
        fail(resolver);
        return;
    }

    resolver->depth++;
    resolve_text(resolver, named->address);
    resolver->depth--;
    map_put(&resolver->added_groups, named->name, resolver);
}

/* "name.name.1", with anything but a space behind that. */
static bool looks_like_address(const char *text)
{
    const char *first_dot = strchr(text, '.');
    const char *second_dot = first_dot != NULL ? strchr(first_dot + 1, '.') : NULL;

    return second_dot != NULL && isalpha((unsigned char)first_dot[1]) &&
           isdigit((unsigned char)second_dot[1]) && strchr(text, ' ') == NULL;
}

/* False when no point has the label. The stored address of a device that has gone is never taken
 * for one. */
static bool add_label(struct resolver *resolver, const char *label)
{
    if (looks_like_address(label)) {
        return false;
    }

    struct label_finder *shared = resolver->site->label_finder;
    const struct namesakes found =
        label_finder_find(shared != NULL ? shared : &resolver->labels, label);

    if (found.count == 1) {
        selection_add(resolver->selection, found.first[0]);
    }
    if (found.count <= 1) {
        return found.count == 1;
    }

    error_write(resolver->error, ERROR_WRONG, "%zu points have the label \"%s\"; name one of",
                found.count, label);
    for (size_t i = 0; i < found.count && i < NAMESAKES_KEPT; i++) {
        error_append(resolver->error, "%s %s", i > 0 ? "," : "",
                     address_of(found.first[i].group, found.first[i].first).text);
    }
    fail(resolver);
    return true;
}

/* The device that the text names up to its first dot, or NULL. */
static const struct device *leading_device(const struct site *site, const char *text)
{
    char *name = text_copy_part(text, strcspn(text, "."));
    const struct device *device = site_find_device(site, name);

    free(name);
    return device;
}

/* False when the text is not one device, address, named group or label. */
static bool add_term(struct resolver *resolver, const char *term)
{
    const struct device *device = leading_device(resolver->site, term);
    const char *dot = strchr(term, '.');
    const struct named_points *named =
        dot == NULL ? named_list_find(&resolver->site->groups, term) : NULL;
    struct group *variable = site_find_variable(resolver->site, term);

    if (device != NULL && dot != NULL) {
        add_from_device(resolver, device, dot + 1);
    } else if (device != NULL) {
        add_device(resolver, device);
    } else if (variable != NULL) {
        add_group(resolver, variable);
    } else if (named != NULL) {
        add_named_group(resolver, named);
    } else {
        return add_label(resolver, term);
    }
    return true;
}

static void refuse_term(struct resolver *resolver, const char *term)
{
    const struct site *site = resolver->site;
    char *name = text_copy_part(term, strcspn(term, "."));
    const bool is_dotted = strchr(term, '.') != NULL;
    struct suggestion suggestion = {.typed = name};

    for (size_t i = 0; i < site->device_count && resolver->error != NULL; i++) {
        suggest_consider(&suggestion, site->devices[i]->name);
    }
    if (!is_dotted && resolver->error != NULL) {
        for (size_t i = 0; i < site->groups.count; i++) {
            suggest_consider(&suggestion, site->groups.items[i].name);
        }
        for (struct label_walk at = {0}; site_next_label(site, &at);) {
            suggest_consider(&suggestion, at.label);
        }
    }

    error_write(resolver->error, ERROR_WRONG, "there is no %s \"%s\"",
                is_dotted ? "device" : "device, group or label", name);
    if (!suggest_tell(&suggestion, resolver->error)) {
        error_append(resolver->error, "; \"status\" lists the devices");
    }

    free(name);
    fail(resolver);
}

/* The length of the term at `text`. A list of numbers goes on across commas and spaces. */
static size_t term_length(const char *text)
{
    const size_t word = strcspn(text, SEPARATORS);
    const char *first_dot = memchr(text, '.', word);
    const bool has_numbers = first_dot != NULL && memrchr(text, '.', word) != first_dot;
    size_t length = word;

    if (has_numbers) {
        length += strspn(text + word, SEPARATORS "0123456789/-");
    }
    while (length > word && strchr(SEPARATORS, text[length - 1]) != NULL) {
        length--;
    }
    return length;
}

/* Adds the next term, or the label with spaces that reaches to the next comma. Returns the rest. */
static const char *add_next_term(struct resolver *resolver, const char *text)
{
    const size_t length = term_length(text);
    char *term = text_copy_part(text, length);
    char *phrase = text_copy_part(text, strnlen(text, MAX_PHRASE));
    const size_t phrase_length = strcspn(phrase, ",");

    phrase[phrase_length] = '\0';

    const bool may_be_label = phrase_length < MAX_PHRASE && strlen(text_trim(phrase)) > length &&
                              strchr(term, '.') == NULL;
    const char *rest = text + length;

    if (may_be_label && add_label(resolver, phrase)) {
        rest = text + phrase_length;
    } else if (!add_term(resolver, term)) {
        refuse_term(resolver, may_be_label ? phrase : term);
        rest = may_be_label ? text + phrase_length : rest;
    }

    free(phrase);
    free(term);
    return rest;
}

/* Counts the next term. False when it is not to be read. */
static bool admit_term(struct resolver *resolver)
{
    if (resolver->is_typed && resolver->depth == 0 && resolver->terms++ == MAX_TYPED_TERMS) {
        error_write(resolver->error, ERROR_WRONG,
                    "more than %d addresses are named; split them over several lines",
                    MAX_TYPED_TERMS);
        fail(resolver);
    }
    return !has_given_up(resolver);
}

static void resolve_text(struct resolver *resolver, const char *text)
{
    text += strspn(text, SEPARATORS);
    if (*text == '\0') {
        error_write(resolver->error, ERROR_WRONG, "no points are named");
        fail(resolver);
        return;
    }

    /* A label may hold commas and dots of its own. */
    const bool has_several_words = text[strcspn(text, SEPARATORS)] != '\0';

    if (has_several_words && leading_device(resolver->site, text) == NULL &&
        add_label(resolver, text)) {
        return;
    }

    while (*text != '\0' && admit_term(resolver)) {
        text = add_next_term(resolver, text);
        text += strspn(text, SEPARATORS);
    }
}

static bool resolve_all(struct resolver resolver, const char *const *texts, size_t count)
{
    resolver.labels.site = resolver.site;
    for (size_t i = 0; i < count && !has_given_up(&resolver); i++) {
        resolve_text(&resolver, texts[i]);
    }

    map_free(&resolver.added_groups);
    label_finder_free(&resolver.labels);
    return !resolver.failed;
}

bool address_resolve(const struct site *site, const char *text, struct selection *selection,
                     struct error *error)
{
    return resolve_all((struct resolver){.site = site, .selection = selection, .error = error},
                       &text, 1);
}

bool address_resolve_typed(const struct site *site, const char *const *texts, size_t count,
                           struct selection *selection, struct error *error)
{
    return resolve_all(
        (struct resolver){.site = site, .selection = selection, .error = error, .is_typed = true},
        texts, count);
}

bool address_resolve_present(const struct site *site, const char *text, struct selection *selection)
{
    return address_resolve(site, text, selection, NULL);
}

bool address_resolve_one(const struct site *site, const char *text, struct span *point,
                         struct error *error)
{
    struct selection selection = {0};
    bool resolved = address_resolve_typed(site, &text, 1, &selection, error);
    const size_t count = selection_count(&selection);

    if (resolved && count != 1) {
        resolved = error_set(error, ERROR_WRONG, "\"%s\" is %zu points; name one", text, count);
    }
    if (resolved) {
        *point = selection.spans[0];
    }

    selection_free(&selection);
    return resolved;
}
