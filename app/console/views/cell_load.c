#include "console/views/cell_load.h"

#include "base/number.h"
#include "base/text.h"
#include "console/context.h"
#include "console/views/cell_size.h"
#include "console/views/symbols.h"
#include "console/widgets/box.h"
#include "model/value.h"

#include <stdio.h>

enum {
    WORD_WIDTH = CELL_LOAD_STATE_WIDTH - CELL_LOAD_SYMBOL_WIDTH
};

struct load_state {
    struct symbol symbol;
    struct value_text word;
};

static struct load_state state_from(enum glyph glyph, enum style style, const char *word)
{
    struct load_state state = {.symbol = {glyph, style}};

    text_store(state.word.text, sizeof state.word.text, word);
    return state;
}

static struct load_state state_of_point(struct canvas *canvas, struct span span)
{
    const struct point *point = &span.group->points[span.first];
    const struct symbol symbol = symbol_of_switch(point);
    const int64_t left_ms = symbol_countdown_ms(canvas, point);
    struct load_state state = state_from(symbol.glyph, symbol_style(point, symbol.style),
                                         value_format_point(span.group, span.first).text);

    if (point->known == POINT_UNKNOWN) {
        state.word.text[0] = '\0';
    } else if (left_ms > 0) {
        text_store(state.word.text, sizeof state.word.text, number_format_countdown(left_ms).text);
    } else if (span.group->shape.kind == BOP_KIND_LEVEL) {
        snprintf(state.word.text, sizeof state.word.text, "%u%%",
                 value_percent_of_level(point->value));
    }
    return state;
}

/* They are as little known as the least known of them. */
static struct load_state state_of_points(const struct selection *points)
{
    static const int doubts[POINT_STATE_COUNT] = {
        [POINT_ASSUMED] = 1, [POINT_PENDING] = 2, [POINT_UNKNOWN] = 3, [POINT_STALE] = 4};
    struct point all = {.known = POINT_CONFIRMED};
    size_t on = 0;

    for (struct walk at = {0}; selection_next(points, &at);) {
        on += at.point->known != POINT_UNKNOWN && at.point->value != 0;
        if (doubts[point_state(at.point)] > doubts[point_state(&all)]) {
            all.known = at.point->known;
            point_set_flag(&all, POINT_COMMANDED, point_has(at.point, POINT_COMMANDED));
        }
    }
    all.value = on > 0;

    struct load_state state = {.symbol = symbol_of_switch(&all)};

    if (on > 0 || all.known != POINT_UNKNOWN) {
        snprintf(state.word.text, sizeof state.word.text, "%zu/%zu", on, selection_count(points));
    }
    return state;
}

static struct load_state state_of(const struct console *console, const struct button_load *load)
{
    if (load->verdict == LOAD_DISABLED) {
        return state_from(GLYPH_OFFLINE, STYLE_WARNING, "disabled");
    }
    if (load->verdict == LOAD_BY_POINTS) {
        return selection_count(&load->points) == 1
                   ? state_of_point(console->canvas, load->points.spans[0])
                   : state_of_points(&load->points);
    }

    if (load->verdict == LOAD_SCENE_UNKNOWN || console->engine_link.state != ENGINE_LINK_LIVE) {
        return state_from(GLYPH_STALE, STYLE_STALE, "");
    }
    return load->verdict == LOAD_SCENE_ON ? state_from(GLYPH_ON, STYLE_ON, "on")
                                          : state_from(GLYPH_OFF, STYLE_OFF, "off");
}

/* The letter of a narrow cell for what holds the load, or a space. */
static const char *guard_of(const struct selection *points)
{
    for (struct walk at = {0}; selection_next(points, &at);) {
        if (point_has(at.point, POINT_LOCKED | POINT_PARKED | POINT_OVERRIDDEN)) {
            return point_has(at.point, POINT_LOCKED)   ? "L"
                   : point_has(at.point, POINT_PARKED) ? "P"
                                                       : "O";
        }
    }
    return " ";
}

void cell_load_draw_state(const struct console *console, struct pen *pen,
                          const struct button_load *load)
{
    if (!button_load_has_state(load)) {
        return;
    }

    const struct load_state state = state_of(console, load);
    const bool is_tight = button_load_is_scene(load) &&
                          pen_room(pen) < (int)text_width(load->name) + CELL_LOAD_STATE_WIDTH;
    const int width =
        is_tight ? 0 : box_clamp((int)text_width(state.word.text), WORD_WIDTH, pen_room(pen) / 2);
    struct pen end = pen_take_last(pen, width + CELL_LOAD_SYMBOL_WIDTH);

    pen_space(&end, 1);
    pen_glyph(&end, state.symbol.style, state.symbol.glyph);
    pen_space(&end, 1);
    pen_field(&end, state.symbol.style, state.word.text, width);
    pen_text(&end, STYLE_WARNING, guard_of(&load->points));
}
