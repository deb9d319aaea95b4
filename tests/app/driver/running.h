/* A real driver process with the puppet in it. The test plays both the engine and the device. */
#ifndef TESTS_APP_DRIVER_RUNNING_H
#define TESTS_APP_DRIVER_RUNNING_H

#include "driver/message.h"
#include "puppet/puppet.h"
#include "support/check.h"

#include <netinet/in.h>

/* There is one at a time, and it is ended with the test. */
void running_start(const char *plugin);
void running_send(struct message message);
void running_send_bytes(const struct buffer *bytes);

/* Waits for the next message of this type. It is valid until the next call. */
struct message running_await(enum message_type type);

/* The highest type among all messages that have been read from this driver. */
enum message_type running_highest_type(void);

/* Adds and connects a device. `more` is a further "key=value", or NULL. Time-outs are long. */
__attribute__((format(printf, 3, 4))) void running_connect(uint32_t device, const char *more,
                                                           const char *link_format, ...);

/* Waits until the device is in this state, with this part in its detail. */
void running_await_health(uint32_t device, enum device_state state, const char *part);

void running_set_relay(uint32_t device, uint32_t command, uint32_t layout);

/* Closes the engine's socket, and waits for the exit status. */
int running_finish(void);

/* --- The device's side, on loopback. Descriptors are closed with the test. --- */

struct end {
    int descriptor;
    unsigned port;
    struct sockaddr_in peer; /* who sent the last datagram */
};

struct end *end_keep(int descriptor);
void end_close(struct end *end);

/* `type` is SOCK_STREAM or SOCK_DGRAM. A port of 0 is the system's choice. */
struct end *end_bind(int type, const char *address, unsigned port);
struct end *end_accept(struct end *listener);
struct end *end_dial(unsigned port);

/* The next line or datagram, or "" at the end of the stream. Valid until the next call. */
const char *end_read(struct end *end);
void end_write(struct end *end, const char *text);

/* Answers the greeting and the first poll, and waits until the device is online. */
void end_greet(struct end *end, uint32_t device);

/* end_read, answering any probes that come first. */
const char *end_read_command(struct end *end);

#endif
