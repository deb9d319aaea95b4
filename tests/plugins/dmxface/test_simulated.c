/* The plugin against its simulator, in virtual time. */
#include "script.h"

#include <string.h>

static bop_fake *hall(void)
{
    return rig_simulate(&bop_entry, "channels = 16\nnames = no", "");
}

static void set(bop_fake *fake, const char *points, const char *value)
{
    CHECK_TEXT(rig_outcome(fake, bop_fake_set(fake, points, value)), "confirmed");
}

TEST(every_firmware_is_written_and_read)
{
    static const char *const cases[][3] = {
        {"", "PRO 5.60 (simulated)", "544"},
        {"channels = 224\nfirmware = 5.14", "5.14 (simulated)", "224"},
        {"firmware = 5.12", "5.12 (simulated)", "224"},
    };

    for (size_t i = 0; i < BOP_COUNT(cases); i++) {
        bop_fake *fake = rig_simulate(&bop_entry, "", cases[i][0]);
        const char *last = text("dmx.%s", cases[i][2]);

        CHECK_TEXT(bop_fake_model(fake), cases[i][1]);
        set(fake, text("dmx.2-%s", cases[i][2]), "77");
        set(fake, "relay.17", "on");
        set(fake, "bus.5", "9");
        set(fake, "master.1", "100");
        bop_fake_disturb(fake, "dmxin.224", 3);
        bop_fake_disturb(fake, "analog.20", 200);
        bop_fake_advance(fake, 1000);

        CHECK_NUMBER(bop_fake_inspect(fake, "dmx.1"), 0);
        CHECK_NUMBER(bop_fake_inspect(fake, last), 77);
        CHECK_NUMBER(bop_fake_inspect(fake, "relay.17"), 1);
        CHECK_NUMBER(bop_fake_inspect(fake, "bus.5"), 9);
        CHECK_NUMBER(bop_fake_inspect(fake, "master.1"), 100);
        CHECK_TEXT(bop_fake_get(fake, last), "77 confirmed");
        CHECK_TEXT(bop_fake_get(fake, "relay.17"), "on confirmed");
        CHECK_TEXT(bop_fake_get(fake, "dmxin.224"), "3 confirmed");
        CHECK_TEXT(bop_fake_get(fake, "input.20"), "on confirmed");
        CHECK_TEXT(bop_fake_get(fake, "analog.20"), "200 confirmed");
        CHECK_TEXT(bop_fake_label(fake, "dmx.16"), "Café bar");
        CHECK_NUMBER(bop_fake_junk(fake), 0);
    }
}

TEST(scenes_and_channels_fade)
{
    bop_fake *fake = hall();

    CHECK_CONTAINS(done(fake, NULL, "scenes"), "number=1, name=House open\nnumber=2, name=Lecture");
    done(fake, NULL, "scene 2");
    bop_fake_advance(fake, 1500);
    CHECK_NUMBER(bop_fake_inspect(fake, "dmx.2"), 100);
    bop_fake_advance(fake, 2000);
    CHECK_TEXT(bop_fake_get(fake, "dmx.2"), "200 confirmed");

    done(fake, "dmx.2", "fade 0 20");
    bop_fake_advance(fake, 5000);
    CHECK_NUMBER(bop_fake_inspect(fake, "dmx.2"), 150);
}

TEST(the_start_scene_is_called_at_power_on)
{
    bop_fake *fake = rig_simulate(&bop_entry, "channels = 16", "scene = 4");

    CHECK_TEXT(bop_fake_get(fake, "dmx.1"), "255 confirmed");
    CHECK_TEXT(done(fake, NULL, "start-scene"), "calls=scene 4");
}

TEST(a_memory_dims_its_scene_and_stops_at_the_ends)
{
    bop_fake *fake = hall();

    done(fake, NULL, "scene 4 100 memory=3");
    CHECK_NUMBER(bop_fake_inspect(fake, "dmx.1"), 100);
    done(fake, NULL, "memory-up 3 200");
    CHECK_NUMBER(bop_fake_inspect(fake, "dmx.1"), 255);
    done(fake, NULL, "memory-down 3 55");
    done(fake, NULL, "reset-dmx");
    CHECK_NUMBER(bop_fake_inspect(fake, "dmx.1"), 0);
    done(fake, NULL, "memory 3");
    CHECK_NUMBER(bop_fake_inspect(fake, "dmx.1"), 200);
}

TEST(a_saved_scene_recalls_only_its_channels)
{
    bop_fake *fake = hall();

    set(fake, "dmx.1-3", "40");
    done(fake, NULL, "save-scene 100 0 2");
    set(fake, "dmx.1-3", "5");
    done(fake, NULL, "scene 100");

    CHECK_NUMBER(bop_fake_inspect(fake, "dmx.1"), 5);
    CHECK_NUMBER(bop_fake_inspect(fake, "dmx.2"), 40);
    CHECK_CONTAINS(done(fake, NULL, "errors"), "flash-writes=1");
}

TEST(a_program_chases_until_timers_are_disabled)
{
    bop_fake *fake = hall();

    done(fake, NULL, "program 2");
    CHECK_CONTAINS(done(fake, NULL, "timers"), "timer=1, running=yes, time=1, calls=scene 7");
    bop_fake_advance(fake, 1900);
    CHECK_TEXT(bop_fake_get(fake, "relay.1"), "on confirmed");
    CHECK_TEXT(bop_fake_get(fake, "dmx.10"), "255 confirmed");

    done(fake, NULL, "disable-timers");
    bop_fake_advance(fake, 1000);
    CHECK_NUMBER(bop_fake_inspect(fake, "dmx.10"), 255);
    CHECK_TEXT(bop_fake_status(fake), "online: Hall lighting, timers disabled");
}

TEST(an_endless_loop_blocks_programs_until_it_is_cleared)
{
    bop_fake *fake = hall();

    done(fake, NULL, text("write-program-block 9 %s", hex("01 E8 00*46")));
    done(fake, NULL, "program 9");
    CHECK_CONTAINS(done(fake, NULL, "status"), "condition=programs blocked by an endless loop");
    done(fake, NULL, "program 1");
    CHECK_NUMBER(bop_fake_inspect(fake, "relay.4"), 0);

    done(fake, NULL, "clear-loop-error");
    done(fake, NULL, "program 1");
    CHECK_NUMBER(bop_fake_inspect(fake, "relay.4"), 1);
}

TEST(the_clock_runs_and_fires_a_schedule)
{
    bop_fake *fake = hall();

    done(fake, NULL, "set-clock 2027-12-31T23:59:58");
    done(fake, NULL, "set-schedule 1 00:00:01 sat 2028-01-01");
    bop_fake_advance(fake, 2000);
    CHECK_CONTAINS(done(fake, NULL, "clock"), "time=2028-01-01T00:00:00");
    CHECK_NUMBER(bop_fake_inspect(fake, "dmx.1"), 0);
    bop_fake_advance(fake, 1000);
    CHECK_NUMBER(bop_fake_inspect(fake, "dmx.1"), 255);
}

TEST(an_input_fires_its_trigger_and_a_task_runs_its_program)
{
    bop_fake *fake = hall();

    bop_fake_disturb(fake, "input.2", 1);
    CHECK_CONTAINS(done(fake, NULL, "status"), "by-trigger=scene 4");

    done(fake, NULL, "set-task 4 2 1");
    bop_fake_advance(fake, 2000);
    CHECK_NUMBER(bop_fake_inspect(fake, "relay.4"), 1);
}

TEST(a_timeline_plays_stops_and_seeks)
{
    bop_fake *fake = hall();

    done(fake, NULL, "timeline-seek 4");
    done(fake, NULL, "timeline-play 1");
    bop_fake_advance(fake, 2000);
    CHECK_TEXT(done(fake, NULL, "timeline-position"), "playing=yes, time=6, timeline=1, row=1");
    CHECK_CONTAINS(done(fake, NULL, "status"), "last-call=scene 2");

    done(fake, NULL, "timeline-stop");
    bop_fake_advance(fake, 1000);
    CHECK_TEXT(done(fake, NULL, "timeline-position"), "playing=no, time=6, row=1");
}

TEST(what_is_stored_is_read_back)
{
    static const char *const cases[][3] = {
        {"set-name Bühne", "name", "name=Bühne"},
        {"set-start-scene program 40", "start-scene", "calls=program 40"},
        {"set-address 7", "address", "address=7"},
        {"set-acts rs232 dali 5s 64", "acts", "outputs=rs232, events=dali, interval=5s"},
        {"set-led blue trigger", "leds", "led=blue, mode=trigger"},
        {"set-pwm 3 20", "pwm", "outport=3, channel=20, inverted=no"},
        {"set-rgb 513 50", "rgb", "channel=513, frequency=50"},
        {"set-trigger-setup edge all", "trigger-setup", "count-from=edge, calls=all"},
        {"set-serial 1 2400 odd", "serial 1", "baud=2400, parity=odd"},
        {"set-serial 2 9600 mode=midi", "serial 2", "mode=midi"},
        {"set-network 192.0.2.9 192.0.2.1 255.255.0.0", "network", "address=192.0.2.9"},
        {"set-socket 2 1 2 3 0000000000000000 13881389", "socket 2", "ports=13 88 13 89"},
        {"switch-socket 2 close", "network-status", "socket=2, state=disconnected"},
        {"chip-write 9 0 0A0B", "chip-read 10 0 1", "data=0B"},
        {"keep-alive 1", "loop-back 0A0B", "data=0A 0B"},
        {"write-trigger-block 9 0102", "trigger-block 9", "data=01 02"},
        {"write-lcd-page 2 0102", "lcd-page 2", "data=01 02 00"},
        {"object-set 1 2 0304", "object-get 1 2", "data=03 04"},
        {"dali-send 2 254", "dali-last", "address=2, data=254, new=yes"},
        {"ir-capture", "ir-capture-read", "data=38 1C 1C"},
        {"ir-clear", "ir-last", "status=0"},
        {"set-schedule 9 7:15 tue", "schedule 9", "time=07:15:00, days=tue"},
        {"scene 6", "scene-headers 6", "scene=6, fade=0.5, sequence=0, time=1, calls=scene 7"},
    };
    bop_fake *fake = hall();

    for (size_t i = 0; i < BOP_COUNT(cases); i++) {
        done(fake, NULL, cases[i][0]);
        CHECK_CONTAINS(done(fake, NULL, cases[i][1]), cases[i][2]);
    }

    done(fake, NULL, text("timeline-write 8 %s", hex("01*512 02*512")));
    CHECK_TEXT(done(fake, NULL, "timeline-read 8"), text("data=%s", hex("01*512 02*512")));
    CHECK_CONTAINS(done(fake, "analog.4", "value-text"), "text=28,5 °C");
    CHECK_TEXT(bop_fake_status(fake), "online: Bühne");
}

TEST(a_command_that_the_firmware_lacks_times_out_and_leaves_it_online)
{
    bop_fake *fake = rig_simulate(&bop_entry, "channels = 16\nnames = no", "firmware = 5.14");

    CHECK_CONTAINS(rig_outcome(fake, bop_fake_do(fake, NULL, "object-get 1 1")), "timed-out");
    CHECK_CONTAINS(bop_fake_status(fake), "online");
    done(fake, NULL, "write-sequence-block 1 0A");
    CHECK_TEXT(done(fake, NULL, "sequence-block 1"), "data=0A");
}

TEST(controllers_share_an_rs485_line)
{
    bop_fake *first = rig_new(&bop_entry, "link = serial:/dev/ttyS0\naddress = 0\nchannels = 4");
    bop_fake *second = bop_fake_add(first, "link = serial:/dev/ttyS0\naddress = 3\nchannels = 4");

    bop_fake_simulate(first, "address = 0, 3");
    bop_fake_advance(first, 1000);
    set(second, "dmx.1", "9");
    CHECK_NUMBER(bop_fake_inspect(first, "dmx.1/1"), 0);
    CHECK_NUMBER(bop_fake_inspect(first, "dmx.2/1"), 9);

    done(second, NULL, "set-name Foyer");
    CHECK_TEXT(done(first, NULL, "bus-scan"),
               "address=0, name=Hall lighting, product=16\naddress=3, name=Foyer, product=16");

    CHECK_TEXT(rig_outcome(first, bop_fake_do(first, NULL, "broadcast-scene 4")), "sent");
    bop_fake_advance(first, 2000);
    CHECK_TEXT(bop_fake_get(first, "dmx.2"), "255 confirmed");
    CHECK_TEXT(bop_fake_get(second, "dmx.2"), "255 confirmed");
}

TEST(a_read_back_contradicts_only_the_outport_that_did_not_hold)
{
    bop_fake *fake = rig_simulate(&bop_entry, "channels = 16\nnames = no", "");

    CHECK_OUTCOME(fake, bop_fake_set(fake, "master", "50%"), "confirmed");
    CHECK_OUTCOME(fake, bop_fake_set(fake, "dmx.1", "200"), "confirmed");
    CHECK_OUTCOME(fake, bop_fake_set(fake, "relay.1-2", "on"), "confirmed");
    bop_fake_disturb(fake, "relay.2", 0);

    CHECK_OUTCOME(fake, bop_fake_read_back(fake, "relay.1-2"), "confirmed");
    CHECK_TEXT(bop_fake_contradictions(fake), "relay.2");
}
