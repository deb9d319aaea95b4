/* A plugin that uses every part of the host, for the host's own tests. Its protocol is lines:
 *
 *     HELLO, PING, SET 1=1, DIM 1=9 2=9, KICK, PART 1, SELECT 2    answered by OK, or by NO
 *     READ                                                         answered by STATE 0100
 *     PRESS                                                        unasked: the button is down
 *
 * A line that starts with "@2 " is for the device whose `address` is 2. */
#ifndef TESTS_APP_DRIVER_PUPPET_PUPPET_H
#define TESTS_APP_DRIVER_PUPPET_PUPPET_H

#include <boardop/bytes.h>
#include <boardop/calls.h>
#include <boardop/transport.h>

#define PUPPET_GROUP 0xEFFF4200 /* the first multicast group that it joins */

enum {
    RELAY,
    DIMMER,
    BUTTON,
};

struct puppet {
    int descriptor; /* of its own transport */
};

BOP_PRINTF(4, 5)
void puppet_ask(bop_job *job, uint32_t flags, bop_reply *on_reply, const char *format, ...);

extern const bop_action PUPPET_ACTIONS[7];
extern const bop_transport PUPPET_TRANSPORT;

#endif
