#include "bench/receiver.h"

#include <arpa/inet.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    BUFFER_SIZE = 4 * 1024 * 1024,
    JITTER_UNIVERSES = 64,
    READ_GAP_MS = 10,
    MARGIN_MS = 300, /* of a fade, before and after the line that may disturb it */
};

struct receiver {
    int descriptor;
    unsigned port;
    pthread_t thread;
    _Atomic bool is_stopping;

    pthread_mutex_t lock; /* of the rest */
    struct frames *frames;
    double previous_ms[MAX_UNIVERSES + 1];
    uint8_t previous_level[MAX_UNIVERSES + 1];
};

static void note_frame(struct receiver *receiver, int universe, double time_ms)
{
    struct frames *frames = receiver->frames;
    const double gap_ms = time_ms - receiver->previous_ms[universe];

    frames->count++;
    if (receiver->previous_ms[universe] != 0) {
        frames->longest_gap_ms = fmax(frames->longest_gap_ms, gap_ms);
        if (universe <= JITTER_UNIVERSES) {
            samples_add(&frames->jitter_ms, fabs(gap_ms - FRAME_MS));
        }
    }
    receiver->previous_ms[universe] = time_ms;
}

/* False when no packet is waiting. */
static bool read_packet(struct receiver *receiver)
{
    uint8_t packet[PACKET_SIZE];
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(struct timespec))];
    struct msghdr message = {.msg_iov = &(struct iovec){packet, sizeof packet},
                             .msg_iovlen = 1,
                             .msg_control = control,
                             .msg_controllen = sizeof control};
    struct timespec stamp;

    if (recvmsg(receiver->descriptor, &message, MSG_DONTWAIT) != PACKET_SIZE) {
        return false;
    }

    const int universe = packet[UNIVERSE_OFFSET] << 8 | packet[UNIVERSE_OFFSET + 1];

    memcpy(&stamp, CMSG_DATA((struct cmsghdr *)control), sizeof stamp);
    if (receiver->frames != NULL && packet[LEVELS_OFFSET] != receiver->previous_level[universe]) {
        note_frame(receiver, universe, (double)stamp.tv_sec * 1e3 + (double)stamp.tv_nsec / 1e6);
    }
    receiver->previous_level[universe] = packet[LEVELS_OFFSET];
    return true;
}

/* The kernel stamps each arrival, so reading late costs no accuracy. The thread never waits on the
 * socket, since waking it would be counted in the sender's processor time. */
static void *read_packets(void *subject)
{
    struct receiver *receiver = subject;

    while (!receiver->is_stopping) {
        pthread_mutex_lock(&receiver->lock);
        while (read_packet(receiver)) {
        }
        pthread_mutex_unlock(&receiver->lock);
        measure_pause_ms(READ_GAP_MS);
    }
    return NULL;
}

static void stop(void *subject)
{
    struct receiver *receiver = subject;

    receiver->is_stopping = true;
    pthread_join(receiver->thread, NULL);
    close(receiver->descriptor);
}

/* Only root may pass net.core.rmem_max. */
static void enlarge_buffer(int descriptor)
{
    int size = BUFFER_SIZE;

    if (setsockopt(descriptor, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof size) != 0) {
        setsockopt(descriptor, SOL_SOCKET, SO_RCVBUF, &size, sizeof size);
    }

    getsockopt(descriptor, SOL_SOCKET, SO_RCVBUF, &size, &(socklen_t){sizeof size});
    if (size < BUFFER_SIZE) {
        FAIL("frames would be lost; run as root, or set net.core.rmem_max to %d", BUFFER_SIZE);
    }
}

struct receiver *receiver_start(void)
{
    struct receiver *receiver = sandbox_keep(calloc(1, sizeof *receiver));
    struct sockaddr_in address = {AF_INET, 0, {htonl(INADDR_LOOPBACK)}};
    const int descriptor = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);

    enlarge_buffer(descriptor);
    setsockopt(descriptor, SOL_SOCKET, SO_TIMESTAMPNS, &(int){1}, sizeof(int));
    CHECK(bind(descriptor, (struct sockaddr *)&address, sizeof address) == 0);
    CHECK(getsockname(descriptor, (struct sockaddr *)&address, &(socklen_t){sizeof address}) == 0);

    receiver->descriptor = descriptor;
    receiver->port = ntohs(address.sin_port);
    pthread_mutex_init(&receiver->lock, NULL);
    CHECK(pthread_create(&receiver->thread, NULL, read_packets, receiver) == 0);
    check_defer(stop, receiver);
    return receiver;
}

unsigned receiver_port(const struct receiver *receiver)
{
    return receiver->port;
}

const char *receiver_point(int channel)
{
    return sandbox_text("net.dmx.%d/%d", channel / CHANNELS + 1, channel % CHANNELS + 1);
}

void receiver_record(struct receiver *receiver, struct frames *frames)
{
    pthread_mutex_lock(&receiver->lock);
    while (read_packet(receiver)) {
    }

    memset(receiver->previous_ms, 0, sizeof receiver->previous_ms);
    receiver->frames = frames;
    pthread_mutex_unlock(&receiver->lock);
}

double receiver_longest_gap_ms(struct receiver *receiver, const char *line)
{
    struct frames *frames = sandbox_keep(calloc(1, sizeof *frames));

    measure_ask("set net.dmx.1/1 0");
    measure_ask("set net.dmx.1/1 full --fade %d", FADE_SECONDS);
    receiver_record(receiver, frames);
    measure_pause_ms(MARGIN_MS);
    measure_ask("%s", line);
    measure_pause_ms(MARGIN_MS);
    receiver_record(receiver, NULL);

    CHECK(frames->count > MARGIN_MS / FRAME_MS);
    return frames->longest_gap_ms;
}

void receiver_report_gap(const char *what, double gap_ms)
{
    measure_report(what, sandbox_text("%.0f ms", gap_ms),
                   sandbox_text("a frame is %.0f ms", FRAME_MS), "no missed frame",
                   gap_ms < 1.5 * FRAME_MS);
}
