/* Rules. */
#include "bench/terminal.h"

#include <unistd.h>

enum {
    PRESSES = 300
};

TEST(a_wall_button_to_another_vendors_relay)
{
    static struct samples times;
    struct actor *walls = actor_start(ACTOR_SINK);
    struct actor *rack = actor_start(ACTOR_RELAYS);

    site_start("[device walls]\nplugin = touchplate\nlink = tcp://127.0.0.1:%u\nstations = 1\n"
               "[device rack]\nplugin = highcross\nlink = tcp://127.0.0.1:%u\nmodel = rl6\n"
               "[rule porch]\nwhen = walls.button.1/1 pressed\ndo = toggle rack.relay.1\n",
               walls->port, rack->port);
    actor_await_connection(walls);

    /* Presses in the first moments of a link count as old ones. */
    measure_pause_ms(500);
    for (int i = 0; i < PRESSES; i++) {
        samples_add(&times, actor_time(rack, walls->connection, "<BD010100>"));
        measure_pause_ms(KEY_GAP_MS / 2);
        CHECK(write(walls->connection, "<BU010100>", 10) == 10);
        measure_pause_ms(KEY_GAP_MS / 2);
    }

    measure_report("Wall button to relay through a rule, median",
                   sandbox_text("%.2f ms", samples_median(&times)), "", "1 ms",
                   samples_median(&times) < 1);
}
