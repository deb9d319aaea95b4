/* An adapter that gives back what is sent, before any device's reply. */
#include "base/memory.h"
#include "harness/harness.h"
#include "matrix.h"

/* A shared line has one adapter. The first device's bytes reach the driver first. */
static void start_echo(struct specimen *device)
{
    deed_fault(device->stage->specimens[0], "echo", "");
}

static size_t mentions_of_echo(const struct specimen *device)
{
    size_t count = 0;

    EACH_SPECIMEN (each, device->stage) {
        count += output_count(buffer_text(&each->log), "the line echoes");
    }
    return count;
}

static void echo_is_named_and_skipped(struct specimen *device)
{
    start_echo(device);
    come_up(device);
    for (unsigned i = 0; i < 20; i++) {
        deed_prove_control(device);
        stage_pass(device->stage, stage_random(device->stage, SECOND));
    }

    expect_all_succeeded(device);
    expect_unbroken_link(device);
    EXPECT(device, mentions_of_echo(device) == 1 && device->shown->junk_bytes == 0);
}

/* Pieces come 2 ms apart. A byte at a time, the echo of a universe would fall ever further behind.
 */
static void echo_in_pieces(struct specimen *device)
{
    deed_fault(device->stage->specimens[0], "split",
               specimen_has(device, TRAIT_ANSWERS) ? "1" : "8");
    echo_is_named_and_skipped(device);
}

static void device_dies_behind_echo(struct specimen *device)
{
    start_echo(device);
    come_up(device);
    deed_fault(device, "mute", "");

    const struct command *command = deed_change_first(device);

    EXPECT_SOON(device, command->has_ended && specimen_is_offline(device));
    EXPECT(device, command->outcome == OUTCOME_TIMED_OUT || command->outcome == OUTCOME_REFUSED);

    deed_fault(device, "mute", "off");
    expect_calm(device);
    deed_prove_control(device);
}

static void nothing_but_echo(struct specimen *device)
{
    start_echo(device);
    EACH_SPECIMEN (each, device->stage) {
        deed_fault(each, "drop_replies", "");
    }

    stage_pass(device->stage, MINUTE);
    EXPECT(device, device->arrivals == 0 && specimen_says(device, "only the adapter's echo"));
}

static void echo_ends(struct specimen *device)
{
    start_echo(device);
    come_up(device);
    deed_fault(device->stage->specimens[0], "echo", "off");
    stage_pass(device->stage, 10 * SECOND);
    deed_prove_control(device);
    expect_unbroken_link(device);
}

#define ON_STREAMS(function, needed) ROW(function, needed), .unless = TRAIT_UDP

static const struct row rows[] = {
    {ON_STREAMS(echo_is_named_and_skipped, 0)},
    {ROW(echo_in_pieces, 0), .unless = TRAIT_UDP | TRAIT_SHARES},
    {ON_STREAMS(device_dies_behind_echo, TRAIT_ANSWERS)},
    {ON_STREAMS(nothing_but_echo, TRAIT_ANSWERS)},
    {ON_STREAMS(echo_ends, 0)},
};

TEST(an_echo_confirms_nothing_and_hinders_nothing)
{
    matrix_play(rows, ARRAY_COUNT(rows));
}
