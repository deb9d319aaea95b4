/* What keys do to cues and scenes. Each comes down to a line of the grammar. */
#ifndef CONSOLE_KEYS_CUE_KEYS_H
#define CONSOLE_KEYS_CUE_KEYS_H

#include "console/keys/keymap.h"
#include "model/desk.h"

struct console;

/* What is under the cursor: a cue and its list, a scene, or nothing. Live gives a list alone. */
struct cue_target {
    const struct cue_list_summary *list;
    const struct cue_summary *cue;
    const char *scene;
};

/* False for an action that is not about these. */
bool cue_keys_act(struct console *console, struct cue_target target, enum action action);

void cue_keys_hint(const struct console *console, struct cue_target target, struct buffer *hints);

/* Only Go, back and pause. `list` may be NULL. */
void cue_keys_hint_playback(const struct console *console, const struct cue_list_summary *list,
                            struct buffer *hints);

#endif
