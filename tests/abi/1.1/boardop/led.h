/* The value of an indicator: a colour, a brightness and a flash pattern in one number. */
#ifndef BOARDOP_LED_H
#define BOARDOP_LED_H

#include <boardop/types.h>

#define BOP_LED_MAX_VALUE 255

enum bop_led_colour {
    BOP_LED_OFF = 0,
    BOP_LED_RED = 1,
    BOP_LED_GREEN = 2,
    BOP_LED_BLUE = 3,
    BOP_LED_YELLOW = 4,
    BOP_LED_PURPLE = 5,
    BOP_LED_CYAN = 6,
    BOP_LED_WHITE = 7,
};

enum bop_led_pattern {
    BOP_LED_STEADY = 0,
    BOP_LED_SLOW = 1,
    BOP_LED_SLOW_REVERSE = 2,
    BOP_LED_FAST = 3,
    BOP_LED_FAST_REVERSE = 4,
    BOP_LED_WINK = 5,
    BOP_LED_WINK_REVERSE = 6,
};

typedef struct bop_led {
    uint32_t colour;   /* enum bop_led_colour */
    uint32_t quarters; /* of full brightness: 1 to 4 */
    uint32_t pattern;  /* enum bop_led_pattern */
} bop_led;

/* Off is 0, whatever the brightness and pattern. */
static inline double bop_led_value(bop_led led)
{
    if (led.colour == BOP_LED_OFF) {
        return 0;
    }

    return led.colour | led.pattern << 3 | (4 - led.quarters) << 6;
}

static inline bop_led bop_led_of(double value)
{
    const uint32_t bits = (uint32_t)value;
    const bop_led led = {bits & 7, 4 - (bits >> 6 & 3), bits >> 3 & 7};

    return led;
}

#endif
