#include "osc/routes.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "language/pattern.h"
#include "language/words.h"
#include "model/address.h"

#include <string.h>

#define USUAL_LIST "main"

enum {
    MAX_PARTS = 4
};

/* What stands for each * of a route. */
struct match {
    const struct site *site;
    char *parts[MAX_PARTS];
    size_t count;
    struct buffer line;
    struct error *error;
};

static const struct cue_list_summary *find_list(const struct site *site, const char *name)
{
    for (size_t i = 0; i < site->desk.cue_list_count; i++) {
        if (text_equal_ignoring_case(site->desk.cue_lists[i].name, name)) {
            return &site->desk.cue_lists[i];
        }
    }
    return NULL;
}

const struct cue_list_summary *osc_routes_usual_list(const struct site *site)
{
    return site->desk.cue_list_count == 1 ? site->desk.cue_lists : find_list(site, USUAL_LIST);
}

static bool require_number(const struct match *match, const char *part)
{
    return part[strspn(part, "0123456789.")] == '\0' ||
           error_set(match->error, ERROR_WRONG, "\"%s\" is not a number", part);
}

/* An OSC address cannot hold a space, so _ stands for one. */
static bool write_scene(struct match *match)
{
    char *name = match->parts[0];

    if (!strings_has(&match->site->desk.scenes, name)) {
        for (char *mark = name; (mark = strchr(mark, '_')) != NULL;) {
            *mark = ' ';
        }
    }
    words_append(&match->line, name);
    return true;
}

static bool write_sub(struct match *match)
{
    words_append(&match->line, match->parts[0]);
    words_append(&match->line, PATTERN_LEVEL);
    return true;
}

static bool write_channel(struct match *match)
{
    buffer_print(&match->line, " %s @ " PATTERN_LEVEL, match->parts[0]);
    return require_number(match, match->parts[0]);
}

/* Eos numbers its lists, and its list 1 is the usual one. */
static bool write_cue(struct match *match)
{
    const char *number = match->parts[match->count - 1];
    const char *list = match->parts[0];
    const bool is_usual =
        match->count == 1 || (text_equal(list, "1") && find_list(match->site, list) == NULL);
    char *cue = is_usual ? text_copy(number) : text_format("%s/%s", list, number);

    words_append(&match->line, cue);
    free(cue);
    return require_number(match, number);
}

/* The Stop/Back key of an Eos halts a running fade, and otherwise goes back. */
static bool write_stop(struct match *match)
{
    const struct cue_list_summary *list = osc_routes_usual_list(match->site);
    const bool is_fading = list != NULL && list->current >= 0 && list->paused_ms == 0 &&
                           !list->interrupted && desk_cue_progress(list, clock_wall_ms()) < 1;

    words_append(&match->line, is_fading ? "pause" : "back");
    return true;
}

static bool write_point(struct match *match)
{
    char *const *parts = match->parts;
    char *address = text_format("%s.%s.%s%s%s", parts[0], parts[1], parts[2],
                                match->count == MAX_PARTS ? "/" : "", text_or_empty(parts[3]));
    struct span point;
    const bool exists = address_resolve_one(match->site, address, &point, match->error);

    free(address);
    if (!exists) {
        return false;
    }

    const uint32_t kind = point.group->shape.kind;

    words_append(&match->line, address_of(point.group, point.first).text);
    words_append(&match->line, kind == BOP_KIND_LEVEL ? PATTERN_LEVEL : PATTERN_SWITCH);
    return kind == BOP_KIND_LEVEL || kind == BOP_KIND_SWITCH || kind == BOP_KIND_CONTACT ||
           error_set(match->error, ERROR_WRONG,
                     "the point is no level or switch; map an address to a line under [osc]");
}

static const struct route {
    const char *address;
    const char *line;                    /* or its start */
    bool (*finish)(struct match *match); /* may be NULL */
} routes[] = {
    {"/boardop/go", "go", NULL},
    {"/boardop/back", "back", NULL},
    {"/boardop/pause", "pause", NULL},
    {"/boardop/cue/*", "goto", write_cue},
    {"/boardop/cue/*/*", "goto", write_cue},
    {"/boardop/scene/*", "scene recall", write_scene},
    {"/boardop/sub/*", "sub set", write_sub},
    {"/boardop/master", "master " PATTERN_LEVEL, NULL},
    {"/boardop/blackout", "blackout " PATTERN_SWITCH, NULL},
    {"/boardop/chan/*", "chan", write_channel},
    {"/boardop/point/*/*/*", "set", write_point},
    {"/boardop/point/*/*/*/*", "set", write_point},
    {"/eos/key/go_0", "go", NULL},
    {"/eos/key/stop", "", write_stop},
    {"/eos/cue/*/fire", "goto", write_cue},
    {"/eos/cue/*/*/fire", "goto", write_cue},
    {"/eos/sub/*", "sub set", write_sub},
};

/* A part that could be taken for an option, such as --yes, or for a place of a pattern, matches
 * nothing. */
static bool matches(const char *route, const char *address, struct match *match)
{
    for (; *route != '\0'; route++) {
        const size_t length = *route == '*' ? strcspn(address, "/{") : 1;

        if (*route != '*' ? *route != *address : length == 0 || *address == '-') {
            return false;
        }
        if (*route == '*') {
            match->parts[match->count++] = text_copy_part(address, length);
        }
        address += length;
    }
    return *address == '\0';
}

char *osc_routes_find(const struct site *site, const json_t *mappings, const char *address,
                      struct error *error)
{
    char *pattern = text_copy(json_string_value(json_object_get(mappings, address)));
    bool is_known = pattern != NULL;

    for (size_t i = 0; !is_known && i < ARRAY_COUNT(routes); i++) {
        struct match match = {.site = site, .error = error};

        is_known = matches(routes[i].address, address, &match);
        if (is_known) {
            buffer_append_text(&match.line, routes[i].line);
        }
        if (is_known && (routes[i].finish == NULL || routes[i].finish(&match))) {
            pattern = buffer_release(&match.line);
        }

        buffer_free(&match.line);
        while (match.count > 0) {
            free(match.parts[--match.count]);
        }
    }

    if (!is_known) {
        error_write(error, ERROR_WRONG, "nothing has this address; map it to a line under [osc]");
    }
    return pattern;
}
