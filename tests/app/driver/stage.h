/* The puppet on the fake host. */
#ifndef TESTS_APP_DRIVER_STAGE_H
#define TESTS_APP_DRIVER_STAGE_H

#include "plugins/rig/device.h"
#include "puppet/puppet.h"

#define CHECK_SENT(fake, line) CHECK_TEXT(bop_fake_sent(fake), line "\n")
#define CHECK_QUIET(fake) CHECK_TEXT(bop_fake_sent(fake), "")
#define CHECK_EXCHANGE(fake, request, reply)                                                       \
    (CHECK_SENT(fake, request), bop_fake_receive(fake, reply "\n"))

/* Like rig_new, but online. */
bop_fake *stage_online(const bop_plugin *plugin, const char *settings); /* with all relays off */

/* A puppet that is online, and is polled too seldom to get in a test's way. */
bop_fake *stage_puppet(void);

/* Forgets what was sent, and returns how often this line was. */
int stage_drain(bop_fake *fake, const char *line);

#endif
