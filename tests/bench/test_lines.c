/* Whole devices set over a simulated 115200-baud line, from the request until it is confirmed. */
#include "bench/measure.h"

#include <stdio.h>
#include <stdlib.h>

#define BYTE_MS (10 * 1000.0 / 115200)

enum {
    ROUNDS = 20,

    /* No two banks alike, so each of 255 takes a pattern frame of 7 bytes and a reply of 4. */
    PROXR_LEAST_BYTES = 255 * (7 + 4),

    /* Channels up to 256 take two bytes each and the others three. That needs three requests, with
     * 18 bytes of framing and commands between them, and a reply of 5 to each. */
    DMXFACE_LEAST_BYTES = 256 * 2 + 256 * 3 + 18 + 3 * 5,
};

static void time_lines(const char *what, const char *const lines[2], int least_bytes)
{
    struct samples *times = sandbox_keep(calloc(1, sizeof *times));
    struct peer *client = peer_connect(SITE_SOCKET);

    for (int i = 0; i < ROUNDS; i++) {
        const double start = measure_now_ms();

        peer_send(client, "{\"op\":\"run\",\"line\":\"%s\"}\n", lines[i % 2]);

        const char *done = peer_await_line(client, "\"done\"");

        samples_add(times, measure_now_ms() - start);
        CHECK_CONTAINS(done, "confirmed");
        measure_pause_ms(37);
    }

    const double time = samples_median(times);
    const double least = least_bytes * BYTE_MS;

    measure_report(what, sandbox_text("%.0f ms, %.2f times", time, time / least),
                   sandbox_text("least possible %.0f ms", least), "1.2 times", time <= 1.2 * least);
}

/* Two scenes, in which bank n holds the bits of n and then their opposite. */
static void write_bank_scenes(void)
{
    FILE *show = measure_open_show();

    for (int scene = 0; scene < 2; scene++) {
        fprintf(show, "[scene s%d]\n", scene);
        for (int relay = 0; relay < 2040; relay++) {
            const int bit = (relay / 8) >> (relay % 8) & 1;

            fprintf(show, "rack.relay.%d = %s\n", relay + 1, bit == scene ? "on" : "off");
        }
    }
    measure_close_show(show);
}

TEST(all_relays_of_a_proxr_board)
{
    const struct simulator *rack = simulator_start("proxr pty:$PWD/rack baud=115200");

    write_bank_scenes();
    site_start(SITE_STATE "[device rack]\nplugin = proxr\nlink = %s\nrelays = 2040\n"
                          "framing = api\n",
               rack->link);
    time_lines("2,040 ProXR relays at 115200 baud",
               (const char *const[]){"scene recall s0", "scene recall s1"}, PROXR_LEAST_BYTES);
}

TEST(a_whole_universe_of_a_dmxface)
{
    const struct simulator *stage =
        simulator_start("dmxface pty:$PWD/stage baud=115200 channels=512");

    site_start("[device stage]\nplugin = dmxface\nlink = %s\nnames = no\n", stage->link);
    time_lines("512 DMXface channels at 115200 baud",
               (const char *const[]){"stage.dmx 1 thru 512 @ 1 thru 100",
                                     "stage.dmx 1 thru 512 @ 99 thru 0"},
               DMXFACE_LEAST_BYTES);
}
