/* How states look, wherever they are shown. Each has a glyph of its own besides its colour. */
#ifndef CONSOLE_VIEWS_SYMBOLS_H
#define CONSOLE_VIEWS_SYMBOLS_H

#include "console/terminal/canvas.h"
#include "model/device.h"

struct sign {
    enum glyph glyph;
    enum style style;
};

struct sign sign_of_device(const struct device *device);

/* Of a switch, contact or button, which shows its value too. */
struct sign sign_of_switch(const struct point *point);

/* The style for a point's value: `sound` where that is known, or else that of its state. */
enum style sign_style(const struct point *point, enum style sound);

/* One column beside any other value: blank when it is confirmed. */
void sign_draw_state(struct pen *pen, const struct point *point);

/* What is left of its timer, or 0. It has the frame drawn again at the next second. */
int64_t sign_countdown_ms(struct canvas *canvas, const struct point *point);

/* Two columns: an LED's colour and brightness, in the present phase of its flash if `flashes`. */
void sign_draw_led(struct pen *pen, double value, bool flashes);

/* What follows its name: vendor, model and state, with the cause unless it is online. */
void sign_draw_device(struct pen *pen, const struct device *device);

/* As operators know it, or the plugin's name while that has not loaded. */
const char *sign_vendor(const struct device *device);

#endif
