#include "driver/core/log.h"

#include "driver/core/hosted_device.h"

#include <boardop/calls.h>

enum {
    FOLD_MS = 60000,
    RATE_WINDOW_MS = 1000,
    MAX_LINES = 50,
    MAX_EVENTS = 2000,
};

/* FNV-1a. */
static uint32_t hash_of(const char *text)
{
    uint32_t hash = 2166136261U;

    for (; *text != '\0'; text++) {
        hash = (hash ^ (uint8_t)*text) * 16777619U;
    }
    return hash;
}

static uint32_t count_one(struct log_rate *rate, uint64_t now_ms)
{
    if (now_ms - rate->began_ms >= RATE_WINDOW_MS) {
        *rate = (struct log_rate){.began_ms = now_ms};
    }
    return ++rate->count;
}

static void tell(struct hosted_device *device, uint32_t severity, const char *text)
{
    hosted_device_tell(device, &(struct message){.type = MESSAGE_LOG, .log = {severity, text}});
}

static void show(struct hosted_device *device, uint32_t severity, const char *text,
                 uint32_t repeats)
{
    const uint32_t count = count_one(&device->log.line_rate, hosted_device_now_ms(device));
    struct error line;

    error_write(&line, ERROR_NONE, "%s", text);
    if (repeats > 0) {
        error_append(&line, " (and %u more like it)", repeats);
    }

    if (count <= MAX_LINES) {
        tell(device, severity, line.message);
    } else if (count == MAX_LINES + 1) {
        tell(device, BOP_LOG_WARNING, "too many log lines; the rest of this second's are left out");
    }
}

static struct log_line *find_line(struct log_history *history, uint32_t hash)
{
    for (size_t i = 0; i < LOG_REMEMBERED_LINES; i++) {
        if (history->lines[i].hash == hash) {
            return &history->lines[i];
        }
    }
    return NULL;
}

void log_print(struct hosted_device *device, uint32_t severity, const char *format, ...)
{
    BOP_FORMATTED(text, format);
    const uint32_t hash = hash_of(text);
    struct log_line *line = find_line(&device->log, hash);

    if (line != NULL && hosted_device_now_ms(device) - line->shown_ms < FOLD_MS) {
        line->repeats++;
        return;
    }

    show(device, severity, text, line != NULL ? line->repeats : 0);
    if (line == NULL) {
        line = &device->log.lines[device->log.next++ % LOG_REMEMBERED_LINES];
    }
    *line = (struct log_line){.shown_ms = hosted_device_now_ms(device), .hash = hash};
}

bool log_admit_event(struct hosted_device *device)
{
    const uint32_t count = count_one(&device->log.event_rate, hosted_device_now_ms(device));

    if (count == MAX_EVENTS + 1) {
        log_print(device, BOP_LOG_ERROR,
                  "more than %d events in a second, so some were dropped; check the device",
                  MAX_EVENTS);
    }
    return count <= MAX_EVENTS;
}
