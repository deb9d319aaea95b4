#include "console/site/wire_capture.h"

#include "api/protocol.h"
#include "base/file.h"
#include "base/text.h"
#include "capture/capture.h"
#include "capture/rows.h"
#include "console/context.h"
#include "console/notice.h"
#include "model/json.h"

#include <stdlib.h>
#include <string.h>

#define LAST_LINE "\nend\n"

enum {
    FILE_MODE = 0644
};

static void forget(struct capture_fetch *fetch)
{
    buffer_free(&fetch->text);
    free(fetch->path);
    *fetch = (struct capture_fetch){0};
}

void wire_capture_forget(struct capture_fetches *fetches)
{
    forget(&fetches->recent);
    forget(&fetches->saving);
}

static void start(struct console *console, struct capture_fetch *fetch, const char *device)
{
    forget(fetch);
    fetch->id = client_send(console->engine_link.client,
                            json_pack("{s:s, s:o*}", "op", "capture", "device", json_text(device)));
}

void wire_capture_fetch_recent(struct console *console)
{
    start(console, &console->captures.recent, NULL);
}

void wire_capture_save(struct console *console, const char *device, const char *path)
{
    if (console->engine_link.state != ENGINE_LINK_LIVE) {
        notice_show(console, STYLE_ERROR,
                    "Not saved: a capture comes from the engine, which is away.");
    } else if (console->captures.saving.id != 0) {
        notice_show(console, STYLE_ERROR, "Not saved: the last capture is still on its way.");
    } else {
        start(console, &console->captures.saving, device);
        console->captures.saving.path = text_copy(path);
    }
}

static void add_frame(struct journal *journal, const struct capture *capture,
                      const struct capture_event *event, bool is_poll)
{
    struct buffer hex = {0};

    buffer_append_hex(&hex, event->bytes.data, event->bytes.length, "");

    json_t *message = json_pack(
        "{s:I, s:s, s:s, s:s, s:s*, s:b, s:b, s:b}", "time",
        (json_int_t)capture->started_ms + (json_int_t)event->time_ms, "device", capture->device,
        "direction", event->kind == CAPTURE_OUT ? "out" : "in", "bytes", buffer_text(&hex),
        "meaning", event->text[0] != '\0' ? event->text : NULL, "text", event->is_text, "poll",
        is_poll, "junk", event->role == CAPTURE_JUNK || event->role == CAPTURE_TELNET);

    journal_add_frame(journal, message);
    json_decref(message);
    buffer_free(&hex);
}

/* A capture holds every frame of its device that has arrived before it, and none that follows. */
static void show_recent(struct console *console, const struct capture *capture)
{
    struct journal recent = {.keeps_polls = console->wire.keeps_polls};
    bool is_polling = false;

    for (size_t i = 0; i < capture->event_count; i++) {
        const struct capture_event *event = &capture->events[i];

        /* After a gap, a reply's request may be missing. It was most likely a poll. */
        if (event->kind == CAPTURE_OUT || event->kind == CAPTURE_GAP) {
            is_polling = event->kind == CAPTURE_GAP || event->role == CAPTURE_POLL ||
                         event->role == CAPTURE_PROBE;
        }
        if (capture_is_frame(event) && event->role != CAPTURE_FILLER) {
            add_frame(
                &recent, capture, event,
                event->role == CAPTURE_RESTATED ||
                    (is_polling && event->role != CAPTURE_REPORT && event->role != CAPTURE_LATE));
        }
    }

    journal_replace_device(&console->wire, capture->device, &recent);
    journal_free(&recent);
}

static void take_recent(struct console *console, struct buffer *text)
{
    struct captures captures = {0};

    if (text->length < strlen(LAST_LINE) ||
        !text_equal(text->data + text->length - strlen(LAST_LINE), LAST_LINE)) {
        return;
    }

    if (captures_parse("capture", text->data, text->length, &captures, NULL)) {
        show_recent(console, &captures.items[0]);
    }
    captures_free(&captures);
    buffer_truncate(text, 0);
}

static bool write_file(const struct capture_fetch *fetch, struct error *error)
{
    if (fetch->text.length == 0 || fetch->text.length > CAPTURE_MAX_FILE) {
        return error_set(error, ERROR_FAILED, "%s",
                         fetch->text.length == 0 ? "no device has frames"
                                                 : "it is too large; choose one device");
    }
    if (file_exists(fetch->path)) {
        return error_set(error, ERROR_FAILED, "%s exists; choose another name", fetch->path);
    }
    return file_replace(fetch->path, &fetch->text, FILE_MODE, FILE_FORGET_PREVIOUS, error);
}

static void finish_saving(struct console *console, const json_t *done)
{
    const struct capture_fetch *fetch = &console->captures.saving;
    const struct verdict verdict = protocol_read_done(done);
    struct error error;

    error_write(&error, verdict.status, "%s", text_or_empty(verdict.message));
    capture_rows_explain_refusal(&error);
    if (error.code == ERROR_NONE && write_file(fetch, &error)) {
        notice_show(console, STYLE_GOOD, "Saved a capture to %s%s%s", fetch->path,
                    verdict.message != NULL ? "; " : "", text_or_empty(verdict.message));
    } else {
        notice_show(console, STYLE_ERROR, "Not saved: %s.", error.message);
    }
}

bool wire_capture_take_message(struct console *console, const json_t *message)
{
    struct capture_fetches *fetches = &console->captures;
    const int64_t id = json_get_integer(message, "id");
    struct capture_fetch *fetch = id == fetches->recent.id ? &fetches->recent : &fetches->saving;

    if (id == 0 || id != fetch->id) {
        return false;
    }

    capture_rows_append(&fetch->text, json_object_get(message, "data"));
    if (fetch == &fetches->recent) {
        take_recent(console, &fetch->text);
    } else if (protocol_is(message, "done")) {
        finish_saving(console, message);
    }

    if (protocol_is(message, "done")) {
        forget(fetch);
    }
    return true;
}
