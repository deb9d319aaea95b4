/* The files that the manual shows, through their real readers. Sites are checked and never served,
 * so their links may name any address. test_pages.c says how blocks are tagged. */
#include "manual/pages.h"

#include "base/choices.h"
#include "base/text.h"
#include "config/ini.h"
#include "config/labels_csv.h"
#include "console/keys/preferences.h"
#include "console/terminal/theme.h"
#include "harness/harness.h"

#include <jansson.h>
#include <string.h>

#define SHOW_HEAD "[show]\nformat = 2\n"
#define EMPTY_CALENDAR "BEGIN:VCALENDAR\r\nVERSION:2.0\r\nEND:VCALENDAR\r\n"

static bool has_section(const struct ini_file *file, const char *kinds)
{
    for (size_t i = 0; i < file->section_count; i++) {
        if (choices_find(kinds, file->sections[i].kind) >= 0) {
            return true;
        }
    }
    return false;
}

/* Whether the block names what the section of site.ini declares, without declaring it itself. */
static bool is_needed(const struct ini_section *section, const char *block)
{
    const bool is_device = text_equal(section->kind, "device");

    return strstr(block, ini_title_of(section).text) == NULL &&
           strstr(block, sandbox_text("%s%s", section->name, is_device ? "." : "")) != NULL;
}

/* Only what is needed, since each plugin costs a process. */
static const char *surroundings_of(const char *block)
{
    struct ini_file site = {0};
    struct buffer text = {0};

    CHECK(ini_file_read(&site, HARNESS_SOURCE_DIR "/tests/manual/site.ini", NULL));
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

static void check_site(const struct passage *block, const char *site, const char *show)
{
    const bool has_place = strstr(site, "[site]") != NULL;

    sandbox_write("site/site.ini", "%s%s\n%s", site,
                  has_place ? "" : "[site]\nlatitude = 51.48\nlongitude = -0.12\nstate = .\n",
                  surroundings_of(block->text));
    sandbox_write("site/show.ini", "%s%s%s", strstr(show, "[show]") != NULL ? "" : SHOW_HEAD, show,
                  strstr(show, "[end]") != NULL ? "" : "[end]\n");

    const struct run run =
        shell("BOARDOP_PLUGIN_PATH='%s' boardop check -c site/site.ini", EXAMPLE_PLUGINS);

    /* A build may lack the bridges, which are optional. */
    if (run.status != 0 && strstr(run.err, "needs the bridge") == NULL) {
        pages_complain(block, "%s", run.err);
    }
}

/* The site file, with each calendar or password that it names replaced by a file that exists. */
static const char *with_own_files(const char *site)
{
    const struct strings lines = pages_lines(site);
    const char *path = sandbox_write("named", EMPTY_CALENDAR);
    struct buffer text = {0};

    for (size_t i = 0; i < lines.count; i++) {
        const char *line = lines.items[i];
        const char *key_end = strstr(line, "file = ");

        if (key_end != NULL && key_end < line + strcspn(line, " ")) {
            line = sandbox_text("%.*sfile = %s", (int)(key_end - line), line, path);
        }
        buffer_print(&text, "%s\n", line);
    }
    return sandbox_keep(buffer_release(&text));
}

static void check_ini(const struct passage *block)
{
    static struct preferences preferences;
    static struct theme theme;
    const char *path = sandbox_write("example.ini", "%s", block->text);
    struct ini_file file = {0};
    struct error error = {0};

    ini_file_read(&file, path, &error);
    if (has_section(&file, "theme|styles|glyphs")) {
        theme_load(&theme, path, &error);
    } else if (has_section(&file, "console|keys")) {
        preferences_read(&preferences, path, &error);
    } else if (has_section(&file, "show|scene|cue|submaster|profile|patch|palette")) {
        check_site(block, "", block->text);
    } else if (error.code == ERROR_NONE) {
        check_site(block, with_own_files(block->text), "");
    }

    if (error.code != ERROR_NONE) {
        pages_complain(block, "%s", error.message);
    }
    ini_file_free(&file);
}

TEST(every_site_file_show_theme_and_console_ini_is_accepted)
{
    shell_ok("mkdir -p config/boardop && ln -s '%s/themes' config/boardop", HARNESS_SOURCE_DIR);
    pages_check("ini", check_ini);
}

static void check_json(const struct passage *block)
{
    const struct strings lines = pages_lines(block->text);

    for (size_t i = 0; i < lines.count; i++) {
        json_error_t error;
        json_t *object = json_loads(lines.items[i], JSON_REJECT_DUPLICATES, &error);

        if (object == NULL) {
            pages_complain(block, "%s", error.text);
        }
        json_decref(object);
    }
}

TEST(every_line_of_json_is_well_formed)
{
    pages_check("json", check_json);
}

static void check_csv(const struct passage *block)
{
    const struct label_columns *columns =
        strstr(block->text, binding_columns.text_head) != NULL ? &binding_columns : &label_columns;
    struct label_list labels = {0};
    struct error error;

    if (!labels_csv_parse(&labels, columns, "example.csv", block->text, strlen(block->text),
                          &error)) {
        pages_complain(block, "%s", error.message);
    }
    label_list_free(&labels);
}

TEST(every_csv_file_is_accepted)
{
    pages_check("csv", check_csv);
}
