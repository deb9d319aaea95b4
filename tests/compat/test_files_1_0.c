/* The files that people wrote for release 1.0 mean the same today. */
#include "compat/hall.h"

#include "base/choices.h"
#include "console/keys/preferences.h"
#include "console/terminal/theme.h"

#define THEMES_OF_1_0 "dark|light|high-contrast|colour-blind|backstage|mono"

static const struct site_file *site_of_1_0(void)
{
    hall_copy_release("1.0");
    return hall_read_site("1.0/site.ini");
}

static const char *setting_of(const struct site_device *device, const char *key)
{
    const struct setting *setting = settings_find(&device->settings, key);

    return setting != NULL ? setting->value : "";
}

TEST(the_plugins_take_the_settings_points_and_rules_of_1_0)
{
    hall_copy_release("1.0");
    shell_ok("cd 1.0 && touch secret authority.pem hall.pem hall.key");

    CHECK_CONTAINS(boardop_ok("-c 1.0/site.ini check"), "10 devices");
}

TEST(the_devices_and_labels_of_1_0)
{
    const struct site_file *file = site_of_1_0();

    CHECK_TEXT(file->name.text, "Main hall");
    CHECK_CONTAINS(file->state.text, "/1.0/hall-state");
    CHECK_NUMBER(file->device_count, 10);
    CHECK_TEXT(setting_of(&file->devices[0], "relays"), "32");
    CHECK_TEXT(setting_of(&file->devices[2], "reverse_delay"), "1");
    CHECK_TEXT(setting_of(&file->devices[3], "slots"), "DO8SK, DI8DC, -, AO8DA, AI8RA");
    CHECK_CONTAINS(setting_of(&file->devices[8], "ca_file"), "/1.0/authority.pem");

    CHECK_NUMBER(file->labels.count, 3);
    CHECK_TEXT(file->labels.items[1].label, "Fan # 2");
    CHECK_TEXT(file->labels.items[2].label, " Tank; east ");
}

TEST(the_guards_of_1_0)
{
    const struct site_file *file = site_of_1_0();
    const struct site_points *points = file->points;

    CHECK_NUMBER(file->points_count, 4);
    CHECK_TEXT(points[0].heading.name, "rack.relay.7-8");
    CHECK_TEXT(points[0].lock.text, "Feeds the server");
    CHECK(points[0].confirm.value);
    CHECK_TEXT(points[1].unit.text, "%");
    CHECK(points[1].scale.value == 0.5 && points[1].offset.value == -10);
    CHECK(points[1].alarm_above.value == 90 && points[1].alarm_below.value == 15);
    CHECK_NUMBER(points[1].alarm_hysteresis.value, 2);
    CHECK(points[2].alarm.value);
    CHECK(points[3].intensity.line > 0 && !points[3].intensity.value);

    CHECK_TEXT(file->interlocks.items[0].points.text, "rack.relay.5-6");
    CHECK_TEXT(file->groups.items[0].points.text, "stage.dmx.13-16");
    CHECK_TEXT(file->pages.items[0].heading.name, "Opening up");
    CHECK_TEXT(file->access.view.items[0].text, "@root");
    CHECK(file->access.operate.count == 2 && file->access.administer.count == 1);
    CHECK(file->audit.max_size.value == 2097152 && file->audit.keep.value == 3);
}

TEST(the_rules_of_1_0)
{
    const struct site_file *file = site_of_1_0();
    const struct site_rule *rule = &file->rules[0];
    const struct site_follow *follow = &file->follows[0];

    CHECK(file->rule_count == 6 && file->follow_count == 1);
    CHECK_TEXT(rule->when.text, "walls.button.1/1 pressed");
    CHECK(rule->conditions.count == 2 && rule->commands.count == 3);
    CHECK_TEXT(rule->commands.items[1].text, "wait 120");
    CHECK(!rule->enabled.value && file->rules[1].enabled.value);

    CHECK_TEXT(sandbox_text("%s|%s|%s|%s|%s", follow->source.text, follow->target.text,
                            follow->on.text, follow->off.text, follow->stale.text),
               "rack.relay.1|walls.led.1/1|green|off|red slow");
}

TEST(the_mqtt_section_of_1_0)
{
    const struct site_mqtt *mqtt = &site_of_1_0()->mqtt;

    CHECK_TEXT(sandbox_text("%s|%s|%s|%s", mqtt->broker.text, mqtt->site.text, mqtt->username.text,
                            mqtt->discovery_prefix.text),
               "mqtts://broker.example.org:8884|hall|hall|home");
    CHECK_TEXT(
        sandbox_text("%s|%s|%s", mqtt->include.text, mqtt->exclude.text, mqtt->entities.text),
        "rack, stage.dmx.1-24|rack.relay.8|stage.dmx.1-4");
    CHECK(mqtt->commands.value && !mqtt->discovery.value && mqtt->rate.value == 2);
    CHECK_CONTAINS(mqtt->password_file.text, "/1.0/secret");
    CHECK_CONTAINS(mqtt->ca_file.text, "/1.0/authority.pem");
    CHECK_CONTAINS(mqtt->cert_file.text, "/1.0/hall.pem");
    CHECK_CONTAINS(mqtt->key_file.text, "/1.0/hall.key");

    /* It cannot stand beside password_file. */
    mqtt = &hall_read_site("1.0/site-with-variable.ini")->mqtt;
    CHECK_TEXT(mqtt->password_env.text, "HALL_PASSWORD");
    CHECK(!mqtt->commands.value && mqtt->discovery.value);
}

TEST(the_theme_of_1_0)
{
    struct error error = {0};
    struct theme theme;

    hall_copy_release("1.0");
    shell_ok("mkdir -p config/boardop && cp -R '%s/themes' config/boardop", HARNESS_SOURCE_DIR);
    theme_plain(&theme);
    for (size_t i = 0; i < choices_count(THEMES_OF_1_0); i++) {
        CHECK(theme_load(&theme, choices_at(THEMES_OF_1_0, i).text, NULL));
    }

    theme_load(&theme, sandbox_path("1.0/theme.ini"), &error);
    CHECK_TEXT(error.message, "");

    const struct ink *cursor = theme.inks[STYLE_CURSOR];

    CHECK(theme.ascii_only && theme.led_letters && !theme.led_colours);
    CHECK_NUMBER(theme.inks[STYLE_TEXT][INK_256_COLOURS].background, 17);
    CHECK_NUMBER(theme.inks[STYLE_ALARM][INK_256_COLOURS].foreground, 121);
    CHECK_NUMBER(cursor[INK_256_COLOURS].background, 214);
    CHECK_NUMBER(cursor[INK_8_COLOURS].background, 3);
    CHECK_NUMBER(cursor[INK_NO_COLOUR].attributes, INK_REVERSE | INK_UNDERLINE);
    CHECK_NUMBER(theme.unicode[GLYPH_ON].characters[0], 0x25A0);
    CHECK_NUMBER(theme.ascii[GLYPH_MARK].characters[0], '#');
    CHECK_NUMBER(theme.unicode[GLYPH_COLUMN].count, 4);
}

TEST(the_console_file_of_1_0)
{
    struct error error = {0};
    struct preferences preferences;

    hall_copy_release("1.0");
    preferences_read(&preferences, sandbox_path("1.0/console.ini"), &error);
    CHECK_TEXT(error.message, "");

    CHECK_TEXT(preferences.theme, "backstage");
    CHECK(preferences.mouse);
    CHECK_NUMBER(keymap_action(&preferences.keymap, 't', SCOPE_POINTS), ACTION_TOGGLE);
    CHECK_NUMBER(keymap_action(&preferences.keymap, ';', SCOPE_POINTS), ACTION_PROMPT);
    CHECK_NUMBER(keymap_action(&preferences.keymap, 'B', SCOPE_POINTS), ACTION_NONE);
}

/* Release 1.0 kept the digits only from the points' actions. In Live they still start a line. */
TEST(a_console_file_of_1_0_may_give_a_digit_to_the_cues)
{
    struct error error = {0};
    struct preferences preferences;

    preferences_read(&preferences, sandbox_write("console.ini", "[keys]\ngo = 0\n"), &error);
    CHECK_TEXT(error.message, "");

    CHECK_NUMBER(keymap_action(&preferences.keymap, '0', SCOPE_CUES), ACTION_GO);
    CHECK_NUMBER(keymap_action(&preferences.keymap, '0', SCOPE_LIVE), ACTION_NONE);
}
