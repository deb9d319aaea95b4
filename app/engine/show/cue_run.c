#include "engine/show/cue_run.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/number.h"
#include "engine/core/desk_file.h"
#include "engine/output/effects.h"
#include "engine/output/guard.h"
#include "engine/output/undo.h"
#include "engine/show/cue_levels.h"
#include "engine/show/playback_state.h"
#include "engine/show/recall.h"
#include "engine/show/show_store.h"
#include "loop/timer.h"

#include <math.h>

enum {
    LEAST_LOOP_MS = 25, /* or cues with no times that follow on in a ring would spin */
    MAX_FORESEEN = 50,  /* cues; they are gone through on the loop */
};

static void on_waited(void *subject);

void cue_run_wait(struct player *player, enum cue_wait wait, uint64_t delay_ms)
{
    if (player->timer == NULL) {
        player->timer = timer_new(player->engine->loop, on_waited, player);
    }

    player->wait = wait;
    player->wait_ends_ms = clock_steady_ms() + delay_ms;
    timer_start(player->timer, delay_ms);
}

static bool apply(struct player *player, struct request *request, struct move move)
{
    const struct cue *cue = &move.list->cues[move.position];
    const struct fade_times times = {
        .up = move.seconds >= 0 ? move.seconds : cue->facts.up,
        .down = move.seconds >= 0 ? move.seconds : cue->facts.down,
        .owner = player,
    };
    struct value_map map = {0};
    struct stored_unfit unfit = {0};

    cue_levels_of_move(player, move, &map, &unfit);

    const bool applied = recall_apply(request, &map, &unfit, times);

    if (applied) {
        effects_follow_cue(request, player->list, &cue->effects, times.up, times.down);
    }
    strings_free(&unfit.absent);
    value_map_free(&map);
    return applied;
}

/* A delayed cue cannot ask later, so it asks now. */
static bool confirm_ahead(const struct player *player, struct request *request,
                          const struct cue *cue)
{
    struct selection points = {0};

    stored_select(cue->values, player->engine->site, &points);

    const bool confirmed = request->session == NULL || guard_confirm(request, &points);

    selection_free(&points);
    return confirmed;
}

static double fade_seconds(struct move move)
{
    const struct cue_summary *facts = &move.list->cues[move.position].facts;

    return move.seconds >= 0 ? move.seconds : fmax(facts->up, facts->down);
}

/* From the start of the fade until the next cue follows on; negative when none does. */
static int64_t follow_on_ms(const struct player *player, struct move move)
{
    const double follow = move.list->cues[move.position].facts.follow;
    const struct move next = player_next_move(player, move.list, -1);

    if (follow < 0 || next.position == move.list->count) {
        return -1;
    }

    const int64_t wait_ms = (int64_t)timer_ms_of_seconds(fade_seconds(move) + follow);

    return next.way == WAY_LINK && wait_ms < LEAST_LOOP_MS ? LEAST_LOOP_MS : wait_ms;
}

static void await_follow_on(struct player *player, struct move move)
{
    const int64_t wait_ms = follow_on_ms(player, move);

    if (wait_ms >= 0) {
        cue_run_wait(player, WAIT_FOLLOW, (uint64_t)wait_ms);
        player->follow_ms = clock_wall_ms() - player->started_ms + wait_ms;
    }
}

static void await_delay(struct player *player, struct move move, uint64_t delay_ms)
{
    const int64_t wait_ms = follow_on_ms(player, move);

    cue_run_wait(player, WAIT_DELAY, delay_ms);
    player->follow_ms = wait_ms >= 0 ? (int64_t)delay_ms + wait_ms : 0;
}

void cue_run_start(struct player *player, struct request *request, struct move move,
                   bool follows_on)
{
    const struct cue *cue = &move.list->cues[move.position];
    const bool has_delay = (move.way == WAY_NEXT || move.way == WAY_LINK) && move.seconds < 0;
    const double delay = has_delay ? cue->facts.delay : 0;

    if (delay > 0 ? !confirm_ahead(player, request, cue) : !apply(player, request, move)) {
        return;
    }

    fader_pause(player->engine, player, false);
    player_stop_waiting(player);
    text_replace(&player->user, request->user);
    player->yes = request->yes;
    player_count_loops(player, move);
    player->linked_from = move.way == WAY_LINK ? move.from : 0;
    player->number = cue->facts.number;
    player->started_ms = clock_wall_ms();
    player->duration_ms = (int64_t)timer_ms_of_seconds(delay + fade_seconds(move));
    player->paused_ms = 0;
    player->ends_ms = clock_steady_ms() + (uint64_t)player->duration_ms;
    player->is_interrupted = false;
    if (player->duration_ms > 0) {
        timer_start_at(player->end_timer, player->ends_ms * 1000);
    }

    if (delay > 0) {
        undo_bar(request);
        request_judge(request, &(struct verdict){.outcome = OUTCOME_SENT});
        await_delay(player, move, timer_ms_of_seconds(delay));
    } else if (follows_on) {
        await_follow_on(player, move);
    }

    desk_file_save(player->engine, request);
    playback_publish(player->engine);
}

static struct move delayed_move(const struct player *player, const struct cue_list *list,
                                const struct cue *cue)
{
    return (struct move){list, (size_t)(cue - list->cues),
                         player->linked_from > 0 ? WAY_LINK : WAY_NEXT, -1, player->linked_from};
}

void cue_run_end_delay(struct player *player, const struct cue_list *list)
{
    const struct cue *cue = show_find_cue(list, player->number);

    player_stop_waiting(player);
    if (cue == NULL) {
        return;
    }

    const struct move move = delayed_move(player, list, cue);
    char *source = text_format("cue %s/%s", list->name, number_format(player->number).text);
    struct request *request = request_new_internal(player->engine, player->user, source, source);

    request->audited = true;
    request->yes = player->yes;
    apply(player, request, move);
    await_follow_on(player, move);

    request_release(request);
    free(source);
}

static void follow_on(struct player *player, const struct cue_list *list)
{
    const struct move move = player_next_move(player, list, -1);
    char *source = text_format("cue %s/%s", list->name, number_format(player->number).text);

    player_stop_waiting(player);
    if (move.position < list->count) {
        struct request *request = request_new_internal(player->engine, player->user, source, "go");

        request->audited = true;
        cue_run_start(player, request, move, true);
        request_release(request);
    }
    free(source);
}

static void on_waited(void *subject)
{
    struct player *player = subject;
    const struct cue_list *list = show_find_list(show_of(player->engine), player->list);
    const int64_t started_ms = player->started_ms;
    const int64_t announced_ms = player->follow_ms;

    if (list == NULL) {
        player_stop_waiting(player);
    } else if (player->wait == WAIT_DELAY) {
        cue_run_end_delay(player, list);
    } else {
        follow_on(player, list);
    }

    /* An edit may have changed what follows on, or taken it away. */
    if (player->follow_ms != announced_ms && player->started_ms == started_ms) {
        playback_publish(player->engine);
    }
}

/* --- Looking ahead --- */

/* NAN when the move leaves the point alone. */
static double value_after(const struct player *player, struct move move, struct span point)
{
    struct value_map map = {0};

    cue_levels_of_move(player, move, &map, NULL);

    const double value = value_map_get(&map, point.group, point.first);

    value_map_free(&map);
    return value;
}

/* Moves a copy of a player on to the cue that follows on, and adds that cue's delay to the time. */
static struct move step_ahead(struct player *ahead, const struct cue_list *list, uint64_t *due_ms)
{
    const struct move move = player_next_move(ahead, list, -1);

    if (move.position < list->count) {
        player_count_loops(ahead, move);
        ahead->number = list->cues[move.position].facts.number;
        *due_ms += timer_ms_of_seconds(list->cues[move.position].facts.delay);
    }
    return move;
}

bool cue_run_foresee(const struct player *player, struct span point, struct cue_forecast *forecast)
{
    const struct cue_list *list = show_find_list(show_of(player->engine), player->list);
    const struct cue *cue = show_find_cue(list, player->number);

    if (cue == NULL || player->wait == WAIT_NONE || player->paused_ms != 0) {
        return false;
    }

    struct player ahead = *player;
    uint64_t due_ms = player->wait_ends_ms;
    bool is_found = false;

    ahead.loops = NULL;
    ahead.loop_count = 0;
    for (size_t i = 0; i < player->loop_count; i++) {
        *ARRAY_APPEND(ahead.loops, ahead.loop_count) = player->loops[i];
    }

    struct move move = player->wait == WAIT_DELAY ? delayed_move(player, list, cue)
                                                  : step_ahead(&ahead, list, &due_ms);

    for (int count = 0; count < MAX_FORESEEN && move.position < list->count; count++) {
        const double value = value_after(&ahead, move, point);
        const int64_t wait_ms = follow_on_ms(&ahead, move);

        *forecast = (struct cue_forecast){ahead.number, value, due_ms};
        is_found = !isnan(value) && value != point.group->points[point.first].wanted;
        if (is_found || wait_ms < 0) {
            break;
        }
        due_ms += (uint64_t)wait_ms;
        move = step_ahead(&ahead, list, &due_ms);
    }
    free(ahead.loops);
    return is_found;
}
