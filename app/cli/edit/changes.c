#include "cli/edit/changes.h"

#include "base/map.h"
#include "base/memory.h"
#include "base/text.h"
#include "cli/site_plugins.h"
#include "cli/site_secrets.h"

#include <stdio.h>

/* A file's sections by their headings. Those that may be given twice are joined. */
struct outline {
    struct ini_section *sections; /* they borrow all but the array of entries */
    size_t count;
    struct map by_title;
    struct site *plugins;
};

static char *title_of(const struct ini_section *section)
{
    return text_format("[%s%s%s]", section->kind, section->name[0] != '\0' ? " " : "",
                       section->name);
}

static struct ini_section *find_section(const struct outline *outline,
                                        const struct ini_section *like)
{
    char *title = title_of(like);
    struct ini_section *section = map_get(&outline->by_title, title);

    free(title);
    return section;
}

static struct outline outline_of(const struct ini_file *file)
{
    struct strings missing = {0};
    struct outline outline = {
        .sections = memory_allocate(file->section_count, sizeof *outline.sections),
        .plugins = site_plugins_load(file, &missing),
    };

    for (size_t i = 0; i < file->section_count; i++) {
        const struct ini_section *part = &file->sections[i];
        struct ini_section *whole = find_section(&outline, part);

        if (whole == NULL) {
            char *title = title_of(part);

            whole = &outline.sections[outline.count++];
            *whole = (struct ini_section){.kind = part->kind, .name = part->name};
            map_put(&outline.by_title, title, whole);
            free(title);
        }
        for (size_t n = 0; n < part->entry_count; n++) {
            *ARRAY_APPEND(whole->entries, whole->entry_count) = part->entries[n];
        }
    }

    strings_free(&missing);
    return outline;
}

static void free_outline(struct outline *outline)
{
    for (size_t i = 0; i < outline->count; i++) {
        free(outline->sections[i].entries);
    }
    free(outline->sections);
    map_free(&outline->by_title);
    site_free(outline->plugins);
}

static const char *value_of(const struct ini_section *section, const struct ini_entry *entry)
{
    return text_equal(section->kind, "labels") ? entry->wording : entry->value;
}

static bool is_same(const struct ini_section *left, size_t in_left, const struct ini_section *right,
                    size_t in_right)
{
    return ini_is_key(&left->entries[in_left], right->entries[in_right].key) &&
           text_equal(value_of(left, &left->entries[in_left]),
                      value_of(right, &right->entries[in_right]));
}

static void print_entry(const struct outline *outline, const struct ini_section *section,
                        size_t position, char sign)
{
    const struct ini_entry *entry = &section->entries[position];
    char *masked = site_secrets_mask_value(outline->plugins, section, entry);

    printf("  %c %s = %s\n", sign, entry->key,
           text_equal(masked, entry->value) ? value_of(section, entry) : masked);
    free(masked);
}

static void print_heading(const char *verb, const struct ini_section *section, const char *effect)
{
    char *title = title_of(section);

    printf("%s %s%s\n", verb, title, text_equal(section->kind, "device") ? effect : "");
    free(title);
}

/* Pairs the entries in order, since the order of a rule's lines matters. */
static void print_entries(const struct outline *before, const struct ini_section *old,
                          const struct outline *after, const struct ini_section *new)
{
    size_t next = 0;

    for (size_t i = 0; i < old->entry_count; i++) {
        size_t match = next;

        while (match < new->entry_count && !is_same(old, i, new, match)) {
            match++;
        }
        if (match == new->entry_count) {
            print_entry(before, old, i, '-');
            continue;
        }

        while (next < match) {
            print_entry(after, new, next++, '+');
        }
        next++;
    }

    while (next < new->entry_count) {
        print_entry(after, new, next++, '+');
    }
}

static bool have_same_entries(const struct ini_section *old, const struct ini_section *new)
{
    bool are_same = old->entry_count == new->entry_count;

    for (size_t i = 0; are_same && i < old->entry_count; i++) {
        are_same = is_same(old, i, new, i);
    }
    return are_same;
}

void changes_print(const struct ini_file *before_file, const struct ini_file *after_file)
{
    static const struct ini_section none;
    struct outline before = outline_of(before_file);
    struct outline after = outline_of(after_file);
    bool has_any = false;

    for (const struct ini_section *old = before.sections; old < before.sections + before.count;
         old++) {
        if (find_section(&after, old) == NULL) {
            print_heading("Removes", old, ", and closes its link");
            has_any = true;
        }
    }

    for (const struct ini_section *new = after.sections; new < after.sections + after.count;
         new ++) {
        const struct ini_section *old = find_section(&before, new);

        if (old == NULL || !have_same_entries(old, new)) {
            print_heading(old == NULL ? "Adds" : "Changes", new,
                          old == NULL ? "" : ", and opens its link again");
            print_entries(&before, old != NULL ? old : &none, &after, new);
            has_any = true;
        }
    }

    if (!has_any) {
        puts("Only comments, spacing or the order of the sections differ.");
    }
    free_outline(&before);
    free_outline(&after);
}
