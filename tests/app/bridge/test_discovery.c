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
    CHECK_NUMBER(output_count(stage_retained(usual, RACK), "'dmx_"), 64);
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

    CHECK_CONTAINS(published, "'relay_9':{'platform':'switch'}");
    CHECK_CONTAINS(published, "'relay_1':{'platform':'binary_sensor'}");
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
