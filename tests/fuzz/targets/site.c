/* The site file: its reader, and then the engine, which resolves its addresses and rules. */
#include "fuzz/support/box.h"
#include "fuzz/support/fuzz.h"

#include "config/ini.h"

/* What was read can be written, and then reads the same. */
static void check_rewriting(const struct ini_entry *entry)
{
    struct buffer text = {0};
    struct ini_file again = {0};
    struct error error;

    ini_write_section(&text, "labels", NULL);
    if (ini_write_entry(&text, entry->key, entry->wording)) {
        if (!ini_file_parse(&again, "again.ini", text.data, text.length, &error)) {
            FAIL("%s, in %s", error.message, text.data);
        }

        CHECK(again.section_count == 1 && again.sections[0].entry_count == 1);
        CHECK_TEXT(again.sections[0].entries[0].key, entry->key);
        CHECK_TEXT(again.sections[0].entries[0].value, entry->wording);
    }

    ini_file_free(&again);
    buffer_free(&text);
}

static void check_entries(bop_bytes input)
{
    struct ini_file file = {0};

    ini_file_parse(&file, "site.ini", input.data, input.length, NULL);
    for (size_t i = 0; i < file.section_count; i++) {
        if (file.sections[i].entry_count > 0) {
            check_rewriting(&file.sections[i].entries[0]);
        }
    }
    ini_file_free(&file);
}

void fuzz_target(bop_bytes input)
{
    struct error error = {0};
    struct site_file *file = site_file_parse("/site.ini", input.data, input.length, &error);

    check_entries(input);
    if (file == NULL) {
        fuzz_check_refusal(&error);
        return;
    }

    if (!fixture_boot(box_new(), file, &error)) {
        fuzz_check_refusal(&error);
    }
}
