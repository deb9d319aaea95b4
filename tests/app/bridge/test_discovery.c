/* The keys and values expected here are those of Home Assistant's MQTT documentation. */
#include "base/text.h"
#include "stage.h"

#define RACK "homeassistant/device/boardop_hall_rack/config"
#define SCENES "homeassistant/device/boardop_hall/config"
#define FULL ((struct gateway_options){.commands = true, .discovery = true})

static void label(struct stage *stage, const char *address, const char *text)
{
    text_replace(&point_details(stage_point(stage, address))->label, text);
}

TEST(a_config_has_a_device_an_origin_and_both_availabilities)
{
    CHECK_CONTAINS(stage_retained(stage_start(FULL), RACK),
                   "{'device':{'name':'hall rack','identifiers':['boardop_hall_rack']},"
                   "'origin':{'name':'boardop','sw_version':'" BOARDOP_VERSION "'},"
                   "'availability':[{'topic':'boardop/hall/status'},"
                   "{'topic':'boardop/hall/rack/availability'}],'availability_mode':'all',"
                   "'components':{");
}

TEST(each_kind_has_its_platform_and_its_label)
{
    struct stage *stage = stage_start(FULL);

    label(stage, "rack.relay.1", "Porch");
    label(stage, "rack.dmx.1", "Wash");
    label(stage, "rack.dmx.512", "Valve");
    stage_sync(stage);

    const char *config = stage_retained(stage, RACK);

    CHECK_CONTAINS(
        config,
        "'relay_1':{'platform':'switch','name':'Porch','unique_id':'boardop_hall_rack.relay_1',"
        "'state_topic':'boardop/hall/rack/relay/1','value_template':'{{ 'None' if value in "
        "['stale', 'unknown'] else value }}','command_topic':'boardop/hall/rack/relay/1/set'}");
    CHECK_CONTAINS(config, "'input_1':{'platform':'binary_sensor','name':'input 1'");
    CHECK_CONTAINS(config, "'temp_1':{'platform':'sensor'");
    CHECK_CONTAINS(
        config,
        "'device_class':'temperature','state_class':'measurement','unit_of_measurement':'°C'");
    CHECK_CONTAINS(config, "'shutter_1':{'platform':'cover'");
    CHECK_CONTAINS(config, "'button_3_2':{'platform':'event','name':'button 3/2'");
    CHECK_CONTAINS(config,
                   "'state_topic':'boardop/hall/rack/button/3/2/event','device_class':'button',"
                   "'event_types':['pressed','held','released']");
    CHECK_CONTAINS(config, "'dmx_1':{'platform':'light','name':'Wash'");
    CHECK_CONTAINS(config, "'brightness_command_topic':'boardop/hall/rack/dmx/1/set'");
    CHECK_CONTAINS(config, "'dmx_512':{'platform':'number','name':'Valve'");
    CHECK_CONTAINS(stage_retained(stage, SCENES),
                   "'command_topic':'boardop/hall/scene/set','payload_on':'evening'");
}

TEST(a_number_has_no_finer_step_than_home_assistant_takes)
{
    struct stage *stage = stage_start(FULL);

    device_declare(stage->site->devices[0], &(bop_group){.id = 6,
                                                         .name = "trim",
                                                         .kind = BOP_KIND_NUMBER,
                                                         .flags = BOP_GROUP_WRITABLE,
                                                         .count = 1,
                                                         .maximum = 1,
                                                         .step = 0.0001});
    stage_sync(stage);
    CHECK_CONTAINS(stage_retained(stage, RACK), "'min':0,'max':1,'step':0.001");
}

TEST(a_scaled_number_has_its_own_range_and_step_and_takes_such_values)
{
    struct stage *stage = stage_start(FULL);

    device_declare(stage->site->devices[0], &(bop_group){.id = 6,
                                                         .name = "holding",
                                                         .kind = BOP_KIND_NUMBER,
                                                         .flags = BOP_GROUP_WRITABLE,
                                                         .count = 1,
                                                         .maximum = 1000});
    *point_details(stage_point(stage, "rack.holding.1")) =
        (struct point_details){.minimum = -40, .maximum = 460, .step = 0.5};
    stage_sync(stage);
    CHECK_CONTAINS(stage_retained(stage, RACK), "'min':-40,'max':460,'step':0.5");

    stage_from_broker(stage, "rack/holding/1/set", "-2.5");
    stage_from_broker(stage, "rack/holding/1/set", "461");
    CHECK_TEXT(stage_take(&stage->lines), "set rack.holding.1 -2.5\n");
}

TEST(a_unit_gives_the_device_class_and_the_state_class)
{
    static const char *const cases[][2] = {
        {"kWh",
         "'device_class':'energy','state_class':'total_increasing','unit_of_measurement':'kWh'"},
        {"KWH",
         "'device_class':'energy','state_class':'total_increasing','unit_of_measurement':'kWh'"},
        {"m3", "'device_class':'volume','state_class':'total','unit_of_measurement':'m³'"},
        {"%rh", "'device_class':'humidity','state_class':'measurement','unit_of_measurement':'%'"},
        {"bar",
         "'device_class':'pressure','state_class':'measurement','unit_of_measurement':'bar'"},
        {"%", "}}','state_class':'measurement','unit_of_measurement':'%'"},
        {"mWh", "}}','state_class':'measurement','unit_of_measurement':'mWh'"},
    };
    struct stage *stage = stage_start(FULL);

    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        text_replace(&point_details(stage_point(stage, "rack.temp.1"))->unit, cases[i][0]);
        stage_sync(stage);
        CHECK_CONTAINS(stage_retained(stage, RACK), cases[i][1]);
    }
}

static void fade(struct stage *stage, int from, int to, int step, uint64_t step_ms)
{
    for (int level = from; level != to;) {
        level = level - step > to ? level - step : to;
        stage_set(stage, "rack.dmx.1", POINT_ASSUMED, level);
        stage_advance(stage, step_ms);
    }
    stage_advance(stage, 60000);
}

TEST(a_lamp_that_was_faded_out_is_turned_on_at_its_level_before_the_fade)
{
    struct stage *stage = stage_start(FULL);

    label(stage, "rack.dmx.1", "Wash");
    stage_sync(stage);
    CHECK_CONTAINS(stage_retained(stage, RACK),
                   "'brightness_state_topic':'boardop/hall/rack/dmx/1/brightness'");
    CHECK_TEXT(stage_retained(stage, "rack/dmx/2/brightness"), "");

    /* Steps and their pace: a quick fade, one of seven minutes, and none. */
    static const int fades[][2] = {{6, 33}, {1, 2100}, {255, 0}};

    for (size_t i = 0; i < sizeof fades / sizeof *fades; i++) {
        fade(stage, 0, 200, 0, 0);
        fade(stage, 200, 0, fades[i][0], fades[i][1]);
        CHECK_TEXT(stage_retained(stage, "rack/dmx/1"), "0");
        CHECK_TEXT(stage_retained(stage, "rack/dmx/1/brightness"), "200");

        fade(stage, 0, 200, 0, 0);
        fade(stage, 200, 90, fades[i][0], fades[i][1]);
        CHECK_TEXT(stage_retained(stage, "rack/dmx/1/brightness"), "90");
        fade(stage, 90, 0, fades[i][0], fades[i][1]);
        CHECK_TEXT(stage_retained(stage, "rack/dmx/1/brightness"), "90");
    }

    label(stage, "rack.dmx.1", NULL);
    stage_sync(stage);
    CHECK_TEXT(stage_retained(stage, "rack/dmx/1/brightness"), "");
}

TEST(a_lamp_under_a_master_is_turned_on_at_the_level_behind_it)
{
    struct stage *stage = stage_start(FULL);

    label(stage, "rack.dmx.1", "Wash");
    stage_sync(stage);
    point_set_flag(stage_point(stage, "rack.dmx.1"), POINT_SHAPED, true);
    stage_point(stage, "rack.dmx.1")->behind = 200;
    fade(stage, 0, 100, 0, 0);
    CHECK_TEXT(stage_retained(stage, "rack/dmx/1/brightness"), "100");

    stage_point(stage, "rack.dmx.1")->behind = 0;
    fade(stage, 100, 0, 255, 0);
    CHECK_TEXT(stage_retained(stage, "rack/dmx/1/brightness"), "200");
}

static void check_scenes_are_removed_by_name(struct stage *stage)
{
    CHECK_CONTAINS(stage_take(&stage->published),
                   "'components':{'evening':{'platform':'scene'},'evening 2':{'platform':'scene'},"
                   "'Bob's wash':{'platform':'scene'}}}\n");
    CHECK_TEXT(stage_retained(stage, SCENES), "");
}

/* On an empty config, Home Assistant does not find a component whose key has a space. */
TEST(the_last_scenes_are_removed_by_name)
{
    struct stage *deleted = stage_start(FULL);
    struct stage *while_away = stage_start(FULL);
    struct stage *stopped = stage_start(FULL);

    stage_from_engine(deleted, "{'type':'desk','scenes':[]}");
    check_scenes_are_removed_by_name(deleted);

    gateway_disconnect(while_away->gateway);
    stage_from_engine(while_away, "{'type':'desk','scenes':[]}");
    json_object_clear(while_away->retained);
    stage_connect(while_away);
    check_scenes_are_removed_by_name(while_away);

    gateway_stop(stopped->gateway, GATEWAY_CLEAR_TOPICS);
    outbox_drain(&stopped->gateway->outbox);
    check_scenes_are_removed_by_name(stopped);
}

TEST(without_commands_nothing_offers_control)
{
    struct stage *stage = stage_start((struct gateway_options){.discovery = true});

    CHECK_CONTAINS(stage_retained(stage, RACK), "'relay_1':{'platform':'binary_sensor'");
    CHECK_NUMBER(output_count(stage_retained(stage, RACK), "command_topic"), 0);
    CHECK_TEXT(stage_retained(stage, SCENES), "");
}

TEST(a_universe_becomes_entities_only_when_asked_for)
{
    struct stage *usual = stage_start(FULL);
    struct stage *target =
        stage_start((struct gateway_options){.discovery = true, .entities = "rack.dmx"});

    CHECK_NUMBER(output_count(stage_retained(usual, RACK), "'dmx_"), 0);
    CHECK_NUMBER(output_count(stage_retained(target, RACK), "'dmx_"), 512);

    for (int number = 1; number <= 512; number++) {
        label(usual, sandbox_text("rack.dmx.%d", number), "Channel");
    }
    stage_sync(usual);
    CHECK_NUMBER(output_count(stage_retained(usual, RACK), "'platform':'light'"), 64);
}

TEST(a_new_label_renames_the_entity)
{
    struct stage *stage = stage_start(FULL);

    stage_from_engine(stage, "{'type':'details','device':'rack','group':'relay',"
                             "'points':[{'index':1,'label':'Cellar'}]}");
    stage_advance(stage, 200);
    CHECK_CONTAINS(stage_retained(stage, RACK), "'relay_2':{'platform':'switch','name':'Cellar'");
}

TEST(configs_are_sent_again_when_home_assistant_comes_online)
{
    struct stage *stage = stage_start(FULL);

    stage_from_broker(stage, "homeassistant/status", "offline");
    CHECK_TEXT(stage_take(&stage->published), "");
    stage_from_broker(stage, "homeassistant/status", "online");
    CHECK_NUMBER(output_count(stage_take(&stage->published), "/config {"), 2);
}

TEST(an_entity_from_before_a_restart_is_retired_by_its_platform)
{
    struct stage *stage = stage_prepare(FULL);

    json_object_set_new(stage->retained, RACK,
                        json_string("{\"components\":{\"relay_9\":{\"platform\":\"switch\"},"
                                    "\"relay_1\":{\"platform\":\"binary_sensor\"}}}"));
    stage_connect(stage);

    const char *published = stage_take(&stage->published);

    CHECK_CONTAINS(published, "'components':{'relay_9':{'platform':'switch'},"
                              "'relay_1':{'platform':'binary_sensor'}}}\n");
    CHECK_NUMBER(output_count(stage_retained(stage, RACK), "relay_9"), 0);
    CHECK_CONTAINS(stage_retained(stage, RACK), "'relay_1':{'platform':'switch','name'");
}

TEST(a_device_that_is_not_yet_reached_keeps_its_entities)
{
    const char *old = "{\"components\":{\"relay_9\":{\"platform\":\"switch\"}}}";
    struct stage *waiting = stage_prepare(FULL);
    struct stage *unwanted = stage_prepare((struct gateway_options){0});

    stage_from_engine(waiting, "{'type':'health','device':'rack','state':'connecting'}");
    json_object_set_new(waiting->retained, RACK, json_string(old));
    stage_connect(waiting);
    CHECK_CONTAINS(stage_retained(waiting, RACK), "relay_9");

    json_object_set_new(unwanted->retained, RACK, json_string(old));
    stage_connect(unwanted);
    CHECK_TEXT(stage_retained(unwanted, RACK), "");
}
