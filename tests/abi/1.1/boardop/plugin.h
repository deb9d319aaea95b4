/* A boardop plugin: one vendor protocol behind one const descriptor.
 *
 * A plugin turns bytes into values and commands into bytes. It has no descriptor, clock, thread or
 * mutable global, and it never blocks. Links, time-outs, liveness and pacing are the host's.
 *
 * The life of a device:
 *
 *     create -> [ link up -> greet -> poll -> online: write, actions, poll, probe -> drop ]...
 *            -> destroy
 */
#ifndef BOARDOP_PLUGIN_H
#define BOARDOP_PLUGIN_H

#include <boardop/action.h>
#include <boardop/host.h>

enum bop_plugin_flag {
    /* The protocol is text: it is traced as text, and the host answers and removes Telnet
     * negotiation. */
    BOP_PLUGIN_TEXT = 1 << 0,
    /* The device may switch its outputs off when the link closes. The host is slow to close a
     * silent link, and operators are asked before a stop or reload does. */
    BOP_PLUGIN_DROPS_LOADS = 1 << 1,
    /* `receive` can tell from a reply which request it answers. Without this flag the link rests
     * after a request that went unanswered, so that a late reply meets no other request. */
    BOP_PLUGIN_TAGGED_REPLIES = 1 << 2,
    /* Its devices belong to another site, which publishes them. This site never does so again. */
    BOP_PLUGIN_SECOND_HAND = 1 << 3,
    /* 1.1. A device on a tcp: link may close the connection after an answer, or every so often. It
     * stays online, and the host connects again with no `drop` or `greet`, but with `login`. */
    BOP_PLUGIN_HANGS_UP = 1 << 4,
};

/* What `receive` is shown. */
typedef struct bop_input {
    uint32_t size;
    /* 1 when no more will come: a datagram or a connection has ended, the line has paused, or the
     * buffer is full. A pause is half the device's time-out. Bytes that are still called incomplete
     * then are dropped as junk. */
    uint32_t ended;
    bop_bytes bytes; /* all that has arrived and is not yet consumed; never empty */
    bop_job *job;    /* this device's job that awaits a reply, or NULL */
} bop_input;

enum bop_frame_kind {
    BOP_FRAME_INCOMPLETE = 0, /* call again when there is more */
    BOP_FRAME_REPLY = 1,      /* it answers the awaiting job's request */
    BOP_FRAME_REPORT = 2,     /* it is this device's, but ends no request */
    BOP_FRAME_FOREIGN = 3,    /* it is well formed, for another device on the same link */
    BOP_FRAME_JUNK = 4,       /* it is counted, traced and skipped; readable text is shown */
    BOP_FRAME_FILLER = 5,     /* it is skipped in silence, like a spare line end */
};

/* What `receive` makes of the first `length` bytes. */
typedef struct bop_frame {
    uint32_t kind; /* enum bop_frame_kind */
    uint32_t length;
} bop_frame;

typedef struct bop_plugin {
    /* BOP_PLUGIN_HEAD fills these, so that the host can read tables of any minor version. */
    uint32_t size;
    uint16_t major;
    uint16_t minor;
    uint32_t field_size;
    uint32_t action_size;

    const char *name;    /* the file's name without ".so" */
    const char *vendor;  /* as operators know it: "Acme RelayBox" */
    const char *summary; /* one line */
    const char *version; /* of the plugin */
    const char *hint;    /* what to check when a device is silent or garbled; may be NULL */

    uint32_t flags; /* enum bop_plugin_flag */
    uint32_t links; /* each enum bop_link_kind that it supports */

    /* Defaults that a site file can change. Where a port or rate is 0, the file must give one. */
    uint16_t tcp_port;
    uint16_t udp_port;
    uint32_t baud;
    uint32_t timeout_ms;   /* for a reply; 0 means 1000 */
    uint32_t poll_ms;      /* from the end of one poll to the next; 0 means 1000 */
    uint32_t pace_ms;      /* the least time between two requests */
    uint32_t reconnect_ms; /* the least time before connecting again */

    /* On a serial link: the silence between a frame that arrives and the next request, in the time
     * of so many characters. For a bus on which devices find the start of a frame by that. */
    uint32_t quiet_characters;

    uint32_t state_size; /* of each device's `state` */
    uint32_t job_size;   /* of each job's `memory` */

    bop_fields settings;
    bop_actions actions;

    /* Required. Reads the settings, and declares the points that follow from them. There is no
     * link yet, and when a file is only being checked there never will be. */
    void (*create)(bop_device *device);

    /* Frees what `create` allocated. Called once for each `create`, rejected or not. */
    void (*destroy)(bop_device *device);

    /* Required. Consumes one frame from the front of the input, and publishes what it reports.
     * Called whenever bytes are waiting on an open link. It may finish the awaiting job. */
    bop_frame (*receive)(bop_device *device, const bop_input *input);

    /* The first job on a new link, and again after a device has fallen silent; its first turn
     * comes before any input. It must change no output. BOP_CONFIRMED says that the device has
     * answered and its points are declared; the device is online after the poll that follows.
     * BOP_REFUSED keeps it offline for the reason given, and the host greets again later.
     * When NULL, `probe` or else `poll` serves, and with neither an open link counts. */
    bop_step *greet;

    /* Reads every point that the device does not report by itself. */
    bop_step *poll;

    /* One harmless request that the device always answers, made when it has been quiet for a
     * while. When NULL, silence is never taken for loss. */
    bop_step *probe;

    /* Required with writable points. Sends the job's changes, and no others. */
    bop_step *write;

    /* For a bus that must be told who is meant. Runs, holding the link, before any turn of this
     * device when another device has had one since. */
    bop_step *select;

    /* A timer of this device has run out. */
    void (*timer)(bop_device *device, uint32_t id);

    /* The link is going down, or has. `send` still works when the host closes it on purpose, for
     * a stop or a reload, but not when the engine has died. */
    void (*drop)(bop_device *device);

    /* An optional const table by name, or NULL. May be called at any time. */
    const void *(*extension)(const char *name);

    /* --- 1.1 --- */

    /* The first job on each connection; its first turn comes before any input, and it holds the
     * link until it ends. Where devices share a link, the one that has the next turn runs it.
     * Unless it ends in BOP_CONFIRMED or BOP_SENT, the device goes offline and the host connects
     * again later. */
    bop_step *login;

    /* The longest frame in either direction, from BOP_MAX_FRAME to BOP_MAX_LARGE_FRAME. */
    uint32_t max_frame;
} bop_plugin;

#define BOP_PLUGIN_HEAD                                                                            \
    .size = sizeof(bop_plugin), .major = BOP_ABI_MAJOR, .minor = BOP_ABI_MINOR,                    \
    .field_size = sizeof(bop_field), .action_size = sizeof(bop_action)

#ifdef __cplusplus
extern "C" {
#endif

/* The one symbol that a plugin defines and exports. */
#define BOP_ENTRY_SYMBOL "bop_entry"
extern __attribute__((visibility("default"))) const bop_plugin bop_entry;

#ifdef __cplusplus
}
#endif

#endif
