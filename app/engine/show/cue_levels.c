#include "engine/show/cue_levels.h"

#include "engine/output/wanted.h"
#include "engine/show/show_store.h"
#include "engine/show/tracking.h"

#include <math.h>

/* All that the player's list has built up where it stands. */
static void find_look(const struct player *player, struct value_map *look)
{
    const struct show *show = show_of(player->engine);
    const struct cue_list *list = show_find_list(show, player->list);

    if (list != NULL) {
        tracking_build_up(list, show_position_after(list, player->number), player->engine->site,
                          look, text_pool_new_mark(show->pool));
    }
}

void cue_levels_in_force(const struct player *player, struct value_map *map)
{
    struct selection points = {0};

    find_look(player, map);
    value_map_select(map, &points);
    for (struct walk at = {0}; selection_next(&points, &at);) {
        if (!wanted_is_known(at.point) ||
            at.point->wanted != value_map_get(map, at.group, at.index)) {
            value_map_put(map, (struct span){at.group, at.index, 1}, NAN);
        }
    }
    selection_free(&points);
}

/* Takes out of the map each point that another list has up, unless `own` brings it up itself. */
static void spare_other_lists(const struct player *player, const struct value_map *own,
                              struct value_map *map)
{
    for (const struct player *other = list_first(&player->engine->players); other != NULL;
         other = list_next(&other->in_engine)) {
        struct value_map theirs = {0};
        struct selection points = {0};

        if (other != player) {
            cue_levels_in_force(other, &theirs);
            value_map_select(&theirs, &points);
        }
        for (struct walk at = {0}; selection_next(&points, &at);) {
            if (at.point->wanted > 0 && !(value_map_get(own, at.group, at.index) > 0)) {
                value_map_put(map, (struct span){at.group, at.index, 1}, NAN);
            }
        }
        selection_free(&points);
        value_map_free(&theirs);
    }
}

/* Going back also takes out the lamps that only the later cues had brought in. */
static void build_up(const struct player *player, struct move move, struct value_map *map)
{
    const struct site *site = player->engine->site;
    const uint64_t mark = text_pool_new_mark(show_of(player->engine)->pool);
    const size_t passed = show_position_after(move.list, move.from);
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

void cue_levels_of_move(const struct player *player, struct move move, struct value_map *map,
                        struct stored_unfit *unfit)
{
    stored_to_map(move.list->cues[move.position].values, player->engine->site, map, unfit);
    if (move.way != WAY_NEXT) {
        build_up(player, move, map);
    }
}

void cue_levels_taken_out(const struct player *player, struct value_map *map)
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
