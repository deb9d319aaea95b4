#include "author/replay/replay.h"

#include "author/replay/differences.h"
#include "author/replay/frames.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"

#define HUNG_UP "the device closed the connection"

enum {
    LONGEST_PAUSE_MS = 60000 /* between two events; nothing new happens in a longer one */
};

static const struct capture_event *find_out(const struct replay *replay, size_t first,
                                            bool wants_poll)
{
    for (size_t i = first; i < replay->capture->event_count; i++) {
        const struct capture_event *event = replay_event_at(replay, i);

        if (event->kind == CAPTURE_OUT &&
            (wants_poll ? event->role == CAPTURE_POLL : event->role != CAPTURE_LOGIN)) {
            return event;
        }
    }
    return NULL;
}

/* Whether a connection opens here that is not for the rest of a poll. */
static bool begins_job(const struct replay *replay, size_t position)
{
    if (replay_event_at(replay, position)->kind != CAPTURE_REOPEN) {
        return false;
    }

    const struct capture_event *request = find_out(replay, position, false);

    return request == NULL || request->role != CAPTURE_POLL ||
           replay_match(replay->counter, request, find_out(replay, 0, true));
}

/* With a device that hangs up, what is left of a connection or a poll is of no use without its
 * start. */
static void skip_to_next_connection(struct replay *replay, size_t gap)
{
    size_t end = gap + 1;

    for (; end < replay->capture->event_count && !begins_job(replay, end); end++) {
        const struct capture_event *event = replay_event_at(replay, end);

        if (event->kind == CAPTURE_GAP || event->kind == CAPTURE_OPEN ||
            event->kind == CAPTURE_CLOSED ||
            (event->kind == CAPTURE_OUT && !capture_is_routine(event->role))) {
            return;
        }
    }
    if (end == replay->capture->event_count) {
        return;
    }

    for (size_t i = gap + 1; i < end; i++) {
        replay->is_played[i] = replay_event_at(replay, i)->kind < CAPTURE_SET;
    }
    if (bus_is_up(&replay->link.bus)) {
        bus_hung_up(&replay->link.bus, CONNECTION_CLOSED, HUNG_UP);
    }
}

static void play_gap(struct replay *replay, size_t position)
{
    replay->gap_line = replay_event_at(replay, position)->line;
    for (int i = 0; i < REPLAY_MAX_DETOURS && replay_next_sent(replay) != NULL; i++) {
        if (!replay_answer_from_elsewhere(replay, position)) {
            replay_link_abandon_frame(&replay->link);
        }
    }
    skip_to_next_connection(replay, position);
}

static void play_command(struct replay *replay, const struct capture_event *event)
{
    struct error error;

    if (!replay_link_command(&replay->link, event, &error)) {
        replay_differ(replay, event->line, "this command can no longer be given: %s",
                      error.message);
    }
}

static void play(struct replay *replay, size_t position)
{
    const struct capture_event *event = replay_event_at(replay, position);

    switch (event->kind) {
    case CAPTURE_OUT:
        replay_play_out(replay, position);
        break;
    case CAPTURE_IN:
        replay_play_in(replay, position);
        break;
    case CAPTURE_CLOSED:
        bus_lost(&replay->link.bus, event->text);
        break;
    case CAPTURE_HANG_UP:
        bus_hung_up(&replay->link.bus,
                    text_equal(event->text, "reset") ? CONNECTION_RESET : CONNECTION_CLOSED,
                    HUNG_UP);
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
    const struct capture_event *event = replay_event_at(replay, position);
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
        replay->is_connected = true;
    }

    if (replay->is_connected && capture_is_frame(event) && !bus_has_session(&replay->link.bus)) {
        replay_differ(replay, event->line,
                      "the link is now down here, so this connection is not played on: %s",
                      text_or_empty(replay->link.device->health.offline_reason));
        replay->is_connected = false;
    }
    replay->is_connected &= event->kind != CAPTURE_CLOSED;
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
    const struct capture_event *event = replay_event_at(replay, position);

    for (size_t i = position + 1;
         i < replay->capture->event_count && i - position < REPLAY_LOOK_AHEAD; i++) {
        const struct capture_event *next = replay_event_at(replay, i);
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
    const struct capture_event *event = replay_event_at(replay, position);
    const bool holds = find_consequence(replay, position) != NULL;
    struct bus *bus = &replay->link.bus;

    /* A neighbour on the line has had a turn, which the capture does not show. */
    if (event->kind == CAPTURE_OUT && event->role == CAPTURE_SELECT &&
        replay_next_sent(replay) == NULL) {
        bus_forget_selection(replay->link.device);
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
        const struct capture_event *event = replay_event_at(replay, i);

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
            replay_differ(replay, event->line, "%s", replay->link.fault.message);
            return;
        }
    }

    replay_drop_last_frames(replay);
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
        replay_compare_points(replay, &capture->points[i]);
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
