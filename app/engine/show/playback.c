#include "engine/show/playback.h"

#include "base/clock.h"
#include "base/number.h"
#include "engine/core/desk_file.h"
#include "engine/output/effects.h"
#include "engine/show/cue_levels.h"
#include "engine/show/cue_run.h"
#include "engine/show/playback_state.h"
#include "engine/show/recall.h"
#include "loop/timer.h"

static uint64_t left_at_pause(const struct player *player, uint64_t ends_ms)
{
    return ends_ms > player->halted_ms ? ends_ms - player->halted_ms : 0;
}

static void resume(struct player *player)
{
    player->ends_ms = clock_steady_ms() + left_at_pause(player, player->ends_ms);
    timer_start_at(player->end_timer, player->ends_ms * 1000);
    player->started_ms += clock_wall_ms() - player->paused_ms;
    player->paused_ms = 0;

    fader_pause(player->engine, player, false);
    if (player->wait != WAIT_NONE) {
        cue_run_wait(player, player->wait, left_at_pause(player, player->wait_ends_ms));
    }
    playback_publish(player->engine);
}

void playback_go(struct request *request, const struct cue_list *list, double seconds)
{
    struct player *player = player_of(request->engine, list->name);
    const struct move move = player_next_move(player, list, seconds);

    if (player->paused_ms != 0) {
        resume(player);
    } else if (move.position == list->count) {
        request_refuse(request, ERROR_FAILED,
                       "%s is at its last cue; start again with \"goto %s/%s\"", list->name,
                       list->name, number_format(list->cues[0].facts.number).text);
    } else {
        if (player->wait == WAIT_DELAY) {
            cue_run_end_delay(player, list);
        }
        cue_run_start(player, request, move, true);
    }
}

void playback_back(struct request *request, const struct cue_list *list, double seconds)
{
    struct player *player = player_of(request->engine, list->name);
    const size_t position = show_cue_position(list, player->number);

    if (position == 0) {
        request_refuse(request, ERROR_FAILED, "%s has no earlier cue", list->name);
    } else {
        cue_run_start(player, request,
                      (struct move){list, position - 1, WAY_JUMP, seconds, player->number}, false);
    }
}

void playback_goto(struct request *request, const struct cue_list *list, const struct cue *cue,
                   double seconds)
{
    struct player *player = player_of(request->engine, list->name);
    const struct move move = {list, (size_t)(cue - list->cues), WAY_JUMP, seconds, player->number};

    cue_run_start(player, request, move, true);
}

void playback_take_out(struct request *request, const struct cue_list *list, double seconds)
{
    struct player *player = player_of(request->engine, list->name);
    const struct cue *cue = show_find_cue(list, player->number);
    const double time = seconds >= 0 ? seconds : cue != NULL ? cue->facts.down : 0;
    struct value_map map = {0};

    cue_levels_taken_out(player, &map);
    if (recall_apply(request, &map, &(struct stored_unfit){0},
                     (struct fade_times){.up = time, .down = time, .owner = player})) {
        fader_pause(player->engine, player, false);
        effects_follow_cue(request, player->list, &(struct strings){0}, time, time);
        playback_rewind(player->engine, list->name);
        desk_file_save(player->engine, request);
        playback_publish(player->engine);
    }
    value_map_free(&map);
}

void playback_renumber(struct engine *engine, const char *list, double number, double new_number)
{
    struct player *player = player_find(engine, list);
    struct cue_loop *loop = player != NULL ? player_find_loop(player, number) : NULL;

    if (loop != NULL) {
        loop->cue = new_number;
    }
    if (player != NULL && player->number == number) {
        player->number = new_number;
        desk_file_save(engine, NULL);
    }
}

void playback_pause(struct request *request, const struct cue_list *list)
{
    struct player *player = player_of(request->engine, list->name);
    const uint64_t now_ms = clock_steady_ms();

    if (player->paused_ms != 0) {
        return;
    }
    if (player->wait == WAIT_NONE && now_ms >= player->ends_ms) {
        request_refuse(request, ERROR_FAILED, "no cue of %s is running", list->name);
        return;
    }

    player->paused_ms = clock_wall_ms();
    player->halted_ms = now_ms;
    fader_pause(player->engine, player, true);
    if (player->wait != WAIT_NONE) {
        timer_stop(player->timer);
    }
    playback_publish(player->engine);
}

void playback_rewind(struct engine *engine, const char *list)
{
    struct player *player = player_find(engine, list);

    if (player != NULL) {
        player_stop_waiting(player);
        player->number = 0;
        player->loop_count = 0;
        player->paused_ms = 0;
        player->ends_ms = 0;
        player->is_interrupted = false;
    }
}
