#include "console/modes/keypad.h"

#include "base/text.h"
#include "console/chrome/footer.h"
#include "console/context.h"
#include "console/modes/preview.h"
#include "console/modes/prompt.h"
#include "console/views/cell_size.h"
#include "console/views/grid.h"
#include "language/command.h"
#include "model/channel.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define LINE_STARTS "0123456789@*"
#define LEGEND "/ thru|* @|** full|*. out|+ and|- except|//200 raw|time 3"

struct keypad_mode {
    struct mode mode;
    char *place; /* DEVICE.GROUP[.ROW], or CHANNEL_DEVICE */
    struct editor editor;
    bool refused;           /* Enter was pressed on a wrong line */
    bool marks_leave_group; /* the marks reach beyond its group, so "@" alone cannot stand for them
                             */

    struct buffer effect;
    struct error error;
};

/* The caller frees the results of place_of and line_of. */
static char *place_of(struct point_ref here)
{
    const uint32_t row = group_number_of(here.group, here.index).row;

    if (cell_is_channel(here.group)) {
        return text_copy(CHANNEL_DEVICE);
    }
    return text_format(group_has_rows(here.group) ? "%s.%s.%u" : "%s.%s", here.group->device->name,
                       here.group->shape.name, row);
}

static char *line_of(const char *place, const char *typed)
{
    return text_format(text_equal(place, CHANNEL_DEVICE) ? "%s %s" : "keypad %s %s", place, typed);
}

static void print_channel(struct buffer *out, struct point_ref here, uint32_t index)
{
    const struct point_number number = group_number_of(here.group, index);

    if (!cell_is_channel(here.group) && number.row != group_number_of(here.group, here.index).row) {
        buffer_print(out, "%u.", number.row);
    }
    buffer_print(out, "%u", cell_number(here.group, index));
}

/* Appends the points that keys act on, in keypad syntax, or nothing if they are the keypad's own
 * selection. False when some are outside the cursor's group. */
static bool print_targets(struct buffer *out, struct console *console, struct point_ref here)
{
    struct selection points = {0};
    bool fits = true;

    grid_picked(tabs_current(console), &points);
    if (points.span_count == 0 &&
        !selection_has(&console->picks.keypad.selection, here.group, here.index)) {
        selection_add(&points, (struct span){here.group, here.index, 1});
    }

    for (size_t i = 0; fits && i < points.span_count; i++) {
        const struct span span = points.spans[i];

        fits = span.group == here.group;
        if (fits) {
            buffer_separate(out, " + ");
            print_channel(out, here, span.first);
        }
        if (fits && span.count > 1) {
            buffer_append_text(out, " thru ");
            print_channel(out, here, span.first + span.count - 1);
        }
    }
    selection_free(&points);
    return fits;
}

static bool parses(const struct console *console, const char *line)
{
    struct command command = {0};
    const bool is_valid =
        command_parse(console->site, line, console->picks.keypad.address, &command, NULL);

    command_free(&command);
    return is_valid;
}

char *keypad_mode_expand(struct console *console, const char *typed)
{
    const struct point_ref here = grid_cursor(tabs_current(console));

    typed += strspn(typed, " ");

    /* With a patch, a line that starts with a number parses by itself, as channels. */
    if (here.group == NULL || typed[0] == '\0' ||
        (parses(console, typed) &&
         (channel_device(console->site) == NULL || strchr(LINE_STARTS, typed[0]) == NULL))) {
        return text_copy(typed);
    }

    char *place = place_of(here);
    char *line = line_of(place, typed);

    /* If it parses neither as a command nor as a keypad line, the first character decides which
     * error is shown. */
    if (strchr(LINE_STARTS, typed[0]) == NULL && !parses(console, line)) {
        text_replace(&line, typed);
    }
    free(place);
    return line;
}

bool keypad_mode_resolve(struct console *console, const char *text, struct selection *points,
                         struct error *error)
{
    const struct point_ref here = grid_cursor(console->tabs.views[TAB_LIVE]);

    if (here.group == NULL || !isdigit((unsigned char)text[0])) {
        return address_resolve(console->site, text, points, error) &&
               (points->span_count > 0 || error_set(error, ERROR_WRONG, "%s has no points", text));
    }

    struct command command = {0};
    char *place = place_of(here);
    char *line = line_of(place, text);
    const bool is_valid =
        command_parse(console->site, line, NULL, &command, error) &&
        (command.points.span_count > 0 || error_set(error, ERROR_WRONG, "that selects nothing"));

    selection_add_all(points, &command.points);
    command_free(&command);
    free(line);
    free(place);
    return is_valid;
}

void keypad_mode_note_selection(struct console *console, const char *line)
{
    struct picks *picks = &console->picks;
    struct command command = {0};
    struct buffer address = {0};

    if (command_parse(console->site, line, picks->keypad.address, &command, NULL) &&
        (command.verb == VERB_KEYPAD || command.verb == VERB_CHAN) &&
        command.points.span_count > 0) {
        const struct point_ref here = grid_cursor(tabs_current(console));

        address_print(&address, &command.points);
        picks_save(&picks->keypad, console->site, buffer_text(&address));
        picks_save(&picks->marks, console->site, NULL);
        grid_end_range(tabs_current(console));
        if (!selection_has(&command.points, here.group, here.index)) {
            tabs_go_to(console, command.points.spans[0].group, command.points.spans[0].first);
        }
    }
    buffer_free(&address);
    command_free(&command);
}

static void send_line(struct console *console, const char *line)
{
    sent_lines_send(console, "%s", line);
    keypad_mode_note_selection(console, line);
}

void keypad_mode_advance(struct console *console, bool forward)
{
    const struct point_ref here = grid_cursor(tabs_current(console));
    char *place = place_of(here);
    struct buffer line = {0};

    if (selection_has(&console->picks.keypad.selection, here.group, here.index)) {
        buffer_append_text(&line, forward ? "next" : "last");
    } else {
        print_channel(&line, here,
                      (here.index + (forward ? 1 : here.group->count - 1)) % here.group->count);
    }

    char *whole = line_of(place, buffer_text(&line));

    send_line(console, whole);
    free(whole);
    buffer_free(&line);
    free(place);
}

static void prepare(struct mode *mode)
{
    struct keypad_mode *keypad = (struct keypad_mode *)mode;

    keypad->error.code = ERROR_NONE;
    buffer_truncate(&keypad->effect, 0);
    if (keypad->marks_leave_group && editor_text(&keypad->editor)[0] == '@') {
        error_write(&keypad->error, ERROR_WRONG,
                    "the keypad works on one group, and the selection reaches beyond %s",
                    keypad->place);
        return;
    }

    char *line = line_of(keypad->place, editor_text(&keypad->editor));
    preview_line(mode->console, line, &keypad->effect, &keypad->error);
    free(line);
}

static bool submit(struct keypad_mode *keypad)
{
    prepare(&keypad->mode);
    keypad->refused = keypad->error.code != ERROR_NONE;

    if (!keypad->refused) {
        char *line = line_of(keypad->place, editor_text(&keypad->editor));

        send_line(keypad->mode.console, line);
        free(line);
    }
    return keypad->refused;
}

static bool on_key(struct mode *mode, const struct key *key)
{
    /* PuTTY's number pad sends F2 to F4 for the keys along its top. */
    static const char pad_row[] = "/*-";
    struct keypad_mode *keypad = (struct keypad_mode *)mode;
    struct key typed = *key;

    if (key->code == KEYCODE_ENTER) {
        return submit(keypad);
    }
    if (key->code > KEYCODE_F1 && key->code < KEYCODE_F1 + sizeof pad_row) {
        typed.code = (uint32_t)pad_row[key->code - KEYCODE_F1 - 1];
    }

    /* The pad has no Backspace, so after a refusal the next digit starts afresh. */
    if (keypad->refused && typed.code >= '0' && typed.code <= '9') {
        editor_set(&keypad->editor, "");
    }
    keypad->refused = false;
    editor_key(&keypad->editor, &typed);
    return !mode_is_escape(key) && keypad->editor.line.length > 0;
}

static void draw(struct mode *mode, const struct regions *regions)
{
    const struct keypad_mode *keypad = (struct keypad_mode *)mode;
    struct canvas *canvas = mode->console->canvas;
    struct pen legend = pen_at(canvas, regions->footer, FOOTER_STATUS);
    struct pen rule = legend;
    char *lead = text_format("%s> ", keypad->place);

    pen_rule(&rule, STYLE_RULE);
    pen_take(&legend, 1);
    box_hints(&legend, LEGEND);

    if (keypad->error.code == ERROR_NONE) {
        footer_draw_message(canvas, regions, FOOTER_DETAIL, STYLE_GOOD,
                            buffer_text(&keypad->effect));
    } else {
        footer_draw_message(canvas, regions, FOOTER_DETAIL,
                            keypad->refused ? STYLE_ERROR : STYLE_MUTED, keypad->error.message);
    }
    mode_draw_entry(mode, regions, lead, &keypad->editor, "Enter run|Esc back");
    free(lead);
}

static void clear(struct mode *mode)
{
    struct keypad_mode *keypad = (struct keypad_mode *)mode;

    free(keypad->place);
    editor_free(&keypad->editor);
    buffer_free(&keypad->effect);
}

/* Something always opens, so that the rest of the line is never taken for keys. */
void keypad_mode_open(struct console *console, char first)
{
    static const struct mode_type type = {on_key, prepare, draw, clear};
    struct buffer start = {0};

    grid_reveal_cursor(tabs_current(console));
    if (grid_cursor(tabs_current(console)).group == NULL) {
        const size_t home = channel_device(console->site) != NULL ? TAB_LIVE : TAB_DMX;

        grid_reveal_cursor(console->tabs.views[home]);
        if (grid_cursor(console->tabs.views[home]).group == NULL) {
            prompt_open(console, (const char[]){first, '\0'});
            return;
        }
        tabs_show(console, home);
    }

    const struct point_ref here = grid_cursor(tabs_current(console));
    struct keypad_mode *keypad = mode_open(sizeof *keypad, &type, console);

    keypad->place = place_of(here);
    keypad->marks_leave_group = first == '@' && !print_targets(&start, console, here);
    if (keypad->marks_leave_group) {
        buffer_truncate(&start, 0);
    }

    buffer_separate(&start, " ");
    buffer_append_byte(&start, first);
    editor_set(&keypad->editor, buffer_text(&start));
    buffer_free(&start);
}
