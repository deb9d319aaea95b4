/* A line of the grammar, checked against a site and ready to run. */
#ifndef LANGUAGE_COMMAND_H
#define LANGUAGE_COMMAND_H

#include "language/verbs.h"
#include "model/address.h"

enum {
    COMMAND_MAX_SECONDS = 86400, /* of a fade, delay or wait */
    COMMAND_MAX_DAYS = 366,      /* of --for */
    COMMAND_MAX_CUE = 9999,
    COMMAND_MAX_LOOP = 9999,
};

/* The verb's parameters decide which members are set. Like a selection, it points into the site.
 *
 * `set`, `toggle`, `step` and `keypad` all come down to `assignments`, with every value in range
 * and every point writable. A keypad line that only selects has none. */
struct command {
    enum verb_id verb;
    size_t given; /* how many of the parameters were typed */

    struct selection points;
    struct assignments assignments;
    char *name;
    char *text;
    double number;
    double new_number;

    /* `do`: `device` is set when a device is the target, and otherwise `points`. With no action
     * it asks for the list. On points, look the action up by name for each group: `action` and
     * `values` are those of the first. The arguments have been checked against all of them. */
    struct device *device;
    const bop_action *action;
    struct strings arguments;
    bop_value *values;
    size_t value_count;

    option_set options;           /* those that were typed */
    double seconds[OPTION_COUNT]; /* of the options that take a time; `--follow none` is -1 */
    char *label;                  /* of --label */
    char *since;                  /* of --since */
    char *link;                   /* of --link */
    char *loop;                   /* of --loop */
    char *until;                  /* of --until */
    char *mode;                   /* of --mode */
    char *at;                     /* of --at */
    char *parts;                  /* of --parts */
    char *from;                   /* of --from */
    char *days;                   /* of --days */
};

/* `selected` is the address of what the operator's last keypad line selected, or NULL. Whether it
 * succeeds or not, release the command with command_free. With no site, only the form is
 * checked. */
bool command_parse(const struct site *site, const char *line, const char *selected,
                   struct command *command, struct error *error);
void command_free(struct command *command);

bool command_has(const struct command *command, enum option option);

/* Whether this can be the name of a scene, group or cue list. */
bool command_check_name(const char *name, struct error *error);

/* "2.5" or "act1/2.5". `*list` is set only when a list is named; the caller frees it either way. */
bool command_parse_cue(const char *text, char **list, double *number, struct error *error);

/* The number alone; and how often a loop plays, where "forever" gives 0. */
bool command_parse_cue_number(const char *text, double *number, struct error *error);
bool command_parse_loop(const char *text, uint32_t *times, struct error *error);

/* Whether a parameter takes all the words that remain. */
bool command_takes_rest(enum parameter parameter);

/* The lowest right that allows it. */
enum right command_right(const struct command *command);

/* Appends what it would do, for the prompt: "net.dmx.1/1-10 to 128 (50%) in 3 s". */
void command_preview(struct buffer *out, const struct command *command);

#endif
