/* Takes the engine's place: keeps what the scheduler tells, as the text that tests compare. */
#include "fake.h"

#include "base/memory.h"
#include "base/text.h"
#include "model/address.h"
#include "model/value.h"

static const struct {
    const char *name;
    bool has_reason;
} OUTCOMES[MESSAGE_OUTCOME_COUNT] = {
    [MESSAGE_CONFIRMED] = {"confirmed", false}, [MESSAGE_SENT] = {"sent", false},
    [MESSAGE_REFUSED] = {"refused", true},      [MESSAGE_TIMED_OUT] = {"timed-out", true},
    [MESSAGE_SUPERSEDED] = {"refused", true},   [MESSAGE_WRONG] = {"refused", true},
    [MESSAGE_DECLINED] = {"declined", false},
};

static const char *const SEVERITIES[] = {
    [BOP_LOG_INFO] = "info",
    [BOP_LOG_WARNING] = "warning",
    [BOP_LOG_ERROR] = "error",
};

static void keep(char **kept, char *text)
{
    free(*kept);
    *kept = text;
}

static struct fake_command *command_of(bop_fake *fake, const struct message *message)
{
    struct fake_command *command = &fake->shared->commands[message->command - 1];

    if (command->outcome != NULL) {
        fake_fail("command %u went on after it had ended", message->command);
    }
    return command;
}

static void hear_failure(bop_fake *fake, const struct message *message)
{
    fake_fail("plugin %s broke the ABI: %s", fake->shared->plugin->table.name, message->reason);
}

static void hear_rejection(bop_fake *fake, const struct message *message)
{
    keep(&fake->rejection, text_copy(message->rejection.reason));
}

static void hear_health(bop_fake *fake, const struct message *message)
{
    const char *detail = text_or_empty(message->health.detail);

    keep(&fake->status, text_format("%s%s%s", device_state_name(message->health.state),
                                    detail[0] != '\0' ? ": " : "", detail));
}

static void hear_event(bop_fake *fake, const struct message *message)
{
    const struct message_event *event = &message->event;
    const struct group *group = fake_device(fake)->groups[event->group];

    buffer_separate(&fake->events, "\n");
    buffer_print(&fake->events, "%s.%s %s%s", group->shape.name,
                 address_number_of(group, event->index).text, value_event_name(event->event),
                 event->is_old ? " old" : "");
}

static void hear_contradiction(bop_fake *fake, const struct message *message)
{
    const struct group *group = fake_device(fake)->groups[message->contradiction.group];

    buffer_separate(&fake->contradictions, "\n");
    buffer_print(&fake->contradictions, "%s.%s", group->shape.name,
                 address_number_of(group, message->contradiction.index).text);
}

static void hear_row(bop_fake *fake, const struct message *message)
{
    struct buffer *results = &command_of(fake, message)->results;

    buffer_separate(results, "\n");
    for (size_t i = 0; i < json_array_size(message->row.heads); i++) {
        buffer_print(results, "%s%s=%s", i > 0 ? ", " : "",
                     json_string_value(json_array_get(message->row.heads, i)),
                     json_string_value(json_array_get(message->row.cells, i)));
    }
}

static void hear_progress(bop_fake *fake, const struct message *message)
{
    keep(&command_of(fake, message)->progress,
         text_format("%u/%u", message->progress.done, message->progress.total));
}

static void hear_done(bop_fake *fake, const struct message *message)
{
    const uint32_t outcome = message->done.outcome;
    const char *name = OUTCOMES[outcome].name;

    command_of(fake, message)->outcome =
        OUTCOMES[outcome].has_reason
            ? text_format("%s: %s", name, text_or_empty(message->done.text))
            : text_copy(name);
}

static void hear_log(bop_fake *fake, const struct message *message)
{
    buffer_separate(&fake->log, "\n");
    buffer_print(&fake->log, "%s: %s", SEVERITIES[message->log.severity], message->log.text);
}

static void hear_wire(bop_fake *fake, const struct message *message)
{
    const struct message_wire *wire = &message->wire;

    buffer_separate(&fake->trace, "\n");
    buffer_print(&fake->trace, "%c %s", wire->is_outgoing ? '>' : '<',
                 wire->is_junk ? "junk" : text_or_empty(wire->meaning));

    buffer_separate(&fake->wire, "\n");
    buffer_append_text(&fake->wire, wire->is_outgoing ? "> " : "< ");
    if (wire->is_text) {
        buffer_append(&fake->wire, wire->bytes.data, wire->bytes.length);
    } else {
        buffer_append_hex(&fake->wire, wire->bytes.data, wire->bytes.length, " ");
    }
}

/* Points are read from the device itself, so their messages need no entry. */
static void (*const LISTENERS[MESSAGE_TYPE_END])(bop_fake *fake, const struct message *message) = {
    [MESSAGE_FAILED] = hear_failure, [MESSAGE_REJECTED] = hear_rejection,
    [MESSAGE_HEALTH] = hear_health,  [MESSAGE_EVENT] = hear_event,
    [MESSAGE_ROW] = hear_row,        [MESSAGE_PROGRESS] = hear_progress,
    [MESSAGE_DONE] = hear_done,      [MESSAGE_LOG] = hear_log,
    [MESSAGE_WIRE] = hear_wire,      [MESSAGE_CONTRADICTED] = hear_contradiction,
};

void fake_hear(struct host *host, const struct message *message)
{
    const struct fake_host *shared = CONTAINER_OF(host, struct fake_host, host);

    if (LISTENERS[message->type] != NULL) {
        LISTENERS[message->type](shared->fakes[message->device], message);
    }
}
