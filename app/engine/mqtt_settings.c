#include "engine/mqtt_settings.h"

#include "base/memory.h"
#include "base/text.h"
#include "engine/bridge_kind.h"
#include "model/address.h"
#include "model/json.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#define USUAL_PREFIX "homeassistant"
#define SITE_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_"
#define SLOWEST_RATE 0.01

enum {
    FASTEST_RATE = 1000,
    MAX_PREFIX = 200,
};

static bool refuse(const struct site_file *file, unsigned line, const char *message,
                   struct error *error)
{
    error_write(error, ERROR_WRONG, "%s", message);
    return site_file_blame(file, line, error);
}

static bool uses_tls(const struct site_mqtt *mqtt)
{
    return text_starts(mqtt->broker.text, "mqtts:");
}

static bool check_broker(const struct site_file *file, struct error *error)
{
    const struct site_mqtt *mqtt = &file->mqtt;
    const unsigned tls_line = mqtt->ca_file.line > 0 ? mqtt->ca_file.line : mqtt->cert_file.line;
    const unsigned password_line = mqtt->password_file.line + mqtt->password_env.line;
    struct link_address broker;

    if (!link_parse(mqtt->broker.text, &broker, error)) {
        return site_file_blame(file, mqtt->broker.line, error);
    }
    if (broker.path[strspn(broker.path, "/")] != '\0' || (broker.has_port && broker.port == 0)) {
        return refuse(file, mqtt->broker.line,
                      "broker takes a host and a port from 1 to 65535, and nothing behind them",
                      error);
    }
    if (tls_line > 0 && !uses_tls(mqtt)) {
        return refuse(file, tls_line, "certificates need TLS; write the broker with mqtts://",
                      error);
    }
    return password_line == 0 || mqtt->username.text != NULL ||
           refuse(file, password_line, "a password needs a username; add one", error);
}

static bool check_topics(const struct site_file *file, struct error *error)
{
    const struct site_mqtt *mqtt = &file->mqtt;
    const char *site = text_or_empty(mqtt->site.text);
    const char *prefix = text_or_empty(mqtt->discovery_prefix.text);

    if (site[strspn(site, SITE_CHARACTERS)] != '\0' || strlen(site) > TEXT_MAX_NAME) {
        return refuse(file, mqtt->site.line, "site takes up to 63 letters (a-z), digits, - and _",
                      error);
    }
    if (prefix[strspn(prefix, SITE_CHARACTERS "/.")] != '\0' || strlen(prefix) > MAX_PREFIX) {
        return refuse(file, mqtt->discovery_prefix.line,
                      "discovery_prefix is the start of a topic, such as " USUAL_PREFIX, error);
    }
    return mqtt->rate.line == 0 ||
           (mqtt->rate.value >= SLOWEST_RATE && mqtt->rate.value <= FASTEST_RATE) ||
           refuse(file, mqtt->rate.line, "rate is values a second, from 0.01 to 1000", error);
}

static bool check_filter(const struct site_file *file, const struct site *trial,
                         struct site_text filter, struct error *error)
{
    struct selection points = {0};
    const bool is_sound = filter.text == NULL ||
                          address_resolve(trial, filter.text, &points, error) ||
                          error->code != ERROR_WRONG;

    selection_free(&points);
    return is_sound || site_file_blame(file, filter.line, error);
}

bool mqtt_settings_check(const struct site_file *file, struct error *error)
{
    return check_broker(file, error) && check_topics(file, error);
}

bool mqtt_settings_check_filters(const struct site_file *file, const struct site *trial,
                                 struct error *error)
{
    const struct site_mqtt *mqtt = &file->mqtt;

    return check_filter(file, trial, mqtt->include, error) &&
           check_filter(file, trial, mqtt->exclude, error) &&
           check_filter(file, trial, mqtt->entities, error);
}

bool mqtt_settings_check_machine(const struct site_file *file, struct error *error)
{
    const struct site_mqtt *mqtt = &file->mqtt;
    const struct site_text paths[] = {mqtt->password_file, mqtt->ca_file, mqtt->cert_file,
                                      mqtt->key_file};

    /* Whoever checks the file need not be the engine's user, and so may not read its secrets. */
    for (size_t i = 0; i < ARRAY_COUNT(paths); i++) {
        if (paths[i].text != NULL && access(paths[i].text, F_OK) != 0 && errno != EACCES) {
            error_write(error, ERROR_WRONG, "%s: %s", paths[i].text, strerror(errno));
            return site_file_blame(file, paths[i].line, error);
        }
    }
    return bridge_find_program(&mqtt_bridge_kind, error) ||
           site_file_blame(file, mqtt->line, error);
}

/* Without a name of its own, a site has its machine's. */
static json_t *name_of(const struct site_mqtt *mqtt)
{
    char host[TEXT_MAX_NAME + 1] = "";

    if (mqtt->site.text != NULL) {
        return json_text(mqtt->site.text);
    }

    gethostname(host, TEXT_MAX_NAME);
    host[strspn(host, SITE_CHARACTERS)] = '\0';
    return json_text(host[0] != '\0' ? host : "site");
}

json_t *mqtt_settings_of(const struct site_mqtt *mqtt, const char *socket_path)
{
    const char *prefix = mqtt->discovery_prefix.text;
    const char *const texts[][2] = {
        {"type", "settings"},
        {"socket", socket_path},
        {"broker", mqtt->broker.text},
        {"discovery_prefix", prefix != NULL ? prefix : USUAL_PREFIX},
        {"username", mqtt->username.text},
        {"password_file", mqtt->password_file.text},
        {"password_env", mqtt->password_env.text},
        {"ca_file", mqtt->ca_file.text},
        {"cert_file", mqtt->cert_file.text},
        {"key_file", mqtt->key_file.text},
        {"include", mqtt->include.text},
        {"exclude", mqtt->exclude.text},
        {"entities", mqtt->entities.text},
    };
    json_t *settings = json_object();
    struct link_address broker;

    for (size_t i = 0; i < ARRAY_COUNT(texts); i++) {
        json_put(settings, texts[i][0], json_text(texts[i][1]));
    }

    link_parse(mqtt->broker.text, &broker, NULL);
    json_put(settings, "host", json_text(broker.host));
    json_put(settings, "port", json_integer(broker.port));
    json_put(settings, "tls", json_boolean(uses_tls(mqtt)));
    json_put(settings, "site", name_of(mqtt));
    json_put(settings, "commands", json_boolean(mqtt->commands.value));
    json_put(settings, "discovery", json_boolean(mqtt->discovery.value));
    json_put(settings, "rate", json_real(mqtt->rate.value));
    return settings;
}
