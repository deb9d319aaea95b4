# A program of its own, since it puts pretended programs in the place of notify/program.c.
boardop_add_tests(notify test_fixture test_clocks)
