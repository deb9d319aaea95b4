#include "gateway/discovery.h"

#include "base/memory.h"
#include "base/text.h"
#include "gateway/gateway.h"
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

void discovery_open(struct listing *listing, struct gateway *gateway, const char *device)
{
    char *id = make_id(gateway->options.site, device);

    *listing = (struct listing){
        .gateway = gateway,
        .id = id,
        .topic = text_format("%s/device/%s/config", gateway->options.discovery_prefix, id),
        .platforms = json_object(),
    };
}

void discovery_close(struct listing *listing)
{
    free(listing->id);
    free(listing->topic);
    free(listing->config);
    json_decref(listing->platforms);
}

static void note_platforms(struct listing *listing, const json_t *config)
{
    const char *key = NULL;
    json_t *component = NULL;

    json_object_foreach (json_object_get(config, "components"), key, component) {
        json_put(listing->platforms, key, json_text(json_get_text(component, "platform")));
    }
}

void discovery_recall(struct listing *listing, const char *payload, size_t length)
{
    json_t *config = json_loadb(payload, length, 0, NULL);

    note_platforms(listing, config);
    json_decref(config);
}

/* Home Assistant keeps a component that is merely left out. It must first see it with nothing but
 * its platform. */
static void retire_components(struct listing *listing, const json_t *config)
{
    const json_t *components = json_object_get(config, "components");
    json_t *stubs = json_object();
    const char *key = NULL;
    json_t *platform = NULL;

    json_object_foreach (listing->platforms, key, platform) {
        if (!json_equal(platform, json_object_get(json_object_get(components, key), "platform"))) {
            json_put(stubs, key, json_pack("{s:O}", "platform", platform));
        }
    }

    if (json_object_size(stubs) > 0) {
        json_t *interim = json_deep_copy(config);

        json_object_update(json_object_get(interim, "components"), stubs);
        outbox_send(&listing->gateway->outbox, listing->topic, interim);
    }
    json_decref(stubs);
}

static void withdraw(struct listing *listing)
{
    if (json_object_size(listing->platforms) > 0) {
        outbox_retain(&listing->gateway->outbox, listing->topic, "");
    }

    json_object_clear(listing->platforms);
    text_replace(&listing->config, NULL);
}

static void publish(struct listing *listing, const json_t *config)
{
    struct buffer text = {0};

    retire_components(listing, config);
    json_object_clear(listing->platforms);
    note_platforms(listing, config);

    json_print(&text, config);
    if (text_replace(&listing->config, buffer_text(&text))) {
        discovery_repeat(listing);
    }
    buffer_free(&text);
}

void discovery_announce(struct listing *listing, json_t *config)
{
    if (config == NULL) {
        withdraw(listing);
    } else if (listing->gateway->outbox.is_open) {
        publish(listing, config);
    }
    json_decref(config);
}

void discovery_repeat(struct listing *listing)
{
    if (listing->config != NULL) {
        outbox_retain(&listing->gateway->outbox, listing->topic, listing->config);
    }
}

void discovery_erase(struct gateway *gateway, const char *device)
{
    struct listing listing;

    discovery_open(&listing, gateway, device);
    outbox_retain(&gateway->outbox, listing.topic, "");
    discovery_close(&listing);
}
