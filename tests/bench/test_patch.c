/* The cost of rendering patched fixtures. */
#include "bench/receiver.h"

#include <stdlib.h>

enum {
    FIXTURES = 2000,
    PER_UNIVERSE = 125,
    UNIVERSES = FIXTURES / PER_UNIVERSE,
    SUBMASTERS = 10,
    FADE_MS = FADE_SECONDS * 1000,
};

TEST(two_thousand_fixtures_under_a_rainbow_and_ten_submasters)
{
    struct receiver *receiver = receiver_start();
    struct frames *frames = sandbox_keep(calloc(1, sizeof *frames));
    struct team team = {0};

    team_add(&team, site_start(NET_DEVICE, receiver_port(receiver), UNIVERSES)->pid);
    team_add(&team, family_find("driver sacn"));
    for (int i = 0; i < UNIVERSES; i++) {
        measure_ask("patch %d thru %d rgbw --at net.dmx.%d/1", i * PER_UNIVERSE + 1,
                    (i + 1) * PER_UNIVERSE, i + 1);
    }
    measure_ask("chan 1 thru @ full");
    for (int i = 0; i < SUBMASTERS; i++) {
        measure_ask("sub save s%d chan.intensity.%d-%d", i, i * FIXTURES / SUBMASTERS + 1,
                    (i + 1) * FIXTURES / SUBMASTERS);
        measure_ask("sub set s%d full", i);
    }
    measure_ask("chan 1 thru @ 0");
    measure_ask("effect start r rainbow chan.intensity --period %d", FADE_SECONDS);

    const double before_ms = team_cpu_ms(&team);

    receiver_record(receiver, frames);
    measure_pause_ms(FADE_MS);
    receiver_record(receiver, NULL);

    const double percent = (team_cpu_ms(&team) - before_ms) / FADE_MS * 100;

    /* The receiver counts changes of a universe's first slot. Red moves for a third of the circle.
     */
    const double rate = 3.0 * (double)frames->count / UNIVERSES / FADE_SECONDS;

    measure_report("2,000 RGBW fixtures in a rainbow, ten submasters up",
                   sandbox_text("%.1f%% of a core", percent),
                   sandbox_text("%.1f frames a second", rate), "15%", percent < 15 && rate > 42);
}
