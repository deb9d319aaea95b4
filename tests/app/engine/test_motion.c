#include "engine/output/motion.h"
#include "support/check.h"

#define SECOND 1000000ULL

TEST(a_fade_is_a_straight_line_that_ends_on_its_value)
{
    const struct motion fade = motion_of(5 * SECOND, 2);

    CHECK_NUMBER(motion_level(200, 100, motion_share(&fade, 5 * SECOND)), 200);
    CHECK_NUMBER(motion_level(200, 100, motion_share(&fade, 6 * SECOND)), 150);
    CHECK_NUMBER(motion_level(0, 255, motion_share(&fade, 9 * SECOND)), 255);
    CHECK(!motion_is_over(&fade, 7 * SECOND - 1) && motion_is_over(&fade, 7 * SECOND));
}

TEST(a_pause_holds_the_level_and_moves_the_end)
{
    struct motion fade = motion_of(SECOND, 4);

    motion_pause(&fade, 2 * SECOND);
    CHECK_NUMBER(motion_share(&fade, 60 * SECOND), 0.25);
    CHECK(!motion_is_over(&fade, 60 * SECOND));

    motion_resume(&fade, 60 * SECOND);
    CHECK_NUMBER(motion_share(&fade, 61 * SECOND), 0.5);
    CHECK_NUMBER(motion_end_us(&fade), 63 * SECOND);
}

TEST(frames_do_not_drift_however_late_each_one_is)
{
    uint64_t now = 7;
    int frames = 0;

    while (now < 7 + 3600 * SECOND) {
        now = motion_next_frame(7, now) + 900;
        frames++;
    }
    CHECK_NUMBER(frames, 44 * 3600);
}

TEST(missed_frames_are_dropped_and_not_made_up)
{
    CHECK_NUMBER(motion_next_frame(0, SECOND - 1), SECOND);
    CHECK_NUMBER(motion_next_frame(0, SECOND), SECOND + 22728);
}

TEST(no_step_crowds_the_final_value)
{
    const struct motion fade = motion_of(SECOND, 1);

    CHECK(!motion_is_nearly_over(&fade, 2 * SECOND - 22727));
    CHECK(motion_is_nearly_over(&fade, 2 * SECOND - 15000));
}
