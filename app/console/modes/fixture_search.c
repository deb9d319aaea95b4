#include "console/modes/fixture_search.h"

#include "base/text.h"
#include "console/context.h"
#include "console/modes/chooser.h"
#include "console/modes/mode.h"
#include "console/modes/patch_form.h"
#include "console/modes/prompt.h"
#include "model/json.h"
#include "profile/import.h"

#include <stdlib.h>

/* Only their names are read, so that the menu opens at once. */
static void add_library(struct chooser *chooser, const struct strings *known)
{
    struct strings paths = {0};

    import_list_library(&paths);
    for (size_t i = 0; i < paths.count; i++) {
        char *name = import_name_of(paths.items[i]);

        if (!strings_has(known, name)) {
            chooser_add(chooser, name, "library", patch_form_open, name);
        }
        free(name);
    }
    strings_free(&paths);
}

/* The rows of one profile are next to each other. */
static void add_profiles(struct mode *mode, const char *subject, const json_t *rows)
{
    struct strings known = {0};
    struct buffer help = {0};

    (void)subject;
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        const char *name = text_or_empty(json_get_text(row, "profile"));

        buffer_separate(&help, " or ");
        buffer_print(&help, "%u", json_get_u32(row, "slots"));
        if (!text_equal(name, json_get_text(json_array_get(rows, i + 1), "profile"))) {
            buffer_append_text(&help,
                               text_equal(buffer_text(&help), "1") ? " address, " : " addresses, ");
            buffer_append_text(&help, text_or_empty(json_get_text(row, "source")));
            chooser_add((struct chooser *)mode, name, buffer_text(&help), patch_form_open, name)
                ->style = STYLE_KEY;
            strings_add(&known, name);
            buffer_truncate(&help, 0);
        }
    }

    chooser_add((struct chooser *)mode, "import a file", "Open Fixture Library or QLC+",
                prompt_open, "fixture import ");
    add_library((struct chooser *)mode, &known);
    buffer_free(&help);
    strings_free(&known);
}

void fixture_search_open(struct console *console)
{
    mode_query((struct mode *)chooser_open(console, "Patch which fixture?"), "fixture list",
               add_profiles, NULL);
}
