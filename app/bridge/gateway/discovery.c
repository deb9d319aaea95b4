#include "gateway/discovery.h"

#include "base/memory.h"
#include "base/text.h"
#include "gateway/gateway.h"
#include "gateway/topics.h"
#include "model/json.h"

/* The site's underscores are doubled, so that no other site and device can give the same id. */
static char *make_id(const char *site, const char *device)
{
    struct buffer id = {0};

    buffer_append_text(&id, "boardop_");
    for (; *site != '\0'; site++) {
        buffer_print(&id, *site == '_' ? "%c_" : "%c", *site);
    }
    if (device != NULL) {
        buffer_print(&id, "_%s", device);
    }
    return buffer_release(&id);
}

void discovery_open(struct discovery *discovery, struct gateway *gateway, const char *device)
{
    char *id = make_id(gateway->options.site, device);

    *discovery = (struct discovery){
        .gateway = gateway,
        .id = id,
        .topic = text_format("%s/device/%s/config", gateway->options.discovery_prefix, id),
        .platforms = json_object(),
    };
}

void discovery_close(struct discovery *discovery)
{
    free(discovery->id);
    free(discovery->topic);
    free(discovery->config);
    json_decref(discovery->platforms);
}

static void remember_platforms(struct discovery *discovery, const json_t *config)
{
    const char *key = NULL;
    json_t *component = NULL;

    json_object_foreach (json_object_get(config, "components"), key, component) {
        json_put(discovery->platforms, key, json_text(json_get_text(component, "platform")));
    }
}

void discovery_read_retained(struct discovery *discovery, const char *payload, size_t length)
{
    json_t *config = json_loadb(payload, length, 0, NULL);

    remember_platforms(discovery, config);
    json_decref(config);
}

json_t *discovery_config(const struct discovery *discovery, json_t *description, json_t *components)
{
    json_put(description, "identifiers", json_pack("[s]", discovery->id));
    return json_pack("{s:o, s:{s:s, s:s}, s:[{s:s}], s:s, s:o}", "device", description, "origin",
                     "name", "boardop", "sw_version", BOARDOP_VERSION, "availability", "topic",
                     topics_status(discovery->gateway->options.site).text, "availability_mode",
                     "all", "components", components);
}

/* Home Assistant keeps a component that is merely left out of a config, and on an empty config it
 * keeps those with a space in their key. Both go when it is sent a stub that has only the platform.
 *
 * The stubs go alone: it would drop the rest of the next config on meeting a component that it is
 * still updating. */
static void remove_components(struct discovery *discovery, const json_t *config)
{
    const json_t *components = json_object_get(config, "components");
    json_t *stubs = json_object();
    const char *key = NULL;
    json_t *platform = NULL;

    json_object_foreach (discovery->platforms, key, platform) {
        if (!json_equal(platform, json_object_get(json_object_get(components, key), "platform"))) {
            json_put(stubs, key, json_pack("{s:O}", "platform", platform));
        }
    }

    if (json_object_size(stubs) > 0) {
        outbox_send(&discovery->gateway->outbox, discovery->topic,
                    discovery_config(discovery, json_object(), json_incref(stubs)));
    }
    json_decref(stubs);
}

/* Without a broker the components are remembered, for their stubs to be sent after connecting. */
static void withdraw(struct discovery *discovery)
{
    struct outbox *outbox = &discovery->gateway->outbox;

    if (json_object_size(discovery->platforms) > 0) {
        remove_components(discovery, NULL);
        outbox_retain(outbox, discovery->topic, "");
    }
    if (outbox->is_open) {
        json_object_clear(discovery->platforms);
    }
    text_replace(&discovery->config, NULL);
}

static void publish(struct discovery *discovery, const json_t *config)
{
    struct buffer text = {0};

    remove_components(discovery, config);
    json_object_clear(discovery->platforms);
    remember_platforms(discovery, config);

    json_print(&text, config);
    if (text_replace(&discovery->config, buffer_text(&text))) {
        discovery_republish(discovery);
    }
    buffer_free(&text);
}

void discovery_announce(struct discovery *discovery, json_t *config)
{
    if (config == NULL) {
        withdraw(discovery);
    } else if (discovery->gateway->outbox.is_open) {
        publish(discovery, config);
    }
    json_decref(config);
}

void discovery_republish(struct discovery *discovery)
{
    if (discovery->config != NULL) {
        outbox_retain(&discovery->gateway->outbox, discovery->topic, discovery->config);
    }
}

void discovery_erase(struct gateway *gateway, const char *device)
{
    struct discovery discovery;

    discovery_open(&discovery, gateway, device);
    outbox_retain(&gateway->outbox, discovery.topic, "");
    discovery_close(&discovery);
}
