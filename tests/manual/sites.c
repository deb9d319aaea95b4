#include "manual/sites.h"

#include "base/text.h"
#include "config/ini.h"
#include "harness/harness.h"

#include <string.h>

#define SURROUNDINGS HARNESS_SOURCE_DIR "/tests/manual/site.ini"
#define SHOW_HEAD "[show]\nformat = 2\n"

bool sites_has_device(const char *address)
{
    return strstr(sandbox_read(SURROUNDINGS),
                  sandbox_text("[device %.*s]", (int)strcspn(address, "."), address)) != NULL;
}

/* Whether the block names what the section of site.ini declares, without declaring it itself. */
static bool is_needed(const struct ini_section *section, const char *block)
{
    const bool is_device = text_equal(section->kind, "device");

    return strstr(block, ini_title_of(section).text) == NULL &&
           (strstr(block, sandbox_text("%s%s", section->name, is_device ? "." : "")) != NULL ||
            strstr(block, sandbox_text("= do %s ", section->name)) != NULL);
}

/* Only what is needed, since each plugin costs a process. */
static const char *surroundings_of(const char *block)
{
    struct ini_file site = {0};
    struct buffer text = {0};

    CHECK(ini_file_read(&site, SURROUNDINGS, NULL));
    for (size_t s = 0; s < site.section_count; s++) {
        const struct ini_section *section = &site.sections[s];

        if (is_needed(section, block)) {
            ini_write_section(&text, section->kind, section->name);
            for (size_t i = 0; i < section->entry_count; i++) {
                ini_write_entry(&text, section->entries[i].key, section->entries[i].value);
            }
        }
    }

    ini_file_free(&site);
    return sandbox_keep(buffer_release(&text));
}

void sites_check(const struct passage *block, const char *site, const char *show)
{
    const bool has_place = strstr(site, "[site]") != NULL;

    sandbox_write("site/site.ini", "%s%s\n%s", site,
                  has_place ? "" : "[site]\nlatitude = 51.48\nlongitude = -0.12\nstate = .\n",
                  surroundings_of(sandbox_text("%s%s", site, show)));
    sandbox_write("site/show.ini", "%s%s%s", strstr(show, "[show]") != NULL ? "" : SHOW_HEAD, show,
                  strstr(show, "[end]") != NULL ? "" : "[end]\n");

    const struct run run =
        shell("BOARDOP_PLUGIN_PATH='%s' boardop check -c site/site.ini", EXAMPLE_PLUGINS);

    /* A build may lack the bridges, which are optional. */
    const bool lacks_bridge = strstr(run.err, "needs the bridge") != NULL;

    /* A risky action from a shell line was parsed, but only a person may run it. */
    const bool is_risky =
        !text_equal(block->tag, "ini") && strstr(run.err, "a rule cannot do") != NULL;

    if (run.status != 0 && !lacks_bridge && !is_risky) {
        pages_complain(block, "%s", run.err);
    }
}
