#include "compat/tablet.h"

#include "base/memory.h"
#include "base/text.h"
#include "harness/harness.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct tablet {
    int descriptor;
};

struct message {
    char bytes[512];
    size_t length;
};

static void close_tablet(void *subject)
{
    struct tablet *tablet = subject;

    close(tablet->descriptor);
    free(tablet);
}

struct tablet *tablet_open(void)
{
    const struct sockaddr_in bridge = {
        .sin_family = AF_INET,
        .sin_port = htons((uint16_t)strtol(text_or_empty(getenv("OSC_PORT")), NULL, 10)),
        .sin_addr.s_addr = htonl(INADDR_LOOPBACK),
    };
    const int descriptor = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    struct tablet *tablet = memory_copy(&(struct tablet){descriptor}, sizeof *tablet);

    check_defer(close_tablet, tablet);
    CHECK(descriptor >= 0);
    CHECK(connect(descriptor, (const struct sockaddr *)&bridge, sizeof bridge) == 0);
    return tablet;
}

/* Text ends in one to four zeros, at a multiple of four bytes. */
static void add_text(struct message *message, const char *text)
{
    CHECK(strlen(text) < sizeof message->bytes / 4);
    memcpy(message->bytes + message->length, text, strlen(text) + 1);
    message->length += (strlen(text) / 4 + 1) * 4;
}

static struct message message_of(const char *address, const char *argument)
{
    struct message message = {0};
    char *end = NULL;
    const float number = strtof(text_or_empty(argument), &end);
    uint32_t bits = 0;

    add_text(&message, address);
    if (argument == NULL) {
        add_text(&message, ",");
    } else if (*end != '\0') {
        add_text(&message, ",s");
        add_text(&message, argument);
    } else {
        add_text(&message, ",f");
        memcpy(&bits, &number, sizeof bits);
        bits = htonl(bits);
        memcpy(message.bytes + message.length, &bits, sizeof bits);
        message.length += sizeof bits;
    }
    return message;
}

void tablet_send(const struct tablet *tablet, const char *address, const char *argument)
{
    const struct message message = message_of(address, argument);

    CHECK_NUMBER(send(tablet->descriptor, message.bytes, message.length, 0), message.length);
}

bool tablet_hears(const struct tablet *tablet, const char *address, const char *argument)
{
    const struct message expected = message_of(address, argument);
    char heard[sizeof expected.bytes];

    for (struct patience patience = {0};;) {
        const ssize_t length = recv(tablet->descriptor, heard, sizeof heard, 0);

        if (length == (ssize_t)expected.length &&
            memcmp(heard, expected.bytes, expected.length) == 0) {
            return true;
        }
        if (length < 0 && !patience_lasts(&patience)) {
            return false;
        }
    }
}
