/* What arrives on a bus: has the plugin cut it into frames, and gives each to its owner. */
#ifndef DRIVER_CORE_INPUT_H
#define DRIVER_CORE_INPUT_H

#include "driver/core/echo.h"
#include "driver/core/junk.h"
#include "driver/core/telnet.h"

#define INPUT_ECHO_MEANING "echo of what was sent"

struct bus;

/* A zeroed one is empty. */
struct input {
    struct buffer bytes;
    size_t early;       /* how many of them came before the request in flight was sent */
    uint64_t pause_ms;  /* when the line counts as having paused; 0 when nothing waits for that */
    const char *sender; /* of the datagram that is being read */
    struct buffer meaning;

    uint64_t frame_ms; /* when the last well-formed frame came */
    struct echo echo;
    struct junk junk;
    struct telnet telnet;
    bool is_answering_telnet; /* what is being transmitted is not from the plugin */
};

void input_add(struct bus *bus, bop_bytes bytes, const char *sender);

/* No more will come. */
void input_end(struct bus *bus);

/* A request is about to leave, so nothing that has already begun to arrive is its reply. */
void input_mark_request(struct input *input);

/* A frame is about to be sent, and the line may echo it. */
void input_expect_echo(struct bus *bus, bop_bytes frame);

/* The entry of bop_host named `explain`. */
void input_explain(bop_device *public, const char *meaning);

void input_tend(struct bus *bus);
uint64_t input_due_ms(const struct bus *bus);

/* Drops what has arrived on one connection, and keeps what is known of the line for the next. */
void input_discard(struct input *input);
void input_clear(struct input *input);

#endif
