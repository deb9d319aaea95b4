/* `scale`, `offset` and `invalid` in [points]. */
#include "fixture/fixture.h"

#include "model/value.h"

#define PLANT FIXTURE_DEVICE("plant") "restore = yes\n"
#define TENTHS "[points plant.holding.1]\nscale = 0.1\noffset = -40\n"
#define FROST "[rule frost]\nwhen = plant.probe.1 below 3\ndo = set plant.relay.1 on\n"
#define PROBE "[points plant.probe.1]\nscale = 0.1\nalarm_below = 0\n"

static struct fixture *start(const char *site)
{
    static const bop_plugin plugin = {BOP_PLUGIN_HEAD, .vendor = "Box", .summary = "Measures",
                                      .version = "1", .links = BOP_LINK_TCP};
    static const bop_group groups[] = {
        {.name = "relay", .kind = BOP_KIND_SWITCH, .flags = BOP_GROUP_WRITABLE, .count = 2},
        {.name = "probe", .kind = BOP_KIND_SENSOR, .count = 2},
        {.name = "holding",
         .kind = BOP_KIND_NUMBER,
         .flags = BOP_GROUP_WRITABLE,
         .count = 2,
         .maximum = 65535},
    };
    static const struct fixture_model model = {&plugin, groups, 3};
    struct fixture *fixture = fixture_start_with(&model, site);

    fixture_set_obedient(fixture, true);
    return fixture;
}

static double held_after(struct fixture *fixture, const char *line)
{
    CHECK_NUMBER(fixture_run(fixture, line)->verdict.status, ERROR_NONE);
    return fixture_held(fixture, "plant.holding.1");
}

TEST(a_number_is_scaled_both_ways_with_its_range_and_step)
{
    struct fixture *fixture = start(PLANT TENTHS);

    CHECK_NUMBER(held_after(fixture, "set plant.holding.1 21.5"), 615);
    CHECK(fixture_point(fixture, "plant.holding.1")->value == 21.5);
    CHECK_NUMBER(held_after(fixture, "step plant.holding.1 +0.1"), 616);
    CHECK_NUMBER(held_after(fixture, "set plant.holding.1 -39.96"), 0);
    CHECK_NUMBER(held_after(fixture, "step plant.holding.1 -5"), 0);
    CHECK_NUMBER(held_after(fixture, "set plant.holding.1 6513.5"), 65535);
    CHECK_CONTAINS(fixture_run(fixture, "set plant.holding.1 6514")->verdict.message,
                   "-40 to 6513.5");

    CHECK_NUMBER(held_after(fixture, "set plant.holding.1-2 7"), 470);
    CHECK_NUMBER(fixture_held(fixture, "plant.holding.2"), 7);
    CHECK_CONTAINS(fixture_run(fixture, "set plant.holding.1-2 7.5")->verdict.message, "fraction");

    fixture_set_obedient(fixture, false);
    fixture_run(fixture, "set plant.holding.1 0.3");
    fixture_run(fixture, "lock plant.relay.2");
    CHECK(fixture_target(fixture, "plant.holding.1") == 0.3);
}

TEST(every_reading_is_the_value_that_its_text_gives)
{
    static const char *const sites[] = {
        PLANT TENTHS,
        PLANT "[points plant.holding.1]\nscale = -0.00390625\noffset = 0.5\n",
        PLANT "[points plant.holding.1]\nscale = 10\n",
    };
    struct fixture *fixture = start(PLANT);

    for (size_t i = 0; i < sizeof sites / sizeof sites[0]; i++) {
        fixture_reload(fixture, sites[i]);
        for (unsigned reading = 0; reading <= 65535; reading += 257) {
            const struct group *group = fixture_site(fixture)->devices[0]->groups[2];
            double parsed = 0;

            fixture_value(fixture, "plant.holding.1", reading);
            CHECK(value_parse_point(
                group, 0, value_format(&group->shape, group->points[0].value).text, &parsed, NULL));
            CHECK(parsed == group->points[0].value);
        }
    }
}

TEST(scenes_undo_rules_and_follows_use_the_scaled_value)
{
    struct fixture *fixture = start(
        PLANT TENTHS "[rule warm]\nwhen = plant.holding.1 is 20.1\ndo = set plant.holding.1 -0.5\n"
                     "[points plant.holding.2]\nscale = 0.5\n"
                     "[follow copy]\nsource = plant.relay.1\ntarget = plant.holding.2\non = 1.4\n");

    held_after(fixture, "set plant.holding.1 18.3");
    held_after(fixture, "scene save day plant.holding.1");
    held_after(fixture, "set plant.holding.1 5.04");
    CHECK_NUMBER(held_after(fixture, "undo"), 583);
    CHECK_NUMBER(held_after(fixture, "set plant.holding.1 20.1"), 395);
    CHECK_NUMBER(held_after(fixture, "scene recall day"), 583);

    fixture_run(fixture, "set plant.relay.1 on");
    fixture_advance(fixture, 5000);
    CHECK_NUMBER(fixture_held(fixture, "plant.holding.2"), 3);
    CHECK_NUMBER(fixture_sent_count(fixture, "plant.holding.2"), 1);
}

TEST(an_override_of_a_scaled_number_outlasts_a_kill_and_ends)
{
    struct fixture *fixture = start(PLANT TENTHS);

    held_after(fixture, "set plant.holding.1 -5");
    CHECK_NUMBER(held_after(fixture, "override plant.holding.1 -2.5 --for 60"), 375);
    fixture_kill(fixture);
    fixture_restart(fixture);
    CHECK(point_has(fixture_point(fixture, "plant.holding.1"), POINT_OVERRIDDEN));

    fixture_unplug(fixture, "plant");
    fixture_advance(fixture, 61000);
    fixture_plug(fixture, "plant");
    CHECK_NUMBER(fixture_held(fixture, "plant.holding.1"), 350);
}

TEST(a_number_is_restored_to_the_same_reading_under_a_new_scale)
{
    struct fixture *fixture = start(PLANT);

    held_after(fixture, "set plant.holding.1 615");
    fixture_reload(fixture, PLANT TENTHS);
    CHECK(fixture_point(fixture, "plant.holding.1")->value == 21.5);

    fixture_stop(fixture);
    fixture_value(fixture, "plant.holding.1", 0);
    fixture_restart(fixture);
    CHECK_NUMBER(fixture_held(fixture, "plant.holding.1"), 615);
}

TEST(an_invalid_reading_is_unknown_and_fires_nothing)
{
    static const double codes[] = {-32768, 32768, 850};
    struct fixture *fixture = start(PLANT PROBE "invalid = 0x8000, 850\n" FROST);
    const struct point *probe = fixture_point(fixture, "plant.probe.1");

    for (size_t i = 0; i < sizeof codes / sizeof codes[0]; i++) {
        fixture_value(fixture, "plant.probe.1", 200);
        CHECK_NUMBER(point_state(probe), POINT_CONFIRMED);
        fixture_value(fixture, "plant.probe.1", codes[i]);
        CHECK_NUMBER(point_state(probe), POINT_UNKNOWN);
    }
    CHECK_NUMBER(fixture_site(fixture)->alarm_count, 0);
    CHECK_NUMBER(fixture_sent(fixture, "plant.relay.1"), -1);

    fixture_value(fixture, "plant.probe.1", 200);
    fixture_value(fixture, "plant.probe.1", 20);
    CHECK_NUMBER(fixture_sent(fixture, "plant.relay.1"), 1);
}

TEST(a_reload_judges_the_reading_in_hand_anew)
{
    struct fixture *fixture = start(PLANT PROBE);
    const struct point *probe = fixture_point(fixture, "plant.probe.1");

    fixture_value(fixture, "plant.probe.1", 850);
    fixture_reload(fixture, PLANT PROBE "invalid = 850\n");
    CHECK_NUMBER(point_state(probe), POINT_UNKNOWN);

    fixture_unplug(fixture, "plant");
    CHECK_NUMBER(point_state(probe), POINT_UNKNOWN);
    fixture_reload(fixture, PLANT PROBE);
    CHECK_NUMBER(point_state(probe), POINT_STALE);
    CHECK_NUMBER(probe->value, 85);
}
