#include "cli/add/link_test.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "capture/findings.h"
#include "capture/rows.h"
#include "cli/launch.h"
#include "driver/driver.h"
#include "driver/message.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    DEVICE_NUMBER = 1,
    VERIFY_COMMAND = 1,
    READ_SIZE = 64 * 1024,
    START_LIMIT_MS = 20000,
    QUIT_LIMIT_MS = 3000,
};

struct link_test {
    pid_t driver;
    int socket;
    struct message_reader reader;
    struct device *device;

    bool is_accepted;
    bool has_ended; /* the device's detail then says why */
    char *rejected_key;

    bool is_verifying;
    struct buffer capture;
    enum device_state verified_state; /* in which the findings were made */
    struct strings sentences;
};

static void end_test(struct link_test *test, const char *reason)
{
    if (!test->has_ended) {
        test->has_ended = true;
        test->device->state = DEVICE_OFFLINE;
        text_replace(&test->device->detail, reason);
    }
}

/* A driver that has gone is noticed when reading. */
static void send_to_driver(const struct link_test *test, struct message message)
{
    struct buffer bytes = {0};

    message.device = DEVICE_NUMBER;
    message_write(&bytes, &message);
    send(test->socket, bytes.data, bytes.length, MSG_NOSIGNAL);
    buffer_free(&bytes);
}

static void take_health(struct device *device, const struct message_health *health)
{
    if (health->state < DEVICE_STATE_COUNT) {
        device->state = health->state;
        text_replace(&device->model, health->model);
        text_replace(&device->detail, health->detail);
    }
}

static void start_verifying(struct link_test *test)
{
    test->is_verifying = true;
    buffer_truncate(&test->capture, 0);
    send_to_driver(test, (struct message){.type = MESSAGE_VERIFY, .command = VERIFY_COMMAND});
}

/* The wizard shows the device's detail already. */
static void add_sentences(struct link_test *test, const char *lead, const struct strings *sentences,
                          const char *detail)
{
    for (size_t i = 0; i < sentences->count; i++) {
        if (!text_equal(sentences->items[i], detail)) {
            char *line = text_format("%s%s", lead, sentences->items[i]);

            strings_add(&test->sentences, line);
            free(line);
        }
    }
}

static void take_findings(struct link_test *test, const struct findings *findings)
{
    struct buffer answers = {0};

    if (findings->total.answered > 0) {
        buffer_append_text(&answers, "Requests: ");
        findings_print_answers(&answers, &findings->total);
        strings_add(&test->sentences, answers.data);
    }

    add_sentences(test, "To check: ", &findings->advice, findings->detail);
    add_sentences(test, "Recognised: ", &findings->recognised, findings->detail);
    if (findings->state == DEVICE_ONLINE) {
        add_sentences(test, "Unexpected: ", &findings->unexpected, findings->detail);
    }
    buffer_free(&answers);
}

static void end_verifying(struct link_test *test)
{
    struct captures captures = {0};
    struct findings findings = {0};

    test->is_verifying = false;
    strings_free(&test->sentences);
    test->verified_state = test->device->state;
    if (captures_parse("capture", buffer_text(&test->capture), test->capture.length, &captures,
                       NULL)) {
        findings_make(&findings, &captures.items[0]);
        take_findings(test, &findings);
    }

    findings_free(&findings);
    captures_free(&captures);
}

static void take_message(struct link_test *test, const struct message *message)
{
    switch (message->type) {
    case MESSAGE_ACCEPTED:
        test->is_accepted = true;
        break;
    case MESSAGE_REJECTED:
        text_replace(&test->rejected_key, message->rejection.key);
        end_test(test, message->rejection.reason);
        break;
    case MESSAGE_FAILED:
        end_test(test, message->reason);
        break;
    case MESSAGE_GROUP:
        if (device_check_shape(test->device, &message->group.shape, NULL)) {
            device_declare(test->device, &message->group.shape);
        }
        break;
    case MESSAGE_HEALTH:
        take_health(test->device, &message->health);
        break;
    case MESSAGE_ROW:
        capture_rows_append(&test->capture, message->row.data);
        break;
    case MESSAGE_DONE:
        end_verifying(test);
        break;
    default:
        break;
    }
}

/* Waits up to `limit_ms` for the driver, and handles the messages of one read. */
static void read_driver(struct link_test *test, int limit_ms)
{
    struct pollfd source = {.fd = test->socket, .events = POLLIN};

    if (test->has_ended || poll(&source, 1, limit_ms) <= 0) {
        return;
    }

    struct buffer *input = &test->reader.input;
    const ssize_t length = read(test->socket, buffer_reserve(input, READ_SIZE), READ_SIZE);
    enum message_status status;
    struct message message;

    buffer_extend(input, length > 0 ? (size_t)length : 0);
    while ((status = message_read(&test->reader, &message)) == MESSAGE_READY) {
        take_message(test, &message);
    }

    if (length <= 0 || status == MESSAGE_MALFORMED) {
        end_test(test, "the plugin has crashed; `boardop plugin check` may show why");
    }
}

static void read_driver_until(struct link_test *test, const bool *condition, uint64_t limit_ms)
{
    const uint64_t deadline_ms = clock_steady_ms() + limit_ms;

    for (uint64_t now_ms; !*condition && !test->has_ended;) {
        now_ms = clock_steady_ms();
        if (now_ms >= deadline_ms) {
            end_test(test, "the plugin does not respond; `boardop plugin check` may show why");
        } else {
            read_driver(test, (int)(deadline_ms - now_ms));
        }
    }
}

/* The link is closed on purpose, and is free for the engine by the time that this returns. */
static void close_test(void *handle)
{
    struct link_test *test = handle;

    if (test->driver > 0) {
        send_to_driver(test, (struct message){.type = MESSAGE_QUIT});
        read_driver_until(test, &test->has_ended, QUIT_LIMIT_MS);
        kill(test->driver, SIGKILL);
        waitpid(test->driver, NULL, 0);
    }

    close(test->socket);
    message_reader_free(&test->reader);
    device_free(test->device);
    free(test->rejected_key);
    buffer_free(&test->capture);
    strings_free(&test->sentences);
    free(test);
}

static void start_driver(struct link_test *test)
{
    struct strings arguments = {0};
    struct launch launch = {0};
    struct error error;
    int ends[2];

    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
        end_test(test, strerror(errno));
        return;
    }

    strings_add(&arguments, "driver");
    strings_add(&arguments, test->device->plugin_name);
    launch.descriptors[DRIVER_DESCRIPTOR] = ends[1];

    test->socket = ends[0];
    test->driver = launch_program(&launch, &arguments, &error);
    if (test->driver < 0) {
        end_test(test, error.message);
    }

    close(ends[1]);
    strings_free(&arguments);
}

static void *open_test(const char *name, const struct settings *settings, char **key,
                       struct error *error)
{
    struct link_test *test = memory_allocate(1, sizeof *test);

    test->socket = -1;
    test->device = device_new(name, settings_find(settings, "plugin")->value);

    start_driver(test);
    send_to_driver(test, (struct message){.type = MESSAGE_ADD, .add = {name, *settings}});
    read_driver_until(test, &test->is_accepted, START_LIMIT_MS);

    if (test->is_accepted) {
        return test;
    }

    *key = text_copy(test->rejected_key);
    error_write(error, ERROR_WRONG, "%s", text_or_empty(test->device->detail));
    close_test(test);
    return NULL;
}

static void connect_test(void *test)
{
    send_to_driver(test, (struct message){.type = MESSAGE_CONNECT});
    start_verifying(test);
}

static const struct device *poll_test(void *handle)
{
    struct link_test *test = handle;

    read_driver(test, 0);

    /* Somebody has plugged it in, or pulled the plug. */
    if (!test->is_verifying && test->device->state != test->verified_state) {
        strings_free(&test->sentences);
        start_verifying(test);
    }
    return test->device;
}

static const struct strings *findings_of(void *test)
{
    return &((struct link_test *)test)->sentences;
}

const struct wizard_tester link_test_tester = {open_test, connect_test, poll_test, findings_of,
                                               close_test};
