/* The plugin's side of a replay: one device in virtual time, on a link that leads nowhere. */
#ifndef AUTHOR_REPLAY_LINK_H
#define AUTHOR_REPLAY_LINK_H

#include "author/isolation.h"
#include "capture/capture.h"
#include "driver/core/bus.h"

enum {
    REPLAY_LATENESS_MS = 50 /* by which a timer may have fired late on the captured machine */
};

/* Start it zeroed. */
struct replay_link {
    struct hosted_device *device;
    struct bus bus;
    uint64_t now_ms;

    struct capture sent;       /* as events: the frames that the plugin sent and nobody has taken */
    uint32_t waiting_commands; /* given, and not yet ended */
    struct error fault;        /* the first breach of the ABI; ERROR_NONE for none */

    /* The rest is private. */
    struct host host;
    struct last_call *last_call;
    uint64_t wake_ms;
    uint32_t command_count;
    uint32_t latest_action;
    bool takes_one_turn;
};

/* Creates the capture's device, with its link down. Close it also after a failure. */
bool replay_link_open(struct replay_link *link, const struct plugin *plugin,
                      const struct capture *capture, struct last_call *last_call,
                      struct error *error);
void replay_link_close(struct replay_link *link);

/* Brings the link up afresh. */
void replay_link_connect(struct replay_link *link);

/* Opens the next connection to a device that has hung up. */
void replay_link_reopen(struct replay_link *link);

/* Moves the clock on. What falls due just before `until_ms` is left to the caller's next call on
 * the bus: a real timer fires a little late, and that decides which request goes first. */
void replay_link_pass_time(struct replay_link *link, uint64_t until_ms);

/* Runs the plugin until it has sent something, and leaves the bus held. False when `until_ms` came
 * first. When polls and probes come, and how they take turns with tasks, is the host's affair and
 * no part of the comparison, so a job of this role is started or put first where it can be. */
bool replay_link_await_frame(struct replay_link *link, enum capture_role role, uint64_t until_ms);

/* Forgets the oldest of `sent`. */
void replay_link_drop_frame(struct replay_link *link);

/* The same, and ends the job that awaits its reply, with no time-out and no doubt of the device. */
void replay_link_abandon_frame(struct replay_link *link);

/* Gives the plugin a `set`, `do` or `cancel`. It fails when that does not fit the device. */
bool replay_link_command(struct replay_link *link, const struct capture_event *event,
                         struct error *error);

#endif
