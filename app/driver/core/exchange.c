#include "driver/core/exchange.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "driver/core/bus.h"
#include "driver/core/early_off.h"
#include "driver/core/observer.h"
#include "driver/core/raw.h"
#include "driver/core/trace.h"

#include <boardop/bytes.h>

enum {
    /* In time-outs: how long a reply may take to arrive whole, and the longest rest of a link. */
    LONGEST_REPLY = 4,
    LONGEST_REST = 3,
    LONGEST_REST_AFTER_REPEAT = 5,

    /* Both a duration and the clock are cut to whole milliseconds. */
    ROUNDING_MS = 2,

    /* An off that is sent early lengthens the rest, which is not worth it for a wait of this. */
    SHORT_REST_MS = 100,

    /* Between two of those, the time for a device to act and answer. */
    EARLY_GAP_MS = 50,

    /* For how long the greeting of a device that is offline may keep an off waiting. */
    GREETING_GRACE_MS = 100,
};

/* As `late_count`: the link rests for its full time, however many replies come. */
#define UNCOUNTED UINT32_MAX

static bool has_flag(const struct exchange *exchange, enum bop_request_flag flag)
{
    return (exchange->flags & flag) != 0;
}

bool exchange_is_free(const struct bus *bus)
{
    return bus->exchange.job == NULL && bus->exchange.free_ms <= bus->host->now_ms;
}

bool exchange_has_long_rest(const struct bus *bus)
{
    const struct exchange *exchange = &bus->exchange;
    const uint64_t now_ms = bus->host->now_ms;

    return exchange->job == NULL && exchange->paced_ms <= now_ms &&
           exchange->free_ms > now_ms + (exchange->is_in_doubt ? 0 : SHORT_REST_MS);
}

bool exchange_is_of(const struct job *job)
{
    return job->device->bus->exchange.job == job;
}

bool exchange_is_leaving(const struct job *job)
{
    return exchange_is_of(job) && has_flag(&job->device->bus->exchange, BOP_REQUEST_NO_REPLY);
}

struct job *exchange_awaiting(const struct bus *bus)
{
    return has_flag(&bus->exchange, BOP_REQUEST_NO_REPLY) ? NULL : bus->exchange.job;
}

static void keep_pace(struct exchange *exchange, uint64_t until_ms)
{
    exchange->paced_ms = host_later(exchange->paced_ms, until_ms);
    exchange->free_ms = host_later(exchange->free_ms, until_ms);
}

void exchange_hear_frame(struct bus *bus)
{
    const uint32_t characters = bus->host->plugin->table.quiet_characters;

    if (bus->kind == BOP_LINK_SERIAL && characters > 0) {
        const uint64_t quiet_ms = bus_line_time_us(bus, characters) / 1000 + ROUNDING_MS;

        keep_pace(&bus->exchange, bus->host->now_ms + quiet_ms);
    }
}

/* Returns when the bytes will have left. */
static uint64_t transmit(struct hosted_device *device, const struct job *job, bop_bytes bytes,
                         const char *meaning)
{
    struct bus *bus = device->bus;

    if (bytes.length == 0 || !bus_is_up(bus)) {
        return hosted_device_now_ms(device);
    }

    input_expect_echo(bus, bytes);

    const uint32_t delay_ms = bus->carrier->transmit(bus, device, bytes);
    const struct job *cause = job != NULL ? job : bus->turns.current;

    device->health.asked_ms = hosted_device_now_ms(device);
    bus->delivery.has_commanded |= cause != NULL && cause->kind <= JOB_URGENT_TASK;
    trace_outgoing(device, job, bytes, meaning);
    return hosted_device_now_ms(device) + delay_ms;
}

/* Returns when the request will have left. */
static uint64_t send_request(struct exchange *exchange)
{
    struct hosted_device *device = exchange->job->device;
    const bop_bytes bytes = bop_bytes_of(exchange->bytes.data, exchange->bytes.length);
    const uint64_t left_ms =
        transmit(device, exchange->job, bytes, buffer_text(&exchange->meaning));

    exchange->left_ms = left_ms;
    exchange->deadline_ms =
        left_ms + (has_flag(exchange, BOP_REQUEST_NO_REPLY) ? 0 : exchange->timeout_ms);
    if (bytes.length > 0) {
        keep_pace(exchange, hosted_device_now_ms(device) + device->setup.pace_ms);
    }
    return left_ms;
}

static bool check_frame(struct hosted_device *device, bop_bytes bytes)
{
    const uint32_t max_frame = hosted_device_plugin(device)->max_frame;

    if (bytes.length > max_frame || (bytes.data == NULL && bytes.length > 0)) {
        violation_report(device, "it sent a frame with no data, or of more than %u bytes",
                         max_frame);
        return false;
    }
    return true;
}

static void keep_request(struct exchange *exchange, struct job *job, const bop_request *request)
{
    exchange->job = job;
    exchange->flags = request->flags;
    exchange->on_reply = request->on_reply;
    exchange->usual_ms = job->device->setup.timeout_ms;
    exchange->timeout_ms = request->timeout_ms > 0 ? request->timeout_ms : exchange->usual_ms;
    exchange->was_repeated = false;
    exchange->is_abandoned = false;
    exchange->was_held = false;
    exchange->late_count = 0;

    buffer_truncate(&exchange->bytes, 0);
    buffer_append(&exchange->bytes, request->bytes.data, request->bytes.length);
    buffer_truncate(&exchange->meaning, 0);
    buffer_append_text(&exchange->meaning, text_or_empty(request->meaning));
}

static bool has_tagged_replies(const struct bus *bus)
{
    return (bus->host->plugin->table.flags & BOP_PLUGIN_TAGGED_REPLIES) != 0;
}

/* The reply may come after the rest too. So the device's next request is a probe, and no command.
 */
static void expect_late_reply(struct hosted_device *device, uint64_t since_ms, uint64_t extra_ms)
{
    struct late_reply *late = &device->late_reply;

    if (has_tagged_replies(device->bus)) {
        return;
    }

    if (!late->is_expected) {
        *late = (struct late_reply){.is_expected = true, .since_ms = since_ms};
    }
    late->extra_ms += extra_ms;
    device->bus->exchange.is_in_doubt = true;
}

/* Nothing awaits its reply, which cannot be told from those that the link is resting for. */
static void send_early(struct job *copy, const bop_request *request)
{
    struct hosted_device *device = copy->device;
    struct exchange *exchange = &device->bus->exchange;

    if ((request->flags & BOP_REQUEST_REPEATABLE) == 0 || request->bytes.length == 0) {
        return;
    }

    const uint64_t left_ms =
        transmit(device, copy, request->bytes, text_or_empty(request->meaning));
    const uint64_t free_ms = host_later(exchange->free_ms, left_ms + device->setup.timeout_ms);

    expect_late_reply(device, left_ms, free_ms - exchange->free_ms);
    copy->has_sent = true;
    keep_pace(exchange, left_ms + host_later(device->setup.pace_ms, EARLY_GAP_MS));
    exchange->late_count = UNCOUNTED;
    exchange->free_ms = host_later(exchange->free_ms, free_ms);
}

void exchange_request(bop_job *public, const bop_request *given)
{
    struct job *job = job_of(public);
    struct bus *bus = job->device->bus;
    bop_request request;

    plugin_fit_table(&request, sizeof request, given);
    if (!check_frame(job->device, request.bytes) || !turns_act(job, "request")) {
        return;
    }

    if ((request.flags & BOP_REQUEST_SECRET) != 0) {
        buffer_truncate(&job->device->secrets.request, 0);
        buffer_append(&job->device->secrets.request, request.bytes.data, request.bytes.length);
    }
    if (job->original != NULL) {
        send_early(job, &request);
        return;
    }

    /* What the job waited for in a pause may still come, and counts as a reply to this request. */
    const bool follows_pause =
        public->unanswered && bus->exchange.bytes.length == 0 && job->has_sent;

    bus->exchange.pause_ms = follows_pause ? bus->exchange.timeout_ms : 0;
    public->expect = request.expect;
    public->unanswered = 0;
    free(job->published);
    job->published = NULL;

    if (request.bytes.length > 0) {
        job->has_sent |= bus_is_up(bus);
        input_mark_request(&bus->input);
    }
    keep_request(&bus->exchange, job, &request);
    bus->exchange.first_left_ms = send_request(&bus->exchange) - bus->exchange.pause_ms;
}

void exchange_send(bop_device *public, bop_bytes bytes, const char *meaning)
{
    struct hosted_device *device = hosted_device_of(public);
    struct job *job = device->bus != NULL ? device->bus->turns.current : NULL;

    /* An off that is sent early is sent again, and nothing says that these bytes may be. */
    if (check_frame(device, bytes) && (job == NULL || job->original == NULL)) {
        if (job != NULL) {
            job->has_sent |= bus_is_up(device->bus);
        }
        transmit(device, NULL, bytes, meaning);
        update_budget_spend(device, 1);
    }
}

/* Keeps the link idle, so that a reply which is still to come meets no other request. */
static void await_late_replies(struct bus *bus, uint32_t count, uint64_t duration_ms)
{
    struct exchange *exchange = &bus->exchange;

    if (exchange->bytes.length > 0 && !has_tagged_replies(bus)) {
        exchange->late_count = count;
        exchange->free_ms = host_later(exchange->free_ms, bus->host->now_ms + duration_ms);
    }
}

/* A reply may answer a request of that time, so those to later ones may take as long. */
static void await_as_long(struct bus *bus, uint32_t count, uint64_t asked_ms, uint64_t extra_ms)
{
    const struct exchange *exchange = &bus->exchange;
    const uint64_t longest = exchange->was_repeated ? LONGEST_REST_AFTER_REPEAT : LONGEST_REST;
    const uint64_t longest_ms = longest * exchange->usual_ms + extra_ms;

    await_late_replies(bus, count, host_earlier(bus->host->now_ms - asked_ms, longest_ms));
}

void exchange_answer_late(struct hosted_device *device)
{
    struct bus *bus = device->bus;
    struct exchange *exchange = &bus->exchange;

    if (exchange->late_count == 0 || exchange->late_count == UNCOUNTED ||
        device != bus->turns.latest) {
        return;
    }

    if (--exchange->late_count > 0) {
        await_as_long(bus, exchange->late_count, exchange->first_left_ms, exchange->pause_ms);
    } else if (!device->late_reply.is_expected ||
               device->late_reply.since_ms >= exchange->first_left_ms) {
        device->late_reply.is_expected = false;
        exchange->is_in_doubt = false;
        exchange->free_ms = exchange->paced_ms;
    }
}

void exchange_hear_part(struct bus *bus)
{
    struct exchange *exchange = &bus->exchange;

    if (exchange_awaiting(bus) != NULL) {
        const uint64_t last_ms = exchange->left_ms + (uint64_t)LONGEST_REPLY * exchange->timeout_ms;
        const uint64_t pause_ms = bus->host->now_ms + exchange->usual_ms / 2;

        exchange->deadline_ms = host_later(exchange->deadline_ms, host_earlier(pause_ms, last_ms));
    }
}

/* Ends the request, and lets its job have another turn. */
static struct job *release(struct bus *bus)
{
    struct exchange *exchange = &bus->exchange;
    struct job *job = exchange->job;

    exchange->job = NULL;
    job->ready_ms = bus->host->now_ms;
    if (has_flag(exchange, BOP_REQUEST_HOLD_LINK) && job->kind != JOB_LOGIN) {
        bus->turns.holder = job;
    }
    if (exchange->is_abandoned && !job->is_finished) {
        job->is_finished = true;
        job->outcome = MESSAGE_REFUSED;
        job->may_have_acted = false;
    }
    return job;
}

void exchange_answer(struct bus *bus, bop_bytes frame)
{
    struct exchange *exchange = &bus->exchange;
    struct job *job = exchange->job;

    bus->delivery.has_commanded = false;
    connection_answered(job);

    /* If this answers the first sending, the answer to the second may take as long. */
    if (exchange->was_repeated) {
        await_as_long(bus, 1, exchange->first_left_ms, exchange->pause_ms);
    }

    /* If it answers a request that timed out, more will follow. A neighbour of a device that is
     * simply gone must not wait long for that after each of its greetings. */
    if (job->device->late_reply.is_expected) {
        await_as_long(bus, UNCOUNTED, job->device->late_reply.since_ms,
                      job->device->late_reply.extra_ms);
    } else if (exchange->is_in_doubt) {
        await_late_replies(bus, UNCOUNTED, exchange->timeout_ms / 2);
    }
    job->device->late_reply.is_expected = false;
    job->device->health.is_slow = exchange->was_repeated;
    exchange->is_in_doubt = false;

    /* The second reply can be stalled for longer than the first was. */
    if (exchange->was_repeated && job->purpose != JOB_PROBE && health_is_online(job->device)) {
        expect_late_reply(job->device, bus->host->now_ms, 0);
    }

    if (!job->is_finished && exchange->on_reply != NULL) {
        exchange->is_answering_poll = job->kind == JOB_POLL;
        observer_tell(job->device,
                      &(struct observation){OBSERVED_CALL, job, "on_reply", .bytes = frame});
        exchange->on_reply(&job->public, frame);
        exchange->is_answering_poll = false;
    }
    release(bus);
}

void exchange_abandon(struct job *job)
{
    job->device->bus->exchange.is_abandoned = true;
}

static void give_up_waiting(struct bus *bus, uint64_t remaining_ms)
{
    const struct exchange *exchange = &bus->exchange;

    await_late_replies(bus, exchange->was_repeated ? 2 : 1,
                       remaining_ms + host_earlier(exchange->timeout_ms, exchange->usual_ms));
}

void exchange_forget(const struct job *job)
{
    struct bus *bus = job->device->bus;
    const uint64_t now_ms = bus->host->now_ms;

    /* A request that waits for a new connection has no deadline, and no reply to come. */
    if (exchange_awaiting(bus) == job && bus->exchange.deadline_ms != HOST_NEVER) {
        give_up_waiting(bus, host_later(bus->exchange.deadline_ms, now_ms) - now_ms);
        expect_late_reply(job->device, bus->exchange.first_left_ms, bus->exchange.pause_ms);
    }
    if (exchange_is_of(job)) {
        bus->exchange.job = NULL;
    }
}

static void time_out(struct bus *bus)
{
    const struct exchange *exchange = &bus->exchange;
    struct error text;

    error_write(&text, ERROR_FAILED, "no reply within %s s",
                number_format(exchange->timeout_ms / 1000.0).text);
    if (exchange->meaning.length > 0) {
        error_append(&text, " to \"%s\"", exchange->meaning.data);
    }
    error_append(&text, "; it may or may not have been carried out");

    job_end(exchange->job, MESSAGE_TIMED_OUT, text.message);
}

static bool may_repeat(const struct exchange *exchange)
{
    return has_flag(exchange, BOP_REQUEST_REPEATABLE) && !exchange->was_repeated &&
           !exchange->is_abandoned;
}

static void repeat(struct exchange *exchange)
{
    exchange->was_repeated = true;
    exchange->job->may_have_acted = true;
    send_request(exchange);
}

/* What has not reached the device is no miss of the device's. True when the request waits on. */
static bool await_delivery(struct bus *bus)
{
    struct exchange *exchange = &bus->exchange;
    const bool was_held = exchange->was_held;

    exchange->was_held = delivery_is_awaited(bus);

    /* Not on TCP, where both copies would arrive in one piece, and could be misread. */
    if (exchange->was_held && !bus_is_tcp(bus) && may_repeat(exchange)) {
        repeat(exchange);
    } else if (exchange->was_held) {
        exchange->deadline_ms = bus->host->now_ms + DELIVERY_CHECK_MS;
    } else if (was_held) {
        exchange->deadline_ms = bus->host->now_ms + exchange->timeout_ms;
    }
    return exchange->was_held || was_held;
}

/* A command that only waits has asked the device nothing, so silence is no sign of trouble. */
static bool is_pause(const struct exchange *exchange)
{
    return exchange->bytes.length == 0 && has_flag(exchange, BOP_REQUEST_MAY_BE_IGNORED) &&
           exchange->job->kind != JOB_GREETING;
}

/* Routine work is not worth a second timeout while a neighbour's off waits. */
static bool is_repeat_dropped(const struct bus *bus)
{
    return bus->exchange.job->purpose > JOB_URGENT_TASK &&
           early_off_waits_beside(bus->exchange.job->device);
}

/* When a greeting that will probably time out again is given up for a neighbour's off. */
static uint64_t give_way_ms(const struct bus *bus)
{
    const struct job *job = exchange_awaiting(bus);
    const bool gives_way = job != NULL && job->purpose == JOB_GREETING &&
                           job->device->health.failed_greetings > 0 && bus_is_up(bus) &&
                           early_off_waits_beside(job->device);

    return gives_way ? bus->exchange.left_ms + GREETING_GRACE_MS : HOST_NEVER;
}

static void expire(struct bus *bus)
{
    struct exchange *exchange = &bus->exchange;

    if (is_pause(exchange)) {
        release(bus)->public.unanswered = 1;
        return;
    }
    if (raw_has_reply(exchange->job)) {
        release(bus);
        return;
    }
    if (await_delivery(bus)) {
        return;
    }

    observer_tell(exchange->job->device,
                  &(struct observation){OBSERVED_UNANSWERED, .job = exchange->job});
    if (silence_count_timeout(bus, exchange->job)) {
        return;
    }

    if (may_repeat(exchange) && !is_repeat_dropped(bus)) {
        repeat(exchange);
    } else if (!may_repeat(exchange) && has_flag(exchange, BOP_REQUEST_MAY_BE_IGNORED)) {
        give_up_waiting(bus, 0);

        /* Silence was to be expected, so the rest that follows the probe is a short one. */
        if (exchange->job->kind == JOB_POLL) {
            expect_late_reply(exchange->job->device, bus->host->now_ms, 0);
        }
        release(bus)->public.unanswered = 1;
    } else {
        time_out(bus);
    }
}

bool exchange_interrupt(struct bus *bus, bool may_resend)
{
    struct exchange *exchange = &bus->exchange;
    struct job *job = exchange->job;

    if (job == NULL) {
        return false;
    }

    struct hosted_device *device = job->device;

    if (has_flag(exchange, BOP_REQUEST_NO_REPLY) || raw_has_reply(job)) {
        release(bus);
    } else if (may_resend && may_repeat(exchange)) {
        exchange->deadline_ms = HOST_NEVER;
        return true;
    } else if (has_flag(exchange, BOP_REQUEST_MAY_BE_IGNORED)) {
        release(bus)->public.unanswered = 1;
    } else {
        exchange->deadline_ms = bus->host->now_ms;
        job_end(job, MESSAGE_TIMED_OUT,
                "the device hung up with no reply; it may or may not have been carried out");
    }
    hosted_device_settle(device);
    return false;
}

void exchange_resume(struct bus *bus)
{
    struct exchange *exchange = &bus->exchange;

    if (exchange->job != NULL && exchange->is_abandoned) {
        hosted_device_settle(release(bus)->device);
    } else if (exchange->job != NULL) {
        repeat(exchange);
    }
}

void exchange_tend(struct bus *bus)
{
    const struct exchange *exchange = &bus->exchange;

    if (give_way_ms(bus) <= bus->host->now_ms) {
        time_out(bus);
    }
    if (exchange->job == NULL || exchange->deadline_ms > bus->host->now_ms || !bus_is_up(bus)) {
        return;
    }

    struct hosted_device *device = exchange->job->device;

    if (!has_flag(exchange, BOP_REQUEST_NO_REPLY)) {
        expire(bus);
    } else if (!bus->is_blocked) {
        release(bus);
    }
    hosted_device_settle(device);
}

uint64_t exchange_due_ms(const struct bus *bus)
{
    const struct exchange *exchange = &bus->exchange;

    if (exchange->job != NULL) {
        return bus->is_blocked && exchange_awaiting(bus) == NULL
                   ? HOST_NEVER
                   : host_earlier(exchange->deadline_ms, give_way_ms(bus));
    }
    if (exchange->paced_ms > bus->host->now_ms) {
        return exchange->paced_ms;
    }
    return exchange->free_ms > bus->host->now_ms ? exchange->free_ms : HOST_NEVER;
}

void exchange_clear(struct exchange *exchange)
{
    buffer_free(&exchange->bytes);
    buffer_free(&exchange->meaning);
    *exchange = (struct exchange){0};
}
