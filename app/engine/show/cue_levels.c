#include "engine/show/cue_levels.h"

#include "engine/output/mix.h"
#include "engine/output/wanted.h"
#include "engine/show/show_store.h"
#include "engine/show/tracking.h"

#include <math.h>

/* All that the player's list has built up where it stands. */
static void find_built_up(const struct player *player, struct value_map *map)
{
    const struct show *show = show_of(player->engine);
    const struct cue_list *list = show_find_list(show, player->list);

    if (list != NULL) {
        tracking_build_up(list, show_position_after(list, player->number), player->engine->site,
                          map, text_pool_new_mark(show->pool));
    }
}

/* After a restart, an attribute has only the 16 bits of its value. */
static bool is_wanted_at(const struct point *point, double value)
{
    return wanted_is_known(point) &&
           (point_has(point, POINT_ATTRIBUTE) ? mix_of_value(point->wanted) == mix_of_value(value)
                                              : point->wanted == value);
}

void cue_levels_in_force(const struct player *player, struct value_map *map)
{
    struct selection points = {0};

    find_built_up(player, map);
    value_map_select(map, &points);
    for (struct walk at = {0}; selection_next(&points, &at);) {
        if (!is_wanted_at(at.point, value_map_get(map, at.group, at.index))) {
            value_map_put(map, (struct span){at.group, at.index, 1}, NAN);
        }
    }
    selection_free(&points);
}

/* Takes a point that another list has up out of the map, unless the cue, `own`, means to change it.
 * A lamp that the cue holds at 0 was merely dark when the cue was stored. That is no wish to put it
 * out, and its colour and position mean nothing either. */
static void leave_to_other_list(const struct engine *engine, const struct walk *at,
                                const struct value_map *own, struct value_map *map)
{
    const double value = value_map_get(own, at->group, at->index);
    const bool is_lamp = point_has(at->point, POINT_INTENSITY);

    if (!isnan(value) && !(is_lamp && value == 0)) {
        return;
    }
    if (!point_has(at->point, POINT_ATTRIBUTE)) {
        value_map_put(map, (struct span){at->group, at->index, 1}, NAN);
        return;
    }

    const struct channel *channel = channels_part(engine, at->group, at->index)->channel;

    for (size_t i = 0;
         at->group->shape.id == ATTRIBUTE_INTENSITY && i < channel->plan.mode->part_count; i++) {
        const struct span point = channel->parts[i].point;

        if (value == 0 || isnan(value_map_get(own, point.group, point.first))) {
            value_map_put(map, point, NAN);
        }
    }
}

/* Cue lists share the rig, so one list does not take out what another has up. */
static void leave_to_other_lists(const struct player *player, const struct value_map *own,
                                 struct value_map *map)
{
    for (const struct player *other = list_first(&player->engine->players); other != NULL;
         other = list_next(&other->in_engine)) {
        struct value_map theirs = {0};
        struct selection points = {0};

        if (!text_equal_ignoring_case(other->list, player->list)) {
            cue_levels_in_force(other, &theirs);
            value_map_select(&theirs, &points);
        }
        for (struct walk at = {0}; selection_next(&points, &at);) {
            if (at.point->wanted > 0) {
                leave_to_other_list(player->engine, &at, own, map);
            }
        }
        selection_free(&points);
        value_map_free(&theirs);
    }
}

/* Going back also takes out what only the later cues had brought in. Without a patch that is lamps
 * alone, so that a show of release 1.0 plays as it did. */
static void build_up(const struct player *player, struct move move, struct value_map *map)
{
    const struct site *site = player->engine->site;
    const uint64_t mark = text_pool_new_mark(show_of(player->engine)->pool);
    const size_t passed = show_position_after(move.list, move.from);

    tracking_build_up(move.list, move.position, site, map, mark);
    for (size_t i = move.position + 1; i < passed; i++) {
        stored_fill_map(move.list->cues[i].values, site, map, mark, true);
    }

    /* Finishing an interrupted cue sets only levels. Its switches changed at once, and may have
     * been changed again since. */
    for (size_t i = 0; move.way == WAY_FINISH && i < map->group_count; i++) {
        struct group *group = map->groups[i].group;

        if (group->shape.kind != BOP_KIND_LEVEL) {
            value_map_put(map, (struct span){group, 0, group->count}, NAN);
        }
    }
    stored_to_map(move.list->cues[move.position].values, site, map, NULL);
}

void cue_levels_of_move(const struct player *player, struct move move, struct value_map *map,
                        struct stored_unfit *unfit)
{
    const struct engine *engine = player->engine;
    const struct stored_values *values = move.list->cues[move.position].values;

    stored_to_map(values, engine->site, map, unfit);
    if (move.way != WAY_NEXT) {
        build_up(player, move, map);
    }

    if (engine->players.count > 1 && !show_of(engine)->lists_overwrite) {
        struct value_map own = {0};

        stored_to_map(values, engine->site, &own, NULL);
        leave_to_other_lists(player, &own, map);
        value_map_free(&own);
    }
}

void cue_levels_taken_out(const struct player *player, struct value_map *map)
{
    struct selection points = {0};

    find_built_up(player, map);
    value_map_select(map, &points);
    for (struct walk at = {0}; selection_next(&points, &at);) {
        const bool is_switched_on =
            at.group->shape.kind == BOP_KIND_SWITCH && value_map_get(map, at.group, at.index) > 0;

        value_map_put(map, (struct span){at.group, at.index, 1},
                      is_switched_on || point_has(at.point, POINT_INTENSITY) ? 0 : NAN);
    }
    leave_to_other_lists(player, &(struct value_map){0}, map);
    selection_free(&points);
}
