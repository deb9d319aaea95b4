#include "author/replay/replay.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "capture/bytes.h"
#include "driver/recording/orders_text.h"
#include "model/address.h"
#include "model/value.h"

#include <boardop/bytes.h>

enum {
    PATIENCE_MS = 5000, /* for a request that the plugin sends later than the capture has it */
    LONGEST_PAUSE_MS = 60000, /* between two events; nothing new happens in a longer one */
    LOOK_AHEAD = 256,         /* events, for a request that comes in another order */
    MAX_DETOURS = 256,        /* requests that are seen to while one of the capture is awaited */
    MAX_SHOWN = 40,           /* bytes of a frame in a difference */
};

#define NOT_FOUND SIZE_MAX

__attribute__((format(printf, 3, 4))) static void differ(struct replay *replay, unsigned line,
                                                         const char *format, ...)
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

struct frame_text {
    char text[ERROR_MESSAGE_SIZE];
};

/* A long frame is shown from a little before `first`. */
static struct frame_text describe(const struct capture_event *frame, size_t first)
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

static size_t first_difference(const struct buffer *left, const struct buffer *right)
{
    size_t at = 0;

    while (at < left->length && at < right->length && left->data[at] == right->data[at]) {
        at++;
    }
    return at;
}

static const struct capture_event *event_at(const struct replay *replay, size_t position)
{
    return &replay->capture->events[position];
}

/* NULL when the plugin has sent nothing that is not yet seen to. */
static const struct capture_event *next_sent(const struct replay *replay)
{
    return replay->link.sent.event_count > 0 ? &replay->link.sent.events[0] : NULL;
}

/* --- From the device --- */

static void deliver(struct replay *replay, const struct buffer *bytes)
{
    char *sender = text_format("198.51.100.%u", replay->sender);

    if (bytes->length > 0) {
        bus_receive(&replay->link.bus, bop_bytes_of(bytes->data, bytes->length), sender);
    }
    free(sender);
}

static void append_frame(struct replay *replay, const struct capture_event *frame,
                         struct buffer *out)
{
    struct buffer bytes = {0};
    const bool is_escaped =
        frame->is_text && frame->role != CAPTURE_TELNET && bus_is_tcp(&replay->link.bus);

    buffer_append(&bytes, frame->bytes.data, frame->bytes.length);
    replay_match_renumber(replay->counter, &bytes, &replay->captured_request,
                          &replay->sent_request);

    /* The host will take Telnet's escapes out again. */
    for (size_t i = 0; i < bytes.length; i++) {
        buffer_append_byte(out, bytes.data[i]);
        if (is_escaped && (uint8_t)bytes.data[i] == UINT8_MAX) {
            buffer_append_byte(out, bytes.data[i]);
        }
    }
    buffer_free(&bytes);
}

/* What arrived in one millisecond was one read, so that no request left in the middle of it. */
static void play_in(struct replay *replay, size_t position)
{
    const uint64_t time_ms = event_at(replay, position)->time_ms;
    const bool is_stream = !bus_carries_datagrams(&replay->link.bus);
    struct buffer bytes = {0};

    do {
        if (!replay->is_played[position]) {
            append_frame(replay, event_at(replay, position), &bytes);
        }
        replay->is_played[position++] = true;
    } while (is_stream && position < replay->capture->event_count &&
             event_at(replay, position)->kind == CAPTURE_IN &&
             event_at(replay, position)->time_ms == time_ms);

    deliver(replay, &bytes);
    buffer_free(&bytes);
}

/* The position of the reply to the request at `request`; NOT_FOUND when it had none. */
static size_t find_reply(const struct replay *replay, size_t request)
{
    for (size_t i = request + 1; i < replay->capture->event_count && i - request < LOOK_AHEAD;
         i++) {
        const struct capture_event *event = event_at(replay, i);

        if (event->kind == CAPTURE_OUT || event->kind == CAPTURE_CLOSED) {
            break;
        }
        if (event->kind == CAPTURE_IN && event->role == CAPTURE_REPLY) {
            return i;
        }
    }
    return NOT_FOUND;
}

/* --- To the device --- */

/* Takes the plugin's next frame as the one at `position`. */
static void take_sent_as(struct replay *replay, size_t position)
{
    const struct buffer *captured = &event_at(replay, position)->bytes;
    const struct buffer *sent = &next_sent(replay)->bytes;

    buffer_truncate(&replay->captured_request, 0);
    buffer_append(&replay->captured_request, captured->data, captured->length);
    buffer_truncate(&replay->sent_request, 0);
    buffer_append(&replay->sent_request, sent->data, sent->length);
    replay_link_drop_frame(&replay->link);
}

/* Answers the plugin's next frame at once, as the device answered the one at `position`. */
static void answer_as(struct replay *replay, size_t position, bool uses_it_up)
{
    const size_t reply = find_reply(replay, position);
    const size_t end = reply != NOT_FOUND ? reply + 1 : position + 1;

    take_sent_as(replay, position);
    for (size_t i = position; i < end; i++) {
        struct buffer bytes = {0};

        if (event_at(replay, i)->kind == CAPTURE_IN) {
            append_frame(replay, event_at(replay, i), &bytes);
            deliver(replay, &bytes);
            buffer_free(&bytes);
        }
        replay->is_played[i] |= uses_it_up && capture_is_frame(event_at(replay, i));
    }
    replay->matched += uses_it_up;
}

static bool is_next_sent(const struct replay *replay, size_t position)
{
    const struct capture_event *event = event_at(replay, position);

    return event->kind == CAPTURE_OUT && event->role == next_sent(replay)->role &&
           replay_match(replay->counter, next_sent(replay), event);
}

static size_t find_later(const struct replay *replay, size_t position)
{
    for (size_t i = position + 1; i < replay->capture->event_count && i - position < LOOK_AHEAD;
         i++) {
        if (!replay->is_played[i] && is_next_sent(replay, i)) {
            return i;
        }
    }
    return NOT_FOUND;
}

/* The polls in a gap were like the others. A later one is best: an earlier may undo a write. */
static bool answer_from_elsewhere(struct replay *replay, size_t position)
{
    const size_t count = replay->capture->event_count;

    for (size_t step = 0; step < count && capture_is_routine(next_sent(replay)->role); step++) {
        const size_t other = step < count - position ? position + step : count - 1 - step;
        const struct capture_event *event = event_at(replay, other);

        if (event->kind == CAPTURE_OUT && replay_match(replay->counter, next_sent(replay), event)) {
            answer_as(replay, other, false);
            return true;
        }
    }
    return false;
}

static void skip_unsent(struct replay *replay, size_t position, bool is_difference)
{
    const struct capture_event *event = event_at(replay, position);
    const size_t reply = find_reply(replay, position);

    if (is_difference) {
        differ(replay, event->line, "the plugin no longer sends %s", describe(event, 0).text);
    }
    if (reply != NOT_FOUND) {
        replay->is_played[reply] = true;
    }
}

static void take_substitute(struct replay *replay, size_t position)
{
    const struct capture_event *event = event_at(replay, position);
    const struct capture_event *sent = next_sent(replay);
    const size_t first = first_difference(&sent->bytes, &event->bytes);

    differ(replay, event->line, "the plugin now sends %s in place of %s",
           describe(sent, first).text, describe(event, first).text);
    take_sent_as(replay, position);
}

static void drop_extra(struct replay *replay, unsigned line)
{
    differ(replay, line, "the plugin now also sends %s", describe(next_sent(replay), 0).text);
    replay_link_drop_frame(&replay->link);
}

/* A task may have begun, got further or ended in a gap, so only what does agree of it is played. */
static bool is_lost_task(const struct replay *replay, const struct capture_event *frame)
{
    return replay->gap_line != 0 && frame->role == CAPTURE_TASK;
}

static bool may_be_missed(const struct replay *replay, const struct capture_event *frame)
{
    return is_lost_task(replay, frame) ||
           (replay->gap_line != 0 && capture_is_routine(frame->role));
}

/* False when the plugin's next frame has settled the matter of the one at `position`. */
static bool take_detour(struct replay *replay, size_t position, bool is_overdue)
{
    const struct capture_event *event = event_at(replay, position);
    const bool has_same_role = next_sent(replay)->role == event->role;
    const size_t later = find_later(replay, position);

    if (later != NOT_FOUND && (has_same_role || is_overdue || event->role == CAPTURE_SELECT)) {
        skip_unsent(replay, position,
                    !may_be_missed(replay, event) && event->role != CAPTURE_SELECT);
        return false;
    }

    if (later != NOT_FOUND) {
        answer_as(replay, later, true);
    } else if (replay->gap_line != 0 && answer_from_elsewhere(replay, position)) {
        return true;
    } else if (is_lost_task(replay, next_sent(replay))) {
        replay_link_abandon_frame(&replay->link);
    } else if (has_same_role) {
        take_substitute(replay, position);
        return false;
    } else {
        drop_extra(replay, event->line);
    }
    return true;
}

static bool is_of_lost_command(const struct replay *replay, const struct capture_event *event)
{
    return replay->gap_line != 0 && replay->link.waiting_commands == 0 &&
           (event->role == CAPTURE_WRITE || event->role == CAPTURE_ACTION) &&
           (next_sent(replay) == NULL || next_sent(replay)->role != event->role);
}

static void play_out(struct replay *replay, size_t position)
{
    const struct capture_event *event = event_at(replay, position);
    struct replay_link *link = &replay->link;
    const uint64_t due_ms = link->now_ms;
    const uint64_t patience_ms = is_lost_task(replay, event) ? REPLAY_LATENESS_MS : PATIENCE_MS;

    for (int detours = 0; detours < MAX_DETOURS; detours++) {
        if (!replay_link_await_frame(link, event->role, due_ms + patience_ms)) {
            break;
        }

        if (replay_match(replay->counter, next_sent(replay), event)) {
            take_sent_as(replay, position);
            replay->matched++;
            return;
        }
        if (!take_detour(replay, position, link->now_ms > due_ms)) {
            return;
        }
    }
    skip_unsent(replay, position, !may_be_missed(replay, event));
}

/* --- Events --- */

static void play_gap(struct replay *replay, size_t position)
{
    replay->gap_line = event_at(replay, position)->line;
    for (int i = 0; i < MAX_DETOURS && next_sent(replay) != NULL; i++) {
        if (!answer_from_elsewhere(replay, position)) {
            replay_link_abandon_frame(&replay->link);
        }
    }
}

static void play_command(struct replay *replay, const struct capture_event *event)
{
    struct error error;

    if (!replay_link_command(&replay->link, event, &error)) {
        differ(replay, event->line, "this command can no longer be given: %s", error.message);
    }
}

static void play_frame(struct replay *replay, size_t position)
{
    const struct capture_event *event = event_at(replay, position);

    if (event->kind == CAPTURE_IN) {
        play_in(replay, position);
    } else if (is_of_lost_command(replay, event)) {
        skip_unsent(replay, position, false);
    } else {
        play_out(replay, position);
    }
}

static void play(struct replay *replay, size_t position)
{
    const struct capture_event *event = event_at(replay, position);

    switch (event->kind) {
    case CAPTURE_OUT:
    case CAPTURE_IN:
        play_frame(replay, position);
        break;
    case CAPTURE_CLOSED:
        bus_lost(&replay->link.bus, event->text);
        break;
    case CAPTURE_HANG_UP:
        bus_hung_up(&replay->link.bus,
                    text_equal(event->text, "reset") ? CONNECTION_RESET : CONNECTION_CLOSED,
                    "the device closed the connection");
        break;
    case CAPTURE_REOPEN:
        replay_link_reopen(&replay->link);
        break;
    case CAPTURE_SET:
    case CAPTURE_DO:
    case CAPTURE_CANCEL:
        play_command(replay, event);
        break;
    default:
        break;
    }
}

/* The capture's clock stands still through a gap, and while the plugin is waited for. */
static void keep_time(struct replay *replay, size_t position)
{
    const struct capture_event *event = event_at(replay, position);
    const uint64_t step_ms = position > 0 ? event->time_ms - event[-1].time_ms : 0;

    if (event->kind != CAPTURE_GAP) {
        replay_link_pass_time(&replay->link,
                              replay->link.now_ms + host_earlier(step_ms, LONGEST_PAUSE_MS));
    }
}

/* What is left of an earlier connection cannot be played without its greeting. */
static bool connect_if_due(struct replay *replay, const struct capture_event *event)
{
    const bool greets = event->kind == CAPTURE_OUT && event->role == CAPTURE_GREETING;

    if (event->kind == CAPTURE_OPEN || (greets && !bus_has_session(&replay->link.bus))) {
        replay_link_connect(&replay->link);
    }
    return bus_has_session(&replay->link.bus);
}

/* Whether the plugin or its host is given anything to do by the event. */
static bool is_input(const struct capture_event *event)
{
    return event->kind < CAPTURE_DONE && event->kind != CAPTURE_SENDER;
}

/* The frame that left straight after this event, or NULL. */
static const struct capture_event *find_consequence(const struct replay *replay, size_t position)
{
    const struct capture_event *event = event_at(replay, position);

    for (size_t i = position + 1; i < replay->capture->event_count && i - position < LOOK_AHEAD;
         i++) {
        const struct capture_event *next = event_at(replay, i);
        const bool is_same_read = event->kind == CAPTURE_IN && next->kind == CAPTURE_IN &&
                                  next->time_ms == event->time_ms;

        if (next->kind == CAPTURE_GAP || next->time_ms - event->time_ms > REPLAY_LATENESS_MS) {
            break;
        }
        if (is_input(next) && !is_same_read && !replay->is_played[i]) {
            return next->kind == CAPTURE_OUT ? next : NULL;
        }
    }
    return NULL;
}

/* Where a frame follows, the bus is held, so that the right job can be given the turn. */
static void play_input(struct replay *replay, size_t position)
{
    const struct capture_event *event = event_at(replay, position);
    const bool holds = find_consequence(replay, position) != NULL;
    struct bus *bus = &replay->link.bus;

    /* A neighbour on the line has had a turn, which the capture does not show. */
    if (event->kind == CAPTURE_OUT && event->role == CAPTURE_SELECT && next_sent(replay) == NULL) {
        bus_forget_selection(replay->link.node);
    }

    bus->is_held = holds || event->kind == CAPTURE_OUT;
    if (connect_if_due(replay, event)) {
        play(replay, position);
    }

    bus->is_held = holds;
    bus_run(bus);
}

static void play_events(struct replay *replay)
{
    for (size_t i = 0; i < replay->capture->event_count; i++) {
        const struct capture_event *event = event_at(replay, i);

        replay->last_call->line = event->line;
        isolation_restart_limits(replay->last_call);

        keep_time(replay, i);
        if (event->kind == CAPTURE_GAP) {
            play_gap(replay, i);
        } else if (event->kind == CAPTURE_SENDER) {
            number_scan(&(const char *){event->text}, &replay->sender);
        } else if (is_input(event) && !replay->is_played[i]) {
            play_input(replay, i);
        }

        if (replay->link.fault.code != ERROR_NONE) {
            differ(replay, event->line, "%s", replay->link.fault.message);
            return;
        }
    }

    while (next_sent(replay) != NULL && !capture_is_routine(next_sent(replay)->role) &&
           !is_lost_task(replay, next_sent(replay))) {
        drop_extra(replay, replay->last_call->line);
    }
}

/* --- The points at the end --- */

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

    differ(replay, expected->line, "%s.%s is now %s%s%s, and was %s, confirmed", shape->name,
           address_number_of(at->group, at->index).text,
           is_known ? value_format(shape, at->point->value).text : "", is_known ? ", " : "",
           point_state_name(at->point->known), expected->value);
}

static void compare_points(struct replay *replay, const struct capture_points *expected)
{
    struct selection points = {0};
    struct error error;
    double value = 0;

    if (!orders_text_parse_points(expected->address, replay->link.node->device, &points, &error) ||
        (points.span_count > 0 &&
         !value_parse(&points.spans[0].group->shape, expected->value, &value, &error))) {
        differ(replay, expected->line, "%s", error.message);
        selection_free(&points);
        return;
    }

    for (struct walk at = {0}; selection_next(&points, &at);) {
        compare_point(replay, expected, &at, value);
    }
    selection_free(&points);
}

bool replay_run(struct replay *replay, const struct plugin *plugin, const struct capture *capture,
                struct last_call *last_call, struct error *error)
{
    replay->capture = capture;
    replay->last_call = last_call;
    replay->counter = replay_match_find_counter(capture);
    replay->is_played = memory_allocate(capture->event_count, sizeof *replay->is_played);
    replay->sender = 1;

    last_call->line = capture->line;
    if (!replay_link_open(&replay->link, plugin, capture, last_call, error)) {
        return false;
    }

    play_events(replay);
    for (size_t i = 0; i < capture->points_count && replay->link.fault.code == ERROR_NONE; i++) {
        compare_points(replay, &capture->points[i]);
    }
    return true;
}

void replay_free(struct replay *replay)
{
    for (size_t i = 0; i < host_earlier(replay->difference_count, REPLAY_MAX_DIFFERENCES); i++) {
        free(replay->differences[i].text);
    }

    replay_link_close(&replay->link);
    free(replay->is_played);
    buffer_free(&replay->captured_request);
    buffer_free(&replay->sent_request);
}
