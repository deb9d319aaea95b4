/* The safety rules under random faults. FAULTS_SEED is the first seed, and FAULTS_RUNS how many. */
#include "base/memory.h"
#include "base/text.h"
#include "engine_stage.h"
#include "model.h"

#include <stdio.h>

enum {
    VIRTUAL_RUNS = 6,
    VIRTUAL_ROUNDS = 4,
    VIRTUAL_STEPS = 50,
    VIRTUAL_PAUSE_MS = 1200,

    ENGINE_STEPS = 900,
    ENGINE_PAUSE_MS = 40,
    TIMED_STEPS = 450,
};

static bool survives(const struct subject *subject, unsigned seed)
{
    struct specimen *device = stage_open_virtual(subject, seed);
    const struct model model = {device->stage, VIRTUAL_PAUSE_MS >> seed % 3, true};

    for (unsigned round = 0; round < VIRTUAL_ROUNDS; round++) {
        model_play_round(&model, VIRTUAL_STEPS);
    }
    return stage_close(device->stage);
}

TEST(the_rules_hold_in_virtual_time)
{
    const unsigned first = model_setting("FAULTS_SEED", 1);
    const unsigned runs = model_setting("FAULTS_RUNS", VIRTUAL_RUNS);
    unsigned failures = 0;

    for (unsigned seed = first; seed < first + runs; seed++) {
        for (const struct subject *subject = NULL; (subject = subjects_next(subject, 0));) {
            if (!survives(subject, seed)) {
                printf("FAILED with FAULTS_SUBJECT=%s FAULTS_SEED=%u\n", subject->name, seed);
                failures++;
            }
        }
    }
    CHECK_NUMBER(failures, 0);
}

/* Each once had a late reply taken for that of a later request. */
TEST(seeds_that_have_failed_before)
{
    static const unsigned seeds[] = {209, 399, 571, 635, 955};

    for (const struct subject *subject = NULL; (subject = subjects_next(subject, 0));) {
        for (size_t i = 0; i < ARRAY_COUNT(seeds) && text_starts(subject->name, "proxr"); i++) {
            CHECK(survives(subject, seeds[i]));
        }
    }
}

static void play_through_engine(uint32_t traits, bool times_loads, unsigned steps)
{
    const unsigned first = model_setting("FAULTS_SEED", 1);
    const unsigned runs = model_setting("FAULTS_RUNS", 1);
    struct stage *stage =
        engine_stage_open((struct engine_stage_options){.traits = traits, .seed = first});
    const struct model model = {stage, ENGINE_PAUSE_MS, true, times_loads};

    engine_stage_come_up(stage);
    for (unsigned seed = first; seed < first + runs; seed++) {
        stage->random_state = seed;
        model_play_round(&model, steps);
        if (stage->has_failed) {
            FAIL("with FAULTS_SEED=%u", seed);
        }
    }
}

TEST(the_rules_hold_through_the_engine)
{
    play_through_engine(0, false, ENGINE_STEPS);
}

/* A write-only point may be restored to an older value after a kill, so none takes part. */
TEST(pulses_end_through_kills_and_restarts_of_the_engine)
{
    play_through_engine(TRAIT_ANSWERS, true, TIMED_STEPS);
}
