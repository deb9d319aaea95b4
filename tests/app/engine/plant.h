/* A fixture whose devices have sensors too, and obey. */
#ifndef TESTS_APP_ENGINE_PLANT_H
#define TESTS_APP_ENGINE_PLANT_H

#include "base/text.h"
#include "fixture/fixture.h"

/* Each has relay.1-16, input.1-8, sensor.1-4 and button.1-2, all 0 to begin with. */
enum {
    PLANT_RELAY,
    PLANT_INPUT,
    PLANT_SENSOR,
    PLANT_BUTTON,
};

#define PLANT_SECONDS(count) ((int64_t)(count)*1000)
#define PLANT_MINUTES(count) ((int64_t)(count)*60000)

struct fixture *plant_start(const char *site);

/* The same with devices of another model. */
struct fixture *plant_start_with(const struct fixture_model *model, const char *site);

/* The engine is killed, and started again after so long. */
void plant_kill_for(struct fixture *fixture, int64_t ms);

/* Every alarm as "SUBJECT: TEXT" on a line, with " (cleared)" where its cause has gone. */
const char *plant_alarms(const struct fixture *fixture);

/* The rows of a command, as compact JSON with single quotes. */
const char *plant_rows(struct fixture *fixture, const char *line);

/* What a reload says of this site file: its refusal, or its warnings. */
const char *plant_try(struct fixture *fixture, const char *site);

#endif
