#include "model/desk.h"

#include "base/memory.h"
#include "model/value.h"

#include <math.h>

static void free_cue_list(struct cue_list_summary *list)
{
    for (size_t i = 0; i < list->cue_count; i++) {
        free(list->cues[i].label);
    }

    free(list->cues);
    free(list->name);
}

void desk_summary_clear_show(struct desk_summary *desk)
{
    for (size_t i = 0; i < desk->cue_list_count; i++) {
        free_cue_list(&desk->cue_lists[i]);
    }

    free(desk->cue_lists);
    strings_free(&desk->scenes);
    strings_free(&desk->palettes);
    strings_free(&desk->profiles);
    desk->scenes = (struct strings){0};
    desk->palettes = (struct strings){0};
    desk->profiles = (struct strings){0};
    desk->cue_lists = NULL;
    desk->cue_list_count = 0;
}

void desk_summary_clear_rules(struct desk_summary *desk)
{
    for (size_t i = 0; i < desk->rule_count; i++) {
        free(desk->rules[i].name);
    }

    free(desk->rules);
    desk->rules = NULL;
    desk->rule_count = 0;
}

void desk_summary_clear_overlays(struct desk_summary *desk)
{
    for (size_t i = 0; i < desk->overlay_count; i++) {
        free(desk->overlays[i].name);
    }

    free(desk->overlays);
    desk->overlays = NULL;
    desk->overlay_count = 0;
}

void desk_summary_clear(struct desk_summary *desk)
{
    desk_summary_clear_show(desk);
    desk_summary_clear_rules(desk);
    desk_summary_clear_overlays(desk);
    *desk = (struct desk_summary){.master = VALUE_FULL};
}

double desk_cue_progress(const struct cue_list_summary *list, int64_t now_ms)
{
    const double elapsed =
        (double)(list->paused_ms != 0 ? list->paused_ms : now_ms) - (double)list->started_ms;

    if (list->current < 0) {
        return 0;
    }
    return list->duration_ms > 0 ? fmin(fmax(elapsed / (double)list->duration_ms, 0), 1) : 1;
}

int64_t desk_follow_left_ms(const struct cue_list_summary *list, int64_t now_ms)
{
    const int64_t elapsed_ms = (list->paused_ms != 0 ? list->paused_ms : now_ms) - list->started_ms;

    if (list->current < 0 || list->follow_ms <= 0) {
        return -1;
    }
    return elapsed_ms < list->follow_ms ? list->follow_ms - elapsed_ms : 0;
}
