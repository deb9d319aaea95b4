/* Tries a site file beside the one in force, and puts it in that one's place only when all of it
 * is sound. Starting, checking and reloading all go this way. Nothing connects during the trial. */
#ifndef ENGINE_LOADING_H
#define ENGINE_LOADING_H

#include "base/strings.h"
#include "config/site_file.h"
#include "engine/core/engine.h"
#include "engine/core/notices.h"

enum loading_mode {
    LOADING_NEEDS_PLUGINS,   /* a new device whose plugin will not load makes the file wrong */
    LOADING_WITHOUT_PLUGINS, /* such a device is offline, and the rest run */
};

/* Called once, with the sound loading or else with the error. Unless this call commits it, the
 * loading is dropped afterwards. */
typedef void loading_ended(void *subject, struct loading *loading, const struct error *error);

/* Takes the file over. There can be one loading at a time. */
void loading_start(struct engine *engine, struct site_file *file, enum loading_mode mode,
                   loading_ended *ended, void *subject);

extern const struct listener loading_listener;

/* Ends any loading with an error. */
void loading_abandon(struct engine *engine);

/* Whether a device of the present site would go on untouched. */
bool loading_keeps(const struct loading *loading, const struct device *device);

/* The site as it would be: its devices' shapes and labels, and nothing more. */
const struct site *loading_trial(const struct loading *loading);
const struct site_file *loading_file(const struct loading *loading);
const struct strings *loading_warnings(const struct loading *loading);

struct loading_counts {
    size_t added;
    size_t changed;
    size_t removed;
};

struct loading_counts loading_commit(struct loading *loading);

#endif
