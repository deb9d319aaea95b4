/* Large shows. */
#include "bench/receiver.h"

#include <signal.h>
#include <string.h>

enum {
    CUES = 1000,
    CUE_VALUES = 700,
    SCENES = 500,
    SCENE_VALUES = 2048,
    ROUNDS = 3,
};

/* No two neighbours are alike, so that a file cannot join them in a range. */
static int level_of(int number, int channel)
{
    return (number * 7 + channel * 13) % 256;
}

static void write_values(FILE *show, int number, int first, int count)
{
    for (int i = first; i < first + count; i++) {
        fprintf(show, "net.dmx.%d/%d = %d\n", i / CHANNELS + 1, i % CHANNELS + 1,
                level_of(number, i));
    }
}

/* The cues leave the first universe to the fade that is timed. */
TEST(a_fade_while_a_thousand_cues_are_saved_or_run)
{
    static struct samples saving_ms;
    static struct samples going_ms;
    struct receiver *receiver = receiver_start();
    FILE *show = measure_open_show();

    for (int cue = 1; cue <= CUES; cue++) {
        fprintf(show, "[cue main/%d]\nup = 0\n", cue);
        write_values(show, cue, CHANNELS + 1, CUE_VALUES);
    }
    measure_close_show(show);

    site_start(SITE_STATE NET_DEVICE, receiver_port(receiver), 3);
    measure_ask("set net.dmx 0");
    for (int i = 0; i < ROUNDS; i++) {
        const char *save = sandbox_text("cue save %d.5 net.dmx.2/2-512", i + 1);

        samples_add(&saving_ms, receiver_longest_gap_ms(receiver, save));
        samples_add(&going_ms,
                    receiver_longest_gap_ms(receiver, sandbox_text("goto %d", CUES - i)));
        measure_ask("goto 1");
    }

    receiver_report_gap("A fade's longest gap: saving 1,000 cues", samples_median(&saving_ms));
    receiver_report_gap("A fade's longest gap: `goto` the last of them", samples_median(&going_ms));
}

static bool recalls(const char *scene, int number)
{
    bool is_right = site_ask("scene recall %s", scene).status == 0;

    for (int i = 0; i < SCENE_VALUES && is_right; i += SCENE_VALUES / 23) {
        is_right = strcmp(point_field(receiver_point(i), "value"),
                          sandbox_text("%d", level_of(number, i))) == 0;
    }
    return is_right;
}

TEST(five_hundred_scenes_are_saved_and_read_back)
{
    FILE *show = measure_open_show();

    for (int scene = 1; scene < SCENES; scene++) {
        fprintf(show, "[scene s%d]\n", scene);
        write_values(show, scene, 0, SCENE_VALUES);
    }
    measure_close_show(show);

    struct process *engine =
        site_start(SITE_STATE NET_DEVICE, receiver_port(receiver_start()), SCENE_VALUES / CHANNELS);
    const bool is_read = recalls("s7", 7);
    const double start = measure_now_ms();
    const bool is_saved = is_read && site_ask("scene save last net.dmx").status == 0;
    const double saved = measure_now_ms();

    process_stop(engine, SIGTERM);

    const double stopped = measure_now_ms();

    site_serve();
    await_device("net", "online");

    const char *times =
        sandbox_text("save %.0f ms; start %.0f ms", saved - start, measure_now_ms() - stopped);
    const bool fits = is_saved && recalls("s499", 499) && recalls("last", 7);

    measure_report("500 scenes of 2,048 values", fits ? "saved and read back" : "refused or lost",
                   fits ? times : "", "saved and read back", fits);
}
