/* What release 1.1 added to the files that people write means the same today. */
#include "compat/hall.h"

#include "console/keys/preferences.h"

#include <boardop/led.h>

static const struct site_file *site_of_1_1(void)
{
    hall_copy_release("1.1");
    return hall_read_site("1.1/site.ini");
}

TEST(the_plugins_take_the_settings_and_automation_of_1_1)
{
    hall_copy_release("1.1");
    CHECK_CONTAINS(boardop_ok("-c 1.1/site.ini check"), "7 devices");
}

TEST(the_place_points_and_history_of_1_1)
{
    const struct site_file *file = site_of_1_1();
    const struct site_points *points = file->points;

    CHECK(file->latitude.value == 51.48 && file->longitude.value == -0.12);
    CHECK_TEXT(file->timezone.text, "Europe/London");

    CHECK_NUMBER(points[0].invalid.count, 2);
    CHECK(points[0].dead_band.value == 0.2 && points[0].history.value);
    CHECK_TEXT(points[0].note.text, "Breaker 14");
    CHECK(points[1].debounce.value == 0.05);
    CHECK_TEXT(points[2].alarm_choices.text, "forced-off, auto");
    CHECK(file->interlocks.items[0].dead_time.value == 0.5);

    CHECK(!file->history.enabled.value && file->history.keep_days.value == 90);
    CHECK_NUMBER(file->history.max_size.value, 67108864);
}

TEST(the_variables_and_buttons_of_1_1)
{
    const struct site_file *file = site_of_1_1();
    const struct site_variable *variables = file->variables;
    const struct site_buttons *buttons = &file->buttons;

    CHECK_NUMBER(variables[0].point_kind, BOP_KIND_SWITCH);
    CHECK(variables[1].point_kind == BOP_KIND_CHOICE && variables[1].first_value == 1);
    CHECK(variables[2].point_kind == BOP_KIND_NUMBER && variables[2].first_value == 20);
    CHECK(variables[2].minimum.value == 5 && variables[2].maximum.value == 30);
    CHECK(variables[2].step.value == 0.5);
    CHECK_TEXT(variables[2].unit.text, "°C");

    CHECK(!buttons->leds.value && buttons->bindings.count == 6);
    CHECK_NUMBER(bop_led_of(buttons->led_on.value).colour, BOP_LED_BLUE);
    CHECK_NUMBER(bop_led_of(buttons->led_off.value).colour, BOP_LED_OFF);
    CHECK_NUMBER(bop_led_of(buttons->led_stale.value).pattern, BOP_LED_FAST);
    CHECK_NUMBER(bop_led_of(buttons->led_overridden.value).quarters, 2);
}

TEST(the_schedules_and_calendars_of_1_1)
{
    const struct site_file *file = site_of_1_1();
    const struct site_schedule *outside = &file->schedules[0];
    const struct site_schedule *heating = &file->schedules[1];

    CHECK_NUMBER(file->calendars[0].dates.count, 2);
    CHECK_CONTAINS(file->calendars[1].file.text, "/1.1/hall.ics");
    CHECK_TEXT(file->calendars[1].match.text, "Main hall");

    CHECK(outside->during.count == 2 && outside->except.count == 1);
    CHECK(outside->warn.value == 300 && !outside->enabled.value);
    CHECK(heating->lead.value == 5400 && heating->lag.value == 90 && heating->enabled.value);

    /* The booking is from 18:00 to 20:00. */
    const char *agenda =
        boardop_ok("-c 1.1/site.ini agenda --from 2020-03-01 --days 1 | tr -s ' '");

    CHECK_CONTAINS(agenda, "04:30:00 schedule heating set comfort 19");
    CHECK_CONTAINS(agenda, "16:30:00 schedule heating set comfort 21");
    CHECK_CONTAINS(agenda, "20:01:30 schedule heating set comfort 12");
    CHECK_CONTAINS(agenda, "18:00:00 rule booked");
    CHECK_CONTAINS(agenda, "20:00:00 rule gone");
}

TEST(the_rules_merges_and_notifiers_of_1_1)
{
    const struct site_file *file = site_of_1_1();
    const struct site_merge *merge = &file->merges[0];
    const struct site_notify *notify = &file->notifies[0];

    CHECK(file->rules[0].catch_up.value);
    CHECK_NUMBER(file->follows[0].conditions.count, 2);
    CHECK_TEXT(file->follows[0].alarm.text, "The sump is full");

    CHECK_TEXT(
        sandbox_text("%s|%s|%s", merge->source.text, merge->target.text, merge->indicator.text),
        "widget.dmxin.1-512|net.dmx.2/1-512|rack.relay.10");
    CHECK(merge->is_highest && merge->fade.value == 5);

    CHECK_TEXT(notify->run.text, "curl -fsS -K \"/etc/boardop/duty curl\"");
    CHECK(notify->delay.value == 30 && notify->repeat.value == 3600 && notify->timeout.value == 10);
}

TEST(the_osc_section_of_1_1)
{
    hall_copy_release("1.1");

    const struct site_osc *osc = &hall_read_site("1.1/site-with-osc.ini")->osc;

    CHECK_TEXT(osc->listen.text, "192.0.2.1:8000");
    CHECK(osc->allow.count == 2 && osc->feedback.value == 9000 && osc->mapping_count == 3);
    CHECK_TEXT(osc->mappings[0].address, "/1/fader1");
    CHECK_TEXT(osc->mappings[0].command.text, "master {level}");
}

TEST(the_console_file_of_1_1)
{
    struct error error = {0};
    struct preferences preferences;

    hall_copy_release("1.1");
    preferences_read(&preferences, sandbox_path("1.1/console.ini"), &error);
    CHECK_TEXT(error.message, "");

    CHECK_NUMBER(preferences.repeat_gap_ms, 250);
    CHECK_NUMBER(keymap_action(&preferences.keymap, 'y', SCOPE_POINTS), ACTION_WHY);
    CHECK_NUMBER(keymap_action(&preferences.keymap, 'w', SCOPE_POINTS), ACTION_NONE);
}
