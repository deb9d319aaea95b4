/* Another site's device, through its MQTT bridge: the side that faces the host. */
#include "remote.h"

#include <boardop/bytes.h>

/* A write waits up to 6 s for its reply and delays the host's probes, so silence is timed here. */
enum {
    LONGEST_SILENCE_MS = 9000
};

enum setting {
    SETTING_USERNAME,
    SETTING_PASSWORD_FILE,
    SETTING_PASSWORD_ENV,
    SETTING_CA_FILE,
    SETTING_CERT_FILE,
    SETTING_KEY_FILE,
};

#define OPTIONAL_TEXT(key, sentence)                                                               \
    {                                                                                              \
        .name = (key), .help = (sentence), .type = BOP_TYPE_TEXT, .flags = BOP_FIELD_OPTIONAL      \
    }

static const bop_field settings[] = {
    [SETTING_USERNAME] = OPTIONAL_TEXT("username", "The user name for the broker."),
    [SETTING_PASSWORD_FILE] =
        OPTIONAL_TEXT("password_file", "A file whose first line is the password."),
    [SETTING_PASSWORD_ENV] = OPTIONAL_TEXT(
        "password_env", "An environment variable of the engine that holds the password."),
    [SETTING_CA_FILE] = OPTIONAL_TEXT(
        "ca_file", "The authority that signed the broker's certificate; by default the system's."),
    [SETTING_CERT_FILE] = OPTIONAL_TEXT("cert_file", "A client certificate, as PEM."),
    [SETTING_KEY_FILE] = OPTIONAL_TEXT("key_file", "That certificate's key, as unencrypted PEM."),
};

static const bop_field pulse_arguments[] = {
    {.name = "seconds",
     .help = "How long it stays on.",
     .type = BOP_TYPE_SECONDS,
     .minimum = 0.01,
     .maximum = 86400},
};

static const bop_action actions[] = {
    {.name = "pulse",
     .help = "Switch on, and have the far site switch off again.",
     .target = "relay",
     .flags = BOP_ACTION_CHANGES_POINTS,
     .arguments = BOP_LIST(pulse_arguments),
     .step = remote_pulse},
};

static const char *text_of(const bop_device *device, enum setting setting)
{
    return device->settings[setting].given ? device->settings[setting].text : NULL;
}

static void check_login(bop_device *device, const struct login *login)
{
    const char *password_key = login->password_file != NULL ? "password_file" : "password_env";

    if (login->password_file != NULL && login->password_env != NULL) {
        bop_reject(device, "password_env",
                   "password_env and password_file both give the password; remove one");
    } else if ((login->password_file != NULL || login->password_env != NULL) &&
               login->username == NULL) {
        bop_reject(device, password_key, "a password needs a username; add one");
    } else if ((login->cert_file == NULL) != (login->key_file == NULL)) {
        bop_reject(device, login->cert_file != NULL ? "cert_file" : "key_file",
                   "a client certificate needs both cert_file and key_file; add the other");
    } else if ((login->ca_file != NULL || login->cert_file != NULL) && !login->uses_tls) {
        bop_reject(device, "link", "certificates need TLS; write the link with mqtts://");
    }
}

static void create(bop_device *device)
{
    struct remote *remote = device->state;
    struct login *login = &remote->login;

    remote->pressed_buttons = json_object();
    login->username = text_of(device, SETTING_USERNAME);
    login->password_file = text_of(device, SETTING_PASSWORD_FILE);
    login->password_env = text_of(device, SETTING_PASSWORD_ENV);
    login->ca_file = text_of(device, SETTING_CA_FILE);
    login->cert_file = text_of(device, SETTING_CERT_FILE);
    login->key_file = text_of(device, SETTING_KEY_FILE);

    if (remote_read_link(device)) {
        check_login(device, login);
    }
}

/* Steps past the text when the bytes start with it. */
static bool skip(bop_bytes *bytes, const char *text)
{
    const size_t length = strlen(text);

    if (bytes->length < length || memcmp(bytes->data, text, length) != 0) {
        return false;
    }

    *bytes = bop_bytes_of(bytes->data + length, bytes->length - length);
    return true;
}

static enum bop_frame_kind handle_reply(bop_device *device, bop_job *job, const json_t *reply)
{
    static void (*const handlers[])(bop_job * job, const json_t *reply) = {
        [REMOTE_FOR_READING] = remote_on_read_reply,
        [REMOTE_FOR_PROBE] = remote_on_probe_reply,
        [REMOTE_FOR_WRITE] = remote_on_write_reply,
    };
    const struct remote *remote = device->state;

    if (job == NULL || remote_integer(reply, "id") != remote->last_id) {
        bop_explain(device, "a late reply");
        return BOP_FRAME_REPORT;
    }

    /* Only the host can end a command as timed out, and a refusal would say that it did not run. */
    if (job->expect == REMOTE_FOR_WRITE &&
        strcmp(remote_text(reply, "outcome"), "timed-out") == 0) {
        bop_explain(device, "it timed out at the far site");
        return BOP_FRAME_REPORT;
    }

    bop_explain(device, "the reply");
    remote_update_clock_offset(device, reply);
    handlers[job->expect](job, reply);
    return BOP_FRAME_REPLY;
}

static enum bop_frame_kind handle_json(bop_device *device, bop_job *job, bop_bytes rest)
{
    const bool is_feed = skip(&rest, "feed ");
    json_t *message = is_feed || skip(&rest, "reply ")
                          ? json_loadb((const char *)rest.data, rest.length, 0, NULL)
                          : NULL;
    enum bop_frame_kind kind = BOP_FRAME_REPORT;

    if (!json_is_object(message)) {
        json_decref(message);
        return BOP_FRAME_JUNK;
    }

    bop_set_timer(device, REMOTE_SILENCE_TIMER, LONGEST_SILENCE_MS);
    if (is_feed) {
        bop_explain(device, "a change at the far site");
        remote_on_feed(device, message);
    } else {
        kind = handle_reply(device, job, message);
    }

    json_decref(message);
    return kind;
}

static bop_frame receive(bop_device *device, const bop_input *input)
{
    bop_bytes rest = input->bytes;

    if (!skip(&rest, "status ")) {
        return bop_frame_of(handle_json(device, input->job, rest), input->bytes.length);
    }

    bop_explain(device, "the far site's status");
    remote_on_status(device, input->job, skip(&rest, "online"));
    return bop_frame_of(BOP_FRAME_REPORT, input->bytes.length);
}

static void timer(bop_device *device, uint32_t id)
{
    if (id == REMOTE_KEEP_ALIVE_TIMER) {
        remote_keep_alive(device);
    } else {
        remote_on_silence(device);
    }
}

static void drop(bop_device *device)
{
    struct remote *remote = device->state;

    remote_release_buttons(device);
    remote->is_following = false;
    remote->is_site_offline = false;
}

static void destroy(bop_device *device)
{
    json_decref(((struct remote *)device->state)->pressed_buttons);
}

static const void *extension(const char *name)
{
    return strcmp(name, BOP_EXTENSION_TRANSPORT) == 0 ? &remote_transport : NULL;
}

const bop_plugin bop_entry = {
    BOP_PLUGIN_HEAD,
    .name = "remote",
    .vendor = "Remote",
    .summary = "A device of another boardop site, through an MQTT broker",
    .version = "1.1.0",
    .hint = "the site must have that name and this broker under [mqtt], and be allowed there",
    .flags = BOP_PLUGIN_TEXT | BOP_PLUGIN_TAGGED_REPLIES | BOP_PLUGIN_SECOND_HAND,
    .links = BOP_LINK_OWN,
    .timeout_ms = REMOTE_TIMEOUT_MS,
    .state_size = sizeof(struct remote),
    .job_size = sizeof(struct remote_reading),
    .settings = BOP_LIST(settings),
    .actions = BOP_LIST(actions),
    .create = create,
    .destroy = destroy,
    .receive = receive,
    .greet = remote_read_all,
    .probe = remote_probe,
    .write = remote_write,
    .timer = timer,
    .drop = drop,
    .extension = extension,
};
