#include "author/replay/frames.h"

#include "author/replay/differences.h"
#include "base/text.h"

#include <boardop/bytes.h>
#include <stdlib.h>

#define NOT_FOUND SIZE_MAX

enum {
    PATIENCE_MS = 5000 /* for a request that the plugin sends later than the capture has it */
};

const struct capture_event *replay_event_at(const struct replay *replay, size_t position)
{
    return &replay->capture->events[position];
}

const struct capture_event *replay_next_sent(const struct replay *replay)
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
void replay_play_in(struct replay *replay, size_t position)
{
    const uint64_t time_ms = replay_event_at(replay, position)->time_ms;
    const bool is_stream = !bus_carries_datagrams(&replay->link.bus);
    struct buffer bytes = {0};

    do {
        if (!replay->is_played[position]) {
            append_frame(replay, replay_event_at(replay, position), &bytes);
        }
        replay->is_played[position++] = true;
    } while (is_stream && position < replay->capture->event_count &&
             replay_event_at(replay, position)->kind == CAPTURE_IN &&
             replay_event_at(replay, position)->time_ms == time_ms);

    deliver(replay, &bytes);
    buffer_free(&bytes);
}

/* The position of the reply to the request at `request`; NOT_FOUND when it had none. */
static size_t find_reply(const struct replay *replay, size_t request)
{
    for (size_t i = request + 1;
         i < replay->capture->event_count && i - request < REPLAY_LOOK_AHEAD; i++) {
        const struct capture_event *event = replay_event_at(replay, i);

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
    const struct buffer *captured = &replay_event_at(replay, position)->bytes;
    const struct buffer *sent = &replay_next_sent(replay)->bytes;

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

        if (replay_event_at(replay, i)->kind == CAPTURE_IN) {
            append_frame(replay, replay_event_at(replay, i), &bytes);
            deliver(replay, &bytes);
            buffer_free(&bytes);
        }
        replay->is_played[i] |= uses_it_up && capture_is_frame(replay_event_at(replay, i));
    }
    replay->matched += uses_it_up;
}

static bool is_next_sent(const struct replay *replay, size_t position)
{
    const struct capture_event *event = replay_event_at(replay, position);

    return event->kind == CAPTURE_OUT && event->role == replay_next_sent(replay)->role &&
           replay_match(replay->counter, replay_next_sent(replay), event);
}

static size_t find_later(const struct replay *replay, size_t position)
{
    for (size_t i = position + 1;
         i < replay->capture->event_count && i - position < REPLAY_LOOK_AHEAD; i++) {
        if (!replay->is_played[i] && is_next_sent(replay, i)) {
            return i;
        }
    }
    return NOT_FOUND;
}

/* The polls in a gap were like the others. A later one is best: an earlier may undo a write. */
bool replay_answer_from_elsewhere(struct replay *replay, size_t position)
{
    const size_t count = replay->capture->event_count;

    for (size_t step = 0; step < count && capture_is_routine(replay_next_sent(replay)->role);
         step++) {
        const size_t other = step < count - position ? position + step : count - 1 - step;
        const struct capture_event *event = replay_event_at(replay, other);

        if (event->kind == CAPTURE_OUT &&
            replay_match(replay->counter, replay_next_sent(replay), event)) {
            answer_as(replay, other, false);
            return true;
        }
    }
    return false;
}

static void skip_unsent(struct replay *replay, size_t position, bool is_difference)
{
    const struct capture_event *event = replay_event_at(replay, position);
    const size_t reply = find_reply(replay, position);

    if (is_difference) {
        replay_differ(replay, event->line, "the plugin no longer sends %s",
                      replay_describe(event, 0).text);
    }
    if (reply != NOT_FOUND) {
        replay->is_played[reply] = true;
    }
}

static size_t first_difference(const struct buffer *left, const struct buffer *right)
{
    size_t at = 0;

    while (at < left->length && at < right->length && left->data[at] == right->data[at]) {
        at++;
    }
    return at;
}

static void take_substitute(struct replay *replay, size_t position)
{
    const struct capture_event *event = replay_event_at(replay, position);
    const struct capture_event *sent = replay_next_sent(replay);
    const size_t first = first_difference(&sent->bytes, &event->bytes);

    replay_differ(replay, event->line, "the plugin now sends %s in place of %s",
                  replay_describe(sent, first).text, replay_describe(event, first).text);
    take_sent_as(replay, position);
}

static void drop_extra(struct replay *replay, unsigned line)
{
    replay_differ(replay, line, "the plugin now also sends %s",
                  replay_describe(replay_next_sent(replay), 0).text);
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
    const struct capture_event *event = replay_event_at(replay, position);
    const bool has_same_role = replay_next_sent(replay)->role == event->role;
    const size_t later = find_later(replay, position);

    if (later != NOT_FOUND && (has_same_role || is_overdue || event->role == CAPTURE_SELECT)) {
        skip_unsent(replay, position,
                    !may_be_missed(replay, event) && event->role != CAPTURE_SELECT);
        return false;
    }

    if (later != NOT_FOUND) {
        answer_as(replay, later, true);
    } else if (replay->gap_line != 0 && replay_answer_from_elsewhere(replay, position)) {
        return true;
    } else if (is_lost_task(replay, replay_next_sent(replay))) {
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
           (replay_next_sent(replay) == NULL || replay_next_sent(replay)->role != event->role);
}

void replay_play_out(struct replay *replay, size_t position)
{
    const struct capture_event *event = replay_event_at(replay, position);
    struct replay_link *link = &replay->link;
    const uint64_t due_ms = link->now_ms;
    const uint64_t patience_ms = is_lost_task(replay, event) ? REPLAY_LATENESS_MS : PATIENCE_MS;

    if (is_of_lost_command(replay, event)) {
        skip_unsent(replay, position, false);
        return;
    }

    for (int detours = 0; detours < REPLAY_MAX_DETOURS; detours++) {
        if (!replay_link_await_frame(link, event->role, due_ms + patience_ms)) {
            break;
        }

        if (replay_match(replay->counter, replay_next_sent(replay), event)) {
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

void replay_drop_last_frames(struct replay *replay)
{
    while (replay_next_sent(replay) != NULL &&
           !capture_is_routine(replay_next_sent(replay)->role) &&
           !is_lost_task(replay, replay_next_sent(replay))) {
        drop_extra(replay, replay->last_call->line);
    }
}
