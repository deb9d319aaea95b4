#include "engine/commands/listing.h"

#include "base/memory.h"
#include "model/value.h"

enum {
    POINTS_PER_TURN = 4096 /* for a listing that passes over most of them */
};

void listing_add(struct listing *listing, const struct selection *points)
{
    for (size_t i = 0; i < points->span_count; i++) {
        *ARRAY_APPEND(listing->spans, listing->count) = stable_span_of(points->spans[i]);
    }
}

void listing_add_site(struct listing *listing, const struct site *site)
{
    for (size_t d = 0; d < site->device_count; d++) {
        for (size_t g = 0; g < site->devices[d]->group_count; g++) {
            struct group *group = site->devices[d]->groups[g];

            *ARRAY_APPEND(listing->spans, listing->count) =
                stable_span_of((struct span){group, 0, group->count});
        }
    }
}

void listing_free(struct listing *listing)
{
    free(listing->spans);
    *listing = (struct listing){0};
}

bool listing_send(struct listing *listing, struct request *request, listing_row *send_row)
{
    for (unsigned sent = 0; listing->position < listing->count; sent++) {
        struct stable_span *kept = &listing->spans[listing->position];
        struct span span;

        if (sent == POINTS_PER_TURN || !request_has_room(request)) {
            request_yield(request);
            return false;
        }

        if (stable_span_find(request->engine, *kept, &span)) {
            send_row(request, span.group, span.first);
            kept->first++;
            kept->count--;
        } else {
            request_remark(request, "some points are missing: their device changed meanwhile");
            kept->count = 0;
        }
        listing->position += kept->count == 0 ? 1 : 0;
    }
    return true;
}

struct task {
    struct listing listing;
    struct request *request;
    listing_row *send_row;
};

static void end_task(struct task *task)
{
    request_end_task(task->request);
    listing_free(&task->listing);
    free(task);
}

static void on_cancel(void *subject)
{
    struct task *task = subject;

    request_refuse(task->request, ERROR_FAILED, "cancelled before the last row");
    end_task(task);
}

static void on_resume(void *subject)
{
    struct task *task = subject;

    if (listing_send(&task->listing, task->request, task->send_row)) {
        end_task(task);
    }
}

void listing_start(struct listing listing, struct request *request, listing_row *send_row)
{
    struct task *task = memory_allocate(1, sizeof *task);

    *task = (struct task){listing, request, send_row};
    request_start_task(request, (struct request_task){on_cancel, on_resume, task});
    on_resume(task);
}

void listing_print_value(struct buffer *out, const struct group *group, uint32_t index)
{
    const struct point *point = &group->points[index];
    const char *unit = group_unit_of(group, index);

    if (point->known == POINT_UNKNOWN) {
        buffer_append_text(out, "-");
    } else {
        buffer_append_text(out, value_describe_point(group, index).text);
    }
    if (point_has(point, POINT_COMMANDED)) {
        buffer_print(out, " -> %s", value_describe(&group->shape, unit, point->target).text);
    }
}
