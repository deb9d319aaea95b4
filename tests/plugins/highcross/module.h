/* A module on the fake host, with the test playing its part. */
#ifndef TESTS_PLUGINS_HIGHCROSS_MODULE_H
#define TESTS_PLUGINS_HIGHCROSS_MODULE_H

#include "plugins/rig/rig.h"

#define MODULE_LINK "link = tcp://127.0.0.1:5000\n"
#define MODULE_TIMED MODULE_LINK "module_pulses = yes\n"

#define BS3_AT_REST                                                                                \
    "STOPPED[1]\r\nSTOPPED[2]\r\nSTOPPED[3]\r\nOFF[1]\r\nOFF[2]\r\nOFF[3]\r\nOFF[4]\r\nOFF[5]\r\n" \
    "OFF[6]\r\n"

/* A command that brings these lines, or none, and so is followed by a PING. */
#define CHECK_FENCED(fake, frame, lines)                                                           \
    do {                                                                                           \
        CHECK_SENT(fake, frame);                                                                   \
        CHECK_EXCHANGE(fake, "PING\r\n", lines "PING_REPLY\r\n");                                  \
    } while (0)

/* Connects and greets, and answers the first poll with nothing new. */
static inline void module_greet(bop_fake *fake, const char *greeting, const char *poll)
{
    bop_fake_connect(fake);
    bop_fake_receive(fake, greeting);
    CHECK_EXCHANGE(fake, "PING\r\n", "PING_REPLY\r\n");
    CHECK_FENCED(fake, poll, "");
    rig_await_state(fake, "online");
}

/* Online, and past the time in which events count as old. */
static inline bop_fake *module_online(const char *greeting, const char *poll)
{
    bop_fake *fake = rig_new(&bop_entry, MODULE_TIMED);

    module_greet(fake, greeting, poll);
    bop_fake_advance(fake, 300);
    return fake;
}

static inline bop_fake *module_io16(void)
{
    return module_online("DEVICE = IO16\r\n", "?ALL\r\n");
}

static inline bop_fake *module_dm3(void)
{
    return module_online("DEVICE = DM3\r\n", "?\r\n");
}

static inline bop_fake *module_bs3(void)
{
    return module_online("DEVICE = BS3\r\n" BS3_AT_REST, "?OUT\r\n");
}

static inline bop_fake *module_ir4(void)
{
    return module_online("DEVICE = IR4\r\nPORT3: OFF\r\nPORT4: RELEASED\r\n", "?\r\n");
}

static inline bop_fake *module_utm4(void)
{
    return module_online("DEVICE = UTM4\r\n", "?ALL\r\n");
}

#endif
