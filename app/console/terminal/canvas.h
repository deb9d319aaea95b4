/* Drawing on the open terminal. Each frame is drawn whole; only what differs is sent. */
#ifndef CONSOLE_TERMINAL_CANVAS_H
#define CONSOLE_TERMINAL_CANVAS_H

#include "console/terminal/theme.h"

#include <stddef.h>

struct area {
    int x;
    int y;
    int width;
    int height;
};

/* What the line to the terminal has room for. */
struct canvas_limit {
    size_t bytes;     /* once this many have been sent, the other lines wait for the next frame */
    bool answers_key; /* the lines of the cursor, the header and the footer go first, and always */

    /* No bars for levels, and no styles that are only emphasis. In a fade, those cost several times
     * as much as the numbers. */
    bool is_plain;
};

struct canvas_sent {
    size_t bytes;
    bool is_whole;
};

struct canvas;

/* Open the terminal first, and close it last. The canvas copies the theme. */
struct canvas *canvas_new(const struct theme *theme);
void canvas_free(struct canvas *canvas);

void canvas_set_theme(struct canvas *canvas, const struct theme *theme);
const struct theme *canvas_theme(const struct canvas *canvas);
enum ink_depth canvas_depth(const struct canvas *canvas);

/* Starts an empty frame, and gives the whole screen. */
struct area canvas_begin(struct canvas *canvas);

/* Sends the frame. It blocks for as long as the terminal is stalled. */
void canvas_finish(struct canvas *canvas);

/* For the frames from now on. A new canvas has no limit. */
void canvas_set_limit(struct canvas *canvas, struct canvas_limit limit);
bool canvas_is_plain(const struct canvas *canvas);

/* Of the last frame. */
struct canvas_sent canvas_last_sent(const struct canvas *canvas);

/* Shows the text cursor there, in this frame. */
void canvas_put_caret(struct canvas *canvas, int x, int y);

/* For animations and countdowns: asks for another frame after this long. */
void canvas_expire_in(struct canvas *canvas, int64_t milliseconds);

/* The shortest time given to canvas_expire_in for the last frame; negative if there was none. */
int64_t canvas_lifetime_ms(const struct canvas *canvas);

bool area_has(struct area area, int x, int y);

/* Takes lines from the top of an area, as an area of their own. */
struct area area_take_lines(struct area *area, int count);

/* Writes along one line, and never beyond `right`. */
struct pen {
    struct canvas *canvas;
    int x;
    int y;
    int right; /* the first column that it leaves alone */

    /* Unless it is STYLE_TEXT, it overrides every style, so that a cell under the cursor has one
     * colour. */
    enum style cover;
};

/* A pen at the start of a line of the area. Outside the area it writes nothing. */
struct pen pen_at(struct canvas *canvas, struct area area, int line);

int pen_room(const struct pen *pen);

/* Takes the next `width` columns, or the last, away from the pen as a pen of their own. */
struct pen pen_take(struct pen *pen, int width);
struct pen pen_take_last(struct pen *pen, int width);

/* Text that does not fit ends in GLYPH_MORE. Control characters show as '?'. */
void pen_text(struct pen *pen, enum style style, const char *text);
__attribute__((format(printf, 3, 4))) void pen_print(struct pen *pen, enum style style,
                                                     const char *format, ...);

/* Text that is cut or padded to exactly `width` columns. */
void pen_field(struct pen *pen, enum style style, const char *text, int width);

void pen_space(struct pen *pen, int count);
void pen_glyph(struct pen *pen, enum style style, enum glyph glyph);

/* One character of a glyph that has several: by its position, or by a fraction from 0 to 1. */
void pen_part(struct pen *pen, enum style style, enum glyph glyph, int position);
void pen_step(struct pen *pen, enum style style, enum glyph glyph, double fraction);

/* A level as one character beside its number, or a space on a plain canvas. */
void pen_level_column(struct pen *pen, double fraction);

/* These three fill the rest of the pen's line. */
void pen_clear(struct pen *pen, enum style style);
void pen_rule(struct pen *pen, enum style style);
void pen_bar(struct pen *pen, enum style style, double fraction);

/* A shade, a letter or a glyph in a colour of xterm's palette rather than a style, whatever the
 * cover. */
void pen_swatch(struct pen *pen, int16_t colour, double shade, char letter);
void pen_tinted_glyph(struct pen *pen, int16_t colour, enum glyph glyph);

#endif
