#include "engine/commands/show_text.h"

#include "base/memory.h"
#include "engine/devices/labels.h"
#include "engine/show/playback.h"
#include "engine/show/show_store.h"
#include "model/address.h"
#include "model/json.h"

#include <string.h>

#define ADDED_KINDS "cue|scene|group|submaster|profile|patch|palette|labels"

enum {
    ROW_BYTES = 16 * 1024,
    MAX_ADDED = 32 * 1024 * 1024,
    MAX_NAMED = 300, /* bytes of the names in a question */
};

/* --- Reading --- */

struct reading {
    struct request *request;
    struct buffer text;
    size_t sent;
};

static void end_reading(void *subject)
{
    struct reading *reading = subject;

    request_end_task(reading->request);
    buffer_free(&reading->text);
    free(reading);
}

static void send_rows(void *subject)
{
    struct reading *reading = subject;

    while (reading->sent < reading->text.length) {
        if (!request_has_room(reading->request)) {
            return;
        }

        const char *rest = reading->text.data + reading->sent;
        const size_t least = strnlen(rest, ROW_BYTES) - 1;
        const size_t length = least + strcspn(rest + least, "\n") + 1;

        request_row(reading->request, json_pack("{s:s%}", "text", rest, length), NULL, 0);
        reading->sent += length;
    }
    end_reading(reading);
}

static void start_reading(struct request *request)
{
    const struct error *fault = show_store_fault(request->engine);

    if (fault != NULL) {
        request_refuse(request, ERROR_FAILED, "%s", fault->message);
    } else if (request_admit_task(request, send_rows)) {
        struct reading *reading = memory_allocate(1, sizeof *reading);

        reading->request = request;
        show_render(&reading->text, show_of(request->engine));
        request_start_task(request, (struct request_task){end_reading, send_rows, reading});
        send_rows(reading);
    }
}

/* --- Adding --- */

/* What a section replaces: its namesake, or for a cue its whole list. The caller frees it. */
static char *unit_of(const struct ini_section *section)
{
    if (section->name[0] == '\0') {
        return text_format("the %s", section->kind);
    }
    if (!text_equal(section->kind, "cue")) {
        return text_format("%s %s", section->kind, section->name);
    }

    const char *slash = strchr(section->name, '/');

    return slash != NULL ? text_format("cue list %.*s", (int)(slash - section->name), section->name)
                         : text_copy("cue list " SHOW_USUAL_LIST);
}

static void write_section(struct buffer *out, const struct ini_section *section)
{
    ini_write_section(out, section->kind, section->name[0] != '\0' ? section->name : NULL);
    for (size_t i = 0; i < section->entry_count; i++) {
        ini_write_entry(out, section->entries[i].key, section->entries[i].wording);
    }
}

struct show_import {
    struct ini_file added;
    struct map units;       /* of `added` */
    struct buffer replaced; /* the first few of those that the show has already, in words */
    struct show show;
};

static bool read_added(struct show_import *incoming, const struct buffer *text, struct error *error)
{
    if (!ini_file_parse_up_to(&incoming->added, "the import", buffer_text(text), text->length,
                              SHOW_MAX_LINES, error)) {
        return false;
    }

    for (size_t i = 0; i < incoming->added.section_count; i++) {
        const struct ini_section *section = &incoming->added.sections[i];

        if (choices_find(ADDED_KINDS, section->kind) < 0) {
            error_write(error, ERROR_WRONG, "a [%s] section cannot be added", section->kind);
            return ini_blame(&incoming->added, section->line, error);
        }

        char *unit = unit_of(section);

        /* Labels join those that the show has. */
        if (!text_equal(section->kind, "labels")) {
            map_put(&incoming->units, unit, incoming);
        }
        free(unit);
    }
    return true;
}

static void write_kept(struct show_import *incoming, const struct ini_file *present,
                       struct buffer *out)
{
    char *last = NULL;

    for (size_t i = 0; i < present->section_count; i++) {
        const struct ini_section *section = &present->sections[i];
        char *unit = unit_of(section);

        if (map_get(&incoming->units, unit) == NULL) {
            if (choices_find("show|end", section->kind) < 0) {
                write_section(out, section);
            }
        } else if (!text_equal(unit, last) && incoming->replaced.length < MAX_NAMED) {
            buffer_separate(&incoming->replaced, ", ");
            buffer_append_text(&incoming->replaced, unit);
            buffer_append_text(&incoming->replaced, incoming->replaced.length >= MAX_NAMED
                                                        ? " and any more of the same names"
                                                        : "");
        }
        free(last);
        last = unit;
    }
    free(last);
}

/* The two are joined as text, so that the show's one reader checks the whole. */
static bool join(struct show_import *incoming, const struct show *show, struct error *error)
{
    struct buffer text = {0};
    struct ini_file present = {0};

    show_render(&text, show);

    bool is_joined =
        ini_file_parse_up_to(&present, "the show", text.data, text.length, SHOW_MAX_LINES, error);

    buffer_truncate(&text, 0);
    buffer_print(&text, "[show]\nformat = %d\n%s", SHOW_FORMAT,
                 show->lists_overwrite ? "lists = " SHOW_LISTS_OVERWRITE "\n" : "");
    write_kept(incoming, &present, &text);
    ini_file_free(&present);

    for (size_t i = 0; i < incoming->added.section_count; i++) {
        write_section(&text, &incoming->added.sections[i]);
    }
    ini_write_section(&text, "end", NULL);

    is_joined = is_joined && show_parse(&incoming->show, "the show with the import", &text, error);
    buffer_free(&text);
    return is_joined;
}

/* A list that is replaced must not go on from the middle of the old one. */
static void rewind_replaced(struct engine *engine, const struct show *show, const struct map *units)
{
    for (size_t i = 0; i < show->list_count; i++) {
        char *unit = text_format("cue list %s", show->lists[i].name);

        if (map_get(units, unit) != NULL) {
            playback_rewind(engine, show->lists[i].name);
        }
        free(unit);
    }
}

static void refresh_labels(struct engine *engine, const struct label_list *labels)
{
    for (size_t i = 0; i < labels->count; i++) {
        struct span point;

        if (address_resolve_one(engine->site, labels->items[i].point, &point, NULL)) {
            labels_refresh(engine, point);
        }
    }
}

static void add(struct request *request, const struct buffer *text)
{
    struct show *show = show_store_edit(request);
    struct show_import incoming = {0};
    struct error error;

    if (show == NULL) {
        return;
    }

    if (!read_added(&incoming, text, &error) || !join(&incoming, show, &error) ||
        (map_get(&incoming.units, "the patch") != NULL &&
         !patch_check(&incoming.show.patch, request->engine->site, &error))) {
        request_fail(request, &error);
    } else if (incoming.replaced.length == 0 ||
               request_confirm(request, "This replaces %s. Go ahead?", incoming.replaced.data)) {
        rewind_replaced(request->engine, show, &incoming.units);
        show_free(show);
        *show = incoming.show;
        incoming.show = (struct show){0};
        refresh_labels(request->engine, &show->labels);
        show_store_save_groups(request);
    }

    show_free(&incoming.show);
    buffer_free(&incoming.replaced);
    map_free(&incoming.units);
    ini_file_free(&incoming.added);
}

void show_text_take_request(struct request *request, const json_t *message)
{
    struct buffer *parts = &request->session->show_parts;
    const char *part = json_get_text(message, "add");

    if (json_object_get(message, "add") == NULL) {
        start_reading(request);
        return;
    }

    if (part == NULL || parts->length + strlen(part) > MAX_ADDED) {
        request_refuse(request, ERROR_WRONG, "\"add\" takes text, of 32 MiB at most in all");
    } else if (request_require(request, RIGHT_OPERATE, "import a show")) {
        buffer_append_text(parts, part);
        if (json_get_boolean(message, "more")) {
            return;
        }

        text_replace(&request->line, "show import");
        request->audited = true;
        add(request, parts);
    }
    buffer_free(parts);
}
