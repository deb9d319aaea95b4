#include "engine/automation/enabling.h"

#include "engine/automation/sections.h"
#include "engine/core/desk_file.h"

#define SECTION "rules"

/* A choice is spent once the file says the same. One for a name that is not in the file is kept, in
 * case that section returns. */
static bool is_choice_spent(const struct automations *all, const struct setting *choice)
{
    bool is_spent = false;

    for (size_t k = 0; k < AUTOMATION_KIND_COUNT; k++) {
        const struct automation *automation =
            automation_find(all, automation_kinds[k], choice->key);

        if (automation != NULL &&
            automation->file_enables != text_equal(choice->value, "enabled")) {
            return false;
        }
        is_spent |= automation != NULL;
    }
    return is_spent;
}

/* Drops the spent choices, and any for this name, which may be NULL. True when there was one. */
static bool drop_choices(struct automations *all, const char *name)
{
    struct settings kept = {0};

    for (size_t i = 0; i < all->choices.count; i++) {
        const struct setting *choice = &all->choices.items[i];

        if (!is_choice_spent(all, choice) &&
            (name == NULL || !text_equal_ignoring_case(choice->key, name))) {
            settings_add(&kept, choice->key, choice->value, 0);
        }
    }

    const bool has_dropped = kept.count < all->choices.count;

    settings_free(&all->choices);
    all->choices = kept;
    return has_dropped;
}

bool enabling_allows(const struct engine *engine, const struct automation *automation)
{
    const struct setting *choice = settings_find(&engine->automations->choices, automation->name);

    return choice != NULL ? text_equal(choice->value, "enabled") : automation->file_enables;
}

void enabling_choose(struct request *request, const char *name, bool enabled)
{
    struct automations *all = request->engine->automations;

    drop_choices(all, name);
    settings_add(&all->choices, name, enabled ? "enabled" : "disabled", 0);
    drop_choices(all, NULL);
    desk_file_save(request->engine, request);
}

void enabling_on_open(struct engine *engine)
{
    desk_file_read_entries(engine, SECTION, &engine->automations->choices);
}

void enabling_on_configured(struct engine *engine)
{
    if (drop_choices(engine->automations, NULL)) {
        desk_file_save(engine, NULL);
    }
}

void enabling_on_saving_desk(struct engine *engine, struct buffer *content)
{
    ini_write_section(content, SECTION, NULL);
    desk_file_write_entries(content, &engine->automations->choices);
}

void enabling_on_close(struct engine *engine)
{
    settings_free(&engine->automations->choices);
}
