/* What the MQTT bridge hears from the broker, for the sample site as "annex".
 *
 * Each line is "TOPIC PAYLOAD", with a "!" in front when it is retained. An empty line lets time
 * pass, and has the engine confirm what it was given. No payload may become another command. */
#include "fuzz/support/fuzz.h"
#include "fuzz/support/script.h"

#include "api/protocol.h"
#include "api/state.h"
#include "app/sample/sample.h"
#include "gateway/device_topics.h"
#include "gateway/gateway.h"
#include "language/command.h"

#include <stdlib.h>

enum {
    PAUSE_MS = 1000
};

struct world {
    uint64_t now_ms;
    int64_t given;
    int64_t confirmed;
};

static uint64_t now_ms(void *subject)
{
    return ((const struct world *)subject)->now_ms;
}

static void hear_text(void *subject, const char *text)
{
    (void)subject;
    CHECK(text[0] != '\0');
}

static void publish(void *subject, const char *topic, const char *payload, bool is_retained)
{
    (void)is_retained;
    hear_text(subject, topic);
    CHECK(text_is_utf8(payload, strlen(payload)));
}

static bool has_room(void *subject)
{
    return subject != NULL;
}

static int64_t run(void *subject, const char *line, uint64_t within_ms)
{
    struct command command;
    const bool is_well_formed = command_parse(NULL, line, NULL, &command, NULL);
    const enum verb_id verb = command.verb;

    command_free(&command);
    CHECK(within_ms <= GATEWAY_COMMAND_LIFE_MS);
    if (!text_is_clean(line) || (is_well_formed && verb != VERB_SET && verb != VERB_TOGGLE &&
                                 verb != VERB_DO && verb != VERB_SCENE_RECALL)) {
        FAIL("the bridge ran: %s", line);
    }
    return ++((struct world *)subject)->given;
}

static void tell_site(struct gateway *gateway)
{
    const struct site *site = sample_site();
    struct buffer lines = {0};
    bop_reader line;

    state_write_devices(&lines, site);
    for (size_t d = 0; d < 2; d++) {
        const struct device *device = site_find_device(site, d == 0 ? "rack" : "walls");

        state_write_health(&lines, device);
        state_write_groups(&lines, device);
        for (size_t g = 0; g < device->group_count; g++) {
            state_write_values(&lines, site,
                               (struct span){device->groups[g], 0, device->groups[g]->count});
        }
    }
    buffer_append_text(&lines, "{\"type\":\"desk\",\"scenes\":[\"House up\"]}\n");

    for (bop_reader all = bop_reader_of(bop_bytes_of(lines.data, lines.length));
         script_line(&all, &line);) {
        json_t *message = json_loadb((const char *)line.rest.data, line.rest.length, 0, NULL);

        gateway_on_engine_message(gateway, message);
        json_decref(message);
    }
    buffer_free(&lines);
}

static void pause_and_confirm(struct gateway *gateway, struct world *world)
{
    world->now_ms += PAUSE_MS;
    for (const int64_t last = world->given; world->confirmed < last;) {
        json_t *done = protocol_done(++world->confirmed, &(struct verdict){OUTCOME_CONFIRMED});

        gateway_on_engine_message(gateway, done);
        json_decref(done);
    }
}

static void deliver_line(struct gateway *gateway, bop_reader *line)
{
    const uint8_t *space = memchr(line->rest.data, ' ', line->rest.length);
    bop_reader head =
        bop_reader_of(bop_read_bytes(line, space != NULL ? (size_t)(space - line->rest.data) : 0));
    const char *topic = script_text(&head);
    const bool is_retained = topic[0] == '!';

    bop_read_u8(line);

    const bop_bytes payload = fuzz_tight_copy(line->rest);

    gateway_on_broker_message(gateway, &(struct gateway_message){topic + is_retained,
                                                                 (const char *)payload.data,
                                                                 payload.length, is_retained});
    free((void *)payload.data);
}

/* What is retained comes at once on subscribing, before the bridge has said anything. */
static bool starts_retained(const bop_reader *script)
{
    return script->rest.length > 0 && script->rest.data[0] == '!';
}

void fuzz_target(bop_bytes input)
{
    const struct gateway_options options = {
        .site = "annex", .discovery_prefix = "homeassistant", .commands = true, .rate = 4};
    struct world world = {.now_ms = PAUSE_MS};
    const struct gateway_io io = {&world,   now_ms, hear_text, publish,
                                  has_room, run,    hear_text, hear_text};
    struct gateway *gateway = gateway_new(&options, &io);
    bop_reader script = bop_reader_of(input);
    bop_reader line;

    tell_site(gateway);
    gateway_start(gateway);
    gateway_subscribe(gateway);
    while (starts_retained(&script) && script_line(&script, &line)) {
        deliver_line(gateway, &line);
    }
    gateway_connect(gateway);

    /* It starts from the time of day, which a seed cannot know. */
    device_topics_find(gateway, "rack")->layout = 1;

    while (script_line(&script, &line)) {
        if (line.rest.length == 0) {
            pause_and_confirm(gateway, &world);
        } else {
            deliver_line(gateway, &line);
        }
        gateway_publish_due(gateway);
    }
    gateway_free(gateway);
}
