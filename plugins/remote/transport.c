/* The connection to the broker. It turns topics into the first word of a frame, and back. */
#include "mqtt/session.h"
#include "remote.h"

#include <boardop/bytes.h>
#include <inttypes.h>
#include <sys/random.h>

enum {
    TOPIC_SIZE = 320
};

struct topic {
    char text[TOPIC_SIZE];
};

static const bop_transport_host *transport_host(bop_device *device)
{
    return device->host->extension(device, BOP_EXTENSION_TRANSPORT);
}

static struct topic topic_of(const struct remote *remote, const char *word)
{
    struct topic topic;

    if (strcmp(word, "status") == 0) {
        snprintf(topic.text, sizeof topic.text, "boardop/%s/status", remote->site);
    } else if (strcmp(word, "feed") == 0) {
        snprintf(topic.text, sizeof topic.text, "boardop/%s/%s/remote/feed", remote->site,
                 remote->name);
    } else {
        snprintf(topic.text, sizeof topic.text, "boardop/%s/%s/remote/%s/%s", remote->site,
                 remote->name, word, remote->follower);
    }
    return topic;
}

static const char *const subscribed_words[] = {"feed", "status", "reply"};

static void on_accepted(void *subject)
{
    const struct remote *remote = ((bop_device *)subject)->state;

    for (uint32_t i = 0; i < BOP_COUNT(subscribed_words); i++) {
        session_subscribe(remote->session, topic_of(remote, subscribed_words[i]).text);
    }
}

static void on_subscribed(void *subject)
{
    transport_host(subject)->opened(subject);
}

static void deliver(bop_device *device, const char *word, const struct session_message *message)
{
    char frame[BOP_MAX_FRAME];
    const size_t start = (size_t)snprintf(frame, sizeof frame, "%s ", word);

    if (message->length > sizeof frame - start) {
        bop_log(device, BOP_LOG_WARNING, "skipped a message that is too long, on %s",
                message->topic);
        return;
    }

    memcpy(frame + start, message->payload, message->length);
    transport_host(device)->deliver(device, bop_bytes_of(frame, start + message->length));
}

/* Of these topics a bridge retains only its status. Any other retained message is out of date. */
static void on_message(void *subject, const struct session_message *message)
{
    bop_device *device = subject;

    for (uint32_t i = 0; i < BOP_COUNT(subscribed_words); i++) {
        const char *word = subscribed_words[i];

        if (strcmp(message->topic, topic_of(device->state, word).text) == 0 &&
            (!message->is_retained || strcmp(word, "status") == 0)) {
            deliver(device, word, message);
        }
    }
}

static void update_watch(bop_device *device)
{
    const struct session *session = ((struct remote *)device->state)->session;
    const char *error = session != NULL ? session_error(session) : "out of memory";
    char reason[LOGIN_ERROR_SIZE + sizeof "the broker: "];

    if (error != NULL) {
        snprintf(reason, sizeof reason, "the broker: %s", error);
        transport_host(device)->closed(device, reason);
        return;
    }

    transport_host(device)->watch(device, session_descriptor(session),
                                  BOP_READABLE | (session_wants_write(session) ? BOP_WRITABLE : 0));
}

static void open_session(bop_device *device, const char *address)
{
    static const struct session_callbacks callbacks = {
        .accepted = on_accepted, .subscribed = on_subscribed, .message = on_message};
    struct remote *remote = device->state;
    uint64_t random = bop_now_ms(device);

    /* A new name each time, so that no reply can be one to an earlier connection. */
    (void)!getrandom(&random, sizeof random, GRND_NONBLOCK);
    snprintf(remote->follower, sizeof remote->follower, "remote-%016" PRIx64, random);

    remote->session = session_open(&(struct session_options){
        .login = &remote->login,
        .address = address,
        .client_id = remote->follower,
        .callbacks = &callbacks,
        .subject = device,
    });
    if (remote->session != NULL) {
        bop_set_timer(device, REMOTE_KEEP_ALIVE_TIMER, SESSION_KEEP_ALIVE_MS);
    }
    update_watch(device);
}

static void close_session(bop_device *device)
{
    struct remote *remote = device->state;

    session_close(remote->session);
    remote->session = NULL;
}

static void ready(bop_device *device, uint32_t readiness)
{
    (void)readiness;
    session_handle_io(((struct remote *)device->state)->session);
    update_watch(device);
}

static void transmit(bop_device *device, bop_bytes frame)
{
    static const char *const words[] = {"read", "write"};
    const struct remote *remote = device->state;
    const char *text = (const char *)frame.data;

    for (uint32_t i = 0; i < BOP_COUNT(words); i++) {
        const size_t length = strlen(words[i]);
        const struct topic topic = topic_of(remote, words[i]);

        if (frame.length > length && memcmp(text, words[i], length) == 0 && text[length] == ' ') {
            session_publish(remote->session,
                            &(struct session_message){topic.text, text + length + 1,
                                                      frame.length - length - 1, false});
        }
    }
    update_watch(device);
}

void remote_keep_alive(bop_device *device)
{
    session_keep_alive(((struct remote *)device->state)->session);
    bop_set_timer(device, REMOTE_KEEP_ALIVE_TIMER, SESSION_KEEP_ALIVE_MS);
    update_watch(device);
}

void remote_disconnect(bop_device *device, const char *reason)
{
    remote_mark_stale(device);

    /* A test that stands in for the transport has opened no session. */
    if (((struct remote *)device->state)->session != NULL) {
        transport_host(device)->closed(device, reason);
    }
}

const bop_transport remote_transport = {
    .size = sizeof remote_transport,
    .schemes = "mqtt|mqtts",
    .form = "mqtt://HOST[:PORT]/SITE/DEVICE",
    .port = LOGIN_PORT,
    .open = open_session,
    .close = close_session,
    .ready = ready,
    .transmit = transmit,
};
