/* Frames written out from public notes on the DMX USB Pro's API. */
#ifndef TESTS_PLUGINS_ENTTEC_FRAMES_H
#define TESTS_PLUGINS_ENTTEC_FRAMES_H

#include "plugins/universes/packets.h"

#define GET_PARAMETERS "7E 03 02 00 00 00 E7"
#define PARAMETERS "7E 03 05 00 2C 01 09 01 28 E7" /* 1.44; 9 and 1 steps; 40 a second */
#define RECEIVE_ALL "7E 08 01 00 00 E7"

static inline const char *send_dmx(const char *first_levels)
{
    return packet_text("7E 06 01 02 00 %s E7", packet_padded(first_levels, 512));
}

#endif
