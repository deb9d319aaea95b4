/* A theme: an ink for each style and a character for each glyph. See docs/themes.md. */
#ifndef CONSOLE_TERMINAL_THEME_H
#define CONSOLE_TERMINAL_THEME_H

#include "base/error.h"
#include "base/strings.h"
#include "console/terminal/ink.h"

#define THEME_DEFAULT "dark"

enum style {
    STYLE_TEXT,
    STYLE_MUTED,
    STYLE_RULE,
    STYLE_TITLE,
    STYLE_HEADER,
    STYLE_BRAND,
    STYLE_TAB,
    STYLE_KEY,
    STYLE_CURSOR,
    STYLE_SELECTED,
    STYLE_PREVIEW,
    STYLE_ON,
    STYLE_OFF,
    STYLE_PENDING,
    STYLE_STALE,
    STYLE_LEVEL,
    STYLE_READING,
    STYLE_GOOD,
    STYLE_WARNING,
    STYLE_ERROR,
    STYLE_NOTICE,
    STYLE_ALARM,
    STYLE_COUNT,
};

enum glyph {
    GLYPH_ON,
    GLYPH_OFF,
    GLYPH_PENDING,
    GLYPH_ASSUMED_ON,
    GLYPH_ASSUMED_OFF,
    GLYPH_ASSUMED,
    GLYPH_STALE,
    GLYPH_UNKNOWN,
    GLYPH_ONLINE,
    GLYPH_CONNECTING,
    GLYPH_OFFLINE,
    GLYPH_ALARM,
    GLYPH_MARK,
    GLYPH_PRESSED,
    GLYPH_PLAYING,
    GLYPH_ARROW,
    GLYPH_MORE,
    GLYPH_DOT,
    GLYPH_LINE,
    GLYPH_THUMB,
    GLYPH_TRACK,

    /* These hold several characters. */
    GLYPH_BAR,    /* a cell of a bar, from least to most filled */
    GLYPH_COLUMN, /* from low to high */
    GLYPH_SHADE,  /* from dim to bright */
    GLYPH_BOX,    /* four corners in reading order, then the top and the side */
    GLYPH_COUNT,
};

enum {
    THEME_MAX_STEPS = 8
};

struct glyph_steps {
    uint32_t characters[THEME_MAX_STEPS]; /* each one column wide */
    int count;
};

struct theme {
    struct ink inks[STYLE_COUNT][INK_DEPTH_COUNT];
    struct glyph_steps unicode[GLYPH_COUNT];
    struct glyph_steps ascii[GLYPH_COUNT];
    bool ascii_only;
    bool led_letters; /* an LED shows its colour's initial */
    bool led_colours; /* an LED is drawn in its own colour */
};

struct style_info {
    const char *name;   /* in [styles] */
    uint8_t attributes; /* in a theme that says nothing of it */
    const char *help;
};

struct glyph_info {
    const char *name; /* in [glyphs] */
    const char *unicode;
    const char *ascii;
    const char *help;
};

const struct style_info *theme_style_info(enum style style);
const struct glyph_info *theme_glyph_info(enum glyph glyph);

/* The theme that needs no file: no colours, and every glyph. */
void theme_plain(struct theme *theme);

/* By its name, from the user's themes and then the installed ones, or by a path with a slash or
 * ".ini" in it. A failure leaves the theme as it was. */
bool theme_load(struct theme *theme, const char *name, struct error *error);

/* What a file means by a theme's name or path: a relative path starts at the file's own folder.
 * The caller frees it. */
char *theme_named_in(const char *file, const char *name);

/* Adds the name of every theme, sorted. */
void theme_list(struct strings *names);

#endif
