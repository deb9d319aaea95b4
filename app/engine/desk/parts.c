#include "engine/desk/parts.h"

#include "base/text.h"
#include "engine/automation/automation.h"
#include "engine/clients/feed.h"
#include "engine/core/audit.h"
#include "engine/output/mixer.h"
#include "engine/show/playback.h"
#include "engine/show/show_store.h"

static size_t count_parked(const struct desk *desk)
{
    struct selection levels = {0};
    size_t count = 0;

    mixer_select_all(desk->mixer, &levels);
    for (struct walk at = {0}; selection_next(&levels, &at);) {
        count += point_has(at.point, POINT_PARKED) ? 1 : 0;
    }

    selection_free(&levels);
    return count;
}

void desk_publish(struct desk *desk)
{
    struct desk_summary *summary = &desk->engine->site->desk;
    const struct show *show = show_store_show(desk->show_store);

    desk_summary_clear(summary);
    summary->master = desk->mixer->master;
    summary->blackout = desk->mixer->blackout;
    summary->parked = count_parked(desk);
    summary->looks = desk->mixer->look_count;
    for (size_t i = 0; i < show->scene_count; i++) {
        strings_add(&summary->scenes, show->scenes[i].name);
    }

    playback_summarise(desk->playback, summary);
    rules_summarise(desk->rulebook, summary);
    feed_touch(desk->engine, FEED_DESK);
}

static void log_failure(void *subject, const struct verdict *verdict)
{
    const struct request *request = subject;

    if (!request->audited && verdict->status != ERROR_NONE && !verdict->superseded) {
        audit_note(request->engine, AUDIT_NOTICE, BOP_LOG_WARNING, "%s: %s", request->line,
                   text_or_empty(verdict->message));
    }
}

struct request *desk_request(struct desk *desk, const char *user, const char *source,
                             const char *line)
{
    const struct origin origin = {.user = user, .source = source, .right = RIGHT_OPERATE};
    struct request *request = request_new(desk->engine, &origin, line);

    request->ended = log_failure;
    request->ended_subject = request;
    return request;
}

double desk_fade_time(const struct command *command, double otherwise)
{
    return command_has(command, OPTION_FADE) ? command->seconds[OPTION_FADE] : otherwise;
}

char *desk_path(const struct desk *desk, const char *name)
{
    return text_format("%s/%s", desk->engine->state_path, name);
}

void desk_select_groups(const struct desk *desk, bool (*wanted)(const struct group *group),
                        struct selection *points)
{
    const struct site *site = desk->engine->site;

    for (size_t d = 0; d < site->device_count; d++) {
        for (size_t g = 0; g < site->devices[d]->group_count; g++) {
            struct group *group = site->devices[d]->groups[g];

            if (wanted(group)) {
                selection_append(points, (struct span){group, 0, group->count});
            }
        }
    }
}
