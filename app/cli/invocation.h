/* A command line, taken apart. */
#ifndef CLI_INVOCATION_H
#define CLI_INVOCATION_H

#include "base/error.h"
#include "base/strings.h"
#include "cli/flags.h"

struct subcommand;

/* A zeroed invocation is empty. */
struct invocation {
    const struct subcommand *subcommand; /* NULL while the words name none */
    bool is_default;                     /* it was not named: there were flags at most */

    /* What follows the subcommand's name, less the flags. A line of the grammar keeps its verb. */
    struct strings words;

    /* Borrowed from the arguments. NULL when absent, and "" for a flag that takes no value. */
    const char *flags[FLAG_COUNT];
};

/* Reads the arguments that follow the program's name. Whether it succeeds or not, it keeps all that
 * it has understood, and is released with invocation_free. */
bool invocation_parse(struct invocation *invocation, char *const *arguments, size_t count,
                      struct error *error);

/* The same for the words of one line of the grammar, which may bring FLAGS_OF_LINES. */
bool invocation_parse_line(struct invocation *invocation, const struct strings *words,
                           struct error *error);

void invocation_free(struct invocation *invocation);

bool invocation_has(const struct invocation *invocation, enum flag_id flag);

/* Whether it has -S without -c. A socket could belong to any site, so no site file is then known.
 */
bool invocation_has_only_socket(const struct invocation *invocation);

/* NULL past the last. */
const char *invocation_word(const struct invocation *invocation, size_t position);

/* Prints the error on standard error, and returns its exit status. */
int invocation_fail(const struct error *error);

#endif
