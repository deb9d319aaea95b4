#include "usitt/names.h"

#include "base/number.h"
#include "base/text.h"
#include "language/command.h"
#include "model/address.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_NAME = 48 /* leaves room for a number */
};

static bool is_stored_group(const struct ini_file *show, const char *name)
{
    for (size_t i = 0; i < show->section_count; i++) {
        if (text_equal(show->sections[i].kind, "group") &&
            text_equal_ignoring_case(show->sections[i].name, name)) {
            return true;
        }
    }
    return false;
}

/* A group must not take over the name of a device, a label or a group of the site file. */
static bool take_name(struct names *names, const char *kind, const char *name)
{
    const struct usitt_conversion *conversion = names->conversion;
    char *key = text_format("%s %s", kind, name);
    struct selection points = {0};
    bool is_free = command_check_name(name, NULL) && map_get(&names->given, key) == NULL;

    if (is_free && text_equal(kind, "group") && !is_stored_group(conversion->show, name)) {
        is_free = strchr(name, ' ') == NULL && site_find_device(conversion->site, name) == NULL &&
                  named_list_find(&conversion->site->groups, name) == NULL &&
                  !address_resolve(conversion->site, name, &points, NULL);
    }
    if (is_free) {
        map_put(&names->given, key, names);
    }

    selection_free(&points);
    free(key);
    return is_free;
}

/* The record's text with a hyphen for whatever a name cannot hold. The caller frees it. */
static char *name_from_text(const struct usitt_record *record, const char *stem)
{
    struct buffer name = {0};
    char text[MAX_NAME];

    text_store(text, sizeof text, text_or_empty(record->text));
    for (char *rest = text, *word; (word = strsep(&rest, " []\"'=;#,./\\-+@")) != NULL;) {
        if (word[0] != '\0') {
            buffer_separate(&name, "-");
            buffer_append_text(&name, word);
        }
    }
    if (name.length == 0) {
        buffer_print(&name, "%s-%s", stem, number_format(record->number).text);
        for (char *mark = name.data; (mark = strpbrk(mark, ".+")) != NULL;) {
            *mark = '-';
        }
    }
    return buffer_release(&name);
}

char *names_choose(struct names *names, const struct usitt_record *record, const char *kind,
                   const char *stem)
{
    if (record->mark != NULL && record->text != NULL && take_name(names, kind, record->text)) {
        return text_copy(record->text);
    }

    char *plain = name_from_text(record, stem);
    char *name = text_copy(plain);

    for (unsigned number = 2; !take_name(names, kind, name); number++) {
        free(name);
        name = text_format("%s-%u", plain, number);
    }
    free(plain);
    return name;
}
