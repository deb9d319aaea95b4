#include "console/modes/mode.h"

#include "base/memory.h"
#include "base/text.h"
#include "console/context.h"
#include "console/notice.h"

#include <stdlib.h>

enum {
    MIN_ENTRY_ROOM = 16,
    LOW_BODY = 14, /* lines */
};

struct mode_query {
    struct query query;
    struct mode_query *next;
    struct mode *mode;
    mode_query_callback *take;
    char *subject;
};

static void free_mode(struct mode *mode)
{
    if (mode == NULL) {
        return;
    }

    for (struct mode_query *asked = mode->queries, *next; asked != NULL; asked = next) {
        next = asked->next;
        query_free(&asked->query);
        free(asked->subject);
        free(asked);
    }
    mode->type->clear(mode);
    free(mode);
}

void *mode_open(size_t size, const struct mode_type *type, struct console *console)
{
    mode_close(console);
    console->mode = memory_allocate(1, size);
    *console->mode = (struct mode){.type = type, .console = console};
    return console->mode;
}

void mode_close(struct console *console)
{
    free_mode(console->mode);
    console->mode = NULL;
}

void mode_key(struct console *console, const struct key *key)
{
    struct mode *mode = console->mode;

    /* The mode is not freed while it handles the key, even if it opens another mode. */
    console->mode = NULL;
    if (mode->type->key(mode, key) && console->mode == NULL) {
        console->mode = mode;
    } else {
        free_mode(mode);
    }
}

static void on_answer(struct query *query)
{
    const struct mode_query *asked = CONTAINER_OF(query, struct mode_query, query);

    if (query->refusal != NULL) {
        notice_show(asked->mode->console, STYLE_ERROR, "%s", query->refusal);
    } else {
        asked->take(asked->mode, asked->subject, query->rows);
    }
}

void mode_query(struct mode *mode, const char *line, mode_query_callback *take, const char *subject)
{
    struct mode_query *asked = memory_allocate(1, sizeof *asked);

    *asked = (struct mode_query){
        {.on_answer = on_answer}, mode->queries, mode, take, text_copy(subject)};
    mode->queries = asked;
    query_ask_once(mode->console, &asked->query, line);
    if (!query_is_awaited(&asked->query)) {
        notice_show(mode->console, STYLE_ERROR, "Not sent: there is no engine.");
    }
}

bool mode_is_escape(const struct key *key)
{
    return key->code == KEYCODE_ESCAPE || key->code == KEYCODE_CONTROL('c');
}

void mode_draw_entry(const struct mode *mode, const struct regions *regions, const char *lead,
                     const struct editor *editor, const char *hints)
{
    struct pen pen = pen_at(mode->console->canvas, regions->footer, FOOTER_ENTRY);
    const int width = box_hints_width(hints);

    pen_print(&pen, STYLE_KEY, " %s", lead);
    if (pen_room(&pen) - width >
        box_clamp((int)text_width(editor_text(editor)), MIN_ENTRY_ROOM, pen_room(&pen))) {
        struct pen end = pen_take_last(&pen, width);

        box_hints(&end, hints);
    }
    editor_draw(editor, &pen, STYLE_TITLE);
}

struct area mode_box_area(const struct regions *regions)
{
    return regions->body.height < LOW_BODY ? regions->screen : regions->body;
}
