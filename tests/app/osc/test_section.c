/* What `boardop check` says of [osc]. */
#include "harness/harness.h"

#define LISTEN "listen = 127.0.0.1:8000\n"

TEST(a_wrong_section_is_refused_at_its_line)
{
    static const char *const cases[][2] = {
        {"listen = 8000", ":2: listen takes a numeric address and a port"},
        {"listen = 0.0.0.0:8000", ":2: OSC has no login"},
        {LISTEN "allow = 10.0.0.0/33", ":3: allow takes numeric addresses"},
        {LISTEN "feedback = 8000", ":3: feedback is the port"},
        {LISTEN "/a = reload", ":3: OSC cannot run this \"reload\", which takes the right"},
        {LISTEN "/a = undo", ":3: OSC cannot run this \"undo\", which needs a console"},
        {LISTEN "/a = set nothing {level}", ":3: "},
        {LISTEN "/a = go\n/a = back", ":4: "},
    };

    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        site_write("[osc]\n%s\n", cases[i][0]);
        CHECK_CONTAINS(boardop_fails(2, "check"), cases[i][1]);
    }

    site_write("[osc]\nlisten = [::]:8000\nallow = fd00::/64, 10.0.0.1\n/a = master {level}\n");
    CHECK_CONTAINS(boardop_ok("check"), "ok");
}
