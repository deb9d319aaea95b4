#include "driver/core/annotations.h"

#include "base/text.h"
#include "driver/core/points.h"

enum {
    MAX_TEXT = 256 /* bytes in a label or note */
};

static void set_text(struct hosted_device *device, enum message_type type,
                     struct message_remark said)
{
    const bool is_label = type == MESSAGE_LABEL;
    struct group *group =
        points_find(device, said.group, said.index, 1, is_label ? "gave a label" : "gave a note");
    char text[MAX_TEXT];

    text_store(text, sizeof text, text_or_empty(said.text));
    if (group == NULL || (text[0] == '\0' && group->points[said.index].details == NULL)) {
        return;
    }

    struct point_details *details = point_details(&group->points[said.index]);
    char **kept = is_label ? &details->label : &details->note;

    if (text_replace(kept, text)) {
        said.text = *kept;
        hosted_device_tell(device, &(struct message){.type = type, .remark = said});
        update_budget_spend(device, 1);
    }
}

void annotations_label(bop_device *device, uint32_t group_id, uint32_t index, const char *text)
{
    set_text(hosted_device_of(device), MESSAGE_LABEL,
             (struct message_remark){group_id, index, text});
}

void annotations_note(bop_device *device, uint32_t group_id, uint32_t index, const char *text)
{
    set_text(hosted_device_of(device), MESSAGE_NOTE,
             (struct message_remark){group_id, index, text});
}

void annotations_countdown(bop_device *public, uint32_t group_id, uint32_t index,
                           uint32_t remaining_ms)
{
    struct hosted_device *device = hosted_device_of(public);
    struct group *group = points_find(device, group_id, index, 1, "gave a countdown");
    const int64_t ends_ms =
        remaining_ms > 0 ? (int64_t)(hosted_device_now_ms(device) + remaining_ms) : 0;

    if (group == NULL || point_read_details(&group->points[index])->timer_ends_ms == ends_ms) {
        return;
    }

    point_details(&group->points[index])->timer_ends_ms = ends_ms;
    hosted_device_tell(device, &(struct message){.type = MESSAGE_COUNTDOWN,
                                                 .countdown = {group_id, index, remaining_ms}});
    update_budget_spend(device, 1);
}
