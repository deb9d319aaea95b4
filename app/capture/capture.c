#include "capture/capture.h"

#include "base/memory.h"
#include "base/text.h"

#include <boardop/bytes.h>

void capture_free(struct capture *capture)
{
    for (size_t i = 0; i < capture->event_count; i++) {
        buffer_free(&capture->events[i].bytes);
        free(capture->events[i].text);
    }
    for (size_t i = 0; i < capture->points_count; i++) {
        free(capture->points[i].address);
        free(capture->points[i].value);
    }

    free(capture->events);
    free(capture->points);
    free(capture->device);
    free(capture->boardop_version);
    free(capture->plugin);
    free(capture->plugin_version);
    free(capture->model);
    settings_free(&capture->settings);
    *capture = (struct capture){0};
}

void captures_free(struct captures *captures)
{
    for (size_t i = 0; i < captures->count; i++) {
        capture_free(&captures->items[i]);
    }
    free(captures->items);
    *captures = (struct captures){0};
}

struct capture_event *capture_add(struct capture *capture, uint64_t time_ms, enum capture_kind kind,
                                  const char *text)
{
    struct capture_event *event = ARRAY_APPEND(capture->events, capture->event_count);

    event->time_ms = time_ms;
    event->kind = kind;
    event->text = text_required_copy(text);
    return event;
}

bop_bytes capture_bytes(const struct capture_event *event)
{
    return bop_bytes_of(buffer_text(&event->bytes), event->bytes.length);
}

bool capture_is_frame(const struct capture_event *event)
{
    return event->kind == CAPTURE_OUT || event->kind == CAPTURE_IN;
}

bool capture_is_routine(enum capture_role role)
{
    return role == CAPTURE_LOGIN || role == CAPTURE_POLL || role == CAPTURE_PROBE ||
           role == CAPTURE_SELECT || role == CAPTURE_UNASKED;
}
