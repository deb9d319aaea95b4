#include "engine/output/mixer_reports.h"

#include "engine/core/desk_file.h"
#include "engine/devices/records.h"
#include "engine/devices/values.h"
#include "engine/output/mix.h"
#include "engine/output/mixer.h"
#include "engine/output/wanted.h"

static bool loses_shape(const struct engine *engine, const struct group *group, uint32_t index,
                        bool is_news)
{
    const struct point *point = &group->points[index];
    const struct layers layers = mixer_layers_of(engine, group, index);

    /* Its stream has been stopped on purpose, and a master must not start it again. */
    if (point->known == POINT_UNKNOWN) {
        return group_has(group, BOP_GROUP_WRITE_ONLY) && !layers.is_parked && !layers.is_overridden;
    }

    const bool is_back = point->value == point->wanted && !mix_is_shaped(&layers);
    const bool is_changed_at_device = is_news && !point_has(point, POINT_COMMANDED) &&
                                      !layers.is_parked && !layers.is_overridden &&
                                      !layers.has_look && point->value != mix_level(&layers);

    return point_is_live(point) && (is_back || is_changed_at_device);
}

/* Only its plugin makes a write-only level unknown again: it has stopped sending it. True when what
 * `resume` would send has changed. */
static bool note_release(struct span span, const struct value_report *report)
{
    const bool is_release = report->known == POINT_UNKNOWN;
    bool has_changed = false;

    if (!group_is_level_output(span.group) || !group_has(span.group, BOP_GROUP_WRITE_ONLY) ||
        report->known == POINT_STALE ||
        (!is_release && group_record_of(span.group)->level_settings == NULL)) {
        return false;
    }

    for (uint32_t index = span.first; index < span_end(span); index++) {
        const struct point *point = &span.group->points[index];
        const bool was_ever_sent = point->since_ms != 0;

        if (was_ever_sent && mixer_settings_of(span.group, index)->is_released != is_release) {
            mixer_settings_of(span.group, index)->is_released = is_release;
            mixer_settings_of(span.group, index)->released = (uint8_t)point->wanted;
            has_changed = true;
        }
    }
    return has_changed;
}

void mixer_reports_on_values(struct engine *engine, struct span span,
                             const struct value_report *report)
{
    const bool is_more_than_echo = report->is_news && !values_are_fading(span.group);
    bool has_changed = note_release(span, report);

    for (uint32_t index = span.first; index < span_end(span); index++) {
        struct point *point = &span.group->points[index];

        if ((point->flags & (POINT_SHAPED | POINT_FADING | POINT_ATTRIBUTE)) == POINT_SHAPED &&
            loses_shape(engine, span.group, index, is_more_than_echo)) {
            point_set_flag(point, POINT_SHAPED | POINT_FROM_OVERLAY, false);
            has_changed = true;
        }
    }

    wanted_follow_device(span);
    if (has_changed) {
        desk_file_save(engine, NULL);
    }
}

void mixer_reports_on_pending(struct engine *engine, struct span span)
{
    (void)engine;
    wanted_follow_device(span);
}

/* A new scale changes values with no report. */
void mixer_reports_on_policy_applied(struct engine *engine, const struct device *device)
{
    for (size_t i = 0; i < device->group_count; i++) {
        mixer_reports_on_pending(engine,
                                 (struct span){device->groups[i], 0, device->groups[i]->count});
    }
}
