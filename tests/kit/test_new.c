/* `boardop plugin new`, and building what it writes against the package alone. */
#include "fixtures.h"

#include <string.h>

TEST(the_new_plugin_builds_and_passes_its_tests_with_no_edits)
{
    boardop_ok("plugin new acme-io");
    sandbox_write("acme-io/tests/notes.txt", "No capture.\n");
    sandbox_write("acme-io/tests/site.txt",
                  "boardop capture 1\ndevice a\nplugin acme-io\nsetting link = tcp://host\n"
                  "0.0 open\n0.0 out greeting \"GET\\r\\n\"\nend\n");
    shell_ok("CC='%s' '%s' -S acme-io -B build -DCMAKE_PREFIX_PATH='%s'", KIT_COMPILER, KIT_CMAKE,
             HARNESS_BUILD_DIR);
    CHECK_TEXT(shell("'%s' --build build", KIT_CMAKE).err, "");

    CHECK_CONTAINS(shell_ok("cd build && '%s' --output-on-failure", KIT_CTEST),
                   "0 tests failed out of 3");
    CHECK_CONTAINS(shell_ok("BOARDOP_PLUGIN_PATH=build boardop plugin list"), "acme-io");
}

TEST(it_builds_with_pkg_config_too)
{
    const char *query =
        sandbox_text("PKG_CONFIG_PATH='%s/../../pkgconfig' pkg-config", HARNESS_PLUGIN_DIR);

    boardop_ok("plugin new acme");
    shell_ok("cd acme && '%s' -shared -o acme.so plugin.c sim.c $(%s --cflags boardop)",
             KIT_COMPILER, query);
    shell_ok("cd acme && '%s' *.c $(%s --cflags --libs boardop-testing) && ./a.out", KIT_COMPILER,
             query);
    boardop_ok("plugin check acme/acme.so");
}

TEST(it_overwrites_nothing_and_takes_only_usable_names)
{
    sandbox_write("mine/plugin.c", "mine");
    CHECK_CONTAINS(boardop_fails(2, "plugin new mine"), "it exists");
    CHECK_TEXT(sandbox_read("mine/plugin.c"), "mine");

    CHECK_CONTAINS(boardop_fails(2, "plugin new ../up"), "cannot name a plugin");
    CHECK_CONTAINS(boardop_fails(2, "plugin new Acme"), "lower-case");
    CHECK_CONTAINS(boardop_fails(2, "plugin new test"), "CMake keeps the name");
    CHECK_CONTAINS(boardop_fails(2, "plugin new modbus"), "has a plugin named modbus already");
}

TEST(the_second_example_builds_and_passes_its_tests)
{
    shell_ok("CC='%s' '%s' -S '%s/app/kit/examples/projector' -B build -DCMAKE_PREFIX_PATH='%s'",
             KIT_COMPILER, KIT_CMAKE, HARNESS_SOURCE_DIR, HARNESS_BUILD_DIR);
    CHECK_TEXT(shell("'%s' --build build", KIT_CMAKE).err, "");
    CHECK_CONTAINS(shell_ok("cd build && '%s' --output-on-failure", KIT_CTEST),
                   "0 tests failed out of 2");
}

TEST(all_the_code_in_the_guide_is_the_templates_or_the_examples)
{
    static const char OPENING[] = "```c\n";
    const char *guide = sandbox_read(HARNESS_SOURCE_DIR "/docs/plugin-guide.md");
    const char *code =
        shell_ok("cd '%s'/app/kit && cat template/*.c examples/*/*.c", HARNESS_SOURCE_DIR);
    int blocks = 0;

    for (const char *at = strstr(guide, OPENING); at != NULL; at = strstr(at, OPENING)) {
        at += strlen(OPENING);
        CHECK_CONTAINS(code, sandbox_text("%.*s", (int)(strstr(at, "```") - at), at));
        blocks++;
    }
    CHECK(blocks > 0);
}
