#include "capture/findings.h"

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
    struct findings *findings;
    const struct capture *capture;

    size_t awaited; /* the latest request's position in the findings, from 1; 0 for none */
    uint64_t asked_ms;
    uint64_t unanswered_ms; /* when the first request left that has timed out since a reply */
    bool is_overdue;
    bool is_resting;          /* a request has timed out, and no other has left since */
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

/* Plugins and the host put the key of a setting in quotes of either kind. What a device said is in
 * quotes too, but is seldom one word in lower case. */
static bool names_a_setting(const char *text)
{
    for (const char *at = strpbrk(text, "`\""); at != NULL; at = strpbrk(at + 1, "`\"")) {
        const size_t length = strspn(at + 1, "abcdefghijklmnopqrstuvwxyz0123456789_");

        if (*at == '`' || (length > 0 && at[1 + length] == '"')) {
            return true;
        }
    }
    return false;
}

static void sort_remark(struct findings *findings, const char *text, struct strings *otherwise)
{
    say(names_a_setting(text) ? &findings->advice : otherwise, "%s", text);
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
static size_t find_request(struct findings *findings, enum capture_role role, const char *meaning)
{
    char *pattern = without_numbers(meaning);
    size_t found = 0;

    for (size_t i = 0; i < findings->request_count && found == 0; i++) {
        struct findings_request *request = &findings->requests[i];
        char *other = without_numbers(request->meaning);

        if (request->role == role && text_equal(other, pattern)) {
            found = i + 1;
            text_replace(&request->meaning,
                         text_equal(request->meaning, meaning) ? meaning : pattern);
        }
        free(other);
    }
    if (found == 0 && findings->request_count < MAX_REQUESTS) {
        *ARRAY_APPEND(findings->requests, findings->request_count) =
            (struct findings_request){role, .meaning = text_copy(meaning)};
        found = findings->request_count;
    }

    free(pattern);
    return found;
}

static void note_request(struct reading *reading, const struct capture_event *event)
{
    struct findings *findings = reading->findings;

    reading->awaited =
        find_request(findings, event->role, event->text[0] != '\0' ? event->text : "a request");
    reading->asked_ms = event->time_ms;
    if (reading->awaited > 0) {
        findings->requests[reading->awaited - 1].sent++;
        findings->total.sent++;
    }
}

static void count_end(struct findings_request *request, enum capture_kind kind, uint64_t delay_ms)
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
    struct findings *findings = reading->findings;
    const uint64_t delay_ms = event->time_ms - reading->asked_ms;

    if (reading->awaited > 0) {
        count_end(&findings->requests[reading->awaited - 1], event->kind, delay_ms);
        count_end(&findings->total, event->kind, delay_ms);
    } else if (event->kind == CAPTURE_TIMEOUT) {
        say(&findings->unexpected, "no reply to \"%s\"", event->text);
    }

    if (!reading->is_overdue) {
        reading->unanswered_ms = reading->asked_ms;
    }
    reading->is_overdue = event->kind != CAPTURE_IN;
    reading->is_resting = reading->is_overdue;
    reading->awaited = 0;
}

static void note_incoming(struct reading *reading, const struct capture_event *event)
{
    struct tally *tally = &reading->tallies[event->role];
    const uint64_t delay_ms = event->time_ms - reading->unanswered_ms;

    tally->frames++;
    tally->bytes += event->bytes.length;
    tally->sample = tally->sample != NULL ? tally->sample : event;

    /* Many plugins can make nothing of a reply when no request is waiting. */
    const bool is_late =
        event->role == CAPTURE_LATE || (event->role == CAPTURE_JUNK && reading->is_resting);

    if (is_late && reading->is_overdue && delay_ms > reading->latest_reply_ms) {
        reading->latest_reply_ms = delay_ms;
    }
    reading->is_overdue &= !is_late;
    if (event->role == CAPTURE_REPLY) {
        note_end(reading, event);
    }
}

static void note(struct reading *reading, const struct capture_event *event, bool is_counted)
{
    struct findings *findings = reading->findings;

    switch (event->kind) {
    case CAPTURE_OUT:
        reading->awaited = 0;
        reading->is_resting = false;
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
        reading->is_overdue = false;
        say(&findings->unexpected, "the link went down: %s", event->text);
        break;
    case CAPTURE_ONLINE:
    case CAPTURE_OFFLINE:
        findings->state = event->kind == CAPTURE_ONLINE ? DEVICE_ONLINE : DEVICE_OFFLINE;
        findings->detail = event->text;
        break;
    case CAPTURE_INFO:
        sort_remark(findings, event->text, &findings->recognised);
        break;
    case CAPTURE_WARNING:
        sort_remark(findings, event->text, &findings->unexpected);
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
    say(&reading->findings->unexpected, "%zu %s%s %s, such as %s%s", count,
        role == CAPTURE_JUNK ? "byte" : "frame", count == 1 ? "" : "s", what, buffer_text(&sample),
        bytes.length > MAX_SAMPLE ? " ..." : "");
    buffer_free(&sample);
}

static void advise_on_time(const struct reading *reading)
{
    struct findings *findings = reading->findings;
    const double timeout = reading->capture->timeout_ms / 1000.0;
    const double slowest_ms =
        fmax((double)findings->total.slowest_ms, (double)reading->latest_reply_ms);
    const double slowest = slowest_ms / 1000;
    const double enough = fmin(ceil(slowest_ms * 3 / 100) / 10, MAX_TIMEOUT_SECONDS);

    if (timeout > 0 && slowest > timeout / 2) {
        say(&findings->advice,
            "set `timeout = %s`: the slowest reply took %s s, and %s s are allowed",
            number_format(enough).text, number_format(slowest).text, number_format(timeout).text);
    } else if (findings->state == DEVICE_ONLINE && findings->total.timed_out > 0) {
        say(&findings->advice, "some requests got no reply, though others were answered promptly; "
                               "check the cable, or leave the device more time with `pace`");
    }
}

static void advise_on_input(const struct reading *reading)
{
    struct findings *findings = reading->findings;
    const bool is_serial =
        text_starts(settings_find(&reading->capture->settings, "link")->value, "serial:");

    /* For an offline device the host has given this advice itself. */
    if (reading->tallies[CAPTURE_JUNK].frames > 1 && findings->state == DEVICE_ONLINE) {
        say(&findings->advice, "%s",
            is_serial
                ? "against junk, check `baud`, `format`, and the line's wiring and termination"
                : "against junk, check the protocol mode, and any serial server's baud rate");
    }
    if (reading->tallies[CAPTURE_FOREIGN].frames > 0 && findings->total.answered == 0) {
        say(&findings->advice, "another device is heard, and this one is not; check its address");
    }
}

static void tell_detail(const struct reading *reading)
{
    struct findings *findings = reading->findings;

    if (findings->state != DEVICE_ONLINE) {
        say(&findings->advice, "%s", findings->detail);
    } else if (reading->tallies[CAPTURE_REPLY].frames + reading->tallies[CAPTURE_REPORT].frames >
               0) {
        sort_remark(findings, findings->detail, &findings->recognised);
    }

    /* Silence may be allowed for each of several ways of greeting, but not for all of them. */
    for (size_t i = 0; i < findings->request_count && findings->state != DEVICE_ONLINE; i++) {
        findings->requests[i].timed_out += findings->requests[i].ignored;
        findings->requests[i].ignored = 0;
    }
}

void findings_make(struct findings *findings, const struct capture *capture)
{
    struct reading reading = {findings, capture, .awaited = 0};
    const struct extent extent = find_extent(capture);

    findings->detail = "";
    for (size_t i = 0; i < capture->event_count; i++) {
        note(&reading, &capture->events[i],
             i >= extent.verify || (i >= extent.greeting && i < extent.greeting_end));
    }
    if (extent.greeting < extent.verify) {
        findings->greeting_age_ms =
            capture->events[extent.verify].time_ms - capture->events[extent.greeting].time_ms;
    }

    tell_tally(&reading, CAPTURE_JUNK, "of junk");
    tell_tally(&reading, CAPTURE_LATE, "when no request was waiting");
    tell_tally(&reading, CAPTURE_FOREIGN, "for another device");
    tell_detail(&reading);
    advise_on_time(&reading);
    advise_on_input(&reading);
}

void findings_free(struct findings *findings)
{
    for (size_t i = 0; i < findings->request_count; i++) {
        free(findings->requests[i].meaning);
    }

    free(findings->requests);
    strings_free(&findings->unexpected);
    strings_free(&findings->recognised);
    strings_free(&findings->advice);
    *findings = (struct findings){0};
}

bool findings_are_good(const struct findings *findings)
{
    return findings->state == DEVICE_ONLINE && findings->total.timed_out == 0;
}

void findings_print_answers(struct buffer *out, const struct findings_request *request)
{
    const uint32_t awaited = request->answered + request->timed_out + request->ignored;

    if (awaited == 0) {
        buffer_print(out, "%u sent", request->sent);
        return;
    }

    buffer_print(out, "%u of %u answered", request->answered, awaited);
    if (request->answered > 0 && request->slowest_ms == 0) {
        buffer_append_text(out, ", in under 1 ms");
    } else if (request->answered > 0) {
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
