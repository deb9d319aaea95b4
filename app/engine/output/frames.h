/* Frames: what the fades under way send at each tick of the fader. Private to this folder. */
#ifndef ENGINE_OUTPUT_FRAMES_H
#define ENGINE_OUTPUT_FRAMES_H

#include "engine/output/tracks.h"

/* Moves every track to where it should be now, and sends the frame that was due at `frame_us`. */
void frames_step(struct engine *engine, struct tracks *tracks, uint64_t frame_us, uint64_t now_us);

/* Sends a group's part of a frame: a level for each point, or -1 for none. */
void frames_send_levels(struct engine *engine, struct group *group, const int16_t *levels,
                        uint64_t frame_us);

/* Sends the final values of each fade whose time is up. */
void frames_end_fades(struct engine *engine, struct tracks *tracks, uint64_t now_us);

#endif
