#include "driver/recording/recording.h"

#include "base/memory.h"
#include "base/text.h"
#include "driver/core/bus.h"
#include "driver/recording/orders_text.h"

#include <stdlib.h>
#include <string.h>

enum {
    /* Bytes in one lane. A few devices get the most, and many share the driver's. */
    DRIVER_BUDGET = 256 * 1024,
    LEAST_BUDGET = 512,
    MOST_BUDGET = 32 * 1024,
    LEAST_GREETING_BUDGET = 8 * 1024,
    TRACING_FACTOR = 8, /* while somebody has the Wire view open */
    GENEROUS_BUDGET = 256 * 1024,
    GENEROUS_MS = 10 * 60 * 1000,

    MAX_TEXT = 2048,
    FADE_INTERVAL_MS = 1000, /* between two records that say that a fade is running */
};

#define FNV_BASIS 2166136261U
#define FNV_PRIME 16777619U

/* One observation on its way into a recording. */
struct entry {
    struct recording *recording;
    const struct hosted_device *device;
    size_t budget;
};

void recording_free(struct recording *recording)
{
    for (enum lane lane = 0; lane < LANE_COUNT; lane++) {
        buffer_free(&recording->lanes[lane]);
    }
    free(recording->detail);
}

static size_t budget_of(const struct recording *recording, const struct hosted_device *device,
                        size_t device_count)
{
    const size_t share = DRIVER_BUDGET / (size_t)host_later(device_count, 1);
    const size_t usual = (size_t)host_earlier(host_later(share, LEAST_BUDGET), MOST_BUDGET);

    if (hosted_device_now_ms(device) < recording->generous_until_ms) {
        return GENEROUS_BUDGET;
    }
    return device->host->is_tracing ? usual * TRACING_FACTOR : usual;
}

static void shrink(struct buffer *lane)
{
    if (lane->data != NULL) {
        lane->capacity = lane->length + 1;
        lane->data = memory_resize(lane->data, lane->capacity, 1);
    }
}

/* Drops half at once, so that each byte is moved once at most. */
static void make_room(struct buffer *lane, size_t size, size_t budget)
{
    size_t start = 0;

    if (lane->length + size < budget) {
        return;
    }

    while (start < lane->length && lane->length - start + size > budget / 2) {
        struct record record;

        memcpy(&record, lane->data + start, sizeof record);
        start += sizeof record + record.byte_count + record.text_length;
    }
    buffer_consume(lane, start);

    /* The budget has shrunk. */
    if (lane->capacity > 4 * (budget + size)) {
        shrink(lane);
    }
}

static void add(const struct entry *entry, enum lane lane, struct record record, bop_bytes bytes,
                const char *text)
{
    struct recording *recording = entry->recording;

    record.number = recording->record_count++;
    record.time_ms = hosted_device_now_ms(entry->device);
    record.byte_count = bytes.length;
    record.text_length = (uint16_t)strnlen(text_or_empty(text), MAX_TEXT);

    const size_t size = sizeof record + record.byte_count + record.text_length;

    recording->is_greeting &= recording->lanes[LANE_GREETING].length + size <
                              host_later(entry->budget, LEAST_GREETING_BUDGET);
    if (recording->is_greeting) {
        lane = LANE_GREETING;
    } else {
        make_room(&recording->lanes[lane], size, entry->budget);
    }

    buffer_append(&recording->lanes[lane], &record, sizeof record);
    buffer_append(&recording->lanes[lane], bytes.data, bytes.length);
    buffer_append(&recording->lanes[lane], text_or_empty(text), record.text_length);
}

static void add_text(const struct entry *entry, enum capture_kind kind, const char *text)
{
    add(entry, LANE_OTHER, (struct record){.kind = (uint8_t)kind}, (bop_bytes){0}, text);
}

/* The last attempt becomes ordinary history. */
static void begin_greeting(const struct entry *entry)
{
    struct recording *recording = entry->recording;
    struct buffer *old = &recording->lanes[LANE_GREETING];

    if (recording->is_greeting || health_is_online(entry->device)) {
        return;
    }

    buffer_append(&recording->lanes[LANE_OTHER], old->data, old->length);
    make_room(&recording->lanes[LANE_OTHER], 0, entry->budget);
    buffer_free(old);
    recording->is_greeting = true;
}

enum capture_role recording_role_of_job(const struct job *job)
{
    static const enum capture_role OF_JOB[] = {
        [JOB_WRITE] = CAPTURE_WRITE,       [JOB_ACTION] = CAPTURE_ACTION,
        [JOB_URGENT_TASK] = CAPTURE_TASK,  [JOB_BACKGROUND_TASK] = CAPTURE_TASK,
        [JOB_GREETING] = CAPTURE_GREETING, [JOB_POLL] = CAPTURE_POLL,
        [JOB_PROBE] = CAPTURE_PROBE,       [JOB_SELECT] = CAPTURE_SELECT,
        [JOB_LOGIN] = CAPTURE_LOGIN,
    };

    return OF_JOB[job->kind];
}

enum capture_role recording_role_of(const struct hosted_device *device,
                                    const struct observation *frame)
{
    const struct job *job = frame->job != NULL ? frame->job : device->bus->turns.current;

    if (frame->wire->is_outgoing) {
        return job != NULL ? recording_role_of_job(job) : CAPTURE_UNASKED;
    }

    switch (frame->frame_kind) {
    case BOP_FRAME_REPLY:
        return frame->job != NULL ? CAPTURE_REPLY : CAPTURE_LATE;
    case BOP_FRAME_REPORT:
        return frame->wire->is_poll ? CAPTURE_RESTATED : CAPTURE_REPORT;
    case BOP_FRAME_FOREIGN:
        return text_equal(frame->wire->meaning, INPUT_ECHO_MEANING) ? CAPTURE_ECHO
                                                                    : CAPTURE_FOREIGN;
    case BOP_FRAME_FILLER:
        return CAPTURE_FILLER;
    default:
        /* Of all junk, only what the host takes out itself comes with a meaning. */
        return frame->wire->meaning != NULL ? CAPTURE_TELNET : CAPTURE_JUNK;
    }
}

static uint32_t hash_sender(const struct bus *bus)
{
    uint32_t hash = FNV_BASIS;

    if (bus->input.sender == NULL || !bus_carries_datagrams(bus)) {
        return 0;
    }

    for (const char *at = bus->input.sender; *at != '\0'; at++) {
        hash = (hash ^ (uint8_t)*at) * FNV_PRIME;
    }
    return hash;
}

static void add_frame(const struct entry *entry, const struct observation *frame)
{
    struct recording *recording = entry->recording;
    const struct message_wire *wire = frame->wire;
    const enum capture_role role = recording_role_of(entry->device, frame);
    struct record record = {.kind = CAPTURE_OUT, .role = (uint8_t)role};

    /* The host's own answers to Telnet negotiation follow from what arrives. */
    if (wire->is_outgoing && wire->is_junk) {
        return;
    }

    if (!wire->is_outgoing) {
        record.kind = CAPTURE_IN;
        record.sender = hash_sender(entry->device->bus);
        record.effects =
            (uint8_t)host_earlier(recording->record_count - recording->count_at_receive, UINT8_MAX);
    }
    if (role != CAPTURE_FILLER) {
        recording->frame_lane =
            wire->is_poll || role == CAPTURE_UNASKED ? LANE_ROUTINE : LANE_OTHER;
    }
    add(entry, recording->frame_lane, record, wire->bytes, wire->meaning);
}

static void add_unanswered(const struct entry *entry, const struct job *job)
{
    const struct exchange *exchange = &entry->device->bus->exchange;
    const bool is_allowed = (exchange->flags & BOP_REQUEST_MAY_BE_IGNORED) != 0;
    const bool is_routine = job->purpose == JOB_POLL || job->purpose == JOB_PROBE;
    struct buffer masked = {0};

    add(entry, is_routine && is_allowed ? LANE_ROUTINE : LANE_OTHER,
        (struct record){.kind = is_allowed ? CAPTURE_IGNORED : CAPTURE_TIMEOUT}, (bop_bytes){0},
        secrets_mask_text(entry->device, buffer_text(&exchange->meaning), &masked));
    buffer_free(&masked);
}

/* A fade has far too many values to keep. */
static void add_fade_step(const struct entry *entry)
{
    if (hosted_device_now_ms(entry->device) >= entry->recording->next_fade_ms) {
        entry->recording->next_fade_ms = hosted_device_now_ms(entry->device) + FADE_INTERVAL_MS;
        add_text(entry, CAPTURE_GAP, "the steps of a fade");
    }
}

static void add_command(const struct entry *entry, const struct message *order)
{
    struct buffer text = {0};

    if (orders_text_print(&text, entry->device, order, MAX_TEXT)) {
        add_text(entry, order->type == MESSAGE_WRITE ? CAPTURE_SET : CAPTURE_DO, text.data);
    } else {
        add_text(entry, CAPTURE_GAP, "a command that could not be kept");
    }
    buffer_free(&text);
}

static void add_order(const struct entry *entry, const struct message *order)
{
    if (order->type == MESSAGE_STEP || order->command == MESSAGE_NO_COMMAND) {
        add_fade_step(entry);
    } else if (order->type == MESSAGE_WRITE || order->type == MESSAGE_ACTION) {
        add_command(entry, order);
    } else if (order->type == MESSAGE_CANCEL) {
        add_text(entry, CAPTURE_CANCEL, NULL);
    }
}

static void add_health(const struct entry *entry, const struct message_health *health)
{
    struct recording *recording = entry->recording;
    const bool has_new_detail = text_replace(&recording->detail, health->detail);

    if (health->state != DEVICE_CONNECTING &&
        (has_new_detail || health->state != recording->state)) {
        add_text(entry, health->state == DEVICE_ONLINE ? CAPTURE_ONLINE : CAPTURE_OFFLINE,
                 health->detail);
    }

    recording->state = health->state;
    if (recording->is_greeting && health->state == DEVICE_ONLINE) {
        recording->is_greeting = false;
        shrink(&recording->lanes[LANE_GREETING]);
    }
}

static void add_done(const struct entry *entry, const struct message_done *done)
{
    static const char *const OUTCOMES[MESSAGE_OUTCOME_COUNT] = {
        [MESSAGE_CONFIRMED] = "confirmed",
        [MESSAGE_SENT] = "sent",
        [MESSAGE_TIMED_OUT] = "timed-out",
        [MESSAGE_DECLINED] = "declined",
    };
    const char *outcome = OUTCOMES[done->outcome] != NULL ? OUTCOMES[done->outcome] : "refused";
    const char *cause = text_or_empty(done->text);
    char *text = text_format("%s%s%s", outcome, cause[0] != '\0' ? ": " : "", cause);

    add_text(entry, CAPTURE_DONE, text);
    free(text);
}

static void add_message(const struct entry *entry, const struct message *message)
{
    if (message->type == MESSAGE_HEALTH) {
        add_health(entry, &message->health);
    } else if (message->type == MESSAGE_DONE) {
        add_done(entry, &message->done);
    } else if (message->type == MESSAGE_LOG) {
        add_text(entry, message->log.severity == BOP_LOG_INFO ? CAPTURE_INFO : CAPTURE_WARNING,
                 message->log.text);
    }
}

static void note_call(const struct entry *entry, const struct observation *call)
{
    const struct job *job = call->job;

    if (text_equal(call->text, "receive")) {
        entry->recording->count_at_receive = entry->recording->record_count;
    } else if (job != NULL && job->kind == JOB_GREETING && job->public.turn == 0 &&
               entry->device->health.failed_greetings > 0 && text_equal(call->text, "step")) {
        entry->recording->is_greeting = false;
        begin_greeting(entry);
    }
}

void recording_observe(struct recording *recording, const struct hosted_device *device,
                       const struct observation *observation, size_t device_count)
{
    const struct entry entry = {recording, device, budget_of(recording, device, device_count)};

    switch (observation->what) {
    case OBSERVED_CALL:
        note_call(&entry, observation);
        break;
    case OBSERVED_OPENED:
        begin_greeting(&entry);
        add_text(&entry, CAPTURE_OPEN, NULL);
        break;
    case OBSERVED_CLOSED:
        /* A link that cannot be opened is told of once, as the reason for being offline. */
        if (device->health.presence != PRESENCE_UNLINKED) {
            add_text(&entry, CAPTURE_CLOSED, observation->text);
        }
        recording->is_greeting = false;
        break;
    case OBSERVED_HUNG_UP:
        add(&entry, recording->frame_lane, (struct record){.kind = CAPTURE_HANG_UP}, (bop_bytes){0},
            device->bus->connection.end == CONNECTION_RESET ? "reset" : NULL);
        break;
    case OBSERVED_REOPENED:
        add(&entry, device->commands.count > 0 ? LANE_OTHER : LANE_ROUTINE,
            (struct record){.kind = CAPTURE_REOPEN}, (bop_bytes){0}, NULL);
        break;
    case OBSERVED_FRAME:
        add_frame(&entry, observation);
        break;
    case OBSERVED_UNANSWERED:
        add_unanswered(&entry, observation->job);
        break;
    case OBSERVED_ORDER:
        add_order(&entry, observation->message);
        break;
    case OBSERVED_MESSAGE:
        add_message(&entry, observation->message);
        break;
    }
}

void recording_begin_verify(struct recording *recording, const struct hosted_device *device)
{
    recording->generous_until_ms = hosted_device_now_ms(device) + GENEROUS_MS;
    add_text(&(struct entry){recording, device, GENEROUS_BUDGET}, CAPTURE_VERIFY, NULL);
}
