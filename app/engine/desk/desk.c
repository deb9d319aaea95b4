#include "engine/desk/parts.h"

#include "base/memory.h"
#include "engine/automation/automation.h"
#include "engine/commands/cues.h"
#include "engine/commands/levels.h"
#include "engine/commands/scenes.h"
#include "engine/output/fader.h"
#include "engine/output/looks.h"
#include "engine/output/mixer.h"
#include "engine/output/saved_levels.h"
#include "engine/show/playback.h"
#include "engine/show/show_store.h"

static desk_verb *const verbs[VERB_COUNT] = {
    [VERB_RAMP] = levels_ramp,           [VERB_MASTER] = levels_master,
    [VERB_BLACKOUT] = levels_blackout,   [VERB_PARK] = levels_park,
    [VERB_UNPARK] = levels_unpark,       [VERB_HIGHLIGHT] = looks_highlight,
    [VERB_CHANNEL_CHECK] = looks_check,  [VERB_REMAINDER_DIM] = looks_dim_remainder,
    [VERB_RELEASE] = looks_release,      [VERB_SCENE_SAVE] = scenes_save,
    [VERB_SCENE_UPDATE] = scenes_update, [VERB_SCENE_RECALL] = scenes_recall,
    [VERB_SCENE_RENAME] = scenes_rename, [VERB_SCENE_DELETE] = scenes_delete,
    [VERB_SCENE_SHOW] = scenes_show,     [VERB_SCENE_LIST] = scenes_list,
    [VERB_GROUP_SAVE] = groups_save,     [VERB_GROUP_DELETE] = groups_delete,
    [VERB_GROUP_LIST] = groups_list,     [VERB_CUE_SAVE] = cues_save,
    [VERB_CUE_EDIT] = cues_edit,         [VERB_CUE_DELETE] = cues_delete,
    [VERB_CUE_LIST] = cues_list,         [VERB_GO] = playback_go,
    [VERB_BACK] = playback_back,         [VERB_PAUSE] = playback_pause,
    [VERB_GOTO] = playback_goto,         [VERB_RULE_ENABLE] = rules_enable,
    [VERB_RULE_DISABLE] = rules_disable, [VERB_RULE_LIST] = rules_list,
};

struct desk *desk_open(struct engine *engine)
{
    struct desk *desk = memory_allocate(1, sizeof *desk);

    desk->engine = engine;
    desk->show_store = show_store_new(desk);
    desk->mixer = mixer_new(desk);
    desk->fader = fader_new(desk);
    desk->playback = playback_new(desk);
    desk->rulebook = rules_new(desk);
    desk->resume = resume_new(desk);
    return desk;
}

void desk_halt(struct desk *desk)
{
    if (desk == NULL) {
        return;
    }

    rules_halt(desk->rulebook);
    playback_halt(desk->playback);
    looks_end(desk, NULL);
    fader_halt(desk->fader);
    resume_halt(desk->resume);
    desk->halted = true;
}

void desk_close(struct desk *desk)
{
    if (desk == NULL) {
        return;
    }

    resume_free(desk->resume);
    rules_free(desk->rulebook);
    playback_free(desk->playback);
    fader_free(desk->fader);
    mixer_free(desk->mixer);
    show_store_free(desk->show_store);
    free(desk);
}

const struct error *desk_show_fault(const struct desk *desk)
{
    return show_store_fault(desk->show_store);
}

void desk_refresh_show(struct desk *desk)
{
    if (!desk->halted) {
        show_store_refresh(desk->show_store);
    }
}

void desk_name_groups(const struct desk *desk, const struct site_file *file, struct site *site)
{
    named_list_free(&site->groups);
    named_list_put_all(&site->groups, &show_store_show(desk->show_store)->groups);
    for (size_t i = 0; i < file->groups.count; i++) {
        const struct site_set *group = &file->groups.items[i];

        named_list_put(&site->groups, group->heading.name, group->points.text);
    }
}

bool desk_check(const struct site_file *file, const struct site *site, struct error *error)
{
    return rules_check(file, site, error);
}

void desk_warn_of_missing_scenes(const struct desk *desk, const struct site_file *file,
                                 struct strings *warnings)
{
    for (size_t r = 0; r < file->rule_count; r++) {
        for (size_t i = 0; i < file->rules[r].commands.count; i++) {
            const struct site_text *line = &file->rules[r].commands.items[i];
            struct error error;

            if (!scenes_check_line(show_store_show(desk->show_store), line->text, &error)) {
                site_file_blame(file, line->line, &error);
                strings_add(warnings, error.message);
            }
        }
    }
}

void desk_configure(struct desk *desk, const struct site_file *file)
{
    if (desk->halted) {
        return;
    }

    show_store_set_site_groups(desk->show_store, &file->groups);
    resume_report(desk->resume);
    resume_hand_back(desk->resume, NULL);
    rules_configure(desk->rulebook, file);
    show_store_refresh(desk->show_store);
    looks_resolve(desk);
    desk_publish(desk);
}

void desk_run(struct desk *desk, struct request *request, const struct command *command)
{
    if (!desk->halted) {
        verbs[command->verb](desk, request, command);
    } else {
        request_refuse(request, ERROR_FAILED, "the engine is stopping");
    }
}

static void remark_on_parks(struct request *request, const struct assignments *assignments)
{
    for (size_t a = 0; a < assignments->count; a++) {
        const struct span span = assignments->items[a].span;

        for (uint32_t i = span.first; i < span_end(span); i++) {
            if (point_has(&span.group->points[i], POINT_PARKED)) {
                request_remark(request, "%s is parked, and takes the level when it is unparked",
                               address_of(span.group, i).text);
                return;
            }
        }
    }
}

void desk_write(struct desk *desk, struct request *request, const struct assignments *assignments,
                double fade_seconds)
{
    fader_write(desk->fader, request, assignments,
                (struct fade_times){.up = fade_seconds, .down = fade_seconds});
    remark_on_parks(request, assignments);
}

void desk_end_fades(struct desk *desk, const struct selection *points)
{
    for (size_t i = 0; i < points->span_count; i++) {
        fader_drop_points(desk->fader, points->spans[i]);
    }
}

bool desk_fade_goal(const struct desk *desk, const struct group *group, uint32_t index,
                    double *goal)
{
    struct fade_place place;

    if (!fader_find(desk->fader, group, index, &place)) {
        return false;
    }

    *goal = place.goal;
    return true;
}

double desk_output(const struct desk *desk, const struct group *group, uint32_t index, double value)
{
    if (!mixer_is_level_output(group)) {
        return value;
    }
    return mixer_output(desk->mixer, group, index, (uint8_t)value);
}

void desk_values(struct desk *desk, struct span span, bool is_news)
{
    if (!desk->halted) {
        mixer_hear(desk->mixer, span, is_news);
        rules_hear_values(desk->rulebook, span, is_news);
    }
}

void desk_event(struct desk *desk, struct span point, uint32_t event)
{
    if (!desk->halted) {
        rules_hear_event(desk->rulebook, point, event);
    }
}

void desk_order_ended(struct desk *desk)
{
    if (!desk->halted) {
        rules_fire_due(desk->rulebook);
    }
}

void desk_device(struct desk *desk, struct device *device)
{
    if (desk->halted) {
        return;
    }

    if (device->state != DEVICE_ONLINE) {
        fader_drop_device(desk->fader, device);
    }
    rules_hear_device(desk->rulebook, device);
}

void desk_layout_changing(struct desk *desk, const struct device *device)
{
    fader_drop_device(desk->fader, device);
    resume_put_aside(desk->resume, device);
    looks_unresolve(desk, device);
    rules_unresolve(desk->rulebook);
}

void desk_layout_changed(struct desk *desk, const struct device *device)
{
    if (!desk->halted) {
        if (resume_hand_back(desk->resume, device)) {
            desk_publish(desk);
        }
        looks_resolve(desk);
        rules_resolve(desk->rulebook);
    }
}

void desk_operator_left(struct desk *desk, const struct connection *connection)
{
    if (!desk->halted) {
        looks_end(desk, connection);
    }
}

const char *desk_label(const struct desk *desk, const char *address)
{
    return map_get(&show_store_show(desk->show_store)->label_texts, address);
}

void desk_store_labels(struct desk *desk, struct request *request, const struct label_list *labels)
{
    if (!desk->halted) {
        show_store_store_labels(desk->show_store, request, labels);
    } else {
        request_refuse(request, ERROR_FAILED, "the engine is stopping");
    }
}
