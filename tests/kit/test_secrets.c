/* What a plugin marks as secret stays out of a backup. */
#include "fixtures.h"

TEST(a_login_in_a_rule_is_masked_also_while_its_line_waits)
{
    fixture_install("projector");
    site_write("[site]\nstate = kept\n[device far]\nplugin = projector\nlink = tcp://127.0.0.1:1\n"
               "[rule late]\nwhen = 07:00\ndo = wait 5\ndo = do far raw 68756e --yes\n");
    sandbox_write("config/boardop/kept/owed.jsonl",
                  "{\"format\":1,\"id\":1,\"source\":\"rule late\",\"due\":0,\"lines\":"
                  "[\"do far raw 68756e --yes\",\"set far.power.1 off\"]}\n");

    boardop_ok("backup hall.tar");
    CHECK_CONTAINS(shell_ok("tar xOf hall.tar state/owed.jsonl"),
                   "[\"do far raw ******** --yes\",\"set far.power.1 off\"]");
    CHECK_TEXT(shell("grep -ac 68756e hall.tar").out, "0\n");
}
