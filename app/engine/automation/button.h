/* One line of [buttons], or one stored binding: some buttons and what they work. Private to the
 * button*.c files. */
#ifndef ENGINE_AUTOMATION_BUTTON_H
#define ENGINE_AUTOMATION_BUTTON_H

#include "engine/automation/kind.h"
#include "language/binding.h"

enum {
    BUTTON_MAX_LEVELS = 1024, /* of one line, whose last levels are kept */
    BUTTON_REST_MS = 500,     /* a level that stands this long is no step of a device's own fade */
};

/* What the person at a button has done. */
enum gesture {
    GESTURE_NONE,
    GESTURE_PRESS, /* or, at a button that dims, a tap */
    GESTURE_HOLD,
    GESTURE_END_HOLD,
};

struct button {
    struct span point;
    struct span led; /* with a count of 0 for none */
    bool is_rebound; /* a stored binding has taken it from this line */

    /* These outlast the finding of its points. */
    bool is_down;
    bool is_dimming;
    uint64_t hold_ms; /* when this press becomes a hold, on the steady clock; or 0 */
    enum gesture due; /* noted, and not yet acted on */
};

struct button_line {
    struct automation base; /* its name is the address of the buttons */
    struct binding binding;

    struct selection points; /* the buttons */
    struct button *buttons;  /* one for each of those, while there are any */
    size_t count;
    struct loads loads;
    struct assignments scene; /* the values of its scene */

    /* For each point of the loads in turn: the level at which it last stood, or which way a
     * shutter last moved. 0 for not known. */
    uint8_t last[BUTTON_MAX_LEVELS];
    struct memo *memo;

    struct timer *hold_timer;
    struct timer *rest_timer;
    struct timer *led_timer;
    uint64_t led_retry_ms;   /* the delay after a write that failed; or else 0 */
    uint64_t flash_until_ms; /* on the steady clock; see buttons_flash */
    char *flashing;          /* the address of the loads that are being warned of */
};

struct button_line *button_line_of(struct automation *self);

/* How many buttons it has; 0 while they are not found. */
size_t button_count_found(const struct button_line *line);

/* Functions below that have no comment are members of struct automation_kind. */

/* --- button_section.c --- */

bool button_read_line(struct automation *self, struct section_reader *reader, size_t n);

/* Fails, and leaves `points` empty, unless the address names only buttons or contacts. */
bool button_find_points(const struct site *site, const char *address, struct selection *points,
                        struct error *error);

/* --- button_gestures.c --- */

bool button_on_event(struct automation *self, struct watched at, uint32_t event);
bool button_on_value(struct automation *self, struct watched at, bool is_news);
void button_on_switched(struct automation *self);
void button_act_on_gestures(struct automation *self, struct span cause);

/* Turns the presses of a line that have lasted long enough into holds. */
void button_on_hold_timer(void *subject);

/* --- button_explain.c --- */

void button_describe(const struct automation *self, json_t *row);
unsigned button_names(const struct automation *self, struct span point);

/* --- button_press.c --- */

/* Acts on a gesture at the n-th button. `asker` is the request of `rule run`, or NULL. */
void button_act(struct button_line *line, size_t n, enum gesture gesture, struct request *asker);

/* Whether a hold dims its load, so that only a release can tell a tap. */
bool button_dims(const struct button_line *line, size_t n);

/* Notes the levels at which the loads of a line stand. */
void button_note_levels(void *subject);
void button_recall_levels(struct button_line *line);

/* --- button_leds.c --- */

enum load_state {
    LOAD_OFF,
    LOAD_ON,
    LOAD_STALE,
    LOAD_OVERRIDDEN,
    LOAD_AWAITED, /* its device is still connecting */
};

enum load_state button_load_state(const struct button_line *line, size_t n);

/* The LED with the button's own number, on its device. */
struct span button_find_led(struct span button);

/* Has the LEDs looked at, once the news of this turn of the loop is all in. */
void button_leds_review_soon(struct automation *self);
void button_leds_review(void *subject);

bool button_leds_undo(const struct automation *self, const struct assignments *values,
                      struct span *point);

#endif
