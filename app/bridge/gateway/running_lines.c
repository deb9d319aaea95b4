#include "gateway/running_lines.h"

#include "base/memory.h"
#include "base/text.h"
#include "model/json.h"

enum {
    MAX_SENT_LINES = 240 /* a little fewer than the engine runs for one client */
};

/* The lines of one call of running_lines_run. */
struct line_set {
    running_lines_callback *ended;
    void *subject;
    size_t unfinished_count;
    enum outcome outcome;
    char *message;
};

struct sent_line {
    int64_t id;
    struct line_set *set;
};

bool running_lines_run(struct gateway *gateway, const struct strings *lines, uint64_t deadline_ms,
                       running_lines_callback *ended, void *subject, struct error *error)
{
    const uint64_t now_ms = gateway_now_ms(gateway);

    if (now_ms > deadline_ms) {
        return error_set(error, ERROR_FAILED,
                         "it was too long on its way, and was not carried out");
    }
    if (gateway->is_suspended) {
        return error_set(error, ERROR_FAILED, "the engine is not answering");
    }
    if (gateway->sent_line_count + lines->count > MAX_SENT_LINES) {
        return error_set(error, ERROR_FAILED, "too many commands are under way; send them slower");
    }

    struct line_set *set = memory_allocate(1, sizeof *set);

    *set = (struct line_set){ended, subject, lines->count, OUTCOME_CONFIRMED, NULL};
    for (size_t i = 0; i < lines->count; i++) {
        const int64_t id =
            gateway->io.run(gateway->io.subject, lines->items[i], deadline_ms - now_ms);

        *ARRAY_APPEND(gateway->sent_lines, gateway->sent_line_count) = (struct sent_line){id, set};
    }
    return true;
}

static void finish_line(struct line_set *set, bool has_verdict)
{
    const struct verdict verdict = {.outcome = set->outcome, .message = set->message};

    if (--set->unfinished_count > 0) {
        return;
    }

    if (set->ended != NULL) {
        set->ended(set->subject, has_verdict ? &verdict : NULL);
    }
    free(set->message);
    free(set);
}

static void keep_worst_outcome(struct line_set *set, struct verdict verdict)
{
    if (verdict.outcome > set->outcome) {
        set->outcome = verdict.outcome;
        text_replace(&set->message,
                     verdict.asks ? "it asks for confirmation, which cannot be given over MQTT"
                                  : verdict.message);
    }
}

void running_lines_on_done(struct gateway *gateway, const json_t *message)
{
    for (size_t i = 0; i < gateway->sent_line_count; i++) {
        const struct sent_line sent_line = gateway->sent_lines[i];

        if (sent_line.id == json_get_integer(message, "id")) {
            ARRAY_REMOVE(gateway->sent_lines, gateway->sent_line_count, i);
            keep_worst_outcome(sent_line.set, protocol_read_done(message));
            finish_line(sent_line.set, true);
            return;
        }
    }
}

void running_lines_free(struct gateway *gateway)
{
    for (size_t i = 0; i < gateway->sent_line_count; i++) {
        finish_line(gateway->sent_lines[i].set, false);
    }
    free(gateway->sent_lines);
}
