/* `cue set` with a `chan` line. */
#include "app/engine/stage.h"

TEST(a_cue_takes_colours_and_positions_and_the_stage_stays_as_it_is)
{
    struct fixture *fixture = stage_start(STAGE);

    stage_run(fixture, "patch 1 rgb --at stage.dmx.1\npatch 9 pan-tilt --mode 3 --at stage.dmx.11\n"
                       "chan 1 + 9 @ full colour red\ncue save 1 --fade 0\n"
                       "cue set 1 chan 1 @ 20 colour blue\ncue set 1 chan 9 tilt 100%");
    CHECK_NUMBER(fixture_held(fixture, "stage.dmx.1"), 255);
    CHECK_NUMBER(fixture_held(fixture, "stage.dmx.3"), 0);
    CHECK_NUMBER(fixture_held(fixture, "stage.dmx.12"), 128);

    CHECK_CONTAINS(stage_refusal(fixture, "cue set 1 chan 9"), "give them a value");
    CHECK_CONTAINS(stage_refusal(fixture, "cue set 1 chan 9 pan +5%"), "not a step");
    CHECK_CONTAINS(stage_refusal(fixture, "cue set 1 chan 9 @ 5 time 3"), "cue edit");

    stage_run(fixture, "goto 1");
    CHECK_NUMBER(fixture_held(fixture, "stage.dmx.1"), 0);
    CHECK_NUMBER(fixture_held(fixture, "stage.dmx.3"), 51);
    CHECK_NUMBER(fixture_held(fixture, "stage.dmx.12"), 255);
}
