#include "console/widgets/form.h"

#include "base/choices.h"
#include "base/memory.h"

#include <stdlib.h>

enum {
    WIDTH = 72,
    MAX_NAME_WIDTH = 22,
    ENTRY_WIDTH = 26,
    FOOTER_LINES = 3,
    LEAST_LINES = FOOTER_LINES + 4, /* with the frame, one field and a gap */
};

struct entry {
    struct editor editor;
    struct strings offers;
    bool proposed;
};

struct form {
    bop_fields fields;
    struct entry *entries;
    int current;
    int first; /* the first field in view */
    struct error fault;
    struct area shown;
};

struct form *form_new(bop_fields fields)
{
    struct form *form = memory_allocate(1, sizeof *form);

    form->fields = field_copy_list(fields);
    form->entries = memory_allocate(fields.count, sizeof *form->entries);

    for (size_t i = 0; i < fields.count; i++) {
        const bop_field *field = &fields.items[i];
        const char *choices = field->type == BOP_TYPE_BOOLEAN ? "yes|no" : field->choices;

        for (size_t choice = 0; choice < choices_count(choices); choice++) {
            form_offer(form, i, choices_at(choices, choice).text);
        }
    }
    return form;
}

void form_free(struct form *form)
{
    if (form == NULL) {
        return;
    }

    for (size_t i = 0; i < form->fields.count; i++) {
        editor_free(&form->entries[i].editor);
        strings_free(&form->entries[i].offers);
    }
    free(form->entries);
    field_free_list(&form->fields);
    free(form);
}

bop_fields form_fields(const struct form *form)
{
    return form->fields;
}

const char *form_text(const struct form *form, size_t position)
{
    return editor_text(&form->entries[position].editor);
}

void form_set(struct form *form, size_t position, const char *text)
{
    editor_set(&form->entries[position].editor, text);
}

void form_propose(struct form *form, size_t position, const char *text)
{
    form_set(form, position, text);
    form->entries[position].proposed = true;
}

void form_offer(struct form *form, size_t position, const char *text)
{
    strings_add(&form->entries[position].offers, text);
}

void form_refuse(struct form *form, size_t position, const char *message)
{
    form->current = (int)position;
    error_write(&form->fault, ERROR_WRONG, "%s", message);
}

static bool check_field(const struct form *form, size_t position, struct error *error)
{
    const bop_field *field = &form->fields.items[position];
    const char *text = form_text(form, position);
    bop_value value = {0};

    if (text[0] == '\0') {
        return !field_is_required(field) ||
               error_set(error, ERROR_WRONG, "%s needs a value", field->name);
    }
    if (field->type == BOP_TYPE_BYTES && text[0] == '@') {
        return true;
    }

    const bool is_valid = field_parse(field, text, &value, error);
    field_free_value(&value);
    return is_valid;
}

static enum widget_result submit(struct form *form)
{
    for (size_t i = 0; i < form->fields.count; i++) {
        struct error error;

        if (check_field(form, i, &error)) {
            continue;
        }

        /* Enter also serves to go on to the next field that is still to be filled. */
        if (form_text(form, i)[0] == '\0' && (int)i > form->current) {
            form->current = (int)i;
        } else {
            form_refuse(form, i, error.message);
        }
        return WIDGET_OPEN;
    }
    return WIDGET_ACCEPTED;
}

/* Left and Right cycle through the offered values. False when the text is none of them, so that the
 * arrows move the caret. */
static bool go_through_offers(struct form *form, bool forward)
{
    struct entry *entry = &form->entries[form->current];
    const char *typed = editor_text(&entry->editor);
    const char *text = typed[0] != '\0' ? typed : form->fields.items[form->current].preset;
    const size_t count = entry->offers.count;

    for (size_t i = 0; i < count; i++) {
        if (text_equal_ignoring_case(entry->offers.items[i], text_or_empty(text))) {
            editor_set(&entry->editor,
                       entry->offers.items[(i + (forward ? 1 : count - 1)) % count]);
            return true;
        }
    }

    if (count == 0 || typed[0] != '\0') {
        return false;
    }
    editor_set(&entry->editor, entry->offers.items[forward ? 0 : count - 1]);
    return true;
}

static void edit(struct entry *entry, const struct key *key)
{
    if (entry->proposed && (key_is_character(key->code) || key->code == KEYCODE_PASTE)) {
        editor_set(&entry->editor, "");
    }
    entry->proposed = false;
    editor_key(&entry->editor, key);
}

enum widget_result form_key(struct form *form, const struct key *key)
{
    const int count = (int)form->fields.count;
    const uint32_t code = key->code;

    form->fault.code = ERROR_NONE;
    if (code == KEYCODE_ESCAPE || code == KEYCODE_CONTROL('c')) {
        return WIDGET_CANCELLED;
    }
    if (code == KEYCODE_ENTER) {
        return submit(form);
    }
    if (count == 0) {
        return WIDGET_OPEN;
    }

    if (code == KEYCODE_DOWN || code == KEYCODE_TAB) {
        form->current = (form->current + 1) % count;
    } else if (code == KEYCODE_UP || code == (MODIFIER_SHIFT | KEYCODE_TAB)) {
        form->current = (form->current + count - 1) % count;
    } else if (code == KEYCODE_CLICK && area_has(form->shown, key->x, key->y)) {
        form->current = box_clamp(form->first + key->y - form->shown.y, 0, count - 1);
    } else if ((code != KEYCODE_LEFT && code != KEYCODE_RIGHT) ||
               !go_through_offers(form, code == KEYCODE_RIGHT)) {
        edit(&form->entries[form->current], key);
    }
    return WIDGET_OPEN;
}

/* An editor with a star for each character. */
static struct editor hide(const struct editor *editor)
{
    struct editor hidden = {0};

    for (const char *at = editor_text(editor); text_next(&at) != 0;) {
        buffer_append_byte(&hidden.line, FIELD_MASK[0]);
        hidden.caret += at <= editor_text(editor) + editor->caret;
    }
    return hidden;
}

static void draw_field(const struct form *form, struct pen pen, int position, int name_width)
{
    const bop_field *field = &form->fields.items[position];
    const struct editor *editor = &form->entries[position].editor;
    const bool current = position == form->current;
    const bool is_valid = editor->line.length == 0 || check_field(form, (size_t)position, NULL);
    struct buffer range = {0};

    pen_field(&pen, current ? STYLE_TITLE : STYLE_TEXT, field->name, name_width);
    pen_text(&pen, STYLE_MUTED, " [");

    struct pen entry = pen_take(&pen, ENTRY_WIDTH);
    struct pen preset = entry;
    struct editor hidden = field_is_secret(field) ? hide(editor) : (struct editor){0};
    const struct editor *shown = field_is_secret(field) ? &hidden : editor;

    if (current) {
        editor_draw(shown, &entry, is_valid ? STYLE_TITLE : STYLE_WARNING);
    } else {
        pen_text(&entry, is_valid ? STYLE_TEXT : STYLE_ERROR, editor_text(shown));
    }
    editor_free(&hidden);

    if (editor->line.length == 0 && !field_is_required(field)) {
        pen_text(&preset, STYLE_MUTED, field->preset != NULL ? field->preset : "optional");
    }

    field_print_range(&range, field);
    pen_print(&pen, STYLE_MUTED, "] %s", buffer_text(&range));
    buffer_free(&range);
}

static void draw_footer(const struct form *form, struct canvas *canvas, struct area area)
{
    const bop_field *field = &form->fields.items[form->current];
    const struct strings *offers = &form->entries[form->current].offers;
    struct buffer help = {0};

    if (form->fault.code != ERROR_NONE) {
        box_wrap(canvas, area, STYLE_ERROR, form->fault.message);
        return;
    }

    buffer_append_text(&help, text_or_empty(field->help));
    if (field->type == BOP_TYPE_BYTES) {
        buffer_append_text(&help, " (Type hex, or @FILE.)");
    }
    for (size_t i = 0; i < offers->count; i++) {
        buffer_print(&help, "%s%s%s", i == 0 ? " (Left and Right: " : ", ", offers->items[i],
                     i + 1 == offers->count ? ")" : "");
    }
    box_wrap(canvas, area, STYLE_TEXT, buffer_text(&help));
    buffer_free(&help);
}

void form_draw(struct form *form, struct canvas *canvas, struct area screen, const char *title,
               const char *about, const char *verb)
{
    const int count = (int)form->fields.count;
    const int about_height = box_wrap_height(box_width(screen, WIDTH), text_or_empty(about));

    /* On a low screen, the introduction gives way to the fields. */
    const int head =
        about_height > 0 && about_height + LEAST_LINES < screen.height ? about_height + 1 : 0;
    char *hints = text_format("Enter %s|%sEsc back", verb, count > 1 ? "Tab next field|" : "");
    const struct area inside =
        box_draw(canvas, screen, WIDTH, head + count + 1 + FOOTER_LINES, title, hints);
    int name_width = 0;

    free(hints);
    box_wrap(canvas, inside, STYLE_TEXT, head > 0 ? about : "");
    form->shown = (struct area){inside.x, inside.y + head, inside.width,
                                inside.height - head - 1 - FOOTER_LINES};
    if (count == 0 || form->shown.height <= 0) {
        return;
    }

    for (int i = 0; i < count; i++) {
        name_width =
            box_clamp((int)text_width(form->fields.items[i].name), name_width, MAX_NAME_WIDTH);
    }
    form->first = box_scroll_to(form->first, form->current, form->shown.height, count);
    for (int i = 0; i < count; i++) {
        draw_field(form, pen_at(canvas, form->shown, i - form->first), i, name_width);
    }

    box_scrollbar(canvas, form->shown, form->first, count);
    draw_footer(form, canvas,
                (struct area){inside.x, inside.y + inside.height - FOOTER_LINES, inside.width,
                              FOOTER_LINES});
}
