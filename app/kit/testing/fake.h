/* The insides of <boardop/testing.h>. */
#ifndef KIT_TESTING_FAKE_H
#define KIT_TESTING_FAKE_H

#include "driver/core/bus.h"
#include "model/selection.h"
#include "sim/core.h"

#include <boardop/testing.h>

struct fake_command {
    char *outcome; /* NULL while it is pending */
    char *progress;
    struct buffer results;
};

struct fake_frame {
    struct buffer bytes;
    uint32_t group; /* the multicast group that it went to */
};

struct fake_frames {
    struct fake_frame *items;
    size_t count;
};

/* What the devices of one test share. */
struct fake_host {
    struct host host;
    struct bus bus;
    struct plugin *plugin;

    uint64_t now_ms;
    uint64_t wake_ms;
    uint32_t split;
    bool is_joined; /* the devices are on the bus */

    struct fake_frames sent;
    uint32_t seen_group;
    struct buffer serial; /* for bop_fake_serial */

    struct sim_core *simulator; /* NULL while the test plays the device */
    struct fake_frames answers;
    bool is_plugged; /* the device takes connections */
    uint32_t connections;

    bop_fake **fakes;
    size_t fake_count;
    struct fake_command *commands;
    size_t command_count;
};

struct bop_fake {
    struct fake_host *shared;
    struct hosted_device *device; /* NULL when it was rejected */
    char *rejection;
    char *status;

    struct buffer events;
    struct buffer contradictions;
    struct buffer log;
    struct buffer trace;
    struct buffer wire;
    struct buffer answer; /* what the last call returned */
};

__attribute__((noreturn, format(printf, 1, 2))) void fake_fail(const char *format, ...);

/* Empties the answer, for the caller to fill. */
struct buffer *fake_begin_answer(bop_fake *fake);

/* These abort where there is no such thing. The caller frees a selection. */
struct hosted_device *fake_device(const bop_fake *fake);
struct selection fake_select(const bop_fake *fake, const char *points);

void fake_read_settings(const char *text, struct settings *settings);

/* The host's `tell`. */
void fake_hear(struct host *host, const struct message *message);

const struct bus_carrier *fake_carrier(void);
void fake_frames_free(struct fake_frames *frames);

/* Carries frames between the plugin and its simulator until both are still. */
void fake_settle(struct fake_host *shared);

/* Notes that the job whose turn it is has sent something, for bop_fake_untested_actions. */
void fake_note_sending(const struct fake_host *shared);

#endif
