#include "running.h"

#include "driver/driver.h"

#include <arpa/inet.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    LIMIT_MS = 60000,
    READ_SIZE = 4096,
};

static pid_t child;
static int channel = -1;
static struct message_reader reader;
static enum message_type highest_type;

static void await_input(int descriptor)
{
    if (poll(&(struct pollfd){.fd = descriptor, .events = POLLIN}, 1, LIMIT_MS) != 1) {
        FAIL("waited in vain for input");
    }
}

int running_finish(void)
{
    int status = 0;

    if (child == 0) {
        return 0;
    }

    close(channel);
    waitpid(child, &status, 0);
    message_reader_free(&reader);
    child = 0;
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

/* A leak or a crash in the driver shows in its status. */
static void release(void *unused)
{
    (void)unused;
    if (running_finish() != 0) {
        abort();
    }
}

void running_start(const char *plugin)
{
    int ends[2];

    CHECK(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0);
    fflush(NULL);
    child = fork();
    if (child == 0) {
        dup2(ends[1], DRIVER_DESCRIPTOR);
        closefrom(DRIVER_DESCRIPTOR + 1);
        setenv("BOARDOP_PLUGIN_PATH", PUPPET_FOLDER, 1);
        exit(driver_main(plugin));
    }

    close(ends[1]);
    channel = ends[0];
    highest_type = 0;
    signal(SIGPIPE, SIG_IGN);
    check_defer(release, NULL);
}

void running_send(struct message message)
{
    struct buffer bytes = {0};

    message_write(&bytes, &message);
    const bool is_sent = write(channel, bytes.data, bytes.length) == (ssize_t)bytes.length;

    buffer_free(&bytes);
    CHECK(is_sent);
}

void running_send_bytes(const struct buffer *bytes)
{
    CHECK(write(channel, bytes->data, bytes->length) == (ssize_t)bytes->length);
}

enum message_type running_highest_type(void)
{
    return highest_type;
}

struct message running_await(enum message_type type)
{
    struct message message = {0};

    while (message.type != type) {
        const enum message_status status = message_read(&reader, &message);

        CHECK(status != MESSAGE_MALFORMED);
        highest_type = message.type > highest_type ? message.type : highest_type;
        if (status == MESSAGE_INCOMPLETE) {
            await_input(channel);
            const ssize_t length =
                read(channel, buffer_reserve(&reader.input, READ_SIZE), READ_SIZE);

            CHECK(length > 0);
            buffer_extend(&reader.input, length);
        }
    }
    return message;
}

void running_connect(uint32_t device, const char *more, const char *link_format, ...)
{
    struct settings settings = {0};
    char key[32];

    BOP_FORMATTED(link, link_format);
    if (more != NULL) {
        snprintf(key, sizeof key, "%.*s", (int)strcspn(more, "="), more);
        settings_add(&settings, key, strchr(more, '=') + 1, 0);
    }
    if (settings_find(&settings, "timeout") == NULL) {
        settings_add(&settings, "timeout", "60", 0);
    }
    settings_add(&settings, "link", link, 0);
    settings_add(&settings, "poll", "3600", 0);

    running_send((struct message){.type = MESSAGE_ADD, .device = device, .add = {"rig", settings}});
    running_send((struct message){.type = MESSAGE_CONNECT, .device = device});
    settings_free(&settings);
}

void running_await_health(uint32_t device, enum device_state state, const char *part)
{
    struct message message;

    do {
        message = running_await(MESSAGE_HEALTH);
    } while (message.device != device || message.health.state != state ||
             strstr(message.health.detail, part) == NULL);
}

void running_set_relay(uint32_t device, uint32_t command, uint32_t layout)
{
    running_send((struct message){.type = MESSAGE_WRITE,
                                  .device = device,
                                  .command = command,
                                  .points = {RELAY, layout, 1, &(bop_change){0, 1}}});
}

void end_close(struct end *end)
{
    if (end->descriptor >= 0) {
        close(end->descriptor);
    }
    end->descriptor = -1;
}

static void release_end(void *end)
{
    end_close(end);
    free(end);
}

struct end *end_keep(int descriptor)
{
    struct end *end = calloc(1, sizeof *end);

    end->descriptor = descriptor;
    check_defer(release_end, end);
    CHECK(descriptor >= 0);
    return end;
}

static struct sockaddr_in address_of(const char *address, unsigned port)
{
    return (struct sockaddr_in){AF_INET, htons(port), {inet_addr(address)}, {0}};
}

struct end *end_bind(int type, const char *address, unsigned port)
{
    struct end *end = end_keep(socket(AF_INET, type, 0));
    struct sockaddr_in own = address_of(address, port);
    socklen_t size = sizeof own;

    /* With this set, the system may pick a UDP port that another test is using. */
    if (type == SOCK_STREAM || port != 0) {
        setsockopt(end->descriptor, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
    }
    CHECK(bind(end->descriptor, (struct sockaddr *)&own, size) == 0);
    getsockname(end->descriptor, (struct sockaddr *)&own, &size);
    end->port = ntohs(own.sin_port);
    return end;
}

struct end *end_accept(struct end *listener)
{
    CHECK(listen(listener->descriptor, SOMAXCONN) == 0);
    await_input(listener->descriptor);
    return end_keep(accept(listener->descriptor, NULL, NULL));
}

struct end *end_dial(unsigned port)
{
    struct end *end = end_keep(socket(AF_INET, SOCK_STREAM, 0));
    const struct sockaddr_in peer = address_of("127.0.0.1", port);

    CHECK(connect(end->descriptor, (const struct sockaddr *)&peer, sizeof peer) == 0);
    return end;
}

static bool carries_datagrams(const struct end *end)
{
    int type = 0;

    getsockopt(end->descriptor, SOL_SOCKET, SO_TYPE, &type, &(socklen_t){sizeof type});
    return type == SOCK_DGRAM;
}

const char *end_read(struct end *end)
{
    static char line[BOP_MAX_MESSAGE];

    memset(line, 0, sizeof line);
    for (size_t i = 0; i < sizeof line - 1 && strchr(line, '\n') == NULL; i++) {
        await_input(end->descriptor);
        if (carries_datagrams(end)) {
            recvfrom(end->descriptor, line, sizeof line - 1, 0, (struct sockaddr *)&end->peer,
                     &(socklen_t){sizeof end->peer});
        } else if (read(end->descriptor, line + i, 1) != 1) {
            break;
        }
    }
    return line;
}

void end_write(struct end *end, const char *text)
{
    if (carries_datagrams(end)) {
        CHECK(sendto(end->descriptor, text, strlen(text), 0, (struct sockaddr *)&end->peer,
                     sizeof end->peer) > 0);
    } else {
        CHECK(write(end->descriptor, text, strlen(text)) > 0);
    }
}

const char *end_read_command(struct end *end)
{
    const char *line = end_read(end);

    while (strcmp(line, "PING\n") == 0) {
        end_write(end, "OK\n");
        line = end_read(end);
    }
    return line;
}

void end_greet(struct end *end, uint32_t device)
{
    CHECK_TEXT(end_read(end), "HELLO\n");
    end_write(end, "OK\n");
    CHECK_TEXT(end_read_command(end), "READ\n");
    end_write(end, "STATE 0000\n");
    running_await_health(device, DEVICE_ONLINE, "");
}
