#include "base/buffer.h"
#include "config/site_file.h"
#include "harness/harness.h"

#include <string.h>

#define RACK "[device rack]\nplugin = box\n"
#define BROKER "[mqtt]\nbroker = mqtt://127.0.0.1\n"

static void release(void *file)
{
    site_file_free(file);
}

static const struct site_file *parse(const char *text)
{
    struct error error;
    struct site_file *file = site_file_parse(sandbox_path("site.ini"), text, strlen(text), &error);

    if (file == NULL) {
        FAIL("%s", error.message);
    }
    check_defer(release, file);
    return file;
}

static const char *refusal(const char *text)
{
    struct error error;

    CHECK(site_file_parse("site.ini", text, strlen(text), &error) == NULL);
    CHECK_NUMBER(error.code, ERROR_WRONG);
    return sandbox_text("%s", error.message);
}

TEST(an_empty_file_has_the_defaults)
{
    const struct site_file *file = parse("");

    CHECK(file->name.text == NULL);
    CHECK_NUMBER(file->device_count + file->access.line + file->mqtt.line, 0);
    CHECK_NUMBER(file->audit.max_size.value, 10485760);
    CHECK_NUMBER(file->audit.keep.value, 5);
}

TEST(a_device_keeps_its_keys_in_one_spelling)
{
    const struct site_file *file =
        parse("[DEVICE Rack]\n  Plugin = \"Box\"\n  Reply-Port = 8  # left rack\n");
    const struct site_device *rack = &file->devices[0];

    CHECK_TEXT(rack->heading.name, "Rack");
    CHECK_TEXT(rack->plugin.text, "box");
    CHECK_TEXT(rack->settings.items[0].value, "box");
    CHECK_TEXT(rack->settings.items[1].key, "reply_port");
    CHECK_TEXT(rack->settings.items[1].value, "8");
    CHECK_NUMBER(rack->settings.items[1].line, 3);
}

TEST(a_label_keeps_its_hash_and_labels_may_be_in_several_sections)
{
    const struct site_file *file =
        parse("[labels]\nr.relay.1 = Studio # B ; old\n" RACK "[labels]\nr.relay.2 = #2\n");

    CHECK_NUMBER(file->labels.count, 2);
    CHECK_TEXT(file->labels.items[0].label, "Studio # B");
    CHECK_TEXT(file->labels.items[1].point, "r.relay.2");
    CHECK_TEXT(file->labels.items[1].label, "#2");
    CHECK_NUMBER(file->labels.items[1].line, 6);
}

TEST(points_take_decimal_commas_and_know_what_was_not_given)
{
    const struct site_file *file = parse("[points r.analog.1-2, r.temp.1]\nunit = °C\nscale = 0,5\n"
                                         "alarm above = 21,5\nintensity = NO\nlock = no\n"
                                         "[points Bar fridge]\nlock = yes\nalarm = off\n");
    const struct site_points *points = file->points;

    CHECK_TEXT(points[0].heading.name, "r.analog.1-2, r.temp.1");
    CHECK_TEXT(points[0].unit.text, "°C");
    CHECK_NUMBER(points[0].scale.value, 0.5);
    CHECK_NUMBER(points[0].alarm_above.value, 21.5);
    CHECK_NUMBER(points[0].alarm_below.line, 0);
    CHECK(points[0].intensity.line == 5 && !points[0].intensity.value);
    CHECK(points[0].lock.text == NULL);
    CHECK_TEXT(points[1].lock.text, "locked in the site file");
    CHECK_NUMBER(points[1].scale.value, 1);
    CHECK(points[1].alarm.line == 9 && !points[1].alarm.value);
}

TEST(rules_keep_their_lines_in_order)
{
    const struct site_file *file =
        parse("[rule night]\nwhen = 22:00\ndo = one\nif = dark\ndo = two\n"
              "[follow led]\nsource = a\ntarget = b\nstale = red slow\n");

    CHECK_TEXT(file->rules[0].when.text, "22:00");
    CHECK(file->rules[0].enabled.value);
    CHECK_TEXT(file->rules[0].conditions.items[0].text, "dark");
    CHECK_TEXT(file->rules[0].commands.items[1].text, "two");
    CHECK_NUMBER(file->rules[0].commands.items[1].line, 5);
    CHECK_TEXT(file->follows[0].stale.text, "red slow");
    CHECK(file->follows[0].on.text == NULL);
}

TEST(sets_and_access_stay_text)
{
    const struct site_file *file =
        parse("[interlock x]\npoints = a\n[group x]\npoints = b\n[page Front of house]\npoints=c\n"
              "[access]\nview =\noperate = alice,@crew  bob\n");

    CHECK_TEXT(file->interlocks.items[0].points.text, "a");
    CHECK_TEXT(file->groups.items[0].points.text, "b");
    CHECK_TEXT(file->pages.items[0].heading.name, "Front of house");
    CHECK_NUMBER(file->access.view.count, 0);
    CHECK_NUMBER(file->access.operate.count, 3);
    CHECK_TEXT(file->access.operate.items[1].text, "@crew");
}

TEST(paths_start_at_the_files_folder)
{
    const struct site_file *file =
        parse("[site]\nstate = kept\n" BROKER "ca_file = /etc/ca\npassword_file = ~/secret\n");

    CHECK_TEXT(file->state.text, sandbox_path("kept"));
    CHECK_TEXT(file->mqtt.ca_file.text, "/etc/ca");
    CHECK_TEXT(file->mqtt.password_file.text, sandbox_path("secret"));
    CHECK(file->mqtt.discovery.value && !file->mqtt.commands.value);
}

TEST(so_do_the_files_of_a_device)
{
    const struct site_file *file = parse("[device far]\nplugin = box\nca_file = ca\nfile = ca\n");

    CHECK_TEXT(settings_find(&file->devices[0].settings, "ca_file")->value, sandbox_path("ca"));
    CHECK_TEXT(settings_find(&file->devices[0].settings, "file")->value, "ca");
}

TEST(sizes_have_units)
{
    CHECK_NUMBER(parse("[audit]\nmax_size = 4096")->audit.max_size.value, 4096);
    CHECK_NUMBER(parse("[audit]\nmax_size = 2k")->audit.max_size.value, 2048);
    CHECK_NUMBER(parse("[audit]\nmax_size = 1,5 MiB")->audit.max_size.value, 1572864);
}

TEST(each_fault_has_its_line_cause_and_remedy)
{
    static const char *const cases[][2] = {
        {"[devise rack]", "site.ini:1: unknown section [devise rack]; did you mean \"device\"?"},
        {"[device.rack]", "; write [device rack]"},
        {"[rack]\nplugin = box", "; for a device, write [device rack]"},
        {"[colours]", "; the sections are site, device, labels"},
        {"[device]", "[device] lacks its name; write it like [device rack]"},
        {"[device my rack]", "\"my rack\" cannot be a name"},
        {"[site hall]", "takes no name; write [site]"},
        {"[site]\n[site]", "site.ini:2: [site] is also on line 1; merge them"},
        {RACK "[device RACK]", "site.ini:3: [device RACK] is also on line 1"},
        {"\n[device a]\nlink = x", "site.ini:2: [device a] has no \"plugin\""},
        {"[device a]\nplguin = x", "site.ini:2: unknown key \"plguin\" in [device a]; did you"},
        {"[device a]\nplugin = ../x", "site.ini:2: \"../x\" is not the name of a plugin"},
        {RACK "a_b = 1\nA-b = 2", "site.ini:4: \"a_b\" is given twice in [device rack]"},
        {"[site]\nnmae = x", "site.ini:2: unknown key \"nmae\" in [site]; did you mean \"name\"?"},
        {"[site]\ncolour = x", "; it takes name, state, latitude, longitude or timezone"},
        {"[site]\nname =", "site.ini:2: name has no value"},
        {"[labels]\na.b.1=x\n[labels]\nA.B.1=y", "site.ini:4: A.B.1 is labelled twice, here and on "
                                                 "line 2"},
        {"[points a]\nconfirm = maybe", "site.ini:2: confirm must be yes or no, not \"maybe\""},
        {"[points a]\nscale = 1,500", "a comma here could mean thousands or decimals"},
        {"[points a]\noffset = 3 V", "without a unit"},
        {"[points a]\ninvalid = none", "site.ini:2: invalid must be up to 8 readings"},
        {"[points a]\ninvalid = 1 2 3 4 5 6 7 8 9", "up to 8 readings"},
        {"[interlock a]\npoints = b\ndead_time = -1", "site.ini:3: dead_time must be a duration"},
        {"[interlock a]\npoints = b\ndead_time = 3601", "site.ini:3: dead_time is in seconds"},
        {"[group a]\npoints = b\ndead_time = 1", "unknown key"},
        {"[points a]\nscale = 0", "site.ini:2: a scale of 0"},
        {"[points a]\nalarm_hysteresis = -1", "without a minus"},
        {"[points a]\nalarm_above = 1\nalarm_below = 2", "site.ini:3: alarm_below is not less"},
        {"[group a]", "[group a] has no \"points\"; add a line such as points = "},
        {"[rule a]\nwhen = x", "site.ini:1: [rule a] has no \"do\""},
        {"[rule a]\nwhen = x\nwhen = y", "site.ini:3: \"when\" is given twice"},
        {"[audit]\nmax_size = 3 apples", "a size such as"},
        {"[audit]\nkeep = -1", "from 0 to 1000"},
        {"[mqtt]\nbroker = host", "broker must be mqtt://HOST"},
        {BROKER "site = a/b", "one level of a topic"},
        {BROKER "cert_file = a", "site.ini:3: a client certificate needs both"},
        {BROKER "password_file = a\npassword_env = B", "both give the password"},
        {BROKER "rate = 0", "rate must be above 0"},
    };

    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        CHECK_CONTAINS(refusal(cases[i][0]), cases[i][1]);
    }
}

TEST(a_password_is_refused_and_never_repeated)
{
    CHECK_CONTAINS(refusal(BROKER "password = hunter2"), "password_file");
    CHECK(strstr(refusal(BROKER "password = hunter2"), "hunter2") == NULL);
    CHECK(strstr(refusal("[mqtt]\nbroker = mqtt://me:hunter2@host"), "hunter2") == NULL);
}

static const char *large_site(int devices, int labels)
{
    struct buffer text = {0};

    for (int i = 0; i < devices; i++) {
        buffer_print(&text, "[device d%d]\nplugin = box\n", i);
    }

    buffer_append_text(&text, "[labels]\n");
    for (int i = 0; i < labels; i++) {
        buffer_print(&text, "d%d.relay.%d = Lamp %d\n", i / 20, i % 20 + 1, i);
    }
    return sandbox_keep(buffer_release(&text));
}

TEST(the_largest_site_is_read_and_one_more_device_is_refused)
{
    const struct site_file *file = parse(large_site(5000, 100000));

    CHECK_TEXT(file->devices[4999].heading.name, "d4999");
    CHECK_TEXT(file->labels.items[99999].label, "Lamp 99999");
    CHECK_CONTAINS(refusal(large_site(5001, 0)), "site.ini:10001: a site has at most 5000 devices");
}
