/* Hardware on this machine: a serial port's rate, lines and break, and a link with no host. */
#include "base/clock.h"
#include "running.h"
#include "stage.h"

#include <fcntl.h>
#include <stdlib.h>
#include <termios.h>

enum {
    WAKE = 6 /* among the puppet's actions */
};

TEST(a_test_sees_what_the_plugin_asks_of_the_port)
{
    bop_fake *fake = stage_online(&bop_entry, "link = serial:/dev/null");

    bop_fake_do(fake, NULL, "wake 176");
    CHECK_TEXT(bop_fake_serial(fake), "rate 57600 8N2\nDTR on, RTS off\nbreak 176 us");
    CHECK_SENT(fake, "AWAKE");
}

static void wake(struct end *port, char *break_us)
{
    running_send((struct message){.type = MESSAGE_ACTION,
                                  .device = 1,
                                  .command = 7,
                                  .action = {.position = WAKE, .words = {&break_us, 1}}});
    CHECK_TEXT(end_read_command(port), "AWAKE\n");
    end_write(port, "OK\n");
    CHECK_NUMBER(running_await(MESSAGE_DONE).done.outcome, MESSAGE_CONFIRMED);
}

TEST(the_port_takes_the_rate_and_the_request_waits_for_the_end_of_a_break)
{
    struct end *port = end_keep(posix_openpt(O_RDWR | O_NOCTTY));
    struct termios line;

    CHECK(grantpt(port->descriptor) == 0 && unlockpt(port->descriptor) == 0);
    running_start("puppet");
    running_connect(1, "baud=9600", "serial:%s", ptsname(port->descriptor));
    end_greet(port, 1);

    wake(port, "176");
    CHECK(tcgetattr(port->descriptor, &line) == 0);
    CHECK(cfgetospeed(&line) == B57600 && (line.c_cflag & CSTOPB) != 0);

    const uint64_t began_ms = clock_steady_ms();

    wake(port, "200000");
    CHECK(clock_steady_ms() - began_ms >= 200);
}

static const void *local_extension(const char *name)
{
    static bop_transport transport;

    transport = PUPPET_TRANSPORT;
    transport.schemes = "gpio";
    transport.form = "gpio:CHIP";
    transport.flags = BOP_TRANSPORT_LOCAL;
    return strcmp(name, BOP_EXTENSION_TRANSPORT) == 0 ? &transport : NULL;
}

static const char *rejection_of(const char *settings)
{
    bop_plugin plugin = bop_entry;

    plugin.links = BOP_LINK_OWN;
    plugin.extension = local_extension;
    return bop_fake_rejection(rig_new(&plugin, settings));
}

TEST(a_local_transport_needs_no_host_and_errors_give_its_form)
{
    CHECK_TEXT(rejection_of(""), "");
    CHECK_TEXT(rejection_of("link = gpio:/dev/gpiochip0"), "");
    CHECK_TEXT(rejection_of("link = gpio:"),
               "\"gpio:\" is not a link: it names no device; puppet takes gpio:CHIP");
    CHECK_TEXT(rejection_of("link = /dev/gpiochip0"),
               "\"/dev/gpiochip0\" is not a link; puppet takes gpio:CHIP");
    CHECK_CONTAINS(rejection_of("link = gpoi:/dev/gpiochip0"), "puppet takes gpio:CHIP");
}
