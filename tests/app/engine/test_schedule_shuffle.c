/* Seeded runs in which a schedule meets people, overrides, outages, restarts and set clocks, and is
 * held against a model of what the manual promises. SHUFFLE_SEED gives another first seed. */
#include "app/engine/estate.h"
#include "base/clock.h"
#include "fixture/clocks.h"

#include <stdlib.h>

#define RELAY "rack.relay.1"
#define SITE                                                                                       \
    "[site]\ntimezone = UTC\n" FIXTURE_DEVICE(                                                     \
        "rack") "[schedule day]\ntarget = " RELAY "\n"                                             \
                "during = 00:00 to 03:00\nduring = 06:00 to 09:00\nduring = 12:00 to "             \
                "15:00\nduring = 18:00 to 21:00\n"

/* Steps fall between the changes, and overrides end between the steps. */
enum {
    SEEDS = 4,
    STEPS = 60,
    STEP_MINUTES = 20,
    STRETCH_MINUTES = 180,
};

struct model {
    struct fixture *fixture;
    unsigned seed;
    bool is_plugged;

    int64_t changes_ms; /* when the schedule next changes */
    bool scheduled;
    bool wanted;

    int override_minutes; /* that are left, or 0 */
    bool overridden;
};

static unsigned draw(struct model *model, unsigned count)
{
    return (unsigned)rand_r(&model->seed) / 8 % count;
}

static void follow_clock(struct model *model)
{
    const int64_t stretch = clock_wall_ms() / PLANT_MINUTES(STRETCH_MINUTES);

    if (clock_wall_ms() >= model->changes_ms || model->scheduled != (stretch % 2 == 0)) {
        model->scheduled = stretch % 2 == 0;
        model->wanted = model->scheduled;
    }
    model->changes_ms = (stretch + 1) * PLANT_MINUTES(STRETCH_MINUTES);
}

static void pass_time(struct model *model, int steps)
{
    fixture_advance(model->fixture, PLANT_MINUTES(steps * STEP_MINUTES));
    model->override_minutes -= steps * STEP_MINUTES;
    model->override_minutes = model->override_minutes > 0 ? model->override_minutes : 0;
    follow_clock(model);
}

static void change_by_hand(struct model *model, bool at_device)
{
    if (!model->is_plugged || model->override_minutes > 0) {
        return;
    }

    model->wanted = !model->wanted;
    if (at_device) {
        fixture_value(model->fixture, RELAY, model->wanted);
    } else {
        fixture_run(model->fixture, "toggle " RELAY);
    }
}

static void start_override(struct model *model)
{
    if (model->is_plugged) {
        model->overridden = draw(model, 2) == 0;
        model->override_minutes = 130;
        fixture_run(model->fixture, model->overridden ? "override " RELAY " on --for 2h10m"
                                                      : "override " RELAY " off --for 2h10m");
    }
}

/* A relay that drops loses a person's "on" for good, and the schedule's only for the time being. */
static void stop_for_a_while(struct model *model, bool cuts_power)
{
    (draw(model, 2) == 0 ? fixture_kill : fixture_stop)(model->fixture);
    if (cuts_power && model->is_plugged && model->override_minutes == 0) {
        fixture_value(model->fixture, RELAY, 0);
        model->wanted = model->wanted && model->scheduled;
    }
    pass_time(model, (int)draw(model, 30));
    fixture_restart(model->fixture);
}

static void set_clock(struct model *model)
{
    clocks_correct(((int)draw(model, 41) - 20) * 60L * STEP_MINUTES);
    fixture_run(model->fixture, "lock rack.relay.8 only so that the log has the new time");
    follow_clock(model);
}

static void take_step(struct model *model)
{
    const unsigned choice = draw(model, 12);

    if (choice < 3) {
        change_by_hand(model, choice == 0);
    } else if (choice == 3) {
        start_override(model);
    } else if (choice < 6) {
        stop_for_a_while(model, choice == 4);
    } else if (choice == 6) {
        set_clock(model);
    } else if (choice == 7 || (choice == 8 && !model->is_plugged)) {
        model->is_plugged = !model->is_plugged;
        (model->is_plugged ? fixture_plug : fixture_unplug)(model->fixture, "rack");
    } else if (choice == 9) {
        fixture_reload(model->fixture, SITE);
    }
    pass_time(model, 1);
}

TEST(the_relay_is_always_as_the_model_says)
{
    const char *given = getenv("SHUFFLE_SEED");
    const unsigned first = given != NULL ? (unsigned)strtoul(given, NULL, 10) : 1;

    for (unsigned seed = first; seed < first + SEEDS; seed++) {
        struct model model = {
            .fixture = estate_start("2027-01-05 00:05:00", SITE), .seed = seed, .is_plugged = true};

        follow_clock(&model);
        for (int step = 0; step < STEPS; step++) {
            take_step(&model);

            const bool expected = model.override_minutes > 0 ? model.overridden : model.wanted;

            if (model.is_plugged && fixture_held(model.fixture, RELAY) != expected) {
                FAIL("seed %u, step %d: the relay is not %d\n%s", seed, step, expected,
                     fixture_read(model.fixture, "desk.ini"));
            }
        }
        fixture_stop(model.fixture);
    }
}
