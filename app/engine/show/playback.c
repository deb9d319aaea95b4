#include "engine/show/playback.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/number.h"
#include "engine/core/desk_file.h"
#include "engine/core/stamps.h"
#include "engine/devices/device_stamps.h"
#include "engine/output/effects.h"
#include "engine/output/guard.h"
#include "engine/output/undo.h"
#include "engine/output/wanted.h"
#include "engine/show/recall.h"
#include "engine/show/show_store.h"
#include "engine/show/tracking.h"
#include "language/command.h"
#include "loop/timer.h"

#include <math.h>
#include <string.h>

enum {
    MARK_DELAY_MS = 100, /* for the outputs of devices that have just connected to be restored */
    LEAST_LOOP_MS = 25,  /* or cues with no times that follow on in a ring would spin */
};

enum wait {
    WAIT_NONE,
    WAIT_DELAY,
    WAIT_FOLLOW
};

/* How often the link of one cue has been taken. */
struct loop {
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
    struct loop *loops;
    size_t loop_count;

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
    struct timer *timer;

    struct timer *end_timer; /* has it saved that the cue is complete */
    bool is_interrupted;     /* an engine ended before the cue did */
};

enum way {
    WAY_NEXT,   /* from the cue before it */
    WAY_LINK,   /* it builds up */
    WAY_JUMP,   /* it builds up, and has no delay */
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

static void on_waited(void *subject);
static void publish(struct engine *engine);

static void on_cue_ended(void *subject)
{
    desk_file_save(subject, NULL);
}

static bool is_incomplete(const struct player *player)
{
    const uint64_t now_ms = player->paused_ms != 0 ? player->halted_ms : clock_steady_ms();

    return player->is_interrupted || now_ms < player->ends_ms;
}

static struct player *find_player(const struct engine *engine, const char *list)
{
    struct player *player = list_first(&engine->players);

    while (player != NULL && !text_equal_ignoring_case(player->list, list)) {
        player = list_next(&player->in_engine);
    }
    return player;
}

static struct player *player_of(struct engine *engine, const char *list)
{
    struct player *player = find_player(engine, list);

    if (player == NULL) {
        player = memory_allocate(1, sizeof *player);
        player->engine = engine;
        player->list = text_copy(list);
        player->timer = timer_new(engine->loop, on_waited, player);
        player->end_timer = timer_new(engine->loop, on_cue_ended, engine);
        list_add(&engine->players, &player->in_engine, player);
    }
    return player;
}

/* The position of the cue after this number, which may be the count. */
static size_t position_after(const struct cue_list *list, double number)
{
    return show_cue_position(list, number) + (show_find_cue(list, number) ? 1 : 0);
}

static struct loop *find_loop(const struct player *player, double cue)
{
    for (size_t i = 0; i < player->loop_count; i++) {
        if (player->loops[i].cue == cue) {
            return &player->loops[i];
        }
    }
    return NULL;
}

/* Where `go` leads; at the end of the list its position is the count. A link to a cue that has gone
 * leads to the one after it. */
static struct move next_move(const struct player *player, const struct cue_list *list,
                             double seconds)
{
    const struct cue *cue = show_find_cue(list, player->number);
    const struct loop *loop = find_loop(player, player->number);
    struct move move = {list, position_after(list, player->number), WAY_NEXT, seconds,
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

/* A loop that has run out starts afresh the next time, and a jump starts them all afresh. */
static void count_loops(struct player *player, struct move move)
{
    struct loop *loop = find_loop(player, move.from);

    if (move.way == WAY_JUMP) {
        player->loop_count = 0;
    } else if (move.way == WAY_NEXT && loop != NULL) {
        loop->taken = 0;
    } else if (move.way == WAY_LINK && loop != NULL) {
        loop->taken++;
    } else if (move.way == WAY_LINK) {
        *ARRAY_APPEND(player->loops, player->loop_count) = (struct loop){move.from, 1};
    }
}

static void wait_for(struct player *player, enum wait wait, uint64_t delay_ms)
{

    player->wait = wait;
    player->wait_ends_ms = clock_steady_ms() + delay_ms;
    timer_start(player->timer, delay_ms);
}

static void stop_waiting(struct player *player)
{
    player->wait = WAIT_NONE;
    timer_stop(player->timer);
}

/* --- Running a cue --- */

/* All that the player's list has built up where it stands. */
static void find_look(const struct player *player, struct value_map *look)
{
    const struct show *show = show_of(player->engine);
    const struct cue_list *list = show_find_list(show, player->list);

    if (list != NULL) {
        tracking_build_up(list, position_after(list, player->number), player->engine->site, look,
                          text_pool_new_mark(show->pool));
    }
}

static bool is_wanted_at(const struct walk *at, double value)
{
    return wanted_is_known(at->point) && at->point->wanted == value;
}

/* Takes out of the map each point that another list has up, unless `own` brings it up itself. */
static void spare_other_lists(const struct player *player, const struct value_map *own,
                              struct value_map *map)
{
    for (const struct player *other = list_first(&player->engine->players); other != NULL;
         other = list_next(&other->in_engine)) {
        struct value_map look = {0};
        struct selection points = {0};

        if (other != player) {
            find_look(other, &look);
            value_map_select(&look, &points);
        }
        for (struct walk at = {0}; selection_next(&points, &at);) {
            const double value = value_map_get(&look, at.group, at.index);

            if (value > 0 && is_wanted_at(&at, value) &&
                !(value_map_get(own, at.group, at.index) > 0)) {
                value_map_put(map, (struct span){at.group, at.index, 1}, NAN);
            }
        }
        selection_free(&points);
        value_map_free(&look);
    }
}

/* Going back also takes out the lamps that only the later cues had brought in. */
static void build_up(const struct player *player, struct move move, struct value_map *map)
{
    const struct site *site = player->engine->site;
    const uint64_t mark = text_pool_new_mark(show_of(player->engine)->pool);
    const size_t passed = position_after(move.list, move.from);
    struct value_map own = {0};

    tracking_build_up(move.list, move.position, site, map, mark);
    for (size_t i = move.position + 1; i < passed; i++) {
        stored_fill_map(move.list->cues[i].values, site, map, mark, true);
    }

    /* Only fades are interrupted: a switch that an earlier cue set may have been changed since. */
    for (size_t i = 0; move.way == WAY_FINISH && i < map->group_count; i++) {
        struct group *group = map->groups[i].group;

        if (group->shape.kind != BOP_KIND_LEVEL) {
            value_map_put(map, (struct span){group, 0, group->count}, NAN);
        }
    }

    stored_to_map(move.list->cues[move.position].values, site, &own, NULL);
    stored_to_map(move.list->cues[move.position].values, site, map, NULL);
    spare_other_lists(player, &own, map);
    value_map_free(&own);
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

    stored_to_map(cue->values, player->engine->site, &map, &unfit);
    if (move.way != WAY_NEXT) {
        build_up(player, move, &map);
    }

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

static void await_follow_on(struct player *player, struct move move)
{
    const double follow = move.list->cues[move.position].facts.follow;
    const struct move next = next_move(player, move.list, -1);

    if (follow >= 0 && next.position < move.list->count) {
        const uint64_t wait_ms = timer_ms_of_seconds(fade_seconds(move) + follow);

        wait_for(player, WAIT_FOLLOW,
                 next.way == WAY_LINK && wait_ms < LEAST_LOOP_MS ? LEAST_LOOP_MS : wait_ms);
    }
}

static void start(struct player *player, struct request *request, struct move move, bool follows_on)
{
    const struct cue *cue = &move.list->cues[move.position];
    const bool has_delay = (move.way == WAY_NEXT || move.way == WAY_LINK) && move.seconds < 0;
    const double delay = has_delay ? cue->facts.delay : 0;

    if (delay > 0 ? !confirm_ahead(player, request, cue) : !apply(player, request, move)) {
        return;
    }

    fader_pause(player->engine, player, false);
    stop_waiting(player);
    text_replace(&player->user, request->user);
    player->yes = request->yes;
    count_loops(player, move);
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
        wait_for(player, WAIT_DELAY, timer_ms_of_seconds(delay));
    } else if (follows_on) {
        await_follow_on(player, move);
    }

    desk_file_save(player->engine, request);
    publish(player->engine);
}

/* Applies the cue whose delay is running, at the end of that or because `go` has overtaken it. */
static void end_delay(struct player *player, const struct cue_list *list)
{
    const struct cue *cue = show_find_cue(list, player->number);

    stop_waiting(player);
    if (cue == NULL) {
        return;
    }

    const struct move move = {list, (size_t)(cue - list->cues),
                              player->linked_from > 0 ? WAY_LINK : WAY_NEXT, -1,
                              player->linked_from};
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
    const struct move move = next_move(player, list, -1);
    char *source = text_format("cue %s/%s", list->name, number_format(player->number).text);

    stop_waiting(player);
    if (move.position < list->count) {
        struct request *request = request_new_internal(player->engine, player->user, source, "go");

        request->audited = true;
        start(player, request, move, true);
        request_release(request);
    }
    free(source);
}

static void on_waited(void *subject)
{
    struct player *player = subject;
    const struct cue_list *list = show_find_list(show_of(player->engine), player->list);

    if (list == NULL) {
        stop_waiting(player);
    } else if (player->wait == WAIT_DELAY) {
        end_delay(player, list);
    } else {
        follow_on(player, list);
    }
}

/* --- Moving a list --- */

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
        wait_for(player, player->wait, left_at_pause(player, player->wait_ends_ms));
    }
    publish(player->engine);
}

void playback_go(struct request *request, const struct cue_list *list, double seconds)
{
    struct player *player = player_of(request->engine, list->name);
    const struct move move = next_move(player, list, seconds);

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

void playback_back(struct request *request, const struct cue_list *list, double seconds)
{
    struct player *player = player_of(request->engine, list->name);
    const size_t position = show_cue_position(list, player->number);

    if (position == 0) {
        request_refuse(request, ERROR_FAILED, "%s has no earlier cue", list->name);
    } else {
        start(player, request, (struct move){list, position - 1, WAY_JUMP, seconds, player->number},
              false);
    }
}

void playback_goto(struct request *request, const struct cue_list *list, const struct cue *cue,
                   double seconds)
{
    struct player *player = player_of(request->engine, list->name);
    const struct move move = {list, (size_t)(cue - list->cues), WAY_JUMP, seconds, player->number};

    start(player, request, move, true);
}

static void plan_taking_out(const struct player *player, struct value_map *map)
{
    struct selection points = {0};

    find_look(player, map);
    value_map_select(map, &points);
    for (struct walk at = {0}; selection_next(&points, &at);) {
        const bool is_switched_on =
            at.group->shape.kind == BOP_KIND_SWITCH && value_map_get(map, at.group, at.index) > 0;

        value_map_put(map, (struct span){at.group, at.index, 1},
                      is_switched_on || point_has(at.point, POINT_INTENSITY) ? 0 : NAN);
    }
    spare_other_lists(player, &(struct value_map){0}, map);
    selection_free(&points);
}

void playback_take_out(struct request *request, const struct cue_list *list, double seconds)
{
    struct player *player = player_of(request->engine, list->name);
    const struct cue *cue = show_find_cue(list, player->number);
    const double time = seconds >= 0 ? seconds : cue != NULL ? cue->facts.down : 0;
    struct value_map map = {0};

    plan_taking_out(player, &map);
    if (recall_apply(request, &map, &(struct stored_unfit){0},
                     (struct fade_times){.up = time, .down = time, .owner = player})) {
        fader_pause(player->engine, player, false);
        effects_follow_cue(request, player->list, &(struct strings){0}, time, time);
        playback_rewind(player->engine, list->name);
        desk_file_save(player->engine, request);
        publish(player->engine);
    }
    value_map_free(&map);
}

void playback_renumber(struct engine *engine, const char *list, double number, double new_number)
{
    struct player *player = find_player(engine, list);
    struct loop *loop = player != NULL ? find_loop(player, number) : NULL;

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
    publish(player->engine);
}

void playback_rewind(struct engine *engine, const char *list)
{
    struct player *player = find_player(engine, list);

    if (player != NULL) {
        stop_waiting(player);
        player->number = 0;
        player->loop_count = 0;
        player->paused_ms = 0;
        player->ends_ms = 0;
        player->is_interrupted = false;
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
        const struct move next = next_move(player, list, -1);

        summary.jumps = next.way != WAY_NEXT && next.position < list->count;
        summary.next = next.position;
        summary.current = (int)(current - list->cues);
        summary.started_ms = player->started_ms;
        summary.duration_ms = player->duration_ms;
        summary.paused_ms = player->paused_ms;
        summary.interrupted = player->is_interrupted;
    }
    return summary;
}

static void publish(struct engine *engine)
{
    struct desk_summary *summary = &engine->site->desk;
    const struct show *show = show_of(engine);

    desk_summary_clear_show(summary);
    for (size_t i = 0; i < show->scene_count; i++) {
        strings_add(&summary->scenes, show->scenes[i].name);
    }
    for (size_t i = 0; i < show->list_count; i++) {
        *ARRAY_APPEND(summary->cue_lists, summary->cue_list_count) =
            summarise_list(&show->lists[i], find_player(engine, show->lists[i].name));
    }
    stamp_part(engine, STAMP_DESK);
}

static void on_saving_desk(struct engine *engine, struct buffer *content)
{
    ini_write_section(content, "cues", NULL);
    for (const struct player *player = list_first(&engine->players); player != NULL;
         player = list_next(&player->in_engine)) {
        ini_write_entry(content, player->list, number_format(player->number).text);
    }

    ini_write_section(content, "incomplete", NULL);
    for (const struct player *player = list_first(&engine->players); player != NULL;
         player = list_next(&player->in_engine)) {
        if (is_incomplete(player)) {
            ini_write_entry(content, player->list, "yes");
        }
    }

    ini_write_section(content, "loops", NULL);
    for (const struct player *player = list_first(&engine->players); player != NULL;
         player = list_next(&player->in_engine)) {
        for (size_t i = 0; i < player->loop_count; i++) {
            char *cue =
                text_format("%s/%s", player->list, number_format(player->loops[i].cue).text);

            ini_write_entry(content, cue, number_format(player->loops[i].taken).text);
            free(cue);
        }
    }
}

static void read_loop(struct engine *engine, const struct ini_entry *entry)
{
    const char *taken = entry->value;
    struct loop loop = {0};
    char *list = NULL;

    if (command_parse_cue(entry->key, &list, &loop.cue, NULL) && list != NULL &&
        number_scan(&taken, &loop.taken)) {
        struct player *player = player_of(engine, list);

        *ARRAY_APPEND(player->loops, player->loop_count) = loop;
    }
    free(list);
}

/* Which levels come from a cue is not saved: they are those that stand as their list has them. */
static void mark_cue_levels(void *subject)
{
    struct engine *engine = subject;

    for (const struct player *player = list_first(&engine->players); player != NULL;
         player = list_next(&player->in_engine)) {
        struct value_map look = {0};
        struct selection points = {0};

        find_look(player, &look);
        value_map_select(&look, &points);
        for (struct walk at = {0}; selection_next(&points, &at);) {
            if (at.group->shape.kind == BOP_KIND_LEVEL &&
                is_wanted_at(&at, value_map_get(&look, at.group, at.index))) {
                point_set_flag(at.point, POINT_FROM_CUE, true);
                stamp_values(engine, (struct span){at.group, at.index, 1});
            }
        }
        selection_free(&points);
        value_map_free(&look);
    }
}

static void on_device_state(struct engine *engine, struct device *device)
{
    if (device->state == DEVICE_ONLINE && engine->players.count > 0 && !engine->stopping) {
        timer_start(engine->cue_mark_timer, MARK_DELAY_MS);
    }
}

static void on_open(struct engine *engine)
{
    const struct ini_section *section = desk_file_section(engine, "cues");

    engine->cue_mark_timer = timer_new(engine->loop, mark_cue_levels, engine);
    for (size_t i = 0; i < section->entry_count; i++) {
        number_parse_real(section->entries[i].value,
                          &player_of(engine, section->entries[i].key)->number);
    }

    section = desk_file_section(engine, "incomplete");
    for (size_t i = 0; i < section->entry_count; i++) {
        player_of(engine, section->entries[i].key)->is_interrupted = true;
    }

    section = desk_file_section(engine, "loops");
    for (size_t i = 0; i < section->entry_count; i++) {
        read_loop(engine, &section->entries[i]);
    }
}

static void on_stopping(struct engine *engine)
{
    timer_stop(engine->cue_mark_timer);
    for (struct player *player = list_first(&engine->players); player != NULL;
         player = list_next(&player->in_engine)) {
        player->is_interrupted = is_incomplete(player);
        timer_stop(player->end_timer);
        stop_waiting(player);
    }
}

static void on_close(struct engine *engine)
{
    timer_free(engine->cue_mark_timer);
    for (struct player *player = NULL; (player = list_first(&engine->players)) != NULL;) {
        list_remove(&engine->players, &player->in_engine);
        timer_free(player->timer);
        timer_free(player->end_timer);
        free(player->loops);
        free(player->list);
        free(player->user);
        free(player);
    }
}

static void on_clock_set(struct engine *engine, int64_t shift_ms)
{
    for (struct player *player = list_first(&engine->players); player != NULL;
         player = list_next(&player->in_engine)) {
        player->started_ms += player->started_ms != 0 ? shift_ms : 0;
        player->paused_ms += player->paused_ms != 0 ? shift_ms : 0;
    }
}

const struct listener playback_listener = {
    .clock_set = on_clock_set,
    .open = on_open,
    .configured = publish,
    .stopping = on_stopping,
    .close = on_close,
    .saving_desk = on_saving_desk,
    .device_state = on_device_state,
    .show_changed = publish,
};
