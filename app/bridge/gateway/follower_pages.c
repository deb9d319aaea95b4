#include "gateway/follower_pages.h"

#include "base/clock.h"
#include "base/text.h"
#include "model/json.h"
#include "model/value.h"

#include <math.h>

enum {
    MAX_SHORT_TEXT = 200, /* bytes of a label or note */

    /* A page ends once it is this long, which leaves room for its head and its last point. */
    FULL_PAGE = BOP_MAX_FRAME - 4 * MAX_SHORT_TEXT - 500,
};

struct short_text {
    char text[MAX_SHORT_TEXT + 1];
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

static void add_value(struct page *page, const struct published_group *published, uint32_t index,
                      enum page_content content)
{
    const struct published_point *point = &published->points[index];
    const char *state = point_state_name(point->known);
    const bool is_news = content == PAGE_VALUES || (content == PAGE_CHANGES && point->is_news);

    if (page->run == NULL || !text_equal(json_get_text(page->run, "state"), state) ||
        json_get_boolean(page->run, "news") != is_news) {
        page->run = json_pack("{s:I, s:s, s:o*, s:[]}", "first", (json_int_t)index, "state", state,
                              "news", json_mark(is_news), "values");
        append(page, page->runs, page->run);
    }
    append(page, json_object_get(page->run, "values"),
           published->group->shape.kind == BOP_KIND_TEXT
               ? value_point_to_json(published->group, index)
               : json_quantity(point->value));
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

static json_t *short_text_to_json(const char *text)
{
    struct short_text short_text;

    text_store(short_text.text, sizeof short_text.text, text_or_empty(text));
    return short_text.text[0] != '\0' ? json_text(short_text.text) : NULL;
}

/* The plugin ABI has no lock or unit for a single point, so both travel in its note. */
static json_t *note_of(const struct group *group, uint32_t index, bool includes_unit)
{
    const struct point_details *details = point_read_details(&group->points[index]);
    struct buffer note = {0};

    buffer_append_text(&note, includes_unit ? group_unit_of(group, index) : "");
    if (details->lock_reason != NULL) {
        buffer_separate(&note, "; ");
        buffer_print(&note, "locked: %s", details->lock_reason);
    }
    if (details->note != NULL) {
        buffer_separate(&note, "; ");
        buffer_append_text(&note, details->note);
    }

    json_t *text = short_text_to_json(buffer_text(&note));

    buffer_free(&note);
    return text;
}

static void add_details(struct page *page, const struct group *group, uint32_t index,
                        bool includes_unit)
{
    const struct point_details *details = point_read_details(&group->points[index]);
    const int64_t remaining_ms = details->timer_ends_ms - clock_wall_ms();
    json_t *object = json_pack("{s:I}", "index", (json_int_t)index);

    json_put(object, "label", short_text_to_json(details->label));
    json_put(object, "note", note_of(group, index, includes_unit));
    json_put(object, "remaining_ms", remaining_ms > 0 ? json_integer(remaining_ms) : NULL);

    if (json_object_size(object) > 1) {
        append(page, page->details, object);
    } else {
        json_decref(object);
    }
}

json_t *follower_pages_take(const struct published_group *published, struct span *rest,
                            enum page_content content)
{
    const bool has_details = content == PAGE_ALL;
    const bool includes_unit = has_details && common_unit(published->group) == NULL;
    const uint32_t first = rest->first;
    struct page page = {.runs = json_array(), .details = has_details ? json_array() : NULL};

    /* Escaping can double a text. */
    page.size = published->group->shape.kind == BOP_KIND_TEXT ? 2 * BOP_MAX_TEXT : 0;

    for (; rest->count > 0 && page.size < FULL_PAGE; rest->first++, rest->count--) {
        if (content != PAGE_CHANGES || published->points[rest->first].is_changed) {
            add_value(&page, published, rest->first, content);
        } else {
            page.run = NULL;
        }

        if (has_details && published_group_includes(published, rest->first)) {
            add_details(&page, published->group, rest->first, includes_unit);
        }
    }

    return json_pack("{s:I, s:I, s:I, s:o, s:o*}", "group", (json_int_t)published->group->shape.id,
                     "first", (json_int_t)first, "count", (json_int_t)(rest->first - first), "runs",
                     page.runs, "details", page.details);
}

static bool are_all_lamps(const struct published_group *published)
{
    for (uint32_t index = 0; index < published->group->count; index++) {
        if (published_group_includes(published, index) &&
            !point_has(&published->group->points[index], POINT_INTENSITY)) {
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

/* A follower knows one range for a group, and scaled numbers each have their own. */
static bop_group widest_shape(const struct group *group)
{
    bop_group widest = group->shape;

    for (uint32_t index = 0; widest.kind == BOP_KIND_NUMBER && index < group->count; index++) {
        const bop_group own = group_shape_of(group, index);

        if (index == 0 || (own.step > 0 ? own.step : 1) < (widest.step > 0 ? widest.step : 1)) {
            widest.step = own.step;
        }
        widest.minimum = index == 0 ? own.minimum : fmin(widest.minimum, own.minimum);
        widest.maximum = index == 0 ? own.maximum : fmax(widest.maximum, own.maximum);
    }
    return widest;
}

json_t *follower_pages_shape(const struct published_group *published)
{
    bop_group shape = widest_shape(published->group);
    const char *unit = common_unit(published->group);

    /* The write-only flag is dropped: it would make the follower restore outputs on connecting. */
    shape.flags =
        (shape.flags & BOP_GROUP_WRITABLE) | (are_all_lamps(published) ? BOP_GROUP_INTENSITY : 0);
    shape.unit = text_or_empty(unit)[0] != '\0' ? unit : NULL;

    json_t *object = json_of_shape(&shape);

    json_put(object, "rows", shape.row_count > 0 ? rows_to_json(&shape) : NULL);
    return object;
}
