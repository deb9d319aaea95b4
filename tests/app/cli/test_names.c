/* No new verb or subcommand can take over a name that a site already uses.
 *
 * A name of a site never stands first in a line, unless it has a dot. So two things suffice: no
 * command has a dot, and none goes on with a fixed word where a shorter one takes a name, as
 * "park list" would beside "park POINTS". */
#include "base/strings.h"
#include "base/text.h"
#include "cli/commands.h"
#include "language/verbs.h"
#include "support/check.h"

#include <string.h>

static void check_name(const char *name)
{
    CHECK(strchr(name, '.') == NULL);
    if (strchr(name, ' ') == NULL) {
        struct strings followers = {0};

        commands_add_words(&followers, name);
        if (followers.count > 0) {
            FAIL("\"%s %s\" hides a name after \"%s\"", name, followers.items[0], name);
        }
    }
}

TEST(no_command_goes_on_with_a_fixed_word_where_another_takes_a_name)
{
    for (enum verb_id id = 0; id < VERB_COUNT; id++) {
        check_name(verb_by_id(id)->name);
    }
    for (size_t i = 0; commands_at(i) != NULL; i++) {
        check_name(commands_at(i)->name);
    }
}
