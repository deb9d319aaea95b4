/* The files that the manual shows, through their real readers. Sites are checked and never served,
 * so their links may name any address. test_pages.c says how blocks are tagged. */
#include "manual/sites.h"

#include "base/choices.h"
#include "base/text.h"
#include "config/ini.h"
#include "config/labels_csv.h"
#include "console/keys/preferences.h"
#include "console/terminal/theme.h"
#include "harness/harness.h"

#include <jansson.h>
#include <string.h>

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
        sites_check(block, "", block->text);
    } else if (error.code == ERROR_NONE) {
        sites_check(block, with_own_files(block->text), "");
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
