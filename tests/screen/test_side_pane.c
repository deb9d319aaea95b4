/* The pane about the point under the cursor. */
#include "screen/operator.h"

#define SITE                                                                                       \
    "[labels]\nrack.relay.1 = Porch\n[points rack.relay.1]\nnote = Fuse 4\n"                       \
    "[rule night]\nwhen = 03:00\ndo = set rack.relay.1 off\n"

TEST(its_key_opens_it_on_a_narrow_terminal)
{
    start_rack(SITE);
    boardop_ok("set rack.relay.1 on");
    struct emulator *screen = operator_console("rack.relay.1");

    see_no(screen, "Decided by");
    press(screen, "I");
    see(screen, "╭─ Porch");
    see(screen, "│ ● on  confirmed");
    see(screen, "│ Fuse 4");
    see(screen, "│ on, by ");
    see(screen, "03:00  rule night");
    see(screen, "rule night changes it, next");
    see(screen, "24 hours to");
    see(screen, "too little is known yet");

    press(screen, "I");
    see_no(screen, "Decided by");
}

TEST(it_is_open_on_a_wide_terminal_and_follows_the_cursor_and_the_point)
{
    start_rack(SITE);
    struct emulator *screen = operator_console("rack.relay.1");

    emulator_resize(screen, 160, 50);
    see(screen, "rule night changes it");
    press(screen, RIGHT);
    see(screen, "│ rack.relay.2");
    see_no(screen, "rule night");

    boardop_ok("override rack.relay.2 on");
    see(screen, "│ overridden by");
    see(screen, "│ override: on");
}

TEST(it_shows_no_answer_of_an_engine_that_has_gone)
{
    start_rack(SITE);
    struct emulator *screen = operator_console("rack.relay.1");

    press(screen, "I");
    see(screen, "Decided by");
    boardop_ok("stop");
    see(screen, "NO ENGINE");
    see_no(screen, "Decided by");
    see(screen, "stale");
}
