/* The part of capture.h that writes. */
#include "capture/capture.h"

#include "base/choices.h"
#include "base/clock.h"
#include "base/number.h"
#include "base/text.h"
#include "capture/bytes.h"

#include <inttypes.h>

static void write_head(struct buffer *out, const struct capture *capture)
{
    buffer_print(out, CAPTURE_HEADING " %d\ndevice %s\n", CAPTURE_FORMAT, capture->device);
    if (capture->boardop_version != NULL) {
        buffer_print(out, "version %s\n", capture->boardop_version);
    }
    buffer_print(out, "plugin %s%s%s\n", capture->plugin,
                 capture->plugin_version != NULL ? " " : "",
                 text_or_empty(capture->plugin_version));
    if (capture->model != NULL) {
        buffer_print(out, "model %s\n", capture->model);
    }
    buffer_print(out, "started %s\n", clock_format_iso(capture->started_ms).text);
    buffer_print(out, "timeout %s\n", number_format(capture->timeout_ms / 1000.0).text);

    for (size_t i = 0; i < capture->settings.count; i++) {
        buffer_print(out, "setting %s = %s\n", capture->settings.items[i].key,
                     capture->settings.items[i].value);
    }
}

static void write_frame(struct buffer *out, const struct capture_event *event)
{
    buffer_print(out, "%-3s %-8s ", choices_at(CAPTURE_KINDS, event->kind).text,
                 choices_at(CAPTURE_OUT_ROLES "|" CAPTURE_IN_ROLES, event->role).text);
    capture_print_bytes(out, capture_bytes(event), event->is_text);
    if (event->text[0] != '\0') {
        buffer_print(out, "  # %s", event->text);
    }
}

static void write_event(struct buffer *out, const struct capture_event *event)
{
    buffer_print(out, "%4" PRIu64 ".%03" PRIu64 " ", event->time_ms / 1000, event->time_ms % 1000);
    if (capture_is_frame(event)) {
        write_frame(out, event);
    } else {
        buffer_print(out, "%s%s%s", choices_at(CAPTURE_KINDS, event->kind).text,
                     event->text[0] != '\0' ? " " : "", event->text);
    }
    buffer_append_byte(out, '\n');
}

void capture_write(struct buffer *out, const struct capture *capture)
{
    write_head(out, capture);

    buffer_append_byte(out, '\n');
    for (size_t i = 0; i < capture->event_count; i++) {
        write_event(out, &capture->events[i]);
    }

    buffer_append_byte(out, '\n');
    for (size_t i = 0; i < capture->points_count; i++) {
        buffer_print(out, "point %s %s\n", capture->points[i].address, capture->points[i].value);
    }
    buffer_append_text(out, "end\n");
}
