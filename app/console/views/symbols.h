/* How states look, wherever they are shown. Each has a glyph of its own besides its colour. */
#ifndef CONSOLE_VIEWS_SYMBOLS_H
#define CONSOLE_VIEWS_SYMBOLS_H

#include "console/terminal/canvas.h"
#include "model/device.h"

struct symbol {
    enum glyph glyph;
    enum style style;
};

struct symbol symbol_of_device(const struct device *device);

/* Of a switch, contact or button, which shows its value too. */
struct symbol symbol_of_switch(const struct point *point);

/* The style for a point's value: `live_style` where the value is live, or else that of its state.
 */
enum style symbol_style(const struct point *point, enum style live_style);

/* One column beside any other value: blank when it is confirmed. */
void symbol_draw_state(struct pen *pen, const struct point *point);

/* What is left of its timer, or 0. It schedules a redraw at the next second. */
int64_t symbol_countdown_ms(struct canvas *canvas, const struct point *point);

/* Two columns: an LED's colour and brightness, in the present phase of its flash if `flashes`. With
 * room for one column, it is a dot of its colour, or that colour's initial. */
void symbol_draw_led(struct pen *pen, double value, bool flashes);

/* As operators know it, or the plugin's name while that has not loaded. */
const char *symbol_vendor(const struct device *device);

#endif
