/* The test is the far site's bridge. Its messages are written from the README, with ' for ". */
#include "plugins/rig/device.h"

#include <stdio.h>
#include <string.h>

#define LINK "link = mqtt://127.0.0.1/annex/rack\n"
#define HEAD "'version':1,'state':'online','vendor':'Acme','model':'R4','clock':50000"
#define IN_STEP "'layout':7,'sequence':20"

#define CHECK_SENT(fake, text) CHECK_TEXT(bop_fake_sent(fake), quoted(text))

static const char *quoted(const char *text)
{
    static char result[BOP_MAX_FRAME];

    snprintf(result, sizeof result, "%s", text);
    for (char *quote = strchr(result, '\''); quote != NULL; quote = strchr(quote, '\'')) {
        *quote = '"';
    }
    return result;
}

static void hear(bop_fake *fake, const char *text)
{
    bop_fake_receive(fake, quoted(text));
}

/* A device with one group, which has been given this shape. The next id is 3. */
static bop_fake *begin(const char *shape)
{
    bop_fake *fake = rig_new(&bop_entry, LINK);
    char reply[BOP_MAX_FRAME];

    bop_fake_connect(fake);
    CHECK_SENT(fake, "read {'id':1}");
    hear(fake, "reply {'id':1,'layout':7,'sequence':20,'groups':[2]," HEAD "}");
    CHECK_SENT(fake, "read {'group':2,'id':2}");
    snprintf(reply, sizeof reply, "reply {'id':2,'layout':7,'shape':{%s}}", shape);
    hear(fake, reply);
    return fake;
}

/* Four points, all confirmed at 0. The next id is 4. */
static bop_fake *follow(const char *shape)
{
    bop_fake *fake = begin(shape);

    CHECK_SENT(fake, "read {'group':2,'first':0,'id':3}");
    hear(fake, "reply {'id':3,'layout':7,'group':2,'first':0,'count':4,'details':[],"
               "'runs':[{'first':0,'state':'confirmed','values':[0,0,0,0]}]}");
    CHECK_TEXT(bop_fake_status(fake), "online");
    return fake;
}

static bop_fake *follow_relays(void)
{
    return follow("'name':'relay','kind':'switch','flags':['writable'],'count':4");
}

TEST(a_link_names_a_site_and_a_device)
{
    CHECK_TEXT(bop_fake_rejection(rig_new(&bop_entry, "link = mqtts://[::1]:8884/annex/rack")), "");
    CHECK_CONTAINS(bop_fake_rejection(rig_new(&bop_entry, "link = mqtt://broker/annex")),
                   "a site and one of");
    CHECK_CONTAINS(bop_fake_rejection(rig_new(&bop_entry, "link = mqtt://broker/annex/+")),
                   "a site and one of");
    CHECK(strstr(bop_fake_rejection(rig_new(&bop_entry, "link = mqtt://me:se/cret@broker/a/b")),
                 "cret") == NULL);
    CHECK_CONTAINS(bop_fake_rejection(rig_new(&bop_entry, "link = mqtt://me:x@broker/a/b")),
                   "cannot hold a user");
    CHECK_CONTAINS(bop_fake_rejection(rig_new(&bop_entry, LINK "ca_file = /ca.crt")), "mqtts://");
    CHECK_CONTAINS(bop_fake_rejection(rig_new(&bop_entry, LINK "password_env = P")),
                   "needs a username");
    CHECK_CONTAINS(bop_fake_rejection(rig_new(&bop_entry, LINK "key_file = /key")),
                   "both cert_file and");
}

TEST(a_device_is_read_in_pages_with_its_true_states_and_labels)
{
    bop_fake *fake = begin("'name':'led','kind':'level','rows':[[1,2,2],[9,1,1]]");

    CHECK_SENT(fake, "read {'group':2,'first':0,'id':3}");
    hear(fake, "reply {'id':3,'layout':7,'group':2,'first':0,'count':2,'runs':["
               "{'first':0,'state':'confirmed','values':[128]},"
               "{'first':1,'state':'assumed','values':[7]}],"
               "'details':[{'index':1,'label':'Porch','note':'locked: wet'}]}");
    CHECK_TEXT(bop_fake_status(fake), "connecting");
    CHECK_SENT(fake, "read {'group':2,'first':2,'id':4}");
    hear(fake, "reply {'id':4,'layout':7,'group':2,'first':2,'count':3,'details':[],"
               "'runs':[{'first':2,'state':'unknown','values':[0,0,0]}]}");

    CHECK_TEXT(bop_fake_status(fake), "online");
    CHECK_TEXT(bop_fake_model(fake), "Acme R4 at annex");
    CHECK_TEXT(bop_fake_get(fake, "led.1/1"), "128 confirmed");
    CHECK_TEXT(bop_fake_get(fake, "led.1/2"), "7 assumed");
    CHECK_TEXT(bop_fake_get(fake, "led.9/1"), "unknown");
    CHECK_TEXT(bop_fake_label(fake, "led.1/2"), "Porch");
    CHECK_TEXT(bop_fake_note(fake, "led.1/2"), "locked: wet");
}

TEST(a_choice_comes_with_its_words)
{
    bop_fake *fake = follow("'name':'mode','kind':'choice','count':4,'choices':['auto','off']");

    CHECK_TEXT(bop_fake_get(fake, "mode.1"), "auto confirmed");
}

TEST(text_is_followed_and_a_number_in_its_place_is_no_value)
{
    bop_fake *fake = follow("'name':'input','kind':'text','count':4");

    CHECK_TEXT(bop_fake_get(fake, "input.1"), "unknown");
    hear(fake, "feed {'layout':7,'sequence':21,'group':2,'first':0,'count':1,'runs':["
               "{'first':0,'state':'confirmed','values':['HDMI 1']}]}");
    CHECK_TEXT(bop_fake_get(fake, "input.1"), "HDMI 1 confirmed");
}

TEST(unsound_groups_keep_the_device_offline)
{
    static const char *const shapes[] = {
        "'name':'relay','count':4",
        "'name':'a.b','kind':'switch','count':4",
        "'name':'relay','kind':'switch','count':999999999",
        "'name':'relay','kind':'switch','rows':[[2,8,1],[1,8,1]]",
        "'name':'relay','kind':'switch','rows':[[1,512,600]]",
        "'name':'mode','kind':'choice','count':1",
        "'name':'heat','kind':'number','count':1,'minimum':5,'maximum':1",
    };

    for (size_t i = 0; i < BOP_COUNT(shapes); i++) {
        CHECK_CONTAINS(bop_fake_status(begin(shapes[i])), "offline: its site describes points");
    }
}

TEST(a_kind_of_a_later_release_costs_only_its_own_group)
{
    bop_fake *fake = begin("'name':'knob','kind':'dial','count':4");

    CHECK_TEXT(bop_fake_status(fake), "online");
    CHECK_TEXT(bop_fake_points(fake), "");
    CHECK_CONTAINS(bop_fake_log(fake), "\"knob\" is of an unknown kind");
}

TEST(the_feed_brings_changes_and_staleness)
{
    bop_fake *fake = follow_relays();

    hear(fake, "feed {'layout':7,'sequence':21,'group':2,'first':1,'count':2,'runs':["
               "{'first':1,'state':'confirmed','news':true,'values':[1]},"
               "{'first':2,'state':'stale','values':[0]}]}");
    CHECK_TEXT(bop_fake_get(fake, "relay.2"), "on confirmed");
    CHECK_TEXT(bop_fake_get(fake, "relay.3"), "off stale");
    CHECK_SENT(fake, "");
}

TEST(a_gap_in_the_feed_has_everything_read_again)
{
    bop_fake *fake = follow_relays();

    hear(fake, "feed {'layout':7,'sequence':22,'group':2,'first':0,'count':1,'runs':[]}");
    CHECK_SENT(fake, "read {'id':4}");
    hear(fake, "reply {'id':4,'layout':8,'sequence':22,'groups':[]," HEAD "}");
    CHECK_TEXT(bop_fake_points(fake), "");
}

TEST(a_probe_finds_a_last_message_that_was_lost)
{
    bop_fake *fake = follow_relays();

    bop_fake_advance(fake, 3100);
    CHECK_SENT(fake, "read {'id':4}");
    hear(fake, "reply {'id':4,'layout':7,'sequence':21,'groups':[2]," HEAD "}");
    CHECK_SENT(fake, "read {'id':5}");
}

/* Some links drop a client that has said nothing for 5 s. */
TEST(a_quiet_device_is_spoken_to_every_three_seconds_and_stays_online)
{
    bop_fake *fake = follow_relays();
    char text[BOP_MAX_FRAME];

    for (int id = 4; id < 100; id++) {
        bop_fake_advance(fake, 3000);
        snprintf(text, sizeof text, "read {'id':%d}", id);
        CHECK_SENT(fake, text);

        snprintf(text, sizeof text, "reply {'id':%d," IN_STEP ",'groups':[2]," HEAD "}", id);
        hear(fake, text);
        CHECK_TEXT(bop_fake_get(fake, "relay.1"), "off confirmed");
    }
}

TEST(a_site_that_was_away_for_two_hours_comes_back_with_its_present_state)
{
    bop_fake *fake = follow_relays();

    bop_fake_lose_link(fake);
    bop_fake_connect(fake);
    CHECK_SENT(fake, "read {'id':4}");
    hear(fake, "status offline");

    bop_fake_advance(fake, 2 * 60 * 60000);
    CHECK_SENT(fake, "");
    CHECK_TEXT(bop_fake_status(fake), "offline: site annex is offline");
    CHECK_TEXT(bop_fake_get(fake, "relay.1"), "off stale");

    hear(fake, "status online");
    for (int waited = 0; strcmp(bop_fake_sent(fake), quoted("read {'id':5}")) != 0; waited += 100) {
        CHECK(waited < 4000);
        bop_fake_advance(fake, 100);
    }

    hear(fake, "reply {'id':5," IN_STEP ",'groups':[2]," HEAD "}");
    hear(fake, "reply {'id':6,'layout':7,'shape':{'name':'relay','kind':'switch','count':4}}");
    hear(fake, "reply {'id':7,'layout':7,'group':2,'first':0,'count':4,'details':[],"
               "'runs':[{'first':0,'state':'confirmed','values':[1,0,0,0]}]}");
    CHECK_TEXT(bop_fake_status(fake), "online");
    CHECK_TEXT(bop_fake_get(fake, "relay.1"), "on confirmed");
}

TEST(points_go_stale_with_their_site_their_device_or_silence)
{
    bop_fake *site = follow_relays();
    bop_fake *device = follow_relays();
    bop_fake *silent = follow_relays();

    hear(site, "status offline");
    hear(device, "feed {'layout':7,'sequence':21,'version':1,'state':'offline'}");
    bop_fake_advance(silent, 10000);

    CHECK_TEXT(bop_fake_get(site, "relay.1"), "off stale");
    CHECK_TEXT(bop_fake_get(device, "relay.1"), "off stale");
    CHECK_TEXT(bop_fake_get(silent, "relay.1"), "off stale");
}

TEST(a_greeting_says_what_is_wrong_at_the_far_end)
{
    bop_fake *fake = rig_new(&bop_entry, LINK);

    bop_fake_connect(fake);
    hear(fake, "reply {'id':1,'version':1,'state':'offline','detail':'no reply'}");
    CHECK_TEXT(bop_fake_status(fake), "offline: offline at site annex: no reply");

    hear(fake, "status offline");
    bop_fake_advance(fake, 5000);
    CHECK_TEXT(bop_fake_status(fake), "offline: site annex is offline");
}

TEST(a_write_ends_as_it_does_at_the_far_site)
{
    bop_fake *fake = follow_relays();
    const uint32_t first = bop_fake_set(fake, "relay.1-2,4", "on");

    CHECK_SENT(fake, "write {'layout':7,'until':52000,'group':2,'changes':[[0,2,1.0],[3,1,1.0]],"
                     "'id':4}");
    hear(fake, "reply {'id':3,'outcome':'confirmed'}");
    CHECK_TEXT(bop_fake_outcome(fake, first), "pending");
    hear(fake, "reply {'id':4,'outcome':'confirmed'," IN_STEP "}");
    CHECK_TEXT(bop_fake_outcome(fake, first), "confirmed");
    CHECK_TEXT(bop_fake_get(fake, "relay.4"), "on confirmed");

    const uint32_t second = bop_fake_set(fake, "relay.3", "on");

    hear(fake, "reply {'id':5,'outcome':'refused','message':'it is locked'," IN_STEP "}");
    CHECK_TEXT(bop_fake_outcome(fake, second), "refused: at site annex: it is locked");
    CHECK_TEXT(bop_fake_get(fake, "relay.3"), "off confirmed");
}

TEST(commands_do_not_put_off_the_news_of_a_dead_link)
{
    for (uint32_t start_ms = 0; start_ms < 10000; start_ms += 500) {
        bop_fake *fake = follow_relays();

        bop_fake_advance(fake, start_ms);
        bop_fake_set(fake, "relay.1", "on");
        bop_fake_set(fake, "relay.2", "on");
        bop_fake_advance(fake, 10000 - start_ms);
        CHECK_TEXT(bop_fake_get(fake, "relay.4"), "off stale");
    }
}

TEST(the_points_of_a_lost_write_are_read_again_and_it_is_not_repeated)
{
    bop_fake *fake = follow_relays();

    bop_fake_set(fake, "relay.1", "on");
    CHECK_CONTAINS(bop_fake_sent(fake), "write");
    bop_fake_advance(fake, 6000);
    CHECK_TEXT(bop_fake_get(fake, "relay.1"), "off stale");
    CHECK_SENT(fake, "read {'id':5}");
    hear(fake, "reply {'id':5,'groups':[2]," IN_STEP "," HEAD "}");
    CHECK_SENT(fake, "read {'id':6}");
}

TEST(a_late_result_is_not_taken_for_the_next_commands)
{
    bop_fake *fake = follow_relays();
    const uint32_t first = bop_fake_set(fake, "relay.1", "on");
    const uint32_t second = bop_fake_set(fake, "relay.2", "on");

    bop_fake_advance(fake, 6000);
    hear(fake, "reply {'id':4,'outcome':'confirmed'," IN_STEP "}");
    CHECK_CONTAINS(bop_fake_outcome(fake, first), "timed-out");
    CHECK_TEXT(bop_fake_outcome(fake, second), "pending");
    CHECK_TEXT(bop_fake_get(fake, "relay.2"), "off confirmed");
}

TEST(a_time_out_at_the_far_site_is_no_refusal)
{
    bop_fake *fake = follow_relays();
    const uint32_t command = bop_fake_set(fake, "relay.1", "on");

    hear(fake, "reply {'id':4,'outcome':'timed-out','message':'no reply'," IN_STEP "}");
    bop_fake_advance(fake, 6000);
    CHECK_CONTAINS(bop_fake_outcome(fake, command), "timed-out");
}

TEST(the_result_of_a_write_shows_that_a_change_was_missed)
{
    bop_fake *fake = follow_relays();

    bop_fake_set(fake, "relay.1", "on");
    CHECK_CONTAINS(bop_fake_sent(fake), "write");
    hear(fake, "reply {'id':4,'outcome':'confirmed','layout':7,'sequence':21}");
    CHECK_SENT(fake, "read {'id':5}");
}

TEST(the_far_clock_is_followed_but_a_slow_reply_does_not_set_it_back)
{
    bop_fake *fake = follow_relays();

    bop_fake_advance(fake, 3000);
    CHECK_SENT(fake, "read {'id':4}");
    bop_fake_advance(fake, 1900);
    hear(fake, "reply {'id':4,'version':1,'state':'online','clock':53000," IN_STEP "}");
    bop_fake_set(fake, "relay.1", "on");
    CHECK_CONTAINS(bop_fake_sent(fake), "\"until\":56900");

    hear(fake, "reply {'id':5,'outcome':'confirmed','clock':54000," IN_STEP "}");
    bop_fake_set(fake, "relay.2", "on");
    CHECK_CONTAINS(bop_fake_sent(fake), "\"until\":56000");
}

TEST(a_pulse_is_timed_at_the_far_site_and_never_repeated)
{
    bop_fake *fake = follow_relays();
    const uint32_t command = bop_fake_do(fake, "relay.2", "pulse 1.5");

    CHECK_SENT(fake, "write {'layout':7,'until':52000,'group':2,'changes':[[1,1,0.0]],"
                     "'pulse':1.5,'id':4}");
    bop_fake_advance(fake, 6000);
    CHECK_CONTAINS(bop_fake_outcome(fake, command), "timed-out");
    CHECK(strstr(bop_fake_sent(fake), "write") == NULL);
    CHECK_TEXT(bop_fake_untested_actions(&bop_entry), "");
}

TEST(the_steps_of_a_fade_are_paced)
{
    bop_fake *fake = follow("'name':'dmx','kind':'level','flags':['writable'],'count':4");

    bop_fake_set(fake, "dmx.1", "10");
    CHECK_CONTAINS(bop_fake_sent(fake), "[[0,1,10.0]]");
    hear(fake, "reply {'id':4,'outcome':'sent'," IN_STEP "}");
    CHECK_TEXT(bop_fake_get(fake, "dmx.1"), "10 assumed");

    bop_fake_set(fake, "dmx.1", "20");
    CHECK_SENT(fake, "");
    bop_fake_advance(fake, 100);
    CHECK_CONTAINS(bop_fake_sent(fake), "[[0,1,20.0]]");
}

TEST(a_hold_ends_when_the_link_does)
{
    bop_fake *fake = follow("'name':'button','kind':'button','count':4");

    hear(fake, "feed {'layout':7,'sequence':21,'group':2,'index':1,'event':'pressed'}");
    CHECK_TEXT(bop_fake_events(fake), "button.2 pressed");
    bop_fake_lose_link(fake);
    CHECK_CONTAINS(bop_fake_events(fake), "released");
}

TEST(a_press_that_was_held_up_on_its_way_fires_nothing)
{
    bop_fake *fake = follow("'name':'button','kind':'button','count':4");

    /* The far clock stands at 50,000. */
    hear(fake,
         "feed {'layout':7,'sequence':21,'group':2,'index':1,'event':'pressed','clock':47900}");
    hear(fake,
         "feed {'layout':7,'sequence':22,'group':2,'index':1,'event':'released','clock':47950}");
    CHECK_TEXT(bop_fake_events(fake), "");

    hear(fake,
         "feed {'layout':7,'sequence':23,'group':2,'index':1,'event':'pressed','clock':48100}");
    CHECK_TEXT(bop_fake_events(fake), "button.2 pressed");
    bop_fake_advance(fake, 1000);
    hear(fake,
         "feed {'layout':7,'sequence':24,'group':2,'index':1,'event':'released','clock':48200}");
    CHECK_TEXT(bop_fake_events(fake), "button.2 released");
}

TEST(junk_and_points_that_do_not_exist_change_nothing)
{
    bop_fake *fake = follow_relays();

    hear(fake, "feed {'layout':7,");
    hear(fake, "feed {'layout':7,'sequence':21,'group':2,'first':0,'count':4,"
               "'runs':[{'first':3,'state':'confirmed','values':[1,1]}]}");
    hear(fake, "feed {'layout':7,'sequence':22,'group':40,'index':9,'event':'pressed'}");
    CHECK_NUMBER(bop_fake_junk(fake), 17);
    CHECK_TEXT(bop_fake_get(fake, "relay.4"), "off confirmed");
    CHECK_TEXT(bop_fake_events(fake), "");
}
