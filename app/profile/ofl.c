/* Reads a fixture of the Open Fixture Library: its keys, and then its modes. */
#include "profile/ofl.h"

#include "base/memory.h"
#include "base/text.h"

#include <string.h>

#define PIXEL_KEY "$pixelKey"

enum {
    MAX_NAMES = 65536, /* of channels and their aliases, with templates filled in */
    MAX_KEY = 256,
    MAX_RANGES = 100000,
    MAX_SWITCH_DEPTH = 4,
};

/* A channel, or a template with one pixel's key. Its function is read when a mode needs it. */
struct source {
    const json_t *channel;
    char *key;
    bool is_pixel;
    struct draft_function function;
};

/* What a key in a mode stands for: a byte of a channel, or else another key. */
struct meaning {
    struct source *source;
    unsigned byte;
    char *switched_to;
};

struct reader {
    const json_t *fixture;
    struct profile *profile;
    struct source **sources;
    size_t source_count;
    struct meaning **meanings;
    size_t meaning_count;
    json_t *positions; /* of the meanings by key, in which letter case counts */
    size_t range_count;
    struct error *error;
};

static char *fill_in(const char *template, const char *pixel)
{
    struct buffer key = {0};

    for (const char *mark = NULL;
         key.length < MAX_KEY && (mark = strstr(template, PIXEL_KEY)) != NULL;
         template = mark + strlen(PIXEL_KEY)) {
        buffer_append(&key, template,
                      strnlen(template, MAX_KEY) < (size_t)(mark - template)
                          ? MAX_KEY
                          : (size_t)(mark - template));
        buffer_append(&key, pixel, strnlen(pixel, MAX_KEY));
    }
    buffer_append(&key, template, strnlen(template, MAX_KEY));
    return buffer_release(&key);
}

/* A channel of its own wins over a template that comes to the same key. */
static void add_meaning(struct reader *reader, const char *template, const char *pixel,
                        struct meaning meaning)
{
    char *key = fill_in(text_or_empty(template), pixel);

    if (json_object_get(reader->positions, key) == NULL) {
        json_object_set_new_nocheck(reader->positions, key,
                                    json_integer((json_int_t)reader->meaning_count));
    }
    *ARRAY_APPEND(reader->meanings, reader->meaning_count) = memory_copy(&meaning, sizeof meaning);
    free(key);
}

static void add_source(struct reader *reader, const char *template, const json_t *channel,
                       const char *pixel, bool is_pixel)
{
    const json_t *aliases = json_object_get(channel, "fineChannelAliases");
    struct source *source = memory_allocate(1, sizeof *source);
    const char *alias = NULL;
    const json_t *target = NULL;

    *source =
        (struct source){.channel = channel, .key = fill_in(template, pixel), .is_pixel = is_pixel};
    *ARRAY_APPEND(reader->sources, reader->source_count) = source;
    add_meaning(reader, template, pixel, (struct meaning){source, 0, NULL});

    for (unsigned i = 0; i < json_array_size(aliases) && reader->meaning_count <= MAX_NAMES; i++) {
        add_meaning(reader, json_string_value(json_array_get(aliases, i)), pixel,
                    (struct meaning){source, i + 1, NULL});
    }

    json_object_foreach (json_object_get(ofl_usual_capability(channel), "switchChannels"), alias,
                         target) {
        if (reader->meaning_count <= MAX_NAMES) {
            add_meaning(reader, alias, pixel,
                        (struct meaning){.switched_to = fill_in(
                                             text_or_empty(json_string_value(target)), pixel)});
        }
    }
}

static void add_sources(struct reader *reader, const char *member, const char *pixel, bool is_pixel)
{
    const char *key = NULL;
    const json_t *channel = NULL;

    json_object_foreach (json_object_get(reader->fixture, member), key, channel) {
        if (reader->meaning_count > MAX_NAMES) {
            return;
        }
        add_source(reader, key, channel, pixel, is_pixel);
    }
}

static bool add_all_sources(struct reader *reader)
{
    const json_t *matrix = json_object_get(reader->fixture, "matrix");
    json_t *each_pixel = json_string("eachPixelXYZ");
    struct strings pixels = {0};
    const bool has_pixels = ofl_pixel_keys(matrix, each_pixel, &pixels, reader->error);
    const char *key = NULL;
    const json_t *members = NULL;

    add_sources(reader, "availableChannels", PIXEL_KEY, false);
    for (size_t i = 0; has_pixels && i < pixels.count; i++) {
        add_sources(reader, "templateChannels", pixels.items[i], true);
    }
    json_object_foreach (json_object_get(matrix, "pixelGroups"), key, members) {
        add_sources(reader, "templateChannels", key,
                    !text_equal(json_string_value(members), "all"));
    }

    strings_free(&pixels);
    json_decref(each_pixel);
    return has_pixels &&
           (reader->meaning_count <= MAX_NAMES ||
            error_set(reader->error, ERROR_WRONG, "it has more than %d channels", MAX_NAMES));
}

static const struct meaning *meaning_of(const struct reader *reader, const char *key)
{
    const json_t *position = json_object_get(reader->positions, key);

    return position != NULL ? reader->meanings[json_integer_value(position)] : NULL;
}

static bool read_function(struct reader *reader, struct source *source)
{
    if (source->function.range_count > 0) {
        return true;
    }

    source->function.is_pixel = source->is_pixel;
    if (!ofl_read_function(reader->profile, reader->fixture, source->channel, source->key,
                           &source->function, reader->error)) {
        return false;
    }

    reader->range_count += source->function.range_count;
    return reader->range_count <= MAX_RANGES ||
           error_set(reader->error, ERROR_WRONG, "it has more than %d capabilities", MAX_RANGES);
}

struct slots {
    struct draft_slot items[PROFILE_MAX_SLOTS + 1];
    size_t count; /* one too many stands for any more */
};

/* A null is an unused slot. */
static bool add_slot(struct reader *reader, const json_t *template, const char *pixel,
                     struct slots *slots)
{
    if (json_is_null(template)) {
        slots->items[slots->count++] = (struct draft_slot){0};
        return true;
    }

    char *key = fill_in(text_or_empty(json_string_value(template)), pixel);
    const struct meaning *meaning = meaning_of(reader, key);

    for (int depth = 0; meaning != NULL && meaning->source == NULL; depth++) {
        draft_omit(reader->profile, "the other functions of \"%.80s\", which is taken as \"%.80s\"",
                   key, meaning->switched_to);
        if (meaning->switched_to[0] == '\0') {
            free(key);
            return add_slot(reader, json_null(), pixel, slots);
        }
        meaning = depth < MAX_SWITCH_DEPTH ? meaning_of(reader, meaning->switched_to) : NULL;
    }

    if (meaning == NULL) {
        error_write(reader->error, ERROR_WRONG, "slot %zu is \"%.80s\", which is no channel",
                    slots->count + 1, key);
    } else {
        slots->items[slots->count++] =
            (struct draft_slot){&meaning->source->function, meaning->byte};
    }
    free(key);
    return meaning != NULL && read_function(reader, meaning->source);
}

static bool add_insert(struct reader *reader, const json_t *insert, struct slots *slots)
{
    const json_t *templates = json_object_get(insert, "templateChannels");
    const size_t count = json_array_size(templates);
    const bool is_per_pixel =
        !text_equal(json_string_value(json_object_get(insert, "channelOrder")), "perChannel");
    struct strings keys = {0};
    bool is_read = ofl_pixel_keys(json_object_get(reader->fixture, "matrix"),
                                  json_object_get(insert, "repeatFor"), &keys, reader->error);

    if (is_read && count * keys.count == 0) {
        is_read = error_set(reader->error, ERROR_WRONG, "an insert block has no slots");
    }
    for (size_t i = 0; is_read && i < count * keys.count && slots->count <= PROFILE_MAX_SLOTS;
         i++) {
        is_read =
            add_slot(reader, json_array_get(templates, is_per_pixel ? i % count : i / keys.count),
                     keys.items[is_per_pixel ? i / count : i % keys.count], slots);
    }
    strings_free(&keys);
    return is_read;
}

static bool read_mode(struct reader *reader, const json_t *mode)
{
    const json_t *keys = json_object_get(mode, "channels");
    const char *name = text_or_empty(json_string_value(json_object_get(mode, "name")));
    struct slots slots = {0};

    for (size_t i = 0; i < json_array_size(keys) && slots.count <= PROFILE_MAX_SLOTS; i++) {
        const json_t *key = json_array_get(keys, i);

        if (!(json_is_object(key) ? add_insert(reader, key, &slots)
                                  : add_slot(reader, key, PIXEL_KEY, &slots))) {
            error_prefix(reader->error, "mode \"%.80s\": ", name);
            return false;
        }
    }

    draft_add_mode(reader->profile, name, slots.items, slots.count);
    return true;
}

static void free_reader(struct reader *reader)
{
    for (size_t i = 0; i < reader->source_count; i++) {
        free(reader->sources[i]->function.ranges);
        free(reader->sources[i]->key);
        free(reader->sources[i]);
    }
    for (size_t i = 0; i < reader->meaning_count; i++) {
        free(reader->meanings[i]->switched_to);
        free(reader->meanings[i]);
    }
    free(reader->sources);
    free(reader->meanings);
    json_decref(reader->positions);
}

static bool read_fixture(struct profile *profile, const json_t *fixture, struct error *error)
{
    struct reader reader = {
        .fixture = fixture, .profile = profile, .positions = json_object(), .error = error};
    const json_t *modes = json_object_get(fixture, "modes");
    char title[PROFILE_MAX_TEXT];
    bool is_read = add_all_sources(&reader);

    draft_store_name(title, json_string_value(json_object_get(fixture, "name")));
    text_replace(&profile->title, title);
    for (size_t i = 0; is_read && i < json_array_size(modes) && i <= PROFILE_MAX_MODES; i++) {
        is_read = read_mode(&reader, json_array_get(modes, i));
    }
    free_reader(&reader);
    return is_read;
}

bool draft_read_ofl(struct profile *profile, const char *path, const struct buffer *text,
                    char **redirect, struct error *error)
{
    json_error_t fault;
    json_t *fixture = json_loadb(buffer_text(text), text->length, 0, &fault);

    if (fixture == NULL) {
        return error_set(error, ERROR_WRONG, "%s:%d:%d: %s", path, fault.line, fault.column,
                         fault.text);
    }

    *redirect = text_clean_copy(json_string_value(json_object_get(fixture, "redirectTo")));

    const bool is_read = *redirect != NULL || read_fixture(profile, fixture, error);

    if (!is_read) {
        error_prefix(error, "%s: ", path);
    }
    json_decref(fixture);
    return is_read;
}
