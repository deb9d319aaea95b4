/* The values of points, as operators type and read them. */
#ifndef MODEL_VALUE_H
#define MODEL_VALUE_H

#include "base/error.h"
#include "model/group.h"

#include <boardop/point.h>
#include <jansson.h>

enum {
    VALUE_FULL = 255
};

/* The `step` of levels that have 16 bits, which only the attributes of channels do. */
#define VALUE_FINE_STEP (1.0 / 257)

/* The words of each kind, between bars and in the order of their values. */
#define VALUE_LED_COLOURS "off|red|green|blue|yellow|purple|cyan|white"
#define VALUE_LED_PATTERNS "steady|slow|slow-reverse|fast|fast-reverse|wink|wink-reverse"
#define VALUE_SHUTTER_STATES "stopped|opening|closing"
#define VALUE_SHUTTER_ORDERS "stop|open|close"

struct value_text {
    char text[72];
};

uint8_t value_level_from_percent(double percent);

/* Only 0 and 255 give 0 and 100. */
unsigned value_percent_of_level(double level);

/* "50%", "full", "off" or the raw "128". */
bool value_parse_level(const char *text, double *value, struct error *error);

/* "off", or "blue 25% slow". */
bool value_parse_led(const char *text, double *value, struct error *error);

/* A value of the shape's kind. It does not ask whether the group is writable. */
bool value_parse(const bop_group *shape, const char *text, double *value, struct error *error);

/* The same for one point. A scaled number has a range of its own, and is rounded to its step. */
bool value_parse_point(const struct group *group, uint32_t index, const char *text, double *value,
                       struct error *error);

/* The nearest value that a scaled number can have. Any other point's is left as it is. */
double value_round_to_step(const struct point *point, double value);

/* The number that stands for a text as a point's `value`: 0 for "", and otherwise a hash. So text
 * is compared, and its changes are found, as any other value. The point's details have the text. */
double value_of_text(const char *text);

/* To the three decimals that tell 16 bits of a level apart. */
double value_round_fine(double level);

/* Whether the shape takes values between whole numbers. */
bool value_has_fractions(const bop_group *shape);

/* Whether a device could report this value. A number may then lie outside its writable range. */
bool value_is_valid(const bop_group *shape, double value);

/* Whether a plugin may be handed it: valid, and within that range. */
bool value_is_writable(const bop_group *shape, double value);

/* As value_parse takes it: "on", "128", "blue 25% slow", "21.5". */
struct value_text value_format(const bop_group *shape, double value);

/* For people: "128 (50%)", "21.5 °C", "active". */
struct value_text value_describe(const bop_group *shape, const char *unit, double value);

/* A boolean, a number or a string, by kind. */
json_t *value_to_json(const bop_group *shape, double value);

struct point_text {
    char text[BOP_MAX_TEXT + 1];
};

/* The same three for the value that a point has now. Only these can give a text point's. */
struct point_text value_format_point(const struct group *group, uint32_t index);
struct point_text value_describe_point(const struct group *group, uint32_t index);
json_t *value_point_to_json(const struct group *group, uint32_t index);

/* "pressed", "held" or "released", for an enum bop_event. */
const char *value_event_name(uint32_t event);

#endif
