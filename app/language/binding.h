/* A binding: what a button does, as it is written in [buttons] and after `bind`.
 *
 *     LOAD                                  [--fade SECONDS] [--yes]
 *     LOAD for DURATION                     [--yes]
 *     override LOAD VALUE [for DURATION]    [--yes]
 *     scene NAME                            [--fade SECONDS] [--yes]
 */
#ifndef LANGUAGE_BINDING_H
#define LANGUAGE_BINDING_H

#include "model/address.h"

enum binding_kind {
    BINDING_TOGGLE,
    BINDING_TIMED,
    BINDING_OVERRIDE,
    BINDING_SCENE,
};

struct binding {
    enum binding_kind kind;
    char *subject;  /* the load's address, with the value of an override; or the scene's name */
    double seconds; /* of `for`, or 0 */
    double fade;    /* negative when none is given */
    bool yes;
};

/* Reads the form alone. Release the binding whether or not that succeeds. */
bool binding_parse(const char *text, struct binding *binding, struct error *error);
void binding_free(struct binding *binding);

/* What one button works. */
struct load {
    struct selection points; /* none for a scene */
    double value;            /* of an override */
};

/* One load that all the buttons share, or one for each. They go stale like a selection. */
struct loads {
    struct load *items;
    size_t count;
    bool is_group; /* the one load is a named group */
};

/* Fills empty loads for so many buttons, where 0 stands for a number that is not known yet. Fails
 * as address_resolve does, and then leaves them empty. */
bool binding_resolve(const struct binding *binding, const struct site *site, size_t button_count,
                     struct loads *loads, struct error *error);
void binding_free_loads(struct loads *loads);

/* The load of the n-th button, or NULL when there are none. */
const struct load *binding_load_of(const struct loads *loads, size_t n);

/* The binding of the n-th button alone, with addresses in place of labels. The caller frees it. */
char *binding_format(const struct binding *binding, const struct loads *loads, size_t n);

/* Whether the group's points can serve as buttons. */
bool binding_takes_buttons_of(const struct group *group);
bool binding_check_buttons(const struct selection *buttons, struct error *error);

#endif
