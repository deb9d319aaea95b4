/* One device that fails on a line which others share. The other rows run on such lines too. */
#include "base/memory.h"
#include "base/number.h"
#include "matrix.h"
#include "support/check.h"

static struct specimen *neighbour_of(const struct specimen *device, size_t distance)
{
    return device->stage->specimens[(device->position + distance) % SUBJECT_SHARERS];
}

/* They are given commands and are changed from outside, and must follow both. */
static void expect_neighbours_unharmed(struct specimen *device, unsigned rounds)
{
    for (unsigned i = 0; i < rounds; i++) {
        struct specimen *neighbour = neighbour_of(device, 1 + i % (SUBJECT_SHARERS - 1));

        deed_write_any(device);
        deed_prove_control(neighbour);
        deed_disturb_any(neighbour);
        expect_calm(neighbour);
        stage_pass(device->stage, stage_random(device->stage, 2 * SECOND));
        expect_unbroken_link(neighbour);
    }
}

static void one_dead(struct specimen *device)
{
    come_up(device);
    deed_fault(device, "drop_replies", "");
    EXPECT_WITHIN(device, 10 * SECOND,
                  specimen_is_offline(device) && specimen_shows_all(device, POINT_STALE));
    expect_neighbours_unharmed(device, 20);

    deed_clear_faults(device);
    expect_calm(device);
    deed_prove_control(device);
}

static void one_absent(struct specimen *device)
{
    deed_fault(device, "drop_replies", "");
    expect_calm(neighbour_of(device, 1));
    expect_calm(neighbour_of(device, 2));
    stage_pass(device->stage, MINUTE);

    EXPECT(device, device->arrivals == 0 && specimen_says(device, "others on its line answer"));
    expect_unbroken_link(neighbour_of(device, 1));
}

static void all_but_one_dead(struct specimen *device)
{
    come_up(device);
    for (size_t distance = 1; distance < SUBJECT_SHARERS; distance++) {
        deed_fault(neighbour_of(device, distance), "drop_replies", "");
    }

    for (unsigned i = 0; i < 20; i++) {
        stage_pass(device->stage, stage_random(device->stage, 4 * SECOND));
        deed_prove_control(device);
    }
    expect_unbroken_link(device);
}

static void one_slow(struct specimen *device)
{
    come_up(device);
    for (unsigned delay_ms = 300; delay_ms < longest_delay_ms(device); delay_ms += 270) {
        deed_fault(device, "delay", number_format(delay_ms / 1000.0).text);
        expect_neighbours_unharmed(device, 4);

        deed_clear_faults(device);
        stage_pass(device->stage, 2 * (uint64_t)delay_ms);
        expect_calm(device);
    }
}

/* The device that was addressed before must not be taken to be the one that answers. */
static void turn_of_one_lost(struct specimen *device)
{
    for (unsigned i = 0; i < 4; i++) {
        come_up(device);
        deed_prove_control(neighbour_of(device, 1));
        deed_fault(device, "drop_requests", "1");
        deed_prove_control(device);
    }
}

/* In how long an off must reach its device. A line that selects must first have been quiet. */
static uint64_t off_limit_ms(const struct specimen *dead)
{
    if (specimen_has(dead, TRAIT_SELECTED)) {
        return 2600;
    }
    return specimen_is_offline(dead) ? 250 : 750;
}

/* The off of a pulse, at any moment from a neighbour's death on. */
static void off_beside_one_dead(struct specimen *device)
{
    struct specimen *dead = neighbour_of(device, 1);

    come_up(device);
    struct watched *relay = first_switch(device);

    for (unsigned i = 0; i < 24; i++) {
        if (i % 6 == 0) {
            deed_clear_faults(dead);
            expect_calm(dead);
            deed_fault(dead, "drop_replies", "");
        }
        deed_disturb(device, relay, 1);
        expect_calm(device);
        stage_pass(device->stage, stage_random(device->stage, 6 * SECOND));

        deed_write(device, relay, 1, 0);
        EXPECT_WITHIN(device, off_limit_ms(dead), specimen_truth(device, relay) == 0);
        expect_calm(device);
    }
}

static const struct row rows[] = {
    {ROW(one_dead, TRAIT_SHARES)},         {ROW(one_absent, TRAIT_SHARES)},
    {ROW(all_but_one_dead, TRAIT_SHARES)}, {ROW(one_slow, TRAIT_SHARES)},
    {ROW(turn_of_one_lost, TRAIT_SHARES)}, {ROW(off_beside_one_dead, TRAIT_SHARES)},
};

TEST(the_others_stay_online_and_are_given_no_reply_of_its)
{
    matrix_play(rows, ARRAY_COUNT(rows));
}
