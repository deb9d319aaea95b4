#include "engine/accepted.h"

#include "config/encoding.h"
#include "engine/automation/automation.h"
#include "engine/core/state_file.h"
#include "engine/devices/policy.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool accepted_matches(const char *state_path, const char *site_path)
{
    char *path = text_format("%s/" ACCEPTED_FILE, state_path);
    struct buffer copy = {0};
    struct buffer present = {0};
    const bool is_same = file_read(path, CONFIG_MAX_FILE, &copy, NULL) &&
                         file_read(site_path, CONFIG_MAX_FILE, &present, NULL) &&
                         copy.length == present.length &&
                         memcmp(buffer_text(&copy), buffer_text(&present), copy.length) == 0;

    buffer_free(&present);
    buffer_free(&copy);
    free(path);
    return is_same;
}

bool accepted_is_unchanged(const struct engine *engine)
{
    return accepted_matches(engine->state_path, engine->site_path);
}

static bool render(const void *source, struct buffer *content, struct error *error)
{
    const struct buffer *in_force = &((const struct engine *)source)->policy->file->source;

    (void)error;
    buffer_append(content, in_force->data, in_force->length);
    return true;
}

static void on_open(struct engine *engine)
{
    engine->accepted = state_file_new(
        engine, ACCEPTED_FILE,
        &(struct state_file_owner){.subject = engine, .render = render, .is_private = true});
}

/* Without the copy a later start is only stricter, so a failure to write it is of no concern. */
static void on_configured(struct engine *engine)
{
    if ((automation_is_used(engine->policy->file) || engine->policy->file->merge_count > 0) &&
        !accepted_is_unchanged(engine)) {
        state_file_save(engine->accepted, NULL);
    }
}

static void on_close(struct engine *engine)
{
    state_file_free(engine->accepted);
}

const struct listener accepted_listener = {
    .open = on_open,
    .configured = on_configured,
    .close = on_close,
};