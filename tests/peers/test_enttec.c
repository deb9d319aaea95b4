/* The Open Lighting Architecture drives our simulated DMX USB Pro, and so checks both it and the
 * plugin's frames.
 *
 * Packages: ola iproute2
 */
#include "harness/harness.h"
#include "peers/ola/network.h"
#include "peers/ola/ola.h"

#include <stdio.h>
#include <string.h>

enum {
    CHANNELS = 512,
    LEVELS = 256,
};

/* OLA looks in its own folder only, and keeps its lock there. */
static struct simulator *give_widget_to_ola(void)
{
    network_enter();
    shell_ok("mkdir ola");

    struct simulator *widget = simulator_start("enttec pty:$PWD/ola/ttyUSB0");

    shell_ok("chmod a+rw ola/ttyUSB0");
    ola_start("usbserial", "device_dir = .\ndevice_prefix = ttyUSB\nuucp_lock_path = .\n");
    CHECK_CONTAINS(shell_ok("ola_dev_info"), "Enttec Usb Pro Device, Serial #: 12345678");
    return widget;
}

/* The last frame with this label among those that the widget has taken since it was last asked. */
static const char *last_frame(struct simulator *widget, const char *label)
{
    char *rest = (char *)sandbox_text("%s", simulator_do(widget, "frames"));
    const char *last = NULL;

    for (char *frame; (frame = strsep(&rest, "|")) != NULL;) {
        frame += frame[0] == ' ';
        if (strncmp(frame, label, strlen(label)) == 0) {
            last = sandbox_text("%.*s", (int)(strrchr(frame, '7') + 1 - frame), frame);
        }
    }
    CHECK(last != NULL);
    return last;
}

/* Every level occurs, the start and end bytes too. */
static unsigned level_of(unsigned channel)
{
    return channel * 7 % LEVELS;
}

TEST(ola_drives_our_widget_and_our_frames_equal_olas)
{
    struct simulator *olas = give_widget_to_ola();
    struct simulator *ours = simulator_start("enttec pty:$PWD/port");
    char levels[CHANNELS * sizeof "255,"] = "";

    site_start("[device stage]\nplugin = enttec\nlink = %s\n", ours->link);
    CHECK_TEXT(last_frame(ours, "7E 03"), last_frame(olas, "7E 03"));

    for (unsigned channel = 1; channel <= CHANNELS; channel++) {
        sprintf(levels + strlen(levels), "%s%u", channel > 1 ? "," : "", level_of(channel));
    }
    for (unsigned channel = 1; channel <= LEVELS; channel++) {
        CHECK_NUMBER(
            site_ask("set stage.dmx.%u,%u %u", channel, channel + LEVELS, level_of(channel)).status,
            0);
    }

    shell_ok("ola_patch --device 1 --port 0 --universe 1 && ola_set_dmx --universe 1 --dmx %s",
             levels);
    simulator_await(olas, "dmx.511", "249");
    simulator_await(ours, "dmx.511", "249");
    CHECK_TEXT(simulator_do(olas, "get sending.1"), "1");
    CHECK_TEXT(last_frame(ours, "7E 06"), last_frame(olas, "7E 06"));

    boardop_ok("do stage set-timing 203 32 30 --yes");
    shell_ok("ola_usbpro --device 1 --port 0 --brk 19 --mab 3 --rate 30");
    CHECK_TEXT(last_frame(ours, "7E 04"), last_frame(olas, "7E 04"));
}

TEST(ola_reads_the_input_of_our_widget)
{
    struct simulator *widget = give_widget_to_ola();

    ola_patch(OLA_RECEIVES, 1);

    struct process *recorder = process_start("ola_recorder --record /dev/stdout --universes 1");

    simulator_do(widget, "set dmxin.2 126");
    process_await(recorder, "\n1 0,126,0,");
}
