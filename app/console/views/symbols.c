#include "console/views/symbols.h"

#include "base/clock.h"
#include "model/catalog.h"

#include <boardop/led.h>

enum {
    SECOND_MS = 1000
};

struct flash {
    uint32_t period_ms;
    uint32_t lit_ms; /* at the start of each period; a reverse pattern is dark then */
    bool reverse;
};

static const struct flash flashes_by_pattern[8] = {
    [BOP_LED_SLOW] = {1200, 600, false}, [BOP_LED_SLOW_REVERSE] = {1200, 600, true},
    [BOP_LED_FAST] = {400, 200, false},  [BOP_LED_FAST_REVERSE] = {400, 200, true},
    [BOP_LED_WINK] = {1200, 200, false}, [BOP_LED_WINK_REVERSE] = {1200, 200, true},
};

static const struct {
    char letter;
    int16_t basic;
    int16_t by_quarters[4];
} led_colours[] = {
    [BOP_LED_RED] = {'R', 1, {88, 124, 160, 196}},
    [BOP_LED_GREEN] = {'G', 2, {28, 34, 40, 46}},
    [BOP_LED_BLUE] = {'B', 4, {19, 20, 27, 33}},
    [BOP_LED_YELLOW] = {'Y', 3, {100, 142, 184, 226}},
    [BOP_LED_PURPLE] = {'P', 5, {90, 127, 164, 201}},
    [BOP_LED_CYAN] = {'C', 6, {30, 37, 44, 51}},
    [BOP_LED_WHITE] = {'W', 7, {242, 246, 250, 255}},
};

struct symbol symbol_of_device(const struct device *device)
{
    static const struct symbol symbols[DEVICE_STATE_COUNT] = {
        [DEVICE_CONNECTING] = {GLYPH_CONNECTING, STYLE_WARNING},
        [DEVICE_ONLINE] = {GLYPH_ONLINE, STYLE_GOOD},
        [DEVICE_OFFLINE] = {GLYPH_OFFLINE, STYLE_ERROR},
    };

    return symbols[device->state];
}

struct symbol symbol_of_switch(const struct point *point)
{
    static const struct symbol symbols[POINT_STATE_COUNT][2] = {
        [POINT_UNKNOWN] = {{GLYPH_UNKNOWN, STYLE_MUTED}, {GLYPH_UNKNOWN, STYLE_MUTED}},
        [POINT_CONFIRMED] = {{GLYPH_OFF, STYLE_OFF}, {GLYPH_ON, STYLE_ON}},
        [POINT_ASSUMED] = {{GLYPH_ASSUMED_OFF, STYLE_OFF}, {GLYPH_ASSUMED_ON, STYLE_ON}},
        [POINT_STALE] = {{GLYPH_STALE, STYLE_STALE}, {GLYPH_STALE, STYLE_STALE}},
        [POINT_PENDING] = {{GLYPH_PENDING, STYLE_PENDING}, {GLYPH_PENDING, STYLE_PENDING}},
    };

    return symbols[point_state(point)][point->value != 0];
}

enum style symbol_style(const struct point *point, enum style live_style)
{
    switch (point_state(point)) {
    case POINT_UNKNOWN:
        return STYLE_MUTED;
    case POINT_STALE:
        return STYLE_STALE;
    case POINT_PENDING:
        return STYLE_PENDING;
    default:
        return point_has(point, POINT_IN_ALARM) ? STYLE_ERROR : live_style;
    }
}

void symbol_draw_state(struct pen *pen, const struct point *point)
{
    switch (point_state(point)) {
    case POINT_ASSUMED:
        pen_glyph(pen, STYLE_MUTED, GLYPH_ASSUMED);
        break;
    case POINT_STALE:
        pen_glyph(pen, STYLE_STALE, GLYPH_STALE);
        break;
    case POINT_PENDING:
        pen_glyph(pen, STYLE_PENDING, GLYPH_PENDING);
        break;
    default:
        pen_space(pen, 1);
        break;
    }
}

int64_t symbol_countdown_ms(struct canvas *canvas, const struct point *point)
{
    const int64_t left_ms = point_read_details(point)->timer_ends_ms - clock_wall_ms();

    if (left_ms <= 0 || point->known == POINT_STALE) {
        return 0;
    }

    canvas_expire_in(canvas, (left_ms - 1) % SECOND_MS + 1);
    return left_ms;
}

static bool is_lit(struct canvas *canvas, struct flash flash)
{
    if (flash.period_ms == 0) {
        return true;
    }

    const uint32_t phase = (uint32_t)(clock_steady_ms() % flash.period_ms);
    const bool early = phase < flash.lit_ms;

    canvas_expire_in(canvas, (early ? flash.lit_ms : flash.period_ms) - phase);
    return early != flash.reverse;
}

void symbol_draw_led(struct pen *pen, double value, bool flashes)
{
    const bop_led led = bop_led_of(value);
    const struct theme *theme = canvas_theme(pen->canvas);
    const enum ink_depth depth = theme->led_colours ? canvas_depth(pen->canvas) : INK_NO_COLOUR;

    if (led.colour == BOP_LED_OFF || pen_room(pen) == 0) {
        pen_glyph(pen, STYLE_OFF, GLYPH_DOT);
        pen_glyph(pen, STYLE_OFF, GLYPH_DOT);
        return;
    }

    const int16_t colours[INK_DEPTH_COUNT] = {led_colours[led.colour].by_quarters[led.quarters - 1],
                                              led_colours[led.colour].basic, INK_INHERIT};
    const bool lettered = theme->led_letters || depth == INK_NO_COLOUR;
    const double shade = depth == INK_256_COLOURS && !lettered ? 1 : led.quarters / 4.0;
    const bool lit = !flashes || is_lit(pen->canvas, flashes_by_pattern[led.pattern]);
    const char dark = lit ? '\0' : '_';

    if (pen_room(pen) == 1 && !lettered) {
        pen_tinted_glyph(pen, colours[depth], lit ? GLYPH_ON : GLYPH_OFF);
        return;
    }

    pen_swatch(pen, colours[depth], shade,
               (char)(lettered ? led_colours[led.colour].letter : dark));
    pen_swatch(pen, colours[depth], shade, dark);
}

const char *symbol_vendor(const struct device *device)
{
    const char *vendor = device->plugin != NULL ? device->plugin->declared.vendor : NULL;

    return vendor != NULL ? vendor : device->plugin_name;
}
