#include "stage.h"

#include "base/text.h"

#define COMMANDS ((struct gateway_options){.commands = true, .exclude = "rack.relay.4"})

TEST(a_command_becomes_one_line)
{
    static const char *const cases[][3] = {
        {"rack/relay/1/set", "ON", "set rack.relay.1 on\n"},
        {"rack/relay/2/set", " off\r\n", "set rack.relay.2 off\n"},
        {"rack/dmx/7/set", "50%", "set rack.dmx.7 128\n"},
        {"rack/dmx/7/set", "ON", "set rack.dmx.7 255\n"},
        {"rack/dmx/7/set", "OFF", "set rack.dmx.7 0\n"},
        {"rack/dmx/7/set", "127.0", "set rack.dmx.7 127\n"},
        {"rack/dmx/7/set", "127.5", "set rack.dmx.7 128\n"},
        {"rack/dmx/7/set", "254.99999", "set rack.dmx.7 255\n"},
        {"rack/dmx/7/set", "0.0", "set rack.dmx.7 0\n"},
        {"rack/dmx/7/set", "true", "set rack.dmx.7 255\n"},
        {"rack/dmx/7/set", "False", "set rack.dmx.7 0\n"},
        {"rack/relay/1/set", "1.0", "set rack.relay.1 on\n"},
        {"rack/relay/1/set", "0.0", "set rack.relay.1 off\n"},
        {"rack/shutter/1/set", "OPEN", "set rack.shutter.1 opening\n"},
        {"rack/relay/1/override/set", "on for 2h", "override rack.relay.1 on --for 7200\n"},
        {"rack/dmx/7/override/set", "ON", "override rack.dmx.7 255\n"},
        {"rack/dmx/7/override/set", "50% FOR 1:30", "override rack.dmx.7 128 --for 90\n"},
        {"rack/relay/1/override/set", "Auto", "auto rack.relay.1\n"},
        {"scene/set", "evening", "scene recall evening\n"},
        {"scene/set", "evening 2.5", "scene recall evening --fade 2.5\n"},
        {"scene/set", "evening 2", "scene recall 'evening 2'\n"},
        {"scene/set", "evening 2  3", "scene recall 'evening 2' --fade 3\n"},
    };
    struct stage *stage = stage_start(COMMANDS);

    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        stage_from_broker(stage, cases[i][0], cases[i][1]);
        CHECK_TEXT(stage_take(&stage->lines), cases[i][2]);
    }
    stage_deliver(stage, (struct gateway_message){"scene/set", "Bob's wash", 10, false});
    CHECK_TEXT(stage_take(&stage->lines), "scene recall 'Bob's wash'\n");
    CHECK_TEXT(stage_take(&stage->warnings), "");
}

TEST(a_malformed_command_is_logged_and_runs_nothing)
{
    static const char *const cases[][2] = {
        {"rack/relay/1/set", ""},
        {"rack/relay/1/set", "maybe"},
        {"rack/relay/1/set", "on --yes"},
        {"rack/relay/1/set", "on\nstop"},
        {"rack/relay/1/set", "\x1b[2J\xff"},
        {"rack/relay/0/1/set", "ON"},
        {"rack/relay/4/set", "ON"},
        {"rack/relay/99999999999/set", "ON"},
        {"other/relay/1/set", "ON"},
        {"rack/dmx/1/set", "256"},
        {"rack/dmx/1/set", "255.5"},
        {"rack/dmx/1/set", "0.5"},
        {"rack/dmx/1/set", "-1.0"},
        {"rack/relay/1/set", "0.9"},
        {"rack/relay/1/override/set", ""},
        {"rack/relay/1/override/set", "on for ever"},
        {"rack/relay/1/override/set", "on for 0"},
        {"rack/relay/1/override/set", "on for 2h --yes"},
        {"rack/relay/4/override/set", "on"},
        {"scene/set", "morning"},
        {"scene/set", "evening --yes"},
        {"rack/remote/write/a", "[1"},
    };
    struct stage *stage = stage_start(COMMANDS);

    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        stage_from_broker(stage, cases[i][0], cases[i][1]);
        CHECK_CONTAINS(stage_take(&stage->warnings), cases[i][0]);
    }

    stage_deliver(stage, (struct gateway_message){"rack/relay/1/set", "ON\0x", 4, false});
    CHECK_CONTAINS(stage_take(&stage->warnings), "not plain text");
    stage_from_broker(stage, "rack/relay/1/set", sandbox_text("%5000s", "ON"));
    CHECK_CONTAINS(stage_take(&stage->warnings), "5000 bytes");
    CHECK_TEXT(stage_take(&stage->lines), "");
}

TEST(a_retained_command_is_ignored)
{
    struct stage *stage = stage_start(COMMANDS);

    stage_deliver(stage, (struct gateway_message){"rack/relay/1/set", "ON", 2, true});
    CHECK_CONTAINS(stage_take(&stage->warnings), "it is retained");
    CHECK_TEXT(stage_take(&stage->lines), "");
}

TEST(a_command_has_three_seconds_from_the_broker_to_the_engine)
{
    struct stage *stage = stage_start(COMMANDS);

    stage_advance(stage, 20000);
    stage_deliver(stage, (struct gateway_message){"rack/relay/1/set", "ON", 2, .age_ms = 3001});
    stage_deliver(stage, (struct gateway_message){"scene/set", "evening", 7, .age_ms = 11000});
    CHECK_NUMBER(output_count(stage_take(&stage->warnings), "too long on its way"), 2);
    CHECK_TEXT(stage_take(&stage->lines), "");

    stage_deliver(stage, (struct gateway_message){"rack/relay/1/set", "ON", 2, .age_ms = 2600});
    CHECK_TEXT(stage_take(&stage->lines), "set rack.relay.1 on\n");
    CHECK_NUMBER(stage->within_ms, 400);
}

TEST(commands_are_off_unless_asked_for)
{
    struct stage *stage = stage_start((struct gateway_options){0});

    stage_from_broker(stage, "rack/relay/1/set", "ON");
    stage_from_broker(stage, "scene/set", "evening");
    stage_from_broker(stage, "rack/remote/write/a", "{'id':1}");
    CHECK_NUMBER(output_count(stage_take(&stage->warnings), "commands = yes"), 3);
    CHECK_TEXT(stage_take(&stage->lines), "");
}

TEST(a_flood_is_refused_until_the_engine_catches_up)
{
    struct stage *stage = stage_start(COMMANDS);

    for (int i = 0; i < 300; i++) {
        stage_from_broker(stage, "rack/relay/1/set", "ON");
    }
    CHECK_NUMBER(output_count(stage_take(&stage->lines), "\n"), 240);

    stage_from_engine(stage, "{'type':'done','id':1,'outcome':'confirmed'}");
    stage_from_broker(stage, "rack/relay/1/set", "OFF");
    CHECK_TEXT(stage_take(&stage->lines), "set rack.relay.1 off\n");
}

static void override(struct stage *stage, const char *address, const char *by)
{
    struct point_details *details = point_details(stage_point(stage, address));

    text_replace(&details->override_by, by);
    details->override_ends_ms = 7200000;
    stage_sync(stage);
    stage_advance(stage, 1000);
}

TEST(an_override_is_published_and_home_assistant_gets_an_entity_for_it)
{
    struct stage *stage =
        stage_start((struct gateway_options){.commands = true, .discovery = true});

    CHECK_CONTAINS(stage_retained(stage, "homeassistant/device/boardop_hall_rack/config"),
                   "'command_topic':'boardop/hall/rack/relay/1/override/set','options':['auto',");
    CHECK_TEXT(stage_retained(stage, "rack/relay/1/override"), "{'overridden':false}");
    override(stage, "rack.relay.1", "alice");
    stage_set(stage, "rack.relay.1", POINT_CONFIRMED, 1);
    CHECK_TEXT(stage_retained(stage, "rack/relay/1/override"),
               "{'overridden':true,'value':'ON','by':'alice','until':7200000}");
    override(stage, "rack.relay.1", NULL);
    CHECK_TEXT(stage_retained(stage, "rack/relay/1/override"), "{'overridden':false}");

    override(stage, "rack.dmx.300", "bob");
    CHECK_CONTAINS(stage_retained(stage, "rack/dmx/300/override"), "'by':'bob'");
    override(stage, "rack.dmx.300", NULL);
    CHECK_TEXT(text_or_empty(stage_retained(stage, "rack/dmx/300/override")), "");
}

TEST(variables_are_published_and_set_beyond_the_groups_that_a_plugin_can_have)
{
    struct stage *stage = stage_prepare(COMMANDS);
    struct device *variables = device_new(SITE_VARIABLES_DEVICE, SITE_NO_PLUGIN);

    site_add_device(stage->site, variables);
    variables->state = DEVICE_ONLINE;
    device_declare(variables, &(bop_group){.id = 999,
                                           .name = "away",
                                           .kind = BOP_KIND_SWITCH,
                                           .flags = BOP_GROUP_WRITABLE,
                                           .count = 1});
    stage_sync(stage);
    stage_connect(stage);

    stage_set(stage, "away", POINT_CONFIRMED, 1);
    CHECK_TEXT(stage_retained(stage, "variable/away/1"), "ON");
    stage_from_broker(stage, "variable/away/1/set", "OFF");
    CHECK_CONTAINS(stage_take(&stage->lines), "set variable.away.1 off");
}
