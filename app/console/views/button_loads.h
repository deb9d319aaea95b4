/* What each button works and each LED shows, as the rows of `rule list` tell it. The loads point
 * into the site, and are invalid once devices or groups change. A zeroed list is empty. */
#ifndef CONSOLE_VIEWS_BUTTON_LOADS_H
#define CONSOLE_VIEWS_BUTTON_LOADS_H

#include "base/list.h"
#include "base/map.h"
#include "console/views/layout.h"

#include <jansson.h>

/* The engine's word on a load whose points do not tell its state. */
enum load_verdict {
    LOAD_BY_POINTS,
    LOAD_DISABLED,
    LOAD_SCENE_ON,
    LOAD_SCENE_OFF,
    LOAD_SCENE_UNKNOWN,
};

struct button_load {
    char *name;
    struct selection points; /* none for a scene, or a rule that names none */
    enum load_verdict verdict;
    struct list_link link;
};

struct button_loads {
    json_t *rows; /* that they were read from */
    struct list all;
    struct map by_address;  /* of the button or LED */
    struct selection named; /* every point that a rule, follow, schedule or binding names */
};

/* Replaces them all. `rows` may be NULL. */
void button_loads_read(struct button_loads *loads, const struct site *site, json_t *rows);
void button_loads_free(struct button_loads *loads);

/* The load of the button among `buttons` that has the place's number, or else of the place itself.
 * `buttons` may be NULL, and so is the result when there is no load. */
const struct button_load *button_loads_find(const struct button_loads *loads,
                                            struct point_ref place, const struct group *buttons);

/* False for a rule that names no points. */
bool button_load_has_state(const struct button_load *load);

/* False too while its binding is disabled. */
bool button_load_is_scene(const struct button_load *load);

#endif
