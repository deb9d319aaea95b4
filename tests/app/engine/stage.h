/* A small theatre on the fixture, for tests that go through the grammar. */
#ifndef TESTS_APP_ENGINE_STAGE_H
#define TESTS_APP_ENGINE_STAGE_H

#include "fixture/fixture.h"

/* stage.dmx.1-24 are lamps, and the rest of its levels are not. */
#define STAGE_LAMPS "[points stage.dmx.1-24]\nintensity = yes\n"
#define STAGE FIXTURE_DEVICE("stage") FIXTURE_LONE_DEVICE("rack") STAGE_LAMPS

/* Its devices carry out all that they are sent. */
struct fixture *stage_start(const char *site);

/* Runs lines, each of which must succeed, and returns how the last one ended. */
const struct fixture_ending *stage_run(struct fixture *fixture, const char *lines);

/* The message of a line that must fail. */
const char *stage_refusal(struct fixture *fixture, const char *line);

/* The rows of a line, as compact JSON with ' for ". */
const char *stage_rows(struct fixture *fixture, const char *line);

/* What the device holds for stage.dmx.1 to `count`: "255 0 128". */
const char *stage_levels(struct fixture *fixture, unsigned count);

#endif
