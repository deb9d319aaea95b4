/* An sACN receiver on loopback, which times the frames of a fade. */
#ifndef TESTS_BENCH_RECEIVER_H
#define TESTS_BENCH_RECEIVER_H

#include "bench/measure.h"

/* A site file's section for a device that sends to it; it takes the port and the last universe. */
#define NET_DEVICE "[device net]\nplugin = sacn\nlink = udp://127.0.0.1:%u\nuniverses = 1-%d\n"

#define FRAME_MS (1000.0 / 44)

enum {
    MAX_UNIVERSES = 512,
    CHANNELS = 512,

    /* In an E1.31 packet. */
    UNIVERSE_OFFSET = 113,
    LEVELS_OFFSET = 126,
    PACKET_SIZE = LEVELS_OFFSET + CHANNELS,

    FADE_SECONDS = 5, /* so short that a fade from 0 to full has new levels in every frame */
};

/* A frame is a packet whose first level differs from that of the universe's packet before. */
struct frames {
    size_t count;
    double longest_gap_ms;
    struct samples jitter_ms; /* how far each gap is from FRAME_MS, for the first 64 universes */
};

struct receiver;

/* It lasts until the test ends. */
struct receiver *receiver_start(void);
unsigned receiver_port(const struct receiver *receiver);

/* The address of a channel of that device, counting from 0 through all its universes. */
const char *receiver_point(int channel);

/* Adds the frames that come from now on to these. NULL stops that. */
void receiver_record(struct receiver *receiver, struct frames *frames);

/* Runs a line of the grammar while net.dmx.1/1 fades, and gives the longest gap between frames. */
double receiver_longest_gap_ms(struct receiver *receiver, const char *line);

/* Adds a row for such a gap. */
void receiver_report_gap(const char *what, double gap_ms);

#endif
