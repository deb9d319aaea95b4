/* What others see of the cue lists: clients in the desk summary, and the next engine in desk.ini.
 */
#ifndef ENGINE_SHOW_PLAYBACK_STATE_H
#define ENGINE_SHOW_PLAYBACK_STATE_H

#include "engine/core/notices.h"

extern const struct listener playback_listener;

/* Brings the show's part of the desk summary up to date. */
void playback_publish(struct engine *engine);

#endif
