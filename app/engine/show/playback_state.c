#include "engine/show/playback_state.h"

#include "base/memory.h"
#include "base/number.h"
#include "engine/core/desk_file.h"
#include "engine/core/stamps.h"
#include "engine/devices/device_stamps.h"
#include "engine/show/cue_levels.h"
#include "engine/show/show_store.h"
#include "language/command.h"
#include "loop/timer.h"

enum {
    MARK_DELAY_MS = 100 /* for the outputs of devices that have just connected to be restored */
};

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
        const struct move next = player_next_move(player, list, -1);

        summary.jumps = next.way != WAY_NEXT && next.position < list->count;
        summary.next = next.position;
        summary.current = (int)(current - list->cues);
        summary.started_ms = player->started_ms;
        summary.duration_ms = player->duration_ms;
        summary.follow_ms = player->follow_ms;
        summary.paused_ms = player->paused_ms;
        summary.interrupted = player->is_interrupted;
    }
    return summary;
}

void playback_publish(struct engine *engine)
{
    struct desk_summary *summary = &engine->site->desk;
    const struct show *show = show_of(engine);

    desk_summary_clear_show(summary);
    for (size_t i = 0; i < show->scene_count; i++) {
        strings_add(&summary->scenes, show->scenes[i].name);
    }
    patch_add_names(&show->patch, &summary->palettes, &summary->profiles);
    for (size_t i = 0; i < show->list_count; i++) {
        *ARRAY_APPEND(summary->cue_lists, summary->cue_list_count) =
            summarise_list(&show->lists[i], player_find(engine, show->lists[i].name));
    }
    stamp_part(engine, STAMP_DESK);
}

static void on_show_changed(struct engine *engine)
{
    engine->site->desk.show_edition++;
    playback_publish(engine);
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
        if (player_is_incomplete(player)) {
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
    struct cue_loop loop = {0};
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
        struct value_map levels = {0};
        struct selection points = {0};

        cue_levels_in_force(player, &levels);
        value_map_select(&levels, &points);
        for (struct walk at = {0}; selection_next(&points, &at);) {
            if (at.group->shape.kind == BOP_KIND_LEVEL) {
                point_set_flag(at.point, POINT_FROM_CUE, true);
                stamp_values(engine, (struct span){at.group, at.index, 1});
            }
        }
        selection_free(&points);
        value_map_free(&levels);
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
        player->is_interrupted = player_is_incomplete(player);
        timer_stop(player->end_timer);
        player_stop_waiting(player);
    }
}

static void on_close(struct engine *engine)
{
    timer_free(engine->cue_mark_timer);
    while (engine->players.count > 0) {
        player_free(list_first(&engine->players));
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
    .configured = playback_publish,
    .stopping = on_stopping,
    .close = on_close,
    .saving_desk = on_saving_desk,
    .device_state = on_device_state,
    .show_changed = on_show_changed,
};
