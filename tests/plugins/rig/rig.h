/* Short forms for tests on the fake host. They wait in virtual time, so pacing needs no thought. */
#ifndef TESTS_PLUGINS_RIG_RIG_H
#define TESTS_PLUGINS_RIG_RIG_H

#include "device.h"

#define CHECK_SENT(fake, frame) CHECK_TEXT(rig_next_frame(fake), frame)
#define CHECK_SILENT(fake) CHECK_SENT(fake, "")
#define CHECK_POINT(fake, point, expected) CHECK_TEXT(bop_fake_get(fake, point), expected)
#define CHECK_OUTCOME(fake, command, expected) CHECK_TEXT(rig_outcome(fake, command), expected)

#define CHECK_EXCHANGE(fake, frame, reply)                                                         \
    do {                                                                                           \
        CHECK_SENT(fake, frame);                                                                   \
        bop_fake_receive(fake, reply);                                                             \
    } while (0)

#define CHECK_REFUSED(fake, command, reason)                                                       \
    do {                                                                                           \
        const char *outcome_ = rig_outcome(fake, command);                                         \
        CHECK_CONTAINS(outcome_, "refused");                                                       \
        CHECK_CONTAINS(outcome_, reason);                                                          \
    } while (0)

/* Like rig_new, but online, for a plugin that needs no answer to get there. */
bop_fake *rig_connect(const bop_plugin *plugin, const char *settings);

/* The same, online with its own simulator. */
bop_fake *rig_simulate(const bop_plugin *plugin, const char *settings, const char *sim_settings);

/* The next frame sent, or "" when none comes within 50 ms. */
const char *rig_next_frame(bop_fake *fake);

/* Lets time pass until the command has ended, for a minute at most. */
const char *rig_outcome(bop_fake *fake, uint32_t command);

/* Lets time pass until the status starts with this state, or fails the test after a minute. */
void rig_await_state(bop_fake *fake, const char *state);

#endif
