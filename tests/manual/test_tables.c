/* The tables that `./dev docs` writes behind "<!-- table: NAME -->". */
#include "manual/pages.h"

#include "base/choices.h"
#include "config/site_sections.h"
#include "console/keys/keymap.h"
#include "harness/harness.h"

#include <jansson.h>
#include <string.h>

#define IN_SOURCE "cd '" HARNESS_SOURCE_DIR "' && "

TEST(every_table_is_as_the_source_has_it)
{
    const struct strings paths =
        pages_lines(shell_ok(IN_SOURCE "grep -l '^<!-- table: ' docs/*.md plugins/*/README.md"));

    for (size_t i = 0; i < paths.count; i++) {
        const char *path = sandbox_text("%s/%s", HARNESS_SOURCE_DIR, paths.items[i]);

        shell_ok("BOARDOP_PLUGIN_PATH='%s' '%s/docs/man/reference' markdown '%s' new.md",
                 HARNESS_PLUGIN_DIR, HARNESS_BUILD_DIR, path);

        const struct run difference = shell("diff '%s' new.md", path);

        if (difference.status != 0) {
            FAIL("%s is out of date; run ./dev docs\n%s", paths.items[i], difference.out);
        }
    }
}

static void check_marker(const char *pages, const char *table, const char *subject)
{
    if (shell(IN_SOURCE "grep -qE ' table: %s %s( -->)?$' %s", table, subject, pages).status != 0) {
        FAIL("%s lacks the marker \"table: %s %s\"", pages, table, subject);
    }
}

TEST(every_part_of_the_keymap_has_a_table)
{
    for (enum action action = ACTION_NONE + 1; action < ACTION_COUNT; action++) {
        if (keymap_info(action)->heading != NULL) {
            check_marker("docs/keys.md", "keys", keymap_info(action)->heading);
        }
    }
}

TEST(every_section_of_the_site_file_is_listed_and_each_of_its_keys_explained)
{
    const char *page = sandbox_read(HARNESS_SOURCE_DIR "/docs/site-file.md");

    for (const struct site_section_kind *kind = site_section_kinds; kind->kind != NULL; kind++) {
        CHECK_CONTAINS(page, sandbox_text("`[%s", kind->kind));
        if (kind->keys != NULL) {
            check_marker("docs/man/boardop-site.ini.5.in", "section", kind->kind);
        }

        for (const struct site_key *key = kind->keys; key != NULL && key->name != NULL; key++) {
            if (key->help == NULL) {
                FAIL("%s in [%s] has no help", key->name, kind->kind);
            }
        }
    }
}

static void check_actions(const char *plugin, const char *path)
{
    const char *page = sandbox_read(sandbox_text("%s/%s", HARNESS_SOURCE_DIR, path));
    json_t *catalog = json_loads(boardop_ok("plugin list %s --json", plugin), 0, NULL);
    const json_t *actions = json_object_get(catalog, "actions");

    CHECK(json_array_size(actions) > 0);
    for (size_t i = 0; i < json_array_size(actions); i++) {
        const char *name = json_string_value(json_object_get(json_array_get(actions, i), "name"));

        if (choices_find("raw|pulse", name) < 0 &&
            strstr(page, sandbox_text("`%s`", name)) == NULL &&
            strstr(page, sandbox_text("`%s ", name)) == NULL) {
            FAIL("%s does not name the action %s", path, name);
        }
    }
    json_decref(catalog);
}

TEST(every_plugins_page_has_its_settings_and_actions_and_says_what_it_was_checked_against)
{
    const struct strings plugins =
        pages_lines(shell_ok(IN_SOURCE "ls plugins/*/README.md | cut -d/ -f2"));

    for (size_t i = 0; i < plugins.count; i++) {
        const char *path = sandbox_text("plugins/%s/README.md", plugins.items[i]);

        check_marker(path, "settings", plugins.items[i]);
        check_actions(plugins.items[i], path);
        shell_ok(IN_SOURCE "grep -qx '## Checked against' %s", path);
    }
}
