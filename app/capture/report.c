#include "capture/report.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "capture/bytes.h"

#include <boardop/bytes.h>
#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

enum {
    MAX_REQUESTS = 200,
    MAX_SENTENCES = 12, /* in one list */
    MAX_SAMPLE = 24,    /* bytes that are shown of a frame */
    MAX_TIMEOUT_SECONDS = 60,
};

/* Incoming frames of one role. */
struct tally {
    size_t frames;
    size_t bytes;
    const struct capture_event *sample;
};

struct reading {
    struct report *report;
    const struct capture *capture;

    size_t awaited; /* the latest request's position in the report, from 1; 0 for none */
    uint64_t asked_ms;
    uint64_t unanswered_ms; /* when the first request left that has timed out since a reply */
    bool is_overdue;
    uint64_t latest_reply_ms; /* the longest that a late reply took */

    struct tally tallies[CAPTURE_TELNET + 1];
};

__attribute__((format(printf, 2, 3))) static void say(struct strings *sentences, const char *format,
                                                      ...)
{
    struct buffer text = {0};
    va_list arguments;

    va_start(arguments, format);
    buffer_print_list(&text, format, arguments);
    va_end(arguments);

    if (text.length > 0 && sentences->count < MAX_SENTENCES && !strings_has(sentences, text.data)) {
        strings_add(sentences, text.data);
    }
    buffer_free(&text);
}

/* Plugins and the host put the key of a setting in backquotes. */
static void sort_remark(struct report *report, const char *text, struct strings *otherwise)
{
    say(strchr(text, '`') != NULL ? &report->advice : otherwise, "%s", text);
}

/* "read bank N" */
static char *without_numbers(const char *meaning)
{
    struct buffer out = {0};

    for (const char *at = meaning; *at != '\0'; at++) {
        if (!isdigit((unsigned char)*at)) {
            buffer_append_byte(&out, *at);
        } else if (!isdigit((unsigned char)at[1])) {
            buffer_append_byte(&out, 'N');
        }
    }
    return buffer_release(&out);
}

/* From 1; 0 when there is no room. */
static size_t find_request(struct report *report, enum capture_role role, const char *meaning)
{
    char *pattern = without_numbers(meaning);
    size_t found = 0;

    for (size_t i = 0; i < report->request_count && found == 0; i++) {
        struct report_request *request = &report->requests[i];
        char *other = without_numbers(request->meaning);

        if (request->role == role && text_equal(other, pattern)) {
            found = i + 1;
            text_replace(&request->meaning,
                         text_equal(request->meaning, meaning) ? meaning : pattern);
        }
        free(other);
    }
    if (found == 0 && report->request_count < MAX_REQUESTS) {
        *ARRAY_APPEND(report->requests, report->request_count) =
            (struct report_request){role, .meaning = text_copy(meaning)};
        found = report->request_count;
    }

    free(pattern);
    return found;
}

static void note_request(struct reading *reading, const struct capture_event *event)
{
    struct report *report = reading->report;

    reading->awaited =
        find_request(report, event->role, event->text[0] != '\0' ? event->text : "a request");
    reading->asked_ms = event->time_ms;
    if (reading->awaited > 0) {
        report->requests[reading->awaited - 1].sent++;
        report->total.sent++;
    }
}

static void count_end(struct report_request *request, enum capture_kind kind, uint64_t delay_ms)
{
    request->timed_out += kind == CAPTURE_TIMEOUT;
    request->ignored += kind == CAPTURE_IGNORED;
    if (kind != CAPTURE_IN) {
        return;
    }

    if (request->answered++ == 0 || delay_ms < request->fastest_ms) {
        request->fastest_ms = delay_ms;
    }
    if (delay_ms > request->slowest_ms) {
        request->slowest_ms = delay_ms;
    }
}

/* The event is a reply, or says that there was none. */
static void note_end(struct reading *reading, const struct capture_event *event)
{
    struct report *report = reading->report;
    const uint64_t delay_ms = event->time_ms - reading->asked_ms;

    if (reading->awaited > 0) {
        count_end(&report->requests[reading->awaited - 1], event->kind, delay_ms);
        count_end(&report->total, event->kind, delay_ms);
    } else if (event->kind == CAPTURE_TIMEOUT) {
        say(&report->unexpected, "no reply to \"%s\"", event->text);
    }

    if (!reading->is_overdue) {
        reading->unanswered_ms = reading->asked_ms;
    }
    reading->is_overdue = event->kind != CAPTURE_IN;
    reading->awaited = 0;
}

static void note_incoming(struct reading *reading, const struct capture_event *event)
{
    struct tally *tally = &reading->tallies[event->role];
    const uint64_t delay_ms = event->time_ms - reading->unanswered_ms;

    tally->frames++;
    tally->bytes += event->bytes.length;
    tally->sample = tally->sample != NULL ? tally->sample : event;

    if (event->role == CAPTURE_LATE && reading->unanswered_ms != UINT64_MAX &&
        delay_ms > reading->latest_reply_ms) {
        reading->latest_reply_ms = delay_ms;
    }
    if (event->role == CAPTURE_REPLY) {
        note_end(reading, event);
    }
}

static void note(struct reading *reading, const struct capture_event *event, bool is_counted)
{
    struct report *report = reading->report;

    switch (event->kind) {
    case CAPTURE_OUT:
        reading->awaited = 0;
        reading->asked_ms = event->time_ms;
        if (is_counted && event->role != CAPTURE_WRITE && event->role != CAPTURE_ACTION) {
            note_request(reading, event);
        }
        break;
    case CAPTURE_IN:
        note_incoming(reading, event);
        break;
    case CAPTURE_TIMEOUT:
    case CAPTURE_IGNORED:
        note_end(reading, event);
        break;
    case CAPTURE_CLOSED:
        say(&report->unexpected, "the link went down: %s", event->text);
        break;
    case CAPTURE_ONLINE:
    case CAPTURE_OFFLINE:
        report->state = event->kind == CAPTURE_ONLINE ? DEVICE_ONLINE : DEVICE_OFFLINE;
        report->detail = event->text;
        break;
    case CAPTURE_INFO:
        sort_remark(report, event->text, &report->recognised);
        break;
    case CAPTURE_WARNING:
        sort_remark(report, event->text, &report->unexpected);
        break;
    default:
        break;
    }
}

/* The positions of the events whose requests count. */
struct extent {
    size_t greeting;
    size_t greeting_end;
    size_t verify;
};

/* An offline device is greeted again and again, and all the attempts on its link count. */
static struct extent find_extent(const struct capture *capture)
{
    struct extent extent = {0};
    bool is_greeting = true;

    for (size_t i = 0; i < capture->event_count; i++) {
        const struct capture_event *event = &capture->events[i];
        const bool greets = event->kind == CAPTURE_OPEN ||
                            (event->kind == CAPTURE_OUT && event->role == CAPTURE_GREETING);

        if (!is_greeting && greets) {
            extent.greeting = i;
            is_greeting = true;
        }
        is_greeting &= event->kind != CAPTURE_ONLINE && event->kind != CAPTURE_CLOSED;
        extent.greeting_end = is_greeting ? i + 1 : extent.greeting_end;
        extent.verify = event->kind == CAPTURE_VERIFY ? i : extent.verify;
    }
    return extent;
}

static void tell_tally(const struct reading *reading, enum capture_role role, const char *what)
{
    const struct tally *tally = &reading->tallies[role];
    struct buffer sample = {0};

    if (tally->frames == 0) {
        return;
    }

    const bop_bytes bytes = capture_bytes(tally->sample);
    const size_t count = role == CAPTURE_JUNK ? tally->bytes : tally->frames;

    capture_print_bytes(
        &sample, bop_bytes_of(bytes.data, bytes.length < MAX_SAMPLE ? bytes.length : MAX_SAMPLE),
        tally->sample->is_text);
    say(&reading->report->unexpected, "%zu %s%s %s, such as %s%s", count,
        role == CAPTURE_JUNK ? "byte" : "frame", count == 1 ? "" : "s", what, buffer_text(&sample),
        bytes.length > MAX_SAMPLE ? " ..." : "");
    buffer_free(&sample);
}

static void advise_on_time(const struct reading *reading)
{
    struct report *report = reading->report;
    const double timeout = reading->capture->timeout_ms / 1000.0;
    const double slowest =
        fmax((double)report->total.slowest_ms, (double)reading->latest_reply_ms) / 1000;
    const double enough = fmin(ceil(slowest * 3 * 10) / 10, MAX_TIMEOUT_SECONDS);

    if (timeout > 0 && slowest > timeout / 2) {
        say(&report->advice,
            "set `timeout = %s`: the slowest reply took %s s, and %s s are allowed",
            number_format(enough).text, number_format(slowest).text, number_format(timeout).text);
    } else if (report->state == DEVICE_ONLINE && report->total.timed_out > 0) {
        say(&report->advice, "some requests got no reply, though others were answered promptly; "
                             "check the cable, or leave the device more time with `pace`");
    }
}

static void advise_on_input(const struct reading *reading)
{
    struct report *report = reading->report;
    const bool is_serial =
        text_starts(settings_find(&reading->capture->settings, "link")->value, "serial:");

    /* For an offline device the host has given this advice itself. */
    if (reading->tallies[CAPTURE_JUNK].frames > 1 && report->state == DEVICE_ONLINE) {
        say(&report->advice, "%s",
            is_serial
                ? "against junk, check `baud`, `format`, and the line's wiring and termination"
                : "against junk, check the protocol mode, and any serial server's baud rate");
    }
    if (reading->tallies[CAPTURE_FOREIGN].frames > 0 && report->total.answered == 0) {
        say(&report->advice, "another device is heard, and this one is not; check its address");
    }
}

void report_make(struct report *report, const struct capture *capture)
{
    struct reading reading = {report, capture, .unanswered_ms = UINT64_MAX};
    const struct extent extent = find_extent(capture);

    report->detail = "";
    for (size_t i = 0; i < capture->event_count; i++) {
        note(&reading, &capture->events[i],
             i >= extent.verify || (i >= extent.greeting && i < extent.greeting_end));
    }
    if (extent.greeting < extent.verify) {
        report->greeting_age_ms =
            capture->events[extent.verify].time_ms - capture->events[extent.greeting].time_ms;
    }

    tell_tally(&reading, CAPTURE_JUNK, "of junk");
    tell_tally(&reading, CAPTURE_LATE, "when no request was waiting");
    tell_tally(&reading, CAPTURE_FOREIGN, "for another device");
    if (report->state == DEVICE_ONLINE) {
        sort_remark(report, report->detail, &report->recognised);
    } else {
        say(&report->advice, "%s", report->detail);
    }
    advise_on_time(&reading);
    advise_on_input(&reading);
}

void report_free(struct report *report)
{
    for (size_t i = 0; i < report->request_count; i++) {
        free(report->requests[i].meaning);
    }

    free(report->requests);
    strings_free(&report->unexpected);
    strings_free(&report->recognised);
    strings_free(&report->advice);
    *report = (struct report){0};
}

bool report_is_good(const struct report *report)
{
    return report->state == DEVICE_ONLINE && report->total.timed_out == 0;
}

void report_print_answers(struct buffer *out, const struct report_request *request)
{
    const uint32_t awaited = request->answered + request->timed_out + request->ignored;

    if (awaited == 0) {
        buffer_print(out, "%u sent, with no reply awaited", request->sent);
        return;
    }

    buffer_print(out, "%u of %u answered", request->answered, awaited);
    if (request->answered > 0) {
        buffer_append_text(out, ", in ");
        if (request->fastest_ms < request->slowest_ms) {
            buffer_print(out, "%" PRIu64 " to ", request->fastest_ms);
        }
        buffer_print(out, "%" PRIu64 " ms", request->slowest_ms);
    }
    if (request->ignored > 0) {
        buffer_append_text(out, "; the plugin allows for silence");
    }
}
