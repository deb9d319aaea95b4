/* The subcommands, as a table. Dispatch, help, completion and the manual all read it. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "cli/invocation.h"

#include <stdint.h>

#define COMMANDS_ANY_NUMBER SIZE_MAX

/* What a subcommand's first word stands for, as far as completion cares. */
enum completion_subject {
    SUBJECT_OTHER,
    SUBJECT_POINT,
    SUBJECT_DEVICE,
    SUBJECT_PLUGIN,
    SUBJECT_COMMAND,
    SUBJECT_LINE,
};

struct subcommand {
    const char *name;  /* one word, or two: "plugin list" */
    const char *usage; /* of what follows the name */
    const char *help;  /* one short sentence; NULL for one that only the program itself runs */
    const char *more;  /* further sentences for its own help; may be NULL */

    size_t least; /* words */
    size_t most;
    enum completion_subject subject;
    uint32_t flags;      /* besides FLAGS_EVERYWHERE */
    bool passes_options; /* options that it does not know stay among its words */

    /* Returns the exit status, having printed the reason for any but 0. */
    int (*run)(const struct invocation *invocation);
};

/* The listed subcommands in order, and then NULL. The grammar's verbs are not among them. */
const struct subcommand *commands_at(size_t position);

/* The subcommand that these words start with, and in `*used` how many of them name it. No words
 * give the console, and a verb of the grammar gives one subcommand that serves them all. */
const struct subcommand *commands_find(char *const *words, size_t count, size_t *used,
                                       struct error *error);

/* All the flags that it takes. */
uint32_t commands_flags(const struct subcommand *subcommand);

/* Whether `name`, of a subcommand or a verb, has `first` as its first word. */
bool commands_name_starts(const char *name, const char *first);

/* Adds the first word of every subcommand and verb, or with `first` the words that may follow it.
 */
void commands_add_words(struct strings *words, const char *first);

#endif
