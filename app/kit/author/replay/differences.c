#include "author/replay/differences.h"

#include "base/text.h"
#include "capture/bytes.h"
#include "driver/recording/orders_text.h"
#include "model/address.h"
#include "model/value.h"

#include <boardop/bytes.h>

enum {
    MAX_SHOWN = 40 /* bytes of a frame */
};

void replay_differ(struct replay *replay, unsigned line, const char *format, ...)
{
    struct buffer text = {0};
    va_list arguments;

    if (replay->difference_count++ >= REPLAY_MAX_DIFFERENCES) {
        return;
    }

    va_start(arguments, format);
    buffer_print_list(&text, format, arguments);
    va_end(arguments);
    replay->differences[replay->difference_count - 1] =
        (struct replay_difference){line, replay->gap_line, buffer_release(&text)};
}

struct frame_text replay_describe(const struct capture_event *frame, size_t first)
{
    const size_t start = first >= MAX_SHOWN && first < frame->bytes.length ? first - 4 : 0;
    const size_t length = (size_t)host_earlier(frame->bytes.length - start, MAX_SHOWN);
    struct buffer out = {0};
    struct frame_text result;

    if (start > 0) {
        buffer_print(&out, "%zu bytes, then ", start);
    }
    capture_print_bytes(&out, bop_bytes_of(buffer_text(&frame->bytes) + start, length),
                        frame->is_text);
    buffer_append_text(&out, start + length < frame->bytes.length ? " ..." : "");
    if (frame->text[0] != '\0') {
        buffer_print(&out, " (%s)", frame->text);
    }

    text_store(result.text, sizeof result.text, buffer_text(&out));
    buffer_free(&out);
    return result;
}

static void compare_point(struct replay *replay, const struct capture_points *expected,
                          const struct walk *at, double value)
{
    const bop_group *shape = &at->group->shape;
    const bool is_known = at->point->known != POINT_UNKNOWN;

    /* A point may have been heard of in a gap alone. */
    if (at->point->known == POINT_CONFIRMED ? text_equal(value_format(shape, at->point->value).text,
                                                         value_format(shape, value).text)
                                            : replay->gap_line != 0) {
        return;
    }

    replay_differ(replay, expected->line, "%s.%s is now %s%s%s, and was %s, confirmed", shape->name,
                  address_number_of(at->group, at->index).text,
                  is_known ? value_format(shape, at->point->value).text : "", is_known ? ", " : "",
                  point_state_name(at->point->known), expected->value);
}

void replay_compare_points(struct replay *replay, const struct capture_points *expected)
{
    struct selection points = {0};
    struct error error;
    double value = 0;

    if (!orders_text_parse_points(expected->address, replay->link.device->reported, &points,
                                  &error) ||
        (points.span_count > 0 &&
         !value_parse(&points.spans[0].group->shape, expected->value, &value, &error))) {
        replay_differ(replay, expected->line, "%s", error.message);
        selection_free(&points);
        return;
    }

    for (struct walk at = {0}; selection_next(&points, &at);) {
        compare_point(replay, expected, &at, value);
    }
    selection_free(&points);
}
