/* What the MQTT bridge tells the engine. Its trouble is the alarm "mqtt". The text of `filter` is
 * the alarm "mqtt:filter", which one without text clears. */
#include "api/protocol.h"
#include "base/memory.h"
#include "base/text.h"
#include "engine/bridge_kind.h"
#include "engine/core/alarms.h"
#include "engine/core/audit.h"
#include "engine/mqtt_settings.h"
#include "model/json.h"

#define SUBJECT "mqtt"
#define FILTER_SUBJECT "mqtt:filter"

static json_t *settings_of(const struct site_file *file, const char *socket_path)
{
    return file->mqtt.line > 0 ? mqtt_settings_of(&file->mqtt, socket_path) : NULL;
}

static void hear(struct engine *engine, const json_t *settings, const json_t *message)
{
    const char *broker = json_get_text(settings, "broker");
    const char *text = text_or_empty(json_get_text(message, "text"));

    if (protocol_is(message, "connected")) {
        audit_note(engine, AUDIT_NOTICE, BOP_LOG_INFO, "mqtt: publishing to %s as %s", broker,
                   json_get_text(settings, "site"));
        alarms_clear(engine, SUBJECT);
    } else if (protocol_is(message, "trouble")) {
        alarms_raise(engine, SUBJECT, "the MQTT broker %s: %s", broker, text);
    } else if (protocol_is(message, "filter") && text[0] != '\0') {
        alarms_raise(engine, FILTER_SUBJECT, "%s", text);
    } else if (protocol_is(message, "filter")) {
        alarms_clear(engine, FILTER_SUBJECT);
    }
}

/* Whether the next bridge would miss, and so never clear, topics that this one has retained. */
static bool must_withdraw(const json_t *settings, const json_t *next)
{
    static const char *const keys[] = {"host", "site", "discovery_prefix"};

    for (size_t i = 0; i < ARRAY_COUNT(keys); i++) {
        if (!text_equal(json_get_text(settings, keys[i]), json_get_text(next, keys[i]))) {
            return true;
        }
    }
    return false;
}

const struct bridge_kind mqtt_bridge_kind = {
    .section = SUBJECT,
    .title = "MQTT bridge",
    .program = "boardop-bridge",
    .packages = "libmosquitto-dev and libssl-dev",
    .second_subject = FILTER_SUBJECT,
    .settings_of = settings_of,
    .hear = hear,
    .must_withdraw = must_withdraw,
};
