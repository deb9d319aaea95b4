#include "gateway/follower_pages.h"

#include "base/clock.h"
#include "base/text.h"
#include "model/json.h"

enum {
    MAX_REMARK = 200, /* bytes of a label or note */

    /* A page ends once it is this long, which leaves room for its head and its last point. */
    FULL_PAGE = BOP_MAX_FRAME - 4 * MAX_REMARK - 500,
};

struct remark {
    char text[MAX_REMARK + 1];
};

struct page {
    json_t *runs;
    json_t *details;
    json_t *run; /* the one that the next point may join, or NULL */
    size_t size;
};

static void append(struct page *page, json_t *array, json_t *item)
{
    page->size += json_dumpb(item, NULL, 0, JSON_COMPACT | JSON_ENCODE_ANY) + 1;
    json_array_append_new(array, item);
}

static void add_value(struct page *page, const struct track *track, uint32_t index,
                      enum page_content content)
{
    const struct shown *shown = &track->points[index];
    const char *state = point_state_name(shown->known);
    const bool is_news = content == PAGE_VALUES || (content == PAGE_CHANGES && shown->is_news);

    if (page->run == NULL || !text_equal(json_get_text(page->run, "state"), state) ||
        json_get_boolean(page->run, "news") != is_news) {
        page->run = json_pack("{s:I, s:s, s:o*, s:[]}", "first", (json_int_t)index, "state", state,
                              "news", json_mark(is_news), "values");
        append(page, page->runs, page->run);
    }
    append(page, json_object_get(page->run, "values"), json_quantity(shown->value));
}

/* The unit of every point, or NULL where they differ. */
static const char *common_unit(const struct group *group)
{
    for (uint32_t index = 1; index < group->count; index++) {
        if (!text_equal(group_unit_of(group, index), group_unit_of(group, 0))) {
            return NULL;
        }
    }
    return group_unit_of(group, 0);
}

static json_t *remark_to_json(const char *text)
{
    struct remark remark;

    text_store(remark.text, sizeof remark.text, text_or_empty(text));
    return remark.text[0] != '\0' ? json_text(remark.text) : NULL;
}

/* A plugin can say no more about a point than a note, so a lock and a unit go there. */
static json_t *note_of(const struct group *group, uint32_t index, bool tells_unit)
{
    const struct point_details *details = point_read_details(&group->points[index]);
    struct buffer note = {0};

    buffer_append_text(&note, tells_unit ? group_unit_of(group, index) : "");
    if (details->lock_reason != NULL) {
        buffer_separate(&note, "; ");
        buffer_print(&note, "locked: %s", details->lock_reason);
    }
    if (details->note != NULL) {
        buffer_separate(&note, "; ");
        buffer_append_text(&note, details->note);
    }

    json_t *text = remark_to_json(buffer_text(&note));

    buffer_free(&note);
    return text;
}

static void add_details(struct page *page, const struct group *group, uint32_t index,
                        bool tells_unit)
{
    const struct point_details *details = point_read_details(&group->points[index]);
    const int64_t remaining_ms = details->timer_ends_ms - clock_wall_ms();
    json_t *object = json_pack("{s:I}", "index", (json_int_t)index);

    json_put(object, "label", remark_to_json(details->label));
    json_put(object, "note", note_of(group, index, tells_unit));
    json_put(object, "remaining_ms", remaining_ms > 0 ? json_integer(remaining_ms) : NULL);

    if (json_object_size(object) > 1) {
        append(page, page->details, object);
    } else {
        json_decref(object);
    }
}

json_t *pages_take(const struct track *track, struct span *rest, enum page_content content)
{
    const bool has_details = content == PAGE_ALL;
    const bool tells_unit = has_details && common_unit(track->group) == NULL;
    const uint32_t first = rest->first;
    struct page page = {.runs = json_array(), .details = has_details ? json_array() : NULL};

    for (; rest->count > 0 && page.size < FULL_PAGE; rest->first++, rest->count--) {
        if (content != PAGE_CHANGES || track->points[rest->first].is_changed) {
            add_value(&page, track, rest->first, content);
        } else {
            page.run = NULL;
        }

        if (has_details && track_publishes(track, rest->first)) {
            add_details(&page, track->group, rest->first, tells_unit);
        }
    }

    return json_pack("{s:I, s:I, s:I, s:o, s:o*}", "group", (json_int_t)track->group->shape.id,
                     "first", (json_int_t)first, "count", (json_int_t)(rest->first - first), "runs",
                     page.runs, "details", page.details);
}

static bool are_all_lamps(const struct track *track)
{
    for (uint32_t index = 0; index < track->group->count; index++) {
        if (track_publishes(track, index) &&
            !point_has(&track->group->points[index], POINT_INTENSITY)) {
            return false;
        }
    }
    return true;
}

/* Neighbouring rows of one length go as [first number, points in each, rows]. */
static json_t *rows_to_json(const bop_group *shape)
{
    json_t *blocks = json_array();
    uint32_t length = 0;

    for (const bop_row *row = shape->rows; row < shape->rows + shape->row_count; row += length) {
        length = 1;
        while (row + length < shape->rows + shape->row_count &&
               row[length].number == row->number + length && row[length].count == row->count) {
            length++;
        }
        json_array_append_new(blocks, json_pack("[III]", (json_int_t)row->number,
                                                (json_int_t)row->count, (json_int_t)length));
    }
    return blocks;
}

json_t *pages_shape(const struct track *track)
{
    bop_group shape = track->group->shape;
    const char *unit = common_unit(track->group);

    /* Write-only points are restored here. A follower that did so too would change outputs. */
    shape.flags =
        (shape.flags & BOP_GROUP_WRITABLE) | (are_all_lamps(track) ? BOP_GROUP_INTENSITY : 0);
    shape.unit = text_or_empty(unit)[0] != '\0' ? unit : NULL;

    json_t *object = json_of_shape(&shape);

    json_put(object, "rows", shape.row_count > 0 ? rows_to_json(&shape) : NULL);
    return object;
}
