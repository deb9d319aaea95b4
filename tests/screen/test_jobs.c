/* A lighting tech's evening, at the console alone. tests/peers/test_rig.c has the jobs that need
 * real profiles, and tests/peers/test_osc.c those of QLab and TouchOSC. */
#include "screen/operator.h"

#include <signal.h>
#include <string.h>

#define LIVE ":view live" ENTER
#define CUES ":view cues" ENTER
#define DELETE "\033[3~"

static struct simulator *stage;
static struct simulator *rack;
static struct simulator *walls;
static struct simulator *visitor;
static struct process *engine;

/* Channels 1 to 20 are dimmers on the same addresses, and 21 is a par at 101. */
static struct emulator *start_theatre(void)
{
    stage = simulator_start("dmxface tcp://127.0.0.1:0");
    rack = simulator_start("proxr tcp://127.0.0.1:0 relays=8");
    walls = simulator_start("touchplate tcp://127.0.0.1:0 stations=1");
    visitor = simulator_start("dmxface tcp://127.0.0.1:0");
    engine =
        site_start("[device stage]\nplugin = dmxface\nlink = %s\nchannels = 128\n"
                   "[device rack]\nplugin = proxr\nlink = %s\nrelays = 8\n"
                   "[device walls]\nplugin = touchplate\nlink = %s\nstations = 1\n"
                   "[device guest]\nplugin = dmxface\nlink = %s\nchannels = 128\n"
                   "[merge visitor]\nsource = guest.dmx.1-128\ntarget = stage.dmx.1-128\nfade = 0\n"
                   "[labels]\nrack.relay.1 = Workers\nrack.relay.2 = Haze\n",
                   stage->link, rack->link, walls->link, visitor->link);

    struct emulator *screen = operator_console("");

    press(screen, LIVE ":patch 1 thru 20 dimmer --at stage.dmx.1" ENTER);
    see(screen, "Channels");
    press(screen, ":patch 21 rgb --at stage.dmx.101" ENTER);
    see(screen, "stage.dmx.101: done");
    return screen;
}

static void run(struct emulator *screen, const char *line)
{
    press(screen, sandbox_text(":%s" ENTER, line));
    see(screen, sandbox_text("%s: ", line));
}

static void restart(struct emulator *screen)
{
    process_stop(engine, SIGKILL);
    see(screen, "NO ENGINE");
    engine = site_serve();
    see_no(screen, "NO ENGINE");
    see(screen, "4 online");
}

/* In cue N, channels 1 to N are at full. */
static void build_cues(struct emulator *screen)
{
    for (int cue = 1; cue <= 20; cue++) {
        press(screen, sandbox_text("%d@full" ENTER "c", cue));
        see(screen, sandbox_text("%d ", cue));
        press(screen, "--fade 0" ENTER);
        see(screen, sandbox_text("%d --fade 0: done", cue));
    }
}

TEST(twenty_cues_are_built_edited_and_played_with_relays_through_a_restart_and_a_repatch)
{
    struct emulator *screen = start_theatre();

    build_cues(screen);
    press(screen, CUES DOWN "e" TAB "0.2" TAB "0.1" TAB TAB "0" ENTER);
    see(screen, "0.2   0.1            0");
    press(screen, DOWN "e" TAB TAB TAB TAB "0" TAB "2" TAB "2" ENTER);
    see(screen, "to 2 x2");

    press(screen, DOWN "EHaze" TAB "on" ENTER);
    see(screen, "rack.relay.2 on: done");
    press(screen, "E21" TAB "@ full colour blue" ENTER);
    settle(screen);
    press(screen, DOWN "EWorkers" TAB "on" TAB "yes" ENTER);
    see(screen, "cue 6 now puts the old values back");
    press(screen, DELETE);
    see(screen, "cue delete main/5: done");
    press(screen, "u");
    see(screen, "taken back: cue delete");
    run(screen, "cue move 20 19.5");
    CHECK_TEXT(simulator_do(rack, "get relay.2"), "0");

    /* Cues 2 and 3 play twice, and run on into 4. */
    press(screen, LIVE " ");
    simulator_await(stage, "dmx.20", "0");
    see(screen, "▶    1");
    press(screen, " ");
    see(screen, "▶    4");
    simulator_await(rack, "relay.2", "1");
    simulator_await(stage, "dmx.103", "255");

    press(screen, "4@20" ENTER "W");
    see(screen, ":cue update main/4");
    press(screen, "--cue-only" ENTER);
    see(screen, "cue update main/4 --cue-only: done");

    restart(screen);
    see(screen, "▶    4");
    press(screen, " ");
    simulator_await(rack, "relay.1", "1");
    simulator_await(stage, "dmx.4", "255");

    press(screen, ":patch 4 --at stage.dmx.60" ENTER);
    simulator_await(stage, "dmx.4", "0");
    press(screen, "b");
    simulator_await(stage, "dmx.60", "51");
    run(screen, "goto 6");
    simulator_await(rack, "relay.1", "0");
}

TEST(a_visiting_desk_takes_the_rig_and_its_look_is_kept_on_a_wall_button)
{
    struct emulator *screen = start_theatre();

    press(screen, "1@full" ENTER);
    simulator_await(stage, "dmx.1", "255");

    simulator_do(visitor, "set dmx.2 128");
    simulator_do(visitor, "set dmx.102 255");
    see(screen, " visiting desk ");
    see(screen, " 50% ext");
    simulator_await(stage, "dmx.102", "255");
    simulator_await(stage, "dmx.1", "0");
    run(screen, "scene save Visitor --from-input");

    press(screen, ":view buttons" ENTER "b");
    see(screen, "Press the button");
    simulator_do(walls, "press button.1/3");
    see(screen, "What should walls.button.1/3 work?");
    press(screen, "Visit" ENTER);
    see(screen, "Press the button");
    press_escape(screen, "Press the button");

    simulator_do(visitor, "unplug");
    see_no(screen, " visiting desk ");
    simulator_await(stage, "dmx.1", "255");
    simulator_await(stage, "dmx.2", "0");

    /* A station's presses fire nothing in the first moment of its link, so it is pressed again. */
    process_stop(engine, SIGTERM);
    site_serve();
    await_device("walls", "online");
    await_device("stage", "online");
    AWAIT((simulator_do(walls, "press button.1/3"),
           strstr(site_ask("get stage.dmx.2").out, "\"value\":128") != NULL));
    simulator_await(stage, "dmx.102", "255");
    simulator_await(stage, "dmx.1", "0");
}
