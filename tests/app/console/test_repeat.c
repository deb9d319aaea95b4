#include "console/keys/repeat.h"
#include "support/check.h"

/* A keyboard on a virtual clock, which counts what acts. */
struct typist {
    struct repeat_filter filter;
    uint64_t now_ms;
    int acted;
};

static struct typist new_typist(void)
{
    return (struct typist){.filter.gap_ms = 150, .now_ms = 5000};
}

static void rest(struct typist *typist, uint64_t milliseconds)
{
    typist->now_ms += milliseconds;
    if (milliseconds >= typist->filter.gap_ms) {
        typist->acted += repeat_end_wait(&typist->filter);
    }
}

static void type(struct typist *typist, bool acts_once, int count, uint64_t pause_ms)
{
    for (int i = 0; i < count; i++) {
        typist->acted +=
            repeat_judge(&typist->filter, ' ', acts_once, typist->now_ms) == REPEAT_ACT;
        rest(typist, pause_ms);
    }
}

TEST(a_held_key_acts_once_at_every_common_delay_and_rate)
{
    static const uint64_t delays_ms[] = {200, 250, 500, 660, 1000};
    static const uint64_t periods_ms[] = {15, 33, 40, 92, 125};

    for (int i = 0; i < 25; i++) {
        struct typist typist = new_typist();

        type(&typist, true, 1, delays_ms[i / 5]);
        type(&typist, true, 30, periods_ms[i % 5]);
        rest(&typist, 1000);
        CHECK_NUMBER(typist.acted, 1);
    }
}

TEST(a_first_press_acts_at_once_and_its_bounce_does_not)
{
    struct typist typist = new_typist();

    type(&typist, true, 1, 0);
    CHECK_NUMBER(typist.acted, 1);
    type(&typist, true, 3, 20);
    rest(&typist, 1000);
    CHECK_NUMBER(typist.acted, 1);
}

TEST(every_deliberate_press_acts)
{
    struct typist typist = new_typist();

    type(&typist, true, 5, 200);
    type(&typist, true, 5, 2000);
    CHECK_NUMBER(typist.acted, 10);
}

TEST(a_stall_of_the_line_in_the_middle_of_a_hold_is_no_new_press)
{
    struct typist typist = new_typist();

    type(&typist, true, 10, 33);
    rest(&typist, 4000);
    type(&typist, true, 100, 0);
    rest(&typist, 1000);
    CHECK_NUMBER(typist.acted, 1);

    type(&typist, true, 1, 1000);
    CHECK_NUMBER(typist.acted, 2);
}

TEST(repeats_do_nothing_in_a_menu_that_their_key_opened)
{
    struct typist typist = new_typist();

    type(&typist, true, 1, 500);
    type(&typist, false, 30, 33);
    CHECK_NUMBER(typist.acted, 1);
}

TEST(other_keys_repeat_freely)
{
    struct typist typist = new_typist();

    type(&typist, false, 30, 33);
    CHECK_NUMBER(typist.acted, 30);
}
