#include "engine/show/show_versions.h"

#include "base/memory.h"
#include "base/text.h"

enum {
    MAX_EDITS = 100,
    MAX_RECORDS =
        200000, /* scenes, cues and labels in all versions; the last edit is always kept */
};

static void remove_version(struct show_versions *versions, size_t position)
{
    struct show_version *version = &versions->items[position];

    show_free(&version->show);
    free(version->line);
    free(version->author);
    ARRAY_REMOVE(versions->items, versions->count, position);
}

static size_t count_records(const struct show *show)
{
    size_t count =
        show->scene_count + show->labels.count + show->bindings.count + show->groups.count;

    for (size_t i = 0; i < show->list_count; i++) {
        count += show->lists[i].count;
    }
    return count;
}

void show_versions_add(struct show_versions *versions, const struct show *show, const char *line,
                       const char *author)
{
    const size_t records = count_records(show);

    while (versions->count > versions->current + 1) {
        remove_version(versions, versions->count - 1);
    }
    while (versions->count > MAX_EDITS ||
           (versions->count > 1 && versions->count * records > MAX_RECORDS)) {
        remove_version(versions, 0);
    }

    versions->current = versions->count;
    *ARRAY_APPEND(versions->items, versions->count) = (struct show_version){
        show_copy(show), ++versions->last_number, text_copy(line), text_copy(author)};
}

bool show_versions_return_to(struct show_versions *versions, uint64_t number)
{
    for (size_t i = 0; i < versions->count; i++) {
        if (versions->items[i].number == number) {
            versions->current = i;
            return true;
        }
    }
    return false;
}

void show_versions_clear(struct show_versions *versions)
{
    while (versions->count > 0) {
        remove_version(versions, versions->count - 1);
    }

    free(versions->items);
    *versions = (struct show_versions){.last_number = versions->last_number};
}
