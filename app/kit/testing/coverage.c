/* Which actions have been tested. It is the one thing that outlives a fake. */
#include "fake.h"

#include "base/memory.h"
#include "base/text.h"

static struct strings tested;
static struct buffer answer;

/* The caller frees it. */
static char *key_of(const struct plugin *plugin, const bop_action *action)
{
    return text_format("%s %td", plugin->table.name, action - plugin->table.actions.items);
}

void fake_note_sending(const struct fake_host *shared)
{
    const struct job *job = shared->bus.turns.current;

    if (shared->simulator != NULL || job == NULL || job->action == NULL ||
        job->action->step == NULL) {
        return;
    }

    char *key = key_of(shared->plugin, job->action);

    if (!strings_has(&tested, key)) {
        strings_add(&tested, key);
    }
    free(key);
}

const char *bop_fake_untested_actions(const bop_plugin *plugin)
{
    struct error error;
    struct plugin *adopted = plugin_adopt(plugin, &error);

    if (adopted == NULL) {
        fake_fail("the plugin is unsound: %s", error.message);
    }

    buffer_truncate(&answer, 0);
    for (uint32_t i = 0; i < adopted->table.actions.count; i++) {
        const bop_action *action = &adopted->table.actions.items[i];
        char *key = key_of(adopted, action);

        if (!strings_has(&tested, key)) {
            buffer_separate(&answer, " ");
            buffer_append_text(&answer, action->name);
        }
        free(key);
    }

    plugin_free(adopted);
    return buffer_text(&answer);
}
