/* An engine whose every fsync takes a second, as on a worn memory card. */
#include "bench/actor.h"
#include "bench/receiver.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LOOP_SYNCS_FILE "loop-syncs"

enum {
    PULSE_MS = 250, /* no whole number of tenths, so the engine times it */
    ON_TIME_MS = 25,
    SETTLE_MS = 5000, /* for the saves that a step leaves behind */
};

static void change_site_file(void)
{
    static int changes;
    FILE *site = fopen(SITE_FILE, "a");

    changes++;
    fprintf(site, "[labels]\nrack.relay.%d = Change %d\n", changes + 2, changes);
    fclose(site);
}

static double pulse_lateness_ms(struct actor *rack)
{
    struct peer *client = peer_connect(SITE_SOCKET);

    change_site_file();
    measure_ask("do rack.relay.2 pulse %g", PULSE_MS / 1000.0);

    const double on_ms = measure_now_ms();
    const double off_ms =
        on_ms + actor_time(rack, client->descriptor, "{\"op\":\"run\",\"line\":\"reload\"}\n");

    peer_await_line(client, "\"done\"");
    return fmax(off_ms - on_ms - PULSE_MS, 0);
}

static void report_lateness(const char *what, double late_ms)
{
    measure_report(what, sandbox_text("%.0f ms late", late_ms), "",
                   sandbox_text("on time (%d ms)", ON_TIME_MS), late_ms < ON_TIME_MS);
}

TEST(when_each_fsync_takes_a_second)
{
    struct receiver *receiver = receiver_start();
    struct actor *walls = actor_start(ACTOR_SINK);
    struct actor *rack = actor_start(ACTOR_RELAYS);

    setenv("SLOW_SYNC_MARKS", sandbox_path(LOOP_SYNCS_FILE), 1);
    setenv("LD_PRELOAD", SLOW_SYNC, 1);
    site_start(NET_DEVICE
               "[device walls]\nplugin = touchplate\nlink = tcp://127.0.0.1:%u\nstations = 1\n"
               "[device rack]\nplugin = highcross\nlink = tcp://127.0.0.1:%u\nmodel = rl6\n"
               "[rule dark]\nwhen = walls.button.1/1 pressed\ndo = blackout on\n"
               "do = set rack.relay.1 on\n",
               receiver_port(receiver), 1, walls->port, rack->port);
    unsetenv("LD_PRELOAD");

    /* A start may wait for the disk, since nothing is running yet. */
    measure_pause_ms(SETTLE_MS);
    sandbox_write(LOOP_SYNCS_FILE, "%s", "");

    change_site_file();
    receiver_report_gap("Slow disk: a fade's longest gap in a reload",
                        receiver_longest_gap_ms(receiver, "reload"));
    measure_pause_ms(SETTLE_MS);
    report_lateness("Slow disk: the end of a pulse in a reload", pulse_lateness_ms(rack));
    measure_pause_ms(SETTLE_MS);
    report_lateness("Slow disk: a rule's line after `blackout`",
                    actor_time(rack, walls->connection, "<BD010100>"));
    measure_pause_ms(SETTLE_MS);

    const size_t syncs = strlen(sandbox_read(LOOP_SYNCS_FILE));

    measure_report("Slow disk: syncs on the loop in all of these", sandbox_text("%zu", syncs), "",
                   "0", syncs == 0);
}
