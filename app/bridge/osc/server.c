#include "osc/server.h"

#include "api/protocol.h"
#include "api/state.h"
#include "base/memory.h"
#include "base/text.h"
#include "language/pattern.h"
#include "model/json.h"
#include "osc/feedback.h"
#include "osc/packet.h"
#include "osc/queue.h"
#include "osc/routes.h"

enum {
    FEEDBACK_INTERVAL_MS = 40,
    WARNINGS_A_MINUTE = 10,
    MINUTE_MS = 60000,
};

struct osc_server {
    struct osc_io io;
    json_t *mappings;
    struct ip_network *allowed; /* with none, the socket is on loopback */
    size_t allowed_count;
    uint16_t feedback_port;

    struct site *site;
    struct osc_queue queue;
    struct osc_feedback feedback;
    bool needs_feedback;
    uint64_t feedback_due_ms;

    struct strings warnings; /* of this minute */
    uint64_t minute_ends_ms;
};

static void follow(struct osc_server *server, const char *address)
{
    char *pattern = osc_routes_find(server->site, server->mappings, address, NULL);

    if (pattern != NULL && pattern_kind_of(pattern) != PATTERN_KIND_BUTTON) {
        osc_feedback_follow(&server->feedback, address, pattern);
    }
    free(pattern);
}

struct osc_server *osc_server_new(const json_t *settings, const struct osc_io *io)
{
    struct osc_server *server = memory_allocate(1, sizeof *server);
    const json_t *allow = json_object_get(settings, "allow");

    server->io = *io;
    server->mappings = json_object_get(settings, "mappings");
    server->feedback_port = (uint16_t)json_get_u32(settings, "feedback");
    server->site = site_new();

    for (size_t i = 0; i < json_array_size(allow); i++) {
        ip_parse_network(json_string_value(json_array_get(allow, i)),
                         ARRAY_APPEND(server->allowed, server->allowed_count));
    }

    follow(server, "/boardop/master");
    follow(server, "/boardop/blackout");
    for (void *at = json_object_iter(server->mappings); at != NULL;
         at = json_object_iter_next(server->mappings, at)) {
        follow(server, json_object_iter_key(at));
    }
    return server;
}

void osc_server_free(struct osc_server *server)
{
    strings_free(&server->warnings);
    osc_feedback_free(&server->feedback);
    osc_queue_free(&server->queue);
    site_free(server->site);
    free(server->allowed);
    free(server);
}

/* Each warning comes once a minute at most, and only a few do. */
static void warn(struct osc_server *server, const char *text, uint64_t now_ms)
{
    if (now_ms >= server->minute_ends_ms) {
        server->minute_ends_ms = now_ms + MINUTE_MS;
        strings_free(&server->warnings);
    }
    if (server->warnings.count < WARNINGS_A_MINUTE && !strings_has(&server->warnings, text)) {
        strings_add(&server->warnings, text);
        server->io.warn(server->io.subject, text);
    }
}

static void warn_ignored(struct osc_server *server, const struct osc_datagram *datagram,
                         const char *what, struct error *cause, uint64_t now_ms)
{
    error_prefix(cause, "ignored %s from %s: ", what, ip_format(&datagram->sender.host).text);
    warn(server, cause->message, now_ms);
}

static bool admits(const struct osc_server *server, const struct osc_datagram *datagram,
                   struct error *error)
{
    bool is_allowed = server->allowed_count == 0 && ip_is_loopback(&datagram->sender.host);

    for (size_t i = 0; i < server->allowed_count; i++) {
        is_allowed = is_allowed || ip_network_has(&server->allowed[i], &datagram->sender.host);
    }

    if (!is_allowed) {
        return error_set(error, ERROR_FAILED, "that host is not in allow under [osc]");
    }
    return datagram->age_ms < OSC_LIFETIME_MS ||
           error_set(error, ERROR_FAILED, "it was read too late");
}

static bool run(struct osc_server *server, const struct osc_datagram *datagram,
                const struct osc_message *message, const char *pattern, uint64_t now_ms,
                struct error *error)
{
    char *line = pattern_fill(pattern, message->number);
    const char *fader = pattern_kind_of(pattern) == PATTERN_KIND_FADER ? message->address : NULL;
    json_t *request =
        json_pack("{s:s, s:o, s:I, s:s, s:o*}", "op", "run", "line", json_text(line), "until",
                  (json_int_t)datagram->arrived_wall_ms + OSC_LIFETIME_MS, "sender",
                  ip_format(&datagram->sender.host).text, "fader", json_text(fader));

    free(line);
    return osc_queue_add(&server->queue, request, now_ms + OSC_LIFETIME_MS - datagram->age_ms) ||
           error_set(error, ERROR_FAILED, "%d messages are waiting already", OSC_QUEUE_MAX_LINES);
}

static bool obey(struct osc_server *server, const struct osc_datagram *datagram,
                 const struct osc_message *message, const char *pattern, size_t listener,
                 uint64_t now_ms, struct error *error)
{
    const bool has_number = message->argument == OSC_NUMBER;

    if (message->argument == OSC_OTHER_ARGUMENT) {
        return error_set(error, ERROR_WRONG, "its argument is not a number");
    }

    /* A button sends 0 when it is let go. */
    if (pattern_kind_of(pattern) == PATTERN_KIND_BUTTON) {
        return (has_number && message->number == 0) ||
               run(server, datagram, message, pattern, now_ms, error);
    }

    /* With no number it only asks for the value. */
    osc_feedback_owe(osc_feedback_follow(&server->feedback, message->address, pattern), listener,
                     now_ms + (has_number ? OSC_FINGER_MS : 0));
    if (message->number < 0 || message->number > 1) {
        return error_set(error, ERROR_WRONG, "it takes a number from 0.0 to 1.0");
    }
    return !has_number || run(server, datagram, message, pattern, now_ms, error);
}

static void take_message(struct osc_server *server, const struct osc_datagram *datagram,
                         const struct osc_message *message, uint64_t now_ms)
{
    const struct ip_endpoint reply_to = {datagram->sender.host, server->feedback_port != 0
                                                                    ? server->feedback_port
                                                                    : datagram->sender.port};
    const bool wants_all = text_equal(message->address, "/boardop/refresh");
    const size_t listener = osc_feedback_listen(&server->feedback, &reply_to, wants_all, now_ms);
    struct error error;
    char *pattern = osc_routes_find(server->site, server->mappings, message->address, &error);
    const bool is_taken = pattern != NULL
                              ? obey(server, datagram, message, pattern, listener, now_ms, &error)
                              : wants_all || text_equal(message->address, "/ping");

    if (!is_taken) {
        warn_ignored(server, datagram, message->address, &error, now_ms);
    }
    server->needs_feedback = true;
    free(pattern);
}

void osc_server_receive(struct osc_server *server, const struct osc_datagram *datagram,
                        uint64_t now_ms)
{
    struct osc_packet packet = {0};
    struct error error;

    if (admits(server, datagram, &error) &&
        osc_packet_read(&packet, datagram->bytes, datagram->length, datagram->arrived_wall_ms,
                        &error)) {
        for (size_t i = 0; i < packet.count; i++) {
            take_message(server, datagram, &packet.messages[i], now_ms);
        }
    } else {
        warn_ignored(server, datagram, "a packet", &error, now_ms);
    }
    free(packet.messages);
}

static void follow_submasters(struct osc_server *server)
{
    const struct desk_summary *desk = &server->site->desk;

    for (size_t i = 0; i < desk->overlay_count; i++) {
        if (desk->overlays[i].kind == OVERLAY_SUBMASTER) {
            char *address = text_format("/boardop/sub/%s", desk->overlays[i].name);

            follow(server, address);
            free(address);
        }
    }
}

void osc_server_hear(struct osc_server *server, const json_t *message)
{
    if (protocol_is(message, "done")) {
        osc_queue_take_done(&server->queue, json_get_integer(message, "id"));
    } else if (state_apply(server->site, message).part != STATE_NOTHING) {
        server->needs_feedback = server->feedback.listener_count > 0;
    }
}

uint64_t osc_server_work(struct osc_server *server, uint64_t now_ms)
{
    if (osc_queue_send(&server->queue, &server->io, now_ms) > 0) {
        warn(server, "messages were dropped, since they could not be carried out within a second",
             now_ms);
    }

    if (server->needs_feedback && now_ms >= server->feedback_due_ms) {
        follow_submasters(server);
        server->needs_feedback =
            osc_feedback_send(&server->feedback, server->site, &server->io, now_ms);
        server->feedback_due_ms = now_ms + FEEDBACK_INTERVAL_MS;
    }

    if (!osc_queue_is_empty(&server->queue)) {
        return now_ms + OSC_QUEUE_TURN_MS;
    }
    return server->needs_feedback ? server->feedback_due_ms : OSC_NEVER;
}
