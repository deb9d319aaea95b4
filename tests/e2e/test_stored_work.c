/* Stored work that the engine cannot use is named, never passed over in silence. */
#include "harness/harness.h"

TEST(a_site_file_that_was_moved_is_told_where_its_locks_are)
{
    sandbox_enter();
    sandbox_write("old.ini", "[site]\nname = Hall\n");
    shell_ok("boardop -c old.ini check && mkdir -p state/boardop/sites/old-00000000");
    sandbox_write("state/boardop/sites/old-00000000/locks.json", "{\"format\":1,\"locks\":[]}\n");

    CHECK_CONTAINS(shell_ok("boardop -c old.ini check 2>&1"),
                   "sites/old-00000000; if it was moved");

    shell_ok("mv old.ini new.ini && ln -s $PWD/old.ini state/boardop/sites/old-00000000/site");
    CHECK_CONTAINS(shell_ok("boardop -c new.ini check 2>&1"),
                   "sites/old-00000000; if it was moved");

    sandbox_write("old.ini", "[site]\nname = Another\n");
    CHECK_TEXT(shell_ok("boardop -c new.ini check 2>&1 >/dev/null"), "");
}

TEST(check_fails_on_a_level_in_the_show_that_is_out_of_range)
{
    sandbox_enter();
    sandbox_write("site.ini", "[site]\nstate = .\n[device net]\nplugin = sacn\nlink = "
                              "udp://127.0.0.1:1\nuniverses = 1\n");
    sandbox_write("show.ini", "[show]\nformat = 1\n[scene a]\nnet.dmx.1/1 = 700\n[end]\n");

    CHECK_CONTAINS(shell_ok("! boardop -c site.ini check 2>&1"), "show.ini:4: net.dmx.1/1 = 700: ");
}