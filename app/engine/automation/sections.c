#include "engine/automation/sections.h"

#include "base/memory.h"
#include "engine/automation/automation.h"
#include "engine/automation/buttons.h"
#include "engine/automation/calendar_section.h"
#include "engine/automation/conditions.h"
#include "engine/automation/fights.h"

const struct automation_kind *const automation_kinds[AUTOMATION_KIND_COUNT] = {
    &rule_kind, &follow_kind, &schedule_kind, &button_kind};

void automation_free(struct automation *automation)
{
    automation->kind->clear(automation);
    conditions_free(automation->conditions);
    free(automation->last_action);
    free(automation->summary);
    free(automation->wording);
    free(automation->source);
    free(automation->name);
    free(automation);
}

struct automation *automation_read_section(const struct automation_kind *kind, size_t n,
                                           struct section_reader reader)
{
    struct automation *automation = memory_allocate(1, kind->size);

    automation->kind = kind;

    const bool is_sound = kind->read(automation, &reader, n);

    buffer_print(&reader.wording, "%s %d", automation->source, automation->file_enables);
    automation->wording = buffer_release(&reader.wording);
    if (!is_sound) {
        automation_free(automation);
        return NULL;
    }
    return automation;
}

struct automation *automation_read_binding(const struct label_entry *entry)
{
    struct automation *automation = memory_allocate(1, button_kind.size);
    struct section_reader reader = {0};

    automation->kind = &button_kind;
    buttons_read_stored(automation, &reader, entry);
    automation->wording = buffer_release(&reader.wording);
    return automation;
}

bool automation_is_used(const struct site_file *file)
{
    size_t count = file->calendar_count;

    for (size_t k = 0; k < AUTOMATION_KIND_COUNT; k++) {
        count += automation_kinds[k]->count(file);
    }
    return count > 0;
}

static bool check_section(const struct automation_kind *kind, size_t n,
                          struct section_reader reader)
{
    struct automation *automation = automation_read_section(kind, n, reader);

    if (automation == NULL) {
        return false;
    }
    automation_free(automation);
    return true;
}

/* Checking a line against the site stops at the first point of a device that has not answered yet.
 * So each section is read a second time with no site, which checks the form of the whole line. */
bool automation_check(const struct site_file *file, const struct site *site,
                      struct strings *warnings, struct error *error)
{
    struct almanac almanac = {0};
    const struct section_reader for_form = {.file = file, .almanac = &almanac, .error = error};
    const struct section_reader for_site = {.file = file,
                                            .site = site,
                                            .almanac = &almanac,
                                            .error = error,
                                            .fights =
                                                warnings != NULL ? fights_new(warnings) : NULL};
    bool is_sound = calendar_sections_read(file, &almanac, error);

    for (size_t k = 0; k < AUTOMATION_KIND_COUNT; k++) {
        for (size_t n = 0; is_sound && n < automation_kinds[k]->count(file); n++) {
            is_sound = check_section(automation_kinds[k], n, for_site) &&
                       check_section(automation_kinds[k], n, for_form);
        }
    }

    if (for_site.fights != NULL) {
        fights_free(for_site.fights);
    }
    almanac_free(&almanac);
    return is_sound && buttons_check(file, site, error);
}
