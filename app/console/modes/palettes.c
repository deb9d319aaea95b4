#include "console/modes/palettes.h"

#include "base/text.h"
#include "console/context.h"
#include "console/modes/chooser.h"
#include "console/modes/mode.h"
#include "console/modes/text_input.h"
#include "language/words.h"
#include "model/json.h"

#include <stdlib.h>

/* `contents` is "colour 1 thru 8". */
static void take_name(struct console *console, const char *contents, const char *name)
{
    struct buffer line = {0};

    buffer_append_text(&line, "palette save");
    words_append(&line, name);
    buffer_print(&line, " %s", contents);
    sent_lines_send_typed(console, buffer_text(&line));
    buffer_free(&line);
}

static void keep(struct console *console, const char *family, const char *channels)
{
    char *lead = text_format("Keep this %s as palette", family);
    char *contents = text_format("%s %s", family, channels);

    text_input_open(console, &(struct text_input_options){
                                 .lead = lead, .subject = contents, .take = take_name});
    free(contents);
    free(lead);
}

void palettes_keep_colour(struct console *console, const char *channels)
{
    keep(console, "colour", channels);
}

void palettes_keep_position(struct console *console, const char *channels)
{
    keep(console, "position", channels);
}

static void add_palettes(struct mode *mode, const char *channels, const json_t *rows)
{
    struct chooser *chooser = (struct chooser *)mode;

    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        const char *name = text_or_empty(json_get_text(row, "palette"));
        char *help = text_format("Give them this %s.", text_or_empty(json_get_text(row, "kind")));
        struct buffer line = {0};

        buffer_print(&line, "chan %s palette", channels);
        words_append(&line, name);
        chooser_add(chooser, name, help, sent_lines_send_typed, buffer_text(&line));
        buffer_free(&line);
        free(help);
    }

    chooser_add(chooser, "keep colour", "Store their colour as a palette.", palettes_keep_colour,
                channels)
        ->style = STYLE_KEY;
    chooser_add(chooser, "keep position", "Store their position as a palette.",
                palettes_keep_position, channels)
        ->style = STYLE_KEY;
}

void palettes_open(struct console *console, const char *channels)
{
    char *title = text_format("Palettes for chan %s", channels);

    mode_query((struct mode *)chooser_open(console, title), "palette list", add_palettes, channels);
    free(title);
}
