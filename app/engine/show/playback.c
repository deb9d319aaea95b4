#include "engine/show/playback.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/number.h"
#include "engine/commands/cues.h"
#include "engine/output/mixer.h"
#include "engine/output/saved_levels.h"
#include "engine/output/undo.h"
#include "engine/show/recall.h"
#include "engine/show/show_store.h"
#include "loop/timer.h"

#include <math.h>

enum wait {
    WAIT_NONE,
    WAIT_DELAY,
    WAIT_FOLLOW
};

/* One list's place. It names its list and cue, since the show may change under it. */
struct player {
    struct desk *desk;
    char *list;
    double number; /* of the cue last started; 0 before the first */

    /* Who started it, for the delayed and following cues. */
    char *user;
    bool yes;

    /* On the wall clock, as consoles are told. */
    int64_t started_ms;
    int64_t duration_ms;
    int64_t paused_ms;

    uint64_t ends_ms;   /* of its delay and fade; this and the next two are on the steady clock */
    uint64_t halted_ms; /* when it was paused */
    uint64_t wait_ends_ms;

    enum wait wait;
    struct timer *timer; /* NULL until it first waits */
};

struct playback {
    struct desk *desk;
    struct player **players;
    size_t count;
};

/* How a cue is reached. */
struct move {
    const struct cue_list *list;
    size_t position;
    bool builds_up;
    double seconds; /* in place of the cue's own times and delay; negative for none */
};

static void on_waited(void *subject);

struct playback *playback_new(struct desk *desk)
{
    struct playback *playback = memory_allocate(1, sizeof *playback);

    playback->desk = desk;
    return playback;
}

void playback_halt(struct playback *playback)
{
    for (size_t i = 0; i < playback->count; i++) {
        timer_free(playback->players[i]->timer);
        playback->players[i]->timer = NULL;
    }
}

void playback_free(struct playback *playback)
{
    for (size_t i = 0; i < playback->count; i++) {
        free(playback->players[i]->list);
        free(playback->players[i]->user);
        free(playback->players[i]);
    }

    free(playback->players);
    free(playback);
}

static struct player *find_player(const struct playback *playback, const char *list)
{
    for (size_t i = 0; i < playback->count; i++) {
        if (text_equal_ignoring_case(playback->players[i]->list, list)) {
            return playback->players[i];
        }
    }
    return NULL;
}

static struct player *player_of(struct playback *playback, const char *list)
{
    struct player *player = find_player(playback, list);

    if (player == NULL) {
        player = memory_allocate(1, sizeof *player);
        player->desk = playback->desk;
        player->list = text_copy(list);
        *ARRAY_APPEND(playback->players, playback->count) = player;
    }
    return player;
}

/* The position of the cue after the player's, which may be the count. */
static size_t next_position(const struct player *player, const struct cue_list *list)
{
    return show_cue_position(list, player->number) + (show_find_cue(list, player->number) ? 1 : 0);
}

static void wait_for(struct player *player, enum wait wait, uint64_t delay_ms)
{
    if (player->timer == NULL) {
        player->timer = timer_new(player->desk->engine->loop, on_waited, player);
    }

    player->wait = wait;
    player->wait_ends_ms = clock_steady_ms() + delay_ms;
    timer_start(player->timer, delay_ms);
}

static void stop_waiting(struct player *player)
{
    player->wait = WAIT_NONE;
    if (player->timer != NULL) {
        timer_stop(player->timer);
    }
}

/* --- Running a cue --- */

/* Going back takes out the lamps that only the later cues had brought in. */
static void plan_unwinding(const struct player *player, struct move move, struct value_map *plan)
{
    const size_t passed = next_position(player, move.list);

    for (size_t i = move.position + 1; i < passed; i++) {
        struct selection points = {0};

        stored_select(&move.list->cues[i].values, player->desk->engine->site, &points);
        for (struct walk at = {0}; selection_next(&points, &at);) {
            if (point_has(at.point, POINT_INTENSITY)) {
                value_map_put(plan, (struct span){at.group, at.index, 1}, 0);
            }
        }
        selection_free(&points);
    }
}

static bool apply(struct player *player, struct request *request, struct move move)
{
    const struct cue_summary *facts = &move.list->cues[move.position].facts;
    const struct fade_times times = {
        .up = move.seconds >= 0 ? move.seconds : facts->up,
        .down = move.seconds >= 0 ? move.seconds : facts->down,
        .owner = player,
    };
    struct value_map plan = {0};
    struct stored_values unfit = {0};

    plan_unwinding(player, move, &plan);
    for (size_t i = move.builds_up ? 0 : move.position; i <= move.position; i++) {
        stored_to_plan(&move.list->cues[i].values, player->desk->engine->site, &plan,
                       i == move.position ? &unfit : NULL);
    }

    const bool applied = recall_apply(player->desk, request, &plan, &unfit, times);

    stored_free(&unfit);
    value_map_free(&plan);
    return applied;
}

/* A delayed cue cannot ask later, so it asks now. */
static bool confirm_ahead(const struct player *player, struct request *request,
                          const struct cue *cue)
{
    struct selection points = {0};

    stored_select(&cue->values, player->desk->engine->site, &points);

    const bool confirmed = request->connection == NULL || mixer_confirm(request, &points);

    selection_free(&points);
    return confirmed;
}

static double fade_seconds(struct move move)
{
    const struct cue_summary *facts = &move.list->cues[move.position].facts;

    return move.seconds >= 0 ? move.seconds : fmax(facts->up, facts->down);
}

static void await_follow_on(struct player *player, struct move move)
{
    const double follow = move.list->cues[move.position].facts.follow;

    if (follow >= 0 && move.position + 1 < move.list->count) {
        wait_for(player, WAIT_FOLLOW, timer_ms_of_seconds(fade_seconds(move) + follow));
    }
}

static void start(struct player *player, struct request *request, struct move move, bool follows_on)
{
    const struct cue *cue = &move.list->cues[move.position];
    const double delay = move.builds_up || move.seconds >= 0 ? 0 : cue->facts.delay;

    if (delay > 0 ? !confirm_ahead(player, request, cue) : !apply(player, request, move)) {
        return;
    }

    fader_pause(player->desk->fader, player, false);
    stop_waiting(player);
    text_replace(&player->user, request->user);
    player->yes = request->yes;
    player->number = cue->facts.number;
    player->started_ms = clock_wall_ms();
    player->duration_ms = (int64_t)timer_ms_of_seconds(delay + fade_seconds(move));
    player->paused_ms = 0;
    player->ends_ms = clock_steady_ms() + (uint64_t)player->duration_ms;

    if (delay > 0) {
        undo_bar(request);
        request_judge(request, &(struct verdict){.outcome = OUTCOME_SENT});
        wait_for(player, WAIT_DELAY, timer_ms_of_seconds(delay));
    } else if (follows_on) {
        await_follow_on(player, move);
    }

    resume_save(player->desk->resume, request);
    desk_publish(player->desk);
}

/* Applies the cue whose delay is running, at the end of that or because `go` has overtaken it. */
static void end_delay(struct player *player, const struct cue_list *list)
{
    const struct cue *cue = show_find_cue(list, player->number);

    stop_waiting(player);
    if (cue == NULL) {
        return;
    }

    const struct move move = {list, (size_t)(cue - list->cues), false, -1};
    char *source = text_format("cue %s/%s", list->name, number_format(player->number).text);
    struct request *request = desk_request(player->desk, player->user, source, source);

    request->audited = true;
    request->yes = player->yes;
    apply(player, request, move);
    await_follow_on(player, move);

    request_release(request);
    free(source);
}

static void follow_on(struct player *player, const struct cue_list *list)
{
    const struct move move = {list, next_position(player, list), false, -1};
    char *source = text_format("cue %s/%s", list->name, number_format(player->number).text);

    stop_waiting(player);
    if (move.position < list->count) {
        struct request *request = desk_request(player->desk, player->user, source, "go");

        request->audited = true;
        start(player, request, move, true);
        request_release(request);
    }
    free(source);
}

static void on_waited(void *subject)
{
    struct player *player = subject;
    const struct cue_list *list =
        show_find_list(show_store_show(player->desk->show_store), player->list);

    if (list == NULL) {
        stop_waiting(player);
    } else if (player->wait == WAIT_DELAY) {
        end_delay(player, list);
    } else {
        follow_on(player, list);
    }
}

/* --- Verbs --- */

static uint64_t left_at_pause(const struct player *player, uint64_t ends_ms)
{
    return ends_ms > player->halted_ms ? ends_ms - player->halted_ms : 0;
}

static void resume(struct player *player)
{
    player->ends_ms = clock_steady_ms() + left_at_pause(player, player->ends_ms);
    player->started_ms += clock_wall_ms() - player->paused_ms;
    player->paused_ms = 0;

    fader_pause(player->desk->fader, player, false);
    if (player->wait != WAIT_NONE) {
        wait_for(player, player->wait, left_at_pause(player, player->wait_ends_ms));
    }
    desk_publish(player->desk);
}

static const struct cue_list *list_of(const struct desk *desk, struct request *request,
                                      const struct command *command)
{
    return cues_require_list(show_store_show(desk->show_store), request, command->name);
}

void playback_go(struct desk *desk, struct request *request, const struct command *command)
{
    const struct cue_list *list = list_of(desk, request, command);

    if (list == NULL) {
        return;
    }

    struct player *player = player_of(desk->playback, list->name);
    const struct move move = {list, next_position(player, list), false,
                              desk_fade_time(command, -1)};

    if (player->paused_ms != 0) {
        resume(player);
    } else if (move.position == list->count) {
        request_refuse(request, ERROR_FAILED,
                       "%s is at its last cue; start again with \"goto %s/%s\"", list->name,
                       list->name, number_format(list->cues[0].facts.number).text);
    } else {
        if (player->wait == WAIT_DELAY) {
            end_delay(player, list);
        }
        start(player, request, move, true);
    }
}

void playback_back(struct desk *desk, struct request *request, const struct command *command)
{
    const struct cue_list *list = list_of(desk, request, command);

    if (list == NULL) {
        return;
    }

    struct player *player = player_of(desk->playback, list->name);
    const size_t position = show_cue_position(list, player->number);

    if (position == 0) {
        request_refuse(request, ERROR_FAILED, "%s has no earlier cue", list->name);
    } else {
        start(player, request, (struct move){list, position - 1, true, desk_fade_time(command, -1)},
              false);
    }
}

void playback_goto(struct desk *desk, struct request *request, const struct command *command)
{
    const struct cue_list *list = list_of(desk, request, command);
    const struct cue *cue = cues_require_cue(list, request, command->number);

    if (list != NULL && cue != NULL) {
        const struct move move = {list, (size_t)(cue - list->cues), true,
                                  desk_fade_time(command, -1)};

        start(player_of(desk->playback, list->name), request, move, true);
    }
}

void playback_pause(struct desk *desk, struct request *request, const struct command *command)
{
    const struct cue_list *list = list_of(desk, request, command);
    struct player *player = list != NULL ? player_of(desk->playback, list->name) : NULL;
    const uint64_t now_ms = clock_steady_ms();

    if (player == NULL || player->paused_ms != 0) {
        return;
    }
    if (player->wait == WAIT_NONE && now_ms >= player->ends_ms) {
        request_refuse(request, ERROR_FAILED, "no cue of %s is running", list->name);
        return;
    }

    player->paused_ms = clock_wall_ms();
    player->halted_ms = now_ms;
    fader_pause(desk->fader, player, true);
    if (player->wait != WAIT_NONE) {
        timer_stop(player->timer);
    }
    desk_publish(desk);
}

void playback_rewind(struct playback *playback, const char *list)
{
    struct player *player = find_player(playback, list);

    if (player != NULL) {
        stop_waiting(player);
        player->number = 0;
        player->paused_ms = 0;
        player->ends_ms = 0;
    }
}

/* --- What others see of it --- */

static struct cue_list_summary summarise_list(const struct cue_list *list,
                                              const struct player *player)
{
    const struct cue *current = player != NULL ? show_find_cue(list, player->number) : NULL;
    struct cue_list_summary summary = {.name = text_copy(list->name), .current = -1};

    for (size_t i = 0; i < list->count; i++) {
        struct cue_summary *cue = ARRAY_APPEND(summary.cues, summary.cue_count);

        *cue = list->cues[i].facts;
        cue->label = text_copy(cue->label);
    }

    if (current != NULL) {
        summary.current = (int)(current - list->cues);
        summary.started_ms = player->started_ms;
        summary.duration_ms = player->duration_ms;
        summary.paused_ms = player->paused_ms;
    }
    return summary;
}

void playback_summarise(const struct playback *playback, struct desk_summary *summary)
{
    const struct show *show = show_store_show(playback->desk->show_store);

    for (size_t i = 0; i < show->list_count; i++) {
        *ARRAY_APPEND(summary->cue_lists, summary->cue_list_count) =
            summarise_list(&show->lists[i], find_player(playback, show->lists[i].name));
    }
}

void playback_write_places(const struct playback *playback, struct buffer *out)
{
    for (size_t i = 0; i < playback->count; i++) {
        const struct player *player = playback->players[i];

        ini_write_entry(out, player->list, number_format(player->number).text);
    }
}

void playback_read_places(struct playback *playback, const struct ini_section *section)
{
    for (size_t i = 0; i < section->entry_count; i++) {
        const struct ini_entry *entry = &section->entries[i];

        number_parse_real(entry->value, &player_of(playback, entry->key)->number);
    }
}
