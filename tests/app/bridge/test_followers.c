#include "base/text.h"
#include "stage.h"

#include <stdlib.h>
#include <string.h>

#define COMMANDS ((struct gateway_options){.commands = true, .exclude = "rack.relay.4"})

static const char *ask(struct stage *stage, const char *question)
{
    stage_take(&stage->published);
    stage_from_broker(stage, "rack/remote/read/me", question);
    return stage_take(&stage->published);
}

static long long number_after(const char *text, const char *key)
{
    CHECK_CONTAINS(text, key);
    return strtoll(strstr(text, key) + strlen(key), NULL, 10);
}

static void write_points(struct stage *stage, const char *members)
{
    const long long layout = number_after(ask(stage, "{}"), "'layout':");

    stage_from_broker(stage, "rack/remote/write/me",
                      sandbox_text("{'id':9,'layout':%lld,%s}", layout, members));
}

TEST(a_follower_reads_the_head_the_shapes_and_the_points)
{
    struct stage *stage = stage_start(COMMANDS);

    CHECK_CONTAINS(ask(stage, "{'id':1}"), "boardop/hall/rack/remote/reply/me {'version':1,"
                                           "'state':'online','groups':[0,1,2,3,4,5],");
    CHECK_CONTAINS(ask(stage, "{'group':4}"), "'rows':[[3,2,1]]");
    CHECK_CONTAINS(ask(stage, "{'group':5}"), "'kind':'level','flags':['writable'],'count':512");
    CHECK_CONTAINS(ask(stage, "{'group':0,'first':0}"),
                   "'runs':[{'first':0,'state':'confirmed','values':[0,0,0]},"
                   "{'first':3,'state':'unknown','values':[0]}]");

    stage_from_broker(stage, "other/remote/read/me", "{'id':2}");
    CHECK_CONTAINS(stage_take(&stage->published), "'state':'absent'");
}

TEST(every_page_fits_a_frame)
{
    struct stage *stage = stage_start(COMMANDS);
    char quotes[1000] = "";

    memset(quotes, '"', sizeof quotes - 1);
    for (int number = 1; number <= 512; number++) {
        struct point *point = stage_point(stage, sandbox_text("rack.dmx.%d", number));

        point->known = number % 2 == 0 ? POINT_ASSUMED : POINT_CONFIRMED;
        text_replace(&point_details(point)->label, number % 7 == 0 ? quotes : NULL);
        text_replace(&point_details(point)->note, number % 14 == 0 ? quotes : NULL);
    }
    stage_sync(stage);

    for (long long first = 0; first < 512;) {
        const char *page = strchr(ask(stage, sandbox_text("{'group':5,'first':%lld}", first)), '{');

        CHECK(strlen("reply ") + strlen(page) <= BOP_MAX_FRAME);
        CHECK(number_after(page, "'count':") > 0);
        first += number_after(page, "'count':");
    }
}

TEST(the_feed_is_numbered_and_runs_only_while_someone_asks)
{
    struct stage *stage = stage_start(COMMANDS);
    const long long sequence = number_after(ask(stage, "{}"), "'sequence':");

    stage_set(stage, "rack.relay.2", POINT_CONFIRMED, 1);

    const char *published = stage_take(&stage->published);

    CHECK_CONTAINS(published, "'runs':[{'first':1,'state':'confirmed','news':true,'values':[1]}]");
    CHECK_NUMBER(number_after(published, "'sequence':"), sequence + 1);

    stage_advance(stage, 30000);
    stage_set(stage, "rack.relay.2", POINT_CONFIRMED, 0);
    CHECK_TEXT(stage_take(&stage->published), "boardop/hall/rack/relay/2 OFF\n");
    CHECK_NUMBER(number_after(ask(stage, "{}"), "'sequence':"), sequence + 2);
}

TEST(the_feed_runs_on_for_a_follower_that_only_writes)
{
    struct stage *stage = stage_start(COMMANDS);
    const long long layout = number_after(ask(stage, "{}"), "'layout':");

    stage_advance(stage, 29000);
    stage_from_broker(
        stage, "rack/remote/write/me",
        sandbox_text("{'layout':%lld,'until':32000,'group':0,'changes':[[0,1,1]]}", layout));
    stage_from_engine(stage, "{'type':'done','id':1,'outcome':'confirmed'}");
    stage_advance(stage, 2000);
    stage_take(&stage->published);

    stage_set(stage, "rack.relay.2", POINT_CONFIRMED, 1);
    CHECK_CONTAINS(stage_take(&stage->published), "remote/feed");
}

TEST(state_that_comes_back_is_no_news)
{
    struct stage *stage = stage_start(COMMANDS);

    stage_set(stage, "rack.relay.2", POINT_STALE, 0);
    ask(stage, "{}");
    stage_set(stage, "rack.relay.2", POINT_CONFIRMED, 1);
    CHECK_CONTAINS(stage_take(&stage->published), "{'first':1,'state':'confirmed','values':[1]}");
}

TEST(a_write_is_answered_once_with_its_worst_verdict_after_the_true_values)
{
    struct stage *stage = stage_start(COMMANDS);

    write_points(stage, "'until':1000,'group':5,'changes':[[0,2,9],[2,1,7],[4,1,9]]");
    CHECK_TEXT(stage_take(&stage->lines), "set rack.dmx.1-2,5 9\nset rack.dmx.3 7\n");

    stage_from_engine(stage, "{'type':'done','id':2,'outcome':'refused','message':'locked'}");
    CHECK_TEXT(stage_take(&stage->published), "");
    stage_from_engine(stage, "{'type':'done','id':1,'outcome':'confirmed'}");

    const char *published = stage_take(&stage->published);

    CHECK_CONTAINS(published, "'values':[0,0,0,0,0]");
    CHECK_CONTAINS(
        published,
        "}\nboardop/hall/rack/remote/reply/me {'outcome':'refused','message':'locked','layout':");
    CHECK_TEXT(strstr(published, "'clock'"), "'clock':1000,'id':9}\n");
}

TEST(a_pulse_is_the_only_action)
{
    struct stage *stage = stage_start(COMMANDS);

    write_points(stage, "'until':1000,'group':0,'changes':[[0,2,0]],'pulse':1.5");
    CHECK_TEXT(stage_take(&stage->lines), "do rack.relay.1-2 pulse 1.5\n");
}

TEST(a_write_that_is_late_or_unsound_runs_nothing)
{
    static const char *const cases[][2] = {
        {"'until':999,'group':0,'changes':[[0,1,1]]", "too long on its way"},
        {"'until':1000,'group':0,'changes':[[0,1,1]],'layout':1", "points have changed"},
        {"'until':1000,'group':77,'changes':[[0,1,1]]", "points have changed"},
        {"'until':1000,'group':0,'changes':[[0,4,1]]", "rack.relay.4 is not published"},
        {"'until':1000,'group':0,'changes':[[0,1,1],[0,1,0]]", "malformed"},
        {"'until':1000,'group':0,'changes':[[-1,1,1]]", "malformed"},
        {"'until':1000,'group':0,'changes':[[4294967296,1,1]]", "malformed"},
        {"'until':1000,'group':0,'changes':[[0,1,2]]", "malformed"},
        {"'until':1000,'group':0,'changes':[]", "no changes"},
        {"'until':1000,'group':5,'changes':[[0,1,0]],'pulse':1", "only a switch"},
    };
    struct stage *stage = stage_start(COMMANDS);

    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        write_points(stage, cases[i][0]);
        CHECK_CONTAINS(stage_take(&stage->published), cases[i][1]);
    }
    CHECK_TEXT(stage_take(&stage->lines), "");
}
