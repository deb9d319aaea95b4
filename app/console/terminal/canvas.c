#include "console/terminal/canvas.h"

#include "base/memory.h"
#include "base/text.h"
#include "console/terminal/frame.h"

#include <curses.h>
#include <langinfo.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

enum {
    MAX_RUN = 1024, /* characters in one piece of text */
    DEGREE_SIGN = 0xB0,
    FEW_COLOURS = 8,
    MANY_COLOURS = 256,
};

struct brush {
    attr_t attributes;
    int pair;
};

struct canvas {
    struct theme theme;
    enum ink_depth depth;
    bool utf8;
    struct brush brushes[STYLE_COUNT];

    struct frame_sender sender;
    struct canvas_limit limit;
    struct canvas_sent sent;

    bool has_caret;
    int caret_x;
    int caret_y;
    int64_t lifetime_ms;
};

static enum ink_depth find_depth(void)
{
    if (text_or_empty(getenv("NO_COLOR"))[0] != '\0' || !has_colors() || start_color() == ERR) {
        return INK_NO_COLOUR;
    }

    use_default_colors();
    if (COLORS < FEW_COLOURS) {
        return INK_NO_COLOUR;
    }

    /* A direct-colour terminal reads the numbers above 7 as red, green and blue. */
    return COLORS == MANY_COLOURS ? INK_256_COLOURS : INK_8_COLOURS;
}

static int inherit(int16_t colour, int16_t plain)
{
    if (colour != INK_INHERIT) {
        return colour;
    }
    return plain != INK_INHERIT ? plain : INK_DEFAULT;
}

static struct brush make_brush(const struct canvas *canvas, struct ink ink)
{
    static const attr_t attributes[] = {A_BOLD, A_DIM, A_UNDERLINE, A_REVERSE};
    const struct ink plain = canvas->theme.inks[STYLE_TEXT][canvas->depth];
    const int foreground = inherit(ink.foreground, plain.foreground);
    const int background = inherit(ink.background, plain.background);
    struct brush brush = {A_NORMAL, 0};

    for (size_t bit = 0; bit < ARRAY_COUNT(attributes); bit++) {
        brush.attributes |= (ink.attributes >> bit & 1) != 0 ? attributes[bit] : A_NORMAL;
    }
    if (canvas->depth != INK_NO_COLOUR && (foreground >= 0 || background >= 0)) {
        const int pair = alloc_pair(foreground, background);

        brush.pair = pair > 0 ? pair : 0;
    }
    return brush;
}

struct canvas *canvas_new(const struct theme *theme)
{
    struct canvas *canvas = memory_allocate(1, sizeof *canvas);

    canvas->depth = find_depth();
    canvas->utf8 = text_equal(nl_langinfo(CODESET), "UTF-8");
    canvas->lifetime_ms = -1;
    canvas->limit.bytes = SIZE_MAX;
    frame_sender_open(&canvas->sender);
    canvas_set_theme(canvas, theme);
    return canvas;
}

void canvas_free(struct canvas *canvas)
{
    if (canvas != NULL) {
        frame_sender_close(&canvas->sender);
    }
    free(canvas);
}

void canvas_set_theme(struct canvas *canvas, const struct theme *theme)
{
    canvas->theme = *theme;

    /* Without colours, a theme's own background would put the whole screen in reverse. */
    canvas->theme.inks[STYLE_TEXT][INK_NO_COLOUR].attributes = 0;
    for (int style = 0; style < STYLE_COUNT; style++) {
        canvas->brushes[style] = make_brush(canvas, canvas->theme.inks[style][canvas->depth]);
    }

    cchar_t blank;
    setcchar(&blank, L" ", A_NORMAL, 0, &canvas->brushes[STYLE_TEXT].pair);
    bkgrndset(&blank);
}

const struct theme *canvas_theme(const struct canvas *canvas)
{
    return &canvas->theme;
}

enum ink_depth canvas_depth(const struct canvas *canvas)
{
    return canvas->depth;
}

struct area canvas_begin(struct canvas *canvas)
{
    canvas->has_caret = false;
    canvas->lifetime_ms = -1;
    erase();
    return (struct area){0, 0, COLS, LINES};
}

void canvas_finish(struct canvas *canvas)
{
    const struct brush *brush = &canvas->brushes[STYLE_CURSOR];
    cchar_t cursor;

    /* A hidden cursor is left where the last change put it, which saves a move in every frame. */
    leaveok(stdscr, !canvas->has_caret);
    if (canvas->has_caret) {
        move(canvas->caret_y, canvas->caret_x);
    } else {
        curs_set(0);
    }

    setcchar(&cursor, L" ", brush->attributes, 0, &brush->pair);
    canvas->sent = frame_send(&canvas->sender, canvas->limit, &cursor);
    if (canvas->has_caret) {
        curs_set(1);
    }
}

void canvas_set_limit(struct canvas *canvas, struct canvas_limit limit)
{
    canvas->limit = limit;
}

bool canvas_is_plain(const struct canvas *canvas)
{
    return canvas->limit.is_plain;
}

struct canvas_sent canvas_last_sent(const struct canvas *canvas)
{
    return canvas->sent;
}

void canvas_put_caret(struct canvas *canvas, int x, int y)
{
    canvas->has_caret = true;
    canvas->caret_x = x;
    canvas->caret_y = y;
}

void canvas_expire_in(struct canvas *canvas, int64_t milliseconds)
{
    if (milliseconds >= 0 && (canvas->lifetime_ms < 0 || milliseconds < canvas->lifetime_ms)) {
        canvas->lifetime_ms = milliseconds;
    }
}

int64_t canvas_lifetime_ms(const struct canvas *canvas)
{
    return canvas->lifetime_ms;
}

bool area_has(struct area area, int x, int y)
{
    return x >= area.x && x < area.x + area.width && y >= area.y && y < area.y + area.height;
}

struct area area_take_lines(struct area *area, int count)
{
    const struct area taken = {area->x, area->y, area->width, count};

    area->y += count;
    area->height -= count;
    return taken;
}

struct pen pen_at(struct canvas *canvas, struct area area, int line)
{
    const bool inside = line >= 0 && line < area.height && area.width > 0;

    return (struct pen){canvas, area.x, area.y + line, inside ? area.x + area.width : area.x,
                        STYLE_TEXT};
}

int pen_room(const struct pen *pen)
{
    return pen->right - pen->x;
}

static int within_room(const struct pen *pen, int width)
{
    if (width < 0) {
        return 0;
    }
    return width < pen_room(pen) ? width : pen_room(pen);
}

struct pen pen_take(struct pen *pen, int width)
{
    struct pen part = *pen;

    part.right = pen->x + within_room(pen, width);
    pen->x = part.right;
    return part;
}

struct pen pen_take_last(struct pen *pen, int width)
{
    struct pen part = *pen;

    part.x = pen->right - within_room(pen, width);
    pen->right = part.x;
    return part;
}

static struct brush brush_of(const struct pen *pen, enum style style)
{
    const bool is_emphasis = style == STYLE_TITLE || style == STYLE_KEY || style == STYLE_OFF;

    if (pen->cover != STYLE_TEXT) {
        return pen->canvas->brushes[pen->cover];
    }
    return pen->canvas->brushes[is_emphasis && canvas_is_plain(pen->canvas) ? STYLE_TEXT : style];
}

static bool shows_unicode(const struct canvas *canvas)
{
    return canvas->utf8 && !canvas->theme.ascii_only;
}

static const struct glyph_steps *steps_of(const struct pen *pen, enum glyph glyph)
{
    const struct canvas *canvas = pen->canvas;

    return shows_unicode(canvas) ? &canvas->theme.unicode[glyph] : &canvas->theme.ascii[glyph];
}

static void write_run(struct pen *pen, struct brush brush, const wchar_t *run, int length,
                      int width)
{
    if (width > 0) {
        attr_set(brush.attributes, 0, &brush.pair);
        mvaddnwstr(pen->y, pen->x, run, length);
        pen->x += width;
    }
}

static void repeat(struct pen *pen, struct brush brush, uint32_t character, int count)
{
    wchar_t run[MAX_RUN];

    for (count = within_room(pen, count); count > 0; count -= MAX_RUN) {
        const int length = count < MAX_RUN ? count : MAX_RUN;

        wmemset(run, (wchar_t)character, (size_t)length);
        write_run(pen, brush, run, length, length);
    }
}

/* Appends one character, or a stand-in of the same width if the terminal cannot show it. Returns
 * its width in columns. */
static int convert(const struct canvas *canvas, const char **cursor, wchar_t *run, int *length)
{
    const char *start = *cursor;
    const uint32_t character = text_next(cursor);

    if (character >= ' ' && character <= '~') {
        run[(*length)++] = (wchar_t)character;
        return 1;
    }

    char alone[8] = {0};
    memcpy(alone, start, (size_t)(*cursor - start));
    const int width = text_is_clean(alone) ? (int)text_width(alone) : 1;

    if (canvas->utf8 && text_is_clean(alone) && wcwidth((wchar_t)character) == width) {
        run[(*length)++] = (wchar_t)character;
        return width;
    }
    for (int column = 0; column < width; column++) {
        run[(*length)++] = character == DEGREE_SIGN ? L' ' : L'?';
    }
    return width;
}

void pen_text(struct pen *pen, enum style style, const char *text)
{
    const int room = pen_room(pen);
    const bool cut = text[text_fit(text, (size_t)room)] != '\0';
    const int limit = cut ? room - 1 : room;
    wchar_t run[MAX_RUN + 2];
    int length = 0;
    int width = 0;

    while (*text != '\0' && length < MAX_RUN) {
        const int before = length;
        const int columns = convert(pen->canvas, &text, run, &length);

        if (width + columns > limit) {
            length = before;
            break;
        }
        width += columns;

        /* A combining mark with no letter before it would join the neighbouring cell. */
        length = width > 0 ? length : 0;
    }

    write_run(pen, brush_of(pen, style), run, length, width);
    if (cut) {
        pen_glyph(pen, style, GLYPH_MORE);
        pen_clear(pen, style);
    }
}

void pen_print(struct pen *pen, enum style style, const char *format, ...)
{
    char text[MAX_RUN];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    pen_text(pen, style, text);
}

void pen_field(struct pen *pen, enum style style, const char *text, int width)
{
    struct pen field = pen_take(pen, width);

    pen_text(&field, style, text);
    pen_clear(&field, STYLE_TEXT);
}

void pen_space(struct pen *pen, int count)
{
    repeat(pen, brush_of(pen, STYLE_TEXT), ' ', count);
}

void pen_glyph(struct pen *pen, enum style style, enum glyph glyph)
{
    pen_part(pen, style, glyph, 0);
}

void pen_part(struct pen *pen, enum style style, enum glyph glyph, int position)
{
    repeat(pen, brush_of(pen, style), steps_of(pen, glyph)->characters[position], 1);
}

static double clamp_fraction(double fraction)
{
    return fraction > 0 ? fmin(fraction, 1) : 0;
}

static uint32_t step_at(const struct glyph_steps *steps, double fraction)
{
    const int position = (int)ceil(clamp_fraction(fraction) * steps->count) - 1;

    return steps->characters[position > 0 ? position : 0];
}

void pen_step(struct pen *pen, enum style style, enum glyph glyph, double fraction)
{
    repeat(pen, brush_of(pen, style), step_at(steps_of(pen, glyph), fraction), 1);
}

void pen_level_column(struct pen *pen, double fraction)
{
    if (canvas_is_plain(pen->canvas)) {
        pen_space(pen, 1);
    } else {
        pen_step(pen, STYLE_LEVEL, GLYPH_COLUMN, fraction);
    }
}

void pen_clear(struct pen *pen, enum style style)
{
    repeat(pen, brush_of(pen, style), ' ', pen_room(pen));
}

void pen_rule(struct pen *pen, enum style style)
{
    repeat(pen, brush_of(pen, style), steps_of(pen, GLYPH_LINE)->characters[0], pen_room(pen));
}

void pen_bar(struct pen *pen, enum style style, double fraction)
{
    const struct glyph_steps *steps = steps_of(pen, GLYPH_BAR);
    const double filled = clamp_fraction(fraction) * pen_room(pen);
    const int whole = (int)filled;

    if (style == STYLE_LEVEL && canvas_is_plain(pen->canvas)) {
        pen_clear(pen, STYLE_TEXT);
        return;
    }

    repeat(pen, brush_of(pen, style), step_at(steps, 1), whole);
    if (filled > whole) {
        /* Only a full bar looks full, and only an empty one empty. */
        const double part = (filled - whole) * (steps->count - 1) / steps->count;

        pen_step(pen, style, GLYPH_BAR, part);
    }
    repeat(pen, brush_of(pen, STYLE_RULE), steps_of(pen, GLYPH_TRACK)->characters[0],
           pen_room(pen));
}

void pen_swatch(struct pen *pen, int16_t colour, double shade, char letter)
{
    const struct brush brush = make_brush(pen->canvas, (struct ink){colour, INK_INHERIT, 0});

    repeat(pen, brush,
           letter != '\0' ? (uint32_t)letter : step_at(steps_of(pen, GLYPH_SHADE), shade), 1);
}

void pen_tinted_glyph(struct pen *pen, int16_t colour, enum glyph glyph)
{
    repeat(pen, make_brush(pen->canvas, (struct ink){colour, INK_INHERIT, 0}),
           steps_of(pen, glyph)->characters[0], 1);
}
