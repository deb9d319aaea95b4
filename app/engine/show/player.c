#include "engine/show/player.h"

#include "base/clock.h"
#include "base/memory.h"
#include "engine/core/desk_file.h"
#include "loop/timer.h"

static void on_cue_ended(void *subject)
{
    desk_file_save(subject, NULL);
}

struct player *player_find(const struct engine *engine, const char *list)
{
    struct player *player = list_first(&engine->players);

    while (player != NULL && !text_equal_ignoring_case(player->list, list)) {
        player = list_next(&player->in_engine);
    }
    return player;
}

struct player *player_of(struct engine *engine, const char *list)
{
    struct player *player = player_find(engine, list);

    if (player == NULL) {
        player = memory_allocate(1, sizeof *player);
        player->engine = engine;
        player->list = text_copy(list);
        player->end_timer = timer_new(engine->loop, on_cue_ended, engine);
        list_add(&engine->players, &player->in_engine, player);
    }
    return player;
}

void player_free(struct player *player)
{
    list_remove(&player->engine->players, &player->in_engine);
    timer_free(player->timer);
    timer_free(player->end_timer);
    free(player->loops);
    free(player->list);
    free(player->user);
    free(player);
}

bool player_is_incomplete(const struct player *player)
{
    const uint64_t now_ms = player->paused_ms != 0 ? player->halted_ms : clock_steady_ms();

    return player->is_interrupted || now_ms < player->ends_ms;
}

struct cue_loop *player_find_loop(const struct player *player, double cue)
{
    for (size_t i = 0; i < player->loop_count; i++) {
        if (player->loops[i].cue == cue) {
            return &player->loops[i];
        }
    }
    return NULL;
}

struct move player_next_move(const struct player *player, const struct cue_list *list,
                             double seconds)
{
    const struct cue *cue = show_find_cue(list, player->number);
    const struct cue_loop *loop = player_find_loop(player, player->number);
    struct move move = {list, show_position_after(list, player->number), WAY_NEXT, seconds,
                        player->number};

    if (cue != NULL && player->is_interrupted) {
        move.position = (size_t)(cue - list->cues);
        move.way = WAY_FINISH;
    } else if (cue != NULL && cue->facts.link > 0 &&
               (cue->facts.loop == 0 || (loop != NULL ? loop->taken : 0) + 1 < cue->facts.loop)) {
        move.position = show_cue_position(list, cue->facts.link);
        move.way = WAY_LINK;
    }
    return move;
}

void player_count_loops(struct player *player, struct move move)
{
    struct cue_loop *loop = player_find_loop(player, move.from);

    if (move.way == WAY_JUMP) {
        player->loop_count = 0;
    } else if (move.way == WAY_NEXT && loop != NULL) {
        loop->taken = 0;
    } else if (move.way == WAY_LINK && loop != NULL) {
        loop->taken++;
    } else if (move.way == WAY_LINK) {
        *ARRAY_APPEND(player->loops, player->loop_count) = (struct cue_loop){move.from, 1};
    }
}

void player_stop_waiting(struct player *player)
{
    if (player->wait != WAIT_NONE) {
        timer_stop(player->timer);
    }
    player->wait = WAIT_NONE;
    player->follow_ms = 0;
}
