#include "app/engine/plant.h"
#include "base/memory.h"
#include "fixture/clocks.h"
#include "harness/recipe.h"
#include "harness/sandbox.h"
#include "model/address.h"
#include "model/json.h"
#include "model/value.h"

#include <string.h>

#define DEVICES FIXTURE_DEVICE("walls") FIXTURE_DEVICE("rack") FIXTURE_DEVICE("foyer")
#define SITE(lines) DEVICES "[group hall]\npoints = rack.relay.1, foyer.relay.1\n[buttons]\n" lines

static struct fixture *start(const char *site)
{
    static const bop_row rows[] = {{1, 8}, {2, 8}, {3, 8}, {4, 8}, {5, 8}, {6, 8}, {7, 8}, {8, 8}};
    static const bop_group groups[] = {
        {.kind = BOP_KIND_SWITCH, .flags = BOP_GROUP_WRITABLE, .name = "relay", .count = 64},
        {.kind = BOP_KIND_LEVEL, .flags = BOP_GROUP_WRITABLE, .name = "dimmer", .count = 8},
        {.kind = BOP_KIND_CONTACT, .name = "input", .count = 2},
        {.kind = BOP_KIND_SHUTTER, .flags = BOP_GROUP_WRITABLE, .name = "shutter", .count = 1},
        {.kind = BOP_KIND_BUTTON, .name = "button", .rows = rows, .row_count = 8},
        {.kind = BOP_KIND_INDICATOR,
         .flags = BOP_GROUP_WRITABLE,
         .name = "led",
         .rows = rows,
         .row_count = 8},
    };
    static const bop_plugin plugin = {.name = "box", .vendor = "Box", .version = "1"};
    static const struct fixture_model model = {&plugin, groups, ARRAY_COUNT(groups)};

    clocks_start("2026-01-02 20:00:00", "UTC0");

    struct fixture *fixture = fixture_new(&model);

    fixture_set_obedient(fixture, true);
    fixture_write(fixture, "site.ini", site);
    fixture_restart(fixture);
    return fixture;
}

static struct span find(struct fixture *fixture, const char *address)
{
    struct span point;

    CHECK(address_resolve_one(fixture_site(fixture), address, &point, NULL));
    return point;
}

static void send_event(struct fixture *fixture, const char *number, uint32_t event)
{
    const struct span button = find(fixture, sandbox_text("walls.button.%s", number));

    fixture_report(
        fixture, "walls",
        (struct message){
            .type = MESSAGE_EVENT,
            .event = {.group = button.group->shape.id, .index = button.first, .event = event}});
}

static void hold(struct fixture *fixture, const char *number, int64_t ms)
{
    send_event(fixture, number, BOP_EVENT_PRESSED);
    fixture_advance(fixture, ms);
    send_event(fixture, number, BOP_EVENT_RELEASED);
}

static void tap(struct fixture *fixture, const char *number)
{
    hold(fixture, number, 100);
}

static const char *led(struct fixture *fixture, const char *number)
{
    const struct span point = find(fixture, sandbox_text("walls.led.%s", number));

    /* The pretended device numbers its points straight through. */
    const double held = fixture_held(fixture, sandbox_text("walls.led.%u", point.first + 1));

    return sandbox_text("%s", value_format(&point.group->shape, held).text);
}

static double held_after(struct fixture *fixture, int64_t ms, const char *address)
{
    fixture_advance(fixture, ms);
    return fixture_held(fixture, address);
}

static const char *answer(struct fixture *fixture, const char *line)
{
    return text_or_empty(fixture_run(fixture, line)->verdict.message);
}

TEST(the_manuals_sixty_buttons_work_their_loads_in_under_fifteen_lines)
{
    const char *lines = recipe("buttons", "## Sixty buttons", "ini");
    struct fixture *fixture = start(sandbox_text(DEVICES "%s", lines));
    size_t line_count = 0;

    for (const char *at = lines; *at != '\0'; at++) {
        line_count += *at == '\n';
    }
    CHECK(line_count < 15);

    for (int n = 0; n < 56; n++) {
        const char *number = sandbox_text("%d/%d", n / 8 + 1, n % 8 + 1);
        const bool is_dimmer = n >= 48 && n < 52;
        const char *load = is_dimmer ? sandbox_text("foyer.dimmer.%d", n - 47)
                                     : sandbox_text("rack.relay.%d", n < 48 ? n + 1 : n - 1);

        CHECK_TEXT(led(fixture, number), "white 25%");
        CHECK_NUMBER(fixture_held(fixture, load), 0);
        tap(fixture, number);
        CHECK_NUMBER(fixture_held(fixture, load), is_dimmer ? 255 : 1);
        CHECK_TEXT(led(fixture, number), "blue");
    }

    fixture_run(fixture, "scene save Evening rack.relay.3");
    tap(fixture, "8/2");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.3") + fixture_held(fixture, "rack.relay.48"), 0);
    CHECK_TEXT(led(fixture, "8/1"), "white 25%");
    CHECK_TEXT(led(fixture, "8/4"), "white 25%");
    tap(fixture, "8/4");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.3"), 1);
    CHECK_TEXT(led(fixture, "8/1"), "blue");
    CHECK_TEXT(led(fixture, "8/4"), "blue");
    tap(fixture, "8/3");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.49"), 1);
    CHECK_TEXT(plant_alarms(fixture), "");
    CHECK_CONTAINS(plant_rows(fixture, "get rack.relay.2"), "button walls.button.8/2");
}

TEST(every_form_in_the_manual_is_taken)
{
    struct fixture *fixture =
        start(sandbox_text(DEVICES "%s", recipe("buttons", "# Buttons", "ini")));

    CHECK_CONTAINS(plant_rows(fixture, "rule show walls.button.1/1-8"), "'state':'8 off'");
    CHECK_CONTAINS(answer(fixture, "rule run walls.button.1/1-8"), "a load of its own");
    fixture_run(fixture, "rule run walls.button.2/2");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.64"), 1);
}

TEST(a_hold_dims_and_a_tap_returns_to_the_last_level_even_after_a_restart)
{
    struct fixture *fixture = start(SITE("walls.button.1/1 = rack.dimmer.1\n"));

    hold(fixture, "1/1", 500 + 2000);
    CHECK_NUMBER(held_after(fixture, 5000, "rack.dimmer.1"), 102);
    hold(fixture, "1/1", 500 + 1000);
    CHECK_NUMBER(held_after(fixture, 5000, "rack.dimmer.1"), 51);
    tap(fixture, "1/1");
    CHECK_NUMBER(fixture_held(fixture, "rack.dimmer.1"), 0);
    plant_kill_for(fixture, 1000);
    tap(fixture, "1/1");
    CHECK_NUMBER(fixture_held(fixture, "rack.dimmer.1"), 51);

    fixture_run(fixture, "set rack.dimmer.1 200");
    fixture_advance(fixture, 1000);
    fixture_run(fixture, "set rack.dimmer.1 0 --fade 3");
    fixture_advance(fixture, 5000);
    tap(fixture, "1/1");
    CHECK_NUMBER(fixture_held(fixture, "rack.dimmer.1"), 200);
}

TEST(a_lost_release_ends_a_hold_and_is_no_tap)
{
    struct fixture *fixture = start(SITE("walls.button.1/1 = rack.dimmer.1\n"
                                         "walls.input.1 = rack.dimmer.2\n"));

    send_event(fixture, "1/1", BOP_EVENT_PRESSED);
    send_event(fixture, "1/1", BOP_EVENT_PRESUMED_RELEASED);
    CHECK_NUMBER(held_after(fixture, 5000, "rack.dimmer.1"), 0);

    fixture_value(fixture, "walls.input.1", 1);
    fixture_advance(fixture, 1500);
    fixture_unplug(fixture, "walls");
    CHECK_NUMBER(held_after(fixture, 5000, "rack.dimmer.2"), 51);
}

TEST(a_contact_is_pressed_as_it_closes_but_not_when_it_is_found_closed)
{
    struct fixture *fixture = start(SITE("walls.input.1-2 = rack.relay.1-2\n"));

    fixture_value(fixture, "walls.input.2", 1);
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.2"), 1);
    plant_kill_for(fixture, 1000);
    fixture_unplug(fixture, "walls");
    fixture_value(fixture, "walls.input.1", 1);
    fixture_plug(fixture, "walls");
    fixture_value(fixture, "walls.input.2", 0);
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.1"), 0);
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.2"), 1);
    fixture_value(fixture, "walls.input.2", 1);
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.2"), 0);
}

TEST(a_group_still_switches_with_a_member_offline_and_its_led_says_so)
{
    struct fixture *fixture = start(SITE("walls.button.1/1 = hall\n"));

    tap(fixture, "1/1");
    CHECK_TEXT(led(fixture, "1/1"), "green");
    fixture_unplug(fixture, "foyer");
    CHECK_TEXT(led(fixture, "1/1"), "red slow");
    tap(fixture, "1/1");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.1"), 0);
    tap(fixture, "1/1");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.1"), 1);
    fixture_plug(fixture, "foyer");
    CHECK_TEXT(led(fixture, "1/1"), "green");
}

TEST(an_led_is_put_right_unless_a_follow_has_it)
{
    struct fixture *fixture = start(SITE("walls.button.1/1-2 = rack.relay.1\n"
                                         "[follow own]\nsource = rack.relay.1\n"
                                         "target = walls.led.1/2\non = cyan\noff = purple\n"));

    CHECK_CONTAINS(answer(fixture, "set walls.led.1/1 red"), "will change walls.led.1/1 back");
    CHECK_TEXT(led(fixture, "1/1"), "white 25%");
    fixture_unplug(fixture, "walls");
    fixture_value(fixture, "rack.relay.1", 1);
    fixture_plug(fixture, "walls");
    CHECK_TEXT(led(fixture, "1/1"), "green");
    CHECK_TEXT(led(fixture, "1/2"), "cyan");

    fixture_run(fixture, "override rack.relay.1 on");
    CHECK_TEXT(led(fixture, "1/1"), "yellow");
    fixture_run(fixture, "auto rack.relay.1");
    CHECK_TEXT(led(fixture, "1/1"), "green");

    fixture_run(fixture, "rule disable walls.button.1/1-2");
    plant_kill_for(fixture, 1000);
    tap(fixture, "1/1");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.1"), 1);
    CHECK_TEXT(led(fixture, "1/1"), "off");
    CHECK_TEXT(plant_alarms(fixture), "");
}

TEST(each_press_at_either_button_starts_the_time_again_and_a_crash_loses_nothing)
{
    struct fixture *fixture =
        start(SITE("walls.button.1/1 = rack.relay.1, rack.dimmer.1 for 5m\n"
                   "walls.button.2/1 = rack.relay.1, rack.dimmer.1 for 5m\n"));

    tap(fixture, "1/1");
    fixture_advance(fixture, PLANT_MINUTES(4));
    plant_kill_for(fixture, 1000);
    hold(fixture, "2/1", 0);
    plant_kill_for(fixture, PLANT_MINUTES(1));
    CHECK_NUMBER(held_after(fixture, PLANT_SECONDS(239), "rack.relay.1"), 1);
    CHECK_NUMBER(fixture_held(fixture, "rack.dimmer.1"), 255);
    CHECK_NUMBER(held_after(fixture, PLANT_SECONDS(2), "rack.relay.1"), 0);
    CHECK_NUMBER(fixture_held(fixture, "rack.dimmer.1"), 0);
    CHECK_TEXT(plant_alarms(fixture), "");
}

TEST(one_button_opens_stops_and_closes_a_shutter)
{
    struct fixture *fixture = start(SITE("walls.button.1/1 = rack.shutter.1\n"));
    static const double moves[] = {BOP_SHUTTER_OPENING, BOP_SHUTTER_STOPPED, BOP_SHUTTER_CLOSING,
                                   BOP_SHUTTER_STOPPED, BOP_SHUTTER_OPENING};

    for (size_t i = 0; i < ARRAY_COUNT(moves); i++) {
        tap(fixture, "1/1");
        CHECK_NUMBER(fixture_held(fixture, "rack.shutter.1"), moves[i]);
    }
}

TEST(a_second_press_ends_a_buttons_override_but_not_a_persons)
{
    struct fixture *fixture = start(SITE("walls.button.1/1 = override rack.relay.1 on for 2h\n"));

    tap(fixture, "1/1");
    CHECK_CONTAINS(answer(fixture, "set rack.relay.1 off"), "button walls.button.1/1");
    CHECK_CONTAINS(plant_rows(fixture, "rule list"), "end the override");
    tap(fixture, "1/1");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.1"), 0);

    fixture_run(fixture, "override rack.relay.1 off --for 1h");
    CHECK(!text_contains(plant_rows(fixture, "rule list"), "end the override"));
    tap(fixture, "1/1");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.1"), 0);
    CHECK_CONTAINS(answer(fixture, "set rack.relay.1 on"), "alice");
}

TEST(the_manuals_two_hours_end_at_what_the_schedule_wants_by_then)
{
    struct fixture *fixture =
        start(sandbox_text(DEVICES "%s", recipe("buttons", "## On for two hours", "ini")));

    CHECK_NUMBER(held_after(fixture, PLANT_MINUTES(30), "rack.relay.10"), 1);
    hold(fixture, "2/5", 0);
    CHECK_TEXT(led(fixture, "2/5"), "yellow");
    plant_kill_for(fixture, PLANT_MINUTES(60));
    CHECK_NUMBER(held_after(fixture, PLANT_MINUTES(59), "rack.relay.10"), 1);
    CHECK_NUMBER(held_after(fixture, PLANT_SECONDS(61), "rack.relay.10"), 0);
    CHECK_TEXT(led(fixture, "2/5"), "white 25%");

    fixture_advance(fixture, PLANT_MINUTES(7 * 60));
    fixture_run(fixture, "override rack.relay.10 on --for 2h");
    CHECK_NUMBER(held_after(fixture, PLANT_MINUTES(121), "rack.relay.10"), 1);
    CHECK_TEXT(led(fixture, "2/5"), "green");
}

TEST(guards_hold_for_buttons)
{
    struct fixture *fixture = start(SITE("walls.button.1/1-3 = rack.relay.1-3\n"
                                         "walls.button.1/4 = rack.relay.3 --yes\n"
                                         "[interlock gate]\npoints = rack.relay.1-2\n"
                                         "[points rack.relay.3]\nconfirm = yes\n"));

    tap(fixture, "1/1");
    tap(fixture, "1/2");
    tap(fixture, "1/3");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.2") + fixture_held(fixture, "rack.relay.3"), 0);
    tap(fixture, "1/4");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.3"), 1);

    CHECK(fixture_run(fixture, "bind walls.button.1/5 rack.relay.3")->verdict.asks);
    fixture_run(fixture, "bind walls.button.1/5 rack.relay.3 --yes");
    tap(fixture, "1/5");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.3"), 0);
}

TEST(a_stored_binding_wins_over_the_file_until_it_is_removed)
{
    struct fixture *fixture = start(SITE("walls.button.1/1-2 = rack.relay.1-2\n"
                                         "walls.button.1/3 = rack.relay.3\n"
                                         "[labels]\nrack.relay.9 = Back stairs\n"));

    CHECK_TEXT(answer(fixture, "bind walls.button.1/2-3 Back stairs for 90m"), "");
    fixture_run(fixture, "bind walls.button.1/1 rack.relay.1");
    CHECK_CONTAINS(fixture_read(fixture, "show.ini"),
                   "format = 2\n\n[buttons]\nwalls.button.1/2 = rack.relay.9 for 90m\n"
                   "walls.button.1/3 = rack.relay.9 for 90m\n\n[end]");

    plant_kill_for(fixture, 1000);
    tap(fixture, "1/1");
    tap(fixture, "1/2");
    tap(fixture, "1/3");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.1") + fixture_held(fixture, "rack.relay.9"), 2);
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.2") + fixture_held(fixture, "rack.relay.3"), 0);
    CHECK_TEXT(led(fixture, "1/2"), "green");

    CHECK_CONTAINS(answer(fixture, "unbind walls.button.1/2-3"),
                   "line 13 of the site file binds it again");
    CHECK_CONTAINS(fixture_read(fixture, "show.ini"), "format = 1\n\n[end]");
    CHECK_TEXT(led(fixture, "1/2"), "white 25%");
    tap(fixture, "1/3");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.3"), 1);
    CHECK_CONTAINS(answer(fixture, "unbind walls.button.1/3"), "rule disable walls.button.1/3");
}

TEST(an_unbound_button_does_nothing_and_shows_nothing)
{
    struct fixture *fixture = start(SITE(""));

    fixture_run(fixture, "bind walls.button.1/1 rack.relay.1");
    tap(fixture, "1/1");
    fixture_run(fixture, "unbind walls.button.1/1");
    tap(fixture, "1/1");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.1"), 1);
    CHECK_TEXT(led(fixture, "1/1"), "off");
}

TEST(a_stored_binding_that_has_gone_wrong_raises_an_alarm_and_is_kept)
{
    struct fixture *fixture = start(SITE(""));

    fixture_write(fixture, "show.ini",
                  "[show]\nformat = 2\n[buttons]\nwalls.button.1/1 = gone.relay.1\n"
                  "walls.button.1/2 = rack.relay.1 for 0\n[end]\n");
    fixture_run(fixture, "label rack.relay.1 Porch");
    tap(fixture, "1/1");
    tap(fixture, "1/2");
    CHECK_CONTAINS(plant_alarms(fixture), ": button walls.button.1/1 has lost its points");
    CHECK_CONTAINS(plant_alarms(fixture), "takes a time above 0");
    CHECK_TEXT(led(fixture, "1/1"), "red slow");
    CHECK_CONTAINS(fixture_read(fixture, "show.ini"), "gone.relay.1");
}

TEST(a_wrong_binding_is_refused_with_a_remedy)
{
    static const char *const cases[][2] = {
        {"walls.button.1/1-3 rack.relay.1-2", "3 buttons cannot pair up with 2 loads"},
        {"rack.relay.1 walls.button.1/1", "name buttons or contacts first"},
        {"walls.button.1/1 rack.input.1", "can be read but not set"},
        {"walls.button.1/1 rack.led.1/1", "cannot be switched"},
        {"walls.button.1/1 rack.relay.1 for 5 minutes", "as in 5m"},
        {"walls.button.1/1 rack.relay.1 for 2d", "up to 1d"},
        {"walls.button.1/1 rack.shutter.1 for 5m", "moves shutters alone"},
        {"walls.button.1/1 override rack.relay.1", "override rack.relay.1 on for 2h"},
        {"walls.button.1/1 scene Evening", "there is no scene"},
    };
    struct fixture *fixture = start(SITE(""));

    for (size_t i = 0; i < ARRAY_COUNT(cases); i++) {
        CHECK_CONTAINS(answer(fixture, sandbox_text("bind %s", cases[i][0])), cases[i][1]);
    }
    CHECK_TEXT(fixture_read(fixture, "show.ini"), "");
}

TEST(a_wrong_line_of_the_file_is_named)
{
    static const char *const cases[][2] = {
        {"walls.button.1/1-3 = rack.relay.1-2\n", "site.ini:13: 3 buttons cannot pair up"},
        {"walls.button.1/1-3 = hall\nwalls.button.1/2 = hall\n",
         "site.ini:14: walls.button.1/2 is bound twice, here and on line 13"},
        {"walls.button.1/1 =\n", "site.ini:13: say what the button works"},
        {"walls.button.1/1 = hall --for 5\n", "site.ini:13: \"--for\" does not fit here"},
        {"led_on = mauve\n", "site.ini:13: "},
        {"led_of = red\n", "site.ini:13: unknown key"},
        {"walls.button.1/1 = scene Evening\n", "site.ini:13: there is no scene \"Evening\""},
    };
    struct fixture *fixture = start(SITE(""));

    for (size_t i = 0; i < ARRAY_COUNT(cases); i++) {
        CHECK_CONTAINS(plant_try(fixture, sandbox_text(SITE("%s"), cases[i][0])), cases[i][1]);
    }
}

TEST(a_schedule_warns_of_its_off_on_the_led_and_leaves_the_load_alone)
{
    struct fixture *fixture =
        start(SITE("walls.button.1/1 = rack.relay.1\n[schedule evening]\n"
                   "target = rack.relay.1\nduring = 18:00 to 20:10\nwarn = 5m\n"));
    const double steady = fixture_held(fixture, "walls.led.1/1");

    fixture_advance(fixture, PLANT_MINUTES(6));
    CHECK(fixture_held(fixture, "walls.led.1/1") != steady);
    CHECK_NUMBER(fixture_sent_count(fixture, "rack.relay.1"), 1);
    fixture_advance(fixture, PLANT_MINUTES(4));
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.1"), 0);
}

static void keep_line(void *subject, json_t *message)
{
    buffer_print(subject, "%s\n",
                 text_or_empty(json_get_text(json_object_get(message, "data"), "line")));
}

TEST(why_and_the_report_name_the_one_button_of_a_line_that_works_a_load)
{
    static const char report[] = "{\"op\":\"report\"}";
    static struct buffer text;
    struct fixture *fixture = start(SITE("walls.button.1/1-2/8 = rack.relay.1-16\n"));
    struct fixture_client *client = fixture_connect(fixture, "alice");

    CHECK_CONTAINS(plant_rows(fixture, "why rack.relay.11"),
                   "'text':'button walls.button.2/3 changes it, in walls.button.1/1-2/8 = ");

    fixture_listen(client, keep_line, &text);
    fixture_say(client, report, strlen(report));
    check_defer(free, text.data);
    CHECK_CONTAINS(buffer_text(&text),
                   "| rack.relay.11 | switch |  |  | button walls.button.2/3 |");
}

#define HELD_UP_MS 120000

TEST(a_press_that_waited_for_a_stopped_engine_does_nothing_but_its_release_counts)
{
    struct fixture *fixture = start(SITE("walls.button.1/1 = rack.relay.1\nwalls.input.1 = "
                                         "rack.relay.2\n") "[rule down]\nwhen = walls.button.1/2 "
                                                           "pressed\ndo = toggle rack.relay.3\n"
                                                           "[rule tap]\nwhen = walls.button.1/2 "
                                                           "tapped\ndo = toggle rack.relay.4\n"
                                                           "[rule up]\nwhen = walls.button.1/2 "
                                                           "released\ndo = toggle rack.relay.5\n");

    clocks_skip_ms(HELD_UP_MS);
    tap(fixture, "1/1");
    clocks_skip_ms(HELD_UP_MS);
    fixture_value(fixture, "walls.input.1", 1);
    fixture_value(fixture, "walls.input.1", 0);
    clocks_skip_ms(HELD_UP_MS);
    send_event(fixture, "1/2", BOP_EVENT_PRESSED);
    clocks_skip_ms(HELD_UP_MS);
    send_event(fixture, "1/2", BOP_EVENT_RELEASED);
    CHECK_NUMBER(fixture_command_count(fixture, "rack"), 1);
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.5"), 1);

    tap(fixture, "1/1");
    fixture_value(fixture, "walls.input.1", 1);
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.1"), 1);
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.2"), 1);
}
