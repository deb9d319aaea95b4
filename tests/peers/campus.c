#include "campus.h"

#include <string.h>

enum {
    OUTWAIT_MS = 4500 /* a plain command has 3 s to arrive, and another site's 2 s */
};

const char *campus_mqtt(const struct broker *broker, const char *site)
{
    return sandbox_text("[mqtt]\nbroker = %s\nsite = %s\ncommands = yes\n%s", broker->url, site,
                        broker->keys);
}

const char *campus_remote(const struct broker *broker, const char *name, const char *site,
                          const char *device)
{
    return sandbox_text("[device %s]\nplugin = remote\nlink = %s/%s/%s\n%s", name, broker->url,
                        site, device, broker->keys);
}

const char *campus_rack(const struct simulator *rack, unsigned relays)
{
    return sandbox_text("[device rack]\nplugin = proxr\nlink = %s\nrelays = %u\n", rack->link,
                        relays);
}

void campus_write(const char *name, const char *format, ...)
{
    HARNESS_FORMATTED(text, format);
    sandbox_write(sandbox_text("%s.ini", name), "%s", text);
}

struct process *campus_serve(const char *name)
{
    struct process *engine = process_start("boardop -c %s.ini -S %s serve", name, name);

    AWAIT(strstr(process_errors(engine), "serving") != NULL || process_has_ended(engine));
    CHECK_CONTAINS(process_errors(engine), "serving");
    return engine;
}

void campus_start(const struct broker *broker, unsigned sites, unsigned relays)
{
    const char *devices = "";

    for (unsigned i = 1; i <= sites; i++) {
        const char *site = sandbox_text("site%u", i);
        const struct simulator *rack = simulator_start("proxr tcp://127.0.0.1:0 relays=%u", relays);

        campus_write(site, "%s%s", campus_rack(rack, relays), campus_mqtt(broker, site));
        campus_serve(site);
        devices = sandbox_text("%s%s", devices,
                               campus_remote(broker, sandbox_text("rack%u", i), site, "rack"));
    }
    site_start("%s", devices);
}

struct peer *campus_begin(const char *line)
{
    struct peer *client = peer_connect(SITE_SOCKET);

    peer_send(client, "{\"op\":\"run\",\"line\":\"%s\"}\n", line);
    return client;
}

const char *campus_outcome(struct peer *client)
{
    return output_field(peer_await_line(client, "\"done\""), "outcome");
}

void campus_outwait_commands(void)
{
    for (struct patience patience = {.limit_ms = OUTWAIT_MS}; patience_lasts(&patience);) {
    }
}
