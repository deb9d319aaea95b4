#include "console/modes/form_box.h"

#include "base/text.h"
#include "console/context.h"
#include "console/modes/mode.h"

#include <stdlib.h>

struct form_box {
    struct mode mode;
    char *title;
    char *about;
    char *verb;
    char *subject;
    bool (*take)(struct console *console, const char *subject, struct form *form);
    struct form *form;
};

static bool on_key(struct mode *mode, const struct key *key)
{
    struct form_box *box = (struct form_box *)mode;
    const enum widget_result result = form_key(box->form, key);

    if (result == WIDGET_ACCEPTED) {
        return !box->take(mode->console, box->subject, box->form);
    }
    return result == WIDGET_OPEN;
}

static void draw(struct mode *mode, const struct regions *regions)
{
    struct form_box *box = (struct form_box *)mode;

    form_draw(box->form, mode->console->canvas, mode_box_area(regions), box->title, box->about,
              box->verb);
}

static void clear(struct mode *mode)
{
    struct form_box *box = (struct form_box *)mode;

    free(box->title);
    free(box->about);
    free(box->verb);
    free(box->subject);
    form_free(box->form);
}

struct form *form_box_open(struct console *console, const struct form_box_options *options)
{
    static const struct mode_type type = {on_key, NULL, draw, clear};
    struct form_box *box = mode_open(sizeof *box, &type, console);

    box->title = text_copy(options->title);
    box->about = text_copy(options->about);
    box->verb = text_copy(options->verb);
    box->subject = text_copy(options->subject);
    box->take = options->take;
    box->form = form_new(options->fields);
    return box->form;
}
