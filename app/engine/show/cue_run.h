/* Running a cue: its delay, its fade, and the cue that follows on. */
#ifndef ENGINE_SHOW_CUE_RUN_H
#define ENGINE_SHOW_CUE_RUN_H

#include "engine/core/request.h"
#include "engine/show/player.h"

/* The player stays where it is when the request must first be confirmed. */
void cue_run_start(struct player *player, struct request *request, struct move move,
                   bool follows_on);

/* Applies the cue whose delay is running, at the end of that or because `go` has overtaken it. */
void cue_run_end_delay(struct player *player, const struct cue_list *list);

/* Ends the delay, or starts the next cue, after this time. */
void cue_run_wait(struct player *player, enum cue_wait wait, uint64_t delay_ms);

/* A change that a cue is going to make with no further `go`. */
struct cue_forecast {
    double cue;
    double value;
    uint64_t due_ms; /* when its fade starts, on the steady clock */
};

/* The first change to a point by the delayed cue, or by the next few that follow on. False when
 * there is none, or the list is paused. */
bool cue_run_foresee(const struct player *player, struct span point, struct cue_forecast *forecast);

#endif
