#include "engine_client.h"

#include "api/state.h"
#include "base/text.h"
#include "harness/harness.h"
#include "model/address.h"
#include "model/json.h"
#include "model/value.h"
#include "referee.h"

#include <string.h>

bool engine_client_connect(struct engine_client *client)
{
    client->connection = client_connect(sandbox_path(SITE_SOCKET), NULL);
    if (client->connection == NULL) {
        return false;
    }

    client->site = site_new();
    client->unjudged = json_array();
    client->subscription =
        client_send(client->connection,
                    json_pack("{s:s, s:[s,s]}", "op", "subscribe", "topics", "state", "log"));
    return true;
}

void engine_client_close(struct engine_client *client)
{
    if (client->connection == NULL) {
        return;
    }

    EACH_SPECIMEN (specimen, client->stage) {
        specimen->shown = NULL;
    }
    client_close(client->connection);
    site_free(client->site);
    json_decref(client->unjudged);
    *client = (struct engine_client){.stage = client->stage};
}

int engine_client_descriptor(const struct engine_client *client)
{
    return client->connection != NULL ? client_descriptor(client->connection) : -1;
}

static void print_write(struct buffer *line, const struct command *command)
{
    uint32_t first = 0;
    struct group *group = specimen_group(command->specimen, command->points, &first);

    buffer_append_text(line, command->pulse_seconds > 0 ? "do " : "set ");
    address_print_span(line, (struct span){group, first, command->count});
    if (command->pulse_seconds > 0) {
        buffer_print(line, " pulse %g", command->pulse_seconds);
    } else {
        buffer_print(line, " %s", value_format(&group->shape, command->value).text);
    }
}

static void print_action(struct buffer *line, const struct subject *subject)
{
    buffer_print(line, "do %s", subject->name);
    if (subject->unrepeatable.points.group != NULL) {
        buffer_print(line, ".%s", specimen_name_point(subject->unrepeatable.points).name);
    }
    buffer_print(line, " %s", subject->unrepeatable.words);
}

int64_t engine_client_submit(struct engine_client *client, const struct command *command)
{
    struct buffer line = {0};

    if (command->count > 0) {
        print_write(&line, command);
    } else {
        print_action(&line, command->specimen->subject);
    }

    const int64_t id = client_run(client->connection, line.data, false);

    buffer_free(&line);
    return id;
}

void engine_client_read(struct engine_client *client)
{
    if (client->connection == NULL) {
        return;
    }

    for (json_t *message; (message = client_next(client->connection)) != NULL;) {
        json_array_append_new(client->unjudged, message);
    }
    if (client_ended(client->connection)) {
        specimen_fail(client->stage->specimens[0], "the engine has gone");
    }
}

static void hear_done(struct engine_client *client, const json_t *message)
{
    const int64_t id = json_get_integer(message, "id");
    const struct verdict verdict = protocol_read_done(message);

    if (id == client->subscription) {
        client->is_subscribed = true;
    } else if (verdict.status == ERROR_WRONG) {
        specimen_fail(client->stage->specimens[0], "a command is wrong: %s", verdict.message);
    } else {
        referee_see_end(client->stage, id, verdict.outcome, verdict.message);
    }
}

static void hear_log(struct engine_client *client, const json_t *message)
{
    const json_t *entry = json_object_get(message, "entry");
    const char *kind = json_get_text(entry, "kind");
    const char *text = text_or_empty(json_get_text(message, "text"));

    EACH_SPECIMEN (specimen, client->stage) {
        if (strstr(text, specimen->subject->name) != NULL && !text_equal(kind, "command")) {
            referee_see_log(specimen, text);
            specimen->firings +=
                client->is_subscribed && text_equal(kind, "rule") && strstr(text, " fired") != NULL;
        }
    }
}

static void hear_state(struct engine_client *client, const json_t *message)
{
    const struct state_change change = state_apply(client->site, message);
    const struct device *device =
        change.span.group != NULL ? change.span.group->device : change.device;

    EACH_SPECIMEN (specimen, client->stage) {
        specimen->shown = site_find_device(client->site, specimen->subject->name);
        if (device != NULL && specimen->shown == device && client->is_subscribed) {
            referee_see_shown(specimen);
        }
    }
}

void engine_client_judge(struct engine_client *client)
{
    for (size_t i = 0; i < json_array_size(client->unjudged); i++) {
        const json_t *message = json_array_get(client->unjudged, i);

        if (protocol_is(message, "done")) {
            hear_done(client, message);
        } else if (protocol_is(message, "log")) {
            hear_log(client, message);
        } else {
            hear_state(client, message);
        }
    }
    json_array_clear(client->unjudged);
}
