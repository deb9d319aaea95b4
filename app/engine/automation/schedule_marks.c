#include "engine/automation/schedule_marks.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "model/device.h"

#include <string.h>

enum {
    MAX_POINTS = 1 << 20 /* in saved text */
};

struct group_marks {
    char *device;
    char *group;
    struct buffer points;
};

void marks_free(struct marks *marks)
{
    for (size_t i = 0; i < marks->count; i++) {
        free(marks->groups[i].device);
        free(marks->groups[i].group);
        buffer_free(&marks->groups[i].points);
    }
    free(marks->groups);
    *marks = (struct marks){0};
}

static struct buffer *find_points(const struct marks *marks, const char *device, const char *group)
{
    for (size_t i = 0; i < marks->count; i++) {
        if (text_equal(marks->groups[i].device, device) &&
            text_equal(marks->groups[i].group, group)) {
            return &marks->groups[i].points;
        }
    }
    return NULL;
}

static struct buffer *points_of(struct marks *marks, const char *device, const char *group)
{
    struct buffer *points = find_points(marks, device, group);

    if (points != NULL) {
        return points;
    }

    struct group_marks *added = ARRAY_APPEND(marks->groups, marks->count);

    added->device = text_copy(device);
    added->group = text_copy(group);
    return &added->points;
}

char *marks_at(struct marks *marks, const struct group *group, uint32_t index)
{
    struct buffer *points = points_of(marks, group->device->name, group->shape.name);

    while (points->length <= index) {
        buffer_append_byte(points, MARK_OWED);
    }
    return &points->data[index];
}

enum mark marks_read(const struct marks *marks, const struct group *group, uint32_t index)
{
    const struct buffer *points = find_points(marks, group->device->name, group->shape.name);

    return points != NULL && index < points->length ? (enum mark)points->data[index] : MARK_OWED;
}

void marks_replace(struct marks *marks, enum mark old_mark, enum mark new_mark)
{
    for (size_t i = 0; i < marks->count; i++) {
        const struct buffer *points = &marks->groups[i].points;

        for (size_t k = 0; k < points->length; k++) {
            if (points->data[k] == (char)old_mark) {
                points->data[k] = (char)new_mark;
            }
        }
    }
}

void marks_print(struct buffer *out, const struct marks *marks)
{
    for (size_t i = 0; i < marks->count; i++) {
        const struct group_marks *group = &marks->groups[i];

        buffer_print(out, "%s%s.%s=", i > 0 ? "," : "", group->device, group->group);
        for (const char *run = buffer_text(&group->points); *run != '\0';) {
            const size_t length = strspn(run, (const char[]){*run, '\0'});

            buffer_print(out, "%zu%c", length, *run == MARK_SENT ? MARK_OWED : *run);
            run += length;
        }
    }
}

static void parse_runs(struct buffer *points, const char *text, size_t *room)
{
    uint32_t length = 0;

    while (number_scan(&text, &length) && length <= *room &&
           (*text == MARK_OWED || *text == MARK_GIVEN || *text == MARK_CHANGED)) {
        memset(buffer_reserve(points, length), *text++, length);
        buffer_extend(points, length);
        *room -= length;
    }
}

void marks_parse(struct marks *marks, const char *text)
{
    char *copy = text_copy(text);
    char *rest = NULL;
    size_t room = MAX_POINTS;

    for (char *device = strtok_r(copy, ",", &rest); device != NULL;
         device = strtok_r(NULL, ",", &rest)) {
        char *dot = strchr(device, '.');
        char *equals = dot != NULL ? strchr(dot, '=') : NULL;

        if (equals != NULL) {
            *dot = *equals = '\0';
            parse_runs(points_of(marks, device, dot + 1), equals + 1, &room);
        }
    }
    free(copy);
}
