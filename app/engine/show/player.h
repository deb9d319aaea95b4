/* A player: where one cue list stands, and where it goes next. It changes no output. */
#ifndef ENGINE_SHOW_PLAYER_H
#define ENGINE_SHOW_PLAYER_H

#include "engine/show/show.h"

enum cue_wait {
    WAIT_NONE,
    WAIT_DELAY,
    WAIT_FOLLOW
};

/* How often the link of one cue has been taken. */
struct cue_loop {
    double cue;
    uint32_t taken;
};

/* One list's place. It names its list and cue, since the show may change under it. */
struct player {
    struct engine *engine;
    struct list_link in_engine;
    char *list;
    double number;      /* of the cue last started; 0 before the first */
    double linked_from; /* the cue whose link led to the one that is waiting for its delay; or 0 */
    struct cue_loop *loops;
    size_t loop_count;

    /* Who started it, for the delayed and following cues. */
    char *user;
    bool yes;

    /* On the wall clock, as consoles are told. */
    int64_t started_ms;
    int64_t duration_ms;
    int64_t follow_ms; /* see struct cue_list_summary */
    int64_t paused_ms;

    uint64_t ends_ms;   /* of its delay and fade; this and the next two are on the steady clock */
    uint64_t halted_ms; /* when it was paused */
    uint64_t wait_ends_ms;

    enum cue_wait wait;
    struct timer *timer; /* NULL until it first waits */

    struct timer *end_timer; /* rings when the cue is complete, to save that */
    bool is_interrupted;     /* an engine ended before the cue did */
};

enum way {
    WAY_NEXT,   /* from the cue before it */
    WAY_LINK,   /* by a link; it also sets what earlier cues track into it */
    WAY_JUMP,   /* the same by `goto` or `back`, with no delay */
    WAY_FINISH, /* the same for levels alone, after a restart */
};

/* How a cue is reached. */
struct move {
    const struct cue_list *list;
    size_t position;
    enum way way;
    double seconds; /* in place of the cue's own times and delay; negative for none */
    double from;    /* the number of the cue that it leaves */
};

/* NULL for a list that has never been run. */
struct player *player_find(const struct engine *engine, const char *list);

/* Finds it, or adds it before the first cue. */
struct player *player_of(struct engine *engine, const char *list);
void player_free(struct player *player);

/* Whether its cue is still on its way, or was when an engine ended. */
bool player_is_incomplete(const struct player *player);

/* Where `go` leads; at the end of the list its position is the count. A link to a cue that has gone
 * leads to the one after it. */
struct move player_next_move(const struct player *player, const struct cue_list *list,
                             double seconds);

/* NULL while the cue's link has never been taken. */
struct cue_loop *player_find_loop(const struct player *player, double cue);

/* Notes a move. A loop that has run out starts afresh the next time, and a jump starts them all
 * afresh. */
void player_count_loops(struct player *player, struct move move);

void player_stop_waiting(struct player *player);

#endif
