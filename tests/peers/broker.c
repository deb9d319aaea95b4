#include "broker.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

#define NEW_KEY "openssl req -x509 -days 2 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256"

static void make_certificates(void)
{
    static const char *const names[][2] = {{"server", "localhost"}, {"client", BROKER_USER}};

    shell_ok(NEW_KEY " -subj /CN=authority -keyout broker/ca.key -out broker/ca.crt");
    for (size_t i = 0; i < 2; i++) {
        shell_ok(NEW_KEY " -CA broker/ca.crt -CAkey broker/ca.key -subj /CN=%s -addext "
                         "subjectAltName=DNS:%s -keyout broker/%s.key -out broker/%s.crt",
                 names[i][1], names[i][1], names[i][0], names[i][0]);
    }
}

static const char *tls_lines(struct broker *broker)
{
    const bool asks = (broker->flags & BROKER_CERTIFICATES) != 0;

    make_certificates();
    broker->url = sandbox_text("mqtts://localhost:%u", broker->port);
    broker->keys = sandbox_text("%sca_file = %s\n", broker->keys, sandbox_path("broker/ca.crt"));
    if (asks) {
        broker->keys =
            sandbox_text("%scert_file = %s\nkey_file = %s\n", broker->keys,
                         sandbox_path("broker/client.crt"), sandbox_path("broker/client.key"));
    }
    return sandbox_text("cafile broker/ca.crt\ncertfile broker/server.crt\n"
                        "keyfile broker/server.key\nrequire_certificate %s\n",
                        asks ? "true" : "false");
}

static const char *password_lines(struct broker *broker)
{
    sandbox_write("broker/users", BROKER_USER ":" BROKER_PASSWORD "\n");
    shell_ok("mosquitto_passwd -U broker/users");
    broker->keys = sandbox_text("%susername = " BROKER_USER "\npassword_file = %s\n", broker->keys,
                                sandbox_write("broker/password", BROKER_PASSWORD "\r\n"));
    return "allow_anonymous false\npassword_file broker/users\n";
}

struct broker *broker_start(unsigned flags)
{
    struct broker *broker = sandbox_keep(calloc(1, sizeof *broker));

    shell_ok("mkdir -p broker");
    broker->flags = flags;
    broker->port = peer_reserve_port();
    broker->open_port = peer_reserve_port();
    broker->url = sandbox_text("mqtt://127.0.0.1:%u", broker->port);
    broker->keys = "";

    const char *tls = (flags & BROKER_TLS) != 0 ? tls_lines(broker) : "";
    const char *login =
        (flags & BROKER_PASSWORDS) != 0 ? password_lines(broker) : "allow_anonymous true\n";

    if ((flags & BROKER_READ_ONLY) != 0) {
        login =
            sandbox_text("%sacl_file %s\n", login, sandbox_write("broker/acl", "topic read #\n"));
    }

    /* Started by root, it would otherwise become a user who cannot read the sandbox. */
    sandbox_write("broker/mosquitto.conf",
                  "user root\nper_listener_settings true\n"
                  "listener %u 127.0.0.1\n%s%s"
                  "listener %u 127.0.0.1\nallow_anonymous true\n",
                  broker->port, tls, login, broker->open_port);
    broker_restart(broker);
    return broker;
}

void broker_kill(struct broker *broker)
{
    if (broker->watcher != NULL) {
        process_stop(broker->watcher, SIGKILL);
    }
    process_stop(broker->process, SIGKILL);
}

void broker_restart(struct broker *broker)
{
    broker->process = process_start("/usr/sbin/mosquitto -c broker/mosquitto.conf");
    AWAIT(strstr(process_errors(broker->process), " running") != NULL);

    if ((broker->flags & BROKER_UNWATCHED) == 0) {
        broker->watcher = process_start("mosquitto_sub -h 127.0.0.1 -p %u -V 5 -t '#' "
                                        "--retain-as-published -F '%%r %%t %%p'",
                                        broker->open_port);
        broker_publish(broker, "watcher", "-r -m ready");
        process_await(broker->watcher, "watcher ready");
    }
}

void broker_publish(struct broker *broker, const char *topic, const char *options)
{
    shell_ok("mosquitto_pub -h 127.0.0.1 -p %u -q 1 -t '%s' %s", broker->open_port, topic, options);
}

const char *broker_history(struct broker *broker)
{
    return process_output(broker->watcher);
}

const char *broker_latest(struct broker *broker, const char *topic)
{
    const char *start = sandbox_text("\n1 %s ", topic);
    const char *payload = "";

    for (const char *line = strstr(sandbox_text("\n%s", broker_history(broker)), start);
         line != NULL; line = strstr(line + 1, start)) {
        payload = strchr(line + 1, '\n') != NULL ? line + strlen(start) : payload;
    }
    return sandbox_text("%.*s", (int)strcspn(payload, "\n"), payload);
}

void broker_await(struct broker *broker, const char *topic, const char *payload)
{
    struct patience patience = {0};

    while (strcmp(broker_latest(broker, topic), payload) != 0) {
        if (!patience_lasts(&patience)) {
            FAIL("%s is \"%s\", and never became \"%s\"", topic, broker_latest(broker, topic),
                 payload);
        }
    }
}
