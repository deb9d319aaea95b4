#include "stage.h"

#include <string.h>

#define PLAIN ((struct gateway_options){0})

TEST(each_kind_has_its_payload_and_online_comes_last)
{
    struct stage *stage = stage_prepare(PLAIN);

    stage_set(stage, "rack.relay.2", POINT_CONFIRMED, 1);
    stage_set(stage, "rack.temp.1", POINT_CONFIRMED, 21.5);
    stage_set(stage, "rack.dmx.512", POINT_ASSUMED, 128);
    CHECK_TEXT(stage_take(&stage->published), "");
    stage_connect(stage);

    CHECK_TEXT(stage_retained(stage, "rack/relay/1"), "OFF");
    CHECK_TEXT(stage_retained(stage, "rack/relay/2"), "ON");
    CHECK_TEXT(stage_retained(stage, "rack/input/1"), "OFF");
    CHECK_TEXT(stage_retained(stage, "rack/temp/1"), "21.5");
    CHECK_TEXT(stage_retained(stage, "rack/shutter/1"), "stopped");
    CHECK_TEXT(stage_retained(stage, "rack/dmx/512"), "128");
    CHECK_TEXT(strstr(stage_take(&stage->published), "boardop/hall/rack/availability"),
               "boardop/hall/rack/availability online\nboardop/hall/status online\n");
}

TEST(stale_unknown_and_pending_never_look_live)
{
    struct stage *stage = stage_start(PLAIN);

    point_set_flag(stage_point(stage, "rack.relay.3"), POINT_COMMANDED, true);
    stage_point(stage, "rack.relay.3")->target = 1;
    stage_set(stage, "rack.relay.3", POINT_CONFIRMED, 0);
    stage_set(stage, "rack.relay.1", POINT_STALE, 1);
    stage_set(stage, "rack.relay.2", POINT_UNKNOWN, 0);
    CHECK_TEXT(stage_take(&stage->published),
               "boardop/hall/rack/relay/1 stale\nboardop/hall/rack/relay/2 unknown\n");

    stage_from_engine(stage, "{'type':'health','device':'rack','state':'offline'}");
    CHECK_TEXT(stage_retained(stage, "rack/availability"), "offline");
    CHECK_TEXT(stage_retained(stage, "rack/dmx/7"), "stale");
    CHECK_TEXT(stage_retained(stage, "rack/relay/2"), "unknown");
}

static void check_nothing_is_available(struct stage *stage)
{
    CHECK_TEXT(stage_retained(stage, "status"), "offline");
    CHECK_TEXT(stage_retained(stage, "rack/availability"), "offline");
    CHECK_TEXT(stage_retained(stage, "rack/dmx/1"), "stale");
}

TEST(nothing_is_available_while_the_engine_hangs)
{
    struct stage *stage = stage_start((struct gateway_options){.commands = true});

    /* The second value waits for the rate limit. */
    stage_set(stage, "rack.dmx.1", POINT_ASSUMED, 1);
    stage_set(stage, "rack.dmx.1", POINT_ASSUMED, 2);
    gateway_suspend(stage->gateway);
    stage_advance(stage, 1000);
    check_nothing_is_available(stage);

    stage_take(&stage->published);
    stage_from_broker(stage, "rack/remote/read/me", "{'id':1}");
    stage_from_broker(stage, "rack/relay/1/set", "ON");
    stage_deliver(stage, (struct gateway_message){"status", "offline", 7, true});
    CHECK_TEXT(stage_take(&stage->published), "");
    CHECK_TEXT(stage_take(&stage->lines), "");
    CHECK_CONTAINS(stage_take(&stage->warnings), "the engine is not answering");

    stage_connect(stage);
    CHECK_NUMBER(output_count(stage_take(&stage->published), "online"), 0);
    check_nothing_is_available(stage);

    stage_from_engine(stage, "{'type':'done','id':77,'outcome':'confirmed'}");
    CHECK_TEXT(stage_retained(stage, "status"), "online");
    CHECK_TEXT(stage_retained(stage, "rack/availability"), "online");
    CHECK_TEXT(stage_retained(stage, "rack/dmx/1"), "2");
}

TEST(a_fade_is_rate_limited_and_ends_on_its_true_value)
{
    struct stage *stage = stage_start(PLAIN);

    for (int level = 1; level <= 45; level++) {
        stage_set(stage, "rack.dmx.1", POINT_ASSUMED, level);
        stage_set(stage, "rack.relay.1", POINT_CONFIRMED, level % 2);
        stage_advance(stage, 23);
    }
    stage_advance(stage, 200);

    const char *published = stage_take(&stage->published);

    CHECK_NUMBER(output_count(published, "/dmx/1 "), 7);
    CHECK_NUMBER(output_count(published, "/relay/1 "), 45);
    CHECK_TEXT(stage_retained(stage, "rack/dmx/1"), "45");
}

TEST(a_slow_broker_gets_the_newest_value_only)
{
    struct stage *stage = stage_start(PLAIN);

    stage->is_congested = true;
    for (int i = 1; i <= 9; i++) {
        stage_set(stage, "rack.relay.1", POINT_CONFIRMED, i % 2);
    }
    stage->is_congested = false;
    stage_advance(stage, 0);
    CHECK_TEXT(stage_take(&stage->published), "boardop/hall/rack/relay/1 ON\n");
}

TEST(events_are_not_retained_and_old_ones_not_published)
{
    struct stage *stage = stage_start(PLAIN);

    stage_from_engine(stage, "{'type':'event','point':'rack.button.3/1','event':'pressed',"
                             "'value':true,'old':true}");
    stage_from_engine(stage,
                      "{'type':'event','point':'rack.button.3/2','event':'pressed','value':true}");
    CHECK_TEXT(stage_take(&stage->published),
               "boardop/hall/rack/button/3/2/event {'event_type':'pressed','value':true}\n");
    CHECK_TEXT(stage_retained(stage, "rack/button/3/2/event"), "");
    CHECK_TEXT(stage_retained(stage, "rack/button/3/2"), "");
}

TEST(filters_choose_what_is_published)
{
    struct stage *stage = stage_start(
        (struct gateway_options){.include = "rack.relay rack.dmx.5", .exclude = "rack.relay.2-4"});

    stage_from_engine(stage,
                      "{'type':'event','point':'rack.button.3/2','event':'pressed','value':true}");
    CHECK_TEXT(stage_take(&stage->published), "");
    CHECK_TEXT(stage_retained(stage, "rack/relay/1"), "OFF");
    CHECK_TEXT(stage_retained(stage, "rack/dmx/5"), "0");
    CHECK_NUMBER(json_object_size(stage->retained), 4);
}

static void name_groups(struct stage *stage, const char *groups)
{
    stage_from_engine(stage, sandbox_text("{'type':'site','groups':[%s]}", groups));
    stage_advance(stage, 200);
}

TEST(an_exclude_that_has_lost_its_group_lets_nothing_more_out)
{
    struct stage *stage = stage_prepare(
        (struct gateway_options){.exclude = "unreached.relay.1, private", .commands = true});

    site_add_device(stage->site, device_new("unreached", "acme"));
    stage_sync(stage);
    stage_connect(stage);
    stage_advance(stage, 200);
    CHECK_CONTAINS(stage_take(&stage->warnings), "exclude is in doubt");
    CHECK_NUMBER(output_count(stage_take(&stage->published), "/rack/"), 0);

    name_groups(stage, "{'name':'private','points':'rack.relay.2'}");
    CHECK_TEXT(stage_take(&stage->warnings), "the filters are sound\n");
    CHECK_TEXT(stage_retained(stage, "rack/relay/1"), "OFF");

    name_groups(stage, "");
    CHECK_CONTAINS(stage_take(&stage->warnings), "no device, group or label 'private'");
    stage_from_broker(stage, "rack/relay/2/set", "ON");
    stage_from_broker(stage, "rack/relay/1/set", "ON");
    CHECK_TEXT(stage_take(&stage->lines), "set rack.relay.1 on\n");
    CHECK_TEXT(stage_retained(stage, "rack/relay/2"), "");
}

TEST(an_include_that_has_lost_its_group_keeps_the_rest)
{
    struct stage *stage = stage_start((struct gateway_options){.include = "gone, rack.relay.1"});

    stage_advance(stage, 200);
    CHECK_CONTAINS(stage_take(&stage->warnings), "include is followed only in part");
    CHECK_TEXT(stage_retained(stage, "rack/relay/1"), "OFF");
    CHECK_TEXT(stage_retained(stage, "rack/relay/2"), "");
}

TEST(points_and_devices_that_go_are_cleared)
{
    struct stage *stage = stage_start((struct gateway_options){.discovery = true});

    device_declare(stage->site->devices[0], &(bop_group){.id = 5});
    stage_sync(stage);
    CHECK_TEXT(stage_retained(stage, "rack/dmx/1"), "");
    CHECK_TEXT(stage_retained(stage, "rack/relay/1"), "OFF");

    stage_from_engine(stage, "{'type':'devices','devices':[]}");
    CHECK_NUMBER(json_object_size(stage->retained), 1);
}

TEST(what_an_earlier_bridge_left_is_cleared_and_nothing_else)
{
    static const char *const left[] = {"boardop/hall/old/availability", "boardop/hall/old/led/2/1",
                                       "boardop/hall/rack/relay/9",
                                       "homeassistant/device/boardop_hall_old/config"};
    struct stage *stage = stage_prepare(PLAIN);

    for (size_t i = 0; i < 4; i++) {
        json_object_set_new(stage->retained, left[i], json_string("ON"));
    }
    json_object_set_new(stage->retained, "boardop/hall/notes", json_string("mine"));
    stage_connect(stage);

    for (size_t i = 0; i < 4; i++) {
        CHECK(json_object_get(stage->retained, left[i]) == NULL);
    }
    CHECK_TEXT(stage_retained(stage, "notes"), "mine");
}

TEST(a_late_will_is_corrected)
{
    struct stage *stage = stage_start(PLAIN);

    stage_deliver(stage, (struct gateway_message){"status", "offline", 7, true});
    CHECK_TEXT(stage_take(&stage->published), "boardop/hall/status online\n");
}

TEST(another_sites_devices_are_not_published_again)
{
    struct stage *stage = stage_start(PLAIN);
    const bop_plugin plugin = {BOP_PLUGIN_HEAD, .name = "acme", .vendor = "",
                               .summary = "",   .version = "",  .flags = BOP_PLUGIN_SECOND_HAND};
    struct plugin_info *info = catalog_copy(&plugin);
    json_t *message = catalog_to_json(info);

    json_object_set_new(message, "type", json_string("plugin"));
    gateway_on_engine_message(stage->gateway, message);
    json_decref(message);
    catalog_free(info);

    stage_sync(stage);
    CHECK_NUMBER(json_object_size(stage->retained), 1);
}

TEST(leaving_marks_all_stale_or_clears_all)
{
    const struct gateway_options options = {.discovery = true, .commands = true};
    struct stage *paused = stage_start(options);
    struct stage *gone = stage_start(options);

    gateway_stop(paused->gateway, GATEWAY_MARK_STALE);
    CHECK(outbox_drain(&paused->gateway->outbox));
    CHECK_TEXT(stage_retained(paused, "status"), "offline");
    CHECK_TEXT(stage_retained(paused, "rack/availability"), "offline");
    CHECK_TEXT(stage_retained(paused, "rack/relay/1"), "stale");

    gateway_stop(gone->gateway, GATEWAY_CLEAR_TOPICS);
    CHECK(outbox_drain(&gone->gateway->outbox));
    CHECK_NUMBER(json_object_size(gone->retained), 0);
}
